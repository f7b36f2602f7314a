//! The textbook algorithms that `--algorithm` names, each with no prefilter in front.
//!
//! Knuth-Morris-Pratt and Aho-Corasick are the usual matchers. The other five have a file each
//! here. They are written as in the textbooks, to search a slice, and [`slice_search`] makes
//! matchers of them. To add one, implement `SliceSearch` in a new file, and give it a variant of
//! [`Algorithm`] and a name in [`Algorithm::ALL`], which the tests go through. Add the name to
//! the choices of `--algorithm` in `cli/options.rs`.

mod boyer_moore;
mod horspool;
mod karp_rabin;
mod naive;
mod slice_search;
mod z;

use super::aho_corasick::AhoCorasick;
use super::knuth_morris_pratt::KnuthMorrisPratt;
use crate::matcher::adapter::union::Union;
use crate::matcher::{Matcher, Needles, Tuning};
use boyer_moore::BoyerMoore;
use horspool::Horspool;
use karp_rabin::KarpRabin;
use naive::Naive;
use z::Z;

/// A value of `--algorithm`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    Kmp,
    AhoCorasick,
    BoyerMoore,
    Horspool,
    KarpRabin,
    Z,
    Naive,
}

impl Algorithm {
    /// Each algorithm, with its name on the command line.
    pub const ALL: [(&str, Algorithm); 7] = [
        ("kmp", Algorithm::Kmp),
        ("aho-corasick", Algorithm::AhoCorasick),
        ("boyer-moore", Algorithm::BoyerMoore),
        ("horspool", Algorithm::Horspool),
        ("karp-rabin", Algorithm::KarpRabin),
        ("z", Algorithm::Z),
        ("naive", Algorithm::Naive),
    ];

    /// Whether the algorithm finds several needles in one pass.
    pub fn takes_several(self) -> bool {
        matches!(self, Algorithm::AhoCorasick | Algorithm::KarpRabin)
    }

    /// The matcher that runs this algorithm. No needle may be empty.
    pub fn matcher(self, needles: Needles, tuning: Tuning) -> Box<dyn Matcher> {
        if needles.len() > 1 && !self.takes_several() {
            return self.matcher_for_each(&needles, tuning);
        }
        match self {
            Algorithm::Kmp => Box::new(KnuthMorrisPratt::new(needles, None)),
            Algorithm::AhoCorasick => Box::new(AhoCorasick::new(needles, None, tuning)),
            Algorithm::BoyerMoore => slice_search::matcher::<BoyerMoore>(needles),
            Algorithm::Horspool => slice_search::matcher::<Horspool>(needles),
            Algorithm::KarpRabin => slice_search::matcher::<KarpRabin>(needles),
            Algorithm::Z => slice_search::matcher::<Z>(needles),
            Algorithm::Naive => slice_search::matcher::<Naive>(needles),
        }
    }

    /// Gives each needle a matcher of its own, and runs them together. This is how an algorithm
    /// that takes one needle covers both strands of DNA.
    fn matcher_for_each(self, needles: &Needles, tuning: Tuning) -> Box<dyn Matcher> {
        let mut matchers = Vec::with_capacity(needles.len());
        for (id, needle) in needles.entries() {
            let mut alone = Needles::new(needles.case);
            alone.push(id, needle);
            matchers.push(self.matcher(alone, tuning));
        }
        Union::of(matchers)
    }
}
