//! Needles in a hash table.

use crate::matcher::Needles;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hasher};

pub struct NeedleSet {
    pub needles: Needles,
    hasher: RandomState,
    /// The index of the first copy of each needle.
    table: HashTable<u32>,
    /// By that index, the other copies.
    copies: HashMap<u32, Vec<u32>, RandomState>,
}

#[inline]
fn hash(hasher: &RandomState, bytes: &[u8]) -> u64 {
    let mut state = hasher.build_hasher();
    state.write(bytes);
    state.finish()
}

impl NeedleSet {
    pub fn new(needles: Needles) -> NeedleSet {
        let (hasher, mut copies) = (
            RandomState::default(),
            HashMap::<u32, Vec<u32>, _>::default(),
        );
        let mut table = HashTable::with_capacity(needles.len());
        let needle = |index: &u32| needles.get(*index as usize);
        for index in 0..needles.len() as u32 {
            let hash_of = |index: &u32| hash(&hasher, needle(index));
            let first = *table
                .entry(
                    hash_of(&index),
                    |other| needle(other) == needle(&index),
                    hash_of,
                )
                .or_insert(index)
                .get();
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

    /// Visits the number of each needle that equals `text`, which is folded already.
    #[inline]
    pub fn find(&self, text: &[u8], mut visit: impl FnMut(u32)) {
        if let Some(first) = self.table.find(hash(&self.hasher, text), |&index| {
            self.needles.get(index as usize) == text
        }) {
            let others = self.copies.get(first).into_iter().flatten();
            [first]
                .into_iter()
                .chain(others)
                .for_each(|&index| visit(self.needles.id(index as usize)));
        }
    }

    /// The most copies that there are of one needle.
    pub fn most_copies(&self) -> usize {
        1 + self.copies.values().map(Vec::len).max().unwrap_or(0)
    }

    pub fn memory(&self) -> usize {
        self.needles.memory() + self.table.allocation_size()
    }
}
