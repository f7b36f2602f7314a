//! The hits across the origin for patterns of letters, which have a bounded length.
//!
//! A near match or a fragment that crosses the origin may also show in part at the record's start,
//! so sites wait while such a part is in doubt.

use super::origin::{OriginSearch, SiteFilter};
use crate::input::stream::Spool;
use crate::matcher::hit_queue::covers;
use crate::matcher::{EVERY_HIT, Hit, Scanner};
use crate::plan::Method;
use crate::plan::sequences::Motifs;
use crate::sequence::error::Limit;
use crate::sequence::find::{History, SiteHit};
use crate::sequence::parser::PlacedBatch;
use crate::syntax::iupac::{self, Molecule};
use std::collections::VecDeque;
use std::ops::Range;

/// The most sites that wait for the end of a record. Past that they are printed, and one may be
/// printed twice.
const MAX_WAITING: usize = 1 << 15;

pub struct LiteralOrigin<'a> {
    scanner: Box<dyn Scanner + 'a>,
    method: Method,
    molecule: Molecule,
    reach: u64,
    /// A buffer for the bases on both sides of the origin.
    bases: Vec<u8>,
    /// The sites that are in doubt, and those after them.
    waiting: Vec<Hit>,
    /// Under edit distance, the sites that start within reach of the origin.
    early_sites: Vec<Hit>,
    /// Under edit distance, every hit near the start of the record.
    first_hits: Vec<Hit>,
    /// Under edit distance, every hit near what may be the end of the record.
    last_hits: VecDeque<Hit>,
}

impl<'a> LiteralOrigin<'a> {
    pub fn new(motifs: &'a Motifs, molecule: Molecule) -> Self {
        LiteralOrigin {
            scanner: motifs.matcher.scanner(),
            method: motifs.method,
            molecule,
            reach: motifs.matcher.reach() as u64,
            bases: Vec::new(),
            waiting: Vec::new(),
            early_sites: Vec::new(),
            first_hits: Vec::new(),
            last_hits: VecDeque::new(),
        }
    }

    /// Says of each site whether it stands. One near the origin does not if every hit that it
    /// covers is covered by another site with no more errors.
    fn are_distinct(&self, sites: &[Hit], record: Range<u64>) -> Vec<bool> {
        let length = record.end - record.start;
        // Shifting by the record's length compares hits across the origin.
        let covers_in_circle = |site: &Hit, hit: &Hit| {
            let overlaps = covers(site, hit)
                || covers(&site.shifted(length), hit)
                || covers(site, &hit.shifted(length));
            site.pattern == hit.pattern && site.errors <= hit.errors && overlaps
        };
        let at_origin = |hit: &Hit| hit.start < record.start + self.reach || hit.end > record.end;
        let mut kept: Vec<Hit> = sites.iter().copied().filter(at_origin).collect();
        kept.extend(&self.early_sites);

        let stands = |site: &Hit| {
            if !at_origin(site) {
                return true;
            }
            let has_other_site = |hit: &Hit| {
                kept.iter()
                    .any(|other| other != site && covers_in_circle(other, hit))
            };
            let mut hits = self.first_hits.iter().chain(&self.last_hits);
            let is_needed = hits.any(|hit| covers_in_circle(site, hit) && !has_other_site(hit));
            if !is_needed {
                kept.retain(|other| other != site);
            }
            is_needed
        };
        sites.iter().map(stands).collect()
    }
}

