//! Maps the first bytes at a candidate to the needle lengths that are worth trying there.

use std::ops::BitOrAssign;

/// A set of lengths for each prefix hash. The caller numbers the lengths, and chooses an integer
/// type `Set` with a bit for each.
pub struct PrefixLengths<Set> {
    /// Every needle has at least this many bytes.
    pub prefix_length: usize,
    /// Its length is a power of two.
    slots: Vec<Set>,
}

impl<Set: Copy + Default + BitOrAssign> PrefixLengths<Set> {
    /// An empty table of about `slots` sets.
    pub fn new(prefix_length: usize, slots: usize) -> Self {
        PrefixLengths {
            prefix_length,
            slots: vec![Set::default(); slots.next_power_of_two()],
        }
    }

    pub fn insert(&mut self, needle: &[u8], lengths: Set, hash: impl Fn(&[u8]) -> u64) {
        let slot = self.slot(hash(&needle[..self.prefix_length]));
        self.slots[slot] |= lengths;
    }

    /// The lengths of the needles that `text` may start with, or `None` if it is shorter than a
    /// prefix.
    #[inline]
    pub fn get(&self, text: &[u8], hash: impl Fn(&[u8]) -> u64) -> Option<Set> {
        let prefix = text.get(..self.prefix_length)?;
        Some(self.slots[self.slot(hash(prefix))])
    }

    pub fn memory(&self) -> usize {
        size_of_val(self.slots.as_slice())
    }

    #[inline]
    fn slot(&self, hash: u64) -> usize {
        hash as usize & (self.slots.len() - 1)
    }
}
