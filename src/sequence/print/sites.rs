//! Turns the matcher's hits into rows, in order, record by record. When whole records are printed,
//! it turns them into marks for colour.

use super::records::Record;
use super::rows::{Found, Rows, twin_of};
use crate::matcher::Hit;
use crate::matcher::hit_queue::HitQueue;
use crate::patterns::Patterns;
use crate::plan::sequences::Motifs;
use crate::sequence::circular::literal::{Circle, Row};
use crate::sequence::circular::regex::{Crossings, ExpressionCircle};
use crate::sequence::error::Limit;
use crate::sequence::find::history::History;
use crate::sequence::options::{Options, Unit};
use crate::sequence::parser::batch::PlacedBatch;
use crate::sink::events::{Pieces, SitePrinter};
use crate::sizes::Sizes;
use std::io;
use std::ops::Range;

pub struct Sites<'a> {
    options: Options,
    queue: HitQueue,
    /// Whether every hit is a row that is only counted, so that their order does not matter.
    only_counts: bool,
    /// Whether hits at one place on both strands are one row.
    joins_strands: bool,
    history: History,
    origin: Origin<'a>,
    /// A buffer for the letters of the next row.
    spare_letters: Vec<u8>,
    pub rows: Rows<'a>,
}

/// What finds the hits that cross the origin of a record.
enum Origin<'a> {
    Linear,
    Letters(Box<Circle<'a>>),
    MotifRegexes(Box<ExpressionCircle<'a>>),
}

impl<'a> Sites<'a> {
    pub fn new(motifs: &'a Motifs, patterns: &'a Patterns, options: Options, sizes: Sizes) -> Self {
        // What other hits need is bounded by the patterns, and so stays in memory.
        let window = if motifs.has_long_hits {
            sizes.window / 2
        } else {
            usize::MAX
        };
        let sizes = Sizes { window, ..sizes };
        let origin = match &motifs.regexes {
            _ if !options.circular => Origin::Linear,
            None => Origin::Letters(Box::new(Circle::new(motifs, options.molecule))),
            Some(expressions) => {
                let circle =
                    ExpressionCircle::new(expressions, options.molecule, options.spill, sizes);
                Origin::MotifRegexes(Box::new(circle))
            }
        };
        let joins_strands = motifs.regexes.is_some();
        Sites {
            options,
            queue: motifs.method.hit_queue(),
            only_counts: !options.print
                && !options.circular
                && !joins_strands
                && !motifs.method.clusters_hits()
                && options.max_count == u64::MAX,
            joins_strands,
            history: History::new(options.spill, sizes),
            origin,
            spare_letters: Vec::new(),
            rows: Rows::new(motifs, patterns, options),
        }
    }

    /// Turns to a new input or span.
    pub fn begin(&mut self) {
        self.rows.count = 0;
        self.clear_origin();
    }

    /// Says that the next batch starts at `position`, and that no hit to come starts earlier.
    pub fn restart(&mut self, position: u64) {
        self.queue.clear();
        self.history.restart(position);
    }

    /// Whether rows are waiting for the end of the record.
    pub fn has_waiting_rows(&self) -> bool {
        match &self.origin {
            Origin::Linear => false,
            Origin::Letters(circle) => circle.has_waiting_rows(),
            Origin::MotifRegexes(circle) => circle.has_waiting_rows(),
        }
    }

    /// How many hits are waiting for one that may come before them.
    pub fn queued_hits(&self) -> usize {
        self.queue.row_count()
    }

    /// The error of a temporary file.
    pub fn take_error(&mut self) -> Option<io::Error> {
        let circle_error = match &mut self.origin {
            Origin::MotifRegexes(circle) => circle.take_error(),
            _ => None,
        };
        self.history.take_error().or(circle_error)
    }

    /// The offset from which a mark may yet be made, if that is before the position `end`, where
    /// the last batch ended.
    pub fn unsettled_offset(&mut self, no_codes: &PlacedBatch, end: u64) -> Option<u64> {
        let start = self.history.start();
        (start < end).then(|| self.history.offset_of(no_codes, start))
    }

    #[inline]
    pub fn push(&mut self, hit: Hit, record: &Record) {
        if self.only_counts {
            self.rows.count_row(hit);
            return;
        }
        if let Origin::Letters(circle) = &mut self.origin {
            circle.note_hit(hit, record.first_base);
        }
        self.queue.push(hit);
    }

    /// Prints the rows that are certain, now that the scanner has read up to `position` and
    /// will find no more hits that start before `settled`.
    pub fn print_settled(
        &mut self,
        batch: &PlacedBatch,
        record: &mut Record,
        position: u64,
        mut settled: u64,
        printer: &mut impl SitePrinter,
    ) {
        match &mut self.origin {
            Origin::Linear => {}
            // A circular record may end at any time, and add hits that start within reach of that.
            Origin::Letters(circle) => {
                settled = settled.min(position.saturating_sub(circle.reach + 1));
            }
            Origin::MotifRegexes(circle) => {
                let read = record.first_base..position.min(batch.end());
                circle.note_head(&mut self.history, batch, read);
            }
        }
        self.queue.settle(settled);
        while let Some(found) = self.pop() {
            match &mut self.origin {
                Origin::Letters(_) if self.options.unit == Unit::Sites => {
                    self.admit_to_circle(batch, record, found.hit, printer);
                }
                Origin::MotifRegexes(circle)
                    if self.options.unit == Unit::Sites
                        && circle.must_wait(&found.hit, record.first_base) =>
                {
                    let positions = found.hit.start..found.hit.end;
                    if self.options.letters {
                        let offset = self.history.offset_of(batch, positions.start);
                        let letters: &mut Pieces =
                            &mut |visit| self.history.visit(batch, positions.clone(), visit);
                        circle.hold(found, offset, Some(letters));
                    } else {
                        circle.hold(found, 0, None);
                    }
                }
                _ => self.select(batch, record, found, u64::MAX, printer),
            }
        }
    }

    /// Keeps what may still be needed of a batch that has been scanned.
    pub fn leave_batch(&mut self, batch: &PlacedBatch, record: &Record) {
        let read = record.first_base..batch.end();
        match &mut self.origin {
            Origin::Linear if !self.options.letters && !self.options.highlights => return,
            Origin::Linear => {}
            Origin::Letters(circle) => circle.note_letters(&mut self.history, batch, read),
            Origin::MotifRegexes(circle) => circle.note_head(&mut self.history, batch, read),
        }
        let needed_from = self.queue.settled().clamp(record.first_base, batch.end());
        self.history.keep(batch, needed_from);
    }

    /// Prints the last rows of a record that ends at the position `end`. Returns the hits that
    /// cross its origin.
    #[inline]
    pub fn close_record(
        &mut self,
        batch: &PlacedBatch,
        record: &mut Record,
        end: u64,
        printer: &mut impl SitePrinter,
    ) -> Result<Vec<Hit>, Limit> {
        if let Origin::Letters(_) = self.origin {
            // Only a row that still waits can give way to one across the origin. So a record that
            // came in one piece prints as much by now as one that came a base at a time.
            self.print_settled(batch, record, end, u64::MAX, printer);
        }
        let positions = record.first_base..end;
        let history = &mut self.history;
        let (crossing, first_offset) = match &mut self.origin {
            Origin::Linear => {
                self.select_queued_hits(batch, record, printer);
                return Ok(Vec::new());
            }
            Origin::Letters(circle) => {
                let crossing = circle.crossing_hits(history, batch, positions.clone());
                (crossing, circle.first_offset)
            }
            Origin::MotifRegexes(circle) => {
                let crossing = circle.crossing_hits(history, batch, positions.clone())?;
                (crossing, circle.first_offset)
            }
        };
        if self.options.unit == Unit::Sites {
            for &hit in &crossing {
                self.push(hit, record);
            }
            self.select_last_rows(batch, record, &crossing, positions, printer);
        } else if self.options.highlights {
            self.select_queued_hits(batch, record, printer);
            for hit in &crossing {
                record.mark(self.history.offset_of(batch, hit.start), end - hit.start);
                record.mark(first_offset, hit.end - end);
            }
        }
        self.clear_origin();
        Ok(crossing)
    }

    /// Prints all the rows so far of a record that has been scanned up to the position `end`,
    /// without waiting for the rest of it.
    pub fn print_all(
        &mut self,
        batch: &PlacedBatch,
        record: &mut Record,
        end: u64,
        printer: &mut impl SitePrinter,
    ) {
        match &mut self.origin {
            Origin::Linear => {}
            Origin::Letters(circle) => {
                for row in circle.remaining_rows(Vec::new(), record.first_base..end) {
                    self.select_row(record, row, printer);
                }
            }
            Origin::MotifRegexes(circle) => circle.release(|found, offset, letters| {
                self.rows.select(record, found, offset, letters, printer);
            }),
        }
        self.select_queued_hits(batch, record, printer);
    }

    fn clear_origin(&mut self) {
        match &mut self.origin {
            Origin::Linear => {}
            Origin::Letters(circle) => circle.clear(),
            Origin::MotifRegexes(circle) => circle.clear(),
        }
    }

    /// The next row that is ready.
    #[inline]
    fn pop(&mut self) -> Option<Found> {
        let hit = self.queue.pop()?;
        let is_on_both_strands = self.joins_strands && self.queue.peek() == Some(twin_of(hit));
        if is_on_both_strands {
            self.queue.pop();
        }
        Some(Found {
            hit,
            is_on_both_strands,
        })
    }

    fn select_queued_hits(
        &mut self,
        batch: &PlacedBatch,
        record: &mut Record,
        printer: &mut impl SitePrinter,
    ) {
        self.queue.settle(u64::MAX);
        while let Some(found) = self.pop() {
            self.select(batch, record, found, u64::MAX, printer);
        }
    }

    fn admit_to_circle(
        &mut self,
        batch: &PlacedBatch,
        record: &Record,
        hit: Hit,
        printer: &mut impl SitePrinter,
    ) {
        let row = self.make_row(batch, hit, u64::MAX);
        if let Origin::Letters(circle) = &mut self.origin {
            for row in circle.admit(row, record.first_base) {
                self.select_row(record, row, printer);
            }
        }
    }

    /// Prints what is left of a circle at `positions`, now that the `crossing` hits are queued.
    fn select_last_rows(
        &mut self,
        batch: &PlacedBatch,
        record: &mut Record,
        crossing: &[Hit],
        positions: Range<u64>,
        printer: &mut impl SitePrinter,
    ) {
        let end = positions.end;
        self.queue.settle(u64::MAX);
        if let Origin::MotifRegexes(circle) = &mut self.origin {
            let crossings = Crossings::new(crossing, positions);
            circle.release(|found, offset, letters| {
                if let Some(found) = crossings.uncovered(found) {
                    self.rows.select(record, found, offset, letters, printer);
                }
            });
            while let Some(found) = self.pop() {
                if let Some(found) = crossings.uncovered(found) {
                    self.select(batch, record, found, end, printer);
                }
            }
            return;
        }
        let mut last_rows = Vec::new();
        while let Some(hit) = self.queue.pop() {
            last_rows.push(self.make_row(batch, hit, end));
        }
        if let Origin::Letters(circle) = &mut self.origin {
            for row in circle.remaining_rows(last_rows, positions) {
                self.select_row(record, row, printer);
            }
        }
    }

    /// Makes a row or a mark of a hit. Its letters past `record_end` come from the record's head.
    #[inline]
    fn select(
        &mut self,
        batch: &PlacedBatch,
        record: &mut Record,
        found: Found,
        record_end: u64,
        printer: &mut impl SitePrinter,
    ) {
        let hit = found.hit;
        if self.options.unit != Unit::Sites {
            let offset = self.history.offset_of(batch, hit.start);
            record.mark(offset, hit.end - hit.start);
        } else if !self.options.letters {
            self.rows.select(record, found, 0, &mut |_| {}, printer);
        } else if hit.start >= batch.position && hit.end <= record_end {
            // Most hits lie within the batch, which is then searched only once for their place.
            let letters = &mut self.spare_letters;
            letters.clear();
            let offset = self.history.read(batch, hit.start..hit.end, letters);
            self.rows
                .select(record, found, offset, &mut |visit| visit(letters), printer);
        } else {
            let offset = self.history.offset_of(batch, hit.start);
            let letters: &mut Pieces = &mut |visit| {
                let before_end = hit.start..hit.end.min(record_end);
                self.history.visit(batch, before_end, visit);
                if let Origin::MotifRegexes(circle) = &mut self.origin {
                    circle
                        .head
                        .visit(0..hit.end.saturating_sub(record_end), visit);
                }
            };
            self.rows.select(record, found, offset, letters, printer);
        }
    }

    /// A hit with its letters, for a [`Circle`] to hold. Those past `record_end` come from the
    /// start of the record.
    fn make_row(&mut self, batch: &PlacedBatch, hit: Hit, record_end: u64) -> Row {
        let mut letters = std::mem::take(&mut self.spare_letters);
        letters.clear();
        let mut offset = 0;
        if self.options.letters {
            let before_end = hit.start..hit.end.min(record_end);
            offset = self.history.read(batch, before_end, &mut letters);
            if let Origin::Letters(circle) = &self.origin {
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

    fn select_row(&mut self, record: &Record, row: Row, printer: &mut impl SitePrinter) {
        let letters: &mut Pieces = &mut |visit| visit(&row.letters);
        self.rows
            .select(record, row.hit.into(), row.offset, letters, printer);
        self.spare_letters = row.letters;
    }
}
