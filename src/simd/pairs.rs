//! Finds candidates for one needle by comparing six adjacent bytes of it, two bytes to a lane.
//!
//! In DNA no byte is rare, so many must be compared. Probes are bound by their loads, of which they
//! need one for each byte. Here three loads serve six bytes, because each 16-bit lane answers for
//! two starts: an even one, and the odd one after it. The same six bytes of the haystack are
//! compared with two parts of the needle, one byte apart. For the needle `ABCDEFG`:
//!
//! ```text
//! haystack offset    0  1 2  3 4  5 6
//! load                  [0]  [1]  [2]
//! even start (0)     a  B C  D E  F G
//! odd start (1)         A B  C D  E F  g
//! ```
//!
//! The bytes in lowercase are not compared.

use super::isa::{Isa, Kernel, WIDTH, vectors};
use super::level::Level;

/// How many bytes of the needle take part.
pub const LENGTH: usize = 7;
/// Loads for each vector of starts.
const LOADS: usize = 3;
/// How many words of marks are tested for a candidate at once.
const GROUP: usize = 2;
const EVEN_BITS: u64 = 0x5555_5555_5555_5555;

/// The part of a needle that is compared.
#[derive(Clone, Copy)]
pub struct Pairs {
    /// Where `bytes` are in the needle.
    pub offset: usize,
    pub bytes: [u8; LENGTH],
    /// The bits that count in each byte.
    pub mask: u8,
}

impl Pairs {
    /// Marks each start at which the needle may begin, and says whether any was marked.
    pub fn mark(&self, level: Level, haystack: &[u8], marks: &mut [u64]) -> bool {
        level.run(MatchPairs {
            pairs: *self,
            haystack,
            marks,
        })
    }
}

/// The kernel behind [`Pairs::mark`].
struct MatchPairs<'a> {
    pairs: Pairs,
    haystack: &'a [u8],
    marks: &'a mut [u64],
}

impl Kernel for MatchPairs<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> bool {
        let (groups, tail_marks) = self.marks.as_chunks_mut::<GROUP>();
        let tail = &self.haystack[groups.len() * GROUP * WIDTH..];
        let any_in_groups = mark_groups(isa, self.pairs, self.haystack, groups);
        let any_in_tail = mark_groups::<I, 1>(isa, self.pairs, tail, tail_marks.as_chunks_mut().0);
        any_in_groups | any_in_tail
    }
}

/// A vector for the even starts, and its counterpart for the odd starts.
#[derive(Clone, Copy)]
struct EvenAndOdd<V> {
    even: V,
    odd: V,
}

/// Marks `G` words at a time. Turning a vector into a mask is the slowest step, so it is done only
/// once for a group that has no candidate.
#[inline(always)]
fn mark_groups<I: Isa, const G: usize>(
    isa: I,
    pairs: Pairs,
    haystack: &[u8],
    groups: &mut [[u64; G]],
) -> bool {
    let zero = EvenAndOdd {
        even: isa.splat(0),
        odd: isa.splat(0),
    };
    let mask = isa.splat(pairs.mask);

    // For each load, a shifted view of the haystack, and the pairs that it is compared with.
    let mut views = [&[][..]; LOADS];
    let mut expected = [zero; LOADS];
    for (load, (view, expected)) in views.iter_mut().zip(&mut expected).enumerate() {
        let at = 1 + 2 * load;
        let shifted = vectors(haystack, pairs.offset + at, groups.len() * G);
        *view = &shifted.as_chunks::<G>().0[..groups.len()];
        expected.even = splat_pair(isa, pairs.bytes[at], pairs.bytes[at + 1]);
        expected.odd = splat_pair(isa, pairs.bytes[at - 1], pairs.bytes[at]);
    }

    let mut any_marked = false;
    for (group, marks) in groups.iter_mut().enumerate() {
        // A lane of a difference is zero if all three pairs match, and a lane of `least` is zero
        // if that is so anywhere in the group.
        let mut differences = [zero; G];
        let mut least = isa.splat(0xFF);
        for (word, difference) in differences.iter_mut().enumerate() {
            for (view, expected) in views.iter().zip(&expected) {
                let bytes = isa.load(&view[group][word]);
                difference.even = isa.or(difference.even, isa.xor(bytes, expected.even));
                difference.odd = isa.or(difference.odd, isa.xor(bytes, expected.odd));
            }
            difference.even = isa.and(difference.even, mask);
            difference.odd = isa.and(difference.odd, mask);
            least = isa.min16(least, isa.min16(difference.even, difference.odd));
        }
        if zero_pairs(isa, least) != 0 {
            any_marked = true;
            for (mark, difference) in marks.iter_mut().zip(differences) {
                let even_starts = zero_pairs(isa, difference.even);
                let odd_starts = zero_pairs(isa, difference.odd) << 1;
                *mark |= even_starts | odd_starts;
            }
        }
    }
    any_marked
}

/// A vector with these two bytes in every 16-bit lane.
#[inline(always)]
fn splat_pair<I: Isa>(isa: I, first: u8, second: u8) -> I::Vector {
    isa.splat32(u32::from_le_bytes([first, second, first, second]))
}

/// A mask with a bit at the first byte of each 16-bit lane that is zero.
#[inline(always)]
fn zero_pairs<I: Isa>(isa: I, lanes: I::Vector) -> u64 {
    let zeros = isa.zeros(lanes);
    zeros & (zeros >> 1) & EVEN_BITS
}
