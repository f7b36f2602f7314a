//! A Pike VM, which follows every path through an NFA at once, a byte at a time.
//!
//! It runs the regexes that need to know where UTF-8 characters and words begin and end. It takes
//! linear time, but is slower than a DFA. A "thread" here is one path through the NFA.

use super::nfa::{look_holds, transition};
use super::progress::{Progress, Want};
use crate::locale::{self, LONGEST_CHARACTER};
use crate::matcher::line::Line;
use crate::syntax::Dialect;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;
use std::io;
use std::ops::Range;

/// How many bytes one step searches.
const STEP_BYTES: usize = 512;

/// One path through the NFA.
#[derive(Clone, Copy)]
struct Thread {
    state: StateID,
    /// Where its match would start.
    start: u64,
}

/// One search within a line, a piece at a time.
pub struct PikeVm<'a> {
    nfa: &'a NFA,
    dialect: Dialect,
    /// The threads that are alive at `position`, earliest start first.
    threads: Vec<Thread>,
    /// The threads that survive the current byte, in the same order.
    next_threads: Vec<Thread>,
    /// States that the current thread reaches without reading, and that are yet to be followed.
    stack: Vec<StateID>,
    /// For each state, the generation in which it was last reached. Only the first thread to reach
    /// a state goes on, and that is the one that started earliest.
    last_reached: Vec<u64>,
    /// Grows by one for each byte and never goes back, so `last_reached` needs no clearing.
    generation: u64,
    /// The offset of the next byte.
    position: u64,
    /// The leftmost-longest match so far.
    best: Option<Range<u64>>,
    /// The buffer for one step's bytes and their context.
    window: Vec<u8>,
}

impl<'a> PikeVm<'a> {
    pub fn new(nfa: &'a NFA, dialect: Dialect) -> Self {
        PikeVm {
            dialect,
            nfa,
            threads: Vec::new(),
            next_threads: Vec::new(),
            stack: Vec::new(),
            last_reached: vec![0; nfa.states().len()],
            generation: 0,
            position: 0,
            best: None,
            window: Vec::new(),
        }
    }

    /// Starts to look for the first match that starts at `from` or later.
    pub fn begin(&mut self, from: u64) {
        self.threads.clear();
        self.position = from;
        self.best = None;
    }

    /// Searches up to [`STEP_BYTES`] more bytes of the line.
    pub fn step(&mut self, line: &mut dyn Line, want: Want) -> io::Result<Progress> {
        // An assertion looks at one character on either side.
        let window_start = self
            .position
            .saturating_sub(LONGEST_CHARACTER as u64)
            .max(line.start());
        let window_end = self.position + (STEP_BYTES + LONGEST_CHARACTER) as u64;
        let mut window = std::mem::take(&mut self.window);
        line.copy(window_start..window_end, &mut window)?;
        let first = (self.position - window_start) as usize;
        let finished = self.search_window(&window, first, want);
        self.window = window;

        if finished {
            return Ok(self.best.take().map_or(Progress::Done, Progress::Found));
        }
        let needed_from = match want {
            Want::Any => self.position,
            Want::Position => self.earliest_start(),
        };
        Ok(Progress::NoneBefore(needed_from))
    }

    /// Advances over one step's bytes, from `window[first]`. Returns whether the search is over.
    fn search_window(&mut self, window: &[u8], first: usize, want: Want) -> bool {
        for at in first..first + STEP_BYTES {
            self.advance(&window[..at], &window[at..]);
            // The window has context beyond the step's bytes, unless the line ends first.
            let at_line_end = at == window.len();
            let best_is_final =
                self.best.is_some() && (want == Want::Any || self.threads.is_empty());
            if at_line_end || best_is_final {
                return true;
            }
        }
        false
    }

    /// The earliest offset at which the match that will be reported could start.
    fn earliest_start(&self) -> u64 {
        let mut earliest = self.position;
        if let Some(thread) = self.threads.first() {
            earliest = earliest.min(thread.start);
        }
        if let Some(best) = &self.best {
            earliest = earliest.min(best.start);
        }
        earliest
    }

    /// Notes any match that ends between `before` and `after`, and moves every thread over the
    /// first byte of `after`.
    fn advance(&mut self, before: &[u8], after: &[u8]) {
        self.generation += 1;
        let between_characters = !locale::splits_character(before, after);
        if self.best.is_none() && between_characters {
            self.threads.push(Thread {
                state: self.nfa.start_anchored(),
                start: self.position,
            });
        }
        for Thread { state, start } in self.threads.drain(..) {
            if self.best.as_ref().is_some_and(|best| best.start < start) {
                continue;
            }
            self.stack.push(state);
            while let Some(id) = self.stack.pop() {
                let last_reached = &mut self.last_reached[id.as_usize()];
                if *last_reached == self.generation {
                    continue;
                }
                *last_reached = self.generation;
                match self.nfa.state(id) {
                    State::Union { alternates } => self.stack.extend(alternates),
                    &State::BinaryUnion { alt1, alt2 } => self.stack.extend([alt1, alt2]),
                    &State::Capture { next, .. } => self.stack.push(next),
                    &State::Look { look, next } => {
                        if look_holds(look, self.dialect, before, after) {
                            self.stack.push(next);
                        }
                    }
                    State::Match { .. } => {
                        if between_characters {
                            self.best = Some(start..self.position);
                        }
                    }
                    reading => {
                        if let Some(&byte) = after.first()
                            && let Some(state) = transition(reading, byte)
                        {
                            self.next_threads.push(Thread { state, start });
                        }
                    }
                }
            }
        }
        std::mem::swap(&mut self.threads, &mut self.next_threads);
        self.position += 1;
    }
}
