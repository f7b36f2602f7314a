//! Finds the needles that start at one place by hashing, without the trie.
//!
//! When a long list hits all the time, each hit walks a path of the trie that no other shares, and
//! misses the cache at every byte. Here the first bytes of the text say which lengths are worth
//! trying, and each of those is one lookup.

use super::dictionary::Dictionary;
use crate::matcher::Case;
use crate::matcher::literal::needle_set::hash;
use crate::simd::bits;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::ops::Range;

/// The bit for the lengths that have none of their own. It leaves the place to the trie.
const TOO_LONG: usize = 63;
/// With more lengths than this to try, the trie is quicker.
pub const MAX_LENGTHS: usize = 6;
const MAX_PREFIX_SLOTS: usize = 1 << 19;

pub struct Shortcut {
    hasher: RandomState,
    /// The length of the shortest needle.
    pub prefix_length: usize,
    /// By the hash of a prefix, a bit for how much longer each needle with it is. Its length is a
    /// power of two.
    lengths: Vec<u64>,
    /// The rank of the first copy of each needle.
    ranks: HashTable<u32>,
}

/// The needles that start at one place.
#[derive(Default)]
pub struct Found {
    /// The length of each, from the least up, and the ranks of its copies.
    pub needles: Vec<(usize, Range<u32>)>,
    folded: Vec<u8>,
}

impl Shortcut {
    pub fn new(dictionary: &Dictionary) -> Shortcut {
        let needles = dictionary.needles();
        let prefix_length = needles.iter().map(<[u8]>::len).min().unwrap_or(0);
        let slots = if prefix_length == needles.longest() {
            1
        } else {
            (2 * needles.len())
                .next_power_of_two()
                .min(MAX_PREFIX_SLOTS)
        };
        let mut shortcut = Shortcut {
            hasher: RandomState::default(),
            prefix_length,
            lengths: vec![0; slots],
            ranks: HashTable::new(),
        };
        let mut ranks = HashTable::with_capacity(needles.len());
        for rank in 0..dictionary.len() as u32 {
            let needle = dictionary.needle(rank);
            if rank > 0 && dictionary.needle(rank - 1) == needle {
                continue;
            }
            let slot = shortcut.slot(&needle[..prefix_length]);
            shortcut.lengths[slot] |= 1 << (needle.len() - prefix_length).min(TOO_LONG);
            let rehash = |&other: &u32| hash(&shortcut.hasher, dictionary.needle(other));
            ranks.insert_unique(hash(&shortcut.hasher, needle), rank, rehash);
        }
        shortcut.ranks = ranks;
        shortcut
    }

    /// Finds the needles that `text` starts with. Returns false if that is better left to the trie,
    /// or depends on what follows `text`.
    #[inline]
    pub fn find(&self, dictionary: &Dictionary, text: &[u8], found: &mut Found) -> bool {
        let needles = dictionary.needles();
        let mut text = &text[..text
            .len()
            .min(needles.longest().min(self.prefix_length + TOO_LONG))];
        if needles.case == Case::Ignore {
            found.folded.clear();
            found.folded.extend(text.iter().map(u8::to_ascii_lowercase));
            text = &found.folded;
        }
        let Some(prefix) = text.get(..self.prefix_length) else {
            return false;
        };
        let lengths = self.lengths[self.slot(prefix)];
        if lengths >> TOO_LONG != 0 || lengths.count_ones() as usize > MAX_LENGTHS {
            return false;
        }

        found.needles.clear();
        for extra in bits(lengths) {
            let Some(string) = text.get(..self.prefix_length + extra) else {
                return false;
            };
            let is_same = |&rank: &u32| dictionary.needle(rank) == string;
            if let Some(&first) = self.ranks.find(hash(&self.hasher, string), is_same) {
                found.needles.push((string.len(), dictionary.copies(first)));
            }
        }
        true
    }

    #[inline]
    fn slot(&self, prefix: &[u8]) -> usize {
        hash(&self.hasher, prefix) as usize & (self.lengths.len() - 1)
    }
}
