//! The matches within selected lines, found ahead by a scout, so that the one thread that prints need not.

use super::line_finder::{Finder, Goal};
use crate::matcher::Hit;
use crate::matcher::line::SliceLine;
use std::ops::Range;

/// The lines of a block past this many matches are left to the selector.
const MAX_HITS: usize = if cfg!(test) { 5 } else { 8192 };

pub struct Prepared {
    goal: Goal,
    /// The offset that the others count from.
    base: u64,
    hits: Vec<Hit>,
    /// The start of each line, and its part of `hits`; those before `next` have been passed.
    lines: Vec<(u32, Range<u32>)>,
    next: usize,
}

impl Prepared {
    /// `lines` are in `text`, with their terminators.
    pub fn new(finder: &mut Finder, goal: Goal, text: &[u8], lines: &[Range<u32>]) -> Prepared {
        let mut prepared = Prepared {
            goal,
            base: 0,
            hits: Vec::new(),
            lines: Vec::new(),
            next: 0,
        };
        for range in lines {
            let line = &mut SliceLine {
                bytes: &text[range.start as usize..range.end as usize - 1],
                start: range.start.into(),
            };
            let first = prepared.hits.len() as u32;
            let mut outcome = finder.begin(line, goal, 0).and_then(|()| finder.next(line));
            while let (Ok(Some(hit)), true) = (&outcome, prepared.hits.len() < MAX_HITS) {
                prepared.hits.push(*hit);
                outcome = finder.next(line);
            }
            if !matches!(outcome, Ok(None)) || prepared.lines.len() == MAX_HITS {
                break;
            }
            prepared
                .lines
                .push((range.start, first..prepared.hits.len() as u32));
        }
        prepared
    }

    /// Says where in the input the text was.
    pub fn at(self, base: u64) -> Prepared {
        Prepared { base, ..self }
    }

    /// Where the hits of the line at `start` are, if they are here. Lines must be asked for in order.
    pub fn find(&mut self, start: u64, goal: Goal) -> Option<Range<u32>> {
        let start = start.checked_sub(self.base).filter(|_| goal == self.goal)?;
        self.next += self.lines[self.next..]
            .iter()
            .take_while(|line| u64::from(line.0) < start)
            .count();
        self.lines
            .get(self.next)
            .filter(|line| u64::from(line.0) == start)
            .map(|line| line.1.clone())
    }

    pub fn hit(&self, index: u32) -> Hit {
        self.hits[index as usize].shifted(self.base)
    }
}
