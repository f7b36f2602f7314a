//! Finds the stretches of text that are part of a pattern.
//!
//! The scanner keeps the longest substring of the patterns that ends the text so far. When that fails to grow, it was
//! a fragment that cannot be extended either way.

mod automaton;
mod windows;

use super::{Case, Explanation, Hit, Matcher, Needles, Scanner, Sink};
use automaton::{ROOT, SuffixAutomaton};
use windows::Windows;

pub struct Fragments {
    automaton: SuffixAutomaton,
    windows: Windows,
    case: Case,
    shortest: usize,
    longest: usize,
}

impl Fragments {
    pub fn new(needles: &Needles, shortest: usize) -> Fragments {
        let (automaton, windows) = (
            SuffixAutomaton::new(needles),
            Windows::new(needles, shortest),
        );
        Fragments {
            automaton,
            windows,
            case: needles.case,
            shortest,
            longest: needles.longest(),
        }
    }
}

impl Matcher for Fragments {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(Longest {
            fragments: self,
            state: ROOT,
            length: 0,
            position: 0,
        })
    }

    fn reach(&self) -> usize {
        self.longest + 1
    }

    fn density(&self) -> usize {
        1
    }

    fn explain(&self, explanation: &mut Explanation) {
        explanation.part(
            "machine",
            format_args!(
                "suffix automaton of {} states",
                self.automaton.state_count()
            ),
            self.automaton.memory(),
        );
        explanation.part(
            "filter",
            format_args!(
                "hashes of every {} bytes of the patterns",
                self.windows.width
            ),
            self.windows.memory(),
        );
    }
}

struct Longest<'a> {
    fragments: &'a Fragments,
    state: u32,
    length: usize,
    position: u64,
}

impl Longest<'_> {
    #[inline]
    fn step(&mut self, byte: u8, sink: &mut Sink) {
        let automaton = &self.fragments.automaton;
        let mut next = automaton.next(self.state, byte);
        if next.is_none() {
            self.finish(sink);
        }
        while next.is_none() && self.state != ROOT {
            self.state = automaton.state(self.state).link;
            self.length = automaton.state(self.state).length as usize;
            next = automaton.next(self.state, byte);
        }
        (self.state, self.length) = next.map_or((ROOT, 0), |next| (next, self.length + 1));
        self.position += 1;
    }
}

impl Scanner for Longest<'_> {
    fn reset(&mut self, at: u64) {
        (self.state, self.length, self.position) = (ROOT, 0, at);
    }

    fn feed(&mut self, chunk: &[u8], sink: &mut Sink) {
        let (
            &Fragments {
                ref windows,
                shortest,
                case,
                ..
            },
            base,
            mut at,
        ) = (self.fragments, self.position, 0);
        while at < chunk.len() {
            // Any fragment that starts between the match in progress and this window holds the window.
            let end = at + shortest.saturating_sub(self.length);
            match end
                .checked_sub(windows.width)
                .filter(|&start| start >= at && end <= chunk.len())
            {
                Some(start) if !windows.may_hold(&chunk[start..end]) => {
                    at = start + 1;
                    self.reset(base + at as u64);
                }
                _ => {
                    // The window is looked at again once the match in progress has a later start.
                    let (origin, mut steps) =
                        (self.position - self.length as u64, chunk[at..].iter());
                    while self.position - self.length as u64 == origin
                        && let Some(&byte) = steps.next()
                    {
                        self.step(case.fold(byte), sink);
                        at += 1;
                    }
                }
            }
        }
    }

    #[inline]
    fn finish(&mut self, sink: &mut Sink) {
        if self.length >= self.fragments.shortest {
            let pattern = self.fragments.automaton.state(self.state).pattern;
            sink(Hit::exact(
                self.position - self.length as u64,
                self.position,
                pattern,
            ));
        }
    }

    fn settled(&self) -> u64 {
        self.position - self.length as u64
    }
}
