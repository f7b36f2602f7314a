//! Searches one haystack: runs the prefilters, has their candidates verified, and reports the hits.
//!
//! Matches are identified by their ends, which are offsets from 1 to the haystack's length. Hits
//! must be sorted before they are reported, so the ends are taken a batch at a time.

use super::pieces::Finding;
use super::prefilter::{NeedlePrefilter, Prefilters};
use super::rules::{Metric, Rules};
use super::seeds::SeedScanner;
use super::verify::Verifier;
use crate::matcher::{EVERY_HIT, Hit, Needles, OnHit};
use crate::simd::lanes::Lanes;
use crate::simd::probes::{self, Probe};
use crate::simd::{WIDTH, bits};
use std::ops::Range;

/// The fewest and the most ends in a batch, unless the needles are long.
const MIN_BATCH_ENDS: usize = 2048;
const MAX_BATCH_ENDS: usize = 8192;
/// Within those limits, a batch is short enough to hold no more hits than this.
const MAX_BATCH_HITS: usize = 32_768;
/// Each batch rereads as many bytes as the longest match has. To keep that cheap, a batch is at
/// least this many times as long.
const MIN_BATCH_TO_MATCH_RATIO: usize = 8;

/// A run of ends at which a needle may match.
struct Candidate {
    /// The needle's index.
    needle: usize,
    ends: Range<usize>,
}

/// The ends that are searched at once.
struct Batch<'h> {
    haystack: &'h [u8],
    ends: Range<usize>,
    /// The offset in `haystack` of the batch's window.
    window_start: usize,
}

impl<'h> Batch<'h> {
    /// The part of the haystack that holds every match with an end in the batch.
    fn window(&self) -> &'h [u8] {
        &self.haystack[self.window_start..self.ends.end - 1]
    }

    /// Turns ends in the window into ends in the haystack, and drops those outside the batch.
    fn clip(&self, in_window: Range<usize>) -> Range<usize> {
        let start = (self.window_start + in_window.start).max(self.ends.start);
        let end = (self.window_start + in_window.end).min(self.ends.end);
        start..end
    }
}

/// One thread's search, with the buffers that it reuses.
pub struct Search<'a> {
    needles: &'a Needles,
    rules: Rules,
    prefilters: &'a Prefilters,
    seed_scanner: Option<SeedScanner<'a>>,
    verifier: Verifier<'a>,
    /// The candidates of the current batch that are yet to be verified.
    candidates: Vec<Candidate>,
    /// The output of [`NeedlePrefilter::Lanes`].
    lane_ends: Vec<Range<usize>>,
    /// The output of [`NeedlePrefilter::Probes`]: a bit for each end.
    marks: Vec<u64>,
}

impl<'a> Search<'a> {
    pub fn new(needles: &'a Needles, rules: Rules, prefilters: &'a Prefilters) -> Self {
        Search {
            needles,
            rules,
            prefilters,
            seed_scanner: prefilters.seeds.as_ref().map(|seeds| seeds.scanner()),
            verifier: Verifier::new(needles, rules),
            candidates: Vec::new(),
            lane_ends: Vec::new(),
            marks: Vec::new(),
        }
    }

    /// Reports the hits within `haystack`, in the order of their ends.
    pub fn run(&mut self, haystack: &[u8], on_hit: &mut OnHit) {
        let longest_match = self.rules.longest_match(self.needles);
        let batch_length = (MAX_BATCH_HITS / self.rules.max_hits_per_end(self.needles))
            .clamp(MIN_BATCH_ENDS, MAX_BATCH_ENDS)
            .max(MIN_BATCH_TO_MATCH_RATIO * longest_match);
        let mut first_end = 1;
        // The callback does not want hits that start before this offset.
        let mut wanted_from = EVERY_HIT;
        while first_end <= haystack.len() {
            let batch = Batch {
                haystack,
                ends: first_end..(first_end + batch_length).min(haystack.len() + 1),
                window_start: first_end.saturating_sub(longest_match),
            };
            self.search_batch(&batch);

            let hits = &mut self.verifier.hits;
            if self.rules.metric == Metric::Mismatches {
                hits.sort_unstable_by_key(|hit| hit.end);
            } else {
                // Which hits are thinned together depends on their order.
                hits.sort_unstable_by_key(|hit| (hit.end, hit.start, hit.pattern));
            }
            for hit in hits.drain(..) {
                // A hit stands for matches that start up to its slack later.
                if hit.start + u64::from(hit.slack) >= wanted_from {
                    let answer = on_hit(hit);
                    wanted_from = wanted_from.max(answer);
                }
            }
            let skip_to = usize::try_from(wanted_from).unwrap_or(usize::MAX);
            first_end = batch.ends.end.max(skip_to);
        }
    }

