//! Whole lines against a hash set, for `-x` with many fixed strings.

use super::needle_set::NeedleSet;
use crate::matcher::{Case, Explanation, Hit, Matcher, Scanner, Sink};

pub struct WholeLines {
    pub set: NeedleSet,
    pub terminator: u8,
}

impl WholeLines {
    fn report(&self, line: &[u8], start: u64, sink: &mut Sink) {
        self.set.find(line, |id| {
            _ = sink(Hit::exact(start, start + line.len() as u64, id))
        });
    }
}

impl Matcher for WholeLines {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(Line {
            matcher: self,
            head: Vec::new(),
            start: 0,
            position: 0,
        })
    }

    fn reach(&self) -> usize {
        self.set.needles.longest() + 1
    }

    fn density(&self) -> usize {
        self.set.most_copies()
    }

    fn explain(&self, explanation: &mut Explanation) {
        let name = format_args!("hash set of {} whole strings", self.set.needles.len());
        explanation.part("machine", name, self.set.memory());
        explanation.state("filter", "none");
    }
}

struct Line<'a> {
    matcher: &'a WholeLines,
    /// The line so far, folded, up to one byte more than any needle.
    head: Vec<u8>,
    start: u64,
    position: u64,
}

impl Line<'_> {
    fn extend(&mut self, bytes: &[u8]) {
        let (room, case) = (
            self.matcher.reach() - self.head.len(),
            self.matcher.set.needles.case,
        );
        self.head
            .extend(bytes.iter().take(room).map(|&byte| case.fold(byte)));
        self.position += bytes.len() as u64;
    }
}

impl Scanner for Line<'_> {
    fn reset(&mut self, at: u64) {
        self.head.clear();
        (self.start, self.position) = (at, at);
    }

    fn feed(&mut self, chunk: &[u8], sink: &mut Sink) {
        let (matcher, base, mut from) = (self.matcher, self.position, 0);
        for end in memchr::memchr_iter(matcher.terminator, chunk) {
            let line = &chunk[from..end];
            if line.len() >= matcher.reach() {
                // Longer than any needle.
            } else if self.head.is_empty() && matcher.set.needles.case == Case::Exact {
                matcher.report(line, self.start, sink);
            } else {
                self.extend(line);
                self.finish(sink);
            }
            from = end + 1;
            self.reset(base + from as u64);
        }
        self.extend(&chunk[from..]);
    }

    fn finish(&mut self, sink: &mut Sink) {
        self.matcher.report(&self.head, self.start, sink);
    }

    fn settled(&self) -> u64 {
        if self.head.len() < self.matcher.reach() {
            self.start
        } else {
            self.position
        }
    }
}
