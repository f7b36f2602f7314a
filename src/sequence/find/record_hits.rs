//! The patterns that hit the current record, and how many records each has hit.

use crate::lines::LineFinder;
use crate::matcher::line::SliceLine;
use std::io;

pub struct RecordHits {
    /// Those that hit the current record, each once.
    patterns: Vec<u32>,
    /// By pattern, whether it is among those.
    is_listed: Vec<bool>,
    /// By pattern, the records of all inputs and spans.
    pub counts: Vec<u64>,
}

impl RecordHits {
    /// `patterns` is how many there are, or 0 if it does not matter which hit.
    pub fn new(patterns: usize) -> RecordHits {
        RecordHits {
            patterns: Vec::new(),
            is_listed: vec![false; patterns],
            counts: vec![0; patterns],
        }
    }

    pub fn are_wanted(&self) -> bool {
        !self.is_listed.is_empty()
    }

    pub fn patterns(&self) -> &[u32] {
        &self.patterns
    }

    #[inline]
    pub fn add(&mut self, pattern: u32) {
        if let Some(is_listed @ false) = self.is_listed.get_mut(pattern as usize) {
            *is_listed = true;
            self.patterns.push(pattern);
        }
    }

    /// Adds the patterns that occur in a header, and says whether any matches it.
    pub fn search_header(&mut self, finder: &mut LineFinder, header: &[u8]) -> io::Result<bool> {
        let line = &mut SliceLine {
            bytes: header,
            start: 0,
        };
        let is_match = finder.is_match(line)?;
        if is_match && self.are_wanted() {
            finder.visit_occurrences(line, |hit| self.add(hit.pattern))?;
        }
        Ok(is_match)
    }

    /// Counts the current record for each of its patterns, and turns to the next.
    #[inline]
    pub fn count_record(&mut self) {
        for &pattern in &self.patterns {
            self.counts[pattern as usize] += 1;
        }
        self.forget_record();
    }

    #[inline]
    pub fn forget_record(&mut self) {
        for pattern in self.patterns.drain(..) {
            self.is_listed[pattern as usize] = false;
        }
    }
}
