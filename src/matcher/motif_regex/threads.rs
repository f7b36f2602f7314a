//! Simulates an NFA on all its paths at once, as a Pike VM does. A *thread* is a match in progress.
//!
//! Two threads in one state have the same future, so only that with the earlier start is kept: any
//! match of the other would lie inside one of its own.

use super::nfa::{Nfa, Run, State, StateId};
use crate::syntax::iupac::SEPARATOR;
use std::collections::VecDeque;

/// A thread that is about to enter a state.
#[derive(Clone, Copy)]
struct Thread {
    start: u64,
    state: StateId,
}

/// Whether the current position is at the start or the end of its record.
#[derive(Clone, Copy)]
pub struct RecordEdges {
    pub at_start: bool,
    pub at_end: bool,
}

impl RecordEdges {
    pub const NEITHER: RecordEdges = RecordEdges {
        at_start: false,
        at_end: false,
    };
}

/// A thread within a [`Run`].
#[derive(Clone, Copy)]
struct Runner {
    start: u64,
    /// The step at which it entered.
    entered: u64,
}

/// The threads within one [`Run`], in the order in which they entered. A step costs the same
/// however many they are.
#[derive(Default)]
struct Runners {
    /// Those that have read too few codes to leave.
    short: VecDeque<Runner>,
    /// The others, as a monotonic queue: a thread is dropped if one that entered later has a start
    /// at least as early. So the first has the earliest start.
    long_enough: VecDeque<Runner>,
}

impl Runners {
    fn is_empty(&self) -> bool {
        self.short.is_empty() && self.long_enough.is_empty()
    }

    fn clear(&mut self) {
        self.short.clear();
        self.long_enough.clear();
    }

    /// Reads the code of `step`, and returns the earliest start among those that may then leave.
    #[inline]
    fn read(&mut self, run: &Run, code: u8, step: u64) -> Option<u64> {
        if !run.set.contains(code) {
            self.clear();
            return None;
        }
        let length = |runner: &Runner| step - runner.entered + 1;
        let long_enough = &mut self.long_enough;
        if let Some(runner) = self.short.pop_front_if(|first| length(first) >= run.min) {
            while long_enough
                .pop_back_if(|last| last.start >= runner.start)
                .is_some()
            {}
            // With no limit on the length, the first never expires, so no other is needed.
            if run.max != u64::MAX || long_enough.is_empty() {
                long_enough.push_back(runner);
            }
        }
        let earliest = long_enough.front()?.start;
        long_enough.pop_front_if(|first| length(first) == run.max);
        Some(earliest)
    }
}

pub struct Threads<'a> {
    nfa: &'a Nfa,
    /// The threads outside runs, in the order of their starts.
    entering: Vec<Thread>,
    next_entering: Vec<Thread>,
    /// By the index of a run.
    runners: Vec<Runners>,
    /// The indexes of the runs that have any.
    busy_runs: Vec<u32>,
    /// One more than the number of codes read.
    step: u64,
    /// By state, the last step at which a thread entered it.
    entered: Vec<u64>,
    /// The states that the current thread has yet to enter.
    forks: Vec<StateId>,
}

impl<'a> Threads<'a> {
    pub fn new(nfa: &'a Nfa) -> Self {
        Threads {
            nfa,
            entering: Vec::new(),
            next_entering: Vec::new(),
            runners: nfa.runs.iter().map(|_| Runners::default()).collect(),
            busy_runs: Vec::new(),
            step: 1,
            entered: vec![0; nfa.states.len()],
            forks: Vec::new(),
        }
    }

    pub fn everywhere(nfa: &'a Nfa) -> Self {
        let mut threads = Threads::new(nfa);
        threads.begin_everywhere();
        threads
    }

    /// Starts a thread in every state. These run at least as far as any real thread could.
    pub fn begin_everywhere(&mut self) {
        self.clear();
        let states = 0..self.nfa.states.len() as StateId;
        self.entering = states.map(|state| Thread { start: 0, state }).collect();
        for (index, runners) in (0..).zip(&mut self.runners) {
            let entered = self.step;
            runners.long_enough.push_back(Runner { start: 0, entered });
            self.busy_runs.push(index);
        }
    }

