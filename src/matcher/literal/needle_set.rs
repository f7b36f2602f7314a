//! Needles in a hash table, for a search that already knows where a match would start and end.

use crate::matcher::Needles;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hasher};

/// Finds the needles that equal a given string. The same needle may be listed more than once.
pub struct NeedleSet {
    pub needles: Needles,
    hasher: RandomState,
    /// The index of the first copy of each needle. The bytes stay in `needles`.
    table: HashTable<u32>,
    /// By the index of a first copy, the indexes of the other copies, if there are any.
    copies: HashMap<u32, Vec<u32>, RandomState>,
}

#[inline]
pub(super) fn hash(hasher: &RandomState, bytes: &[u8]) -> u64 {
    let mut state = hasher.build_hasher();
    state.write(bytes);
    state.finish()
}

impl NeedleSet {
    pub fn new(needles: Needles) -> NeedleSet {
        let hasher = RandomState::default();
        let mut copies: HashMap<u32, Vec<u32>, RandomState> = HashMap::default();
        let mut table = HashTable::with_capacity(needles.len());
        for index in 0..needles.len() as u32 {
            let needle = needles.get(index as usize);
            let is_same = |&other: &u32| needles.get(other as usize) == needle;
            let rehash = |&other: &u32| hash(&hasher, needles.get(other as usize));
            let entry = table.entry(hash(&hasher, needle), is_same, rehash);
            let first = *entry.or_insert(index).get();
            if first != index {
                copies.entry(first).or_default().push(index);
            }
        }
        NeedleSet {
            needles,
            hasher,
            table,
            copies,
        }
    }

    /// Visits the id of each needle that equals `text`, which must be folded already.
    #[inline]
    pub fn find(&self, text: &[u8], mut visit: impl FnMut(u32)) {
        let is_same = |&index: &u32| self.needles.get(index as usize) == text;
        let Some(&first) = self.table.find(hash(&self.hasher, text), is_same) else {
            return;
        };
        visit(self.needles.id(first as usize));
        if let Some(others) = self.copies.get(&first) {
            for &index in others {
                visit(self.needles.id(index as usize));
            }
        }
    }

    /// The most copies that there are of one needle.
    pub fn most_copies(&self) -> usize {
        let most_others = self.copies.values().map(Vec::len).max().unwrap_or(0);
        1 + most_others
    }

    pub fn memory(&self) -> usize {
        self.needles.memory() + self.table.allocation_size()
    }
}
