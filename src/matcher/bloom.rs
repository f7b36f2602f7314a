//! A blocked Bloom filter: it keeps all the bits of a key in one word, so that a test costs at most
//! one cache miss.

use crate::simd::prefetch;

/// A set of hashes, with false positives. The high bits of a hash choose its word, and `BITS`
/// groups of six low bits each choose a bit in that word.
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

    /// Prefetches the word of `hash`.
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

/// Maps `hash` to `0..count` by its high bits, without a division.
#[inline(always)]
pub fn bucket_of(hash: u64, count: usize) -> usize {
    ((u128::from(hash) * count as u128) >> u64::BITS) as usize
}
