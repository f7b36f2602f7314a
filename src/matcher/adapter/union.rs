//! Several machines as one.

use crate::matcher::{EVERY_HIT, Explanation, Hit, Matcher, Scanner, Sink};

pub struct Union(Vec<Box<dyn Matcher>>);

impl Union {
    /// The machines must agree on whether a hit is reported with its last byte or with the one after.
    pub fn of(mut matchers: Vec<Box<dyn Matcher>>) -> Box<dyn Matcher> {
        if matchers.len() == 1 {
            matchers.remove(0)
        } else {
            Box::new(Union(matchers))
        }
    }
}

impl Matcher for Union {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let scanners = self.0.iter().map(|matcher| matcher.scanner()).collect();
        Box::new(Together {
            scanners,
            piece: self.max_chunk(),
            hits: Vec::new(),
        })
    }

    fn reach(&self) -> usize {
        self.0
            .iter()
            .map(|matcher| matcher.reach())
            .max()
            .unwrap_or(1)
    }

    fn density(&self) -> usize {
        self.0.iter().map(|matcher| matcher.density()).sum()
    }

    fn explain(&self, explanation: &mut Explanation) {
        self.0
            .iter()
            .for_each(|matcher| matcher.explain(explanation));
    }
}

struct Together<'a> {
    scanners: Vec<Box<dyn Scanner + 'a>>,
    piece: usize,
    hits: Vec<Hit>,
}

impl Together<'_> {
    /// Takes one step with each scanner, and reports their hits in order.
    fn merge(&mut self, sink: &mut Sink, step: impl Fn(&mut dyn Scanner, &mut Sink)) {
        for scanner in &mut self.scanners {
            step(scanner.as_mut(), &mut |hit| {
                self.hits.push(hit);
                EVERY_HIT
            });
        }
        self.hits.sort_by_key(|hit| hit.end);
        for hit in self.hits.drain(..) {
            sink(hit);
        }
    }
}

impl Scanner for Together<'_> {
    fn reset(&mut self, at: u64) {
        self.scanners
            .iter_mut()
            .for_each(|scanner| scanner.reset(at));
    }

    fn feed(&mut self, chunk: &[u8], sink: &mut Sink) {
        for piece in chunk.chunks(self.piece) {
            self.merge(sink, |scanner, sink| scanner.feed(piece, sink));
        }
    }

    fn finish(&mut self, sink: &mut Sink) {
        self.merge(sink, |scanner, sink| scanner.finish(sink));
    }

    fn settled(&self) -> u64 {
        self.scanners
            .iter()
            .map(|scanner| scanner.settled())
            .min()
            .unwrap_or(u64::MAX)
    }
}
