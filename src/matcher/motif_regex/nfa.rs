//! A Thompson NFA for a motif, in which a repeated set is one state whatever its count.

use crate::syntax::motif::{CodeSet, Error, Motif};

/// The most states in an NFA.
const MAX_STATES: usize = 100_000;

pub type StateId = u32;

/// A state, with those that it leads to.
#[derive(Clone, Copy)]
pub enum State {
    Match,
    /// Reads one code.
    Set(CodeSet, StateId),
    /// Reads the run that has this index.
    Run(u32),
    Fork(StateId, StateId),
    RecordStart(StateId),
    RecordEnd(StateId),
}

/// From `min` to `max` codes of a set, where neither is 0.
pub struct Run {
    pub set: CodeSet,
    pub min: u64,
    pub max: u64,
    pub next: StateId,
}

pub struct Nfa {
    pub states: Vec<State>,
    pub runs: Vec<Run>,
    pub start: StateId,
}

impl Nfa {
    pub fn new(motif: &Motif) -> Result<Nfa, Error> {
        let mut nfa = Nfa {
            states: Vec::new(),
            runs: Vec::new(),
            start: 0,
        };
        let end = nfa.add(State::Match)?;
        nfa.start = nfa.compile(motif, end)?;
        Ok(nfa)
    }

    pub fn memory(&self) -> usize {
        size_of_val(self.states.as_slice()) + size_of_val(self.runs.as_slice())
    }

    fn add(&mut self, state: State) -> Result<StateId, Error> {
        if self.states.len() == MAX_STATES {
            return Err(Error::TooBig { limit: MAX_STATES });
        }
        self.states.push(state);
        Ok(self.states.len() as StateId - 1)
    }

    /// Adds the states that read `motif` and lead to `next`, and returns the first. It adds at
    /// least one, so that the limit on states bounds the time too.
    fn compile(&mut self, motif: &Motif, mut next: StateId) -> Result<StateId, Error> {
        match motif {
            Motif::Set(set) => self.add(State::Set(*set, next)),
            Motif::RecordStart => self.add(State::RecordStart(next)),
            Motif::RecordEnd => self.add(State::RecordEnd(next)),
            Motif::Repeat { max: Some(0), .. } => self.add(State::Fork(next, next)),
            Motif::Repeat { min, max, sub } => match **sub {
                Motif::Set(set) => self.compile_run(set, *min, *max, next),
                _ => self.compile_repeat(sub, *min, *max, next),
            },
            Motif::Concat(items) if items.is_empty() => self.add(State::Fork(next, next)),
            Motif::Concat(items) => {
                for item in items.iter().rev() {
                    next = self.compile(item, next)?;
                }
                Ok(next)
            }
            Motif::Alternation(branches) => {
                let mut first = self.compile(&branches[0], next)?;
                for branch in &branches[1..] {
                    let other = self.compile(branch, next)?;
                    first = self.add(State::Fork(first, other))?;
                }
                Ok(first)
            }
        }
    }

    fn compile_run(
        &mut self,
        set: CodeSet,
        min: u32,
        max: Option<u32>,
        next: StateId,
    ) -> Result<StateId, Error> {
        let run = self.add(State::Run(self.runs.len() as u32))?;
        self.runs.push(Run {
            set,
            min: min.max(1).into(),
            max: max.map_or(u64::MAX, u64::from),
            next,
        });
        if min == 0 {
            self.add(State::Fork(run, next))
        } else {
            Ok(run)
        }
    }

    fn compile_repeat(
        &mut self,
        sub: &Motif,
        min: u32,
        max: Option<u32>,
        next: StateId,
    ) -> Result<StateId, Error> {
        let mut first = next;
        if let Some(max) = max {
            for _ in min..max {
                let once_more = self.compile(sub, first)?;
                first = self.add(State::Fork(once_more, next))?;
            }
        } else {
            first = self.add(State::Fork(next, next))?;
            let once_more = self.compile(sub, first)?;
            self.states[first as usize] = State::Fork(once_more, next);
        }
        for _ in 0..min {
            first = self.compile(sub, first)?;
        }
        Ok(first)
    }
}
