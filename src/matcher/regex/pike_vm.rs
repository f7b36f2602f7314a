//! Runs every thread of an NFA in step, for looks at words in text beyond ASCII. It is linear, and slower than a DFA.

use super::{Progress, Want};
use crate::locale::{self, Charset};
use crate::matcher::line::Line;
use crate::syntax::expr::holds;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;
use std::io;
use std::ops::Range;

const PIECE: usize = 512;
/// Enough bytes for one character.
const CONTEXT: usize = 4;

pub struct Threads<'a> {
    nfa: &'a NFA,
    /// Each thread's state and the start of its match, earliest first.
    current: Vec<(StateID, u64)>,
    next: Vec<(StateID, u64)>,
    stack: Vec<StateID>,
    /// By state, the round in which it was last reached.
    reached: Vec<u64>,
    round: u64,
    position: u64,
    best: Option<Range<u64>>,
    window: Vec<u8>,
}

/// The state that `state` moves to on `byte`, if it is one that reads.
pub fn transition(state: &State, byte: u8) -> Option<StateID> {
    match state {
        State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
        State::Sparse(sparse) => sparse.matches_byte(byte),
        State::Dense(dense) => dense.matches_byte(byte),
        _ => None,
    }
}

impl<'a> Threads<'a> {
    pub fn new(nfa: &'a NFA) -> Self {
        let (current, next, stack, window) = Default::default();
        Threads {
            nfa,
            current,
            next,
            stack,
            reached: vec![0; nfa.states().len()],
            round: 0,
            position: 0,
            best: None,
            window,
        }
    }

    pub fn begin(&mut self, from: u64) {
        self.current.clear();
        (self.position, self.best) = (from, None);
    }

    pub fn step(&mut self, line: &mut dyn Line, want: Want) -> io::Result<Progress> {
        let from = self
            .position
            .saturating_sub(CONTEXT as u64)
            .max(line.start());
        let mut window = std::mem::take(&mut self.window);
        line.copy(from..self.position + (PIECE + CONTEXT) as u64, &mut window)?;
        let first = (self.position - from) as usize;
        let over = (first..first + PIECE).any(|at| {
            self.advance(&window[..at], &window[at..]);
            at == window.len()
                || self.best.is_some() && (want == Want::Any || self.current.is_empty())
        });
        self.window = window;
        let starts = self
            .current
            .first()
            .map(|thread| thread.1)
            .into_iter()
            .chain(self.best.as_ref().map(|best| best.start));
        Ok(match (over, want) {
            (true, _) => self.best.take().map_or(Progress::Done, Progress::Found),
            (false, Want::Any) => Progress::NoneBefore(self.position),
            (false, Want::Position) => Progress::NoneBefore(starts.min().unwrap_or(self.position)),
        })
    }

    /// Moves every thread over the first byte of `after`.
    fn advance(&mut self, before: &[u8], after: &[u8]) {
        self.round += 1;
        let whole_characters = !locale::splits_character(before, after);
        if self.best.is_none() && whole_characters {
            self.current
                .push((self.nfa.start_anchored(), self.position));
        }
        for (state, start) in self.current.drain(..) {
            if self.best.as_ref().is_none_or(|best| start <= best.start) {
                self.stack.push(state);
            }
            while let Some(id) = self.stack.pop() {
                if std::mem::replace(&mut self.reached[id.as_usize()], self.round) == self.round {
                    continue;
                }
                match self.nfa.state(id) {
                    State::Union { alternates } => self.stack.extend(alternates),
                    &State::BinaryUnion { alt1, alt2 } => self.stack.extend([alt1, alt2]),
                    &State::Capture { next, .. } => self.stack.push(next),
                    &State::Look { look, next } => {
                        self.stack.extend(
                            holds(super::hir_look(look), Charset::Utf8, before, after)
                                .then_some(next),
                        );
                    }
                    State::Match { .. } if whole_characters => {
                        self.best = Some(start..self.position)
                    }
                    reading => self.next.extend(
                        after
                            .first()
                            .and_then(|&byte| transition(reading, byte))
                            .map(|to| (to, start)),
                    ),
                }
            }
        }
        std::mem::swap(&mut self.current, &mut self.next);
        self.position += 1;
    }
}
