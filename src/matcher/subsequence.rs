//! The longest common subsequence (LCS) of each pattern and a text that is streamed and not stored.
//!
//! The length comes from the bit-parallel recurrence of Crochemore, Iliopoulos, Pinzon and Reid.
//! Its vector has a zero at each *threshold*: the `k`th is the earliest position in the pattern at
//! which a common subsequence of `k + 1` characters can end.
//!
//! Thresholds only move towards the start. To trace the subsequence back, it is enough to know
//! every position that each has visited. When threshold `k` moved to `p`, threshold `k - 1` was
//! before `p`; so the last position before `p` that it ever visited was matched by earlier text.

use std::collections::BTreeMap;

/// The most characters in a pattern. Recording the visited positions takes half the square of the
/// length, in bits.
pub const MAX_LENGTH: usize = 10_000;

const ASCII: usize = 128;

/// One pattern. A character of the text is a *symbol*, in whatever numbering the caller likes.
pub struct Pattern {
    bytes: Vec<u8>,
    /// Where each character starts in `bytes`, and where the last ends.
    edges: Vec<u32>,
    /// The symbols that match somewhere, in order.
    symbols: Vec<u32>,
    /// For each ASCII symbol, one more than its index in `symbols`, or 0 if it is not there.
    ascii_ranks: [u8; ASCII],
    /// For each of `symbols`, a bit for each position that it matches.
    masks: Vec<u64>,
}

impl Pattern {
    /// Each character comes with the symbols that match it.
    pub fn new(characters: &[(&[u8], Vec<u32>)]) -> Pattern {
        let words = characters.len().div_ceil(64);
        let mut bytes = Vec::new();
        let mut edges = vec![0];
        let mut positions: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (position, (character, symbols)) in characters.iter().enumerate() {
            bytes.extend_from_slice(character);
            edges.push(bytes.len() as u32);
            for &symbol in symbols {
                positions.entry(symbol).or_default().push(position);
            }
        }
        let mut ascii_ranks = [0; ASCII];
        let mut masks = vec![0; positions.len() * words];
        for (index, (&symbol, positions)) in positions.iter().enumerate() {
            if let Some(rank) = ascii_ranks.get_mut(symbol as usize) {
                *rank = index as u8 + 1;
            }
            for position in positions {
                masks[index * words + position / 64] |= 1 << (position % 64);
            }
        }
        Pattern {
            bytes,
            edges,
            symbols: positions.into_keys().collect(),
            ascii_ranks,
            masks,
        }
    }

    fn length(&self) -> usize {
        self.edges.len() - 1
    }

    fn words(&self) -> usize {
        self.length().div_ceil(64)
    }

    #[inline]
    fn mask(&self, symbol: u32) -> Option<&[u64]> {
        let index = match self.ascii_ranks.get(symbol as usize) {
            Some(&rank) => usize::from(rank).checked_sub(1)?,
            None => self.symbols.binary_search(&symbol).ok()?,
        };
        Some(&self.masks[index * self.words()..][..self.words()])
    }

    /// The index of the bit that records that `threshold` has visited `position`. Threshold `k` is
    /// never before position `k`, so the table is triangular.
    fn visit_bit(&self, threshold: usize, position: usize) -> usize {
        threshold * self.length() - threshold * (threshold + 1) / 2 + position
    }
}

/// A longest common subsequence of one pattern and a text.
pub struct Subsequence<'a> {
    pub pattern: u32,
    /// In characters.
    pub length: u64,
    /// Empty if only the length is wanted.
    pub text: &'a [u8],
}

/// The comparisons of all the patterns with the text so far.
pub struct Comparisons<'a> {
    by_pattern: Vec<Comparison<'a>>,
    /// The fewest characters that are worth reporting.
    shortest: usize,
    bytes: Vec<u8>,
}

impl<'a> Comparisons<'a> {
    pub fn new(patterns: &'a [Pattern], shortest: usize, keeps_subsequence: bool) -> Self {
        let comparison = |pattern| Comparison::new(pattern, keeps_subsequence);
        Comparisons {
            by_pattern: patterns.iter().map(comparison).collect(),
            shortest,
            bytes: Vec::new(),
        }
    }

    /// Starts a new text.
    pub fn reset(&mut self) {
        self.by_pattern.iter_mut().for_each(Comparison::reset);
    }

    pub fn feed<Symbol: Copy + Into<u32>>(&mut self, symbols: &[Symbol]) {
        for comparison in &mut self.by_pattern {
            comparison.feed(symbols);
        }
    }

    /// Visits up to `limit` subsequences that are long enough, and says how many there were.
    pub fn visit(&mut self, limit: u64, mut visit: impl FnMut(Subsequence)) -> u64 {
        let mut count = 0;
        for (pattern, comparison) in (0..).zip(&self.by_pattern) {
            let length = comparison.length();
            if length < self.shortest || count == limit {
                continue;
            }
            comparison.trace_back(&mut self.bytes);
            visit(Subsequence {
                pattern,
                length: length as u64,
                text: &self.bytes,
            });
            count += 1;
        }
        count
    }
}

