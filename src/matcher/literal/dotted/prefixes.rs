//! The prefilter for needles that have only short pieces between their dots, such as IP addresses.
//!
//! Each needle is filed under a hash of its prefix, with the dots blanked out. The *shape* of a
//! prefix says which of its bytes are not dots: `10.0.0.1` and `25.3.7.9` have the same one. A long
//! list has few shapes. At each start in the haystack, every shape that could fit there is tried:
//! the same bytes of the haystack are blanked out, and the hash of the rest is looked up.

use super::ANY;
use crate::matcher::bloom::Bloom;
use crate::matcher::{Case, Explanation, Needles};
use crate::simd::bits;
use std::collections::BTreeSet;

/// How many leading bytes a needle is looked up by.
const PREFIX_LENGTH: usize = 12;
/// The number of different sets of places in a prefix.
const PLACE_SETS: usize = 1 << PREFIX_LENGTH;

/// The bounds on the size of the Bloom filter, which otherwise has a word for each needle.
const MIN_BLOOM_WORDS: usize = 1 << 12;
const MAX_BLOOM_WORDS: usize = 1 << 20;

/// A set of places in a prefix, with bit `i` for byte `i`. A shape is one.
type Places = usize;

/// A needle, filed under the hash of its prefix. The derived order is by hash.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct HashedPrefix {
    hash: u32,
    index: u32,
}

/// The prefilter. With no needles, all its tables are empty.
#[derive(Default)]
pub struct Prefixes {
    /// For each byte, whether it occurs in some prefix.
    alphabet: Vec<bool>,
    /// By the places at which the text has a byte of the alphabet, the masks of the shapes that
    /// could fit. In most text there are none.
    masks: Vec<Vec<u128>>,
    /// A Bloom filter of the hashes, which avoids most searches of `entries`.
    bloom: Bloom<2>,
    /// Sorted.
    entries: Vec<HashedPrefix>,
}

impl Prefixes {
    /// The prefilter for those of `needles` that are at `indexes`.
    pub fn new(needles: &Needles, indexes: &[u32]) -> Prefixes {
        if indexes.is_empty() {
            return Prefixes::default();
        }
        let case = needles.case;
        let mut used = [false; 256];
        let mut shapes = BTreeSet::new();
        let mut entries = Vec::new();
        for &index in indexes {
            let needle = needles.get(index as usize);
            let mut shape: Places = 0;
            for (at, &byte) in needle.iter().enumerate().take(PREFIX_LENGTH) {
                if byte != ANY {
                    used[usize::from(byte)] = true;
                    shape |= 1 << at;
                }
            }
            shapes.insert(shape);
            let hash = hash(load_prefix(needle) & mask_of(shape, case));
            entries.push(HashedPrefix { hash, index });
        }
        entries.sort_unstable();

        let words = entries.len().next_power_of_two();
        let mut bloom = Bloom::new(words.clamp(MIN_BLOOM_WORDS, MAX_BLOOM_WORDS));
        for entry in &entries {
            bloom.insert(widen(entry.hash));
        }
        let alphabet = (0..=u8::MAX).map(|byte| used[usize::from(case.fold(byte))]);
        Prefixes {
            alphabet: alphabet.collect(),
            masks: fitting_masks(shapes, case),
            bloom,
            entries,
        }
    }

    /// Calls `found` with the index of each needle that may start in `text`, and with that start.
    pub fn find_candidates(&self, text: &[u8], mut found: impl FnMut(usize, usize)) {
        if self.entries.is_empty() {
            return;
        }
        // The places, counted from `start`, that hold a byte of the alphabet. Going backwards lets
        // each start update them with one shift, and no branch.
        let mut in_alphabet: Places = 0;
        for start in (0..text.len()).rev() {
            let first_place = usize::from(self.alphabet[usize::from(text[start])]);
            in_alphabet = (in_alphabet << 1 | first_place) % PLACE_SETS;
            for mask in &self.masks[in_alphabet] {
                let hash = hash(load_prefix(&text[start..]) & mask);
                if !self.bloom.may_contain(widen(hash)) {
                    continue;
                }
                let first = self.entries.partition_point(|entry| entry.hash < hash);
                for entry in &self.entries[first..] {
                    if entry.hash != hash {
                        break;
                    }
                    found(entry.index as usize, start);
                }
            }
        }
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        if self.entries.is_empty() {
            return;
        }
        let mut memory = self.bloom.memory() + size_of_val(self.entries.as_slice());
        for masks in &self.masks {
            memory += size_of_val(masks.as_slice());
        }
        let count = self.entries.len();
        let name = format_args!("hashes of the bytes between dots for {count} strings");
        explanation.add_part("filter", name, memory);
    }
}

/// The first 16 of `bytes` as a number, with the first byte lowest, padded with zeros.
#[inline]
fn load_prefix(bytes: &[u8]) -> u128 {
    let mut padded = [0; 16];
    match bytes.first_chunk() {
        Some(whole) => padded = *whole,
        None => padded[..bytes.len()].copy_from_slice(bytes),
    }
    u128::from_le_bytes(padded)
}

/// The mask that keeps only the bytes of a prefix that are in `shape`, and drops their case if it
/// is ignored.
fn mask_of(shape: Places, case: Case) -> u128 {
    let mut mask = 0;
    for at in bits(shape as u64) {
        mask |= u128::from(case.mask()) << (8 * at);
    }
    mask
}

/// For each set of places, the masks of the shapes that lie within it.
fn fitting_masks(shapes: BTreeSet<Places>, case: Case) -> Vec<Vec<u128>> {
    let shapes: Vec<(Places, u128)> = shapes
        .into_iter()
        .map(|shape| (shape, mask_of(shape, case)))
        .collect();
    let mut table = Vec::with_capacity(PLACE_SETS);
    for places in 0..PLACE_SETS {
        let mut masks = Vec::new();
        for &(shape, mask) in &shapes {
            if shape & !places == 0 {
                masks.push(mask);
            }
        }
        table.push(masks);
    }
    table
}

/// A multiplicative hash of a masked prefix. The factors are arbitrary odd numbers.
#[inline]
fn hash(prefix: u128) -> u32 {
    let low = (prefix as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let high = ((prefix >> 64) as u64).wrapping_mul(0xC2B2_AE3D_27D4_EB4F);
    let mixed = (low ^ high).wrapping_mul(0xA076_1D64_78BD_642F);
    (mixed >> 32) as u32
}

/// A hash as the Bloom filter takes it, with bits at both ends.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
