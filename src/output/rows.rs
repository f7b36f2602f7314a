//! Tab-separated rows: occurrences in text, and sites and records in sequences.

use super::{Format, InputInfo, Style, Writer, escape, json};
use crate::events::{Occurrence, Site, SitePrinter, Strand};
use std::cell::RefCell;
use std::io;

/// The columns of a site. The first six are BED.
pub const SITE_COLUMNS: [&str; 8] = [
    "record", "start", "end", "name", "errors", "strand", "offset", "matched",
];
pub const BED_COLUMNS: usize = 6;

#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Number(u64),
    Text(&'a [u8]),
}

/// A cell, with its key and its colour.
pub type Column<'a> = (&'static str, Cell<'a>, &'a str);

/// Writes one row, or one JSON object.
#[inline]
pub fn row<'a>(out: &mut Writer, style: &Style, columns: impl IntoIterator<Item = Column<'a>>) {
    if style.format == Format::Json {
        return json::object(out, columns);
    }
    for (index, (_, cell, color)) in columns.into_iter().enumerate() {
        if index > 0 {
            out.byte(b'\t');
        }
        style.colors.paint(out, color, |out| match cell {
            Cell::Number(number) => out.number(number),
            Cell::Text(text) => escape::field(out, text, style.terminal),
        });
    }
    out.end_line(b'\n');
}

pub fn path<'a>(style: &'a Style, input_info: InputInfo<'a>) -> Option<Column<'a>> {
    input_info
        .shown
        .then_some(("path", Cell::Text(input_info.name), &style.colors.file_name))
}

pub fn occurrence(
    out: &mut Writer,
    style: &Style,
    input_info: InputInfo,
    Occurrence {
        line,
        start,
        end,
        name,
        errors,
    }: Occurrence,
) {
    let colors = &style.colors;
    let columns = [
        path(style, input_info),
        style
            .line_numbers
            .then_some(("line", Cell::Number(line), colors.line_number.as_str())),
        Some(("start", Cell::Number(start), &colors.byte_offset)),
        Some(("end", Cell::Number(end), &colors.byte_offset)),
        Some(("name", Cell::Text(name), &colors.selected_match)),
        style
            .errors
            .then_some(("errors", Cell::Number(errors.into()), "")),
    ];
    row(out, style, columns.into_iter().flatten());
}

pub fn site_header(out: &mut Writer, style: &Style, with_path: bool) {
    let names = SITE_COLUMNS[..if style.bed {
        BED_COLUMNS
    } else {
        SITE_COLUMNS.len()
    }]
        .iter()
        .chain(with_path.then_some(&"path"));
    row(
        out,
        style,
        names.map(|name| ("", Cell::Text(name.as_bytes()), "")),
    );
}

pub struct SiteRows<'a> {
    pub out: &'a RefCell<Writer>,
    pub style: &'a Style,
    pub input_info: InputInfo<'a>,
}

impl SitePrinter for SiteRows<'_> {
    fn site(&mut self, site: Site) {
        let (style, colors) = (self.style, &self.style.colors);
        let strand = match site.strand {
            Strand::Both => b".",
            Strand::Forward => b"+",
            Strand::Reverse => b"-",
        };
        let cells: [(Cell, &str); 8] = [
            (Cell::Text(site.record), &colors.file_name),
            (Cell::Number(site.start), &colors.line_number),
            (Cell::Number(site.end), &colors.line_number),
            (Cell::Text(site.name), ""),
            (Cell::Number(site.errors.into()), ""),
            (Cell::Text(strand), &colors.separator),
            (Cell::Number(site.offset), &colors.byte_offset),
            (Cell::Text(site.matched), &colors.selected_match),
        ];
        let columns = SITE_COLUMNS
            .into_iter()
            .zip(cells)
            .map(|(key, (cell, color))| (key, cell, color));
        let shown = columns.take(if style.bed {
            BED_COLUMNS
        } else {
            SITE_COLUMNS.len()
        });
        row(
            &mut self.out.borrow_mut(),
            style,
            shown.chain(path(style, self.input_info)),
        );
    }

    fn record(&mut self, bytes: &[u8], opening: bool) {
        let out = &mut *self.out.borrow_mut();
        if opening {
            out.finish_line();
        }
        out.write(bytes);
        out.flush_if_by_line();
    }

    fn check(&self) -> io::Result<()> {
        self.out.borrow().check()
    }
}
