//! The SIMD operations for any CPU.
//!
//! They are plain loops over arrays, which the compiler turns into whatever vector instructions the
//! target always has.

use super::isa::{ByteSets, Isa, LANES, WIDTH, last_gather_offset};
use std::array::from_fn;

/// The instruction set that every CPU has.
#[derive(Clone, Copy)]
pub struct Portable;

/// A vector.
type Bytes = [u8; WIDTH];

/// One 32-bit lane of a vector.
#[inline(always)]
fn lane(vector: &Bytes, index: usize) -> u32 {
    u32::from_le_bytes(vector.as_chunks().0[index])
}

/// The vector whose 32-bit lane `i` is `value(i)`.
#[inline(always)]
fn from_lanes(value: impl Fn(usize) -> u32) -> Bytes {
    let mut vector = [0; WIDTH];
    for (index, bytes) in vector.as_chunks_mut().0.iter_mut().enumerate() {
        *bytes = value(index).to_le_bytes();
    }
    vector
}

/// Turns eight bytes that are each 0 or 1 into eight bits.
#[inline(always)]
fn flags_to_bits(flags: &[u8; 8]) -> u64 {
    // The multiplication moves the low bit of byte `i` to bit `i` of the top byte.
    const GATHER_IN_TOP_BYTE: u64 = 0x0102_0408_1020_4080;
    u64::from_le_bytes(*flags).wrapping_mul(GATHER_IN_TOP_BYTE) >> 56
}

/// [`Isa::compress`] by one copy for each run of kept bytes. A vector of FASTA has one or two runs.
#[inline(always)]
pub fn compress_runs(bytes: Bytes, mut keep: u64, out: &mut [u8; 2 * WIDTH]) {
    // Each copy is of a whole vector, since a fixed length is quickest, and the next overwrites
    // the excess. So the source and the destination both have a vector to spare.
    let mut padded = [0; 2 * WIDTH];
    padded[..WIDTH].copy_from_slice(&bytes);
    let mut written = 0;
    while keep != 0 {
        let run_start = keep.trailing_zeros() as usize;
        // `written` is below `WIDTH` already. The remainder shows that to the compiler.
        out[written % WIDTH..][..WIDTH].copy_from_slice(&padded[run_start..][..WIDTH]);
        written += (keep >> run_start).trailing_ones() as usize;
        // Adding the run's first bit carries through the whole run, and so clears it.
        keep &= keep.wrapping_add(1 << run_start);
    }
}

impl Isa for Portable {
    type Vector = Bytes;

    #[inline(always)]
    fn load(self, bytes: &Bytes) -> Bytes {
        *bytes
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Bytes {
        [byte; WIDTH]
    }

    #[inline(always)]
    fn and(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|i| a[i] & b[i])
    }

    #[inline(always)]
    fn or(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|i| a[i] | b[i])
    }

    #[inline(always)]
    fn xor(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|i| a[i] ^ b[i])
    }

    #[inline(always)]
    fn add(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|i| a[i].wrapping_add(b[i]))
    }

    #[inline(always)]
    fn min(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|i| a[i].min(b[i]))
    }

    #[inline(always)]
    fn equal(self, a: Bytes, b: Bytes) -> u64 {
        // Numbers in place of branches, so that the comparison is vectorised.
        let same: Bytes = from_fn(|i| u8::from(a[i] == b[i]));
        let mut mask = 0;
        for flags in same.as_chunks().0.iter().rev() {
            mask = (mask << 8) | flags_to_bits(flags);
        }
        mask
    }

    #[inline(always)]
    fn classify(self, sets: &ByteSets, bytes: Bytes) -> Bytes {
        from_fn(|i| sets.exact[usize::from(bytes[i])])
    }

    #[inline(always)]
    fn translate(self, table: &[u8; 32], bytes: Bytes) -> Bytes {
        from_fn(|i| table[usize::from(bytes[i] & 0x1F)])
    }

    #[inline(always)]
    fn compress(self, bytes: Bytes, keep: u64, out: &mut [u8; 2 * WIDTH]) {
        compress_runs(bytes, keep, out);
    }

    #[inline(always)]
    fn min16(self, mut a: Bytes, b: Bytes) -> Bytes {
        for (lane_a, lane_b) in a.as_chunks_mut().0.iter_mut().zip(b.as_chunks().0) {
            let least = u16::from_le_bytes(*lane_a).min(u16::from_le_bytes(*lane_b));
            *lane_a = least.to_le_bytes();
        }
        a
    }

    #[inline(always)]
    fn load32(self, lanes: &[u32; LANES]) -> Bytes {
        from_lanes(|i| lanes[i])
    }

    #[inline(always)]
    fn splat32(self, value: u32) -> Bytes {
        from_lanes(|_| value)
    }

    #[inline(always)]
    fn add32(self, a: Bytes, b: Bytes) -> Bytes {
        from_lanes(|i| lane(&a, i).wrapping_add(lane(&b, i)))
    }

    #[inline(always)]
    fn shift_right32(self, lanes: Bytes, count: u32) -> Bytes {
        from_lanes(|i| lane(&lanes, i) >> count)
    }

    #[inline(always)]
    fn signs32(self, lanes: Bytes) -> u16 {
        let mut mask = 0;
        for i in 0..LANES {
            let sign = (lane(&lanes, i) >> 31) as u16;
            mask |= sign << i;
        }
        mask
    }

    #[inline(always)]
    fn select32(self, table: &[u32; LANES], indexes: Bytes) -> Bytes {
        from_lanes(|i| table[lane(&indexes, i) as usize % LANES])
    }

    #[inline(always)]
    fn gather32(self, bytes: &[u8], offsets: Bytes) -> Bytes {
        let last = last_gather_offset(bytes) as usize;
        from_lanes(|i| {
            let offset = last.min(lane(&offsets, i) as usize);
            let four = &bytes[offset..][..4];
            u32::from_le_bytes([four[0], four[1], four[2], four[3]])
        })
    }
}
