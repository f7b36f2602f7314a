//! Many k-mers: DNA needles that all have the same length.
//!
//! K-mers from a genome hit its repeats millions of times, and walking a large trie for each hit
//! misses the cache at every base. With two bits for each base, a k-mer is an integer instead,
//! which is looked up in a table. A needle then takes 12 bytes.

use crate::matcher::adapter::lookback::Lookback;
use crate::matcher::bloom::{Bloom, bucket_of};
use crate::matcher::{Case, EVERY_HIT, Explanation, Hit, Matcher, OnHit, Scanner, Tuning};
use crate::simd::grams::{self, Grams};
use crate::simd::{Level, WIDTH, bits};
use crate::syntax::iupac::{self, are_plain_bases};

/// The most bases that a `u64` holds.
pub const MAX_LENGTH: usize = iupac::PACKED_BASES;
/// Shorter needles than this cannot be prefiltered at a stride.
const SHORTEST_FOR_STRIDE: usize = 15;
/// The words of candidates that such a prefilter fills at once.
const BATCH_WORDS: usize = 64;

const NEEDLES_PER_BUCKET: usize = 4;
const NEEDLES_PER_BLOOM_WORD: usize = 4;

/// Packed, so that two million take 24 MB and not 32.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct HashedKmer {
    hash: u64,
    id: u32,
}

/// The needles of a [`Kmers`], while they are being gathered.
pub struct KmerList {
    length: usize,
    entries: Vec<HashedKmer>,
    grams: Option<Grams>,
}

impl KmerList {
    /// For about `count` needles of `length` bases. Returns `None` if Aho-Corasick is as good.
    pub fn new(count: usize, length: usize, tuning: Tuning) -> Option<KmerList> {
        let are_very_many = count >= tuning.kmers_at_a_stride;
        let suits_stride = count > tuning.few_kmers && length >= SHORTEST_FOR_STRIDE;
        if length > MAX_LENGTH || !(are_very_many || suits_stride) {
            return None;
        }
        // The prefilter hashes one window in every `stride`, so a needle must hold a whole window
        // at each of its first `stride` offsets. The longer stride is for needles that can do so
        // with the widest window.
        let grams = (!are_very_many).then(|| {
            let stride = if length >= grams::WIDEST + 7 { 8 } else { 4 };
            let window = grams::WIDEST.min(length + 1 - stride);
            Grams::new(count, window, stride, Case::Exact.mask())
        });
        Some(KmerList {
            length,
            entries: Vec::with_capacity(count),
            grams,
        })
    }

    /// Adds a needle, in the codes of [`iupac`], if it has the right length and no ambiguity. Says
    /// whether it did.
    pub fn try_push(&mut self, id: u32, needle: &[u8]) -> bool {
        if needle.len() != self.length || !are_plain_bases(needle) {
            return false;
        }
        let hash = hash_of_codes(needle);
        self.entries.push(HashedKmer { hash, id });
        if let Some(grams) = &mut self.grams {
            grams.insert(needle);
        }
        true
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}

/// Hashes the last `length` of `bases`. Different k-mers never collide, since each step is
/// invertible.
#[inline]
fn hash(bases: u64, length: usize) -> u64 {
    const ODD_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;
    let kmer = bases & (u64::MAX >> (2 * (MAX_LENGTH - length)));
    let product = kmer.wrapping_mul(ODD_FACTOR);
    product ^ (product >> 32)
}

#[inline]
fn hash_of_codes(codes: &[u8]) -> u64 {
    hash(iupac::pack(codes), codes.len())
}

/// The matcher: prefilters that pick candidates, and a table that confirms them.
pub struct Kmers {
    length: usize,
    /// Tests a short window at every few bases, unless the needles are so many that most would
    /// pass.
    grams: Option<Grams>,
    /// Tests whole k-mers: the candidates of `grams`, or else at every base.
    bloom: Bloom<3>,
    /// In the order of their hashes.
    entries: Vec<HashedKmer>,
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
            grams,
        } = list;
        entries.sort_unstable_by_key(|entry| entry.hash);
        let bucket_count = 1 + entries.len() / NEEDLES_PER_BUCKET;
        let mut buckets = vec![0; bucket_count + 1];
        for &HashedKmer { hash, .. } in &entries {
            buckets[bucket_of(hash, bucket_count) + 1] += 1;
        }
        for bucket in 1..buckets.len() {
            buckets[bucket] += buckets[bucket - 1];
        }
        let mut bloom = Bloom::new(1 + entries.len() / NEEDLES_PER_BLOOM_WORD);
        for &HashedKmer { hash, .. } in &entries {
            bloom.insert(hash);
        }

