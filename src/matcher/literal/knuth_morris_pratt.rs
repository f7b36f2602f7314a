//! Knuth-Morris-Pratt, for one fixed string.
//!
//! The search keeps one number, `matched`: the length of the longest prefix of the needle that the
//! text read so far ends with. If the next byte of the text is the next byte of the needle,
//! `matched` grows by one, and when it reaches the needle's length there is a hit.
//!
//! If the byte is any other, the search must fall back to a shorter prefix that the text also ends
//! with. The last `matched` bytes of the text are the same as the needle's first, so which prefix
//! that is depends only on the needle, and can be worked out beforehand. It is the *border* of the
//! matched prefix: the longest proper prefix of it that is also its suffix. For `abaabca`:
//!
//! ```text
//! prefix    a   ab   aba   abaa   abaab   abaabc   abaabca
//! border    -   -    a     a      ab      -        a
//! ```
//!
//! Take the text `abaabaabca`. After five bytes `abaab` is matched, and the sixth is `a` where the
//! needle has `c`. The search falls back to the border `ab`, which `a` does extend, and goes on
//! from `aba` to find the needle four bytes later.
//!
//! The search never goes back in the text, so `matched` is all that it carries from one chunk to
//! the next. Each byte raises `matched` by at most one and each fall lowers it, so there are no
//! more falls than bytes, and the time is linear.
//!
//! This file has only the automaton. [`Prefiltered`] feeds it, and skips the text in which the
//! prefilter finds no candidate.

use crate::matcher::prefilter::{Automaton, Prefilter, Prefiltered};
use crate::matcher::{Explanation, Hit, Matcher, Needles, OnHit, Scanner};

/// The matcher: one needle and its table of borders.
pub struct KnuthMorrisPratt {
    needles: Needles,
    /// `borders[i]` is the length of the border of the needle's first `i + 1` bytes.
    borders: Vec<u32>,
    prefilter: Option<Prefilter>,
}

impl KnuthMorrisPratt {
    /// Takes one needle, which is not empty.
    pub fn new(needles: Needles, prefilter: Option<Prefilter>) -> KnuthMorrisPratt {
        let borders = border_table(needles.get(0));
        KnuthMorrisPratt {
            needles,
            borders,
            prefilter,
        }
    }
}

/// One step of the search. Given that the text ended with `matched` bytes of the needle, returns
/// how many it ends with after `byte`. `matched` must be less than the needle's length.
#[inline]
fn advance(needle: &[u8], borders: &[u32], mut matched: usize, byte: u8) -> usize {
    while needle[matched] != byte {
        if matched == 0 {
            return 0;
        }
        matched = borders[matched - 1] as usize;
    }
    matched + 1
}

/// The length of the border of each prefix of `needle`.
///
/// This is the search itself, run over the needle from its second byte: the longest prefix that
/// ends at each place is the border there. A step reads only entries that are already filled in.
fn border_table(needle: &[u8]) -> Vec<u32> {
    let mut borders = vec![0; needle.len()];
    for at in 1..needle.len() {
        let previous = borders[at - 1] as usize;
        borders[at] = advance(needle, &borders, previous, needle[at]) as u32;
    }
    borders
}

impl Matcher for KnuthMorrisPratt {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let state = State {
            matcher: self,
            needle: self.needles.get(0),
            matched: 0,
        };
        Box::new(Prefiltered::new(state, self.prefilter.as_ref()))
    }

    fn reach(&self) -> usize {
        self.needles.longest()
    }

    fn density(&self) -> usize {
        1
    }

    fn explain(&self, explanation: &mut Explanation) {
        let memory = self.needles.memory() + size_of_val(self.borders.as_slice());
        explanation.add_part("machine", "Knuth-Morris-Pratt", memory);
        Prefilter::explain(self.prefilter.as_ref(), explanation);
    }
}

/// The state of one search.
struct State<'a> {
    matcher: &'a KnuthMorrisPratt,
    needle: &'a [u8],
    /// The length of the longest proper prefix of the needle that the text so far ends with.
    matched: usize,
}

impl Automaton for State<'_> {
    fn restart(&mut self) {
        self.matched = 0;
    }

    #[inline]
    fn step(&mut self, byte: u8) -> bool {
        let borders = &self.matcher.borders;
        let byte = self.matcher.needles.case.fold(byte);
        self.matched = advance(self.needle, borders, self.matched, byte);
        let is_hit = self.matched == self.needle.len();
        if is_hit {
            // The next hit may overlap this one, by as much as the whole needle's border.
            self.matched = borders[self.matched - 1] as usize;
        }
        is_hit
    }

    fn depth(&self) -> usize {
        self.matched
    }

    fn report(&mut self, end: u64, on_hit: &mut OnHit) -> u64 {
        let start = end - self.needle.len() as u64;
        let id = self.matcher.needles.id(0);
        on_hit(Hit::exact(start, end, id))
    }
}

/// States the border table of `needle`, and its period: the least distance between two of its hits.
pub fn explain_borders(needle: &[u8], explanation: &mut Explanation) {
    let borders = border_table(needle);
    explanation.add_table("borders", &borders);

    let whole_border = borders[needle.len() - 1] as usize;
    explanation.add_fact("period", needle.len() - whole_border);
}
