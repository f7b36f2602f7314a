//! Finds *fragments*, for `--fragments`: stretches of the text that are part of a needle, have at
//! least a given length, and cannot be extended either way.
//!
//! The scanner keeps the longest substring of the needles that the text so far ends with, as a
//! state of their suffix [`automaton`]. Being the longest, it cannot be extended to the left. When
//! the next byte fails to extend it to the right, it is a fragment if it is long enough. A
//! prefilter ([`windows`]) lets the scanner jump over text that can hold no fragment.

mod automaton;
mod windows;

use super::{Case, Explanation, Hit, Matcher, Needles, Scanner, Sink};
use automaton::{ROOT, SuffixAutomaton};
use windows::Windows;

/// The matcher. A hit carries the id of the first needle that holds the fragment.
pub struct Fragments {
    automaton: SuffixAutomaton,
    prefilter: Windows,
    case: Case,
    /// The least length of a fragment.
    shortest: usize,
    /// The length of the longest needle.
    longest: usize,
}

impl Fragments {
    /// Finds the fragments of `needles` that have at least `shortest` bytes.
    pub fn new(needles: &Needles, shortest: usize) -> Fragments {
        Fragments {
            automaton: SuffixAutomaton::new(needles),
            prefilter: Windows::new(needles, shortest),
            case: needles.case,
            shortest,
            longest: needles.longest(),
        }
    }
}

impl Matcher for Fragments {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(FragmentsScanner {
            matcher: self,
            state: ROOT,
            length: 0,
            position: 0,
        })
    }

    fn reach(&self) -> usize {
        // A fragment also depends on the byte before it, which must not extend it.
        self.longest + 1
    }

    fn density(&self) -> usize {
        1
    }

    fn explain(&self, explanation: &mut Explanation) {
        let states = self.automaton.state_count();
        let name = format_args!("suffix automaton of {states} states");
        explanation.add_part("machine", name, self.automaton.memory());

        let width = self.prefilter.width;
        let name = format_args!("hashes of every {width} bytes of the patterns");
        explanation.add_part("filter", name, self.prefilter.memory());
    }
}

/// Keeps the match in progress: the longest substring of the needles that the text ends with.
struct FragmentsScanner<'a> {
    matcher: &'a Fragments,
    /// The automaton's state for the match in progress.
    state: u32,
    /// The length of the match in progress.
    length: usize,
    /// The offset of the next byte.
    position: u64,
}

impl FragmentsScanner<'_> {
    #[inline]
    fn match_start(&self) -> u64 {
        self.position - self.length as u64
    }

    /// Reports the match in progress, which can grow no further, if it is long enough.
    #[inline]
    fn report(&self, sink: &mut Sink) {
        if self.length >= self.matcher.shortest {
            let id = self.matcher.automaton.state(self.state).needle_id;
            sink(Hit::exact(self.match_start(), self.position, id));
        }
    }

    /// Takes one byte, which is folded already.
    #[inline]
    fn step(&mut self, byte: u8, sink: &mut Sink) {
        let automaton = &self.matcher.automaton;
        let mut next = automaton.next(self.state, byte);
        if next.is_none() {
            self.report(sink);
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
    /// fragment that starts between that match and the window holds the whole window. So if no
    /// needle holds it, the next fragment starts after the window's first byte.
    #[inline]
    fn jump_target(&self, chunk: &[u8], at: usize) -> Option<usize> {
        let prefilter = &self.matcher.prefilter;
        let end = at + self.matcher.shortest.saturating_sub(self.length);
        let start = end.checked_sub(prefilter.width)?;
        let is_ahead_in_chunk = start >= at && end <= chunk.len();
        if is_ahead_in_chunk && !prefilter.may_hold(&chunk[start..end]) {
            Some(start + 1)
        } else {
            None
        }
    }
}

impl Scanner for FragmentsScanner<'_> {
    fn reset(&mut self, at: u64) {
        self.state = ROOT;
        self.length = 0;
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], sink: &mut Sink) {
        let case = self.matcher.case;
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
                self.step(case.fold(byte), sink);
                at += 1;
                if self.match_start() != match_start {
                    break;
                }
            }
        }
    }

    #[inline]
    fn finish(&mut self, sink: &mut Sink) {
        self.report(sink);
    }

    fn settled(&self) -> u64 {
        self.match_start()
    }
}
