//! Scans the codes of a batch, opens and closes its records, and decides which are selected.

use super::error;
use super::find::{Record, RecordJudge, Stream};
use super::motif_search::MotifSearch;
use super::options::{Options, Unit};
use super::parser::{Opening, PlacedBatch};
use super::print::{PrintQueue, Scan};
use crate::matcher::cut::Cutter;
use crate::sink::{InputInfo, Results, Sink, Subject, Verdict};
use crate::sizes::Sizes;
use std::io;
use std::ops::Range;

/// What finds the hits.
pub enum Finder<'a> {
    Motifs(Box<MotifSearch<'a>>),
    WholeRecords(RecordJudge<'a>),
}

/// What one thread keeps for selecting, from one input to the next.
pub struct Selector<'a> {
    pub finder: Finder<'a>,
    pub record: Record,
    pub options: Options,
}

/// The sites or records selected so far from one input, or from a part of one that is searched
/// ahead.
pub struct Selection<'s, 'a> {
    finder: &'s mut Finder<'a>,
    pub record: &'s mut Record,
    pub results: Results<'s>,
    pub options: Options,
    /// What a record of raw bases is called.
    pub input_name: &'s [u8],
    /// How many records have been opened.
    pub records_opened: u64,
    /// The position of the next code to be scanned.
    pub position: u64,
    pub print_queue: PrintQueue,
    /// What ended the scan. Nothing is selected after it.
    pub error: Option<io::Error>,
}

impl<'a> Selector<'a> {
    /// A selection that stands before any record, with its first code at `position`.
    pub fn begin<'s>(
        &'s mut self,
        input: InputInfo<'s>,
        sink: &'s mut dyn Sink,
        position: u64,
    ) -> Selection<'s, 'a> {
        self.record.reset();
        if let Finder::Motifs(motifs) = &mut self.finder {
            motifs.sites.forget_record();
        }
        let mut selection = Selection {
            finder: &mut self.finder,
            record: &mut self.record,
            results: Results::new(sink, input, self.options.max_count),
            options: self.options,
            input_name: input.name,
            records_opened: 0,
            position,
            print_queue: PrintQueue::default(),
            error: None,
        };
        selection.restart_scan(position);
        selection
    }

    /// The part of a record's `codes` between two places that no hit crosses, if a part of a record
    /// can be searched by itself.
    pub fn inner_part(&mut self, codes: &[u8], sizes: Sizes) -> Option<Range<usize>> {
        let cutter = |reach| Cutter {
            reach,
            clearance: 0,
            sizes,
        };
        // A part says only whether it has a hit, and not which or where.
        let needs_all_hits = self.options.tallies_records() || self.options.highlights;
        match &mut self.finder {
            Finder::Motifs(motifs) if !needs_all_hits => {
                cutter(motifs.reach()).inner_part(&mut [&mut *motifs.collector.scanner], codes)
            }
            Finder::WholeRecords(judge) if judge.needs_only_header() => {
                cutter(0).inner_part(&mut [], codes)
            }
            _ => None,
        }
    }
}

impl<'s, 'a> Selection<'s, 'a> {
    /// Has the scan go on from `position`, as if nothing came before.
    pub fn restart_scan(&mut self, position: u64) {
        self.position = position;
        if let Finder::Motifs(motifs) = self.finder {
            motifs.collector.reset(position);
            motifs.sites.restart(position);
        }
    }

    /// Whether it is already certain if the current record is selected.
    pub fn is_record_decided(&self) -> bool {
        self.record.has_hit
            || matches!(&self.finder, Finder::WholeRecords(judge) if judge.needs_only_header())
    }

    /// The offset in the current record from which hits may yet be coloured, if any.
    pub fn unsettled_offset(&mut self, no_codes: &PlacedBatch) -> Option<u64> {
        let position = self.position;
        let (motifs, _) = self.motifs(no_codes)?;
        motifs.sites.unsettled_offset(no_codes, position)
    }

    /// Whether sites are waiting for the end of the record, which later sites must not overtake.
    pub fn has_waiting_sites(&self) -> bool {
        matches!(&self.finder, Finder::Motifs(motifs) if motifs.sites.has_waiting_sites())
    }

