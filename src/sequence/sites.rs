//! Turns the matcher's hits into rows, in order, record by record.

use super::batch::PlacedBatch;
use super::circular::{Circle, Row};
use super::history::History;
use super::options::{Options, Unit};
use super::records::Record;
use crate::events::{Site, SitePrinter};
use crate::list::Patterns;
use crate::matcher::Hit;
use crate::matcher::hit_queue::HitQueue;
use crate::plan::sequences::Motifs;

pub struct Sites<'a> {
    motifs: &'a Motifs,
    patterns: &'a Patterns,
    options: Options,
    queue: HitQueue,
    /// Whether every hit is a row that is only counted, so that their order does not matter.
    only_counts: bool,
    history: History,
    /// Present under `--circular`.
    circle: Option<Circle<'a>>,
    /// A buffer for the letters of the next row.
    spare_letters: Vec<u8>,
    /// The rows of this input or span so far.
    pub count: u64,
    /// By pattern, the rows of all inputs and spans; empty unless they are tallied.
    pub tally: Vec<u64>,
}

impl<'a> Sites<'a> {
    pub fn new(motifs: &'a Motifs, patterns: &'a Patterns, options: Options) -> Self {
        let tallied = if options.tally { patterns.len() } else { 0 };
        Sites {
            motifs,
            patterns,
            options,
            queue: motifs.method.hit_queue(),
            only_counts: !options.print
                && !options.circular
                && !motifs.method.clusters_hits()
                && options.max_count == u64::MAX,
            history: History::default(),
            circle: options
                .circular
                .then(|| Circle::new(motifs, options.molecule)),
            spare_letters: Vec::new(),
            count: 0,
            tally: vec![0; tallied],
        }
    }

    /// Turns to a new input or span.
    pub fn begin(&mut self) {
        self.count = 0;
        if let Some(circle) = &mut self.circle {
            circle.clear();
        }
    }

    /// Says that the next batch starts at `position`, and that no hit to come starts earlier.
    pub fn restart(&mut self, position: u64) {
        self.queue.clear();
        self.history.restart(position);
    }

    pub fn has_waiting_rows(&self) -> bool {
        self.circle.as_ref().is_some_and(Circle::has_waiting_rows)
    }

    #[inline]
    pub fn push(&mut self, hit: Hit, record: &Record) {
        if self.only_counts {
            self.count_row(hit);
            return;
        }
        if let Some(circle) = &mut self.circle {
            circle.note_hit(hit, record.first_base);
        }
        self.queue.push(hit);
    }

    /// Prints the rows that are certain, now that the scanner has read up to `position` and
    /// will find no more hits that start before `settled`.
    pub fn print_settled(
        &mut self,
        batch: &PlacedBatch,
        record: &Record,
        position: u64,
        mut settled: u64,
        printer: &mut impl SitePrinter,
    ) {
        // A circular record may end at any time, and add hits that start within reach of that.
        if let Some(circle) = &self.circle {
            settled = settled.min(position.saturating_sub(circle.reach + 1));
        }
        self.queue.settle(settled);
        while let Some(hit) = self.queue.pop() {
            let row = self.make_row(batch, hit, u64::MAX);
            if let Some(circle) = &mut self.circle {
                for row in circle.admit(row, record.first_base) {
                    self.select_row(record, row, printer);
                }
            } else {
                self.select_row(record, row, printer);
            }
        }
    }

    /// Keeps what may still be needed of a batch that has been scanned.
    pub fn leave_batch(&mut self, batch: &PlacedBatch, record: &Record) {
        if let Some(circle) = &mut self.circle {
            circle.note_letters(&self.history, batch, record.first_base..batch.end());
        }
        let needed_from = self.queue.settled().clamp(record.first_base, batch.end());
        self.history.keep(batch, needed_from);
    }

    /// Prints the last rows of a record that ends at the position `end`. Says whether a hit
    /// crosses its origin.
    #[inline]
    pub fn close_record(
        &mut self,
        batch: &PlacedBatch,
        record: &Record,
        end: u64,
        printer: &mut impl SitePrinter,
    ) -> bool {
        let Some(circle) = &mut self.circle else {
            self.select_queued_hits(batch, record, printer);
            return false;
        };
        let crossing = circle.crossing_hits(&self.history, batch, record.first_base..end);
        if self.options.unit == Unit::Sites {
            for &hit in &crossing {
                self.push(hit, record);
            }
        }
        self.queue.settle(u64::MAX);
        let mut last_rows = Vec::new();
        while let Some(hit) = self.queue.pop() {
            last_rows.push(self.make_row(batch, hit, end));
        }
        if let Some(circle) = &mut self.circle {
            let rows = circle.remaining_rows(last_rows, record.first_base..end);
            circle.clear();
            for row in rows {
                self.select_row(record, row, printer);
            }
        }
        !crossing.is_empty()
    }

    /// Prints all the rows so far of a record that has been scanned up to the position `end`,
    /// without waiting for the rest of it.
    pub fn print_all(
        &mut self,
        batch: &PlacedBatch,
        record: &Record,
        end: u64,
        printer: &mut impl SitePrinter,
    ) {
        if let Some(circle) = &mut self.circle {
            for row in circle.remaining_rows(Vec::new(), record.first_base..end) {
                self.select_row(record, row, printer);
            }
        }
        self.select_queued_hits(batch, record, printer);
    }

    fn select_queued_hits(
        &mut self,
        batch: &PlacedBatch,
        record: &Record,
        printer: &mut impl SitePrinter,
    ) {
        self.queue.settle(u64::MAX);
        while let Some(hit) = self.queue.pop() {
            let row = self.make_row(batch, hit, u64::MAX);
            self.select_row(record, row, printer);
        }
    }

    /// A hit with its letters. Those past `record_end` come from the start of the record.
    fn make_row(&mut self, batch: &PlacedBatch, hit: Hit, record_end: u64) -> Row {
        let mut letters = std::mem::take(&mut self.spare_letters);
        letters.clear();
        let mut offset = 0;
        if self.options.letters {
            let before_end = hit.start..hit.end.min(record_end);
            offset = self.history.read(batch, before_end, &mut letters);
            if let Some(circle) = &self.circle {
                let past_end = hit.end.saturating_sub(record_end) as usize;
                letters.extend(circle.first_letters.iter().take(past_end));
            }
        }
        Row {
            hit,
            offset,
            letters,
        }
    }

    #[inline]
    fn count_row(&mut self, hit: Hit) {
        self.count += 1;
        if self.options.tally {
            self.tally[Motifs::pattern_of(hit.pattern)] += 1;
        }
    }

    /// Counts a row, and prints it if rows are printed, unless the limit has been reached.
    fn select_row(&mut self, record: &Record, row: Row, printer: &mut impl SitePrinter) {
        if self.count < self.options.max_count {
            self.count_row(row.hit);
            if self.options.print {
                let (pattern, strand) = self.motifs.identify(row.hit.pattern);
                printer.site(Site {
                    record: &record.name,
                    start: row.hit.start - record.first_base,
                    end: row.hit.end - record.first_base,
                    pattern: self.patterns.info(pattern),
                    errors: row.hit.errors,
                    strand,
                    offset: row.offset,
                    matched: &row.letters,
                });
            }
        }
        self.spare_letters = row.letters;
    }
}
