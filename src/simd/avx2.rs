//! The SIMD operations for AVX2.
//!
//! An AVX2 register has 32 bytes, so a vector is two registers and most operations are done twice.

use super::isa::{ByteSets, Isa, Kernel, LANES, WIDTH, last_gather_offset};
use super::portable::compress_runs;
use std::arch::x86_64::*;

/// Proof that the CPU has AVX2, and the bit instructions that come with it.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

/// The low and the high half of a vector.
type Halves = [__m256i; 2];

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Avx2(()))
    }

    /// Runs `kernel` inlined into a function in which the compiler may use these instructions.
    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn with_features<K: Kernel>(isa: Avx2, kernel: K) -> K::Output {
            kernel.run(isa)
        }
        // SAFETY: `self` is only made by `detect`, which saw these features.
        unsafe { with_features(self, kernel) }
    }

    /// Loads a table for the byte shuffle, which looks up each 16 bytes of a register separately
    /// and so needs the table twice.
    #[inline(always)]
    fn shuffle_table(self, entries: &[u8; 16]) -> __m256i {
        // SAFETY: the array is as long as the load, which needs no alignment.
        unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(entries.as_ptr().cast())) }
    }
}

/// Evaluates `$body` twice and gives both results: first with each of the named vectors standing
/// for its low half, then for its high half. `$body` must touch registers only.
macro_rules! on_each_half {
    ($($vector:ident),* => $body:expr) => {
        // SAFETY: used only in methods of `Avx2`, which proves that the instructions exist.
        unsafe {
            [
                {
                    $(let $vector = $vector[0];)*
                    $body
                },
                {
                    $(let $vector = $vector[1];)*
                    $body
                },
            ]
        }
    };
}

/// Defines methods of two vectors that are one instruction on each half.
macro_rules! binary_operations {
    ($($name:ident = $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, a: Halves, b: Halves) -> Halves {
            on_each_half!(a, b => $intrinsic(a, b))
        }
    )*};
}

impl Isa for Avx2 {
    type Vector = Halves;

