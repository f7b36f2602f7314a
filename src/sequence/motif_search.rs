//! Feeds the codes of the records to the matcher of motifs, and passes its hits on.

use super::error::Limit;
use super::options::{Options, Unit};
use super::print::{Scan, Sites};
use crate::matcher::Hit;
use crate::matcher::collector::Collector;
use crate::plan::Method;
use crate::plan::sequences::Motifs;
use crate::sizes::Sizes;
use crate::syntax::iupac::SEPARATOR;

/// The most hits that may wait for the end of a match of a regex.
const MAX_WAITING_HITS: usize = 100_000;

pub struct MotifSearch<'a> {
    motifs: &'a Motifs,
    options: Options,
    pub collector: Collector<'a>,
    pub sites: Sites<'a>,
}

impl<'a> MotifSearch<'a> {
    pub fn new(motifs: &'a Motifs, options: Options, sizes: Sizes) -> Self {
        MotifSearch {
            motifs,
            options,
            collector: Collector::new(&*motifs.matcher, sizes.collected_hits),
            sites: Sites::new(motifs, options, sizes),
        }
    }

    /// How far from a cut inside a record the codes have a say in a site.
    pub fn reach(&self) -> usize {
        let hits_overlap = self.motifs.regexes.is_some()
            || matches!(
                self.motifs.method,
                Method::Edits(1..) | Method::Fragments(_)
            );
        // Hits this near to the ends of a circle have a say in the sites at its origin.
        let times = if self.options.circular && hits_overlap {
            3
        } else {
            1
        };
        times * self.motifs.matcher.reach()
    }

    /// Collects the hits in the start of `codes`, or in all of them.
    #[inline]
    pub fn feed(&mut self, codes: &[u8]) {
        if self.motifs.regexes.is_some() || self.options.wants_every_hit() {
            self.collector.feed_some(codes);
        } else {
            self.collector.feed_for_one_hit_each(codes, SEPARATOR);
        }
    }

    /// Takes a hit that lies in the current record.
    #[inline]
    pub fn take_hit(&mut self, hit: Hit, scan: &mut Scan) {
        scan.record.add_hit(Motifs::pattern_of(hit.pattern));
        if self.options.unit == Unit::Sites || self.options.highlights {
            self.sites.push(hit, scan);
        }
    }

    /// Reports the sites that are certain. It also keeps the hits that wait for a match in progress
    /// from filling the memory.
    pub fn settle(&mut self, scan: &mut Scan) -> Result<(), Limit> {
        let position = self.collector.position();
        let settled = self.collector.scanner.settled();
        self.sites.report_settled(scan, position, settled);
        if self.motifs.regexes.is_none() {
            return Ok(());
        }

        let scanner = self.collector.scanner.long_hits();
        let held = scanner.map_or(0, |scanner| scanner.held_hits());
        if held + self.sites.queued_hits() <= MAX_WAITING_HITS {
            return Ok(());
        }
        if self.options.unit == Unit::Sites || self.options.tally {
            return Err(Limit::WaitingHits {
                limit: MAX_WAITING_HITS,
                start: settled + 1 - scan.record.first_base,
            });
        }
        // Whatever comes of the match, the record has a hit.
        scan.record.has_hit = true;
        self.collector.reset(position);
        Ok(())
    }

    /// Ends the scan, and takes the hits that were waiting to see the next code.
    pub fn finish(&mut self, scan: &mut Scan, ends_record: bool) {
        if ends_record && self.motifs.regexes.is_some() {
            // Only a separator shows a regex that the record has ended.
            self.collector.feed_some(&[SEPARATOR]);
        }
        self.collector.finish();
        for hit in std::mem::take(&mut self.collector.hits) {
            self.take_hit(hit, scan);
        }
    }

    /// Reports the last sites of a record that ends at the position `end`.
    #[inline]
    pub fn close_record(&mut self, scan: &mut Scan, end: u64) -> Result<(), Limit> {
        if self.options.circular {
            let length = end - scan.record.first_base;
            scan.results.report.short_circle |= (1..self.motifs.needed_length).contains(&length);
        } else if !scan.record.has_hit {
            return Ok(());
        }
        self.sites.close_record(scan, end)
    }
}
