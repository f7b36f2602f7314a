//! Seeds for bases: a table of every word that some window of a needle allows.
//!
//! An ambiguous letter in the haystack is read as the first base that it stands for. That loses no
//! match, because a letter of a needle accepts it only if it accepts all of those bases.

use super::pieces::Seed;
use super::rules::{Metric, Rules};
use super::windows::{WORD_COUNT, WORD_LENGTH, Windows};
use crate::matcher::{Explanation, Needles};
use crate::simd::{Level, WIDTH, bits, prefetch};
use crate::syntax::iupac;
use std::rc::Rc;

/// The words that one `u64` of the bitmap covers.
const BLOCK_BITS: usize = 64;
/// This many words go through the stages together, so that what is fetched for them stays in the
/// nearest cache.
const WORDS_AT_ONCE: usize = 128;

/// A needle that is to have seeds: its index, and its windows.
pub type Seeded = (usize, Rc<Windows>);

/// The last 32 bases of a needle, which rule out nearly every false seed in a few instructions.
#[derive(Clone, Copy)]
struct Ending {
    bases: u64,
    /// The low bit of each base that is compared: those that the needle has, without ambiguity.
    compared: u64,
}

impl Ending {
    fn of(needle: &[u8]) -> Ending {
        let mut ending = Ending {
            bases: 0,
            compared: 0,
        };
        for &code in needle {
            ending.bases = iupac::shift_in(ending.bases, code);
            ending.compared = ending.compared << 2 | u64::from(iupac::is_plain_base(code));
        }
        ending
    }

    #[inline(always)]
    fn mismatches(self, bases: u64) -> usize {
        let differing = self.bases ^ bases;
        ((differing | differing >> 1) & self.compared).count_ones() as usize
    }
}

/// A map from words to their seeds.
///
/// Most words have none, which a bitmap that stays in the cache can tell. A word that is present is
/// looked up by its rank: the number of lesser words that are present.
pub struct WordTable {
    /// A bit for each word, set if it has seeds.
    present: Box<[u64; WORD_COUNT / BLOCK_BITS]>,
    /// For each block of `present`, how many bits are set in the blocks before it.
    ranks: Vec<u32>,
    /// The word of rank `r` has the seeds from `starts[r]` up to `starts[r + 1]`.
    starts: Vec<u32>,
    seeds: Vec<Seed>,
    /// By the index of a needle. It is empty if a match may have insertions and deletions.
    endings: Vec<Ending>,
    errors: usize,
    level: Level,
}

/// What one thread's scan passes from each of its stages to the next.
#[derive(Default)]
pub struct Stages {
    /// For each byte of the haystack, the 32 bases that end with it.
    bases: Vec<u64>,
    /// The bytes at which a word that is present ends.
    lasts: Vec<u32>,
    /// For each of those words, first its rank, and then where its seeds start and end.
    runs: Vec<[u32; 2]>,
    /// Each of those seeds, with the byte at which it ends.
    seeds: Vec<(Seed, u32)>,
}

impl WordTable {
    pub fn new(needles: &Needles, seeded: &[Seeded], rules: Rules, level: Level) -> WordTable {
        // The words are listed three times over, which takes less memory than keeping them.
        let for_each_word = |visit: &mut dyn FnMut(usize, Seed)| {
            let mut words = Vec::new();
            for (index, windows) in seeded {
                let needle = needles.get(*index);
                for window in &windows.list {
                    let seed = Seed {
                        needle: *index as u32,
                        following: (needle.len() - window.range.end) as u32,
                    };
                    window.list_words(needle, rules.metric, &mut words);
                    words.iter().for_each(|&word| visit(word as usize, seed));
                }
            }
        };
        let mut table = WordTable {
            present: Box::new([0; WORD_COUNT / BLOCK_BITS]),
            ranks: Vec::new(),
            starts: Vec::new(),
            seeds: Vec::new(),
            endings: Vec::new(),
            errors: rules.errors,
            level,
        };
        for_each_word(&mut |word, _| table.present[word / BLOCK_BITS] |= 1 << (word % BLOCK_BITS));
        let mut present_count = 0;
        for block in table.present.iter() {
            table.ranks.push(present_count);
            present_count += block.count_ones();
        }

        // Each start begins as its word's end, and comes down as the seeds are placed.
        let mut starts = vec![0; present_count as usize + 1];
        for_each_word(&mut |word, _| starts[table.rank(word)] += 1);
        for rank in 1..starts.len() {
            starts[rank] += starts[rank - 1];
        }
        let mut seeds = vec![Seed::default(); starts[present_count as usize] as usize];
        for_each_word(&mut |word, seed| {
            let start = &mut starts[table.rank(word)];
            *start -= 1;
            seeds[*start as usize] = seed;
        });
        table.starts = starts;
        table.seeds = seeds;
        if rules.metric == Metric::Mismatches {
            table.endings = needles.iter().map(Ending::of).collect();
        }
        table
    }