/// The comparison of one pattern with the text so far.
struct Comparison<'a> {
    pattern: &'a Pattern,
    vector: Vec<u64>,
    /// How many words at the start of `vector` are all thresholds, and so can change no more.
    full_words: usize,
    /// The positions visited, if the subsequence is wanted. It grows with the thresholds.
    visited: Option<Vec<u64>>,
}

impl<'a> Comparison<'a> {
    pub fn new(pattern: &'a Pattern, keeps_subsequence: bool) -> Self {
        Comparison {
            pattern,
            vector: vec![u64::MAX; pattern.words()],
            full_words: 0,
            visited: keeps_subsequence.then(Vec::new),
        }
    }

    /// Starts a new text.
    pub fn reset(&mut self) {
        self.vector.fill(u64::MAX);
        self.full_words = 0;
        if let Some(visited) = &mut self.visited {
            visited.clear();
        }
    }

    pub fn feed<S: Copy + Into<u32>>(&mut self, symbols: &[S]) {
        let pattern = self.pattern;
        for &symbol in symbols {
            if let Some(mask) = pattern.mask(symbol.into()) {
                self.step(mask);
            }
        }
    }

    #[inline]
    fn step(&mut self, mask: &[u64]) {
        let mut carry = false;
        let mut earlier_thresholds = self.full_words * 64;
        for (index, &mask) in mask.iter().enumerate().skip(self.full_words) {
            let old = self.vector[index];
            let sum;
            (sum, carry) = old.carrying_add(old & mask, carry);
            let new = sum | (old & !mask);
            self.vector[index] = new;
            if let Some(visited) = &mut self.visited {
                let mut arrivals = old & !new;
                while arrivals != 0 {
                    let bit = arrivals.trailing_zeros();
                    arrivals &= arrivals - 1;
                    let in_word = (!new & ((1 << bit) - 1)).count_ones();
                    let threshold = earlier_thresholds + in_word as usize;
                    let position = index * 64 + bit as usize;
                    set_bit(visited, self.pattern.visit_bit(threshold, position));
                }
                earlier_thresholds += new.count_zeros() as usize;
            }
        }
        while self.vector.get(self.full_words) == Some(&0) {
            self.full_words += 1;
        }
    }

    /// How many characters a longest common subsequence has.
    pub fn length(&self) -> usize {
        let thresholds = self.vector.iter().map(|word| word.count_zeros() as usize);
        thresholds.sum()
    }

    /// Replaces `text` with one longest common subsequence, in the pattern's own bytes. Leaves it
    /// empty if the visited positions were not recorded.
    pub fn trace_back(&self, text: &mut Vec<u8>) {
        text.clear();
        let Some(visited) = &self.visited else {
            return;
        };
        let pattern = self.pattern;
        let mut position = pattern.length();
        for threshold in (0..self.length()).rev() {
            let was_visited = |&at: &usize| has_bit(visited, pattern.visit_bit(threshold, at));
            position = (threshold..position)
                .rfind(was_visited)
                .expect("a threshold stood before each position of the next");
            let character = pattern.edges[position] as usize..pattern.edges[position + 1] as usize;
            text.extend(pattern.bytes[character].iter().rev());
        }
        text.reverse();
    }
}

#[inline]
fn set_bit(words: &mut Vec<u64>, bit: usize) {
    if words.len() <= bit / 64 {
        words.resize(bit / 64 + 1, 0);
    }
    words[bit / 64] |= 1 << (bit % 64);
}

#[inline]
fn has_bit(words: &[u64], bit: usize) -> bool {
    words
        .get(bit / 64)
        .is_some_and(|word| word >> (bit % 64) & 1 == 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{common_length, for_seeds, pick, random_text};

    #[test]
    fn the_subsequence_is_common_and_as_long_as_dynamic_programming_finds() {
        for_seeds(400, |rng| {
            let alphabet = pick(rng, &[&b"ab"[..], b"ACGT", b"abcdefghijklmnop\xF0"]);
            let longest = pick(rng, &[5, 70, 300]);
            let letters = random_text(rng, alphabet, ..longest);
            let characters: Vec<_> = letters
                .chunks(1)
                .map(|letter| (letter, vec![letter[0].into()]))
                .collect();
            let pattern = Pattern::new(&characters);
            let mut comparison = Comparison::new(&pattern, true);
            for longest in [2000, 10, 200] {
                let text = random_text(rng, alphabet, ..longest);
                comparison.reset();
                comparison.feed(&text);
                let mut common = Vec::new();
                comparison.trace_back(&mut common);
                let length = common_length(&letters, &text);
                assert_eq!(comparison.length(), length);
                assert_eq!(common.len(), length);
                assert_eq!(common_length(&common, &text), length);
                assert_eq!(common_length(&common, &letters), length);
            }
        });
    }
}
