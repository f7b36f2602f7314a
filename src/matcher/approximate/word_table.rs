//! The seed index for DNA: a table of every word (10-mer) that matches some window of a needle.
//!
//! An ambiguous letter in the haystack is read as the first base that it stands for. That loses no
//! match, because a letter of a needle accepts it only if it accepts all of those bases.
//!
//! Each word is stored with the last 32 bases of its needle, at two bits each. If only mismatches
//! are allowed, a few instructions count them, and for most needles no more verification is needed.

use super::pieces::Finding;
use super::rules::{Metric, Rules};
use super::windows::{WORD_COUNT, WORD_LENGTH, Windows};
use super::word_index::WordIndex;
use crate::matcher::{Explanation, Needles};
use crate::simd::{Level, WIDTH, bits};
use crate::syntax::iupac::{self, PACKED_BASES};
use std::ops::Range;

/// This many words go through the stages together, so that what is prefetched for them stays in the
/// L1 cache.
const WORDS_AT_ONCE: usize = 128;

/// Needles that have the same length and the same windows, and are ambiguous in the same places.
pub struct Family {
    pub windows: Windows,
    /// The indexes of the needles. There is at least one.
    pub members: Vec<u32>,
}

/// A word of one window of one needle.
#[derive(Clone, Copy, Default)]
struct WordSeed {
    /// The last bases of the needle.
    bases: u64,
    needle: u32,
    /// An index into [`WordTable::shapes`].
    shape: u32,
}

/// What the seeds of one window of a [`Family`] have in common. A mask selects a base by the lower
/// of its two bits.
struct Shape {
    /// How many bases of the needle follow the window.
    following: usize,
    /// The mask of the bases in which mismatches are counted. It is empty if edits are allowed.
    compared: u64,
    /// The length of the needle, if all its bases are compared.
    whole_length: Option<usize>,
    /// In that case, the mask of each earlier window, and the mismatches that it allows.
    earlier_windows: Vec<(u64, u32)>,
}

impl Shape {
    fn new(needle: &[u8], windows: &Windows, index: usize, metric: Metric) -> Shape {
        let mask = |range: Range<usize>| {
            let is_compared = |at| {
                metric == Metric::Mismatches
                    && range.contains(&at)
                    && iupac::is_plain_base(needle[at])
            };
            (0..needle.len()).fold(0u64, |mask, at| mask << 2 | u64::from(is_compared(at)))
        };
        let compared = mask(0..needle.len());
        let is_whole =
            needle.len() <= PACKED_BASES && compared.count_ones() as usize == needle.len();
        let earlier = windows.list[..index].iter().filter(|_| is_whole);
        Shape {
            following: needle.len() - windows.list[index].range.end,
            compared,
            whole_length: is_whole.then_some(needle.len()),
            earlier_windows: earlier
                .map(|window| (mask(window.range.clone()), window.errors as u32))
                .collect(),
        }
    }
}

pub struct WordTable {
    seeds: WordIndex<WordSeed>,
    shapes: Vec<Shape>,
    errors: u32,
    level: Level,
}

/// What one thread's scan passes from each of its stages to the next.
#[derive(Default)]
pub struct ScanBuffers {
    /// For each byte of the haystack, the 32 bases that end with it.
    bases: Vec<u64>,
    /// The offset of the last base of each word that is in the table.
    lasts: Vec<u32>,
}

/// Building the table.
impl WordTable {
    pub fn new(needles: &Needles, families: &[Family], rules: Rules, level: Level) -> WordTable {
        let mut shapes = Vec::new();
        for Family { windows, members } in families {
            let needle = needles.get(members[0] as usize);
            let new_shape = |index| Shape::new(needle, windows, index, rules.metric);
            shapes.extend((0..windows.list.len()).map(new_shape));
        }
        WordTable {
            seeds: WordIndex::new(|visit| for_each_word(needles, families, rules.metric, visit)),
            shapes,
            errors: rules.errors as u32,
            level,
        }
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        explanation.add_part(
            "filter",
            format_args!("{} seeds of {WORD_LENGTH} bases", self.seeds.value_count()),
            self.seeds.memory(),
        );
    }
}

