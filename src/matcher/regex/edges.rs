//! Searches non-ASCII text for a regex whose word boundaries are all at its two ends, as they are
//! under `-w`.
//!
//! A DFA cannot tell whether such a character is part of a word. But it can match the rest of the
//! regex from each place where the first assertions hold, and the last ones can be tested wherever
//! it ends. That is many times faster than the Pike VM.

use super::progress::Progress;
use super::walker::Walker;
use crate::locale::{self, LONGEST_CHARACTER};
use crate::matcher::line::Line;
use crate::syntax::Dialect;
use crate::syntax::expr::{Expr, Look, holds, is_about_words};
use regex_automata::Anchored;
use regex_automata::hybrid::dfa::DFA;
use std::io;

/// Walks that fail may take this many steps for each byte of a line, which keeps the time linear.
const STEPS_PER_BYTE: usize = 8;

/// The assertions at the two ends of a regex.
pub struct Edges {
    first: Vec<Look>,
    last: Vec<Look>,
}

/// One thread's search for a regex that has [`Edges`].
pub struct EdgeSearch<'a> {
    edges: &'a Edges,
    dialect: Dialect,
    /// Runs the DFA for the regex without its word boundaries.
    walker: Walker<'a>,
    /// Where the matches of that DFA end, for the current start.
    ends: Vec<usize>,
}

impl Edges {
    /// Returns `None` if `expr` has a word boundary elsewhere, or anything else that a DFA cannot
    /// match.
    pub fn of(expr: &Expr) -> Option<Edges> {
        let mut items = Vec::new();
        flatten(expr, &mut items);
        let as_look = |item: &&Expr| match item {
            Expr::Look(look) => Some(*look),
            _ => None,
        };
        let mut first: Vec<Look> = items.iter().map_while(as_look).collect();
        let mut last: Vec<Look> = items[first.len()..]
            .iter()
            .rev()
            .map_while(as_look)
            .collect();
        let middle = &items[first.len()..items.len() - last.len()];
        let is_plain = |item: &&Expr| !item.has_word_looks() && !item.has_strays();
        // The DFA keeps the assertions about the ends of the line.
        first.retain(|&look| is_about_words(look));
        last.retain(|&look| is_about_words(look));
        middle.iter().all(is_plain).then_some(Edges { first, last })
    }
}

impl<'a> EdgeSearch<'a> {
    /// `dfa` must go on past a match to look for longer ones, and must match no empty string.
    pub fn new(edges: &'a Edges, dfa: &'a DFA, dialect: Dialect) -> Self {
        EdgeSearch {
            dialect,
            edges,
            walker: Walker::new(dfa),
            ends: Vec::new(),
        }
    }

    /// The leftmost-longest match that starts at `from` or later. Returns `None`, and leaves the
    /// search to the Pike VM, if the rest of the line is not in one piece or this takes too long.
    pub fn find(&mut self, line: &mut dyn Line, from: u64) -> io::Result<Option<Progress>> {
        // Assertions look at the character before `from`, which may be all that is still buffered.
        let base = from
            .saturating_sub(LONGEST_CHARACTER as u64)
            .max(line.start());
        let piece = line.piece(base)?;
        if !piece.last {
            return Ok(None);
        }
        let line = piece.bytes;
        let from = (from - base) as usize;

        let hold_at = |looks: &[Look], at: usize| {
            let (before, after) = line.split_at(at);
            looks
                .iter()
                .all(|&look| holds(look, self.dialect, before, after))
        };
        let mut steps = 0;
        for start in from..line.len() {
            if locale::is_continuation(line[start]) || !hold_at(&self.edges.first, start) {
                continue;
            }
            self.walker
                .begin(line[..start].last().copied(), Anchored::Yes)?;
            steps += self.walker.list_ends(&line[start..], &mut self.ends)?;
            let mut ends = self.ends.iter().rev().map(|length| start + length);
            if let Some(end) = ends.find(|&end| hold_at(&self.edges.last, end)) {
                let found = base + start as u64..base + end as u64;
                return Ok(Some(Progress::Found(found)));
            }
            if steps > STEPS_PER_BYTE * (line.len() - from) {
                return Ok(None);
            }
        }
        Ok(Some(Progress::Done))
    }
}

/// Appends the items that `expr` is a concatenation of.
fn flatten<'a>(expr: &'a Expr, items: &mut Vec<&'a Expr>) {
    match expr {
        Expr::Group(_, sub) => flatten(sub, items),
        Expr::Alternation(branches) if branches.len() == 1 => flatten(&branches[0], items),
        Expr::Concat(subs) => subs.iter().for_each(|sub| flatten(sub, items)),
        _ => items.push(expr),
    }
}
