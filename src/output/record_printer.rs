//! Whole records, as they stand in the input.

use super::colors::Colors;
use super::destinations::{Destinations, Printer};
use crate::sink::Sink;

pub struct RecordPrinter<'a> {
    pub to: &'a Destinations,
    pub colors: &'a Colors,
}

impl Printer for RecordPrinter<'_> {
    fn destinations(&self) -> &Destinations {
        self.to
    }
}

impl Sink for RecordPrinter<'_> {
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
        self.colors
            .start(&mut self.to.stdout(), &self.colors.selected_match);
    }

    fn end_match(&mut self) {
        self.colors
            .end(&mut self.to.stdout(), &self.colors.selected_match);
    }
}
