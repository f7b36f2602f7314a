//! Knuth-Morris-Pratt, for one fixed string.
//!
//! The state is the length of the longest prefix of the pattern that ends the text read so far. On a mismatch it
//! falls to that prefix's border, the longest proper prefix that is also its suffix, so no byte is read twice.

use crate::matcher::prefilter::{Automaton, Filter, Filtered};
use crate::matcher::{Hit, Machine, Needles, Plan, Scanner, Sink};
use crate::simd::Level;

pub struct Kmp {
    needles: Needles,
    /// `borders[i]` is the length of the border of the first `i + 1` bytes.
    borders: Vec<u32>,
    filter: Option<Filter>,
}

impl Kmp {
    /// Takes one needle, which is not empty. With a level, a filter runs in front.
    pub fn new(needles: Needles, filter: Option<Level>) -> Kmp {
        let filter = filter.map(|level| Filter::new(&needles, level));
        Kmp { borders: borders(needles.get(0)), needles, filter }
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
pub fn explain_borders(pattern: &[u8], plan: &mut Plan) {
    const MOST_SHOWN: usize = 10_000;
    let borders = borders(pattern);
    let shown: Vec<String> = borders.iter().take(MOST_SHOWN).map(u32::to_string).collect();
    plan.state("borders", shown.join(" ") + if borders.len() > MOST_SHOWN { " ..." } else { "" });
    plan.state("period", pattern.len() - borders[pattern.len() - 1] as usize);
}

impl Machine for Kmp {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let state = State { kmp: self, pattern: self.needles.get(0), matched: 0 };
        Box::new(Filtered::new(state, self.filter.as_ref()))
    }

    fn reach(&self) -> usize {
        self.borders.len()
    }

    fn density(&self) -> usize {
        1
    }

    fn explain(&self, plan: &mut Plan) {
        plan.part("machine", "Knuth-Morris-Pratt", self.needles.memory() + self.borders.len() * 4);
        Filter::explain(self.filter.as_ref(), plan);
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
        self.matched = extend(self.pattern, &self.kmp.borders, self.matched, self.kmp.needles.case.fold(byte));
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
        sink(Hit::exact(end - self.pattern.len() as u64, end, self.kmp.needles.id(0)))
    }
}
