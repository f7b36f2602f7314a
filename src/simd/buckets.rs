//! Marks the starts whose first bytes all fit one of eight buckets of patterns: the idea of Hyperscan's Teddy.

pub use super::isa::ByteSets;
use super::{Isa, Kernel, Level, vectors};

/// The most positions that are compared.
pub const DEPTH: usize = 8;

/// Marks start `i` if some bucket may hold byte `i + p` for every position `p`, and says whether any was marked.
/// Only the first 3, 4, 6 or 8 positions are used: as many of those as `depth` allows, and at least 3.
pub fn mark(level: Level, positions: &[ByteSets; DEPTH], depth: usize, text: &[u8], marks: &mut [u64]) -> bool {
    match depth {
        0..4 => level.run(Buckets::<3> { positions, text, marks }),
        4..6 => level.run(Buckets::<4> { positions, text, marks }),
        6..DEPTH => level.run(Buckets::<6> { positions, text, marks }),
        _ => level.run(Buckets::<DEPTH> { positions, text, marks }),
    }
}

struct Buckets<'a, const N: usize> {
    positions: &'a [ByteSets; DEPTH],
    text: &'a [u8],
    marks: &'a mut [u64],
}

impl<const N: usize> Kernel for Buckets<'_, N> {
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
