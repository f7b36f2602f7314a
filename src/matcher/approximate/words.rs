//! Seeds for bases: a table of every word that some piece of a needle allows.
//!
//! A word is ten bases, packed at two bits each. An ambiguous letter in the haystack is read as the
//! first base that it stands for. That loses no match, because a letter of a needle accepts it only
//! if it accepts all of those bases.

use super::pieces::{Seed, pieces};
use super::rules::{Metric, Rules};
use crate::matcher::{Explanation, Needles};
use crate::syntax::iupac;
use std::ops::Range;

/// The bases in a word.
const WORD_LENGTH: usize = 10;
/// How many different words there are.
const WORD_COUNT: usize = 1 << (2 * WORD_LENGTH);
/// The words that one `u64` of the bitmap covers.
const BLOCK_BITS: usize = 64;

/// The set that holds all four bases.
const ANY_BASE: u8 = 0b1111;
/// For each set of bases, the two-bit number of its first.
const FIRST_BASE: [u8; 16] = [0, 0, 1, 0, 2, 0, 1, 0, 3, 0, 1, 0, 2, 0, 1, 0];

/// The parts of one needle from which its words are made: one from each piece, and none longer
/// than a word.
pub struct Windows {
    ranges: Vec<Range<usize>>,
    /// The mismatches allowed in a window: 0 or 1.
    errors: usize,
    /// How many words the windows allow, in all.
    word_count: f64,
}

impl Windows {
    /// The windows that allow the fewest words.
    ///
    /// With mismatches there is a choice. Among half as many pieces, one has at most one mismatch,
    /// and such pieces can be more selective because they are twice as long.
    pub fn best(needle: &[u8], rules: Rules) -> Windows {
        let exact = Windows::new(needle, rules.errors + 1, 0);
        if rules.metric == Metric::Mismatches && rules.errors > 0 {
            let with_mismatch = Windows::new(needle, rules.errors / 2 + 1, 1);
            if with_mismatch.word_count < exact.word_count {
                return with_mismatch;
            }
        }
        exact
    }

    /// Takes the least ambiguous window from each of `piece_count` pieces.
    fn new(needle: &[u8], piece_count: usize, errors: usize) -> Windows {
        let words_in = |window: &Range<usize>| count_words(&needle[window.clone()], errors);
        let least_ambiguous = |piece: Range<usize>| {
            let width = piece.len().min(WORD_LENGTH);
            (piece.start..=piece.end - width)
                .map(|start| start..start + width)
                .min_by_key(|window| words_in(window) as u64)
                .unwrap_or(piece)
        };
        let ranges: Vec<_> = pieces(needle.len(), piece_count)
            .map(least_ambiguous)
            .collect();
        Windows {
            word_count: ranges.iter().map(words_in).sum(),
            ranges,
            errors,
        }
    }

    /// The expected number of candidates for each base of a random haystack.
    pub fn candidate_rate(&self) -> f64 {
        self.word_count / WORD_COUNT as f64
    }
}

/// How many words end with `window`, given that `errors` mismatches, 0 or 1, are allowed.
fn count_words(window: &[u8], errors: usize) -> f64 {
    let accepted_bases = window
        .iter()
        .map(|&code| f64::from(iupac::base_bits(code).count_ones()));
    let prefixes = 4f64.powi((WORD_LENGTH - window.len()) as i32);
    let exact_words = accepted_bases.clone().product::<f64>() * prefixes;
    // A mismatch at one position trades the bases that it accepts for those that it does not.
    let mismatched_per_exact: f64 = accepted_bases
        .map(|accepted| (4.0 - accepted) / accepted)
        .sum();
    exact_words * (1.0 + errors as f64 * mismatched_per_exact)
}

/// Visits each word that continues `prefix` with one base from each of `sets`, of which up to
/// `errors` may be from outside their sets instead.
fn for_each_word(prefix: u32, sets: &[u8], errors: usize, visit: &mut impl FnMut(u32)) {
    let Some((set, rest)) = sets.split_first() else {
        visit(prefix);
        return;
    };
    for base in 0..4 {
        let is_mismatch = (set >> base) & 1 == 0;
        if let Some(errors_left) = errors.checked_sub(usize::from(is_mismatch)) {
            for_each_word((prefix << 2) | base, rest, errors_left, visit);
        }
    }
}

