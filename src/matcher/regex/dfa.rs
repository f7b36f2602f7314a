//! Searches with a program's lazy DFA: in whole lines, or within one line a piece at a time.

use super::extent::ExtentFinder;
use super::line_scan::LineScan;
use super::lines::Lines;
use super::program::Program;
use super::progress::{LiteralPrefilter, Progress, Want};
use super::walker::Walker;
use crate::matcher::Tuning;
use crate::matcher::line::Line;
use regex_automata::{Anchored, Input};
use std::io;
use std::ops::Range;

/// The limit for a walk that may go to the end of the current piece.
const NO_LIMIT: u64 = u64::MAX;

/// One thread's search with one program's DFAs.
pub struct DfaSearch<'a> {
    program: &'a Program,
    tuning: Tuning,
    forward: Walker<'a>,
    /// Made when the extent of a match is first needed.
    extent_finder: Option<Box<ExtentFinder<'a>>>,
    /// No match starts before this offset.
    earliest: u64,
    /// The offset of the next byte for `forward`.
    position: u64,
    /// The end of the last match that `forward` has seen.
    match_end: Option<u64>,
}

impl<'a> DfaSearch<'a> {
    pub fn new(program: &'a Program, tuning: Tuning) -> Self {
        DfaSearch {
            program,
            tuning,
            forward: Walker::new(&program.forward),
            extent_finder: None,
            earliest: 0,
            position: 0,
            match_end: None,
        }
    }

    /// Forgets the dead ends, for a new haystack.
    #[inline]
    pub fn forget_text(&mut self) {
        self.forward.dead_ends.forget();
        if let Some(finder) = &mut self.extent_finder {
            finder.forget_text();
        }
    }

    /// Whether the DFA matches anywhere in a whole line. A walk in progress does not survive this.
    #[inline]
    pub fn accepts(&mut self, line: &[u8]) -> io::Result<bool> {
        let Walker { dfa, cache, .. } = &mut self.forward;
        let found = dfa.try_search_fwd(cache, &Input::new(line).earliest(true));
        Ok(found.map_err(io::Error::other)?.is_some())
    }

    /// Adds to `found`, in order, those of `lines` that the DFA accepts.
    pub fn matching_lines(
        &mut self,
        lines: Lines,
        found: &mut Vec<Range<usize>>,
    ) -> io::Result<()> {
        let mut scan = LineScan {
            dfa: self.forward.dfa,
            cache: &mut self.forward.cache,
            all: lines,
            shortest_walk: self.tuning.shortest_walk,
            found,
        };
        scan.run(0..lines.text.len())?;
        found.sort_unstable_by_key(|line| line.start);
        Ok(())
    }

    /// The end of the longest match that starts at `start` in `text`, which is whole lines.
    /// `is_certain` promises that there is one.
    #[inline]
    pub fn longest_match(
        &mut self,
        text: &[u8],
        start: usize,
        terminator: u8,
        is_certain: bool,
    ) -> io::Result<Option<usize>> {
        let length = self.program.min_length;
        if is_certain && self.program.max_length == Some(length) {
            return Ok(Some(start + length));
        }
        self.extent_finder()?.longest_match(text, start, terminator)
    }

    #[inline]
    fn extent_finder(&mut self) -> io::Result<&mut ExtentFinder<'a>> {
        Ok(match &mut self.extent_finder {
            Some(finder) => finder,
            empty => empty.insert(Box::new(ExtentFinder::new(self.program)?)),
        })
    }

    /// Starts to look for the first match that starts at `from` or later.
    pub fn begin(&mut self, line: &mut dyn Line, from: u64) -> io::Result<()> {
        self.earliest = from;
        self.position = from;
        self.match_end = None;
        self.forward.dead_ends.begin_walk(from);
        let byte_before = line.before(from)?.last().copied();
        self.forward.begin(byte_before, Anchored::No)
    }

    /// Searches at most one more piece of the line.
    pub fn step(
        &mut self,
        line: &mut dyn Line,
        want: Want,
        prefilter: Option<&mut LiteralPrefilter>,
    ) -> io::Result<Progress> {
        // A literal says where a match can start only if matches have a maximum length.
        if let Some(prefilter) = prefilter
            && let Some(max_length) = self.program.max_length
            && self.match_end.is_none()
        {
            self.step_with_prefilter(line, want, prefilter, max_length as u64)
        } else {
            self.walk_to(line, want, NO_LIMIT)
        }
    }

    /// Skips to just before the next literal in the current piece, and walks a little way past it.
    fn step_with_prefilter(
        &mut self,
        line: &mut dyn Line,
        want: Want,
        prefilter: &mut LiteralPrefilter,
        max_length: u64,
    ) -> io::Result<Progress> {
        let shortest_skip = self.tuning.shortest_skip as u64;
        let piece_start = self.position;
        let piece = line.piece(piece_start)?.bytes;
        if (piece.len() as u64) < shortest_skip + 2 * max_length {
            return self.walk_to(line, want, NO_LIMIT);
        }
        let piece_end = piece_start + piece.len() as u64;
        // No match that starts within the piece ends before this.
        let literal_end = piece_start + prefilter(piece) as u64;

        // A match that started before the piece may have its literal there too, so walk far enough
        // to see it end.
        let progress = self.walk_to(line, want, piece_start + max_length + 1)?;
        if !matches!(progress, Progress::NoneBefore(_)) {
            return Ok(progress);
        }
        if self.match_end.is_none() && literal_end > self.position + max_length {
            self.begin(line, literal_end - max_length)?;
        }
        let limit = (literal_end + max_length + shortest_skip).min(piece_end);
        self.walk_to(line, want, limit)
    }

    /// Walks on to `limit` or the end of the current piece, whichever comes first.
    fn walk_to(&mut self, line: &mut dyn Line, want: Want, limit: u64) -> io::Result<Progress> {
        let from = self.position;
        let next = self
            .forward
            .walk_piece(line, from..limit, want, &mut self.match_end)?;
        let Some(next) = next else {
            return self.outcome(line, want);
        };
        self.position = next;
        if want == Want::Any {
            self.earliest = next;
        } else if self.match_end.is_none() {
            let walked = &line.piece(from)?.bytes[..(next - from) as usize];
            let bound = self.program.earliest_start(walked, from);
            self.earliest = self.earliest.max(bound);
        }
        Ok(Progress::NoneBefore(self.earliest))
    }

    /// The result of a forward walk that is over.
    fn outcome(&mut self, line: &mut dyn Line, want: Want) -> io::Result<Progress> {
        let Some(end) = self.match_end else {
            return Ok(Progress::Done);
        };
        let program = self.program;
        let range = if want == Want::Any {
            end..end
        } else if program.max_length == Some(program.min_length) {
            end - program.min_length as u64..end
        } else {
            let earliest = self.earliest;
            self.extent_finder()?.find(line, earliest, end)?
        };
        Ok(Progress::Found(range))
    }
}
