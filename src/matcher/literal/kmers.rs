//! Very many strings of bases that have one length: k-mers.
//!
//! With two bits for each base, a k-mer is a number, and the number for each place in the text
//! follows from the one before. So neither the needles nor the text are ever compared as strings,
//! and a needle takes 12 bytes.

use crate::matcher::adapter::lookback::Lookback;
use crate::matcher::{EVERY_HIT, Explanation, Hit, Matcher, Scanner, Sink};
use crate::simd::{Level, WIDTH, bits};
use crate::syntax::iupac;

/// The most bases that a number holds.
pub const MAX_LENGTH: usize = 32;

const NEEDLES_PER_BUCKET: usize = 4;
const NEEDLES_PER_BLOOM_WORD: usize = 4;
/// Packed, so that two million take 24 MB and not 32.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Entry {
    hash: u64,
    id: u32,
}

/// The needles of a [`Kmers`], while they are being gathered.
pub struct KmerList {
    length: usize,
    entries: Vec<Entry>,
}

impl KmerList {
    /// For needles of `length` bases, which is at most [`MAX_LENGTH`].
    pub fn new(length: usize) -> KmerList {
        let entries = Vec::new();
        KmerList { length, entries }
    }

    /// Adds a needle, in the codes of [`iupac`], if it has the right length and no ambiguity. Says
    /// whether it did.
    pub fn try_push(&mut self, id: u32, needle: &[u8]) -> bool {
        if needle.len() != self.length || !are_plain_bases(needle) {
            return false;
        }
        let hash = hash(
            needle
                .iter()
                .fold(0, |bases, &code| iupac::shift_in(bases, code)),
            self.length,
        );
        self.entries.push(Entry { hash, id });
        true
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}

#[inline]
fn are_plain_bases(codes: &[u8]) -> bool {
    codes
        .iter()
        .fold(true, |all, &code| all & iupac::is_plain_base(code))
}

/// Hashes the last `length` of `bases`. Different bases never share a hash, since each step can be
/// undone.
#[inline]
fn hash(bases: u64, length: usize) -> u64 {
    const ODD_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;
    let kmer = bases & (u64::MAX >> (2 * (MAX_LENGTH - length)));
    let product = kmer.wrapping_mul(ODD_FACTOR);
    product ^ (product >> 32)
}

/// The three bits of a word of the Bloom filter that stand for a hash.
#[inline]
fn bloom_bits(hash: u64) -> u64 {
    1 << (hash & 63) | 1 << (hash >> 6 & 63) | 1 << (hash >> 12 & 63)
}

/// Which of `count` equal parts of all hashes holds `hash`.
#[inline]
fn part(hash: u64, count: usize) -> usize {
    ((u128::from(hash) * count as u128) >> u64::BITS) as usize
}

/// The matcher: a Bloom filter that picks candidates, and a table that confirms them.
pub struct Kmers {
    length: usize,
    bloom: Vec<u64>,
    /// In the order of their hashes.
    entries: Vec<Entry>,
    /// Where each bucket starts in `entries`, and where the last ends.
    buckets: Vec<u32>,
    most_copies: usize,
    level: Level,
}

impl Kmers {
    pub fn new(list: KmerList, level: Level) -> Kmers {
        let KmerList {
            length,
            mut entries,
        } = list;
        entries.sort_unstable_by_key(|entry| entry.hash);
        let bucket_count = 1 + entries.len() / NEEDLES_PER_BUCKET;
        let mut buckets = vec![0; bucket_count + 1];
        let mut bloom = vec![0; 1 + entries.len() / NEEDLES_PER_BLOOM_WORD];
        for &Entry { hash, .. } in &entries {
            buckets[part(hash, bucket_count) + 1] += 1;
            let word = part(hash, bloom.len());
            bloom[word] |= bloom_bits(hash);
        }
        for bucket in 1..buckets.len() {
            buckets[bucket] += buckets[bucket - 1];
        }
        let copies = entries.chunk_by(|a, b| a.hash == b.hash);
        Kmers {
            length,
            most_copies: copies.map(<[Entry]>::len).max().unwrap_or(1),
            bloom,
            entries,
            buckets,
            level,
        }
    }

    /// Reports the hits that lie within `haystack`.
    #[inline(always)]
    fn search(&self, haystack: &[u8], sink: &mut Sink) {
        let mut bases = 0;
        let mut hashes = [0; WIDTH];
        let mut wanted_from = EVERY_HIT;
        for (index, batch) in haystack.chunks(WIDTH).enumerate() {
            let first_end = index * WIDTH + 1;
            // No hit that is wanted holds any of these bases.
            if wanted_from >= (first_end + WIDTH) as u64 {
                continue;
            }
            for (hash_here, &code) in hashes.iter_mut().zip(batch) {
                bases = iupac::shift_in(bases, code);
                *hash_here = hash(bases, self.length);
            }
            // With no branch between the tests, their cache misses overlap.
            let mut candidates = 0;
            for &hash in hashes[..batch.len()].iter().rev() {
                let word = self.bloom[part(hash, self.bloom.len())];
                candidates = candidates << 1 | u64::from(bloom_bits(hash) & !word == 0);
            }
            for place in bits(candidates) {
                let end = first_end + place;
                if let Some(start) = end.checked_sub(self.length)
                    && start as u64 >= wanted_from
                    && are_plain_bases(&haystack[start..end])
                {
                    for entry in self.find(hashes[place]) {
                        wanted_from = sink(Hit::exact(start as u64, end as u64, entry.id));
                        if wanted_from > start as u64 {
                            break;
                        }
                    }
                }
            }
        }
    }

    #[inline]
    fn find(&self, hash: u64) -> impl Iterator<Item = &Entry> {
        let bucket = part(hash, self.buckets.len() - 1);
        let entries =
            &self.entries[self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize];
        let first = entries.partition_point(|entry| entry.hash < hash);
        entries[first..]
            .iter()
            .take_while(move |entry| entry.hash == hash)
    }
}

impl Matcher for Kmers {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let search = |haystack: &[u8], sink: &mut Sink| {
            self.level.with_bit_instructions(
                #[inline(always)]
                || self.search(haystack, sink),
            );
        };
        Box::new(Lookback::new(self.reach(), search))
    }

    fn reach(&self) -> usize {
        self.length
    }

    fn density(&self) -> usize {
        self.most_copies
    }

    fn explain(&self, explanation: &mut Explanation) {
        let count = self.entries.len();
        let name = format_args!(
            "hash table of {count} strings of {} bases, two bits each",
            self.length
        );
        let memory = size_of_val(self.entries.as_slice()) + size_of_val(self.buckets.as_slice());
        explanation.add_part("machine", name, memory);
        explanation.add_part(
            "filter",
            "a Bloom filter of them",
            size_of_val(self.bloom.as_slice()),
        );
    }
}
