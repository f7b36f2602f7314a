//! Looks up each whole line in a hash set, for `-x` with many fixed strings.

use super::needle_set::NeedleSet;
use crate::matcher::{Case, Explanation, Hit, Matcher, OnHit, Scanner};

/// The matcher. A hit is a line, without its terminator, that equals a needle.
pub struct WholeLines {
    pub set: NeedleSet,
    /// The byte that ends a line.
    pub terminator: u8,
}

impl WholeLines {
    /// Reports each needle that equals `line`, which is folded already and starts at `start`.
    fn report(&self, line: &[u8], start: u64, on_hit: &mut OnHit) {
        let end = start + line.len() as u64;
        self.set.find(line, |id| {
            on_hit(Hit::exact(start, end, id));
        });
    }

    /// The least length at which a line is too long to be any needle.
    #[inline]
    fn too_long(&self) -> usize {
        self.set.needles.longest() + 1
    }
}

impl Matcher for WholeLines {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(WholeLinesScanner {
            matcher: self,
            line: Vec::new(),
            line_start: 0,
            position: 0,
        })
    }

    fn reach(&self) -> usize {
        // A hit also depends on the terminator before it.
        self.set.needles.longest() + 1
    }

    fn density(&self) -> usize {
        self.set.most_copies()
    }

    fn explain(&self, explanation: &mut Explanation) {
        let name = format_args!("hash set of {} whole strings", self.set.needles.len());
        explanation.add_part("machine", name, self.set.memory());
        explanation.add_fact("filter", "none");
    }
}

struct WholeLinesScanner<'a> {
    matcher: &'a WholeLines,
    /// The current line so far, folded. It stops growing once it is too long to be any needle.
    line: Vec<u8>,
    line_start: u64,
    /// The offset of the next byte.
    position: u64,
}

impl WholeLinesScanner<'_> {
    /// Takes more bytes of the current line.
    fn append(&mut self, bytes: &[u8]) {
        let room = self.matcher.too_long() - self.line.len();
        let case = self.matcher.set.needles.case;
        let folded = bytes.iter().take(room).map(|&byte| case.fold(byte));
        self.line.extend(folded);
        self.position += bytes.len() as u64;
    }
}

impl Scanner for WholeLinesScanner<'_> {
    fn reset(&mut self, at: u64) {
        self.line.clear();
        self.line_start = at;
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit) {
        let matcher = self.matcher;
        let chunk_start = self.position;
        let mut from = 0;
        for end in memchr::memchr_iter(matcher.terminator, chunk) {
            let rest_of_line = &chunk[from..end];
            if rest_of_line.len() < matcher.too_long() {
                if self.line.is_empty() && matcher.set.needles.case == Case::Exact {
                    // The line is all in this chunk and needs no folding, so it is not copied.
                    matcher.report(rest_of_line, self.line_start, on_hit);
                } else {
                    self.append(rest_of_line);
                    matcher.report(&self.line, self.line_start, on_hit);
                }
            }
            from = end + 1;
            self.reset(chunk_start + from as u64);
        }
        self.append(&chunk[from..]);
    }

    fn finish(&mut self, on_hit: &mut OnHit) {
        self.matcher.report(&self.line, self.line_start, on_hit);
    }

    fn settled(&self) -> u64 {
        if self.line.len() < self.matcher.too_long() {
            self.line_start
        } else {
            self.position
        }
    }
}
