//! The SIMD operations for AVX-512, with the byte permutes of Ice Lake and Zen 4.
//!
//! A vector is one register, and most operations are one instruction.

use super::avx2::Avx2;
use super::isa::{ByteSets, Isa, Kernel, LANES, WIDTH, last_gather_offset};
use std::arch::x86_64::*;

/// Proof that the CPU has the parts of AVX-512 that are used here, and all that [`Avx2`] proves.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = Avx2::detect().is_some()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        present.then_some(Avx512(()))
    }

    /// Runs `kernel` inlined into a function in which the compiler may use these instructions.
    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(
            enable = "avx512f,avx512bw,avx512dq,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt"
        )]
        fn with_features<K: Kernel>(isa: Avx512, kernel: K) -> K::Output {
            kernel.run(isa)
        }
        // SAFETY: `self` is only made by `detect`, which saw these features.
        unsafe { with_features(self, kernel) }
    }
}

/// Defines methods that touch registers only.
macro_rules! in_registers {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $output {
            // SAFETY: `self` proves that the instructions exist, and they touch no memory.
            unsafe { $body }
        }
    )*};
}

impl Isa for Avx512 {
    type Vector = __m512i;

    in_registers! {
        fn splat(byte: u8) -> __m512i = _mm512_set1_epi8(byte as i8);
        fn and(a: __m512i, b: __m512i) -> __m512i = _mm512_and_si512(a, b);
        fn or(a: __m512i, b: __m512i) -> __m512i = _mm512_or_si512(a, b);
        fn xor(a: __m512i, b: __m512i) -> __m512i = _mm512_xor_si512(a, b);
        fn add(a: __m512i, b: __m512i) -> __m512i = _mm512_add_epi8(a, b);
        fn min(a: __m512i, b: __m512i) -> __m512i = _mm512_min_epu8(a, b);
        fn min16(a: __m512i, b: __m512i) -> __m512i = _mm512_min_epu16(a, b);
        fn equal(a: __m512i, b: __m512i) -> u64 = _mm512_cmpeq_epi8_mask(a, b);
        fn splat32(value: u32) -> __m512i = _mm512_set1_epi32(value as i32);
        fn add32(a: __m512i, b: __m512i) -> __m512i = _mm512_add_epi32(a, b);
        fn shift_right32(lanes: __m512i, count: u32) -> __m512i =
            _mm512_srlv_epi32(lanes, _mm512_set1_epi32(count as i32));
        fn signs32(lanes: __m512i) -> u16 = _mm512_movepi32_mask(lanes);
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> __m512i {
        // SAFETY: the array is one vector long, and the load needs no alignment.
        unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn load32(self, lanes: &[u32; LANES]) -> __m512i {
        // SAFETY: the array is one vector long, and the load needs no alignment.
        unsafe { _mm512_loadu_si512(lanes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn classify(self, sets: &ByteSets, bytes: __m512i) -> __m512i {
        // The permute takes two registers as one table of 128 entries, and ignores each top bit.
        let low_entries = self.load(&sets.by_seven_bits[0]);
        let high_entries = self.load(&sets.by_seven_bits[1]);
        // SAFETY: `self` proves that the instruction exists.
        unsafe { _mm512_permutex2var_epi8(low_entries, bytes, high_entries) }
    }

    #[inline(always)]
    fn translate(self, table: &[u8; 32], bytes: __m512i) -> __m512i {
        // SAFETY: the table is as long as the half vector that is loaded.
        unsafe {
            let table = _mm256_loadu_si256(table.as_ptr().cast());
            // The permute looks at six bits. With the table repeated, the sixth has no effect.
            let table_twice = _mm512_broadcast_i64x4(table);
            _mm512_permutexvar_epi8(bytes, table_twice)
        }
    }

    #[inline(always)]
    fn compress(self, bytes: __m512i, keep: u64, out: &mut [u8; 2 * WIDTH]) {
        // SAFETY: `out` is longer than a vector.
        unsafe {
            // One instruction could compress straight to memory, but it is far slower on Zen 4.
            let kept = _mm512_maskz_compress_epi8(keep, bytes);
            _mm512_storeu_si512(out.as_mut_ptr().cast(), kept);
        }
    }

    #[inline(always)]
    fn list_bits(self, bits: u64, base: u16, out: &mut [u16; WIDTH]) {
        // Compressing the numbers 0 to 63 by `bits` leaves the indexes of its set bits. Widened to
        // 16 bits they fill up to two vectors.
        let all_indexes = self.load(&std::array::from_fn(|index| index as u8));
        let (low_out, high_out) = out.split_at_mut(WIDTH / 2);
        // SAFETY: each half of `out` is one vector long.
        unsafe {
            let listed = _mm512_mask_compress_epi8(all_indexes, bits, all_indexes);
            let base = _mm512_set1_epi16(base as i16);
            let low = _mm512_cvtepu8_epi16(_mm512_castsi512_si256(listed));
            _mm512_storeu_si512(low_out.as_mut_ptr().cast(), _mm512_add_epi16(low, base));
            if bits.count_ones() > 32 {
                let high = _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64::<1>(listed));
                _mm512_storeu_si512(high_out.as_mut_ptr().cast(), _mm512_add_epi16(high, base));
            }
        }
    }

    #[inline(always)]
    fn select32(self, table: &[u32; LANES], indexes: __m512i) -> __m512i {
        // SAFETY: `self` proves that the instruction exists.
        unsafe { _mm512_permutexvar_epi32(indexes, self.load32(table)) }
    }

    #[inline(always)]
    fn gather32(self, bytes: &[u8], offsets: __m512i) -> __m512i {
        let last = last_gather_offset(bytes);
        // SAFETY: each offset is clamped, so that its four bytes lie within `bytes`.
        unsafe {
            let clamped = _mm512_min_epu32(offsets, _mm512_set1_epi32(last));
            _mm512_i32gather_epi32::<1>(clamped, bytes.as_ptr().cast())
        }
    }
}