fn for_each_word(
    needles: &Needles,
    families: &[Family],
    metric: Metric,
    mut visit: impl FnMut(usize, WordSeed),
) {
    let mut words = Vec::new();
    let mut first_shape = 0;
    for Family { windows, members } in families {
        for &member in members {
            let needle = needles.get(member as usize);
            let bases = iupac::pack(needle);
            for (shape, window) in (first_shape..).zip(&windows.list) {
                let seed = WordSeed {
                    bases,
                    needle: member,
                    shape,
                };
                window.list_words(needle, metric, &mut words);
                words.iter().for_each(|&word| visit(word as usize, seed));
            }
        }
        first_shape += windows.list.len() as u32;
    }
}

/// Searching with it.
impl WordTable {
    /// Visits the matches in `haystack` that the table alone can verify, once each, and the seeds
    /// of any others.
    ///
    /// Each stage is a loop of its own that misses the cache in one table, so that its misses
    /// overlap.
    pub fn scan(&self, haystack: &[u8], buffers: &mut ScanBuffers, mut visit: impl FnMut(Finding)) {
        self.level.with_bit_instructions(
            #[inline(always)]
            || {
                self.find_words(haystack, buffers);
                let ScanBuffers { bases, lasts } = buffers;
                let mut ranks = [0; WORDS_AT_ONCE];
                for lasts in lasts.chunks(WORDS_AT_ONCE) {
                    let ranks = &mut ranks[..lasts.len()];
                    for (rank, &last) in ranks.iter_mut().zip(lasts) {
                        *rank = self.seeds.rank(bases[last as usize] as usize % WORD_COUNT);
                        self.seeds.prefetch_place(*rank);
                    }
                    for &rank in ranks.iter() {
                        self.seeds.prefetch_values(rank);
                    }
                    for (&rank, &last) in ranks.iter().zip(lasts) {
                        for seed in self.seeds.values_of_rank(rank) {
                            self.check_seed(seed, haystack, bases, last as usize, &mut visit);
                        }
                    }
                }
            },
        );
    }

    /// Fills `bases`, and lists in `lasts` where each word that is present ends.
    #[inline(always)]
    fn find_words(&self, haystack: &[u8], buffers: &mut ScanBuffers) {
        buffers.bases.resize(haystack.len(), 0);
        buffers.lasts.clear();
        let mut recent = 0;
        let batches = haystack.chunks(WIDTH).zip(buffers.bases.chunks_mut(WIDTH));
        for (index, (codes, bases)) in batches.enumerate() {
            let mut marks = 0;
            for (&code, bases) in codes.iter().zip(bases) {
                recent = iupac::shift_in(recent, code);
                *bases = recent;
                let word = recent as usize % WORD_COUNT;
                marks = marks << 1 | u64::from(self.seeds.has(word));
            }
            let marks = marks.reverse_bits() >> (WIDTH - codes.len());
            buffers
                .lasts
                .extend(bits(marks).map(|place| (index * WIDTH + place) as u32));
        }
    }

    /// Checks a seed whose word ends with the byte at `last`. Unless that rules it out, visits it
    /// as a match or as a seed to be verified.
    #[inline(always)]
    fn check_seed(
        &self,
        seed: &WordSeed,
        haystack: &[u8],
        bases: &[u64],
        last: usize,
        visit: &mut impl FnMut(Finding),
    ) {
        let shape = &self.shapes[seed.shape as usize];
        let needle = seed.needle as usize;
        let end = last + 1 + shape.following;
        // With deletions, a needle can match though it would end past the haystack without them.
        let differing = seed.bases ^ bases.get(end - 1).copied().unwrap_or(seed.bases);
        let mismatches = (differing | differing >> 1) & shape.compared;
        if mismatches.count_ones() > self.errors {
            return;
        }
        let Some(length) = shape.whole_length else {
            return visit(Finding::Seed { needle, end });
        };
        let Some(matched) = end
            .checked_sub(length)
            .and_then(|start| haystack.get(start..end))
        else {
            return;
        };
        // Only the first window that finds a match reports it.
        let has_found =
            |&(bases, allowed): &(u64, u32)| (mismatches & bases).count_ones() <= allowed;
        if shape.earlier_windows.iter().any(has_found) {
            return;
        }
        if iupac::are_plain_bases(matched) {
            let errors = mismatches.count_ones() as u16;
            visit(Finding::Match {
                needle,
                end,
                length,
                errors,
            });
        } else {
            visit(Finding::Seed { needle, end });
        }
    }
}
