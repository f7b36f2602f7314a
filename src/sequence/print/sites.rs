//! Turns the matcher's hits into sites, in order, record by record. When whole records are printed,
//! it turns them into marks for colour.

use crate::matcher::Hit;
use crate::matcher::hit_queue::HitQueue;
use crate::plan::sequences::Motifs;
use crate::sequence::circular::Circle;
use crate::sequence::error::Limit;
use crate::sequence::find::{History, Record, SiteHit, twin_of};
use crate::sequence::options::{Options, Unit};
use crate::sequence::parser::PlacedBatch;
use crate::sink::{Pieces, Results, Site};
use crate::sizes::Sizes;
use crate::syntax::iupac::Strand;
use std::io;
use std::ops::Range;

/// Where the scan stands, and where its sites go.
pub struct Scan<'c, 's> {
    pub batch: &'c PlacedBatch<'c>,
    pub record: &'c mut Record,
    pub results: &'c mut Results<'s>,
}

pub struct Sites<'a> {
    motifs: &'a Motifs,
    options: Options,
    queue: HitQueue,
    /// Whether every hit is a site that is only counted, so that their order does not matter.
    only_counts: bool,
    /// Whether hits at one place on both strands are one site.
    joins_strands: bool,
    history: History,
    circle: Option<Circle<'a>>,
    /// A buffer for the letters of the next site.
    letters: Vec<u8>,
}

impl<'a> Sites<'a> {
    pub fn new(motifs: &'a Motifs, options: Options, sizes: Sizes) -> Self {
        // What other hits need is bounded by the patterns, and so stays in memory.
        let window = if motifs.has_long_hits {
            sizes.window / 2
        } else {
            usize::MAX
        };
        let sizes = Sizes { window, ..sizes };
        let joins_strands = motifs.regexes.is_some();
        Sites {
            motifs,
            options,
            queue: motifs.method.hit_queue(),
            only_counts: !options.print
                && !options.circular
                && !joins_strands
                && !motifs.method.clusters_hits()
                && options.max_count == u64::MAX,
            joins_strands,
            history: History::new(options.spill, sizes),
            circle: options
                .circular
                .then(|| Circle::new(motifs, options, sizes)),
            letters: Vec::new(),
        }
    }

    /// Forgets the record that the last scan ended in.
    pub fn forget_record(&mut self) {
        if let Some(circle) = &mut self.circle {
            circle.clear();
        }
    }

    /// Says that the next batch starts at `position`, and that no hit to come starts earlier.
    pub fn restart(&mut self, position: u64) {
        self.queue.clear();
        self.history.restart(position);
    }

    /// Whether sites are waiting for the end of the record.
    pub fn has_waiting_sites(&self) -> bool {
        self.circle.as_ref().is_some_and(Circle::has_waiting_sites)
    }

    /// How many hits are waiting for one that may come before them.
    pub fn queued_hits(&self) -> usize {
        self.queue.kept_count()
    }

    /// The error of a temporary file.
    pub fn take_error(&mut self) -> Option<io::Error> {
        let circle_error = self.circle.as_mut().and_then(Circle::take_error);
        self.history.take_error().or(circle_error)
    }

    /// The offset from which a mark may yet be made, if that is before the position `end`, where
    /// the last batch ended.
    pub fn unsettled_offset(&mut self, no_codes: &PlacedBatch, end: u64) -> Option<u64> {
        let start = self.history.start();
        (start < end).then(|| self.history.offset_of(no_codes, start))
    }

    #[inline]
    pub fn push(&mut self, hit: Hit, scan: &mut Scan) {
        if self.only_counts {
            scan.results.report.count += 1;
            if self.options.tally {
                scan.results.sink.count(Motifs::pattern_of(hit.pattern), 1);
            }
            return;
        }
        if let Some(circle) = &mut self.circle {
            circle.origin.note_hit(hit, scan.record.first_base);
        }
        self.queue.push(hit);
    }

    /// Reports the sites that are certain, now that the scanner has read up to `position` and
    /// will find no more hits that start before `settled`.
    pub fn report_settled(&mut self, scan: &mut Scan, position: u64, mut settled: u64) {
        let first = scan.record.first_base;
        if let Some(circle) = &mut self.circle {
            let read = first..position.min(scan.batch.end());
            circle.read_head(&mut self.history, scan.batch, read);
            // The record may end at any time, and add hits that start within reach of that.
            if let Some(reach) = circle.origin.reach() {
                settled = settled.min(position.saturating_sub(reach + 1));
            }
        }
        self.queue.settle(settled);
        while let Some(site) = self.pop() {
            if self.options.unit == Unit::Sites
                && let Some(circle) = &mut self.circle
            {
                if circle.must_wait(site.hit, first) {
                    self.hold(scan.batch, site);
                    continue;
                }
                self.report_waiting(scan, &mut Some);
            }
            self.select(scan, site, u64::MAX);
        }
    }

    /// Keeps what may still be needed of a batch that has been scanned.
    pub fn leave_batch(&mut self, batch: &PlacedBatch, record: &Record) {
        if let Some(circle) = &mut self.circle {
            circle.read_head(&mut self.history, batch, record.first_base..batch.end());
        } else if !self.options.letters && !self.options.highlights {
            return;
        }
        let needed_from = self.queue.settled().clamp(record.first_base, batch.end());
        self.history.keep(batch, needed_from);
    }

