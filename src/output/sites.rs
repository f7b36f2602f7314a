//! The results of sequence mode: a row for each site, or records as they stand in the input.

use super::row::{Row, UNCOLORED};
use super::style::{InputInfo, Style};
use super::writer::Writer;
use crate::sink::events::{Pieces, Site, SitePrinter, Strand, Subsequence};
use std::cell::RefCell;

/// The columns of BED.
const BED_COLUMNS: [&str; 6] = ["record", "start", "end", "name", "errors", "strand"];

/// The columns that follow those, unless `--bed` leaves them out.
const MORE_COLUMNS: [&str; 2] = ["offset", "matched"];

/// Writes the names of the columns.
pub fn write_header(out: &mut Writer, style: &Style, with_path: bool) {
    let mut names = BED_COLUMNS.to_vec();
    if style.bed {
        // Readers of BED take that for a comment.
        names[0] = "#record";
    } else {
        names.extend(MORE_COLUMNS);
    }
    write_names(out, style, names, with_path);
}

/// Writes the names of the columns of `--lcs`.
pub fn write_subsequence_header(out: &mut Writer, style: &Style, with_path: bool) {
    let names = vec!["record", "length", "name", "subsequence"];
    write_names(out, style, names, with_path);
}

fn write_names(out: &mut Writer, style: &Style, mut names: Vec<&str>, with_path: bool) {
    if with_path {
        names.push("path");
    }
    let mut row = Row::new(out, style);
    for name in names {
        row.text(name, name.as_bytes(), UNCOLORED);
    }
    row.end();
}

pub struct SiteRows<'a> {
    out: &'a RefCell<Writer>,
    style: &'a Style,
    input: InputInfo<'a>,
}

impl<'a> SiteRows<'a> {
    pub fn new(out: &'a RefCell<Writer>, style: &'a Style, input: InputInfo<'a>) -> Self {
        SiteRows { out, style, input }
    }

    /// A printer for whole records, which never show their input.
    pub fn of_records(out: &'a RefCell<Writer>, style: &'a Style) -> Self {
        let input = InputInfo {
            name: b"",
            shown: false,
            size: None,
        };
        SiteRows { out, style, input }
    }
}

impl SitePrinter for SiteRows<'_> {
    fn site(&mut self, site: Site, matched: &mut Pieces) {
        let colors = &self.style.colors;
        let strand = match site.strand {
            Strand::Both => b".",
            Strand::Forward => b"+",
            Strand::Reverse => b"-",
        };
        let out = &mut *self.out.borrow_mut();
        let mut row = Row::new(out, self.style);
        row.text("record", site.record, &colors.file_name);
        row.number("start", site.start, &colors.line_number);
        row.number("end", site.end, &colors.line_number);
        row.pattern(site.pattern, UNCOLORED);
        row.number("errors", site.errors.into(), UNCOLORED);
        row.text("strand", strand, &colors.separator);
        if !self.style.bed {
            row.number("offset", site.offset, &colors.byte_offset);
            row.letters("matched", matched, &colors.selected_match);
        }
        row.path(self.input);
        row.end();
    }

    fn subsequence(&mut self, record: &[u8], subsequence: Subsequence) {
        let out = &mut *self.out.borrow_mut();
        let mut row = Row::new(out, self.style);
        row.text("record", record, &self.style.colors.file_name);
        row.subsequence(subsequence);
        row.path(self.input);
        row.end();
    }

    /// The record before may have been the last of an input that lacked its final newline.
    fn begin_record(&mut self) {
        self.out.borrow_mut().finish_line();
    }

    fn record_text(&mut self, bytes: &[u8]) {
        let mut out = self.out.borrow_mut();
        out.write(bytes);
        out.flush_if_line_buffered();
    }

    fn begin_hit(&mut self) {
        let colors = &self.style.colors;
        colors.start(&mut self.out.borrow_mut(), &colors.selected_match);
    }

    fn end_hit(&mut self) {
        let colors = &self.style.colors;
        colors.end(&mut self.out.borrow_mut(), &colors.selected_match);
    }
}
