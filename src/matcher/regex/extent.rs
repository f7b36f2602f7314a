//! Finds the start and end of the leftmost-longest match, given where some leftmost match ends.
//!
//! POSIX wants the longest match at the leftmost start, but the DFA that searches forward only
//! finds an end. So a reverse DFA walks back from that end to the start, and an anchored DFA takes
//! the longest match from there.

use super::program::{Direction, Program};
use super::progress::Want;
use super::walker::Walker;
use crate::matcher::line::Line;
use regex_automata::Anchored;
use std::io;
use std::ops::Range;

/// A walk that ends within this many bytes does not record dead ends.
const SHORT_WALK: usize = 64;

/// One thread's walkers for a program's longest matches.
pub struct ExtentFinder<'a> {
    program: &'a Program,
    /// Made on first use. It is never needed if the starts are already known.
    reverse: Option<Walker<'a>>,
    forward: Walker<'a>,
}

impl<'a> ExtentFinder<'a> {
    pub fn new(program: &'a Program) -> io::Result<Self> {
        Ok(ExtentFinder {
            program,
            reverse: None,
            forward: Walker::new(program.longest_dfa(Direction::Forward)?),
        })
    }

    /// The longest match that shares its start with the leftmost one that ends at `end`. No match
    /// starts before `earliest`.
    pub fn find(&mut self, line: &mut dyn Line, earliest: u64, end: u64) -> io::Result<Range<u64>> {
        let start = self.leftmost_start(line, earliest, end)?;
        let furthest_end = self.furthest_end(line, start)?;
        Ok(start..furthest_end.unwrap_or(end))
    }

    /// The end of the longest match that starts at `start` in `text`, which is whole lines.
    #[inline]
    pub fn longest_match(
        &mut self,
        text: &[u8],
        start: usize,
        terminator: u8,
    ) -> io::Result<Option<usize>> {
        let (before, after) = text.split_at(start);
        let byte_before = before.last().copied().filter(|&byte| byte != terminator);
        self.forward.begin(byte_before, Anchored::Yes)?;
        // No match contains the terminator, so the walk ends within the line, and mostly very soon.
        let (near, far) = after.split_at(after.len().min(SHORT_WALK));
        let length = self.forward.walk(near.iter().copied(), Want::Position)?;
        let mut end = length.map(|length| start as u64 + length);
        if !self.forward.is_dead() {
            let far_start = (start + near.len()) as u64;
            self.forward.dead_ends.begin_walk(start as u64);
            self.forward.walk_for_longest(far, far_start, &mut end)?;
        }
        Ok(end.map(|end| end as usize))
    }

    #[inline]
    pub fn forget_text(&mut self) {
        self.forward.dead_ends.forget();
    }

    fn leftmost_start(&mut self, line: &mut dyn Line, earliest: u64, end: u64) -> io::Result<u64> {
        let reverse = match &mut self.reverse {
            Some(reverse) => reverse,
            empty => empty.insert(Walker::new(self.program.longest_dfa(Direction::Reverse)?)),
        };
        let byte_after = line.piece(end)?.bytes.first().copied();
        reverse.begin(byte_after, Anchored::Yes)?;
        let mut start = end;
        let mut at = end;
        while at >= earliest && !reverse.is_dead() {
            let before = line.before(at)?;
            if before.is_empty() {
                if reverse.matches_at_edge()? {
                    start = at;
                }
                break;
            }
            // Matches are delayed by one byte, so the walk goes one byte beyond `earliest`.
            let length = (before.len() as u64).min(at + 1 - earliest);
            let bytes = before.iter().rev().take(length as usize).copied();
            if let Some(taken) = reverse.walk(bytes, Want::Position)? {
                start = at - taken;
            }
            at -= length;
        }
        Ok(start)
    }

    fn furthest_end(&mut self, line: &mut dyn Line, start: u64) -> io::Result<Option<u64>> {
        let byte_before = line.before(start)?.last().copied();
        self.forward.begin(byte_before, Anchored::Yes)?;
        self.forward.dead_ends.begin_walk(start);
        let mut end = None;
        let mut next = Some(start);
        while let Some(at) = next {
            next = self
                .forward
                .walk_piece(line, at..u64::MAX, Want::Position, &mut end)?;
        }
        Ok(end)
    }
}