    /// Reports the last sites of a record that ends at the position `end`.
    #[inline]
    pub fn close_record(&mut self, scan: &mut Scan, end: u64) -> Result<(), Limit> {
        if self
            .circle
            .as_ref()
            .is_some_and(|circle| circle.origin.reach().is_some())
        {
            // Only a site that still waits can give way to one across the origin. So a record that
            // came in one piece prints as much by now as one that came a base at a time.
            self.report_settled(scan, end, u64::MAX);
        }
        let Some(circle) = &mut self.circle else {
            self.select_queued_hits(scan);
            return Ok(());
        };
        let positions = scan.record.first_base..end;
        let crossing = circle.crossing_hits(&mut self.history, scan.batch, positions.clone())?;
        let first_offset = circle.first_offset;
        if self.options.unit == Unit::Sites {
            for &hit in &crossing {
                self.push(hit, scan);
            }
            self.queue.settle(u64::MAX);
            let last: Vec<SiteHit> = std::iter::from_fn(|| self.pop()).collect();
            self.report_last_of_circle(scan, &last, &crossing, positions);
        } else if self.options.highlights {
            self.select_queued_hits(scan);
            for hit in &crossing {
                let offset = self.history.offset_of(scan.batch, hit.start);
                scan.record.mark(offset, end - hit.start);
                scan.record.mark(first_offset, hit.end - end);
            }
        }
        for hit in crossing {
            scan.record.add_hit(Motifs::pattern_of(hit.pattern));
        }
        self.forget_record();
        Ok(())
    }

    /// Reports all the sites so far of a record that has been scanned up to the position `end`,
    /// without waiting for the rest of it.
    pub fn report_all(&mut self, scan: &mut Scan, end: u64) {
        self.report_last_of_circle(scan, &[], &[], scan.record.first_base..end);
        self.select_queued_hits(scan);
    }

    /// The next site that is ready.
    #[inline]
    fn pop(&mut self) -> Option<SiteHit> {
        let hit = self.queue.pop()?;
        let is_on_both_strands = self.joins_strands && self.queue.peek() == Some(twin_of(hit));
        if is_on_both_strands {
            self.queue.pop();
        }
        Some(SiteHit {
            hit,
            is_on_both_strands,
        })
    }

    fn select_queued_hits(&mut self, scan: &mut Scan) {
        self.queue.settle(u64::MAX);
        while let Some(site) = self.pop() {
            self.select(scan, site, u64::MAX);
        }
    }

    /// Has the circle keep a site, with its letters.
    fn hold(&mut self, batch: &PlacedBatch, site: SiteHit) {
        let Some(circle) = &mut self.circle else {
            return;
        };
        if self.options.letters {
            let positions = site.hit.start..site.hit.end;
            let offset = self.history.offset_of(batch, positions.start);
            circle.hold(site, offset, &mut |visit| {
                self.history.visit(batch, positions.clone(), visit);
            });
        } else {
            circle.hold(site, 0, &mut |_| {});
        }
    }

    /// Reports what `filter` leaves of the sites that the circle has kept.
    fn report_waiting(
        &mut self,
        scan: &mut Scan,
        filter: &mut dyn FnMut(SiteHit) -> Option<SiteHit>,
    ) {
        if let Some(circle) = &mut self.circle {
            circle.release(|site, offset, letters| {
                if let Some(site) = filter(site) {
                    report(self.motifs, scan, site, offset, letters);
                }
            });
        }
    }

    /// Reports the sites that have waited and then the `last`, but for those that the `crossing`
    /// hits overrule. The record is at `positions`.
    fn report_last_of_circle(
        &mut self,
        scan: &mut Scan,
        last: &[SiteHit],
        crossing: &[Hit],
        positions: Range<u64>,
    ) {
        let Some(circle) = &mut self.circle else {
            return;
        };
        let end = positions.end;
        let mut filter = circle.origin.filter(last, crossing, positions);
        self.report_waiting(scan, &mut filter);
        for site in last.iter().copied().filter_map(filter) {
            self.select(scan, site, end);
        }
    }

    /// Reports a site, or marks it. Its letters past `record_end` come from the record's head.
    #[inline]
    fn select(&mut self, scan: &mut Scan, site: SiteHit, record_end: u64) {
        let batch = scan.batch;
        let hit = site.hit;
        if self.options.unit != Unit::Sites {
            let offset = self.history.offset_of(batch, hit.start);
            scan.record.mark(offset, hit.end - hit.start);
        } else if !self.options.letters {
            report(self.motifs, scan, site, 0, &mut |_| {});
        } else if hit.start >= batch.position && hit.end <= record_end {
            // Most hits lie within the batch, which is then searched only once for their place.
            let letters = &mut self.letters;
            letters.clear();
            let offset = self.history.read(batch, hit.start..hit.end, letters);
            report(self.motifs, scan, site, offset, &mut |visit| visit(letters));
        } else {
            let offset = self.history.offset_of(batch, hit.start);
            report(self.motifs, scan, site, offset, &mut |visit| {
                let before_end = hit.start..hit.end.min(record_end);
                self.history.visit(batch, before_end, visit);
                if let Some(circle) = &mut self.circle {
                    let past_end = hit.end.saturating_sub(record_end);
                    circle.head.visit(0..past_end, visit);
                }
            });
        }
    }
}

/// Counts a site and gives it to the sink, unless the limit has been reached.
#[inline]
fn report(motifs: &Motifs, scan: &mut Scan, site: SiteHit, offset: u64, letters: &mut Pieces) {
    if scan.results.room() == 0 {
        return;
    }
    let hit = site.hit;
    let (pattern, mut strand) = motifs.identify(hit.pattern);
    if site.is_on_both_strands {
        strand = Strand::Both;
    }
    let site = Site {
        record: &scan.record.name,
        start: hit.start - scan.record.first_base,
        end: hit.end - scan.record.first_base,
        pattern,
        errors: hit.errors,
        strand,
        offset,
    };
    scan.results.report.count += 1;
    scan.results.sink.site(site, letters);
}
