//! Plain loops over arrays, which the compiler turns into whatever vectors the target always has.

use super::WIDTH;
use super::isa::{ByteSets, Isa, LANES, last_offset};
use std::array::from_fn;

#[derive(Clone, Copy)]
pub struct Portable;

type Bytes = [u8; WIDTH];

#[inline(always)]
fn lane(v: &Bytes, index: usize) -> u32 {
    u32::from_le_bytes(v.as_chunks().0[index])
}

#[inline(always)]
fn from_lanes(value: impl Fn(usize) -> u32) -> Bytes {
    let mut v = [0; WIDTH];
    for (index, bytes) in v.as_chunks_mut().0.iter_mut().enumerate() {
        *bytes = value(index).to_le_bytes();
    }
    v
}

/// [`Isa::compress`] by one copy for each run of kept bytes; a vector of FASTA has one or two.
#[inline(always)]
pub fn compress_runs(v: Bytes, mut keep: u64, out: &mut [u8; 2 * WIDTH]) {
    let mut padded = [0; 2 * WIDTH];
    padded[..WIDTH].copy_from_slice(&v);
    let mut written = 0;
    while keep != 0 {
        let start = keep.trailing_zeros() as usize;
        out[written % WIDTH..][..WIDTH].copy_from_slice(&padded[start..][..WIDTH]);
        written += (keep >> start).trailing_ones() as usize;
        keep &= keep.wrapping_add(1 << start);
    }
}

/// Defines methods that are one expression.
macro_rules! methods {
    ($(fn $name:ident($($argument:ident: $type:ty),*) = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> Bytes {
            $body
        }
    )*};
}

impl Isa for Portable {
    type V = Bytes;

    methods! {
        fn load(bytes: &Bytes) = *bytes;
        fn splat(byte: u8) = [byte; WIDTH];
        fn and(a: Bytes, b: Bytes) = from_fn(|i| a[i] & b[i]);
        fn or(a: Bytes, b: Bytes) = from_fn(|i| a[i] | b[i]);
        fn xor(a: Bytes, b: Bytes) = from_fn(|i| a[i] ^ b[i]);
        fn add(a: Bytes, b: Bytes) = from_fn(|i| a[i].wrapping_add(b[i]));
        fn min(a: Bytes, b: Bytes) = from_fn(|i| a[i].min(b[i]));
        fn classify(sets: &ByteSets, v: Bytes) = from_fn(|i| sets.exact[usize::from(v[i])]);
        fn translate(table: &[u8; 32], v: Bytes) = from_fn(|i| table[usize::from(v[i] & 31)]);
        fn load32(lanes: &[u32; LANES]) = from_lanes(|i| lanes[i]);
        fn splat32(value: u32) = from_lanes(|_| value);
        fn add32(a: Bytes, b: Bytes) = from_lanes(|i| lane(&a, i).wrapping_add(lane(&b, i)));
        fn shift_right32(v: Bytes, count: u32) = from_lanes(|i| lane(&v, i) >> count);
        fn select32(table: &[u32; LANES], v: Bytes) = from_lanes(|i| table[lane(&v, i) as usize % LANES]);
    }

    #[inline(always)]
    fn min16(self, mut a: Bytes, b: Bytes) -> Bytes {
        for (a, b) in a.as_chunks_mut().0.iter_mut().zip(b.as_chunks().0) {
            *a = u16::from_le_bytes(*a)
                .min(u16::from_le_bytes(*b))
                .to_le_bytes();
        }
        a
    }

    #[inline(always)]
    fn equal(self, a: Bytes, b: Bytes) -> u64 {
        let same: Bytes = from_fn(|i| u8::from(a[i] == b[i]));
        // The multiplication gathers the low bits of eight bytes in the top byte.
        let gathered =
            |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        same.as_chunks()
            .0
            .iter()
            .rev()
            .fold(0, |mask, eight| mask << 8 | gathered(eight))
    }

    #[inline(always)]
    fn compress(self, v: Bytes, keep: u64, out: &mut [u8; 2 * WIDTH]) {
        compress_runs(v, keep, out);
    }

    #[inline(always)]
    fn signs32(self, v: Bytes) -> u16 {
        (0..LANES).fold(0, |mask, i| mask | ((lane(&v, i) >> 31) as u16) << i)
    }

    #[inline(always)]
    fn gather32(self, bytes: &[u8], offsets: Bytes) -> Bytes {
        let last = last_offset(bytes) as usize;
        from_lanes(|i| {
            let four = &bytes[last.min(lane(&offsets, i) as usize)..][..4];
            u32::from_le_bytes([four[0], four[1], four[2], four[3]])
        })
    }
}
