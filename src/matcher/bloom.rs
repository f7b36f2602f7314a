//! A Bloom filter that keeps all the bits of a key in one word, so that a test costs at most one
//! cache miss.

use crate::simd::prefetch;

/// A set of hashes, which may claim to hold one that it does not. The high bits of a hash choose
/// its word, and each six of the low bits one of its `BITS` bits there.
#[derive(Default)]
pub struct Bloom<const BITS: u32>(Vec<u64>);

impl<const BITS: u32> Bloom<BITS> {
    pub fn new(words: usize) -> Self {
        Bloom(vec![0; words])
    }

    #[inline]
    pub fn insert(&mut self, hash: u64) {
        let word = bucket_of(hash, self.0.len());
        self.0[word] |= Self::mask(hash);
    }

    #[inline(always)]
    pub fn may_contain(&self, hash: u64) -> bool {
        Self::mask(hash) & !self.0[bucket_of(hash, self.0.len())] == 0
    }

    /// Starts to fetch the word of `hash`.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        prefetch(&self.0, bucket_of(hash, self.0.len()));
    }

    pub fn memory(&self) -> usize {
        size_of_val(self.0.as_slice())
    }

    #[inline(always)]
    fn mask(hash: u64) -> u64 {
        let mut mask = 0;
        for bit in 0..BITS {
            mask |= 1 << (hash >> (6 * bit) & 63);
        }
        mask
    }
}

/// Which of `count` equal ranges of all hashes holds `hash`.
#[inline(always)]
pub fn bucket_of(hash: u64, count: usize) -> usize {
    ((u128::from(hash) * count as u128) >> u64::BITS) as usize
}
