//! Steps one lazy DFA through a line, keeping its state from one piece to the next.
//!
//! `regex-automata`'s DFAs delay matches by one byte: the state after the byte that follows a match
//! is the match state. The end of the line counts as one more byte.

use super::dead_ends::{DeadEnds, STRIDE, Visit};
use super::progress::Want;
use crate::matcher::line::Line;
use regex_automata::Anchored;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::start;
use std::io;
use std::ops::Range;

/// A DFA, one thread's cache of its states, and the state that it has reached.
pub struct Walker<'a> {
    pub dfa: &'a DFA,
    pub cache: Cache,
    state: LazyStateID,
    pub dead_ends: DeadEnds,
}

impl<'a> Walker<'a> {
    pub fn new(dfa: &'a DFA) -> Self {
        Walker {
            dfa,
            cache: dfa.create_cache(),
            state: LazyStateID::default(),
            dead_ends: DeadEnds::default(),
        }
    }

    /// Starts a walk. `look_behind` is the byte that precedes the first one in the direction of the
    /// walk, or `None` at the edge of the line.
    pub fn begin(&mut self, look_behind: Option<u8>, anchored: Anchored) -> io::Result<()> {
        // Under -z a newline can be within a line, but a reverse DFA would take it for the line's
        // end. A space is not a word character either, and does not end a line.
        let look_behind = look_behind.map(|byte| if byte == b'\n' { b' ' } else { byte });
        let config = start::Config::new()
            .look_behind(look_behind)
            .anchored(anchored);
        self.state = self
            .dfa
            .start_state(&mut self.cache, &config)
            .map_err(io::Error::other)?;
        Ok(())
    }

    /// Whether no more matches can follow.
    #[inline]
    pub fn is_dead(&self) -> bool {
        self.state.is_dead()
    }

    /// Takes bytes until no match can follow or, with [`Want::Any`], until one is seen. Returns how
    /// many of them came before the end of the last match seen.
    #[inline]
    pub fn walk(&mut self, bytes: impl Iterator<Item = u8>, want: Want) -> io::Result<Option<u64>> {
        let mut state = self.state;
        let mut match_end = None;
        for (taken, byte) in (0..).zip(bytes) {
            state = self
                .dfa
                .next_state(&mut self.cache, state, byte)
                .map_err(io::Error::other)?;
            // Only match states and the dead state are tagged here.
            if state.is_tagged() {
                if state.is_match() {
                    match_end = Some(taken);
                }
                if want == Want::Any || state.is_dead() {
                    break;
                }
            }
        }
        self.state = state;
        Ok(match_end)
    }

    /// Walks forward over `bytes`, which start at `offset`, and sets `match_end` to the end of the
    /// last match seen, if any is. Says whether a longer one may yet follow.
    #[inline]
    pub fn walk_for_longest(
        &mut self,
        mut bytes: &[u8],
        mut offset: u64,
        match_end: &mut Option<u64>,
    ) -> io::Result<bool> {
        while !bytes.is_empty() {
            // Most walks are over within the first stretch.
            let mut length = STRIDE - offset % STRIDE;
            if match_end.is_none() {
                length += 4 * STRIDE;
            }
            let (stretch, rest) = bytes.split_at(bytes.len().min(length as usize));
            if let Some(taken) = self.walk(stretch.iter().copied(), Want::Position)? {
                *match_end = Some(offset + taken);
                self.dead_ends.note_match();
            }
            bytes = rest;
            offset += stretch.len() as u64;
            let state = self.state;
            let clear_count = self.cache.clear_count();
            let is_dead_end = |end| {
                self.dead_ends
                    .visit(Visit { offset, state }, end, clear_count)
            };
            if state.is_dead() || match_end.is_some_and(is_dead_end) {
                return Ok(false);
            }
        }
        Ok(!self.is_dead())
    }

    /// Walks over `rest`, the rest of a line, and replaces `ends` with the end in it of each match.
    /// Returns how many bytes it took.
    pub fn list_ends(&mut self, rest: &[u8], ends: &mut Vec<usize>) -> io::Result<usize> {
        ends.clear();
        for (taken, &byte) in rest.iter().enumerate() {
            self.state = self
                .dfa
                .next_state(&mut self.cache, self.state, byte)
                .map_err(io::Error::other)?;
            if self.state.is_match() {
                ends.push(taken);
            } else if self.state.is_dead() {
                return Ok(taken);
            }
        }
        if self.matches_at_edge()? {
            ends.push(rest.len());
        }
        Ok(rest.len())
    }

    /// Whether a match ends here, given that the walk has reached the edge of the line.
    pub fn matches_at_edge(&mut self) -> io::Result<bool> {
        let state = self
            .dfa
            .next_eoi_state(&mut self.cache, self.state)
            .map_err(io::Error::other)?;
        Ok(state.is_match())
    }

    /// Walks forward over one piece of `line` from `range.start`, going no further than
    /// `range.end`, and sets `match_end` to the end of the last match seen, if any is. Returns the
    /// offset from which to go on, or `None` if the walk is over.
    pub fn walk_piece(
        &mut self,
        line: &mut dyn Line,
        range: Range<u64>,
        want: Want,
        match_end: &mut Option<u64>,
    ) -> io::Result<Option<u64>> {
        let piece = line.piece(range.start)?;
        let length = (range.end - range.start).min(piece.bytes.len() as u64);
        let bytes = &piece.bytes[..length as usize];
        let goes_on = if want == Want::Position {
            self.walk_for_longest(bytes, range.start, match_end)?
        } else {
            let taken = self.walk(bytes.iter().copied(), want)?;
            *match_end = taken.map(|taken| range.start + taken);
            match_end.is_none() && !self.is_dead()
        };
        if !goes_on {
            return Ok(None);
        }

        let next = range.start + length;
        let at_line_end = piece.last && bytes.len() == piece.bytes.len();
        if !at_line_end {
            return Ok(Some(next));
        }
        if self.matches_at_edge()? {
            *match_end = Some(next);
            self.dead_ends.note_match();
        }
        Ok(None)
    }
}
