//! The hits across the origin for regexes, which may have any length.
//!
//! The head grows for as long as some match could run on into it, and the sites within it wait.

use super::origin::{OriginSearch, SiteFilter};
use crate::input::stream::Spool;
use crate::matcher::motif_regex::{MotifRegexes, UnfinishedMatches};
use crate::matcher::{EVERY_HIT, Hit, Matcher, Scanner};
use crate::sequence::error::Limit;
use crate::sequence::find::{History, SiteHit};
use crate::sequence::parser::PlacedBatch;
use crate::syntax::iupac::{self, Molecule};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// How many bases at a time are tried as part of the head.
const HEAD_STEP: u64 = 256;

/// The longest circle that is searched again as a whole, when a match would go right round it.
const LONGEST_WHOLE_CIRCLE: u64 = 1 << 20;

pub struct RegexOrigin<'a> {
    regexes: &'a MotifRegexes,
    scanner: Box<dyn Scanner + 'a>,
    molecule: Molecule,
    /// The matches that may run on past the head so far.
    unfinished: UnfinishedMatches<'a>,
    is_any_waiting: bool,
}

impl<'a> RegexOrigin<'a> {
    pub fn new(regexes: &'a MotifRegexes, molecule: Molecule) -> Self {
        RegexOrigin {
            regexes,
            scanner: regexes.scanner(),
            molecule,
            unfinished: regexes.unfinished_matches(),
            is_any_waiting: false,
        }
    }
}

impl OriginSearch for RegexOrigin<'_> {
    fn clear(&mut self) {
        self.unfinished = self.regexes.unfinished_matches();
        self.is_any_waiting = false;
    }

    fn reach(&self) -> Option<u64> {
        None
    }

    fn wanted_for_head(&self, _head_length: u64) -> u64 {
        if self.unfinished.is_empty() {
            0
        } else {
            HEAD_STEP
        }
    }

    fn extend_head(&mut self, letters: &[u8]) -> usize {
        self.unfinished.feed(&encode(letters, self.molecule))
    }

    fn must_wait(&mut self, hit: Hit, head: Range<u64>) -> bool {
        self.is_any_waiting |= hit.end <= head.end;
        self.is_any_waiting
    }

    fn crossing_hits(
        &mut self,
        history: &mut History,
        batch: &PlacedBatch,
        head: &mut Spool,
        record: Range<u64>,
    ) -> Result<Vec<Hit>, Limit> {
        let length = record.end - record.start;
        let rescanned = 0..head.len().min(length.saturating_sub(1));
        if rescanned.is_empty() {
            return Ok(Vec::new());
        }
        let earliest = record.end.saturating_sub(self.regexes.longest());
        let tail = earliest.max(record.start).max(history.start())..record.end;

        let mut hits = Vec::new();
        let on_hit = &mut |hit: Hit| {
            if hit.start < record.end && record.end < hit.end {
                hits.push(hit);
            }
            EVERY_HIT
        };
        self.scanner.reset(tail.start);
        let feed = &mut |letters: &[u8]| self.scanner.feed(&encode(letters, self.molecule), on_hit);
        history.visit(batch, tail.clone(), feed);
        head.visit(rescanned, feed);
        self.scanner.finish(on_hit);

        // A match that goes round more than once is no hit, but it hides those inside it.
        let too_long = hits.iter().filter(|hit| hit.end - hit.start > length);
        let hidden: BTreeSet<u32> = too_long.map(|hit| hit.pattern).collect();
        if hidden.is_empty() {
            return Ok(hits);
        }
        if length > LONGEST_WHOLE_CIRCLE {
            return Err(Limit::WholeCircle);
        }
        let mut circle = Vec::new();
        let append = &mut |letters: &[u8]| circle.extend(encode(letters, self.molecule));
        head.visit(0..tail.start - record.start, append);
        history.visit(batch, tail, append);
        hits.retain(|hit| !hidden.contains(&hit.pattern));
        for number in hidden {
            let found = self.regexes.hits_across_origin(number, &circle);
            let found = found.ok_or(Limit::WholeCircle)?;
            hits.extend(found.iter().map(|hit| hit.shifted(record.start)));
        }
        Ok(hits)
    }

    /// Drops the hits that lie inside a match across the origin.
    fn filter(&mut self, _last: &[SiteHit], crossing: &[Hit], record: Range<u64>) -> SiteFilter {
        // By the number of a hit, what the matches across the origin cover.
        let mut covered: BTreeMap<u32, Range<u64>> = BTreeMap::new();
        for hit in crossing {
            let range = covered.entry(hit.pattern).or_insert(hit.start..hit.end);
            *range = range.start.min(hit.start)..range.end.max(hit.end);
        }
        let length = record.end - record.start;
        let stands = move |hit: &Hit| {
            let is_outside =
                |range: &Range<u64>| hit.start < range.start && hit.end + length > range.end;
            hit.end > record.end || covered.get(&hit.pattern).is_none_or(is_outside)
        };
        Box::new(move |site| site.filter(&stands))
    }
}

fn encode(letters: &[u8], molecule: Molecule) -> Vec<u8> {
    let code = |&letter: &u8| iupac::code(molecule.codes(), letter);
    letters.iter().map(code).collect()
}
