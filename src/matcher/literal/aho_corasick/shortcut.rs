//! Finds the needles that start at one offset by hashing, without the trie.
//!
//! When a long list hits all the time, each hit walks a path of the trie that no other shares, and
//! misses the cache at every byte. Here the first bytes at a candidate say which lengths are worth
//! trying, and each of those is one lookup.

use super::dictionary::Dictionary;
use crate::matcher::Case;
use crate::matcher::literal::needle_set::hash;
use crate::matcher::prefix_lengths::PrefixLengths;
use crate::simd::bits;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::ops::Range;

/// The bit shared by all lengths that are too great to have their own. If it is set, the candidate
/// is left to the trie.
const TOO_LONG: usize = 63;
/// With more lengths than this to try, the trie is faster.
pub const MAX_LENGTHS: usize = 6;
const MAX_PREFIX_SLOTS: usize = 1 << 19;

pub struct Shortcut {
    hasher: RandomState,
    /// For each prefix, bit `i` is set if a needle with it is `i` bytes longer than the shortest.
    pub lengths: PrefixLengths<u64>,
    /// The rank of the first copy of each needle.
    ranks: HashTable<u32>,
}

/// The needles that start at one offset.
#[derive(Default)]
pub struct NeedlesAtStart {
    /// The length of each, shortest first, and the ranks of its copies.
    pub needles: Vec<(usize, Range<u32>)>,
    folded: Vec<u8>,
}

impl Shortcut {
    pub fn new(dictionary: &Dictionary) -> Shortcut {
        let needles = &dictionary.needles;
        let shortest = needles.iter().map(<[u8]>::len).min().unwrap_or(0);
        let slots = if shortest == needles.longest() {
            1
        } else {
            (2 * needles.len()).min(MAX_PREFIX_SLOTS)
        };
        let hasher = RandomState::default();
        let hash = |bytes: &[u8]| hash(&hasher, bytes);
        let mut lengths = PrefixLengths::new(shortest, slots);
        let mut ranks = HashTable::with_capacity(needles.len());
        for rank in 0..dictionary.len() as u32 {
            let needle = dictionary.needle(rank);
            if rank > 0 && dictionary.needle(rank - 1) == needle {
                continue;
            }
            lengths.insert(needle, 1 << (needle.len() - shortest).min(TOO_LONG), hash);
            ranks.insert_unique(hash(needle), rank, |&other| hash(dictionary.needle(other)));
        }
        Shortcut {
            hasher,
            lengths,
            ranks,
        }
    }

    /// Finds the needles that `text` starts with. Returns false if that is better left to the trie,
    /// or depends on what follows `text`.
    #[inline]
    pub fn find(&self, dictionary: &Dictionary, text: &[u8], found: &mut NeedlesAtStart) -> bool {
        let needles = &dictionary.needles;
        let shortest = self.lengths.prefix_length;
        let mut text = &text[..text.len().min(needles.longest().min(shortest + TOO_LONG))];
        if needles.case == Case::Ignore {
            found.folded.clear();
            found.folded.extend(text.iter().map(u8::to_ascii_lowercase));
            text = &found.folded;
        }
        let Some(lengths) = self.lengths.get(text, |prefix| hash(&self.hasher, prefix)) else {
            return false;
        };
        if lengths >> TOO_LONG != 0 || lengths.count_ones() as usize > MAX_LENGTHS {
            return false;
        }

        found.needles.clear();
        for extra in bits(lengths) {
            let Some(string) = text.get(..shortest + extra) else {
                return false;
            };
            let is_same = |&rank: &u32| dictionary.needle(rank) == string;
            if let Some(&first) = self.ranks.find(hash(&self.hasher, string), is_same) {
                found.needles.push((string.len(), dictionary.copies(first)));
            }
        }
        true
    }
}
