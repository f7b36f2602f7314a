//! The operations that kernels are written in.

use super::WIDTH;

/// 32-bit lanes in a vector.
pub const LANES: usize = 16;

/// A computation that is compiled once for each instruction set.
pub trait Kernel {
    type Output;
    /// Must be `#[inline(always)]`, so that it takes on the caller's target features.
    fn run<I: Isa>(self, isa: I) -> Self::Output;
}

/// Eight sets of bytes, one for each bit of an entry, in the forms that the instruction sets can look up.
/// The vector forms are lossy: they may add members to a set, and never drop one.
#[derive(Clone)]
pub struct ByteSets {
    pub exact: [u8; 256],
    pub by_seven_bits: [[u8; WIDTH]; 2],
    pub by_low_nibble: [u8; 16],
    pub by_high_nibble: [u8; 16],
}

impl ByteSets {
    pub const EMPTY: ByteSets = ByteSets {
        exact: [0; 256],
        by_seven_bits: [[0; WIDTH]; 2],
        by_low_nibble: [0; 16],
        by_high_nibble: [0; 16],
    };

    pub fn insert(&mut self, set: usize, byte: u8) {
        let byte = usize::from(byte);
        self.exact[byte] |= 1 << set;
        self.by_seven_bits.as_flattened_mut()[byte & 127] |= 1 << set;
        self.by_low_nibble[byte & 15] |= 1 << set;
        self.by_high_nibble[byte >> 4] |= 1 << set;
    }
}

/// An instruction set. Holding a value of the type proves that the processor has it.
pub trait Isa: Copy {
    /// 64 bytes, or 16 little-endian lanes of 32 bits.
    type V: Copy;

    fn load(self, bytes: &[u8; WIDTH]) -> Self::V;
    fn splat(self, byte: u8) -> Self::V;
    fn and(self, a: Self::V, b: Self::V) -> Self::V;
    fn or(self, a: Self::V, b: Self::V) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;

    fn add(self, a: Self::V, b: Self::V) -> Self::V;
    fn min(self, a: Self::V, b: Self::V) -> Self::V;
    /// A bit for each byte that is equal in both.
    fn equal(self, a: Self::V, b: Self::V) -> u64;
    /// For each byte, the sets that may hold it.
    fn classify(self, sets: &ByteSets, v: Self::V) -> Self::V;
    /// Looks each byte up by its low five bits.
    fn translate(self, table: &[u8; 32], v: Self::V) -> Self::V;
    /// Writes the bytes chosen by `keep` to the front of `out`, and anything to the rest.
    fn compress(self, v: Self::V, keep: u64, out: &mut [u8; 2 * WIDTH]);

    /// The lesser in each pair of bytes, taken as a number.
    fn min16(self, a: Self::V, b: Self::V) -> Self::V;

    fn load32(self, lanes: &[u32; LANES]) -> Self::V;
    fn splat32(self, lane: u32) -> Self::V;
    fn add32(self, a: Self::V, b: Self::V) -> Self::V;
    fn shift_right32(self, v: Self::V, count: u32) -> Self::V;
    /// A bit for each lane whose top bit is set.
    fn signs32(self, v: Self::V) -> u16;
    /// Looks each lane up by its low four bits.
    fn select32(self, table: &[u32; LANES], v: Self::V) -> Self::V;
    /// The four bytes at each of `offsets`, which are clamped to lie within `bytes`.
    /// Panics unless `bytes` is from 4 bytes to 2 GiB long.
    fn gather32(self, bytes: &[u8], offsets: Self::V) -> Self::V;

    /// Writes `base` plus the index of each set bit to the front of `out`, and anything to the rest.
    #[inline(always)]
    fn list_bits(self, mut bits: u64, base: u16, out: &mut [u16; WIDTH]) {
        // Writing eight at a time, wanted or not, spares a mispredicted branch for most words.
        for eight in out.as_chunks_mut::<8>().0 {
            for slot in eight {
                // SAFETY: the pointer comes from a reference. A volatile write keeps the compiler from vectorising
                // this loop, which makes it twice as slow.
                unsafe { std::ptr::write_volatile(slot, base + bits.trailing_zeros() as u16) };
                bits &= bits.wrapping_sub(1);
            }
            if bits == 0 {
                break;
            }
        }
    }

    /// A bit for each byte that is at most `limit`.
    #[inline(always)]
    fn at_most(self, v: Self::V, limit: u8) -> u64 {
        self.equal(self.min(v, self.splat(limit)), v)
    }

    #[inline(always)]
    fn zeros(self, v: Self::V) -> u64 {
        self.equal(v, self.splat(0))
    }
}

/// The greatest offset at which [`Isa::gather32`] may read.
#[inline(always)]
pub fn last_offset(bytes: &[u8]) -> i32 {
    assert!((4..=i32::MAX as usize).contains(&bytes.len()));
    bytes.len() as i32 - 4
}