    #[inline(always)]
    fn rank(&self, word: usize) -> usize {
        let block = word / BLOCK_BITS;
        let lesser_in_block = self.present[block] & ((1 << (word % BLOCK_BITS)) - 1);
        (self.ranks[block] + lesser_in_block.count_ones()) as usize
    }

    /// Visits the seeds in `haystack` that may be part of a match, each with the offset at which it
    /// ends.
    ///
    /// Each stage is a loop of its own that misses the cache in one table, so that its misses overlap.
    pub fn scan(&self, haystack: &[u8], stages: &mut Stages, mut visit: impl FnMut(Seed, usize)) {
        self.level.with_bit_instructions(
            #[inline(always)]
            || {
                self.find_words(haystack, stages);
                let Stages {
                    bases,
                    lasts,
                    runs,
                    seeds,
                } = stages;
                for lasts in lasts.chunks(WORDS_AT_ONCE) {
                    runs.resize(lasts.len(), [0; 2]);
                    for ([rank, _], &last) in runs.iter_mut().zip(lasts) {
                        *rank = self.rank(bases[last as usize] as usize % WORD_COUNT) as u32;
                        prefetch(&self.starts, *rank as usize);
                    }
                    for run in runs.iter_mut() {
                        let rank = run[0] as usize;
                        *run = [self.starts[rank], self.starts[rank + 1]];
                        prefetch(&self.seeds, run[0] as usize);
                    }
                    seeds.clear();
                    for (&[start, end], &last) in runs.iter().zip(lasts) {
                        for &seed in &self.seeds[start as usize..end as usize] {
                            prefetch(&self.endings, seed.needle as usize);
                            seeds.push((seed, last));
                        }
                    }
                    for &(seed, last) in seeds.iter() {
                        if self.may_match(seed, bases, last as usize) {
                            visit(seed, last as usize + 1);
                        }
                    }
                }
            },
        );
    }

    /// Fills `bases`, and lists in `lasts` where each word that is present ends.
    #[inline(always)]
    fn find_words(&self, haystack: &[u8], stages: &mut Stages) {
        stages.bases.resize(haystack.len(), 0);
        stages.lasts.clear();
        let mut recent = 0;
        let batches = haystack.chunks(WIDTH).zip(stages.bases.chunks_mut(WIDTH));
        for (index, (codes, bases)) in batches.enumerate() {
            let mut marks = 0;
            for (&code, bases) in codes.iter().zip(bases) {
                recent = iupac::shift_in(recent, code);
                *bases = recent;
                let word = recent as usize % WORD_COUNT;
                marks = marks << 1 | self.present[word / BLOCK_BITS] >> (word % BLOCK_BITS) & 1;
            }
            let marks = marks.reverse_bits() >> (WIDTH - codes.len());
            stages
                .lasts
                .extend(bits(marks).map(|place| (index * WIDTH + place) as u32));
        }
    }

    #[inline(always)]
    fn may_match(&self, seed: Seed, bases: &[u64], last: usize) -> bool {
        let Some(ending) = self.endings.get(seed.needle as usize) else {
            return true;
        };
        let at_needle_end = bases.get(last + seed.following as usize);
        at_needle_end.is_some_and(|&bases| ending.mismatches(bases) <= self.errors)
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        let memory = size_of_val(&*self.present)
            + size_of_val(self.ranks.as_slice())
            + size_of_val(self.starts.as_slice())
            + size_of_val(self.seeds.as_slice())
            + size_of_val(self.endings.as_slice());
        explanation.add_part(
            "filter",
            format_args!("{} seeds of {WORD_LENGTH} bases", self.seeds.len()),
            memory,
        );
    }
}
