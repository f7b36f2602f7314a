//! Scans the codes of a batch, opens and closes its records, and decides which are selected.

use super::error::{self, Limit};
use super::find::record_hits::RecordHits;
use super::find::whole_record::RecordJudge;
use super::options::{Mates, Options, Target, Unit};
use super::parser::batch::{Opening, PlacedBatch};
use super::print::records::{PrintQueue, Record};
use super::print::sites::Sites;
use crate::matcher::Hit;
use crate::matcher::collector::Collector;
use crate::matcher::cut::Cutter;
use crate::patterns::Patterns;
use crate::plan::sequences::Motifs;
use crate::sink::events::{Mate, SitePrinter};
use crate::sizes::Sizes;
use crate::syntax::iupac::SEPARATOR;
use std::io;
use std::ops::Range;

/// The most hits that may wait for the end of a match of an expression.
const MAX_WAITING_HITS: usize = 100_000;

/// The sites or records selected so far from one input, or from one span.
pub struct Selection<'a> {
    target: &'a Target,
    pub options: Options,
    /// There is either this or a `judge`.
    motif_search: Option<MotifSearch<'a>>,
    judge: Option<RecordJudge<'a>>,
    record_hits: RecordHits,
    /// What a record of raw bases is called.
    pub input_name: Vec<u8>,
    pub record: Record,
    /// How many records have been opened.
    pub records_opened: u64,
    /// Or the rows of `--lcs`.
    selected_records: u64,
    /// Whether some circular record had no room for some pattern.
    pub has_short_circle: bool,
    /// The position of the next code to be scanned.
    pub position: u64,
    pub print_queue: PrintQueue,
    /// What ended the scan. Nothing is selected after it.
    pub error: Option<io::Error>,
}

struct MotifSearch<'a> {
    motifs: &'a Motifs,
    collector: Collector<'a>,
    sites: Sites<'a>,
}

impl<'a> Selection<'a> {
    pub fn new(target: &'a Target, patterns: &'a Patterns, options: Options, sizes: Sizes) -> Self {
        let mut motif_search = None;
        let prints_rows = options.print && options.unit == Unit::Sites;
        let mut counts_records = options.tallies_records();
        match target {
            Target::Motifs(motifs) => {
                motif_search = Some(MotifSearch {
                    motifs,
                    collector: Collector::new(&*motifs.matcher, sizes.collected_hits),
                    sites: Sites::new(motifs, patterns, options, sizes),
                });
            }
            // The names that were never seen are reported.
            Target::Names(_) => counts_records = true,
            Target::Headers(_) | Target::Subsequences(_) => counts_records = options.tally,
        }
        Selection {
            target,
            options,
            motif_search,
            judge: RecordJudge::new(target, patterns, prints_rows, sizes),
            record_hits: RecordHits::new(if counts_records { patterns.len() } else { 0 }),
            input_name: Vec::new(),
            record: Record::default(),
            records_opened: 0,
            selected_records: 0,
            has_short_circle: false,
            position: 0,
            print_queue: PrintQueue::default(),
            error: None,
        }
    }

    /// Turns to a new input or span, whose first code is at `position`.
    pub fn begin(&mut self, input_name: &[u8], position: u64) {
        input_name.clone_into(&mut self.input_name);
        self.record = Record::default();
        self.record_hits.forget_record();
        self.records_opened = 0;
        self.selected_records = 0;
        self.has_short_circle = false;
        self.print_queue.clear();
        self.error = None;
        if let Some(search) = &mut self.motif_search {
            search.sites.begin();
        }
        self.restart_scan(position);
    }

    /// Has the scan go on from `position`, as if nothing came before.
    pub fn restart_scan(&mut self, position: u64) {
        self.position = position;
        if let Some(search) = &mut self.motif_search {
            search.collector.reset(position);
            search.sites.restart(position);
        }
    }

    /// How many sites or records have been selected.
    pub fn count(&self) -> u64 {
        match (&self.motif_search, self.options.unit) {
            (Some(search), Unit::Sites) => search.sites.rows.count,
            _ => self.selected_records,
        }
    }

