//! Finds where an approximate match may end, with Myers's algorithm in sixteen lanes at once.
//!
//! The textbook table of edit distances has a row for each symbol of the pattern and a column for
//! each byte of the haystack. Neighbouring cells differ by at most one, so Myers holds a column as
//! two bit vectors, of the rows where it goes up and where it goes down, and gets the next column
//! from a few word operations. Each column needs the one before, so the vectors cannot be used on
//! consecutive bytes. Instead the haystack is cut into sixteen segments, and each 32-bit lane works
//! through its own.
//!
//! This is a prefilter: it sees at most 32 symbols of a pattern and the low four bits of each byte,
//! and only says in which groups of eight bytes a match may end.

use super::bitmask::bits;
use super::isa::{Isa, Kernel, LANES};
use super::level::Level;
use std::ops::Range;

/// The most symbols that a lane holds.
pub const SYMBOLS: usize = 32;
/// Ends are reported in groups of this many.
const GROUP: usize = 8;
/// The bytes that one gather brings into each lane.
const GATHERED: usize = 4;
/// Segments overlap by the length of the longest match, so a haystack must be this many times that
/// length to be worth cutting up.
const MIN_MATCH_LENGTHS: usize = 4;

/// A pattern, prepared for the search in lanes.
pub struct Lanes {
    /// For each low nibble of a byte, a bit for each symbol that it may match. The last symbol is
    /// the top bit.
    matching_symbols: [u32; LANES],
    /// Symbols in the pattern.
    length: usize,
    /// The most edits that a match may have.
    errors: usize,
}

impl Lanes {
    /// `accepts(i, byte)` says whether symbol `i` of `length` matches a byte. `errors` must be
    /// below `length`.
    pub fn new(length: usize, errors: usize, accepts: impl Fn(usize, u8) -> bool) -> Lanes {
        let unused_bits = SYMBOLS - length;
        // The bits below the pattern match everything, and so never cost an edit.
        let mut matching_symbols = [(1u32 << unused_bits) - 1; LANES];
        for symbol in 0..length {
            for byte in 0..=u8::MAX {
                if accepts(symbol, byte) {
                    matching_symbols[usize::from(byte & 0x0F)] |= 1 << (unused_bits + symbol);
                }
            }
        }
        Lanes {
            matching_symbols,
            length,
            errors,
        }
    }

    /// Appends, in no order, ranges that hold every end of a match in `haystack`.
    pub fn find(&self, level: Level, haystack: &[u8], ends: &mut Vec<Range<usize>>) {
        // A gather is clamped at the end of the haystack, where it reads the wrong bytes. So the
        // last bytes are not searched, and are always reported.
        let searched = haystack.len().saturating_sub(GROUP) / GROUP * GROUP;
        let longest_match = self.length + self.errors;
        if searched < MIN_MATCH_LENGTHS * longest_match {
            ends.push(0..haystack.len() + 1);
        } else {
            level.run(FindEnds {
                lanes: self,
                haystack,
                searched,
                ends,
            });
            ends.push(searched..haystack.len() + 1);
        }
    }
}

/// One column of the table of edit distances in each lane. The names in brackets are Myers's.
struct Column<I: Isa> {
    /// The rows whose distance is one more than that of the row above (Pv).
    vertical_plus: I::Vector,
    /// The rows whose distance is one less than that of the row above (Mv).
    vertical_minus: I::Vector,
    /// The distance in the last row, less the errors allowed, less one. It is negative where a
    /// match ends, so that its sign bit is all that need be tested.
    excess: I::Vector,
}

impl<I: Isa> Column<I> {
    /// The column before any byte is read, in which each symbol costs one edit.
    #[inline(always)]
    fn first(isa: I, length: usize, errors: usize) -> Self {
        Column {
            vertical_plus: isa.splat32(u32::MAX << (SYMBOLS - length)),
            vertical_minus: isa.splat(0),
            excess: isa.splat32((length - errors - 1) as u32),
        }
    }

