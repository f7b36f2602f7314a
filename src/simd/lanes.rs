//! Myers's bit-parallel edit distance over sixteen stretches of the text at once.
//!
//! This is a filter: it sees at most 32 symbols of a pattern and the low four bits of each byte.

use super::isa::LANES;
use super::{Isa, Kernel, Level, bits};
use std::ops::Range;

/// The most symbols that a lane holds.
pub const SYMBOLS: usize = 32;
/// Ends are reported in groups of this many.
const GROUP: usize = 8;

pub struct Lanes {
    /// For each low nibble, the symbols that it may match. The last symbol is the top bit.
    matches: [u32; LANES],
    length: usize,
    errors: usize,
}

impl Lanes {
    /// `accepts(i, byte)` says whether symbol `i` of `length` matches a byte. `errors` must be below `length`.
    pub fn new(length: usize, errors: usize, accepts: impl Fn(usize, u8) -> bool) -> Lanes {
        let unused = SYMBOLS - length;
        // The bits below the pattern match everything, and so never cost an edit.
        let mut matches = [(1u32 << unused) - 1; LANES];
        for symbol in 0..length {
            for byte in (0..=255).filter(|&byte| accepts(symbol, byte)) {
                matches[usize::from(byte & 15)] |= 1 << (unused + symbol);
            }
        }
        Lanes {
            matches,
            length,
            errors,
        }
    }

    /// Appends, in no order, ranges that hold every end of a match in `text`.
    pub fn find(&self, level: Level, text: &[u8], ends: &mut Vec<Range<usize>>) {
        // A gather is clamped at the end of the text, so the last bytes are not judged.
        let judged = text.len().saturating_sub(GROUP) / GROUP * GROUP;
        if judged < 4 * (self.length + self.errors) {
            ends.push(0..text.len() + 1);
        } else {
            level.run(Walk {
                lanes: self,
                text,
                judged,
                ends,
            });
            ends.push(judged..text.len() + 1);
        }
    }
}

struct Walk<'a> {
    lanes: &'a Lanes,
    text: &'a [u8],
    judged: usize,
    ends: &'a mut Vec<Range<usize>>,
}

/// One column of the dynamic-programming table in each lane.
struct Column<I: Isa> {
    plus: I::V,
    minus: I::V,
    /// The distance less the errors allowed less one: negative at a match.
    excess: I::V,
}

impl<I: Isa> Column<I> {
    #[inline(always)]
    fn step(&mut self, isa: I, equal: I::V) {
        let ones = isa.splat(255);
        let vertical = isa.or(equal, self.minus);
        let horizontal = isa.or(
            isa.xor(isa.add32(isa.and(equal, self.plus), self.plus), self.plus),
            equal,
        );
        let up = isa.or(self.minus, isa.xor(isa.or(horizontal, self.plus), ones));
        let down = isa.and(self.plus, horizontal);
        let fall = isa.add32(isa.xor(isa.shift_right32(down, 31), ones), isa.splat32(1));
        self.excess = isa.add32(self.excess, isa.add32(isa.shift_right32(up, 31), fall));
        let (up, down) = (isa.add32(up, up), isa.add32(down, down));
        self.plus = isa.or(down, isa.xor(isa.or(vertical, up), ones));
        self.minus = isa.and(up, vertical);
    }
}

impl Kernel for Walk<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Lanes {
            matches,
            length,
            errors,
        } = *self.lanes;
        // Each lane runs on into the next one's stretch, by the length of the longest match.
        let overlap = (length + errors).next_multiple_of(GROUP);
        let stretch = (self.judged - overlap)
            .div_ceil(LANES)
            .next_multiple_of(GROUP);
        let mut offsets = isa.load32(&std::array::from_fn(|lane| (lane * stretch) as u32));
        let mut column = Column::<I> {
            plus: isa.splat32(u32::MAX << (SYMBOLS - length)),
            minus: isa.splat(0),
            excess: isa.splat32((length - errors - 1) as u32),
        };
        for at in (0..stretch + overlap).step_by(GROUP) {
            let mut matched = isa.splat(0);
            for _ in 0..GROUP / 4 {
                let four = isa.gather32(self.text, offsets);
                offsets = isa.add32(offsets, isa.splat32(4));
                for byte in 0..4 {
                    column.step(
                        isa,
                        isa.select32(&matches, isa.shift_right32(four, 8 * byte)),
                    );
                    matched = isa.or(matched, column.excess);
                }
            }
            for lane in bits(isa.signs32(matched).into()) {
                let first = lane * stretch + at;
                if first < self.judged {
                    self.ends.push(first + 1..first + GROUP + 1);
                }
            }
        }
    }
}
