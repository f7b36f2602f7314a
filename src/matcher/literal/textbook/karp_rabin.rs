//! Karp-Rabin: roll a hash over the text, and compare only where it equals that of a pattern's last bytes.

use super::{Needles, Textbook};

const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

pub struct KarpRabin {
    /// The length of the shortest pattern.
    window: usize,
    /// The weight of a byte as it leaves the window.
    leaving: u64,
    /// By the top bits of a hash, the whole hash and the index of each pattern.
    buckets: Vec<Vec<(u64, u32)>>,
}

fn roll(hash: u64, byte: u8) -> u64 {
    hash.wrapping_add(byte.into()).wrapping_mul(BASE)
}

impl KarpRabin {
    fn bucket(&self, hash: u64) -> usize {
        (hash >> (64 - self.buckets.len().ilog2())) as usize
    }
}

impl Textbook for KarpRabin {
    const NAME: &str = "Karp-Rabin";

    fn prepare(needles: &Needles) -> Self {
        let window = needles.iter().map(<[u8]>::len).min().unwrap_or(1);
        let buckets = vec![Vec::new(); needles.len().next_power_of_two().max(1024)];
        let mut tables = KarpRabin {
            window,
            leaving: BASE.wrapping_pow(window as u32),
            buckets,
        };
        for (index, needle) in (0..).zip(needles.iter()) {
            let hash = needle[needle.len() - window..]
                .iter()
                .copied()
                .fold(0, roll);
            let bucket = tables.bucket(hash);
            tables.buckets[bucket].push((hash, index));
        }
        tables
    }

    fn search(&self, needles: &Needles, text: &[u8], mut found: impl FnMut(usize, usize)) {
        let (case, mut hash) = (needles.case, 0);
        for (end, &byte) in (1usize..).zip(text) {
            hash = roll(hash, case.fold(byte));
            let Some(oldest) = end.checked_sub(self.window) else {
                continue;
            };
            for &(_, index) in self.buckets[self.bucket(hash)]
                .iter()
                .filter(|entry| entry.0 == hash)
            {
                let needle = needles.get(index as usize);
                if let Some(start) = end.checked_sub(needle.len())
                    && case.equal(&text[start..end], needle)
                {
                    found(start, index as usize);
                }
            }
            hash = hash.wrapping_sub(self.leaving.wrapping_mul(case.fold(text[oldest]).into()));
        }
    }

    fn memory(&self) -> usize {
        self.buckets
            .iter()
            .map(|bucket| size_of_val(bucket) + size_of_val(bucket.as_slice()))
            .sum()
    }
}
