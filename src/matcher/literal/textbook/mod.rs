//! The textbook algorithms, with no filter in front, for `--algorithm`.

mod boyer_moore;
mod horspool;
mod karp_rabin;
mod naive;
mod z;

use super::aho_corasick::AhoCorasick;
use super::knuth_morris_pratt::Kmp;
use crate::matcher::adapter::lookback::Lookback;
use crate::matcher::adapter::union::Union;
use crate::matcher::{Explanation, Hit, Matcher, Needles, Scanner, Sink, Tuning};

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
    pub const ALL: [(&str, Algorithm); 7] = [
        ("kmp", Algorithm::Kmp),
        ("aho-corasick", Algorithm::AhoCorasick),
        ("boyer-moore", Algorithm::BoyerMoore),
        ("horspool", Algorithm::Horspool),
        ("karp-rabin", Algorithm::KarpRabin),
        ("z", Algorithm::Z),
        ("naive", Algorithm::Naive),
    ];

    pub fn takes_several(self) -> bool {
        matches!(self, Algorithm::AhoCorasick | Algorithm::KarpRabin)
    }

    /// An algorithm for one needle runs once for each, which is how it covers two strands.
    pub fn matcher(self, needles: Needles, tuning: Tuning) -> Box<dyn Matcher> {
        if needles.len() > 1 && !self.takes_several() {
            let alone = |(id, needle)| {
                let mut one = Needles::new(needles.case);
                one.push(id, needle);
                self.matcher(one, tuning)
            };
            return Union::of(needles.entries().map(alone).collect());
        }
        match self {
            Algorithm::Kmp => Box::new(Kmp::new(needles, None)),
            Algorithm::AhoCorasick => Box::new(AhoCorasick::new(needles, None, tuning)),
            Algorithm::BoyerMoore => Classic::<boyer_moore::BoyerMoore>::boxed(needles),
            Algorithm::Horspool => Classic::<horspool::Horspool>::boxed(needles),
            Algorithm::KarpRabin => Classic::<karp_rabin::KarpRabin>::boxed(needles),
            Algorithm::Z => Classic::<z::Z>::boxed(needles),
            Algorithm::Naive => Classic::<naive::Naive>::boxed(needles),
        }
    }
}

/// An algorithm that searches a slice.
trait Textbook: Send + Sync + 'static {
    const NAME: &str;

    fn prepare(needles: &Needles) -> Self;

    /// Calls `found` with the start of each match and the index of its needle, in the order of their ends.
    fn search(&self, needles: &Needles, text: &[u8], found: impl FnMut(usize, usize));

    fn memory(&self) -> usize;
}

struct Classic<T> {
    needles: Needles,
    tables: T,
}

impl<T: Textbook> Classic<T> {
    fn boxed(needles: Needles) -> Box<dyn Matcher> {
        Box::new(Classic {
            tables: T::prepare(&needles),
            needles,
        })
    }
}

impl<T: Textbook> Matcher for Classic<T> {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let needles = &self.needles;
        Box::new(Lookback::new(
            self.reach(),
            move |text: &[u8], sink: &mut Sink| {
                self.tables.search(needles, text, |start, index| {
                    sink(Hit::exact(
                        start as u64,
                        (start + needles.get(index).len()) as u64,
                        needles.id(index),
                    ));
                });
            },
        ))
    }

    fn reach(&self) -> usize {
        self.needles.longest()
    }

    fn density(&self) -> usize {
        self.needles.len()
    }

    fn explain(&self, explanation: &mut Explanation) {
        explanation.part(
            "machine",
            T::NAME,
            self.needles.memory() + self.tables.memory(),
        );
        explanation.state("filter", "none");
    }
}