    /// Adds the sites or records that a span selected.
    pub fn add_count(&mut self, count: u64) {
        match (&mut self.motif_search, self.options.unit) {
            (Some(search), Unit::Sites) => search.sites.rows.count += count,
            _ => self.selected_records += count,
        }
    }

    /// By pattern, the sites or records that were counted since this was last called.
    pub fn take_counts(&mut self) -> Vec<u64> {
        let counts = match (&mut self.motif_search, self.options.unit) {
            (Some(search), Unit::Sites) => &mut search.sites.rows.tally,
            _ => &mut self.record_hits.counts,
        };
        std::mem::replace(counts, vec![0; counts.len()])
    }

    /// Whether it is already certain if the current record is selected.
    pub fn is_record_decided(&self) -> bool {
        self.record.has_hit || matches!(self.target, Target::Names(_) | Target::Headers(_))
    }

    /// The offset in the current record from which hits may yet be coloured, if any.
    pub fn unsettled_offset(&mut self, no_codes: &PlacedBatch) -> Option<u64> {
        let search = self.motif_search.as_mut()?;
        search.sites.unsettled_offset(no_codes, self.position)
    }

    /// Whether a part of a record can be searched by itself.
    pub fn can_search_inside_records(&self) -> bool {
        self.target.allows_parts_of_records(self.options)
    }

    /// The part of a record's `codes` between two places that no hit crosses. The scan must be
    /// begun again afterwards.
    pub fn inner_part(&mut self, codes: &[u8], sizes: Sizes) -> Option<Range<usize>> {
        let cutter = Cutter {
            reach: self.target.reach(self.options),
            clearance: 0,
            sizes,
        };
        match &mut self.motif_search {
            Some(search) => cutter.inner_part(&mut [&mut *search.collector.scanner], codes),
            None => cutter.inner_part(&mut [], codes),
        }
    }

    /// Whether rows are waiting for the end of the record, which later rows must not overtake.
    pub fn has_waiting_rows(&self) -> bool {
        let search = self.motif_search.as_ref();
        search.is_some_and(|search| search.sites.has_waiting_rows())
    }

    /// Scans all of a batch, and keeps what the next may need of it.
    pub fn scan_batch(&mut self, batch: &PlacedBatch, printer: &mut impl SitePrinter) {
        if batch.batch.codes().is_empty() {
            return;
        }
        self.scan(batch, batch.end(), &batch.batch.openings, printer);
        if let Some(search) = &mut self.motif_search
            && self.error.is_none()
        {
            search.sites.leave_batch(batch, &self.record);
            self.check_temporary_files();
        }
    }

    /// Scans a batch up to the position `end`. `openings` are the records that start on the way.
    pub fn scan(
        &mut self,
        batch: &PlacedBatch,
        end: u64,
        mut openings: &[Opening],
        printer: &mut impl SitePrinter,
    ) {
        let codes = &batch.batch.codes()[..(end - batch.position) as usize];
        while self.position < end && self.error.is_none() {
            let rest = &codes[(self.position - batch.position) as usize..];
            let Some(search) = &mut self.motif_search else {
                let next_record = openings.first().map(|opening| batch.first_base(opening));
                let length = next_record.unwrap_or(end).clamp(self.position, end) - self.position;
                if let Some(judge) = &mut self.judge {
                    judge.feed(&rest[..length as usize]);
                }
                self.position += length;
                self.open_records_up_to(self.position, batch, &mut openings, printer);
                continue;
            };
            let has_expressions = search.motifs.regexes.is_some();
            if has_expressions || self.options.wants_every_hit() {
                search.collector.feed_some(rest);
            } else {
                search.collector.feed_for_one_hit_each(rest, SEPARATOR);
            }
            self.position = search.collector.position();

            let mut hits = std::mem::take(&mut search.collector.hits);
            for hit in hits.drain(..) {
                self.open_records_up_to(hit.start, batch, &mut openings, printer);
                self.take_hit(hit);
            }
            self.open_records_up_to(self.position, batch, &mut openings, printer);

            if let Some(search) = &mut self.motif_search
                && self.error.is_none()
            {
                search.collector.hits = hits;
                let settled = search.collector.scanner.settled();
                let record = &mut self.record;
                let sites = &mut search.sites;
                sites.print_settled(batch, record, self.position, settled, printer);
                if has_expressions {
                    self.limit_waiting_hits(settled);
                }
            }
        }
    }

