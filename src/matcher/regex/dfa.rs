//! Steps lazy DFAs across the pieces of a line.
//!
//! POSIX wants the longest match at the leftmost start. One DFA finds where some leftmost match ends, a second walks
//! back to its start, and a third takes the longest match from there. A DFA announces a match one byte late.

use super::line_scan::LineScan;
use super::program::Program;
use super::{LiteralPrefilter, Progress, Want};
use crate::matcher::Tuning;
use crate::matcher::line::Line;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::start;
use regex_automata::{Anchored, Input};
use std::io;
use std::ops::Range;

/// A DFA with one thread's cache of its states.
struct Walker<'a> {
    dfa: &'a DFA,
    cache: Cache,
    state: LazyStateID,
}

impl<'a> Walker<'a> {
    fn new(dfa: &'a DFA) -> Self {
        Walker {
            dfa,
            cache: dfa.create_cache(),
            state: LazyStateID::default(),
        }
    }

    /// `behind` is the byte before the first that it will take.
    fn begin(&mut self, behind: Option<u8>, anchored: Anchored) -> io::Result<()> {
        // Under -z a newline can be within a line, but a reverse DFA would take it for the line's end.
        let behind = behind.map(|byte| if byte == b'\n' { b' ' } else { byte });
        let config = start::Config::new().look_behind(behind).anchored(anchored);
        self.state = self
            .dfa
            .start_state(&mut self.cache, &config)
            .map_err(io::Error::other)?;
        Ok(())
    }

    /// Takes bytes until no match can follow, or with `first` until one is seen. Returns how many came before the
    /// end of the last match seen.
    #[inline]
    fn walk(&mut self, bytes: impl Iterator<Item = u8>, first: bool) -> io::Result<Option<u64>> {
        let (mut state, mut matched) = (self.state, None);
        for (taken, byte) in (0..).zip(bytes) {
            state = self
                .dfa
                .next_state(&mut self.cache, state, byte)
                .map_err(io::Error::other)?;
            if state.is_tagged() {
                matched = if state.is_match() {
                    Some(taken)
                } else {
                    matched
                };
                if first || state.is_dead() {
                    break;
                }
            }
        }
        self.state = state;
        Ok(matched)
    }

    /// Whether a match ends with the line.
    fn ends(&mut self) -> io::Result<bool> {
        Ok(self
            .dfa
            .next_eoi_state(&mut self.cache, self.state)
            .map_err(io::Error::other)?
            .is_match())
    }

    /// Walks one piece of `line` within `range`, updating `end`. Returns where to go on, unless the outcome is known.
    fn walk_piece(
        &mut self,
        line: &mut dyn Line,
        range: Range<u64>,
        first: bool,
        end: &mut Option<u64>,
    ) -> io::Result<Option<u64>> {
        let piece = line.piece(range.start)?;
        let bytes =
            &piece.bytes[..(range.end - range.start).min(piece.bytes.len() as u64) as usize];
        let (next, last) = (
            range.start + bytes.len() as u64,
            piece.last && bytes.len() == piece.bytes.len(),
        );
        *end = self
            .walk(bytes.iter().copied(), first)?
            .map(|taken| range.start + taken)
            .or(*end);
        if self.state.is_dead() || first && end.is_some() {
            return Ok(None);
        }
        if last && self.ends()? {
            *end = Some(next);
        }
        Ok((!last).then_some(next))
    }
}

pub struct DfaSearch<'a> {
    program: &'a Program,
    tuning: Tuning,
    forward: Walker<'a>,
    spans: Option<Box<[Walker<'a>; 2]>>,
    /// No match starts before this.
    earliest: u64,
    position: u64,
    end: Option<u64>,
}

impl<'a> DfaSearch<'a> {
    pub fn new(program: &'a Program, tuning: Tuning) -> Self {
        DfaSearch {
            program,
            tuning,
            forward: Walker::new(&program.forward),
            spans: None,
            earliest: 0,
            position: 0,
            end: None,
        }
    }

    #[inline]
    pub fn accepts(&mut self, line: &[u8]) -> io::Result<bool> {
        let found = self
            .forward
            .dfa
            .try_search_fwd(&mut self.forward.cache, &Input::new(line).earliest(true));
        Ok(found.map_err(io::Error::other)?.is_some())
    }

