//! The header of a FASTA or FASTQ record, and the opening of any record.

use super::batch::{Batch, Opening};
use super::{Format, Parser, State, find_line_end, is_line_end, is_space};
use crate::sequence::error::{ParseError, Problem};
use crate::syntax::header::record_name;
use crate::syntax::iupac::SEPARATOR;

/// The longest name, which is the first word of a header. The rest may have any length.
const LONGEST_NAME: usize = 64 << 10;

/// The longest header that is kept whole.
const LONGEST_HEADER: usize = 2 << 20;

pub fn check_header_length(header: &[u8]) -> Result<(), Problem> {
    if header.len() > LONGEST_HEADER {
        let limit = LONGEST_HEADER;
        return Err(Problem::HeaderTooLong { limit });
    }
    Ok(())
}

impl Parser {
    pub(super) fn begin_header(&mut self, format: Format, at: usize) {
        self.format = format;
        self.state = State::Name;
        self.name.clear();
        self.has_read_header = true;
        self.header = at as i64;
    }

    pub(super) fn open_record(&mut self, batch: &mut Batch) {
        let name_start = batch.names.len();
        batch.names.extend_from_slice(&self.name);
        batch.packed.push(SEPARATOR, None);
        batch.openings.push(Opening {
            header: self.header,
            first: batch.codes().len(),
            name: self
                .has_read_header
                .then_some(name_start..batch.names.len()),
            may_be_joined: self.is_header_joined || self.format == Format::Flat,
        });
        if self.settings.keeps_headers {
            self.name = record_name(&self.name).to_vec();
        }
        batch.has_oddities |= self.has_read_header && self.name.is_empty();
        self.bases = 0;
        self.qualities = 0;
        if std::mem::take(&mut self.is_header_joined) {
            self.oddities.joined.add(&self.name);
            batch.has_oddities = true;
        }
    }

    pub(super) fn read_name(
        &mut self,
        text: &[u8],
        at: usize,
        batch: &mut Batch,
    ) -> Result<usize, ParseError> {
        let rest = &text[at..];
        // The first test is only quicker than the second.
        let length = rest
            .iter()
            .position(|&byte| byte <= b' ' && is_space(byte))
            .unwrap_or(rest.len());
        self.name.extend_from_slice(&rest[..length]);
        if self.name.len() > LONGEST_NAME {
            let problem = Problem::NameTooLong {
                limit: LONGEST_NAME,
            };
            return Err(ParseError { at, problem });
        }
        let end = at + length;
        match text.get(end) {
            // Spaces before the name are skipped.
            Some(&byte) if self.name.is_empty() && !is_line_end(byte) => return Ok(end + 1),
            Some(_) => {
                self.open_record(batch);
                self.state = State::Description;
            }
            None => {}
        }
        Ok(end)
    }

    /// Reads a header that is kept whole.
    pub(super) fn read_header(
        &mut self,
        text: &[u8],
        at: usize,
        batch: &mut Batch,
    ) -> Result<usize, ParseError> {
        let line_end = find_line_end(text, at);
        let end = line_end.unwrap_or(text.len());
        self.name.extend_from_slice(&text[at..end]);
        check_header_length(&self.name).map_err(|problem| ParseError { at, problem })?;
        if line_end.is_some() {
            self.open_record(batch);
            self.state = State::Description;
        }
        Ok(end)
    }
}
