//! The results of sequence mode: a row for each site, or records as they stand in the input.

use super::destinations::{Destinations, Printer};
use super::row::{Row, UNCOLORED};
use super::style::Style;
use super::writer::Writer;
use crate::matcher::subsequence::Subsequence;
use crate::patterns::PatternLookup;
use crate::sink::{InputInfo, Pieces, Sink, Site, Subject};
use crate::syntax::iupac::Strand;

/// The columns of BED.
const BED_COLUMNS: [&str; 6] = ["record", "start", "end", "name", "errors", "strand"];

/// The columns that follow those, unless `--bed` leaves them out.
const MORE_COLUMNS: [&str; 2] = ["offset", "matched"];

/// Writes the names of the columns, which are those of sites unless they are `of_subsequences`.
pub fn write_header(out: &mut Writer, style: &Style, of_subsequences: bool, with_path: bool) {
    let mut names = BED_COLUMNS.to_vec();
    if of_subsequences {
        names = vec!["record", "length", "name", "subsequence"];
    } else if style.bed {
        // Readers of BED take that for a comment.
        names[0] = "#record";
    } else {
        names.extend(MORE_COLUMNS);
    }
    if with_path {
        names.push("path");
    }
    let mut row = Row::new(out, style);
    for name in names {
        row.text(name, name.as_bytes(), UNCOLORED);
    }
    row.end();
}

pub struct SequencePrinter<'a> {
    to: &'a Destinations,
    style: &'a Style,
    patterns: PatternLookup<'a>,
    /// The name of the input, if that is printed with each result.
    path: Option<Vec<u8>>,
}

impl<'a> SequencePrinter<'a> {
    pub fn new(to: &'a Destinations, style: &'a Style, patterns: PatternLookup<'a>) -> Self {
        SequencePrinter {
            to,
            style,
            patterns,
            path: None,
        }
    }
}

impl Printer for SequencePrinter<'_> {
    fn destinations(&self) -> &Destinations {
        self.to
    }
}

impl Sink for SequencePrinter<'_> {
    fn begin_input(&mut self, input: InputInfo) {
        self.path = input.path().map(Vec::from);
    }

    fn site(&mut self, site: Site, letters: &mut Pieces) {
        let colors = &self.style.colors;
        let strand = match site.strand {
            Strand::Both => b".",
            Strand::Forward => b"+",
            Strand::Reverse => b"-",
        };
        let out = &mut *self.to.stdout();
        let mut row = Row::new(out, self.style);
        row.text("record", site.record, &colors.file_name);
        row.number("start", site.start, &colors.line_number);
        row.number("end", site.end, &colors.line_number);
        row.pattern(self.patterns.info(site.pattern), UNCOLORED);
        row.number("errors", site.errors.into(), UNCOLORED);
        row.text("strand", strand, &colors.separator);
        if !self.style.bed {
            row.number("offset", site.offset, &colors.byte_offset);
            row.letters("matched", letters, &colors.selected_match);
        }
        row.path(self.path.as_deref());
        row.end();
    }

    fn subsequence(&mut self, subject: Subject, found: Subsequence) {
        let pattern = self.patterns.info(found.pattern);
        let out = &mut *self.to.stdout();
        Row::new(out, self.style).subsequence(self.path.as_deref(), subject, pattern, found);
    }

    /// The record before may have been the last of an input that lacked its final newline.
    fn separator(&mut self) {
        self.to.stdout().finish_line();
    }

    fn text(&mut self, bytes: &[u8]) {
        let mut out = self.to.stdout();
        out.write(bytes);
        out.flush_if_line_buffered();
    }

    fn begin_match(&mut self) {
        let colors = &self.style.colors;
        colors.start(&mut self.to.stdout(), &colors.selected_match);
    }

    fn end_match(&mut self) {
        let colors = &self.style.colors;
        colors.end(&mut self.to.stdout(), &colors.selected_match);
    }
}