    /// Leaves the hits of a batch with the verifier.
    fn search_batch(&mut self, batch: &Batch) {
        self.add_seed_candidates(batch);
        self.identify_hits();
        for needle in &self.prefilters.unseeded {
            match &needle.prefilter {
                NeedlePrefilter::EveryEnd => self.candidates.push(Candidate {
                    needle: needle.index,
                    ends: batch.ends.clone(),
                }),
                NeedlePrefilter::Lanes(lanes) => {
                    self.add_lane_candidates(needle.index, lanes, batch);
                }
                NeedlePrefilter::Probes(probes) => {
                    self.search_with_probes(needle.index, probes, batch);
                }
            }
        }
        self.merge_candidates();
        for Candidate { needle, ends } in self.candidates.drain(..) {
            if !ends.is_empty() {
                self.verifier.verify(needle, batch.haystack, ends);
            }
        }
    }

    /// Also adds the hits that need no verifying, with indexes in place of ids.
    fn add_seed_candidates(&mut self, batch: &Batch) {
        let Some(scanner) = &mut self.seed_scanner else {
            return;
        };
        let indels = self.rules.max_indels();
        scanner.scan(batch.window(), |finding| match finding {
            Finding::Match {
                needle,
                end,
                length,
                errors,
            } => {
                let end = batch.window_start + end;
                if batch.ends.contains(&end) {
                    let hit = Hit::exact((end - length) as u64, end as u64, needle as u32);
                    self.verifier.hits.push(Hit { errors, ..hit });
                }
            }
            Finding::Seed { needle, end } => {
                let ends = batch.clip(end.saturating_sub(indels)..end + indels + 1);
                // Counting mismatches is faster than sorting, so candidates that fail are dropped
                // now.
                let may_match = || {
                    indels > 0
                        || self
                            .verifier
                            .mismatches(needle, batch.haystack, ends.start)
                            .is_some()
                };
                if !ends.is_empty() && may_match() {
                    self.candidates.push(Candidate { needle, ends });
                }
            }
        });
    }

    /// Turns the index in each hit so far into an id. In a loop of its own, the cache misses
    /// overlap.
    fn identify_hits(&mut self) {
        for hit in &mut self.verifier.hits {
            hit.pattern = self.needles.id(hit.pattern as usize);
        }
    }

    fn add_lane_candidates(&mut self, needle: usize, lanes: &Lanes, batch: &Batch) {
        lanes.find(self.prefilters.level, batch.window(), &mut self.lane_ends);
        let candidates = self.lane_ends.drain(..).map(|ends| Candidate {
            needle,
            ends: batch.clip(ends),
        });
        self.candidates.extend(candidates);
    }

    /// Probes never propose an end twice, so their candidates are verified without being merged.
    fn search_with_probes(&mut self, needle: usize, probes: &[Probe], batch: &Batch) {
        let haystack = batch.haystack;
        let length = self.needles.get(needle).len();
        let first_end = batch.ends.start.max(length);
        let from_first_start = haystack.get(first_end - length..).unwrap_or_default();

        // The kernel marks `WIDTH` ends to a word, and the needle must fit the haystack at each.
        let words_wanted = batch.ends.end.saturating_sub(first_end).div_ceil(WIDTH);
        let words_that_fit = (from_first_start.len() + 1).saturating_sub(length) / WIDTH;
        let words = words_wanted.min(words_that_fit);
        if words > 0 {
            self.marks.clear();
            self.marks.resize(words, 0);
            let any_marked = probes::mark(
                self.prefilters.level,
                probes,
                self.rules.errors as u8,
                from_first_start,
                &mut self.marks,
            );
            if any_marked {
                self.verify_marked(needle, first_end, batch);
            }
        }
        let unprobed_ends = first_end + words * WIDTH..batch.ends.end;
        self.verifier.verify(needle, haystack, unprobed_ends);
    }

    /// Verifies the ends in `marks`, whose first bit stands for `first_end`.
    fn verify_marked(&mut self, needle: usize, first_end: usize, batch: &Batch) {
        for (word, &marks) in self.marks.iter().enumerate() {
            if marks == 0 {
                continue;
            }
            for bit in bits(marks) {
                let end = first_end + word * WIDTH + bit;
                if batch.ends.contains(&end) {
                    self.verifier.verify(needle, batch.haystack, end..end + 1);
                }
            }
        }
    }

    /// Merges the overlapping candidates of each needle, so that no hit is found twice. Those that
    /// are merely close are merged too, since reading on costs less than restarting.
    fn merge_candidates(&mut self) {
        let max_gap = 2 * self.rules.max_indels();
        self.candidates
            .sort_unstable_by_key(|candidate| (candidate.needle, candidate.ends.start));
        self.candidates.dedup_by(|later, earlier| {
            let joins =
                later.needle == earlier.needle && later.ends.start <= earlier.ends.end + max_gap;
            if joins {
                earlier.ends.end = earlier.ends.end.max(later.ends.end);
            }
            joins
        });
    }
}
