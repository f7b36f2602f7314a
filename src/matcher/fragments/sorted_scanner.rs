//! Finds fragments with a suffix array.
//!
//! The scanner keeps one occurrence in the needles of the match in progress, and extends it for as
//! long as the haystack agrees. It searches the suffix array only at a mismatch, and then only if
//! the prefilter says that a fragment could be there. The bytes of the match are read from that
//! occurrence, so the haystack is never buffered.

use super::sorted::{NO_CODE, SortedNeedles};
use super::windows::{MAX_AT_ONCE, WindowPrefilter};
use crate::matcher::{Hit, OnHit, Scanner};
use crate::simd::bits;
use std::ops::Range;

/// How many prefilter tests are worth making to avoid one search of the suffix array.
const TESTS_BEFORE_SEARCH: usize = 3;

pub struct SortedScanner<'a> {
    index: &'a SortedNeedles,
    prefilter: &'a WindowPrefilter,
    /// The minimum length of a fragment.
    shortest: usize,
    /// Where the match in progress is in the index's text, which runs backwards.
    place: Range<usize>,
    /// The offset of the next byte.
    position: u64,
    query: Vec<u8>,
}

impl<'a> SortedScanner<'a> {
    pub fn new(index: &'a SortedNeedles, prefilter: &'a WindowPrefilter, shortest: usize) -> Self {
        SortedScanner {
            index,
            prefilter,
            shortest,
            place: 0..0,
            position: 0,
            query: Vec::new(),
        }
    }

    /// Reports the match in progress, which ends at `end`, if it is long enough.
    #[inline]
    fn report(&self, end: u64, on_hit: &mut OnHit) {
        if self.place.len() >= self.shortest {
            let id = self.index.first_needle_holding(self.place.clone());
            on_hit(Hit::exact(end - self.place.len() as u64, end, id));
        }
    }

    /// Extends the match over as many of `bytes` as agree with the needle, and returns how many.
    #[inline]
    fn follow(&mut self, bytes: &[u8]) -> usize {
        let following = self.index.text[..self.place.start].iter().rev();
        let agrees =
            |&(&code, &byte): &(&u8, &u8)| code != NO_CODE && code == self.index.code(byte);
        let taken = following.zip(bytes).take_while(agrees).count();
        self.place.start -= taken;
        taken
    }

    /// The start of a window that is in no needle, among the last few in `text`. They are tried
    /// only as far back as the shortest fragment would reach.
    #[inline]
    fn absent_window(&self, text: &[u8]) -> Option<usize> {
        let width = self.prefilter.width;
        let last_start = text.len().checked_sub(width)?;
        let first_start = last_start.saturating_sub(self.spare_tests());
        let mut starts = (first_start..last_start + 1).rev();
        starts.find(|&start| !self.prefilter.may_hold(&text[start..start + width]))
    }

    /// How many windows before the last one [`Self::absent_window`] may try.
    #[inline]
    fn spare_tests(&self) -> usize {
        (self.shortest - self.prefilter.width).min(TESTS_BEFORE_SEARCH - 1)
    }

    /// Moves `at` on past the starts that the prefilter rules out, many windows at a time.
    fn skip(&self, chunk: &[u8], mut at: usize) -> usize {
        let first_window = self.shortest - self.prefilter.width;
        // Whichever of its windows is absent, a test rules out this many starts.
        let step = first_window + 1 - self.spare_tests();
        while let Some(room) = chunk.len().checked_sub(at + self.shortest) {
            let count = (1 + room / step).min(MAX_AT_ONCE);
            let held = self
                .prefilter
                .may_hold_each(&chunk[at + first_window..], step, count);
            for index in bits(held).filter(|_| self.spare_tests() > 0) {
                let second_window = at + index * step + first_window - 1;
                self.prefilter
                    .prefetch(&chunk[second_window..][..self.prefilter.width]);
            }
            let mut starts = bits(held).map(|index| at + index * step);
            if let Some(start) = starts.find(|start| {
                self.absent_window(&chunk[..start + self.shortest])
                    .is_none()
            }) {
                return start;
            }
            at += count * step;
        }
        at
    }

    /// Where the longest match is, once `bytes` have followed the match in progress.
    fn search(&mut self, bytes: &[u8]) -> Range<usize> {
        let index = self.index;
        let codes = bytes.iter().rev().map(|&byte| index.code(byte));
        self.query.clear();
        self.query.extend(codes.take_while(|&code| code != NO_CODE));
        if self.query.len() == bytes.len() {
            self.query
                .extend_from_slice(&index.text[self.place.clone()]);
        }
        index.longest_prefix(&self.query)
    }
}

impl Scanner for SortedScanner<'_> {
    fn reset(&mut self, at: u64) {
        self.place = 0..0;
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit) {
        let mut at = self.follow(chunk);
        while at < chunk.len() {
            // No fragment but the match in progress can end before this.
            let end = at + self.shortest.saturating_sub(self.place.len()).max(1);
            let match_end = self.position + at as u64;
            if let Some(start) = chunk.get(..end).and_then(|text| self.absent_window(text)) {
                self.report(match_end, on_hit);
                self.place = 0..0;
                at = self.skip(chunk, start + 1);
                continue;
            }
            let bytes = &chunk[at..end.min(chunk.len())];
            let longest = self.search(bytes);
            if longest.len() < self.place.len() + bytes.len() {
                self.report(match_end, on_hit);
            }
            self.place = longest;
            at += bytes.len();
            at += self.follow(&chunk[at..]);
        }
        self.position += chunk.len() as u64;
    }

    fn finish(&mut self, on_hit: &mut OnHit) {
        self.report(self.position, on_hit);
    }

    fn settled(&self) -> u64 {
        self.position - self.place.len() as u64
    }
}