    /// Ends the scan and the current record, whose bytes end at `offset`.
    pub fn end_record(&mut self, batch: &PlacedBatch, offset: u64, printer: &mut impl SitePrinter) {
        if let Some(search) = &mut self.motif_search
            && search.motifs.regexes.is_some()
        {
            // Only a separator shows an expression that the record has ended.
            search.collector.feed_some(&[SEPARATOR]);
        }
        self.finish_scan();
        self.close_record(batch, self.position, offset, printer);
        self.record.is_open = false;
        self.check_temporary_files();
    }

    /// Ends the scan at a place inside the current record that no hit crosses.
    pub fn cut_record(&mut self, batch: &PlacedBatch, printer: &mut impl SitePrinter) {
        self.finish_scan();
        if let Some(MotifSearch { sites, .. }) = &mut self.motif_search {
            sites.print_settled(batch, &mut self.record, u64::MAX, u64::MAX, printer);
        }
    }

    /// Ends the scan in a record whose end will never be known, and prints its sites so far.
    pub fn abandon_record(&mut self, batch: &PlacedBatch, printer: &mut impl SitePrinter) {
        if !self.record.is_open {
            return;
        }
        self.finish_scan();
        if let Some(MotifSearch { sites, .. }) = &mut self.motif_search {
            sites.print_all(batch, &mut self.record, self.position, printer);
        }
    }

    /// Makes current the record with this name, whose first base is at the position `first`.
    #[inline]
    pub fn enter_record(&mut self, name: Option<&[u8]>, first: u64) {
        let record = &mut self.record;
        record.is_open = true;
        record.name.clear();
        record
            .name
            .extend_from_slice(name.unwrap_or(&self.input_name));
        record.first_base = first;
        record.has_hit = false;
        record.selected = false;
        record.marks.clear();
    }

    /// Counts the current record if it is selected, and has it printed up to `offset`. Call this
    /// only once no later hit can change whether it is selected.
    #[inline]
    pub fn decide_record(&mut self, offset: u64) {
        let Unit::Records { invert } = self.options.unit else {
            return;
        };
        let record = &mut self.record;
        if record.is_open && record.has_hit != invert {
            if !record.selected && self.selected_records < self.options.max_count {
                record.selected = true;
                self.selected_records += 1;
            }
            if record.selected && self.options.print {
                self.print_queue.add(record, offset);
            }
        }
        record.handled_to = offset;
    }

    #[inline]
    fn take_hit(&mut self, hit: Hit) {
        self.note_hit(hit);
        if let Some(search) = &mut self.motif_search
            && (self.options.unit == Unit::Sites || self.options.highlights)
        {
            search.sites.push(hit, &self.record);
        }
    }

    #[inline]
    fn note_hit(&mut self, hit: Hit) {
        self.record.has_hit = true;
        self.record_hits.add(Motifs::pattern_of(hit.pattern) as u32);
    }

    /// Keeps the hits that wait for a match in progress, which began just after `settled`, from
    /// filling the memory.
    fn limit_waiting_hits(&mut self, settled: u64) {
        let Some(search) = &mut self.motif_search else {
            return;
        };
        let held = search.collector.scanner.long_hits();
        let waiting = held.map_or(0, |scanner| scanner.held_hits()) + search.sites.queued_hits();
        if waiting <= MAX_WAITING_HITS {
            return;
        }
        if self.options.unit == Unit::Sites || self.options.tally {
            self.fail(Limit::WaitingHits {
                limit: MAX_WAITING_HITS,
                start: settled + 1 - self.record.first_base,
            });
        } else {
            // Whatever comes of the match, the record has a hit.
            self.record.has_hit = true;
            search.collector.reset(self.position);
        }
    }

    fn check_temporary_files(&mut self) {
        let search = self.motif_search.as_mut();
        if let Some(error) = search.and_then(|search| search.sites.take_error()) {
            self.fail(error);
        }
    }

    fn fail(&mut self, cause: impl std::fmt::Display) {
        if self.error.is_none() {
            self.error = Some(error::in_record(&self.record.name, cause));
        }
    }

