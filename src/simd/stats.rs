//! Counts the lines of a block and finds which special bytes it has, all in one pass.
//!
//! Only the count needs a mask from each vector. The other questions are answered by keeping a
//! running minimum or OR of the vectors, and looking at it once at the end.

use super::isa::{Isa, Kernel, WIDTH};
use super::level::Level;

/// What a block's bytes are like.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ByteStats {
    /// How many line terminators there are.
    pub lines: u64,
    /// Whether any byte is NUL.
    pub nul: bool,
    /// Whether any byte is a carriage return.
    pub carriage_return: bool,
    /// Whether every byte is ASCII.
    pub ascii: bool,
}

impl ByteStats {
    /// Reads `text`, whose lines end with `terminator`.
    pub fn of(level: Level, text: &[u8], terminator: u8) -> ByteStats {
        level.run(CollectStats { text, terminator })
    }
}

/// The kernel behind [`ByteStats::of`].
struct CollectStats<'a> {
    text: &'a [u8],
    terminator: u8,
}

impl Kernel for CollectStats<'_> {
    type Output = ByteStats;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> ByteStats {
        let (whole_vectors, tail) = self.text.as_chunks::<WIDTH>();
        // The padding is of spaces, which change none of the answers.
        let mut padded_tail = [b' '; WIDTH];
        padded_tail[..tail.len()].copy_from_slice(tail);

        let mut lines = 0;
        // Has a top bit set once a byte is not ASCII.
        let mut all_bits = isa.splat(0);
        // Has a zero once a byte is NUL.
        let mut least = isa.splat(0xFF);
        // Has a zero once a byte is a carriage return, which the XOR turns to zero.
        let mut least_xor_return = isa.splat(0xFF);
        for part in [whole_vectors, std::slice::from_ref(&padded_tail)] {
            for bytes in part {
                let bytes = isa.load(bytes);
                let terminators = isa.equal(bytes, isa.splat(self.terminator));
                lines += u64::from(terminators.count_ones());
                all_bits = isa.or(all_bits, bytes);
                least = isa.min(least, bytes);
                least_xor_return = isa.min(least_xor_return, isa.xor(bytes, isa.splat(b'\r')));
            }
        }
        ByteStats {
            lines,
            nul: isa.zeros(least) != 0,
            carriage_return: isa.zeros(least_xor_return) != 0,
            ascii: isa.at_most(all_bits, 0x7F) == u64::MAX,
        }
    }
}