    /// Scans all of a batch, and keeps what the next may need of it.
    pub fn scan_batch(&mut self, batch: &PlacedBatch) {
        if batch.batch.codes().is_empty() {
            return;
        }
        self.scan(batch, batch.end(), &batch.batch.openings);
        if let Finder::Motifs(motifs) = self.finder
            && self.error.is_none()
        {
            motifs.sites.leave_batch(batch, self.record);
            self.check_temporary_files();
        }
    }

    /// Scans a batch up to the position `end`. `openings` are the records that start on the way.
    pub fn scan(&mut self, batch: &PlacedBatch, end: u64, mut openings: &[Opening]) {
        let codes = &batch.batch.codes()[..(end - batch.position) as usize];
        while self.position < end && self.error.is_none() {
            let rest = &codes[(self.position - batch.position) as usize..];
            match self.finder {
                Finder::Motifs(motifs) => {
                    motifs.feed(rest);
                    self.position = motifs.collector.position();
                    let mut hits = std::mem::take(&mut motifs.collector.hits);
                    for hit in hits.drain(..) {
                        self.open_records_up_to(hit.start, batch, &mut openings);
                        if let Some((motifs, mut scan)) = self.motifs(batch) {
                            motifs.take_hit(hit, &mut scan);
                        }
                    }
                    self.open_records_up_to(self.position, batch, &mut openings);
                    if self.error.is_none()
                        && let Some((motifs, mut scan)) = self.motifs(batch)
                    {
                        motifs.collector.hits = hits;
                        motifs
                            .settle(&mut scan)
                            .unwrap_or_else(|limit| self.fail(limit));
                    }
                }
                Finder::WholeRecords(judge) => {
                    let next_record = openings.first().map(|opening| batch.first_base(opening));
                    let length =
                        next_record.unwrap_or(end).clamp(self.position, end) - self.position;
                    judge.feed(&rest[..length as usize]);
                    self.position += length;
                    self.open_records_up_to(self.position, batch, &mut openings);
                }
            }
        }
    }

    /// Ends the scan and the current record, whose bytes end at `offset`.
    pub fn end_record(&mut self, batch: &PlacedBatch, offset: u64) {
        if let Some((motifs, mut scan)) = self.motifs(batch) {
            motifs.finish(&mut scan, true);
        }
        self.close_record(batch, self.position, offset);
        self.record.is_open = false;
        self.check_temporary_files();
    }

    /// Ends the scan at a place inside the current record that no hit crosses.
    pub fn cut_record(&mut self, batch: &PlacedBatch) {
        if let Some((motifs, mut scan)) = self.motifs(batch) {
            motifs.finish(&mut scan, false);
            motifs.sites.report_settled(&mut scan, u64::MAX, u64::MAX);
        }
    }

    /// Ends the scan in a record whose end will never be known, and reports its sites so far.
    pub fn abandon_record(&mut self, batch: &PlacedBatch) {
        let position = self.position;
        if self.record.is_open
            && let Some((motifs, mut scan)) = self.motifs(batch)
        {
            motifs.finish(&mut scan, false);
            motifs.sites.report_all(&mut scan, position);
        }
    }

    /// Counts the current record if it is selected, and has it printed up to `offset`. Call this
    /// only once no later hit can change whether it is selected.
    #[inline]
    pub fn decide_record(&mut self, offset: u64) {
        let record = &mut *self.record;
        if let Unit::Records { invert } = self.options.unit
            && record.is_open
            && record.has_hit != invert
        {
            if !record.selected && self.results.room() > 0 {
                record.selected = true;
                self.results.report.count += 1;
            }
            if record.selected && self.options.print {
                self.print_queue.add(record, offset);
            }
        }
        record.handled_to = offset;
    }