    /// Takes the hits that were waiting to see the next code.
    fn finish_scan(&mut self) {
        if let Some(search) = &mut self.motif_search {
            search.collector.finish();
            for hit in std::mem::take(&mut search.collector.hits) {
                self.take_hit(hit);
            }
        }
    }

    /// Takes from `openings` and opens each record whose first base is at or before `position`.
    #[inline]
    fn open_records_up_to(
        &mut self,
        position: u64,
        batch: &PlacedBatch,
        openings: &mut &[Opening],
        printer: &mut impl SitePrinter,
    ) {
        while let [opening, rest @ ..] = *openings
            && batch.first_base(opening) <= position
        {
            self.open_record(batch, opening, printer);
            *openings = rest;
        }
    }

    #[inline]
    fn open_record(
        &mut self,
        batch: &PlacedBatch,
        opening: &Opening,
        printer: &mut impl SitePrinter,
    ) {
        let first = batch.first_base(opening);
        let header = batch.header_offset(opening);
        // The record before ends at the separator.
        self.close_record(batch, first - 1, header, printer);

        let name = batch.batch.name(opening);
        self.enter_record(name, first);
        self.records_opened += 1;
        let record = &mut self.record;
        record.header_offset = header;
        record.handled_to = header;
        record.may_be_joined = opening.may_be_joined;
        if let Some(judge) = &mut self.judge
            && let Err(error) = judge.open(record, name, &mut self.record_hits)
        {
            self.fail(error);
        } else if record.name.is_empty() && self.options.unit == Unit::Sites {
            // Readers of BED refuse an empty column.
            record.name = format!("unnamed_{}", self.records_opened).into_bytes();
        }
    }

    /// Closes the current record, which ends at the position `end` and at `offset`.
    #[inline]
    fn close_record(
        &mut self,
        batch: &PlacedBatch,
        end: u64,
        offset: u64,
        printer: &mut impl SitePrinter,
    ) {
        if self.record.is_open && (self.record.has_hit || self.options.circular) {
            self.close_sites(batch, end, printer);
        }
        if self.error.is_some() {
            return;
        }
        if self.record.is_open {
            self.close_subsequences(printer);
        }
        match self.options.mates {
            Some(mates) if self.record.is_open => self.pass_mate(mates, offset, printer),
            _ => {
                self.record_hits.count_record();
                self.decide_record(offset);
            }
        }
    }

    #[inline]
    fn close_subsequences(&mut self, printer: &mut impl SitePrinter) {
        let Some(RecordJudge::Subsequences(subsequences)) = &mut self.judge else {
            return;
        };
        let record = &mut self.record;
        if self.options.unit == Unit::Sites {
            let limit = self.options.max_count - self.selected_records;
            let rows = subsequences.close(record, &mut self.record_hits, limit, printer);
            self.selected_records += rows;
        } else {
            subsequences.close(record, &mut self.record_hits, u64::MAX, printer);
        }
    }

    fn close_sites(&mut self, batch: &PlacedBatch, end: u64, printer: &mut impl SitePrinter) {
        let Some(search) = self.motif_search.as_mut().filter(|_| self.error.is_none()) else {
            return;
        };
        let length = end - self.record.first_base;
        self.has_short_circle |=
            self.options.circular && (1..search.motifs.needed_length).contains(&length);
        match search
            .sites
            .close_record(batch, &mut self.record, end, printer)
        {
            Ok(crossing) => crossing.into_iter().for_each(|hit| self.note_hit(hit)),
            Err(limit) => self.fail(limit),
        }
    }

    /// Gives the printer the verdict on a mate that ends at `offset`, and queues its text.
    fn pass_mate(&mut self, mates: Mates, offset: u64, printer: &mut impl SitePrinter) {
        let record = &mut self.record;
        printer.mate(Mate {
            name: &record.name,
            has_hit: record.has_hit,
            patterns: self.record_hits.patterns(),
            length: offset - record.header_offset,
        });
        self.record_hits.forget_record();
        if self.options.print {
            self.print_queue.add(record, offset);
            let is_first = mates == Mates::Interleaved && !self.records_opened.is_multiple_of(2);
            self.print_queue.held_from = is_first.then_some(record.header_offset);
        }
        record.handled_to = offset;
    }
}
