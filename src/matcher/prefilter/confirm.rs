//! A second, nearly exact test of the candidates that hashed windows give.
//!
//! Among a million IP addresses nearly every short window occurs, so only a hash of the whole
//! needle keeps the automaton idle. But at a candidate it is not known how many bytes to hash. So
//! each needle is cut down to one of sixteen lengths, and there are two tables. One says, for the
//! hash of a prefix, which of those lengths to try. The other is a Bloom filter of the cut needles.

use crate::matcher::Case;
use crate::matcher::bloom::Bloom;
use crate::matcher::prefix_lengths::PrefixLengths;
use crate::simd::{WIDTH, bits};

/// The lengths that needles are cut to, as bytes beyond the prefix. An index into this is a
/// *length class*.
const EXTRA_LENGTHS: [usize; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 21, 28, 40, 64];
const MAX_PREFIX_LENGTH: usize = 32;
const PREFIX_SLOTS_PER_NEEDLE: usize = 8;
const MAX_PREFIX_SLOTS: usize = 1 << 21;
const NEEDLES_PER_BLOOM_WORD: usize = 2;
/// A word of marks with more candidates than this is passed on untested. Where they are so dense,
/// the automaton decides more quickly.
const MAX_TESTED_PER_WORD: u32 = 24;

/// Tests whether some needle may begin at a candidate. It has no false negatives.
pub struct Confirmer {
    /// The bits that count in each of eight bytes.
    case_mask: u64,
    /// For each prefix, a bit for each length class that has a needle with that prefix.
    classes: PrefixLengths<u16>,
    /// The needles, each cut to its class.
    bloom: Bloom<4>,
}

impl Confirmer {
    /// Empty tables for `needle_count` needles, none shorter than `shortest`.
    pub fn new(needle_count: usize, shortest: usize, case: Case) -> Confirmer {
        let prefix_slots = (needle_count * PREFIX_SLOTS_PER_NEEDLE).min(MAX_PREFIX_SLOTS);
        let bloom_words = needle_count
            .div_ceil(NEEDLES_PER_BLOOM_WORD)
            .next_power_of_two();
        Confirmer {
            case_mask: u64::from_ne_bytes([case.mask(); 8]),
            classes: PrefixLengths::new(shortest.min(MAX_PREFIX_LENGTH), prefix_slots),
            bloom: Bloom::new(bloom_words),
        }
    }

    /// Adds a needle to the longest class that it is long enough for.
    pub fn insert(&mut self, needle: &[u8]) {
        let fits = |extra: &usize| self.classes.prefix_length + extra <= needle.len();
        let class = EXTRA_LENGTHS.partition_point(fits) - 1;
        let hash = |bytes: &[u8]| hash(bytes, self.case_mask);
        self.classes.insert(needle, 1 << class, hash);
        self.bloom.insert(hash(&needle[..self.class_length(class)]));
    }

    /// Copies to `marks` those of the `unconfirmed` marks at which a needle may start in
    /// `haystack`, and says whether there are any. The others are counted in `rejected`.
    pub fn confirm(
        &self,
        haystack: &[u8],
        unconfirmed: &[u64],
        marks: &mut [u64],
        rejected: &mut usize,
    ) -> bool {
        let mut all_kept = 0;
        for (index, (&candidates, mark)) in unconfirmed.iter().zip(marks).enumerate() {
            if candidates == 0 {
                continue;
            }
            let kept = if candidates.count_ones() > MAX_TESTED_PER_WORD {
                candidates
            } else {
                self.confirm_word(haystack, index * WIDTH, candidates)
            };
            *rejected += (candidates ^ kept).count_ones() as usize;
            *mark |= kept;
            all_kept |= kept;
        }
        all_kept != 0
    }

    /// Those of `candidates` that pass the test. Bit 0 stands for the start at `first_start`.
    #[inline]
    fn confirm_word(&self, haystack: &[u8], first_start: usize, candidates: u64) -> u64 {
        let mut kept = 0;
        for bit in bits(candidates) {
            // A candidate may lie in the padding, past the end of the haystack.
            let from_start = haystack.get(first_start + bit..).unwrap_or_default();
            if self.may_start_with_needle(from_start) {
                kept |= 1 << bit;
            }
        }
        kept
    }

    /// Whether a needle may begin at the first byte of `haystack`. One that would run past the end
    /// cannot be ruled out, since the next chunk may complete it.
    #[inline]
    fn may_start_with_needle(&self, haystack: &[u8]) -> bool {
        let hash = |bytes: &[u8]| hash(bytes, self.case_mask);
        let Some(classes) = self.classes.get(haystack, hash) else {
            return true;
        };
        for class in bits(classes.into()) {
            let Some(cut) = haystack.get(..self.class_length(class)) else {
                return true;
            };
            if self.bloom.may_contain(hash(cut)) {
                return true;
            }
        }
        false
    }

    /// The length that the needles of a class are cut to.
    #[inline]
    fn class_length(&self, class: usize) -> usize {
        self.classes.prefix_length + EXTRA_LENGTHS[class]
    }

    /// Bytes in the two tables.
    pub fn memory(&self) -> usize {
        self.classes.memory() + self.bloom.memory()
    }
}

/// Hashes eight bytes at a time, leaving out the bit for case if that is ignored.
#[inline]
fn hash(bytes: &[u8], case_mask: u64) -> u64 {
    const LENGTH_FACTOR: u64 = 0xA076_1D64_78BD_642F;
    let mut hash = (bytes.len() as u64).wrapping_mul(LENGTH_FACTOR);
    let Some(last_word) = bytes.last_chunk() else {
        let mut only_word = 0;
        for &byte in bytes {
            only_word = (only_word << 8) | u64::from(byte);
        }
        return mix(hash, only_word & case_mask);
    };
    // The last word may overlap the one before. Leaving a byte off here keeps it from being
    // mixed in twice when the length is a multiple of eight.
    for word in bytes[..bytes.len() - 1].as_chunks().0 {
        hash = mix(hash, u64::from_le_bytes(*word) & case_mask);
    }
    mix(hash, u64::from_le_bytes(*last_word) & case_mask)
}

/// Mixes a word into a hash, by a wide multiplication whose halves are folded together.
#[inline]
fn mix(hash: u64, word: u64) -> u64 {
    const FACTOR: u128 = 0x9E37_79B9_7F4A_7C15;
    let product = u128::from(hash ^ word) * FACTOR;
    product as u64 ^ (product >> 64) as u64
}