    /// Moves on by one byte in each lane. `equal` has the symbols that the byte matches (Eq).
    #[inline(always)]
    fn step(&mut self, isa: I, equal: I::Vector) {
        // XOR with this is NOT.
        let ones = isa.splat(0xFF);

        // Xv = Eq | Mv
        let x_vertical = isa.or(equal, self.vertical_minus);
        // Xh = (((Eq & Pv) + Pv) ^ Pv) | Eq
        let carried = isa.add32(isa.and(equal, self.vertical_plus), self.vertical_plus);
        let x_horizontal = isa.or(isa.xor(carried, self.vertical_plus), equal);

        // The rows whose distance is one more, or one less, than in the column before.
        // Ph = Mv | !(Xh | Pv)
        let neither = isa.xor(isa.or(x_horizontal, self.vertical_plus), ones);
        let horizontal_plus = isa.or(self.vertical_minus, neither);
        // Mh = Pv & Xh
        let horizontal_minus = isa.and(self.vertical_plus, x_horizontal);

        // The last row is the top bit. `Isa` has no subtraction, so a fall is added as `!fall + 1`.
        let fall = isa.shift_right32(horizontal_minus, 31);
        let negated_fall = isa.add32(isa.xor(fall, ones), isa.splat32(1));
        let rise = isa.shift_right32(horizontal_plus, 31);
        self.excess = isa.add32(self.excess, isa.add32(rise, negated_fall));

        // Adding a lane to itself shifts it left, which lines each row up with the one below.
        let shifted_plus = isa.add32(horizontal_plus, horizontal_plus);
        let shifted_minus = isa.add32(horizontal_minus, horizontal_minus);
        // Pv = (Mh << 1) | !(Xv | (Ph << 1))
        let neither = isa.xor(isa.or(x_vertical, shifted_plus), ones);
        self.vertical_plus = isa.or(shifted_minus, neither);
        // Mv = (Ph << 1) & Xv
        self.vertical_minus = isa.and(shifted_plus, x_vertical);
    }
}

/// The kernel behind [`Lanes::find`].
struct FindEnds<'a> {
    lanes: &'a Lanes,
    haystack: &'a [u8],
    /// How many bytes of `haystack` to search: a multiple of `GROUP`.
    searched: usize,
    ends: &'a mut Vec<Range<usize>>,
}

impl Kernel for FindEnds<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Lanes {
            matching_symbols,
            length,
            errors,
        } = *self.lanes;
        // Each lane runs on into the next one's segment by the length of the longest match, so
        // that some lane sees the whole of every match.
        let overlap = (length + errors).next_multiple_of(GROUP);
        let segment_length = (self.searched - overlap)
            .div_ceil(LANES)
            .next_multiple_of(GROUP);
        let segment_starts = std::array::from_fn(|lane| (lane * segment_length) as u32);

        let mut offsets = isa.load32(&segment_starts);
        let mut column = Column::first(isa, length, errors);
        for at in (0..segment_length + overlap).step_by(GROUP) {
            // Negative in each lane where a match ends within this group.
            let mut matched = isa.splat(0);
            for _ in 0..GROUP / GATHERED {
                let gathered = isa.gather32(self.haystack, offsets);
                offsets = isa.add32(offsets, isa.splat32(GATHERED as u32));
                for index in 0..GATHERED as u32 {
                    let byte = isa.shift_right32(gathered, 8 * index);
                    column.step(isa, isa.select32(&matching_symbols, byte));
                    matched = isa.or(matched, column.excess);
                }
            }
            for lane in bits(isa.signs32(matched).into()) {
                let group_start = lane * segment_length + at;
                if group_start < self.searched {
                    // A match ends at the offset after its last byte.
                    self.ends.push(group_start + 1..group_start + GROUP + 1);
                }
            }
        }
    }
}
