//! The SIMD operations that kernels are written in, which each instruction set (ISA) implements.

/// Bytes in a vector, and so also the starts that one word of marks stands for.
pub const WIDTH: usize = 64;
/// 32-bit lanes in a vector.
pub const LANES: usize = 16;

/// A computation that is compiled once for each instruction set.
pub trait Kernel {
    type Output;

    /// Must be `#[inline(always)]`, so that it takes on the caller's target features. So must any
    /// function that it passes `isa` to.
    fn run<I: Isa>(self, isa: I) -> Self::Output;
}

/// Eight sets of bytes, held as tables in which bit `s` of a byte's entry says that set `s` has it.
///
/// No SIMD instruction looks up a table of 256 entries, so there is a smaller form for each
/// instruction set. Those are lossy: they may add members to a set, but never drop one.
#[derive(Clone)]
pub struct ByteSets {
    /// Indexed by the whole byte, for portable code.
    pub exact: [u8; 256],
    /// Indexed by the low seven bits, for AVX-512.
    #[cfg(target_arch = "x86_64")]
    pub by_seven_bits: [[u8; WIDTH]; 2],
    /// For AVX2 and NEON, which take a byte to be in a set if both of its nibbles are.
    pub by_low_nibble: [u8; 16],
    pub by_high_nibble: [u8; 16],
}

impl ByteSets {
    /// How many sets there are.
    pub const COUNT: usize = 8;

    pub const EMPTY: ByteSets = ByteSets {
        exact: [0; 256],
        #[cfg(target_arch = "x86_64")]
        by_seven_bits: [[0; WIDTH]; 2],
        by_low_nibble: [0; 16],
        by_high_nibble: [0; 16],
    };

    /// Adds `byte` to the set whose number is `set`.
    pub fn insert(&mut self, set: usize, byte: u8) {
        let byte = usize::from(byte);
        let set_bit = 1 << set;
        self.exact[byte] |= set_bit;
        #[cfg(target_arch = "x86_64")]
        {
            self.by_seven_bits.as_flattened_mut()[byte & 0x7F] |= set_bit;
        }
        self.by_low_nibble[byte & 0x0F] |= set_bit;
        self.by_high_nibble[byte >> 4] |= set_bit;
    }
}

/// An instruction set. Holding a value of the type proves that the CPU has it.
///
/// Operations work on each byte, unless their name ends in the width of a wider lane. In a mask,
/// bit `i` stands for byte or lane `i`.
pub trait Isa: Copy {
    /// 64 bytes, which may also be read as little-endian lanes of 16 or 32 bits.
    type Vector: Copy;

    fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector;

    /// A vector with `byte` in every place.
    fn splat(self, byte: u8) -> Self::Vector;

    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Wrapping addition.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The unsigned minimum.
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// A mask of the bytes that are equal in both.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> u64;

    /// Replaces each byte with a bit for each of the sets that may hold it.
    fn classify(self, sets: &ByteSets, bytes: Self::Vector) -> Self::Vector;

    /// Looks each byte up in `table` by its low five bits.
    fn translate(self, table: &[u8; 32], bytes: Self::Vector) -> Self::Vector;

    /// Writes the bytes chosen by the mask `keep` to the front of `out`, and anything to the rest.
    fn compress(self, bytes: Self::Vector, keep: u64, out: &mut [u8; 2 * WIDTH]);

    /// The unsigned minimum in each 16-bit lane.
    fn min16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn load32(self, lanes: &[u32; LANES]) -> Self::Vector;

    /// A vector with `value` in every lane.
    fn splat32(self, value: u32) -> Self::Vector;

    /// Wrapping addition.
    fn add32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Shifts zeros in at the top of each lane.
    fn shift_right32(self, lanes: Self::Vector, count: u32) -> Self::Vector;

    /// A mask of the lanes whose top bit is set.
    fn signs32(self, lanes: Self::Vector) -> u16;

    /// Looks each lane up in `table` by its low four bits.
    fn select32(self, table: &[u32; LANES], indexes: Self::Vector) -> Self::Vector;

    /// The four bytes at each of `offsets`, which are clamped to lie within `bytes`.
    ///
    /// Panics unless `bytes` is from 4 bytes to 2 GiB long.
    fn gather32(self, bytes: &[u8], offsets: Self::Vector) -> Self::Vector;

    /// Writes `base` plus the index of each set bit to the front of `out`, and anything to the
    /// rest.
    #[inline(always)]
    fn list_bits(self, mut bits: u64, base: u16, out: &mut [u16; WIDTH]) {
        // Writing eight at a time, wanted or not, spares a mispredicted branch for most words.
        for eight_slots in out.as_chunks_mut::<8>().0 {
            for slot in eight_slots {
                let index = base + bits.trailing_zeros() as u16;
                // A volatile write keeps the compiler from vectorising this loop, which would make
                // it twice as slow.
                // SAFETY: the pointer comes from a reference.
                unsafe { std::ptr::write_volatile(slot, index) };
                bits &= bits.wrapping_sub(1);
            }
            if bits == 0 {
                break;
            }
        }
    }

    /// A mask of the bytes that are at most `limit`.
    #[inline(always)]
    fn at_most(self, bytes: Self::Vector, limit: u8) -> u64 {
        let capped = self.min(bytes, self.splat(limit));
        self.equal(capped, bytes)
    }

    /// A mask of the bytes from `least` to `greatest`.
    #[inline(always)]
    fn within(self, bytes: Self::Vector, least: u8, greatest: u8) -> u64 {
        let above_least = self.add(bytes, self.splat(least.wrapping_neg()));
        self.at_most(above_least, greatest - least)
    }

    /// A mask of the bytes that are in any of `sets`. Each set must have only ASCII members, all
    /// with the same high nibble, and the result is then exact.
    #[inline(always)]
    fn ascii_members(self, sets: &ByteSets, bytes: Self::Vector) -> u64 {
        !self.zeros(self.classify(sets, bytes)) & self.at_most(bytes, 0x7F)
    }

    /// A mask of the bytes that are zero.
    #[inline(always)]
    fn zeros(self, bytes: Self::Vector) -> u64 {
        self.equal(bytes, self.splat(0))
    }
}

/// The greatest offset at which [`Isa::gather32`] may read.
#[inline(always)]
pub fn last_gather_offset(bytes: &[u8]) -> i32 {
    assert!((4..=i32::MAX as usize).contains(&bytes.len()));
    bytes.len() as i32 - 4
}

/// The `count` vectors of `haystack` that begin at `offset`. Panics if it is too short for them.
///
/// Kernels take their slices like this before they loop, so that the loop checks no bounds.
#[inline(always)]
pub fn vectors(haystack: &[u8], offset: usize, count: usize) -> &[[u8; WIDTH]] {
    &haystack[offset..].as_chunks().0[..count]
}
