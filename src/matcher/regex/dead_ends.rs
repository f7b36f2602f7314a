//! Memoises the states and offsets from which a DFA found no match, so that listing the matches of
//! a line takes linear time.
//!
//! To know that a match is the longest, a walk must go on until no longer one is possible. For
//! `a|a*b` on a line of `a`, that is the end of the line, and again for every match. But if a walk
//! reaches an offset in the same state as an earlier one that found nothing more, it will find
//! nothing either (Reps, "Maximal-munch tokenization in linear time", 1998).
//!
//! Only a few offsets are kept, ever further apart. A walk that passes between them adds nearer
//! ones for those after it.

use regex_automata::hybrid::LazyStateID;

/// A walk is checked when its offset is a multiple of this.
pub const STRIDE: u64 = 32;

/// The most dead ends that are kept.
const CAPACITY: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Visit {
    pub offset: u64,
    pub state: LazyStateID,
}

#[derive(Default)]
pub struct DeadEnds {
    known: Vec<Visit>,
    /// The visits of the current walk since its last match.
    since_match: Vec<Visit>,
    /// How often the DFA's cache had been cleared, which renumbers the states.
    clear_count: usize,
}

impl DeadEnds {
    /// Forgets all dead ends, for a new haystack.
    #[inline]
    pub fn forget(&mut self) {
        self.known.clear();
        self.since_match.clear();
    }

    /// Starts a walk at `offset`. The last one must have run to its end.
    #[inline]
    pub fn begin_walk(&mut self, offset: u64) {
        if !self.since_match.is_empty() {
            self.known.retain(|visit| visit.offset > offset);
            self.known.truncate(CAPACITY);
            self.known.append(&mut self.since_match);
        }
    }

    #[inline]
    pub fn note_match(&mut self) {
        self.since_match.clear();
    }

    /// Records a visit by a walk whose last match ended at `match_end`. Returns whether it is a
    /// known dead end, so that the walk will find no more.
    pub fn visit(&mut self, visit: Visit, match_end: u64, clear_count: usize) -> bool {
        if std::mem::replace(&mut self.clear_count, clear_count) != clear_count {
            self.forget();
        }
        let spacing = 1 << (visit.offset - match_end).max(STRIDE).ilog2();
        if !visit.offset.is_multiple_of(spacing) {
            return false;
        }
        let is_known = self.known.contains(&visit);
        if !is_known {
            self.since_match.push(visit);
        }
        is_known
    }
}
