//! The prefilter for fragments: a Bloom filter of every k-mer of the needles, for one k.
//!
//! A k-mer is called a *window* here, since the needles may be any text. No fragment can contain a
//! window that is not in the Bloom filter.

use crate::matcher::bloom::Bloom;
use crate::matcher::{Case, Needles};
use foldhash::fast::FixedState;
use std::hash::{BuildHasher, Hasher};

/// The most windows that are tested at once.
pub const MAX_AT_ONCE: usize = 32;

/// The greatest width of a window.
const WIDEST: usize = 32;
/// A window is rare if there could be some 2^7 times as many windows as the needles have.
const RARITY_BITS: u32 = 7;
/// The Bloom filter has a word for this many bytes of the needles, rounded up to a power of two.
const BYTES_PER_WORD: usize = 4;
/// Once it would outgrow the cache, it has a word for this many.
const BYTES_PER_WORD_OF_LARGE: usize = 16;
const WORDS_IN_CACHE: usize = 1 << 17;
const MIN_WORDS: usize = 64;

/// The prefilter.
pub struct WindowPrefilter {
    /// The length of a window, which is no more than that of the shortest fragment.
    pub width: usize,
    pub case: Case,
    bloom: Bloom<4>,
}

impl WindowPrefilter {
    /// The prefilter for fragments of at least `shortest` bytes.
    pub fn new(needles: &Needles, shortest: usize) -> WindowPrefilter {
        let total_bytes = needles.bytes().len().max(1);
        let width = choose_width(total_bytes, needles.alphabet_size(), shortest);
        let sparse = (total_bytes / BYTES_PER_WORD).min(WORDS_IN_CACHE);
        let words = sparse
            .max(total_bytes / BYTES_PER_WORD_OF_LARGE)
            .next_power_of_two();
        let mut windows = WindowPrefilter {
            width,
            case: needles.case,
            bloom: Bloom::new(words.max(MIN_WORDS)),
        };
        for needle in needles.iter() {
            let count = (needle.len() + 1).saturating_sub(width);
            for first in (0..count).step_by(MAX_AT_ONCE) {
                let count = (count - first).min(MAX_AT_ONCE);
                for &hash in &windows.hashes(&needle[first..], 1, count)[..count] {
                    windows.bloom.insert(hash);
                }
            }
        }
        windows
    }

    /// Whether some needle may contain `window`. It has false positives, but no false negatives.
    #[inline]
    pub fn may_hold(&self, window: &[u8]) -> bool {
        self.bloom.may_contain(self.hash(window))
    }

    /// For each of `count` windows that are `step` apart, a bit that is set if some needle may
    /// contain it. With no branch between the tests, their cache misses overlap.
    #[inline]
    pub fn may_hold_each(&self, text: &[u8], step: usize, count: usize) -> u64 {
        let hashes = self.hashes(text, step, count);
        let each = hashes[..count].iter().rev();
        each.fold(0, |held, &hash| {
            held << 1 | u64::from(self.bloom.may_contain(hash))
        })
    }

    /// Prefetches what [`WindowPrefilter::may_hold`] reads for `window`.
    #[inline]
    pub fn prefetch(&self, window: &[u8]) {
        self.bloom.prefetch(self.hash(window));
    }

    /// The hashes of `count` windows that are `step` apart. It prefetches their words of the Bloom
    /// filter.
    #[inline]
    fn hashes(&self, text: &[u8], step: usize, count: usize) -> [u64; MAX_AT_ONCE] {
        let mut hashes = [0; MAX_AT_ONCE];
        for (index, hash) in hashes[..count].iter_mut().enumerate() {
            *hash = self.hash(&text[index * step..][..self.width]);
            self.bloom.prefetch(*hash);
        }
        hashes
    }

    pub fn memory(&self) -> usize {
        self.bloom.memory()
    }

    #[inline]
    fn hash(&self, window: &[u8]) -> u64 {
        let mut hasher = FixedState::default().build_hasher();
        match self.case {
            Case::Exact => hasher.write(window),
            Case::Ignore => {
                for byte in window {
                    hasher.write_u8(byte.to_ascii_lowercase());
                }
            }
        }
        hasher.finish()
    }
}

/// The width of a window, for needles that have `letters` different bytes among `total_bytes`.
///
/// The narrower the window, the further an absent one lets the scan jump, but it must be wide
/// enough to be rare.
fn choose_width(total_bytes: usize, letters: usize, shortest: usize) -> usize {
    // However many letters there are, a byte of text is taken to carry at most three bits.
    let bits_per_byte = letters.clamp(2, 8).ilog2();
    let bits_needed = total_bytes.ilog2() + RARITY_BITS;
    let rare_width = bits_needed.div_ceil(bits_per_byte) as usize;
    rare_width.max(shortest / 2).min(shortest).min(WIDEST)
}
