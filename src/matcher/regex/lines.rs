//! Many whole lines in memory, as regexes search them.

use bstr::ByteSlice;
use memchr::{memchr, memrchr};
use std::ops::Range;

/// A non-ASCII part continues until this many consecutive bytes are ASCII.
const SHORTEST_ASCII_PART: usize = 512;

/// Whole lines, each with its terminator.
#[derive(Clone, Copy)]
pub struct Lines<'t> {
    pub text: &'t [u8],
    pub terminator: u8,
    /// Promises that `text` is all ASCII.
    pub ascii: bool,
}

impl Lines<'_> {
    /// The start of the line that holds `at`, looking no further back than `floor`.
    #[inline]
    pub fn line_start(self, floor: usize, at: usize) -> usize {
        memrchr(self.terminator, &self.text[floor..at]).map_or(floor, |index| floor + index + 1)
    }

    /// The offset of the terminator of the line that holds `at`.
    #[inline]
    pub fn line_end(self, at: usize) -> usize {
        memchr(self.terminator, &self.text[at..]).map_or(self.text.len(), |index| at + index)
    }

    /// The line that holds `found`, without its terminator. It starts at `floor` or later.
    #[inline]
    pub fn line_around(self, floor: usize, found: Range<usize>) -> Range<usize> {
        self.line_start(floor, found.start)..self.line_end(found.end)
    }

    /// The lines in `range`, which must not cut any.
    pub fn part(self, range: Range<usize>) -> Self {
        Lines {
            text: &self.text[range],
            ..self
        }
    }

    /// The leading lines that are all ASCII or, if there are none, the leading non-ASCII part.
    pub fn first_part(self) -> Self {
        if self.ascii {
            return self;
        }
        let text = self.text;
        let ascii_end = match text.find_non_ascii_byte() {
            Some(first) => self.line_start(0, first),
            None => text.len(),
        };
        if ascii_end > 0 {
            let ascii = self.part(0..ascii_end);
            return Lines {
                ascii: true,
                ..ascii
            };
        }
        let mut end = self.line_end(0) + 1;
        let ahead = |end: usize| &text[end..text.len().min(end + SHORTEST_ASCII_PART)];
        while !ahead(end).is_ascii() {
            end = self.line_end(end + ahead(end).len() - 1) + 1;
        }
        self.part(0..end)
    }
}
