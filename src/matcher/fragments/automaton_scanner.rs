//! Finds fragments with a suffix automaton, a byte at a time.

use super::automaton::{ROOT, SuffixAutomaton};
use super::windows::WindowPrefilter;
use crate::matcher::{Hit, OnHit, Scanner};

/// Keeps the match in progress: the longest substring of the needles that the haystack read so far
/// ends with.
pub struct AutomatonScanner<'a> {
    automaton: &'a SuffixAutomaton,
    prefilter: &'a WindowPrefilter,
    /// The minimum length of a fragment.
    shortest: usize,
    /// The automaton's state for the match in progress.
    state: u32,
    /// The length of the match in progress.
    length: usize,
    /// The offset of the next byte.
    position: u64,
}

impl<'a> AutomatonScanner<'a> {
    pub fn new(
        automaton: &'a SuffixAutomaton,
        prefilter: &'a WindowPrefilter,
        shortest: usize,
    ) -> Self {
        AutomatonScanner {
            automaton,
            prefilter,
            shortest,
            state: ROOT,
            length: 0,
            position: 0,
        }
    }

    #[inline]
    fn match_start(&self) -> u64 {
        self.position - self.length as u64
    }

    /// Reports the match in progress, which can grow no further, if it is long enough.
    #[inline]
    fn report(&self, on_hit: &mut OnHit) {
        if self.length >= self.shortest {
            let id = self.automaton.state(self.state).needle_id;
            on_hit(Hit::exact(self.match_start(), self.position, id));
        }
    }

    /// Takes one byte, which is folded already.
    #[inline]
    fn step(&mut self, byte: u8, on_hit: &mut OnHit) {
        let automaton = self.automaton;
        let mut next = automaton.next(self.state, byte);
        if next.is_none() {
            self.report(on_hit);
        }
        // Shorten the match from the left until the byte extends it, or nothing is left.
        while next.is_none() && self.state != ROOT {
            self.state = automaton.state(self.state).suffix_link;
            self.length = automaton.state(self.state).length as usize;
            next = automaton.next(self.state, byte);
        }
        if let Some(next) = next {
            self.state = next;
            self.length += 1;
        } else {
            self.state = ROOT;
            self.length = 0;
        }
        self.position += 1;
    }

    /// Asks the prefilter whether the scan, which has come to `at` in `chunk`, can jump ahead, and
    /// returns where to.
    ///
    /// The window that it tests ends where the match in progress would become long enough. Any
    /// fragment that starts between that match and the window contains the whole window. So if no
    /// needle contains it, the next fragment starts after the window's first byte.
    #[inline]
    fn jump_target(&self, chunk: &[u8], at: usize) -> Option<usize> {
        let prefilter = self.prefilter;
        let end = at + self.shortest.saturating_sub(self.length);
        let start = end.checked_sub(prefilter.width)?;
        let is_ahead_in_chunk = start >= at && end <= chunk.len();
        if is_ahead_in_chunk && !prefilter.may_hold(&chunk[start..end]) {
            Some(start + 1)
        } else {
            None
        }
    }
}

impl Scanner for AutomatonScanner<'_> {
    fn reset(&mut self, at: u64) {
        self.state = ROOT;
        self.length = 0;
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit) {
        let case = self.prefilter.case;
        let chunk_start = self.position;
        let mut at = 0;
        while at < chunk.len() {
            if let Some(target) = self.jump_target(chunk, at) {
                at = target;
                self.reset(chunk_start + at as u64);
                continue;
            }
            // The prefilter has nothing new to say until the match in progress has a later start.
            let match_start = self.match_start();
            for &byte in &chunk[at..] {
                self.step(case.fold(byte), on_hit);
                at += 1;
                if self.match_start() != match_start {
                    break;
                }
            }
        }
    }

    #[inline]
    fn finish(&mut self, on_hit: &mut OnHit) {
        self.report(on_hit);
    }

    fn settled(&self) -> u64 {
        self.match_start()
    }
}
