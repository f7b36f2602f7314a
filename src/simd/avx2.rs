//! AVX2, with two registers to a vector.

use super::WIDTH;
use super::isa::{ByteSets, Isa, Kernel, LANES, last_offset};
use super::portable::compress_runs;
use std::arch::x86_64::*;

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

type Pair = [__m256i; 2];

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Avx2(()))
    }

    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enabled<K: Kernel>(isa: Avx2, kernel: K) -> K::Output {
            kernel.run(isa)
        }
        // SAFETY: `self` is only made by `detect`, which saw these features.
        unsafe { enabled(self, kernel) }
    }

    /// A shuffle table in both halves of a register.
    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> __m256i {
        // SAFETY: the array is as long as the load, which needs no alignment.
        unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(entries.as_ptr().cast())) }
    }
}

/// Evaluates `$body`, which touches registers only, for each half of the named vectors.
macro_rules! halves {
    ($($v:ident),* => $body:expr) => {
        // SAFETY: used only in methods of `Avx2`, which proves that the instructions exist.
        unsafe { [{ $(let $v = $v[0];)* $body }, { $(let $v = $v[1];)* $body }] }
    };
}

/// Defines methods that are one instruction on each half.
macro_rules! pairwise {
    ($($name:ident = $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, a: Pair, b: Pair) -> Pair {
            halves!(a, b => $intrinsic(a, b))
        }
    )*};
}

impl Isa for Avx2 {
    type V = Pair;

    pairwise! {
        and = _mm256_and_si256,
        or = _mm256_or_si256,
        xor = _mm256_xor_si256,
        add = _mm256_add_epi8,
        min = _mm256_min_epu8,
        min16 = _mm256_min_epu16,
        add32 = _mm256_add_epi32,
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Pair {
        // SAFETY: the array is two registers long, and the loads need no alignment.
        unsafe {
            [
                _mm256_loadu_si256(bytes.as_ptr().cast()),
                _mm256_loadu_si256(bytes[32..].as_ptr().cast()),
            ]
        }
    }

    #[inline(always)]
    fn load32(self, lanes: &[u32; LANES]) -> Pair {
        // SAFETY: the array is two registers long, and the loads need no alignment.
        unsafe {
            [
                _mm256_loadu_si256(lanes.as_ptr().cast()),
                _mm256_loadu_si256(lanes[8..].as_ptr().cast()),
            ]
        }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Pair {
        halves!(=> _mm256_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn splat32(self, lane: u32) -> Pair {
        halves!(=> _mm256_set1_epi32(lane as i32))
    }

    #[inline(always)]
    fn equal(self, a: Pair, b: Pair) -> u64 {
        let [low, high] = halves!(a, b => _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) as u32);
        u64::from(low) | u64::from(high) << 32
    }

    #[inline(always)]
    fn classify(self, sets: &ByteSets, v: Pair) -> Pair {
        let (by_low, by_high) = (
            self.table(&sets.by_low_nibble),
            self.table(&sets.by_high_nibble),
        );
        let low = self.and(v, self.splat(15));
        let high = self.and(self.shift_right32(v, 4), self.splat(15));
        halves!(low, high => _mm256_and_si256(_mm256_shuffle_epi8(by_low, low), _mm256_shuffle_epi8(by_high, high)))
    }

    #[inline(always)]
    fn translate(self, table: &[u8; 32], v: Pair) -> Pair {
        let parts = table.as_chunks().0;
        let (first, second) = (self.table(&parts[0]), self.table(&parts[1]));
        let (low, fifth_bit) = (
            self.and(v, self.splat(15)),
            halves!(v => _mm256_slli_epi32::<3>(v)),
        );
        halves!(low, fifth_bit =>
            _mm256_blendv_epi8(_mm256_shuffle_epi8(first, low), _mm256_shuffle_epi8(second, low), fifth_bit))
    }

    #[inline(always)]
    fn compress(self, v: Pair, keep: u64, out: &mut [u8; 2 * WIDTH]) {
        // SAFETY: both types are 64 bytes of plain data.
        compress_runs(
            unsafe { std::mem::transmute::<Pair, [u8; WIDTH]>(v) },
            keep,
            out,
        );
    }

    #[inline(always)]
    fn shift_right32(self, v: Pair, count: u32) -> Pair {
        halves!(v => _mm256_srlv_epi32(v, _mm256_set1_epi32(count as i32)))
    }

    #[inline(always)]
    fn signs32(self, v: Pair) -> u16 {
        let [low, high] = halves!(v => _mm256_movemask_ps(_mm256_castsi256_ps(v)) as u16);
        low | high << 8
    }

    #[inline(always)]
    fn select32(self, table: &[u32; LANES], v: Pair) -> Pair {
        let [first, second] = self.load32(table);
        let fourth_bit = halves!(v => _mm256_slli_epi32::<28>(v));
        halves!(v, fourth_bit => _mm256_castps_si256(_mm256_blendv_ps(
            _mm256_castsi256_ps(_mm256_permutevar8x32_epi32(first, v)),
            _mm256_castsi256_ps(_mm256_permutevar8x32_epi32(second, v)),
            _mm256_castsi256_ps(fourth_bit),
        )))
    }

    #[inline(always)]
    fn gather32(self, bytes: &[u8], offsets: Pair) -> Pair {
        let (last, base) = (last_offset(bytes), bytes.as_ptr().cast());
        let [low, high] = halves!(offsets => _mm256_min_epu32(offsets, _mm256_set1_epi32(last)));
        // SAFETY: each offset was clamped, so that its four bytes lie within `bytes`.
        unsafe {
            [
                _mm256_i32gather_epi32::<1>(base, low),
                _mm256_i32gather_epi32::<1>(base, high),
            ]
        }
    }
}
