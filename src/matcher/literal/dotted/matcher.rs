//! Compares needles with dots against the candidates that the two prefilters find.

use super::ANY;
use super::pieces::{PieceCounts, Pieces, PiecesScanner};
use super::prefixes::Prefixes;
use crate::matcher::adapter::lookback::Lookback;
use crate::matcher::{Explanation, Hit, Matcher, Needles, OnHit, Scanner, Tuning};

/// Candidates come in no useful order, so the hits must be held and sorted. To hold few, the
/// haystack is searched in sections of at least this many bytes.
const SHORTEST_SECTION: usize = 8192;
/// Sections overlap by the longest needle. They are at least this many times as long as it, so that
/// little is searched twice.
const NEEDLES_PER_SECTION: usize = 8;

/// The matcher for needles in which [`ANY`] stands for a dot.
pub struct Dotted {
    needles: Needles,
    /// The bytes that a dot does not match.
    unmatched: [u8; 2],
    /// The prefilter for the needles that have a long piece, if any do.
    pieces: Option<Pieces>,
    /// The prefilter for the others.
    prefixes: Prefixes,
}

impl Dotted {
    /// There must be at least one needle. A dot matches any byte but those of `unmatched`.
    pub fn new(needles: Needles, unmatched: [u8; 2], tuning: Tuning) -> Dotted {
        let counts = PieceCounts::sample(&needles);
        let mut pieces = Needles::new(needles.case);
        let mut offsets = vec![0; needles.len()];
        let mut without_piece = Vec::new();
        for (index, needle) in (0..).zip(needles.iter()) {
            match counts.rarest_piece(needle) {
                Some(piece) => {
                    pieces.push(index, piece.bytes);
                    offsets[index as usize] = piece.offset as u32;
                }
                None => without_piece.push(index),
            }
        }
        let pieces = Pieces::new(pieces, offsets, tuning);
        let prefixes = Prefixes::new(&needles, &without_piece);
        Dotted {
            needles,
            unmatched,
            pieces,
            prefixes,
        }
    }

    /// The hit of the needle at `index`, if it matches at `start`.
    fn confirm(&self, index: usize, haystack: &[u8], start: usize) -> Option<Hit> {
        let needle = self.needles.get(index);
        let end = start + needle.len();
        let candidate = haystack.get(start..end)?;
        for (&byte, &wanted) in candidate.iter().zip(needle) {
            let matches = if wanted == ANY {
                !self.unmatched.contains(&byte)
            } else {
                self.needles.case.fold(byte) == wanted
            };
            if !matches {
                return None;
            }
        }
        Some(Hit::exact(start as u64, end as u64, self.needles.id(index)))
    }
}

impl Matcher for Dotted {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let mut searcher = Searcher {
            matcher: self,
            pieces: self.pieces.as_ref().map(Pieces::scanner),
            section_length: (NEEDLES_PER_SECTION * self.reach()).max(SHORTEST_SECTION),
            hits: Vec::new(),
        };
        let search = move |haystack: &[u8], on_hit: &mut OnHit| searcher.search(haystack, on_hit);
        Box::new(Lookback::new(self.reach(), search))
    }

    fn reach(&self) -> usize {
        self.needles.longest()
    }

    fn density(&self) -> usize {
        self.needles.len().min(self.reach())
    }

    fn explain(&self, explanation: &mut Explanation) {
        let name = format_args!("{} strings with dots", self.needles.len());
        explanation.add_part("machine", name, self.needles.memory());
        self.prefixes.explain(explanation);
        if let Some(pieces) = &self.pieces {
            pieces.explain(explanation);
        }
    }
}

/// What one scanner needs to search a slice.
struct Searcher<'a> {
    matcher: &'a Dotted,
    pieces: Option<PiecesScanner<'a>>,
    section_length: usize,
    /// The hits of the current section.
    hits: Vec<Hit>,
}

impl Searcher<'_> {
    /// Reports every hit that lies within `haystack`, in the order of their ends.
    fn search(&mut self, haystack: &[u8], on_hit: &mut OnHit) {
        for section_start in (0..haystack.len()).step_by(self.section_length) {
            // A hit belongs to the section in which it ends, and may start in the one before.
            let from = section_start.saturating_sub(self.matcher.reach());
            let section_end = haystack.len().min(section_start + self.section_length);
            self.collect_hits(&haystack[from..section_end]);
            for hit in self.hits.drain(..) {
                let hit = hit.shifted(from as u64);
                if hit.end > section_start as u64 {
                    on_hit(hit);
                }
            }
        }
    }

    /// Fills `hits` with those that lie within `text`, in the order of their ends.
    #[inline]
    fn collect_hits(&mut self, text: &[u8]) {
        let matcher = self.matcher;
        let hits = &mut self.hits;
        let mut try_candidate = |index: usize, start: usize| {
            if let Some(hit) = matcher.confirm(index, text, start) {
                hits.push(hit);
            }
        };
        if let Some(pieces) = &mut self.pieces {
            pieces.find_candidates(text, &mut try_candidate);
        }
        matcher.prefixes.find_candidates(text, &mut try_candidate);

        hits.sort_unstable_by_key(|hit| (hit.end, hit.pattern));
        // A candidate comes twice if two shapes of prefix give the same hash there.
        hits.dedup();
    }
}
