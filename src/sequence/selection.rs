//! Scans the codes of a batch, opens and closes its records, and decides which are selected.

use super::batch::{Opening, PlacedBatch};
use super::options::{Options, Target, Unit};
use super::records::{PrintQueue, Record};
use super::sites::Sites;
use crate::events::SitePrinter;
use crate::list::Patterns;
use crate::matcher::collector::Collector;
use crate::matcher::cut::Cutter;
use crate::matcher::{Case, Hit};
use crate::plan::Method;
use crate::sizes::Sizes;
use crate::syntax::iupac::SEPARATOR;
use std::ops::Range;

/// The sites or records selected so far from one input, or from one span.
pub struct Selection<'a> {
    target: &'a Target,
    pub options: Options,
    /// Missing when records are picked by name.
    motif_search: Option<MotifSearch<'a>>,
    /// When records are picked by name, how many of all inputs and spans had each.
    names_seen: Vec<u64>,
    /// What a record of raw bases is called.
    pub input_name: Vec<u8>,
    pub record: Record,
    /// How many records have been opened.
    pub records_opened: u64,
    selected_records: u64,
    /// The position of the next code to be scanned.
    pub position: u64,
    pub print_queue: PrintQueue,
}

struct MotifSearch<'a> {
    collector: Collector<'a>,
    sites: Sites<'a>,
}

impl<'a> Selection<'a> {
    pub fn new(target: &'a Target, patterns: &'a Patterns, options: Options, sizes: Sizes) -> Self {
        let mut motif_search = None;
        let mut names_seen = Vec::new();
        match target {
            Target::Motifs(motifs) => {
                motif_search = Some(MotifSearch {
                    collector: Collector::new(&*motifs.matcher, sizes.collected_hits),
                    sites: Sites::new(motifs, patterns, options),
                });
            }
            Target::Names(_) => names_seen = vec![0; patterns.len()],
        }
        Selection {
            target,
            options,
            motif_search,
            names_seen,
            input_name: Vec::new(),
            record: Record::default(),
            records_opened: 0,
            selected_records: 0,
            position: 0,
            print_queue: PrintQueue::default(),
        }
    }

    /// Turns to a new input or span, whose first code is at `position`.
    pub fn begin(&mut self, input_name: &[u8], position: u64) {
        input_name.clone_into(&mut self.input_name);
        self.record = Record::default();
        self.records_opened = 0;
        self.selected_records = 0;
        self.print_queue.clear();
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
            (Some(search), Unit::Sites) => search.sites.count,
            _ => self.selected_records,
        }
    }

    /// Adds the sites or records that a span selected.
    pub fn add_count(&mut self, count: u64) {
        match (&mut self.motif_search, self.options.unit) {
            (Some(search), Unit::Sites) => search.sites.count += count,
            _ => self.selected_records += count,
        }
    }

    /// By pattern, the sites that were tallied or the records that had the name.
    pub fn take_counts(&mut self) -> Vec<u64> {
        match &mut self.motif_search {
            Some(search) => std::mem::take(&mut search.sites.tally),
            None => std::mem::take(&mut self.names_seen),
        }
    }

    /// Whether it is already certain if the current record is selected.
    pub fn is_record_decided(&self) -> bool {
        self.record.has_hit || self.motif_search.is_none()
    }

    /// The part of a record's `codes` between two places that no hit crosses. The scan must be
    /// begun again afterwards.
    pub fn inner_part(&mut self, codes: &[u8], sizes: Sizes) -> Option<Range<usize>> {
        let mut cutter = Cutter {
            reach: 0,
            clearance: 0,
            sizes,
        };
        if let Target::Motifs(motifs) = self.target {
            cutter.reach = motifs.matcher.reach();
        }
        // Hits this near to the ends of a record have a say in the rows at its origin.
        if self.rows_depend_on_origin() {
            cutter.reach *= 3;
        }
        match &mut self.motif_search {
            Some(search) => cutter.inner_part(&mut [&mut *search.collector.scanner], codes),
            None => cutter.inner_part(&mut [], codes),
        }
    }

    /// Whether a row near the start of a record can be overruled by one across its origin.
    pub fn rows_depend_on_origin(&self) -> bool {
        let Target::Motifs(motifs) = self.target else {
            return false;
        };
        self.options.circular && matches!(motifs.method, Method::Edits(1..) | Method::Fragments(_))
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
        if let Some(search) = &mut self.motif_search {
            search.sites.leave_batch(batch, &self.record);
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
        while self.position < end {
            let rest = &codes[(self.position - batch.position) as usize..];
            let Some(search) = &mut self.motif_search else {
                self.position = end;
                self.open_records_up_to(end, batch, &mut openings, printer);
                return;
            };
            if self.options.unit == Unit::Sites {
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

            if let Some(MotifSearch { collector, sites }) = &mut self.motif_search {
                collector.hits = hits;
                let settled = collector.scanner.settled();
                sites.print_settled(batch, &self.record, self.position, settled, printer);
            }
        }
    }

    /// Ends the scan and the current record, whose bytes end at `offset`.
    pub fn end_record(&mut self, batch: &PlacedBatch, offset: u64, printer: &mut impl SitePrinter) {
        self.finish_scan();
        self.close_record(batch, self.position, offset, printer);
        self.record.is_open = false;
    }

    /// Ends the scan at a place inside the current record that no hit crosses.
    pub fn cut_record(&mut self, batch: &PlacedBatch, printer: &mut impl SitePrinter) {
        self.finish_scan();
        if let Some(MotifSearch { sites, .. }) = &mut self.motif_search {
            sites.print_settled(batch, &self.record, u64::MAX, u64::MAX, printer);
        }
    }

    /// Ends the scan in a record whose end will never be known, and prints its sites so far.
    pub fn abandon_record(&mut self, batch: &PlacedBatch, printer: &mut impl SitePrinter) {
        self.finish_scan();
        if let Some(MotifSearch { sites, .. }) = &mut self.motif_search {
            sites.print_all(batch, &self.record, self.position, printer);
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

    fn take_hit(&mut self, hit: Hit) {
        self.record.has_hit = true;
        if let (Some(search), Unit::Sites) = (&mut self.motif_search, self.options.unit) {
            search.sites.push(hit, &self.record);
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

        self.enter_record(batch.batch.name(opening), first);
        self.records_opened += 1;
        let record = &mut self.record;
        record.header_offset = header;
        record.handled_to = header;
        record.may_be_joined = opening.may_be_joined;
        if let Target::Names(names) = self.target {
            let lowercase;
            let mut name = &record.name;
            if names.needles.case == Case::Ignore {
                lowercase = name.to_ascii_lowercase();
                name = &lowercase;
            }
            names.find(name, |pattern| {
                self.names_seen[pattern as usize] += 1;
                record.has_hit = true;
            });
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
        let record = &mut self.record;
        let may_have_sites = record.is_open && (record.has_hit || self.options.circular);
        if may_have_sites && let Some(search) = &mut self.motif_search {
            record.has_hit |= search.sites.close_record(batch, record, end, printer);
        }
        self.decide_record(offset);
    }
}
