//! Knuth-Morris-Pratt, for one fixed string.
//!
//! The state is the length of the longest prefix of the pattern that ends the text read so far. On a mismatch it
//! falls to that prefix's border, the longest proper prefix that is also its suffix, so no byte is read twice.

use crate::matcher::prefilter::{Automaton, Prefilter, Prefiltered};
use crate::matcher::{Explanation, Hit, Matcher, Needles, Scanner, Sink};

pub struct Kmp {
    needles: Needles,
    /// `borders[i]` is the length of the border of the first `i + 1` bytes.
    borders: Vec<u32>,
    prefilter: Option<Prefilter>,
}

impl Kmp {
    /// Takes one needle, which is not empty.
    pub fn new(needles: Needles, prefilter: Option<Prefilter>) -> Kmp {
        Kmp {
            borders: borders(needles.get(0)),
            needles,
            prefilter,
        }
    }
}

fn borders(pattern: &[u8]) -> Vec<u32> {
    let mut borders = vec![0; pattern.len()];
    for at in 1..pattern.len() {
        borders[at] = extend(pattern, &borders, borders[at - 1] as usize, pattern[at]) as u32;
    }
    borders
}

/// The longest prefix that ends with `byte`, given that the longest before it was `matched` bytes.
#[inline]
fn extend(pattern: &[u8], borders: &[u32], mut matched: usize, byte: u8) -> usize {
    while pattern[matched] != byte {
        match matched.checked_sub(1) {
            Some(last) => matched = borders[last] as usize,
            None => return 0,
        }
    }
    matched + 1
}

/// States the border table and the period of `pattern`.
pub fn explain_borders(pattern: &[u8], explanation: &mut Explanation) {
    const MAX_SHOWN: usize = 10_000;
    let borders = borders(pattern);
    let shown: Vec<String> = borders.iter().take(MAX_SHOWN).map(u32::to_string).collect();
    explanation.state(
        "borders",
        shown.join(" ")
            + if borders.len() > MAX_SHOWN {
                " ..."
            } else {
                ""
            },
    );
    explanation.state(
        "period",
        pattern.len() - borders[pattern.len() - 1] as usize,
    );
}

impl Matcher for Kmp {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let state = State {
            kmp: self,
            pattern: self.needles.get(0),
            matched: 0,
        };
        Box::new(Prefiltered::new(state, self.prefilter.as_ref()))
    }

    fn reach(&self) -> usize {
        self.borders.len()
    }

    fn density(&self) -> usize {
        1
    }

    fn explain(&self, explanation: &mut Explanation) {
        explanation.part(
            "machine",
            "Knuth-Morris-Pratt",
            self.needles.memory() + self.borders.len() * 4,
        );
        Prefilter::explain(self.prefilter.as_ref(), explanation);
    }
}

struct State<'a> {
    kmp: &'a Kmp,
    pattern: &'a [u8],
    /// Always less than the pattern's length.
    matched: usize,
}

impl Automaton for State<'_> {
    fn restart(&mut self) {
        self.matched = 0;
    }

    #[inline]
    fn step(&mut self, byte: u8) -> bool {
        self.matched = extend(
            self.pattern,
            &self.kmp.borders,
            self.matched,
            self.kmp.needles.case.fold(byte),
        );
        let whole = self.matched == self.pattern.len();
        if whole {
            self.matched = self.kmp.borders[self.matched - 1] as usize;
        }
        whole
    }

    fn depth(&self) -> usize {
        self.matched
    }

    fn report(&mut self, end: u64, sink: &mut Sink) -> u64 {
        sink(Hit::exact(
            end - self.pattern.len() as u64,
            end,
            self.kmp.needles.id(0),
        ))
    }
}
