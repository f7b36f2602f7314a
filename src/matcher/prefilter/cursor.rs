//! Hands one scanner its candidates in order, and adapts the prefilter to the haystack.
//!
//! The cursor runs the prefilter over one *segment* of a chunk at a time, up to 4096 starts, and
//! keeps the marks until the scanner has passed them. It reacts to candidates in two ways:
//!
//! - If they keep coming, even at a rate that is affordable, it raises the precision.
//! - It keeps a budget, which grows by one for each start that is tested and shrinks by the cost of
//!   each candidate. When that runs out the prefilter is slower than the automaton alone, so the
//!   cursor raises the precision or, if that is at its highest, pauses the prefilter.
//!
//! Any start that is not tested, in a pause or too near the end of a chunk, is a candidate.

use super::combined::Prefilter;
use super::strategy::{MAX_PRECISION, MAX_WORDS};
use crate::simd::{WIDTH, bits};
use std::ops::Range;

/// The most that the budget can hold, so that savings from long ago cannot hide a prefilter that is
/// ineffective now.
const MAX_BUDGET: usize = 16 << 10;
/// The budget with which a prefilter is tried again after a pause.
const BUDGET_AFTER_PAUSE: usize = MAX_BUDGET / 4;
/// One word with candidates is tolerated for this many starts, which is three in a full segment.
const STARTS_PER_TOLERATED_WORD: usize = MAX_WORDS * WIDTH / 3;
/// The precision is raised once this many more words than are tolerated have had candidates.
const MAX_EXCESS_WORDS: usize = 4 * MAX_WORDS;
/// The end of a chunk is tested in a padded copy, if that fits in this many bytes.
const PADDED_LENGTH: usize = 384;

/// A prefilter's progress through the current chunk, and what it has learnt from earlier ones.
pub struct Cursor<'a> {
    prefilter: &'a Prefilter,
    /// The starts that were tested last, as offsets in the chunk.
    segment: Range<usize>,
    /// The candidates in `segment`, counted from its start.
    marks: [u64; MAX_WORDS],
    /// A bit for each word of `marks` that is not zero.
    occupied_words: u64,
    /// Every start before this offset in the chunk is a candidate, without being tested.
    paused_until: usize,
    /// From 0 to `MAX_PRECISION`. It never goes down.
    precision: usize,
    /// How many words have had candidates recently, beyond the few that are tolerated.
    excess_words: usize,
    /// The time that the prefilter has saved recently, in bytes that the automaton could read.
    budget: usize,
}

impl<'a> Cursor<'a> {
    #[inline]
    pub fn new(prefilter: &'a Prefilter) -> Self {
        Cursor {
            prefilter,
            segment: 0..0,
            marks: [0; MAX_WORDS],
            occupied_words: 0,
            paused_until: 0,
            precision: 0,
            excess_words: 0,
            budget: MAX_BUDGET,
        }
    }

    /// The next run of candidates at or after `from`. Within a chunk, `from` must never go back
    /// over a candidate.
    ///
    /// The run is empty at the end of the chunk, and may reach past that end during a pause.
    #[inline]
    pub fn next_candidates(&mut self, chunk: &[u8], mut from: usize) -> Range<usize> {
        // The cursor moves to a new segment only if there is no candidate on the way.
        from = from.max(self.segment.start);
        loop {
            if from < self.segment.end {
                let start = self.next_mark(from);
                if start < self.segment.end {
                    return start..start + 1;
                }
                from = self.segment.end;
            }
            if from < self.paused_until {
                return from..self.paused_until;
            }
            if !self.test_segment(chunk, from) {
                return from..chunk.len();
            }
        }
    }

    /// Gets ready for the next chunk, in which offsets count from zero again.
    #[inline]
    pub fn finish_chunk(&mut self, chunk_length: usize) {
        self.segment = 0..0;
        self.paused_until = self.paused_until.saturating_sub(chunk_length);
    }

