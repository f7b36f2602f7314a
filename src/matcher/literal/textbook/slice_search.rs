//! Builds a matcher from an algorithm that can only search a slice.

use crate::matcher::adapter::lookback::Lookback;
use crate::matcher::{Explanation, Hit, Matcher, Needles, OnHit, Scanner};

/// An algorithm that searches a slice. The value is the tables that it prepares from the needles.
pub trait SliceSearch: Send + Sync + 'static {
    /// What `--explain` calls it.
    const NAME: &str;

    fn prepare(needles: &Needles) -> Self;

    /// Calls `found` with the start of each match and the index of its needle, in the order of
    /// their ends. `needles` are those that the tables were prepared from.
    fn search(&self, needles: &Needles, haystack: &[u8], found: impl FnMut(usize, usize));

    /// The bytes of memory that the tables hold.
    fn memory(&self) -> usize;
}

/// The matcher that finds `needles` with the algorithm `A`.
pub fn matcher<A: SliceSearch>(needles: Needles) -> Box<dyn Matcher> {
    let algorithm = A::prepare(&needles);
    Box::new(SliceMatcher { needles, algorithm })
}

struct SliceMatcher<A> {
    needles: Needles,
    algorithm: A,
}

impl<A: SliceSearch> Matcher for SliceMatcher<A> {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let needles = &self.needles;
        let search = move |haystack: &[u8], on_hit: &mut OnHit| {
            self.algorithm.search(needles, haystack, |start, index| {
                let end = start + needles.get(index).len();
                on_hit(Hit::exact(start as u64, end as u64, needles.id(index)));
            });
        };
        Box::new(Lookback::new(self.reach(), search))
    }

    fn reach(&self) -> usize {
        self.needles.longest()
    }

    fn density(&self) -> usize {
        self.needles.len()
    }

    fn explain(&self, explanation: &mut Explanation) {
        let memory = self.needles.memory() + self.algorithm.memory();
        explanation.add_part("machine", A::NAME, memory);
        explanation.add_fact("filter", "none");
    }
}