    pub fn clear(&mut self) {
        self.entering.clear();
        for run in self.busy_runs.drain(..) {
            self.runners[run as usize].clear();
        }
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        self.entering.is_empty() && self.busy_runs.is_empty()
    }

    pub fn earliest_start(&self) -> Option<u64> {
        let in_runs = self.busy_runs.iter().flat_map(|&run| {
            let runners = &self.runners[run as usize];
            runners.short.iter().chain(runners.long_enough.front())
        });
        let outside = self.entering.first().map(|thread| thread.start);
        in_runs.map(|runner| runner.start).chain(outside).min()
    }

    /// Begins a thread at the next code, which is at the position `start`.
    #[inline]
    pub fn begin(&mut self, start: u64) {
        let state = self.nfa.start;
        self.entering.push(Thread { start, state });
    }

    /// Reads a code, and returns the earliest start of a match that ends just before it.
    #[inline]
    pub fn read(&mut self, code: u8, edges: RecordEdges) -> Option<u64> {
        let mut matched = None;
        for index in 0..self.entering.len() {
            let thread = self.entering[index];
            if self.enter(thread, code, edges) {
                matched = Some(thread.start);
            }
        }
        self.entering.clear();
        std::mem::swap(&mut self.entering, &mut self.next_entering);

        self.busy_runs.retain(|&index| {
            let run = &self.nfa.runs[index as usize];
            let runners = &mut self.runners[index as usize];
            if let Some(start) = runners.read(run, code, self.step) {
                let place = self.entering.partition_point(|other| other.start <= start);
                let state = run.next;
                self.entering.insert(place, Thread { start, state });
            }
            !runners.is_empty()
        });
        self.step += 1;
        matched
    }

    /// Follows the epsilon closure of a thread, skipping the states that an earlier thread has
    /// reached, and steps over `code`. Returns whether it reached the match state.
    #[inline]
    fn enter(&mut self, thread: Thread, code: u8, edges: RecordEdges) -> bool {
        let start = thread.start;
        let mut has_matched = false;
        let mut next = Some(thread.state);
        while let Some(id) = next.take().or_else(|| self.forks.pop()) {
            if std::mem::replace(&mut self.entered[id as usize], self.step) == self.step {
                continue;
            }
            match self.nfa.states[id as usize] {
                State::Match => has_matched = true,
                State::Set(set, state) => {
                    if set.contains(code) {
                        self.next_entering.push(Thread { start, state });
                    }
                }
                State::Run(index) => {
                    let runners = &mut self.runners[index as usize];
                    if runners.is_empty() {
                        self.busy_runs.push(index);
                    }
                    let entered = self.step;
                    runners.short.push_back(Runner { start, entered });
                }
                State::Fork(first, second) => {
                    next = Some(first);
                    self.forks.push(second);
                }
                State::RecordStart(state) => next = edges.at_start.then_some(state),
                State::RecordEnd(state) => next = edges.at_end.then_some(state),
            }
        }
        has_matched
    }

    /// Reads `codes` until no thread is left, and returns how many the last one read.
    pub fn run_out(&mut self, codes: &[u8]) -> usize {
        let ends_all = |&code: &u8| {
            self.read(code, RecordEdges::NEITHER);
            self.is_idle()
        };
        codes.iter().position(ends_all).unwrap_or(codes.len())
    }

    /// The length of the longest match that `codes` start with.
    pub fn longest_match(&mut self, codes: &[u8]) -> usize {
        self.clear();
        self.begin(0);
        let mut longest = 0;
        for (length, &code) in codes.iter().chain(&[SEPARATOR]).enumerate() {
            if self.read(code, RecordEdges::NEITHER).is_some() {
                longest = length;
            }
            if self.is_idle() {
                break;
            }
        }
        longest
    }
}
