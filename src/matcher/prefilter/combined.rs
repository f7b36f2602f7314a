//! The prefilter for a whole set of needles: its strategies, combined so that a start is a
//! candidate if any of them marks it.

use super::choose::choose_strategies;
use super::strategy::Strategy;
use crate::matcher::{Explanation, Needles, Tuning};
use crate::simd::Level;

/// Needles with this many bytes in all make a trie that is too large for the cache.
const LARGE_TRIE_NEEDLE_BYTES: usize = 200_000;
/// The cost of one candidate, as the bytes that an automaton could read in the same time.
const CANDIDATE_COST: usize = 12;
/// The same for a large trie, which is slow enough to be worth avoiding at almost any cost.
const CANDIDATE_COST_WITH_LARGE_TRIE: usize = 3;

/// Finds the candidates for a set of needles. It is immutable, and shared by threads.
pub struct Prefilter {
    level: Level,
    /// For how many bytes a scanner switches the prefilter off when it is ineffective.
    pub(super) pause: usize,
    strategies: Vec<Strategy>,
    /// How many bytes, from a start on, are needed to test it.
    pub(super) bytes_needed: usize,
    /// How many bytes past a start a kernel may read.
    pub(super) overread: usize,
    /// The bytes that the automaton could read in the time that one candidate takes.
    pub(super) candidate_cost: usize,
}

impl Prefilter {
    pub fn new(needles: &Needles, tuning: Tuning) -> Prefilter {
        let strategies = choose_strategies(needles, tuning.level);
        let mut bytes_needed = 1;
        let mut overread = 0;
        for strategy in &strategies {
            bytes_needed = bytes_needed.max(strategy.bytes_needed());
            overread = overread.max(strategy.overread());
        }
        let candidate_cost = if needles.bytes().len() < LARGE_TRIE_NEEDLE_BYTES {
            CANDIDATE_COST
        } else {
            CANDIDATE_COST_WITH_LARGE_TRIE
        };
        Prefilter {
            level: tuning.level,
            pause: tuning.prefilter_pause,
            strategies,
            bytes_needed,
            overread,
            candidate_cost,
        }
    }

    /// Runs [`Strategy::mark`] for every strategy, and says whether there may be any candidates.
    pub(super) fn mark(
        &self,
        precision: usize,
        haystack: &[u8],
        padded: &[u8],
        marks: &mut [u64],
        rejected: &mut usize,
    ) -> bool {
        let mut any_marked = false;
        for strategy in &self.strategies {
            any_marked |= strategy.mark(self.level, precision, haystack, padded, marks, rejected);
        }
        any_marked
    }

    /// Adds a line to `--explain` for each strategy, or one to say that there is no prefilter.
    pub fn explain(prefilter: Option<&Prefilter>, explanation: &mut Explanation) {
        let Some(prefilter) = prefilter else {
            explanation.add_fact("filter", "none");
            return;
        };
        let level = prefilter.level.name();
        for strategy in &prefilter.strategies {
            let description = strategy.description();
            let memory = strategy.memory();
            explanation.add_part("filter", format_args!("{description}, {level}"), memory);
        }
    }
}
