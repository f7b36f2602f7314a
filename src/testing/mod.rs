//! What the unit tests share: random text, and every way to cut it.

pub mod chunked;

use crate::matcher::Tuning;
use crate::simd::Level;
use crate::sizes::Sizes;
use fastrand::Rng;

/// Runs `check` with each of `count` seeds, and names the seed that fails.
pub fn for_seeds(count: u64, check: impl Fn(&mut Rng)) {
    for seed in 0..count {
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            check(&mut Rng::with_seed(seed))
        }));
        assert!(outcome.is_ok(), "failed with seed {seed}");
    }
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub fn random_text(
    rng: &mut Rng,
    alphabet: &[u8],
    length: impl std::ops::RangeBounds<usize>,
) -> Vec<u8> {
    (0..rng.usize(length))
        .map(|_| pick(rng, alphabet))
        .collect()
}

/// Every way to cut a text of up to ten bytes; for a longer one, no cut, all cuts and some
/// random ways.
pub fn cuttings<'a>(text: &'a [u8], rng: &mut Rng) -> Vec<Vec<&'a [u8]>> {
    if text.len() <= 10 {
        let ways = 1u32 << text.len().saturating_sub(1);
        let cut_by_bits = |bits: u32| cut(text, |end| bits >> (end - 1) & 1 == 1);
        return (0..ways).map(cut_by_bits).collect();
    }
    let mean_lengths = [usize::MAX, 1, 2, 5, 20, 100, 1000];
    let cut_at_random = |mean_length| cut(text, |_| rng.usize(..mean_length) == 0);
    mean_lengths.map(cut_at_random).into()
}

/// Cuts `text` at each index inside it for which `is_cut` is true.
pub fn cut(text: &[u8], mut is_cut: impl FnMut(usize) -> bool) -> Vec<&[u8]> {
    let mut chunks = Vec::new();
    let mut start = 0;
    for end in 1..=text.len() {
        if end == text.len() || is_cut(end) {
            chunks.push(&text[start..end]);
            start = end;
        }
    }
    chunks
}

/// The edit distance, by plain dynamic programming.
pub fn distance<T: Copy>(pattern: &[T], text: &[T], accepts: impl Fn(T, T) -> bool) -> usize {
    let mut row: Vec<usize> = (0..=text.len()).collect();
    for &symbol in pattern {
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, &seen) in text.iter().enumerate() {
            let best = (diagonal + usize::from(!accepts(symbol, seen)))
                .min(row[at] + 1)
                .min(row[at + 1] + 1);
            diagonal = std::mem::replace(&mut row[at + 1], best);
        }
    }
    row[text.len()]
}

/// The length of a longest common subsequence, by plain dynamic programming.
pub fn common_length<T: PartialEq>(pattern: &[T], text: &[T]) -> usize {
    let mut row = vec![0; text.len() + 1];
    for symbol in pattern {
        let mut diagonal = 0;
        for (at, seen) in text.iter().enumerate() {
            let best = (diagonal + usize::from(symbol == seen))
                .max(row[at])
                .max(row[at + 1]);
            diagonal = std::mem::replace(&mut row[at + 1], best);
        }
    }
    row[text.len()]
}

/// Sizes so small that a short text reaches every limit in a matcher.
pub fn small_tuning(level: Level) -> Tuning {
    Tuning {
        level,
        trie_bytes: 1 << 10,
        nodes_in_cache: 30,
        suffix_automaton_bytes: 10,
        few_kmers: 2,
        kmers_at_a_stride: 30,
        threads: 2,
        prefilter_pause: 3000,
        shortest_walk: 1,
        shortest_skip: 2,
        shortest_stream: 6,
    }
}

/// Sizes so small that a short text reaches every limit in a search.
pub fn small_sizes(rng: &mut Rng) -> Sizes {
    Sizes {
        window: 16,
        smallest_page: 2,
        largest_page: 8,
        lines_at_once: pick(rng, &[2, 32 << 10]),
        precomputed_output: pick(rng, &[60, 1 << 20]),
        cut_candidates: 8,
        collected_hits: pick(rng, &[4, 30]),
    }
}
