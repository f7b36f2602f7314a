//! Chooses the strategies for a set of needles.
//!
//! One or two needles are searched for separately, a few go into Teddy buckets, and many are
//! hashed. A hashed window can be no longer than the shortest needle, so short needles are split
//! off and treated as a small set of their own, where they do not weaken the prefilter for the
//! rest.

use super::strategy::Strategy;
use crate::matcher::{Case, Needles};
use crate::simd::{Level, WIDTH, grams};
use std::ops::Range;

/// Needles with no more distinct bytes than this, such as DNA, have a small alphabet.
const SMALL_ALPHABET: usize = 5;
/// Up to this many needles, a window may be narrowed by one byte to allow a stride of 2.
const MAX_NEEDLES_FOR_NARROWER_WINDOW: usize = 200_000;
/// Up to this many needles, one hash table serves them all even if many are short.
const MAX_NEEDLES_FOR_ONE_TABLE: usize = 2048;

/// The strategies that together cover all of `needles`.
pub fn choose_strategies(needles: &Needles, level: Level) -> Vec<Strategy> {
    let limits = Limits::for_needles(needles);
    if needles.len() <= limits.max_unhashed {
        let all: Vec<&[u8]> = needles.iter().collect();
        return strategies_for_few(&all, needles.case, level, &limits);
    }

    let groups = hash_groups(needles, &limits);
    let shortest_hashed = groups[0].lengths.start;
    let short: Vec<&[u8]> = needles
        .iter()
        .filter(|needle| needle.len() < shortest_hashed)
        .collect();
    let mut strategies = strategies_for_few(&short, needles.case, level, &limits);
    for HashGroup { lengths, stride } in groups {
        let members = needles
            .iter()
            .filter(|needle| lengths.contains(&needle.len()));
        if let Some(hashes) = Strategy::hashes(members, needles.case, stride, limits.max_window) {
            strategies.push(hashes);
        }
    }
    strategies
}

/// The thresholds that depend on the needles' alphabet and number.
struct Limits {
    /// Up to this many needles get a strategy each.
    max_separate: usize,
    /// A set of up to this many needles is not hashed.
    max_unhashed: usize,
    /// The narrowest window that is worth hashing.
    min_window: usize,
    /// The width at which a window of the haystack is seldom one of the needles' by chance.
    rare_window: usize,
    max_window: usize,
}

impl Limits {
    fn for_needles(needles: &Needles) -> Limits {
        if needles.len() > 2 && needles.alphabet_size() <= SMALL_ALPHABET {
            // With few letters a bucket soon allows them all, and a window must be wider to be
            // rare.
            Limits {
                max_separate: 4,
                max_unhashed: 4,
                min_window: 6,
                rare_window: 12,
                max_window: grams::WIDEST,
            }
        } else {
            Limits {
                max_separate: 2,
                max_unhashed: 24,
                min_window: 4,
                rare_window: match needles.len() {
                    0..=128 => 5,
                    129..=4096 => 7,
                    _ => 8,
                },
                max_window: grams::HALF_WINDOW,
            }
        }
    }
}

/// The strategies for needles that are not hashed.
fn strategies_for_few(
    needles: &[&[u8]],
    case: Case,
    level: Level,
    limits: &Limits,
) -> Vec<Strategy> {
    if needles.len() > limits.max_separate {
        return vec![Strategy::buckets(needles, case)];
    }
    let mut strategies = Vec::new();
    for needle in needles {
        if matches!(level, Level::Portable) && case == Case::Exact && needle.len() <= WIDTH {
            strategies.push(Strategy::substring(needle));
        } else {
            strategies.push(Strategy::probes(needle, case));
        }
    }
    strategies
}

/// The needles that share one hash table.
struct HashGroup {
    /// The lengths of the needles that belong to it.
    lengths: Range<usize>,
    stride: usize,
}

impl HashGroup {
    /// The group of every needle that has at least `shortest` bytes.
    fn at_least(shortest: usize, stride: usize) -> HashGroup {
        HashGroup {
            lengths: shortest..usize::MAX,
            stride,
        }
    }
}

/// Divides the needles that are to be hashed into one or two groups, the shorter first. Needles too
/// short for the first are not hashed.
fn hash_groups(needles: &Needles, limits: &Limits) -> Vec<HashGroup> {
    let rare_window = limits.rare_window;
    if let Some(group) = group_for_nearly_all(needles, rare_window) {
        return vec![group];
    }
    if needles.len() <= MAX_NEEDLES_FOR_ONE_TABLE {
        return vec![HashGroup::at_least(limits.min_window, 1)];
    }
    // The short needles get a table of their own, so that the others keep a rare window.
    let shorter = HashGroup {
        lengths: limits.min_window..rare_window + 1,
        stride: 1,
    };
    let longer = HashGroup::at_least(rare_window + 1, 2);
    vec![shorter, longer]
}

/// The group with the longest stride that keeps windows rare and leaves out only a few needles.
fn group_for_nearly_all(needles: &Needles, rare_window: usize) -> Option<HashGroup> {
    let narrower_window = if needles.len() <= MAX_NEEDLES_FOR_NARROWER_WINDOW {
        rare_window - 1
    } else {
        rare_window
    };
    // Each is a window, a stride, and how many needles may be too short for them.
    let best_first = [
        (rare_window, 8, 0),
        (rare_window, 4, 16),
        (rare_window, 2, 64),
        (narrower_window, 2, 64),
        (rare_window, 1, 64),
    ];
    for (window, stride, max_too_short) in best_first {
        let shortest = window + stride - 1;
        let too_short = needles
            .iter()
            .filter(|needle| needle.len() < shortest)
            .count();
        if too_short <= max_too_short {
            return Some(HashGroup::at_least(shortest, stride));
        }
    }
    None
}
