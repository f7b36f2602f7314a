//! `--tally`: counts the results by pattern, and prints a table of them for each input or for all.

use super::destinations::{Destinations, Printer};
use super::row::{Row, UNCOLORED};
use super::style::Style;
use crate::matcher::subsequence::Subsequence;
use crate::patterns::PatternLookup;
use crate::sink::{InputInfo, Occurrence, Pieces, Sink, Site, Subject};

pub struct Tally<'a> {
    pub to: &'a Destinations,
    pub style: &'a Style,
    pub patterns: PatternLookup<'a>,
    pub per_input: bool,
}

impl Tally<'_> {
    fn write_table(&self, path: Option<&[u8]>) {
        let out = &mut *self.to.stdout();
        for (pattern, &count) in (0..).zip(self.to.tally().as_slice()) {
            let color = if count > 0 {
                &self.style.colors.selected_match
            } else {
                UNCOLORED
            };
            let mut row = Row::new(out, self.style);
            row.number("count", count, UNCOLORED);
            row.pattern(self.patterns.info(pattern), color);
            row.path(path);
            row.end();
        }
    }

    /// Starts again from zero, and returns the sum of the counts so far.
    fn reset(&self) -> u64 {
        self.to.tally().drain().map(|(_, count)| count).sum()
    }
}

impl Printer for Tally<'_> {
    fn destinations(&self) -> &Destinations {
        self.to
    }
}

impl Sink for Tally<'_> {
    fn occurrence(&mut self, occurrence: Occurrence) {
        self.count(occurrence.pattern, 1);
    }

    fn site(&mut self, site: Site, _letters: &mut Pieces) {
        self.count(site.pattern, 1);
    }

    fn subsequence(&mut self, _subject: Subject, subsequence: Subsequence) {
        self.count(subsequence.pattern, 1);
    }

    fn count(&mut self, pattern: u32, count: u64) {
        self.to.tally().add(pattern, count);
    }

    fn end_input(&mut self, input: InputInfo, count: u64, was_read: bool) -> u64 {
        if !self.per_input {
            return count;
        }
        // Zeros would say that an input which could not be read has no hits.
        if was_read {
            self.write_table(input.path());
        }
        self.reset()
    }

    fn end_run(&mut self, count: u64) -> u64 {
        if self.per_input {
            return count;
        }
        self.write_table(None);
        self.reset()
    }
}
