//! Results as a table: a row for each site, occurrence or subsequence.

use super::destinations::{Destinations, Printer};
use super::row::{Row, UNCOLORED};
use super::style::Style;
use super::writer::Writer;
use crate::matcher::subsequence::Subsequence;
use crate::patterns::PatternLookup;
use crate::sink::{InputInfo, Occurrence, Pieces, Sink, Site, Subject};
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

pub struct RowPrinter<'a> {
    pub to: &'a Destinations,
    pub style: &'a Style,
    pub patterns: PatternLookup<'a>,
    /// The name of the input, if that is printed with each result.
    pub path: Option<Vec<u8>>,
}

impl Printer for RowPrinter<'_> {
    fn destinations(&self) -> &Destinations {
        self.to
    }
}

impl Sink for RowPrinter<'_> {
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

    fn occurrence(&mut self, found: Occurrence) {
        let colors = &self.style.colors;
        let out = &mut *self.to.stdout();
        let mut row = Row::new(out, self.style);
        row.path(self.path.as_deref());
        if self.style.line_numbers {
            row.number("line", found.line, &colors.line_number);
        }
        if let Some(column) = found.column {
            row.number("column", column, &colors.line_number);
        }
        row.number("start", found.start, &colors.byte_offset);
        row.number("end", found.end, &colors.byte_offset);
        row.pattern(self.patterns.info(found.pattern), &colors.selected_match);
        if self.style.errors {
            row.number("errors", found.errors.into(), UNCOLORED);
        }
        row.end();
    }

    /// The path comes before a line, and last after a record.
    fn subsequence(&mut self, subject: Subject, found: Subsequence) {
        let colors = &self.style.colors;
        let out = &mut *self.to.stdout();
        let mut row = Row::new(out, self.style);
        let mut path = self.path.as_deref();
        match subject {
            Subject::Line(number) => {
                row.path(path.take());
                row.number("line", number, &colors.line_number);
            }
            Subject::Record(name) => row.text("record", name, &colors.file_name),
        }
        row.number("length", found.length, UNCOLORED);
        row.pattern(self.patterns.info(found.pattern), UNCOLORED);
        row.text("subsequence", found.text, &colors.selected_match);
        row.path(path);
        row.end();
    }
}
