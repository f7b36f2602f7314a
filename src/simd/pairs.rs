//! Marks the starts at which six adjacent bytes of one pattern match, two bytes to a lane.
//!
//! Probes are bound by their loads, one for each byte compared. Here three loads serve six bytes: they are compared
//! with one stretch of the pattern for the even starts, and with the stretch one byte earlier for the odd.

use super::{Isa, Kernel, Level, WIDTH, vectors};

/// The bytes of the pattern that take part.
pub const SPAN: usize = 7;
const LOADS: usize = 3;
const EVEN: u64 = u64::MAX / 3;

#[derive(Clone, Copy)]
pub struct Pairs {
    /// Where `bytes` are in the pattern.
    pub offset: usize,
    pub bytes: [u8; SPAN],
    /// The bits that count in each byte.
    pub mask: u8,
}

impl Pairs {
    /// Sets bit `i % 64` of `marks[i / 64]` if the pattern may start at `i`, and says whether any was set.
    pub fn mark(&self, level: Level, text: &[u8], marks: &mut [u64]) -> bool {
        level.run(Compare {
            pairs: *self,
            text,
            marks,
        })
    }
}

struct Compare<'a> {
    pairs: Pairs,
    text: &'a [u8],
    marks: &'a mut [u64],
}

impl Kernel for Compare<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> bool {
        let (groups, rest) = self.marks.as_chunks_mut::<2>();
        let grouped = &self.text[groups.len() * 2 * WIDTH..];
        mark_groups(isa, self.pairs, self.text, groups)
            | mark_groups::<I, 1>(isa, self.pairs, grouped, rest.as_chunks_mut().0)
    }
}

/// A bit at the first byte of each pair that is zero.
#[inline(always)]
fn zero_pairs<I: Isa>(isa: I, v: I::V) -> u64 {
    let zeros = isa.zeros(v);
    zeros & zeros >> 1 & EVEN
}

#[inline(always)]
fn mark_groups<I: Isa, const G: usize>(
    isa: I,
    pairs: Pairs,
    text: &[u8],
    groups: &mut [[u64; G]],
) -> bool {
    let (mut columns, mut wanted, mask) = (
        [&[][..]; LOADS],
        [[isa.splat(0); 2]; LOADS],
        isa.splat(pairs.mask),
    );
    for (load, (column, wanted)) in columns.iter_mut().zip(&mut wanted).enumerate() {
        *column = &vectors(text, pairs.offset + 1 + 2 * load, groups.len() * G)
            .as_chunks::<G>()
            .0[..groups.len()];
        for (odd, wanted) in wanted.iter_mut().enumerate() {
            let [first, second] = [1, 2].map(|at| pairs.bytes[2 * load + at - odd]);
            *wanted = isa.splat32(u32::from_le_bytes([first, second, first, second]));
        }
    }
    let mut any = false;
    for (group, marks) in groups.iter_mut().enumerate() {
        let (mut all, mut least) = ([[isa.splat(0); 2]; G], isa.splat(255));
        for (word, differences) in all.iter_mut().enumerate() {
            for (column, wanted) in columns.iter().zip(&wanted) {
                let v = isa.load(&column[group][word]);
                *differences = [
                    isa.or(differences[0], isa.xor(v, wanted[0])),
                    isa.or(differences[1], isa.xor(v, wanted[1])),
                ];
            }
            *differences = [isa.and(differences[0], mask), isa.and(differences[1], mask)];
            least = isa.min16(least, isa.min16(differences[0], differences[1]));
        }
        if zero_pairs(isa, least) != 0 {
            any = true;
            for (mark, [even, odd]) in marks.iter_mut().zip(all) {
                *mark |= zero_pairs(isa, even) | zero_pairs(isa, odd) << 1;
            }
        }
    }
    any
}
