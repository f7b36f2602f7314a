//! The states that only GenBank and EMBL have: the lines before the bases, and the `//` after them.

use super::annotation::After;
use super::batch::Batch;
use super::header::check_header_length;
use super::{Format, Parser, State, find_line_end};
use crate::sequence::error::{ParseError, Problem};

impl Parser {
    pub(super) fn begin_annotation(&mut self, at: usize) {
        self.begin_header(Format::Flat, at);
        self.state = State::Annotation;
        self.annotation.begin(self.settings.keeps_headers);
    }

    pub(super) fn read_annotation(
        &mut self,
        text: &[u8],
        at: usize,
        batch: &mut Batch,
    ) -> Result<usize, ParseError> {
        let line_end = find_line_end(text, at);
        self.annotation
            .push(&text[at..line_end.unwrap_or(text.len())]);
        let Some(at) = line_end else {
            return Ok(text.len());
        };
        self.end_annotation_line(at + 1, batch)
            .map_err(|problem| ParseError { at, problem })?;
        Ok(at + 1)
    }

    /// Takes the end of the input.
    pub(super) fn finish_annotation(&mut self, batch: &mut Batch) -> Result<(), Problem> {
        self.end_annotation_line(0, batch)?;
        if self.state != State::Annotation {
            return Ok(());
        }
        if self.annotation.is_in_record() {
            self.open_annotated_record(batch);
        } else {
            self.state = State::Between;
        }
        Ok(())
    }

    /// `next_line` is an index in the block.
    fn end_annotation_line(&mut self, next_line: usize, batch: &mut Batch) -> Result<(), Problem> {
        match self.annotation.end_line(self.settings.molecule) {
            Ok(After::Nothing) => self.header = next_line as i64,
            Ok(After::MoreAnnotation) => check_header_length(&self.annotation.description)?,
            Ok(After::Bases) => self.open_annotated_record(batch),
            Ok(After::End) => {
                self.open_annotated_record(batch);
                self.end_flat_record(batch);
            }
            Err(problem) => {
                // The record is opened so that the error can name it.
                if self.annotation.is_in_record() {
                    self.open_annotated_record(batch);
                }
                return Err(problem);
            }
        }
        Ok(())
    }

    fn open_annotated_record(&mut self, batch: &mut Batch) {
        self.name = self.annotation.name();
        self.name.extend_from_slice(&self.annotation.description);
        self.open_record(batch);
        self.state = State::LineStart;
    }

    /// Reads the byte after a `/` among the bases.
    pub(super) fn read_second_slash(
        &mut self,
        text: &[u8],
        at: usize,
        batch: &mut Batch,
    ) -> Result<usize, ParseError> {
        if text[at] != b'/' {
            let problem = Problem::NoTerminator;
            return Err(ParseError { at, problem });
        }
        self.end_flat_record(batch);
        Ok(at + 1)
    }

    fn end_flat_record(&mut self, batch: &mut Batch) {
        self.state = State::Between;
        if self.bases == 0 {
            self.oddities.without_bases.add(&self.name);
            batch.has_oddities = true;
        } else if self
            .annotation
            .length
            .is_some_and(|length| length != self.bases)
        {
            self.oddities.of_other_length.add(&self.name);
            batch.has_oddities = true;
        }
    }
}