    /// The results, which must be set apart from earlier ones if they are whole records.
    pub fn finish(mut self) -> Results<'s> {
        let report = &mut self.results.report;
        report.opened_group = self.options.unit != Unit::Sites && report.count > 0;
        self.results
    }

    /// Gives the sink the text that is queued.
    pub fn print_records(&mut self, stream: &mut Stream) -> io::Result<()> {
        self.print_queue.print(stream, self.results.sink)
    }

    /// The search for motifs, if this is one, with what it needs to report a site.
    #[inline]
    fn motifs<'c>(
        &'c mut self,
        batch: &'c PlacedBatch,
    ) -> Option<(&'c mut MotifSearch<'a>, Scan<'c, 's>)> {
        let Finder::Motifs(motifs) = self.finder else {
            return None;
        };
        let scan = Scan {
            batch,
            record: self.record,
            results: &mut self.results,
        };
        Some((motifs, scan))
    }

    fn check_temporary_files(&mut self) {
        if let Finder::Motifs(motifs) = self.finder
            && let Some(error) = motifs.sites.take_error()
        {
            self.fail(error);
        }
    }

    fn fail(&mut self, cause: impl std::fmt::Display) {
        if self.error.is_none() {
            self.error = Some(error::in_record(&self.record.name, cause));
        }
    }

    /// Takes from `openings` and opens each record whose first base is at or before `position`.
    #[inline]
    fn open_records_up_to(
        &mut self,
        position: u64,
        batch: &PlacedBatch,
        openings: &mut &[Opening],
    ) {
        while let [opening, rest @ ..] = *openings
            && batch.first_base(opening) <= position
        {
            self.open_record(batch, opening);
            *openings = rest;
        }
    }

    #[inline]
    fn open_record(&mut self, batch: &PlacedBatch, opening: &Opening) {
        let first = batch.first_base(opening);
        let header = batch.header_offset(opening);
        // The record before ends at the separator.
        self.close_record(batch, first - 1, header);

        let name = batch.batch.name(opening);
        self.records_opened += 1;
        let record = &mut *self.record;
        record.open(name.unwrap_or(self.input_name), first);
        record.header_offset = header;
        record.handled_to = header;
        record.may_be_joined = opening.may_be_joined;
        if let Finder::WholeRecords(judge) = self.finder
            && let Err(error) = judge.open(record, name)
        {
            self.fail(error);
        } else if record.name.is_empty() && self.options.unit == Unit::Sites {
            // Readers of BED refuse an empty column.
            record.name = format!("unnamed_{}", self.records_opened).into_bytes();
        }
    }

    /// Closes the current record, which ends at the position `end` and at `offset`.
    #[inline]
    fn close_record(&mut self, batch: &PlacedBatch, end: u64, offset: u64) {
        if self.record.is_open && self.error.is_none() {
            if let Some((motifs, mut scan)) = self.motifs(batch) {
                motifs
                    .close_record(&mut scan, end)
                    .unwrap_or_else(|limit| self.fail(limit));
            } else {
                self.take_subsequences();
            }
        }
        if self.error.is_some() {
            return;
        }
        let sink = &mut *self.results.sink;
        self.record.patterns.drain(|pattern| sink.count(pattern, 1));
        match self.options.unit {
            Unit::Verdicts { in_twos } if self.record.is_open => self.give_verdict(in_twos, offset),
            _ => self.decide_record(offset),
        }
    }

    /// Under `--lcs`, takes each subsequence of the record that is long enough.
    fn take_subsequences(&mut self) {
        let Finder::WholeRecords(RecordJudge::Subsequences(comparisons)) = self.finder else {
            return;
        };
        let results = &mut self.results;
        if self.options.unit == Unit::Sites {
            let subject = Subject::Record(&self.record.name);
            let count = comparisons.visit(results.room(), |found| {
                results.sink.subsequence(subject, found);
            });
            results.report.count += count;
        } else {
            comparisons.visit(u64::MAX, |found| self.record.add_hit(found.pattern));
        }
    }

    /// Gives the sink the verdict on a record that ends at `offset`, and queues its text.
    fn give_verdict(&mut self, in_twos: bool, offset: u64) {
        let record = &mut *self.record;
        self.results.sink.verdict(Verdict {
            name: &record.name,
            has_hit: record.has_hit,
            length: offset - record.header_offset,
        });
        if self.options.print {
            self.print_queue.add(record, offset);
            let is_first = in_twos && !self.records_opened.is_multiple_of(2);
            self.print_queue.held_from = is_first.then_some(record.header_offset);
        }
        record.handled_to = offset;
    }
}
