//! Finds *fragments*, for `--fragments`. These are maximal exact matches: substrings of the
//! haystack that occur in a needle, have at least a given length, and cannot be extended either
//! way.
//!
//! A scanner keeps the longest substring of the needles that the haystack so far ends with. Being
//! the longest, it cannot be extended to the left. When the next byte fails to extend it to the
//! right, it is a fragment if it is long enough. A prefilter ([`windows`]) lets the scanner jump
//! over text that can contain no fragment.
//!
//! Short needles are indexed by a suffix [`automaton`], which takes a step for each byte. For a
//! genome it would be slow to build and too large for any cache, so long needles get a suffix array
//! ([`sorted`]) instead.

mod automaton;
mod automaton_scanner;
mod sorted;
mod sorted_scanner;
mod windows;

use super::{Explanation, Matcher, Needles, Scanner, Tuning};
use automaton::SuffixAutomaton;
use automaton_scanner::AutomatonScanner;
use sorted::SortedNeedles;
use sorted_scanner::SortedScanner;
use windows::WindowPrefilter;

/// The matcher. A hit carries the id of the first needle that contains the fragment.
pub struct Fragments {
    index: Index,
    prefilter: WindowPrefilter,
    /// The minimum length of a fragment.
    shortest: usize,
    /// The length of the longest needle.
    longest: usize,
}

enum Index {
    Automaton(Box<SuffixAutomaton>),
    Sorted(Box<SortedNeedles>),
}

impl Fragments {
    /// Finds the fragments of `needles` that have at least `shortest` bytes.
    pub fn new(needles: Needles, shortest: usize, tuning: Tuning) -> Fragments {
        let prefilter = WindowPrefilter::new(&needles, shortest);
        let longest = needles.longest();
        let is_long = needles.bytes().len() > tuning.suffix_automaton_bytes;
        let index = if is_long && needles.alphabet().contains(&false) {
            Index::Sorted(Box::new(SortedNeedles::new(needles, shortest)))
        } else {
            Index::Automaton(Box::new(SuffixAutomaton::new(&needles)))
        };
        Fragments {
            index,
            prefilter,
            shortest,
            longest,
        }
    }
}

impl Matcher for Fragments {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        match &self.index {
            Index::Automaton(index) => {
                Box::new(AutomatonScanner::new(index, &self.prefilter, self.shortest))
            }
            Index::Sorted(index) => {
                Box::new(SortedScanner::new(index, &self.prefilter, self.shortest))
            }
        }
    }

    fn reach(&self) -> usize {
        // A fragment also depends on the byte before it, which must not extend it.
        self.longest + 1
    }

    fn density(&self) -> usize {
        1
    }

    fn explain(&self, explanation: &mut Explanation) {
        match &self.index {
            Index::Automaton(automaton) => {
                let name = format_args!("suffix automaton of {} states", automaton.state_count());
                explanation.add_part("machine", name, automaton.memory());
            }
            Index::Sorted(sorted) => {
                let name = format_args!("suffix array of {} suffixes", sorted.text.len());
                explanation.add_part("machine", name, sorted.memory());
            }
        }
        let width = self.prefilter.width;
        let name = format_args!("hashes of every {width} bytes of the patterns");
        explanation.add_part("filter", name, self.prefilter.memory());
    }
}
