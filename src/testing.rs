//! What the unit tests share: random text, and every way to cut it.

use crate::input::stream::{Block, BlockReader, Blocks, Cleaning, InputStream, Overflow};
use crate::matcher::Tuning;
use crate::simd::Level;
use fastrand::Rng;
use std::collections::VecDeque;
use std::io::{self, Read};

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

/// Every way to cut a text of up to ten bytes; for a longer one, no cut, all cuts and some random ways.
pub fn cuttings<'a>(text: &'a [u8], rng: &mut Rng) -> Vec<Vec<&'a [u8]>> {
    let cut = |cuts_at: &mut dyn FnMut(usize) -> bool| {
        let mut start = 0;
        let ends = (1..=text.len()).filter(|&end| end == text.len() || cuts_at(end));
        ends.map(|end| &text[std::mem::replace(&mut start, end)..end])
            .collect::<Vec<_>>()
    };
    if text.len() <= 10 {
        return (0..1 << text.len().saturating_sub(1))
            .map(|cuts: u32| cut(&mut |end| cuts >> (end - 1) & 1 == 1))
            .collect();
    }
    [usize::MAX, 1, 2, 5, 20, 100, 1000]
        .map(|spacing| cut(&mut |_| rng.usize(..spacing) == 0))
        .into()
}

/// Returns one chunk from each read.
struct ShortReads(VecDeque<Vec<u8>>);

impl Read for ShortReads {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let chunk = self.0.pop_front().unwrap_or_default();
        buffer[..chunk.len()].copy_from_slice(&chunk);
        Ok(chunk.len())
    }
}

/// Runs `search` on a pipe that delivers `chunks`.
pub fn on_tape<N: Default, T>(
    chunks: &[&[u8]],
    cleaning: Cleaning,
    mut scout: impl FnMut(&Block) -> N,
    search: impl FnOnce(&mut InputStream<N>) -> T,
) -> T {
    let mut stream = BlockReader::new(Box::new(ShortReads(
        chunks.iter().map(|chunk| chunk.to_vec()).collect(),
    )));
    let blocks = Blocks::new(cleaning);
    let supply = &mut || {
        stream.next(&blocks).map(|block| {
            block
                .map(|block| (scout(&block), block))
                .map(|(notes, block)| (block, notes))
        })
    };
    search(&mut InputStream::new(supply, Overflow::Spill(None)))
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

/// Sizes so small that a short text reaches every limit in a matcher.
pub fn small_tuning(level: Level) -> Tuning {
    Tuning {
        level,
        trie_bytes: 1 << 10,
        prefilter_pause: 3000,
        shortest_walk: 1,
        shortest_skip: 2,
    }
}
