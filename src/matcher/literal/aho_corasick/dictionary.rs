//! The needles in sorted order, which stands in for the whole trie.
//!
//! A needle's *rank* is its position in that order. The needles that share a prefix have
//! consecutive ranks: first those that are just the prefix, then the longer ones, in the order of
//! their next byte. So a node of the trie is a range of ranks, and its children divide that range.

use crate::matcher::Needles;
use foldhash::fast::FixedState;
use std::collections::HashSet;
use std::ops::Range;

/// The needles, by rank.
pub struct Dictionary {
    /// In their original order.
    pub needles: Needles,
    /// By rank, the index in `needles`.
    sorted: Vec<u32>,
    /// An upper bound on the number of needles that can end at one offset.
    pub density: usize,
    has_copies: bool,
}

impl Dictionary {
    pub fn new(needles: Needles) -> Dictionary {
        let (sorted, most_copies) = sort(&needles);
        // Needles that end at the same place either differ in length or are copies.
        let lengths: HashSet<usize, FixedState> = needles.iter().map(<[u8]>::len).collect();
        Dictionary {
            needles,
            sorted,
            density: lengths.len() * most_copies,
            has_copies: most_copies > 1,
        }
    }

    /// The number of needles.
    pub fn len(&self) -> usize {
        self.sorted.len()
    }

    pub fn memory(&self) -> usize {
        self.needles.memory() + size_of_val(self.sorted.as_slice())
    }

    #[inline]
    pub fn needle(&self, rank: u32) -> &[u8] {
        self.needles.get(self.sorted[rank as usize] as usize)
    }

    #[inline]
    pub fn id(&self, rank: u32) -> u32 {
        self.needles.id(self.sorted[rank as usize] as usize)
    }

    /// The ranks of the needle at `first` and of the copies that follow it.
    #[inline]
    pub fn copies(&self, first: u32) -> Range<u32> {
        let is_copy = |&rank: &u32| self.has_copies && self.needle(rank) == self.needle(first);
        let others = (first + 1..self.len() as u32).take_while(is_copy).count();
        first..first + 1 + others as u32
    }

    /// Of `ranks`, whose needles share their first `depth` bytes, those that have no more bytes.
    #[inline]
    pub fn ending_at(&self, ranks: Range<u32>, depth: u32) -> Range<u32> {
        let start = ranks.start;
        let end = self.partition_point(ranks, |needle| needle.len() == depth as usize);
        start..end
    }

    /// Of `ranks`, whose needles share their first `depth` bytes and are all longer than that,
    /// those whose next byte is `byte`.
    #[inline]
    pub fn continuing_with(&self, ranks: Range<u32>, depth: u32, byte: u8) -> Range<u32> {
        let depth = depth as usize;
        let start = self.partition_point(ranks.clone(), |needle| needle[depth] < byte);
        let end = self.partition_point(start..ranks.end, |needle| needle[depth] == byte);
        start..end
    }

    /// The first of `ranks` whose needle fails `test`, by binary search. The needles that pass must
    /// all come before those that fail.
    fn partition_point(&self, ranks: Range<u32>, test: impl Fn(&[u8]) -> bool) -> u32 {
        let indexes = &self.sorted[ranks.start as usize..ranks.end as usize];
        let passing = indexes.partition_point(|&index| test(self.needles.get(index as usize)));
        ranks.start + passing as u32
    }
}

/// How many of a needle's bytes its sort key holds.
const KEY_BYTES: usize = 12;

/// A needle's first bytes, padded with zeros, with its index in the 32 bits below them. Sorting
/// these keys settles nearly every comparison without the cache miss of reading the needle.
#[inline]
fn sort_key(needle: &[u8], index: u32) -> u128 {
    let mut bytes = [0; 16];
    let used = needle.len().min(KEY_BYTES);
    bytes[..used].copy_from_slice(&needle[..used]);
    u128::from_be_bytes(bytes) | u128::from(index)
}

#[inline]
fn first_bytes_of(key: u128) -> u128 {
    key >> u32::BITS
}

#[inline]
fn index_of(key: u128) -> u32 {
    key as u32
}

/// The indexes of the needles in sorted order, and the most copies that there are of any one.
fn sort(needles: &Needles) -> (Vec<u32>, usize) {
    let mut keys: Vec<u128> = needles
        .iter()
        .zip(0..)
        .map(|(needle, index)| sort_key(needle, index))
        .collect();
    keys.sort_unstable();

    // Only the needles whose keys tie are compared in full.
    let needle_of = |key: &u128| needles.get(index_of(*key) as usize);
    let mut most_copies = 1;
    for tied in keys.chunk_by_mut(|a, b| first_bytes_of(*a) == first_bytes_of(*b)) {
        if tied.len() == 1 {
            continue;
        }
        tied.sort_by(|a, b| needle_of(a).cmp(needle_of(b)));
        for copies in tied.chunk_by(|a, b| needle_of(a) == needle_of(b)) {
            most_copies = most_copies.max(copies.len());
        }
    }

    let sorted = keys.iter().map(|&key| index_of(key)).collect();
    (sorted, most_copies)
}