        let copies = entries.chunk_by(|a, b| a.hash == b.hash);
        Kmers {
            length,
            most_copies: copies.map(<[HashedKmer]>::len).max().unwrap_or(1),
            grams,
            bloom,
            entries,
            buckets,
            level,
        }
    }

    /// Reports the hits that lie within `haystack`.
    fn search(&self, haystack: &[u8], on_hit: &mut OnHit) {
        match &self.grams {
            Some(grams) => self.search_at_stride(grams, haystack, on_hit),
            None => self.level.with_bit_instructions(
                #[inline(always)]
                || self.search_at_every_base(haystack, on_hit),
            ),
        }
    }

    fn search_at_stride(&self, grams: &Grams, haystack: &[u8], on_hit: &mut OnHit) {
        let mut wanted_from = EVERY_HIT;
        let mut try_candidate = |start: usize| {
            if start as u64 >= wanted_from {
                let hash = hash_of_codes(&haystack[start..start + self.length]);
                if self.bloom.may_contain(hash) {
                    wanted_from = self.report(haystack, start, hash, on_hit);
                }
            }
        };

        // The prefilter takes whole words of starts, and reads some way past each.
        let margin = self.length.max(grams::OVERREAD);
        let prefiltered_end = haystack.len().saturating_sub(margin) / WIDTH * WIDTH;
        let mut at = 0;
        while at < prefiltered_end {
            let words = ((prefiltered_end - at) / WIDTH).min(BATCH_WORDS);
            let candidates = &mut [0; BATCH_WORDS][..words];
            grams.mark(self.level, &haystack[at..], candidates);
            for &word in candidates.iter() {
                bits(word).for_each(|bit| try_candidate(at + bit));
                at += WIDTH;
            }
        }

        // The few starts that are left are all candidates.
        let starts_end = (haystack.len() + 1).saturating_sub(self.length);
        (prefiltered_end..starts_end).for_each(try_candidate);
    }

    #[inline(always)]
    fn search_at_every_base(&self, haystack: &[u8], on_hit: &mut OnHit) {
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
                self.bloom.prefetch(*hash_here);
            }
            let mut candidates = 0;
            for &hash in hashes[..batch.len()].iter().rev() {
                candidates = candidates << 1 | u64::from(self.bloom.may_contain(hash));
            }
            for place in bits(candidates) {
                if let Some(start) = (first_end + place).checked_sub(self.length)
                    && start as u64 >= wanted_from
                {
                    wanted_from = self.report(haystack, start, hashes[place], on_hit);
                }
            }
        }
    }

    /// Reports the needles at `start`, where the bases have this hash, and returns what the
    /// callback did.
    #[inline]
    fn report(&self, haystack: &[u8], start: usize, hash: u64, on_hit: &mut OnHit) -> u64 {
        let end = start + self.length;
        let mut entries = self.find(hash).peekable();
        let mut wanted_from = EVERY_HIT;
        // The hash treats an ambiguity code as a plain base, so those are ruled out here.
        if entries.peek().is_some() && are_plain_bases(&haystack[start..end]) {
            while let Some(entry) = entries.next_if(|_| wanted_from <= start as u64) {
                wanted_from = on_hit(Hit::exact(start as u64, end as u64, entry.id));
            }
        }
        wanted_from
    }

    #[inline]
    fn find(&self, hash: u64) -> impl Iterator<Item = &HashedKmer> {
        let bucket = bucket_of(hash, self.buckets.len() - 1);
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
        let search = |haystack: &[u8], on_hit: &mut OnHit| self.search(haystack, on_hit);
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
        if let Some(grams) = &self.grams {
            let window = grams.window();
            let stride = grams.stride();
            let name = format_args!("hashes of {window} bytes at stride {stride}");
            explanation.add_part("filter", name, grams.memory());
        }
        let memory = self.bloom.memory();
        explanation.add_part("filter", "a Bloom filter of the whole strings", memory);
    }
}