    /// The first marked start at or after `from`, which is in the segment. If the segment has no
    /// more candidates, the result is at or past its end.
    #[inline]
    fn next_mark(&self, from: usize) -> usize {
        let word = (from - self.segment.start) / WIDTH;
        let bit = (from - self.segment.start) % WIDTH;
        let marks_in_word = self.marks[word] >> bit;
        // Two shifts, because one of `word + 1` could be by all 64 bits.
        let later_words = self.occupied_words >> word >> 1;
        if marks_in_word != 0 {
            from + marks_in_word.trailing_zeros() as usize
        } else if later_words != 0 {
            let word = word + 1 + later_words.trailing_zeros() as usize;
            self.segment.start + word * WIDTH + self.marks[word].trailing_zeros() as usize
        } else {
            self.segment.end
        }
    }

    /// Runs the prefilter over a new segment that begins at `from`. Returns false if too little of
    /// the chunk is left for that.
    fn test_segment(&mut self, chunk: &[u8], from: usize) -> bool {
        let prefilter = self.prefilter;
        let haystack = &chunk[from..];
        if self.occupied_words != 0 {
            self.marks = [0; MAX_WORDS];
            self.occupied_words = 0;
        }

        let whole_words = haystack.len().saturating_sub(prefilter.overread) / WIDTH;
        let mut starts = whole_words.min(MAX_WORDS) * WIDTH;
        let mut rejected = 0;
        let any_marked = if starts > 0 {
            let marks = &mut self.marks[..starts / WIDTH];
            prefilter.mark(self.precision, haystack, haystack, marks, &mut rejected)
        } else if haystack.len() >= prefilter.bytes_needed
            && haystack.len() + WIDTH + prefilter.overread <= PADDED_LENGTH
        {
            // The kernels would read past the end of the chunk, so they get a copy. The segment
            // takes in only the starts whose result does not depend on the padding.
            starts = haystack.len() + 1 - prefilter.bytes_needed;
            let mut padded = [0; PADDED_LENGTH];
            padded[..haystack.len()].copy_from_slice(haystack);
            let marks = &mut self.marks[..starts.div_ceil(WIDTH)];
            prefilter.mark(self.precision, haystack, &padded, marks, &mut rejected)
        } else {
            return false;
        };
        self.segment = from..from + starts;

        let tolerated_words = starts / STARTS_PER_TOLERATED_WORD;
        self.excess_words = self.excess_words.saturating_sub(tolerated_words);
        let mut candidates = rejected;
        if any_marked {
            candidates += self.index_marks();
            self.count_excess_words();
        }
        self.update_budget(starts, candidates);
        true
    }

    /// Records which words of the new segment have marks, and returns how many marks there are.
    fn index_marks(&mut self) -> usize {
        let marks = &self.marks[..self.segment.len().div_ceil(WIDTH)];
        let mut occupied_words = 0;
        for &word in marks.iter().rev() {
            // Without a branch, which would be mispredicted.
            occupied_words = (occupied_words << 1) | u64::from(word != 0);
        }
        self.occupied_words = occupied_words;
        bits(occupied_words)
            .map(|word| marks[word].count_ones() as usize)
            .sum()
    }

    /// Counts the new segment's occupied words, and raises the precision if they keep coming.
    #[inline]
    fn count_excess_words(&mut self) {
        self.excess_words += self.occupied_words.count_ones() as usize;
        if self.excess_words > MAX_EXCESS_WORDS {
            self.precision = MAX_PRECISION.min(self.precision + 1);
            self.excess_words = 0;
        }
    }

    /// Accounts for the new segment, and changes course if the budget has run out.
    #[inline]
    fn update_budget(&mut self, starts: usize, candidates: usize) {
        let available = (self.budget + starts).min(MAX_BUDGET);
        self.budget = available.saturating_sub(candidates * self.prefilter.candidate_cost);
        if self.budget > 0 {
            return;
        }
        if self.precision < MAX_PRECISION {
            self.precision += 1;
            self.budget = MAX_BUDGET;
        } else {
            self.paused_until = self.segment.end + self.prefilter.pause;
            self.budget = BUDGET_AFTER_PAUSE;
        }
    }
}
