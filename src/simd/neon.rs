//! The SIMD operations for NEON.
//!
//! A NEON register has 16 bytes, so a vector is four registers and most operations are done four
//! times.

use super::isa::{ByteSets, Isa, LANES, WIDTH};
use super::portable::{Portable, compress_runs};
use std::arch::aarch64::*;

/// Every 64-bit ARM CPU that runs Linux or macOS has NEON.
#[derive(Clone, Copy, Debug)]
pub struct Neon;

/// The four registers of a vector, the lowest first.
type Quarters = [uint8x16_t; 4];

/// Evaluates `$body` four times and gives the results, with each of the named vectors standing for
/// each of its quarters in turn. `$body` must touch registers only.
macro_rules! on_each_quarter {
    ($($vector:ident),* => $body:expr) => {
        std::array::from_fn::<_, 4, _>(|_quarter| {
            $(let $vector = $vector[_quarter];)*
            // SAFETY: the target has NEON.
            unsafe { $body }
        })
    };
}

/// Defines methods of two vectors that are one instruction on each quarter.
macro_rules! binary_operations {
    ($($name:ident = $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, a: Quarters, b: Quarters) -> Quarters {
            on_each_quarter!(a, b => $intrinsic(a, b))
        }
    )*};
}

/// Loads 16 bytes.
#[inline(always)]
fn register(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the array is as long as the load, which needs no alignment.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

#[inline(always)]
fn to_bytes(vector: Quarters) -> [u8; WIDTH] {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(vector) }
}

/// A mask of the bytes that are all ones. The others must be zero.
#[inline(always)]
fn to_mask(flags: Quarters) -> u64 {
    // NEON has no instruction for this. Each byte keeps only its own bit of eight, and three rounds
    // of adding neighbours put each eight into one byte.
    let own_bits = register(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
    let [first, second, third, fourth] = on_each_quarter!(flags => vandq_u8(flags, own_bits));
    // SAFETY: the target has NEON, and this touches registers only.
    unsafe {
        let fours = vpaddq_u8(vpaddq_u8(first, second), vpaddq_u8(third, fourth));
        vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
    }
}

impl Isa for Neon {
    type Vector = Quarters;

    binary_operations! {
        and = vandq_u8,
        or = vorrq_u8,
        xor = veorq_u8,
        add = vaddq_u8,
        min = vminq_u8,
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Quarters {
        std::array::from_fn(|quarter| register(&bytes.as_chunks().0[quarter]))
    }

    #[inline(always)]
    fn load32(self, lanes: &[u32; LANES]) -> Quarters {
        // SAFETY: both types are 64 bytes of plain data, and the target is little-endian.
        unsafe { std::mem::transmute(*lanes) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Quarters {
        on_each_quarter!(=> vdupq_n_u8(byte))
    }

    #[inline(always)]
    fn splat32(self, value: u32) -> Quarters {
        on_each_quarter!(=> vreinterpretq_u8_u32(vdupq_n_u32(value)))
    }

    #[inline(always)]
    fn equal(self, a: Quarters, b: Quarters) -> u64 {
        to_mask(on_each_quarter!(a, b => vceqq_u8(a, b)))
    }

    #[inline(always)]
    fn at_most(self, bytes: Quarters, limit: u8) -> u64 {
        to_mask(on_each_quarter!(bytes => vcleq_u8(bytes, vdupq_n_u8(limit))))
    }

    #[inline(always)]
    fn classify(self, sets: &ByteSets, bytes: Quarters) -> Quarters {
        let by_low_nibble = register(&sets.by_low_nibble);
        let by_high_nibble = register(&sets.by_high_nibble);
        on_each_quarter!(bytes => {
            let sets_of_low = vqtbl1q_u8(by_low_nibble, vandq_u8(bytes, vdupq_n_u8(0x0F)));
            let sets_of_high = vqtbl1q_u8(by_high_nibble, vshrq_n_u8::<4>(bytes));
            vandq_u8(sets_of_low, sets_of_high)
        })
    }

    #[inline(always)]
    fn ascii_members(self, sets: &ByteSets, bytes: Quarters) -> u64 {
        // The high nibble rules out the bytes beyond ASCII.
        !self.zeros(self.classify(sets, bytes))
    }

    #[inline(always)]
    fn translate(self, table: &[u8; 32], bytes: Quarters) -> Quarters {
        let parts = table.as_chunks().0;
        let table = uint8x16x2_t(register(&parts[0]), register(&parts[1]));
        on_each_quarter!(bytes => vqtbl2q_u8(table, vandq_u8(bytes, vdupq_n_u8(0x1F))))
    }

    #[inline(always)]
    fn compress(self, bytes: Quarters, keep: u64, out: &mut [u8; 2 * WIDTH]) {
        compress_runs(to_bytes(bytes), keep, out);
    }

    #[inline(always)]
    fn min16(self, a: Quarters, b: Quarters) -> Quarters {
        on_each_quarter!(a, b => {
            vreinterpretq_u8_u16(vminq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b)))
        })
    }

    #[inline(always)]
    fn add32(self, a: Quarters, b: Quarters) -> Quarters {
        on_each_quarter!(a, b => {
            vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b)))
        })
    }

    #[inline(always)]
    fn shift_right32(self, lanes: Quarters, count: u32) -> Quarters {
        // A shift by a register goes left, unless the count is negative.
        on_each_quarter!(lanes => {
            let counts = vdupq_n_s32(-(count as i32));
            vreinterpretq_u8_u32(vshlq_u32(vreinterpretq_u32_u8(lanes), counts))
        })
    }

    #[inline(always)]
    fn signs32(self, lanes: Quarters) -> u16 {
        let [first, second, third, fourth] = lanes;
        // SAFETY: the target has NEON, and this touches registers only.
        let flags = unsafe {
            // Taking the odd bytes twice over leaves the top byte of each lane.
            let top_bytes = vuzp2q_u8(vuzp2q_u8(first, second), vuzp2q_u8(third, fourth));
            vcltzq_s8(vreinterpretq_s8_u8(top_bytes))
        };
        to_mask([flags; 4]) as u16
    }

    #[inline(always)]
    fn select32(self, table: &[u32; LANES], indexes: Quarters) -> Quarters {
        let [first, second, third, fourth] = self.load32(table);
        let table = uint8x16x4_t(first, second, third, fourth);
        // The table is looked up by bytes, so lane `i` becomes the bytes `4 * i` to `4 * i + 3`.
        on_each_quarter!(indexes => {
            let lanes = vandq_u32(vreinterpretq_u32_u8(indexes), vdupq_n_u32(0x0F));
            let bytes = vmlaq_n_u32(vdupq_n_u32(0x0302_0100), lanes, 0x0404_0404);
            vqtbl4q_u8(table, vreinterpretq_u8_u32(bytes))
        })
    }

    #[inline(always)]
    fn gather32(self, bytes: &[u8], offsets: Quarters) -> Quarters {
        // NEON has no gather.
        self.load(&Portable.gather32(bytes, to_bytes(offsets)))
    }
}