impl OriginSearch for LiteralOrigin<'_> {
    fn clear(&mut self) {
        self.waiting.clear();
        self.early_sites.clear();
        self.first_hits.clear();
        self.last_hits.clear();
    }

    fn reach(&self) -> Option<u64> {
        Some(self.reach)
    }

    fn note_hit(&mut self, hit: Hit, first: u64) {
        if !self.method.clusters_hits() {
            return;
        }
        if hit.start < first + 2 * self.reach {
            self.first_hits.push(hit);
        }
        self.last_hits.push_back(hit);
        let is_far_behind = |old: &mut Hit| old.end + 3 * self.reach < hit.start;
        while self.last_hits.pop_front_if(is_far_behind).is_some() {}
    }

    fn wanted_for_head(&self, head_length: u64) -> u64 {
        self.reach - head_length
    }

    fn must_wait(&mut self, hit: Hit, head: Range<u64>) -> bool {
        if self.method.clusters_hits() && hit.start < head.start + self.reach {
            self.early_sites.push(hit);
        }
        let in_doubt = match self.method {
            Method::Edits(errors) => hit.errors > 0 && hit.start <= head.start + errors as u64,
            Method::Fragments(_) => hit.start == head.start,
            _ => false,
        };
        let must_wait = in_doubt || (1..MAX_WAITING).contains(&self.waiting.len());
        if must_wait {
            self.waiting.push(hit);
        } else {
            self.waiting.clear();
        }
        must_wait
    }

    fn crossing_hits(
        &mut self,
        history: &mut History,
        batch: &PlacedBatch,
        head: &mut Spool,
        record: Range<u64>,
    ) -> Result<Vec<Hit>, Limit> {
        let length = record.end - record.start;
        if length == 0 {
            return Ok(Vec::new());
        }
        let from = record.end - length.min(self.reach);
        let bases = &mut self.bases;
        bases.clear();
        history.read(batch, from..record.end, bases);
        let append = &mut |piece: &[u8]| bases.extend_from_slice(piece);
        head.visit(0..head.len().min(length - 1), append);
        let table = self.molecule.codes();
        for base in bases.iter_mut() {
            *base = iupac::code(table, *base);
        }

        let method = self.method;
        let mut hits = Vec::new();
        let on_hit = &mut |mut hit: Hit| {
            // No hit goes round more than once. A fragment that would is cut short.
            let one_turn_on = hit.start + length;
            if let Method::Fragments(shortest) = method {
                hit.end = hit.end.min(one_turn_on);
                if hit.end - hit.start < shortest as u64 {
                    return EVERY_HIT;
                }
            }
            if hit.start < record.end && record.end < hit.end && hit.end <= one_turn_on {
                hits.push(hit);
            }
            EVERY_HIT
        };
        self.scanner.reset(from);
        self.scanner.feed(bases, on_hit);
        self.scanner.finish(on_hit);
        Ok(hits)
    }

    fn filter(&mut self, last: &[SiteHit], _crossing: &[Hit], record: Range<u64>) -> SiteFilter {
        let mut sites = std::mem::take(&mut self.waiting);
        sites.extend(last.iter().map(|site| site.hit));
        let verdicts = match self.method {
            Method::Fragments(_) => are_whole_fragments(&sites, record),
            method if method.clusters_hits() => self.are_distinct(&sites, record),
            _ => return Box::new(Some),
        };
        let mut verdicts = verdicts.into_iter();
        Box::new(move |site| verdicts.next()?.then_some(site))
    }
}

/// Says of each fragment whether it stands: it does not if it lies within one across the origin on
/// the same strand.
fn are_whole_fragments(sites: &[Hit], record: Range<u64>) -> Vec<bool> {
    let length = record.end - record.start;
    let crosses = |hit: &Hit| hit.end > record.end;
    let contains = |whole: &Hit, part: &Hit| {
        // Odd pattern numbers are reverse strands.
        let same_strand = whole.pattern % 2 == part.pattern % 2;
        same_strand && whole.start <= part.start && part.end <= whole.end
    };
    let crossing: Vec<Hit> = sites.iter().copied().filter(crosses).collect();
    let stands = |hit: &Hit| {
        let is_part_of =
            |whole: &Hit| contains(whole, hit) || contains(whole, &hit.shifted(length));
        crosses(hit) || !crossing.iter().any(is_part_of)
    };
    sites.iter().map(stands).collect()
}
