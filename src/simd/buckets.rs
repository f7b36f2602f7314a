//! Marks the starts whose first bytes all fit one of eight buckets of patterns: the idea of Hyperscan's Teddy.

use super::isa::ByteSets;
use super::{Isa, Kernel, Level, WIDTH, vectors};

/// The most positions that are compared.
pub const DEPTH: usize = 8;

pub struct Buckets {
    positions: [ByteSets; DEPTH],
    /// The same by byte, with a byte of buckets for each position.
    by_byte: [u64; 256],
}

impl Default for Buckets {
    fn default() -> Self {
        Buckets {
            positions: [ByteSets::EMPTY; DEPTH],
            by_byte: [0; 256],
        }
    }
}

impl Buckets {
    pub fn allow(&mut self, bucket: usize, position: usize, byte: u8) {
        self.positions[position].insert(bucket, byte);
        self.by_byte[usize::from(byte)] |= 1 << (8 * position + bucket);
    }

    /// Marks start `i` if some bucket may hold byte `i + p` for every position `p`, and says whether any was marked.
    /// Only the first 3, 4, 6 or 8 positions need be used: as many of those as `depth` allows, and at least 3.
    pub fn mark(&self, level: Level, depth: usize, text: &[u8], marks: &mut [u64]) -> bool {
        let positions = &self.positions;
        match (level, depth) {
            (Level::Portable, _) => self.shift_and(text, marks),
            (_, 0..4) => level.run(Fit::<3> {
                positions,
                text,
                marks,
            }),
            (_, 4..6) => level.run(Fit::<4> {
                positions,
                text,
                marks,
            }),
            (_, 6..DEPTH) => level.run(Fit::<6> {
                positions,
                text,
                marks,
            }),
            _ => level.run(Fit::<DEPTH> {
                positions,
                text,
                marks,
            }),
        }
    }

    /// Without byte shuffles, one lookup for all the positions beats one for each.
    fn shift_and(&self, text: &[u8], marks: &mut [u64]) -> bool {
        let (mut fits, mut any) = (0u64, false);
        for (at, &byte) in text[..marks.len() * WIDTH + DEPTH - 1].iter().enumerate() {
            fits = (fits << 8 | 0xFF) & self.by_byte[usize::from(byte)];
            if fits >> (8 * (DEPTH - 1)) != 0 {
                let start = at + 1 - DEPTH;
                marks[start / WIDTH] |= 1 << (start % WIDTH);
                any = true;
            }
        }
        any
    }
}

struct Fit<'a, const N: usize> {
    positions: &'a [ByteSets; DEPTH],
    text: &'a [u8],
    marks: &'a mut [u64],
}

impl<const N: usize> Kernel for Fit<'_, N> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> bool {
        let mut columns = [&[][..]; N];
        for (offset, column) in columns.iter_mut().enumerate() {
            *column = vectors(self.text, offset, self.marks.len());
        }
        // A local copy, which writing a mark cannot change, lets the tables stay in registers.
        let positions: [ByteSets; N] = std::array::from_fn(|at| self.positions[at].clone());
        let mut any = 0;
        for (word, mark) in self.marks.iter_mut().enumerate() {
            let mut fits = isa.splat(255);
            for (column, sets) in columns.iter().zip(&positions) {
                fits = isa.and(fits, isa.classify(sets, isa.load(&column[word])));
            }
            let passed = !isa.zeros(fits);
            *mark |= passed;
            any |= passed;
        }
        any != 0
    }
}
