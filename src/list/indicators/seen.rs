//! Deduplicates indicators.

use crate::patterns::Patterns;
use crate::syntax::indicator::{Kind, escape};
use foldhash::HashSet;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use std::hash::BuildHasher;

#[derive(Default)]
pub struct Seen {
    /// The index of each indicator among the patterns, so that its bytes are not stored twice.
    indexes: HashTable<u32>,
    hasher: RandomState,
    /// URLs are stored separately and decoded, since one URL can be escaped in several ways.
    urls: HashSet<Vec<u8>>,
}

impl Seen {
    /// Makes room for `more` indicators. Growing step by step would rehash them all.
    pub fn reserve(&mut self, more: usize, patterns: &Patterns) {
        let hash = |&index: &u32| self.hasher.hash_one(patterns.text(index as usize));
        self.indexes.reserve(more, hash);
    }

    /// Whether an indicator is new. If so, it must be the next to be added to `patterns`.
    #[inline]
    pub fn insert(&mut self, kind: Kind, plain: &[u8], patterns: &Patterns) -> bool {
        if kind == Kind::Url {
            let mut decoded = Vec::new();
            escape::decode_path(plain, &mut decoded);
            return self.urls.insert(decoded);
        }
        let text = |&index: &u32| patterns.text(index as usize);
        let entry = self.indexes.entry(
            self.hasher.hash_one(plain),
            |index| text(index) == plain,
            |index| self.hasher.hash_one(text(index)),
        );
        match entry {
            Entry::Occupied(_) => false,
            Entry::Vacant(entry) => {
                entry.insert(patterns.len() as u32);
                true
            }
        }
    }
}