    binary_operations! {
        and = _mm256_and_si256,
        or = _mm256_or_si256,
        xor = _mm256_xor_si256,
        add = _mm256_add_epi8,
        min = _mm256_min_epu8,
        min16 = _mm256_min_epu16,
        add32 = _mm256_add_epi32,
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Halves {
        // SAFETY: the array is two registers long, and the loads need no alignment.
        unsafe {
            let low = _mm256_loadu_si256(bytes.as_ptr().cast());
            let high = _mm256_loadu_si256(bytes[WIDTH / 2..].as_ptr().cast());
            [low, high]
        }
    }

    #[inline(always)]
    fn load32(self, lanes: &[u32; LANES]) -> Halves {
        // SAFETY: the array is two registers long, and the loads need no alignment.
        unsafe {
            let low = _mm256_loadu_si256(lanes.as_ptr().cast());
            let high = _mm256_loadu_si256(lanes[LANES / 2..].as_ptr().cast());
            [low, high]
        }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Halves {
        on_each_half!(=> _mm256_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn splat32(self, value: u32) -> Halves {
        on_each_half!(=> _mm256_set1_epi32(value as i32))
    }

    #[inline(always)]
    fn equal(self, a: Halves, b: Halves) -> u64 {
        let [low, high] = on_each_half!(a, b => {
            let same = _mm256_cmpeq_epi8(a, b);
            _mm256_movemask_epi8(same) as u32
        });
        u64::from(low) | (u64::from(high) << 32)
    }

    #[inline(always)]
    fn classify(self, sets: &ByteSets, bytes: Halves) -> Halves {
        let by_low_nibble = self.shuffle_table(&sets.by_low_nibble);
        let by_high_nibble = self.shuffle_table(&sets.by_high_nibble);
        let low_nibbles = self.and(bytes, self.splat(0x0F));
        // There is no shift of single bytes. The mask clears what a wider one brings in.
        let high_nibbles = self.and(self.shift_right32(bytes, 4), self.splat(0x0F));
        on_each_half!(low_nibbles, high_nibbles => {
            let sets_of_low = _mm256_shuffle_epi8(by_low_nibble, low_nibbles);
            let sets_of_high = _mm256_shuffle_epi8(by_high_nibble, high_nibbles);
            _mm256_and_si256(sets_of_low, sets_of_high)
        })
    }

    #[inline(always)]
    fn ascii_members(self, sets: &ByteSets, bytes: Halves) -> u64 {
        // The high nibble rules out the bytes beyond ASCII.
        !self.zeros(self.classify(sets, bytes))
    }

    #[inline(always)]
    fn translate(self, table: &[u8; 32], bytes: Halves) -> Halves {
        // A shuffle has only 16 entries, so both parts of the table are looked up and the fifth bit
        // chooses between the results. It is moved to the top of its byte, where a blend looks.
        let parts = table.as_chunks().0;
        let first_part = self.shuffle_table(&parts[0]);
        let second_part = self.shuffle_table(&parts[1]);
        let low_nibbles = self.and(bytes, self.splat(0x0F));
        let fifth_bit = on_each_half!(bytes => _mm256_slli_epi32::<3>(bytes));
        on_each_half!(low_nibbles, fifth_bit => {
            let from_first = _mm256_shuffle_epi8(first_part, low_nibbles);
            let from_second = _mm256_shuffle_epi8(second_part, low_nibbles);
            _mm256_blendv_epi8(from_first, from_second, fifth_bit)
        })
    }

    #[inline(always)]
    fn compress(self, bytes: Halves, keep: u64, out: &mut [u8; 2 * WIDTH]) {
        // SAFETY: both types are 64 bytes of plain data.
        let bytes = unsafe { std::mem::transmute::<Halves, [u8; WIDTH]>(bytes) };
        compress_runs(bytes, keep, out);
    }

    #[inline(always)]
    fn shift_right32(self, lanes: Halves, count: u32) -> Halves {
        on_each_half!(lanes => _mm256_srlv_epi32(lanes, _mm256_set1_epi32(count as i32)))
    }

    #[inline(always)]
    fn signs32(self, lanes: Halves) -> u16 {
        let [low, high] =
            on_each_half!(lanes => _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u16);
        low | (high << 8)
    }

    #[inline(always)]
    fn select32(self, table: &[u32; LANES], indexes: Halves) -> Halves {
        // As in `translate`: a permute has only 8 entries, and the fourth bit chooses between two.
        // The casts are free, and are there because only floats have a blend of 32-bit lanes.
        let [first_part, second_part] = self.load32(table);
        let fourth_bit = on_each_half!(indexes => _mm256_slli_epi32::<28>(indexes));
        on_each_half!(indexes, fourth_bit => {
            let from_first = _mm256_permutevar8x32_epi32(first_part, indexes);
            let from_second = _mm256_permutevar8x32_epi32(second_part, indexes);
            let chosen = _mm256_blendv_ps(
                _mm256_castsi256_ps(from_first),
                _mm256_castsi256_ps(from_second),
                _mm256_castsi256_ps(fourth_bit),
            );
            _mm256_castps_si256(chosen)
        })
    }

    #[inline(always)]
    fn gather32(self, bytes: &[u8], offsets: Halves) -> Halves {
        let last = last_gather_offset(bytes);
        let base = bytes.as_ptr().cast();
        let [low_offsets, high_offsets] =
            on_each_half!(offsets => _mm256_min_epu32(offsets, _mm256_set1_epi32(last)));
        // SAFETY: each offset was clamped, so that its four bytes lie within `bytes`.
        unsafe {
            let low = _mm256_i32gather_epi32::<1>(base, low_offsets);
            let high = _mm256_i32gather_epi32::<1>(base, high_offsets);
            [low, high]
        }
    }
}
