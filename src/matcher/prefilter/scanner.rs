//! The scanner that runs an automaton from candidate to candidate, and skips the bytes between.
//!
//! The automaton only ever moves forward, so the worst case stays linear whatever the prefilter
//! says. It goes back to the prefilter as soon as its match in progress no longer reaches back to a
//! candidate. Waiting for it to return to its start state would fail on DNA, where that state is
//! seldom seen again.

use super::combined::Prefilter;
use super::cursor::Cursor;
use crate::matcher::{OnHit, Scanner};

/// The state of a matcher that takes one byte at a time.
pub trait Automaton {
    /// Returns to the start state, and so forgets any match in progress.
    fn restart(&mut self);

    /// Takes a byte, and says whether a needle ends with it.
    fn step(&mut self, byte: u8) -> bool;

    /// How many bytes back a match in progress may have started.
    fn depth(&self) -> usize;

    /// The same, but exact: a match that is complete and cannot grow is not in progress.
    fn live_depth(&self) -> usize {
        self.depth()
    }

    /// Reports the needles that end with the last byte, which is just before the offset `end`, and
    /// returns the offset from which the callback wants hits.
    fn report(&mut self, end: u64, on_hit: &mut OnHit) -> u64;

    /// Whether [`Automaton::take_shortcut`] is worth trying.
    fn has_shortcut(&self) -> bool {
        false
    }

    /// Reports the needles that `text` begins with, without taking any step, and returns the offset
    /// from which the callback wants hits; or does nothing and returns `None`. `text` is at the
    /// offset `start`, and no other match starts within its first `gap` bytes.
    fn take_shortcut(
        &mut self,
        _text: &[u8],
        _start: u64,
        _gap: usize,
        _on_hit: &mut OnHit,
    ) -> Option<u64> {
        None
    }

    /// As [`Scanner::count_only`].
    fn count_only(&mut self) {}

    /// As [`Scanner::take_counts`].
    fn take_counts(&mut self, _visit: &mut dyn FnMut(u32, u64)) {}
}

/// A [`Scanner`] made of an automaton and, optionally, a prefilter.
pub struct Prefiltered<'a, A> {
    automaton: A,
    /// Without a prefilter there is no cursor, and the automaton reads every byte.
    cursor: Option<Cursor<'a>>,
    /// The offset in the stream of the next byte to be fed.
    position: u64,
}

impl<'a, A: Automaton> Prefiltered<'a, A> {
    pub fn new(automaton: A, prefilter: Option<&'a Prefilter>) -> Self {
        Prefiltered {
            automaton,
            cursor: prefilter.map(Cursor::new),
            position: 0,
        }
    }
}

impl<A: Automaton> Scanner for Prefiltered<'_, A> {
    fn reset(&mut self, at: u64) {
        self.automaton.restart();
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit) {
        let automaton = &mut self.automaton;
        let chunk_start = self.position;
        self.position += chunk.len() as u64;

        let mut at = 0;
        while at < chunk.len() {
            let match_start = at.checked_sub(automaton.depth());
            let candidates = match (&mut self.cursor, match_start) {
                (Some(cursor), Some(match_start)) => cursor.next_candidates(chunk, match_start),
                // The match in progress began in an earlier chunk, which the prefilter cannot see.
                // This empty run makes the automaton go on until it has left that chunk behind.
                (Some(_), None) => 0..0,
                (None, _) => 0..chunk.len(),
            };
            if candidates.start > at {
                // The match in progress contains no candidate, so nothing is lost by skipping
                // ahead.
                automaton.restart();
                at = candidates.start;
            }

            if automaton.has_shortcut()
                && candidates == (at..at + 1)
                && let Some(cursor) = &mut self.cursor
            {
                let gap = cursor.next_candidates(chunk, at + 1).start - at;
                let start = chunk_start + at as u64;
                if let Some(wanted_from) = automaton.take_shortcut(&chunk[at..], start, gap, on_hit)
                {
                    automaton.restart();
                    let wanted_from = wanted_from
                        .saturating_sub(chunk_start)
                        .min(chunk.len() as u64);
                    at = (at + 1).max(wanted_from as usize);
                    continue;
                }
            }

            while let Some(&byte) = chunk.get(at) {
                at += 1;
                if automaton.step(byte) {
                    let end = chunk_start + at as u64;
                    let wanted_from = automaton.report(end, on_hit);
                    if wanted_from >= end {
                        // The callback does not want any match that has begun so far.
                        automaton.restart();
                        at = (wanted_from - chunk_start).min(chunk.len() as u64) as usize;
                        break;
                    }
                }
                let is_past_candidates = at >= candidates.end + automaton.depth();
                if is_past_candidates {
                    break;
                }
            }
        }

        if let Some(cursor) = &mut self.cursor {
            cursor.finish_chunk(chunk.len());
        }
    }

    fn settled(&self) -> u64 {
        self.position - self.automaton.live_depth() as u64
    }

    fn count_only(&mut self) {
        self.automaton.count_only();
    }

    fn take_counts(&mut self, visit: &mut dyn FnMut(u32, u64)) {
        self.automaton.take_counts(visit);
    }
}
