//! Runs several matchers over the same stream as if they were one.

use crate::matcher::{Explanation, Hit, Matcher, OnHit, Scanner, collect_into};

/// The matcher whose hits are those of all its members.
pub struct Union {
    members: Vec<Box<dyn Matcher>>,
}

impl Union {
    /// The union of `members`, or the member itself if there is only one.
    ///
    /// They must agree on whether a hit is reported with its last byte or with the one after.
    /// Otherwise their hits could come out of order at the end of a chunk.
    pub fn of(mut members: Vec<Box<dyn Matcher>>) -> Box<dyn Matcher> {
        if members.len() == 1 {
            members.remove(0)
        } else {
            Box::new(Union { members })
        }
    }
}

impl Matcher for Union {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let scanners = self.members.iter().map(|member| member.scanner());
        Box::new(UnionScanner {
            scanners: scanners.collect(),
            max_chunk: self.max_chunk(),
            hits: Vec::new(),
        })
    }

    fn reach(&self) -> usize {
        let reaches = self.members.iter().map(|member| member.reach());
        reaches.max().unwrap_or(1)
    }

    fn density(&self) -> usize {
        self.members.iter().map(|member| member.density()).sum()
    }

    fn explain(&self, explanation: &mut Explanation) {
        for member in &self.members {
            member.explain(explanation);
        }
    }
}

struct UnionScanner<'a> {
    scanners: Vec<Box<dyn Scanner + 'a>>,
    /// The most bytes that the scanners are fed at once, which bounds the length of `hits`.
    max_chunk: usize,
    /// The hits that are waiting to be put in order.
    hits: Vec<Hit>,
}

impl UnionScanner<'_> {
    /// Runs `step` on each scanner, then reports all their hits in the order of their ends.
    fn merge(&mut self, on_hit: &mut OnHit, step: impl Fn(&mut dyn Scanner, &mut OnHit)) {
        for scanner in &mut self.scanners {
            step(scanner.as_mut(), &mut collect_into(&mut self.hits));
        }
        self.hits.sort_by_key(|hit| hit.end);
        for hit in self.hits.drain(..) {
            on_hit(hit);
        }
    }
}

impl Scanner for UnionScanner<'_> {
    fn reset(&mut self, at: u64) {
        for scanner in &mut self.scanners {
            scanner.reset(at);
        }
    }

    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit) {
        for piece in chunk.chunks(self.max_chunk) {
            self.merge(on_hit, |scanner, on_hit| scanner.feed(piece, on_hit));
        }
    }

    fn finish(&mut self, on_hit: &mut OnHit) {
        self.merge(on_hit, |scanner, on_hit| scanner.finish(on_hit));
    }

    fn settled(&self) -> u64 {
        let offsets = self.scanners.iter().map(|scanner| scanner.settled());
        offsets.min().unwrap_or(u64::MAX)
    }
}