    pub fn matching_lines(
        &mut self,
        text: &[u8],
        terminator: u8,
        found: &mut Vec<Range<usize>>,
    ) -> io::Result<()> {
        LineScan {
            dfa: self.forward.dfa,
            cache: &mut self.forward.cache,
            text,
            terminator,
            shortest_walk: self.tuning.shortest_walk,
            found,
        }
        .run(0..text.len())?;
        found.sort_unstable_by_key(|line| line.start);
        Ok(())
    }

    pub fn begin(&mut self, line: &mut dyn Line, from: u64) -> io::Result<()> {
        (self.earliest, self.position, self.end) = (from, from, None);
        self.forward
            .begin(line.before(from)?.last().copied(), Anchored::No)
    }

    pub fn step(
        &mut self,
        line: &mut dyn Line,
        want: Want,
        prefilter: Option<&mut LiteralPrefilter>,
    ) -> io::Result<Progress> {
        let (Some(prefilter), Some(longest), None) = (prefilter, self.program.longest, self.end)
        else {
            return self.walk_to(line, want, u64::MAX);
        };
        let (at, bytes, longest) = (
            self.position,
            line.piece(self.position)?.bytes,
            longest as u64,
        );
        if (bytes.len() as u64) < self.tuning.shortest_skip as u64 + 2 * longest {
            return self.walk_to(line, want, u64::MAX);
        }
        // A match that starts from here on does not end before `clear`. One in progress ends within `longest`.
        let (clear, length) = (at + prefilter(bytes) as u64, bytes.len() as u64);
        let progress = self.walk_to(line, want, at + longest + 1)?;
        if !matches!(progress, Progress::NoneBefore(_)) {
            return Ok(progress);
        }
        if self.end.is_none() && clear > self.position + longest {
            self.begin(line, clear - longest)?;
        }
        self.walk_to(
            line,
            want,
            (clear + longest + self.tuning.shortest_skip as u64).min(at + length),
        )
    }

    fn walk_to(&mut self, line: &mut dyn Line, want: Want, limit: u64) -> io::Result<Progress> {
        let at = self.position;
        match (
            self.forward
                .walk_piece(line, at..limit, want == Want::Any, &mut self.end)?,
            self.end,
        ) {
            (None, None) => Ok(Progress::Done),
            (None, Some(end)) if want == Want::Any => Ok(Progress::Found(end..end)),
            (None, Some(end)) if self.program.longest == Some(self.program.shortest) => {
                Ok(Progress::Found(end - self.program.shortest as u64..end))
            }
            (None, Some(end)) => self.span(line, end),
            (Some(next), end) => {
                self.position = next;
                if want == Want::Any {
                    self.earliest = next;
                } else if end.is_none() {
                    self.earliest = self.earliest.max(
                        self.program
                            .earliest_start(&line.piece(at)?.bytes[..(next - at) as usize], at),
                    );
                }
                Ok(Progress::NoneBefore(self.earliest))
            }
        }
    }

    /// The longest match at the start of the leftmost one, which may end at `end`.
    fn span(&mut self, line: &mut dyn Line, mut end: u64) -> io::Result<Progress> {
        let [backward, onward] = &mut **match &mut self.spans {
            Some(walkers) => walkers,
            none => none.insert(Box::new(self.program.spans()?.each_ref().map(Walker::new))),
        };
        backward.begin(line.piece(end)?.bytes.first().copied(), Anchored::Yes)?;
        let (mut at, mut start) = (end, end);
        while at >= self.earliest && !backward.state.is_dead() {
            let bytes = line.before(at)?;
            if bytes.is_empty() {
                start = if backward.ends()? { at } else { start };
                break;
            }
            let allowed = (bytes.len() as u64).min(at + 1 - self.earliest);
            let matched =
                backward.walk(bytes.iter().rev().take(allowed as usize).copied(), false)?;
            start = matched.map_or(start, |taken| at - taken);
            at -= allowed;
        }
        onward.begin(line.before(start)?.last().copied(), Anchored::Yes)?;
        let (mut next, mut furthest) = (Some(start), None);
        while let Some(at) = next {
            next = onward.walk_piece(line, at..u64::MAX, false, &mut furthest)?;
        }
        end = furthest.unwrap_or(end);
        Ok(Progress::Found(start..end))
    }
}

impl Program {
    /// A bound on the start of any match that reaches the end of `piece`, which is at `at`.
    fn earliest_start(&self, piece: &[u8], at: u64) -> u64 {
        match self.longest {
            Some(longest) => (at + piece.len() as u64).saturating_sub(longest as u64),
            None => piece
                .iter()
                .rposition(|&byte| !self.alphabet[usize::from(byte)])
                .map_or(0, |last| at + last as u64 + 1),
        }
    }
}
