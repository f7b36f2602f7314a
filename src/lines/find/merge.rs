//! Merges the matches of all the parts of some terms, in one pass through a line of any length.
//!
//! Each part, be it a matcher of fixed strings or a regex, has a cursor in the
//! line. The cursor that is furthest behind always moves next, by one piece. So matches come
//! out in order, and the text behind the last cursor can be let go.

use super::literal_finder::{Goal, Step};
use super::term_finder::TermFinder;
use crate::locale::LONGEST_CHARACTER;
use crate::matcher::line::Line;
use crate::matcher::{Hit, SearchResult};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub struct Merger<'a> {
    pub terms: Vec<TermFinder<'a>>,
    cursors: CursorQueue,
    goal: Goal,
    /// For [`Goal::Leftmost`], where the next match may start.
    from: u64,
    /// How many bytes before a match the caller will ask for.
    margin: u64,
}

/// A match, and the index of its term.
pub struct TermHit {
    pub term: usize,
    pub hit: Hit,
}

/// Where one part of a term stands. In the derived order, a cursor that may still find
/// something at an offset comes before those that have.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cursor {
    offset: u64,
    found: Option<Found>,
    source: Source,
    /// Whether a regex must start a new search at the offset.
    restart: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Source {
    term: u32,
    part: u32,
}

/// A match that starts at a cursor's offset.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Found {
    /// Of the matches at one offset, that with the least rank comes first.
    rank: u64,
    /// Of those, the first term's does.
    term: u32,
    hit: Hit,
}

impl Cursor {
    fn restarting(source: Source, offset: u64) -> Cursor {
        Cursor {
            offset,
            found: None,
            source,
            restart: true,
        }
    }
}

/// A priority queue that costs next to nothing with one cursor, as there usually is.
#[derive(Default)]
struct CursorQueue {
    /// The cursor, when there are no others.
    only: Option<Cursor>,
    several: BinaryHeap<Reverse<Cursor>>,
}

impl CursorQueue {
    fn clear(&mut self) {
        self.only = None;
        self.several.clear();
    }

    fn retain(&mut self, keeps: impl Fn(&Cursor) -> bool) {
        self.only.take_if(|cursor| !keeps(cursor));
        self.several.retain(|Reverse(cursor)| keeps(cursor));
    }

    #[inline]
    fn push(&mut self, cursor: Cursor) {
        if self.only.is_none() && self.several.is_empty() {
            self.only = Some(cursor);
            return;
        }
        if let Some(other) = self.only.take() {
            self.several.push(Reverse(other));
        }
        self.several.push(Reverse(cursor));
    }

    #[inline]
    fn pop(&mut self) -> Option<Cursor> {
        if self.only.is_some() {
            return self.only.take();
        }
        self.several.pop().map(|Reverse(cursor)| cursor)
    }
}

impl<'a> Merger<'a> {
    pub fn new(terms: Vec<TermFinder<'a>>) -> Self {
        Merger {
            terms,
            cursors: CursorQueue::default(),
            goal: Goal::Any,
            from: 0,
            margin: 0,
        }
    }

    /// Turns to a line, to seek `terms` in it. The `margin` bytes before each match will be held
    /// with it.
    #[inline]
    pub fn begin(
        &mut self,
        line: &mut dyn Line,
        terms: impl Iterator<Item = usize>,
        goal: Goal,
        margin: u64,
    ) -> SearchResult<()> {
        let start = line.start();
        self.goal = goal;
        self.from = start;
        self.margin = margin;
        self.cursors.clear();
        for term in terms {
            self.terms[term].begin(line, |part| {
                let source = Source {
                    term: term as u32,
                    part: part as u32,
                };
                self.cursors.push(Cursor::restarting(source, start));
            })?;
        }
        Ok(())
    }

    /// The next match. Its text, with the margin, is held until the next call.
    #[inline]
    pub fn next(&mut self, line: &mut dyn Line) -> SearchResult<Option<TermHit>> {
        while let Some(cursor) = self.cursors.pop() {
            let hit = match cursor.found {
                Some(Found { hit, .. }) => self.pass_match(cursor.source, hit),
                None => self.move_on(line, &cursor)?,
            };
            if let Some(hit) = hit {
                let term = cursor.source.term as usize;
                return Ok(Some(TermHit { term, hit }));
            }
        }
        Ok(None)
    }

    /// Seeks a term no further in this line.
    pub fn drop_term(&mut self, term: usize) {
        self.cursors
            .retain(|cursor| cursor.source.term as usize != term);
    }

    /// Moves the cursor that is furthest behind. A match that it finds waits in the queue for
    /// its turn, unless any match will do; then it is returned.
    #[inline]
    fn move_on(&mut self, line: &mut dyn Line, cursor: &Cursor) -> SearchResult<Option<Hit>> {
        let held = self.margin.saturating_add(LONGEST_CHARACTER as u64);
        line.release(cursor.offset.saturating_sub(held));

        let source = cursor.source;
        let finder = &mut self.terms[source.term as usize];
        let part = source.part as usize;
        let step = match part.checked_sub(finder.literals.len()) {
            None => finder.literals[part].step(line, self.goal, self.from)?,
            Some(regex) => {
                let restart = cursor.restart.then_some(cursor.offset);
                finder.step_regex(line, regex, self.goal, restart)?
            }
        };
        let (offset, found) = match step {
            Step::Found(hit) => {
                let rank = match self.goal {
                    Goal::Any => return Ok(Some(hit)),
                    Goal::Leftmost => u64::MAX - hit.end,
                    Goal::Occurrences => hit.end,
                };
                let term = source.term;
                (hit.start, Some(Found { rank, term, hit }))
            }
            Step::NoneBefore(offset) => (offset, None),
            Step::Done => return Ok(None),
        };
        self.cursors.push(Cursor {
            offset,
            found,
            source,
            restart: false,
        });
        Ok(None)
    }

    /// Sends a part on past the match whose turn has come, and returns that if it is wanted.
    #[inline]
    fn pass_match(&mut self, source: Source, hit: Hit) -> Option<Hit> {
        let mut resume = hit.end.max(hit.start + 1);
        let wanted;
        if self.goal == Goal::Leftmost {
            // A match that starts inside the last one is dropped.
            wanted = hit.start >= self.from;
            if wanted {
                self.from = resume;
            }
            resume = self.from;
        } else {
            wanted = hit.start < hit.end;
        }
        // A matcher of fixed strings keeps its own place, and may have more hits at this one.
        if (source.part as usize) < self.terms[source.term as usize].literals.len() {
            resume = hit.start;
        }
        self.cursors.push(Cursor::restarting(source, resume));
        wanted.then_some(hit)
    }
}