/// A word, and one seed that allows it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    word: u32,
    seed: Seed,
}

/// Every word of every window, in no order. `seeded` pairs the index of a needle with its windows.
fn entries(needles: &Needles, seeded: Vec<(usize, Windows)>) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (index, windows) in seeded {
        let needle = needles.get(index);
        for window in windows.ranges {
            // Any bases may come before a window that is shorter than a word.
            let mut sets = [ANY_BASE; WORD_LENGTH];
            sets[WORD_LENGTH - window.len()..].copy_from_slice(&needle[window.clone()]);
            let seed = Seed {
                needle: index as u32,
                following: (needle.len() - window.end) as u32,
            };
            for_each_word(0, &sets, windows.errors, &mut |word| {
                entries.push(Entry { word, seed });
            });
        }
    }
    entries
}

/// A map from words to their seeds.
///
/// Most words have none, which a bitmap that stays in the cache can tell. A word that is present is
/// looked up by its rank: the number of lesser words that are present.
pub struct WordTable {
    /// A bit for each word, set if it has seeds.
    present: Box<[u64; WORD_COUNT / BLOCK_BITS]>,
    /// For each block of `present`, how many bits are set in the blocks before it.
    ranks: Vec<u32>,
    /// The word of rank `r` has the seeds from `starts[r]` up to `starts[r + 1]`.
    starts: Vec<u32>,
    seeds: Vec<Seed>,
}

impl WordTable {
    /// `seeded` pairs the index of a needle with its windows.
    pub fn new(needles: &Needles, seeded: Vec<(usize, Windows)>) -> WordTable {
        let mut entries = entries(needles, seeded);
        entries.sort_unstable();

        let mut present = Box::new([0u64; WORD_COUNT / BLOCK_BITS]);
        let mut starts = vec![0];
        let mut seed_count = 0;
        for same_word in entries.chunk_by(|a, b| a.word == b.word) {
            let word = same_word[0].word as usize;
            present[word / BLOCK_BITS] |= 1 << (word % BLOCK_BITS);
            seed_count += same_word.len() as u32;
            starts.push(seed_count);
        }

        let mut ranks = Vec::with_capacity(present.len());
        let mut rank = 0;
        for block in present.iter() {
            ranks.push(rank);
            rank += block.count_ones();
        }

        WordTable {
            present,
            ranks,
            starts,
            seeds: entries.into_iter().map(|entry| entry.seed).collect(),
        }
    }

    /// Visits each seed in `haystack`, with the offset at which it ends.
    pub fn scan(&self, haystack: &[u8], mut visit: impl FnMut(Seed, usize)) {
        // The bases read so far, with the latest in the lowest bits.
        let mut recent = 0usize;
        for (at, &code) in haystack.iter().enumerate() {
            let base = FIRST_BASE[usize::from(iupac::base_bits(code))];
            recent = (recent << 2) | usize::from(base);
            let block = recent % WORD_COUNT / BLOCK_BITS;
            let bit = recent % BLOCK_BITS;
            if (self.present[block] >> bit) & 1 != 0 {
                let lesser_in_block = self.present[block] & ((1 << bit) - 1);
                let rank = (self.ranks[block] + lesser_in_block.count_ones()) as usize;
                let start = self.starts[rank] as usize;
                let end = self.starts[rank + 1] as usize;
                for &seed in &self.seeds[start..end] {
                    visit(seed, at + 1);
                }
            }
        }
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        let memory = size_of_val(&*self.present)
            + size_of_val(self.ranks.as_slice())
            + size_of_val(self.starts.as_slice())
            + size_of_val(self.seeds.as_slice());
        explanation.add_part(
            "filter",
            format_args!("{} seeds of {WORD_LENGTH} bases", self.seeds.len()),
            memory,
        );
    }
}
