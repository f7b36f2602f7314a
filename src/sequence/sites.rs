//! Turns the machine's hits into rows, record by record.

use super::circular::{Circle, Row};
use super::history::{History, View};
use super::records::Record;
use super::{Options, Unit};
use crate::events::{Site, SitePrinter};
use crate::list::Patterns;
use crate::matcher::Hit;
use crate::matcher::hit_queue::HitQueue;
use crate::plan::sequences::Motifs;

pub struct Hits<'a> {
    motifs: &'a Motifs,
    patterns: &'a Patterns,
    options: Options,
    rows: HitQueue,
    history: History,
    circle: Option<Circle<'a>>,
    letters: Vec<u8>,
    /// The rows of this input so far.
    pub count: u64,
    /// By pattern, over all inputs, if they are tallied.
    pub counts: Vec<u64>,
}

impl<'a> Hits<'a> {
    pub fn new(motifs: &'a Motifs, patterns: &'a Patterns, options: Options) -> Self {
        let circle = options
            .circular
            .then(|| Circle::new(motifs, options.molecule));
        let (rows, counts) = (
            HitQueue::new(motifs.method.clusters_hits()),
            vec![0; if options.tally { patterns.len() } else { 0 }],
        );
        Hits {
            motifs,
            patterns,
            options,
            rows,
            history: History::default(),
            circle,
            letters: Vec::new(),
            count: 0,
            counts,
        }
    }

    pub fn begin_input(&mut self) {
        (self.history, self.count) = (History::default(), 0);
        self.rows.clear();
        self.circle.iter_mut().for_each(Circle::open);
    }

    pub fn push(&mut self, hit: Hit, record: &Record) {
        self.circle
            .iter_mut()
            .for_each(|circle| circle.note(hit, record.first));
        self.rows.push(hit);
    }

    /// Gives the rows that are certain, now that the scanner has read to `position` and is `settled`.
    pub fn settle(
        &mut self,
        view: &View,
        record: &Record,
        position: u64,
        settled: u64,
        printer: &mut impl SitePrinter,
    ) {
        // The end of a circular record may come at any time, and add hits that start within reach of it.
        let limit = self.circle.as_ref().map_or(settled, |circle| {
            position.saturating_sub(circle.reach + 1).min(settled)
        });
        self.rows.settle(limit);
        while let Some(hit) = self.rows.pop() {
            let row = self.row(view, hit, u64::MAX);
            match &mut self.circle {
                Some(circle) => circle
                    .admit(row, record.first)
                    .into_iter()
                    .for_each(|row| self.give(record, row, printer)),
                None => self.give(record, row, printer),
            }
        }
    }

    /// Keeps what is needed of a batch that has been scanned.
    pub fn leave(&mut self, view: &View, record: &Record) {
        if let Some(circle) = &mut self.circle {
            circle.observe(&self.history, view, record.first..view.end());
        }
        self.history
            .keep(view, self.rows.settled().clamp(record.first, view.end()));
    }

    /// Gives the last rows of a record that ends at the position `end`. Says whether a hit crosses its origin.
    #[inline]
    pub fn close(
        &mut self,
        view: &View,
        record: &Record,
        end: u64,
        printer: &mut impl SitePrinter,
    ) -> bool {
        let Some(circle) = &mut self.circle else {
            self.settle(view, record, end, u64::MAX, printer);
            return false;
        };
        let crossing = circle.crossing(&self.history, view, record.first..end);
        if self.options.unit == Unit::Hits {
            crossing.iter().for_each(|&hit| self.push(hit, record));
        }
        self.rows.settle(u64::MAX);
        let last =
            std::iter::from_fn(|| self.rows.pop().map(|hit| self.row(view, hit, end))).collect();
        if let Some(circle) = &mut self.circle {
            let rows = circle.close(last, record.first..end);
            circle.open();
            rows.into_iter()
                .for_each(|row| self.give(record, row, printer));
        }
        !crossing.is_empty()
    }

    /// Gives the rows so far of a record whose end will never be known.
    pub fn break_off(&mut self, view: &View, record: &Record, printer: &mut impl SitePrinter) {
        let mut circle = self.circle.take();
        for row in circle
            .as_mut()
            .map(|circle| circle.close(Vec::new(), record.first..view.end()))
            .unwrap_or_default()
        {
            self.give(record, row, printer);
        }
        self.settle(view, record, view.end(), u64::MAX, printer);
        self.circle = circle;
    }

    /// A hit with its letters. Those past `end` come from the start of the record.
    fn row(&mut self, view: &View, hit: Hit, end: u64) -> Row {
        let mut row = Row {
            hit,
            offset: 0,
            letters: std::mem::take(&mut self.letters),
        };
        row.letters.clear();
        if self.options.letters {
            row.offset = self
                .history
                .read(view, hit.start..hit.end.min(end), &mut row.letters);
            row.letters.extend(
                self.circle
                    .iter()
                    .flat_map(|circle| &circle.head)
                    .take(hit.end.saturating_sub(end) as usize),
            );
        }
        row
    }

    fn give(
        &mut self,
        record: &Record,
        Row {
            hit,
            offset,
            letters,
        }: Row,
        printer: &mut impl SitePrinter,
    ) {
        let (pattern, strand) = self.motifs.identify(hit.pattern);
        if self.count < self.options.max_count {
            self.count += 1;
            if let Some(count) = self.counts.get_mut(pattern) {
                *count += 1;
            }
            if self.options.print {
                let (start, end, name) = (
                    hit.start - record.first,
                    hit.end - record.first,
                    self.patterns.name(pattern),
                );
                printer.site(Site {
                    record: &record.name,
                    start,
                    end,
                    name,
                    errors: hit.errors,
                    strand,
                    offset,
                    matched: &letters,
                });
            }
        }
        self.letters = letters;
    }
}
