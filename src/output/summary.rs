//! `-c`, `-l`, `-L` and `-q`: at most one line for each input, in place of its results.

use super::destinations::{Destinations, Printer};
use super::grep_printer::write_name;
use super::row::{Row, UNCOLORED};
use super::style::{Format, Style, Summary};
use crate::sink::{InputInfo, Sink};

pub struct SummaryPrinter<'a> {
    pub to: &'a Destinations,
    pub style: &'a Style,
}

impl SummaryPrinter<'_> {
    fn write_count(&self, path: Option<&[u8]>, count: u64) {
        let out = &mut *self.to.stdout();
        match self.style.format {
            Format::Plain => {
                if let Some(path) = path {
                    write_name(out, self.style, path, b':');
                }
                out.number(count);
                out.end_line(b'\n');
            }
            Format::Json => {
                let mut row = Row::new(out, self.style);
                row.path(path);
                row.number("count", count, UNCOLORED);
                row.end();
            }
        }
    }

    fn write_file_name(&self, name: &[u8]) {
        let out = &mut *self.to.stdout();
        match self.style.format {
            Format::Plain => {
                write_name(out, self.style, name, b'\n');
                out.flush_if_line_buffered();
            }
            Format::Json => {
                let mut row = Row::new(out, self.style);
                row.text("path", name, UNCOLORED);
                row.end();
            }
        }
    }
}

impl Printer for SummaryPrinter<'_> {
    fn destinations(&self) -> &Destinations {
        self.to
    }
}

impl Sink for SummaryPrinter<'_> {
    fn end_input(&mut self, input: InputInfo, count: u64, _was_read: bool) -> u64 {
        match self.style.summary {
            Summary::Count => self.write_count(input.path(), count),
            Summary::FilesWithMatches if count > 0 => self.write_file_name(input.name),
            Summary::FilesWithoutMatch if count == 0 => self.write_file_name(input.name),
            _ => {}
        }
        count
    }
}
