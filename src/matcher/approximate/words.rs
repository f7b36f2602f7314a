//! Seeds for bases: a table of every word of ten bases, at two bits a base, that a piece of a pattern allows.
//!
//! Allowing one mismatch in each of half as many pieces gives more words, and far rarer ones. A letter of the text
//! counts as the first base that it stands for, which loses no match.

use super::seeds::{Seed, pieces};
use super::{Metric, Rules};
use crate::matcher::{Explanation, Needles};
use crate::syntax::iupac;
use std::ops::Range;

const LENGTH: usize = 10;
const WORDS: usize = 1 << (2 * LENGTH);

/// The windows of one needle that become words.
pub struct Cut {
    windows: Vec<Range<usize>>,
    /// Mismatches allowed in a window: 0 or 1.
    errors: usize,
    words: f64,
}

impl Cut {
    pub fn best(needle: &[u8], rules: Rules) -> Cut {
        let exact = Cut::new(needle, rules.errors + 1, 0);
        let loose = (rules.metric == Metric::Mismatches && rules.errors > 0)
            .then(|| Cut::new(needle, rules.errors / 2 + 1, 1));
        loose
            .filter(|loose| loose.words < exact.words)
            .unwrap_or(exact)
    }

    fn new(needle: &[u8], count: usize, errors: usize) -> Cut {
        let words_in = |window: &Range<usize>| {
            let choices = needle[window.clone()]
                .iter()
                .map(|&code| f64::from(iupac::set(code).count_ones()));
            let exact =
                choices.clone().product::<f64>() * 4f64.powi((LENGTH - window.len()) as i32);
            exact
                * (1.0
                    + errors as f64
                        * choices
                            .map(|allowed| (4.0 - allowed) / allowed)
                            .sum::<f64>())
        };
        let least_ambiguous = |piece: Range<usize>| {
            let width = piece.len().min(LENGTH);
            let windows = (piece.start..=piece.end - width).map(|start| start..start + width);
            windows
                .min_by_key(|window| words_in(window) as u64)
                .unwrap_or(piece)
        };
        let windows: Vec<_> = pieces(needle.len(), count).map(least_ambiguous).collect();
        Cut {
            words: windows.iter().map(words_in).sum(),
            windows,
            errors,
        }
    }

    /// The candidates for each base of random text.
    pub fn rate(&self) -> f64 {
        self.words / WORDS as f64
    }
}

pub struct Words {
    /// A bit for each word that is a seed.
    present: Box<[u64; WORDS / 64]>,
    /// How many bits are set before each element of `present`.
    ranks: Vec<u32>,
    /// By a word's rank, where its seeds start.
    starts: Vec<u32>,
    seeds: Vec<Seed>,
}

/// Visits each word that continues `prefix` with bases from `sets`, or up to `errors` from outside them.
fn spell(prefix: u32, sets: &[u8], errors: usize, visit: &mut impl FnMut(u32)) {
    let Some((set, rest)) = sets.split_first() else {
        return visit(prefix);
    };
    for base in 0..4 {
        if let Some(errors) = errors.checked_sub(usize::from(set >> base & 1 == 0)) {
            spell(prefix << 2 | base, rest, errors, visit);
        }
    }
}

impl Words {
    pub fn new(needles: &Needles, cuts: Vec<(usize, Cut)>) -> Words {
        let mut entries = Vec::new();
        for (index, cut) in cuts {
            let needle = needles.get(index);
            for window in cut.windows {
                // Any bases may come before a short window.
                let mut sets = [15; LENGTH];
                sets[LENGTH - window.len()..].copy_from_slice(&needle[window.clone()]);
                let seed = Seed {
                    needle: index as u32,
                    following: (needle.len() - window.end) as u32,
                };
                spell(0, &sets, cut.errors, &mut |word| entries.push((word, seed)));
            }
        }
        entries.sort_unstable();
        let (mut present, mut starts) = (Box::new([0u64; WORDS / 64]), vec![0]);
        for same in entries.chunk_by(|a, b| a.0 == b.0) {
            present[same[0].0 as usize / 64] |= 1 << (same[0].0 % 64);
            starts.push(starts[starts.len() - 1] + same.len() as u32);
        }
        let before = |total: &mut u32, bits: &u64| {
            Some(std::mem::replace(total, *total + bits.count_ones()))
        };
        let ranks = present.iter().scan(0, before).collect();
        Words {
            present,
            ranks,
            starts,
            seeds: entries.into_iter().map(|(_, seed)| seed).collect(),
        }
    }

    /// Visits each seed in `text` with its end.
    pub fn scan(&self, text: &[u8], mut visit: impl FnMut(Seed, usize)) {
        const FIRST_BASE: [u8; 16] = [0, 0, 1, 0, 2, 0, 1, 0, 3, 0, 1, 0, 2, 0, 1, 0];
        let mut recent = 0usize;
        for (at, &code) in text.iter().enumerate() {
            recent = recent << 2 | usize::from(FIRST_BASE[usize::from(iupac::set(code))]);
            let (element, bit) = (recent % WORDS / 64, recent % 64);
            if self.present[element] >> bit & 1 != 0 {
                let rank = (self.ranks[element]
                    + (self.present[element] & ((1 << bit) - 1)).count_ones())
                    as usize;
                let seeds = &self.seeds[self.starts[rank] as usize..self.starts[rank + 1] as usize];
                seeds.iter().for_each(|&seed| visit(seed, at + 1));
            }
        }
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        let memory = WORDS / 8
            + (self.ranks.len() + self.starts.len()) * 4
            + size_of_val(self.seeds.as_slice());
        explanation.part(
            "filter",
            format_args!("{} seeds of {LENGTH} bases", self.seeds.len()),
            memory,
        );
    }
}
