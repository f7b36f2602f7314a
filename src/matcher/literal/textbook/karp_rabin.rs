//! Karp-Rabin: keep a hash of a window that rolls over the haystack, and compare a needle only
//! where that hash equals the hash of the needle's last bytes.
//!
//! The hash is a polynomial in [`BASE`], modulo 2^64, whose coefficients are the bytes. So a byte
//! can enter or leave the window in constant time.

use super::slice_search::SliceSearch;
use crate::matcher::Needles;

/// An arbitrary odd number, large enough to spread a byte over the whole hash.
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;
/// With few needles, this many buckets leave nearly all of them empty.
const MIN_BUCKETS: usize = 1024;

/// A needle, filed under the hash of its last bytes.
#[derive(Clone)]
struct HashedSuffix {
    hash: u64,
    index: u32,
}

pub struct KarpRabin {
    /// The length of the window, which is that of the shortest needle.
    window: usize,
    /// What the oldest byte of a full window has been multiplied by.
    oldest_weight: u64,
    /// The needles, by the top bits of their hashes. There is a power of two of buckets.
    buckets: Vec<Vec<HashedSuffix>>,
}

/// The hash once `byte` has entered the window.
fn roll_in(hash: u64, byte: u8) -> u64 {
    hash.wrapping_add(u64::from(byte)).wrapping_mul(BASE)
}

impl KarpRabin {
    /// The hash once `oldest` has left a full window.
    #[inline]
    fn roll_out(&self, hash: u64, oldest: u8) -> u64 {
        hash.wrapping_sub(self.oldest_weight.wrapping_mul(u64::from(oldest)))
    }

    fn bucket_of(&self, hash: u64) -> usize {
        let bucket_bits = self.buckets.len().ilog2();
        (hash >> (u64::BITS - bucket_bits)) as usize
    }
}

impl SliceSearch for KarpRabin {
    const NAME: &str = "Karp-Rabin";

    fn prepare(needles: &Needles) -> Self {
        let window = needles.iter().map(<[u8]>::len).min().unwrap_or(1);
        let bucket_count = needles.len().next_power_of_two().max(MIN_BUCKETS);
        let mut tables = KarpRabin {
            window,
            oldest_weight: BASE.wrapping_pow(window as u32),
            buckets: vec![Vec::new(); bucket_count],
        };
        for (index, needle) in (0..).zip(needles.iter()) {
            let mut hash = 0;
            for &byte in &needle[needle.len() - window..] {
                hash = roll_in(hash, byte);
            }
            let bucket = tables.bucket_of(hash);
            tables.buckets[bucket].push(HashedSuffix { hash, index });
        }
        tables
    }

    fn search(&self, needles: &Needles, haystack: &[u8], mut found: impl FnMut(usize, usize)) {
        let case = needles.case;
        let mut hash = 0;
        for (end, &byte) in (1usize..).zip(haystack) {
            hash = roll_in(hash, case.fold(byte));
            let Some(window_start) = end.checked_sub(self.window) else {
                continue;
            };
            for entry in &self.buckets[self.bucket_of(hash)] {
                if entry.hash != hash {
                    continue;
                }
                let needle = needles.get(entry.index as usize);
                if let Some(start) = end.checked_sub(needle.len())
                    && case.equal(&haystack[start..end], needle)
                {
                    found(start, entry.index as usize);
                }
            }
            hash = self.roll_out(hash, case.fold(haystack[window_start]));
        }
    }

    fn memory(&self) -> usize {
        self.buckets
            .iter()
            .map(|bucket| size_of_val(bucket) + size_of_val(bucket.as_slice()))
            .sum()
    }
}
