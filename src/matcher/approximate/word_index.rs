//! A map from words (packed 10-mers) to lists of values.
//!
//! Most words have none, which a bitmap that stays in the cache can tell. A word that is present is
//! looked up by its rank: the number of lesser words that are present.

use super::windows::WORD_COUNT;
use crate::simd::prefetch;

/// The words that one `u64` of the bitmap covers.
const BLOCK_BITS: usize = 64;

pub struct WordIndex<Value> {
    /// A bit for each word, set if it has values.
    present: Box<[u64; WORD_COUNT / BLOCK_BITS]>,
    /// For each block of `present`, how many bits are set in the blocks before it.
    ranks: Vec<u32>,
    /// The word of rank `r` has the values from `starts[r]` up to `starts[r + 1]`.
    starts: Vec<u32>,
    values: Vec<Value>,
}

impl<Value: Copy + Default> WordIndex<Value> {
    /// `list` must visit each word with each of its values. It is called three times, which takes
    /// less memory than keeping them.
    pub fn new(list: impl Fn(&mut dyn FnMut(usize, Value))) -> Self {
        let mut index = WordIndex {
            present: Box::new([0; WORD_COUNT / BLOCK_BITS]),
            ranks: Vec::new(),
            starts: Vec::new(),
            values: Vec::new(),
        };
        list(&mut |word, _| index.present[word / BLOCK_BITS] |= 1 << (word % BLOCK_BITS));
        let mut present_count = 0;
        for block in index.present.iter() {
            index.ranks.push(present_count);
            present_count += block.count_ones();
        }

        // Each start begins as its word's end, and comes down as the values are placed.
        let mut starts = vec![0; present_count as usize + 1];
        list(&mut |word, _| starts[index.rank(word)] += 1);
        for rank in 1..starts.len() {
            starts[rank] += starts[rank - 1];
        }
        let mut values = vec![Value::default(); starts[present_count as usize] as usize];
        list(&mut |word, value| {
            let start = &mut starts[index.rank(word)];
            *start -= 1;
            values[*start as usize] = value;
        });
        WordIndex {
            starts,
            values,
            ..index
        }
    }

    #[inline(always)]
    pub fn has(&self, word: usize) -> bool {
        self.present[word / BLOCK_BITS] >> (word % BLOCK_BITS) & 1 == 1
    }

    #[inline(always)]
    pub fn rank(&self, word: usize) -> usize {
        let block = word / BLOCK_BITS;
        let lesser_in_block = self.present[block] & ((1 << (word % BLOCK_BITS)) - 1);
        (self.ranks[block] + lesser_in_block.count_ones()) as usize
    }

    #[inline(always)]
    pub fn values_of_rank(&self, rank: usize) -> &[Value] {
        &self.values[self.starts[rank] as usize..self.starts[rank + 1] as usize]
    }

    /// Prefetches the offset that [`WordIndex::prefetch_values`] will read.
    #[inline(always)]
    pub fn prefetch_place(&self, rank: usize) {
        prefetch(&self.starts, rank);
    }

    #[inline(always)]
    pub fn prefetch_values(&self, rank: usize) {
        prefetch(&self.values, self.starts[rank] as usize);
    }

    pub fn value_count(&self) -> usize {
        self.values.len()
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.present)
            + size_of_val(self.ranks.as_slice())
            + size_of_val(self.starts.as_slice())
            + size_of_val(self.values.as_slice())
    }
}
