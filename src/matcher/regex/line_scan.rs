//! Finds the lines of a block that a DFA matches, walking four parts of the block in one loop.
//!
//! Each step of a DFA waits for the load before it, so one walk leaves the processor mostly idle.

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::{Anchored, Input, util::start};
use std::io;
use std::ops::Range;

const WALKS: usize = 4;

pub struct LineScan<'a> {
    pub dfa: &'a DFA,
    pub cache: &'a mut Cache,
    /// Whole lines, each with its terminator.
    pub text: &'a [u8],
    pub terminator: u8,
    pub shortest_walk: usize,
    /// The matching lines without their terminators, in no order.
    pub found: &'a mut Vec<Range<usize>>,
}

impl LineScan<'_> {
    pub fn run(&mut self, mut rest: Range<usize>) -> io::Result<()> {
        if rest.len() < WALKS * self.shortest_walk {
            return self.walk_alone(rest);
        }
        let share = rest.len() / WALKS;
        let mut parts: [Range<usize>; WALKS] = std::array::from_fn(|walk| {
            let end = if walk + 1 == WALKS || rest.len() <= share {
                rest.end
            } else {
                self.line_end(rest.start + share) + 1
            };
            std::mem::replace(&mut rest.start, end)..end
        });
        let (starts, clears) = (
            parts.clone().map(|part| part.start),
            self.cache.clear_count(),
        );
        self.walk_together(&mut parts)?;
        // Each walk is taken up from the start of the line that it was in. A full cache spoils every state but one,
        // so after that the walks go alone.
        for (part, floor) in parts
            .into_iter()
            .zip(starts)
            .filter(|(part, _)| !part.is_empty())
        {
            let rest = self.line_start(floor, part.start)..part.end;
            if self.cache.clear_count() == clears && rest.len() < share {
                self.run(rest)?
            } else {
                self.walk_alone(rest)?
            }
        }
        Ok(())
    }

    fn line_start(&self, floor: usize, at: usize) -> usize {
        memchr::memrchr(self.terminator, &self.text[floor..at])
            .map_or(floor, |found| floor + found + 1)
    }

    fn line_end(&self, at: usize) -> usize {
        memchr::memchr(self.terminator, &self.text[at..])
            .map_or(self.text.len(), |found| at + found)
    }

    /// Adds the line in which a match ends at `end`, and returns the start of the next.
    fn add(&mut self, end: usize) -> usize {
        let line = self.line_start(0, end)..self.line_end(end);
        self.found.push(line.clone());
        line.end + 1
    }

    fn walk_alone(&mut self, mut rest: Range<usize>) -> io::Result<()> {
        while !rest.is_empty() {
            let input = Input::new(&self.text[rest.start..rest.end - 1]).earliest(true);
            let Some(found) = self
                .dfa
                .try_search_fwd(self.cache, &input)
                .map_err(io::Error::other)?
            else {
                break;
            };
            rest.start = self.add(rest.start + found.offset());
        }
        Ok(())
    }

    /// Advances all the parts until one is used up, or the cache is cleared.
    fn walk_together(&mut self, parts: &mut [Range<usize>; WALKS]) -> io::Result<()> {
        let config = start::Config::new()
            .look_behind(Some(self.terminator))
            .anchored(Anchored::No);
        let first = self
            .dfa
            .start_state(self.cache, &config)
            .map_err(io::Error::other)?;
        let (mut states, clears) = ([first; WALKS], self.cache.clear_count());
        while !first.is_tagged() && parts.iter().all(|part| !part.is_empty()) {
            let steps = self.walk_plainly(parts, &mut states);
            for (part, state) in parts.iter_mut().zip(&mut states) {
                part.start += steps;
                if part.start == part.end || self.cache.clear_count() != clears {
                    continue;
                }
                *state = self
                    .dfa
                    .next_state(self.cache, *state, self.text[part.start])
                    .map_err(io::Error::other)?;
                // A DFA announces a match one byte late.
                (part.start, *state) = match () {
                    () if state.is_match() => (self.add(part.start), first),
                    () if state.is_tagged() => (part.end, first),
                    () => (part.start + 1, *state),
                };
            }
            if self.cache.clear_count() != clears {
                break;
            }
        }
        Ok(())
    }

    /// Steps all the walks while none meets a state that is new or matches, and returns how far that was.
    #[inline(never)]
    fn walk_plainly(
        &self,
        parts: &[Range<usize>; WALKS],
        states: &mut [LazyStateID; WALKS],
    ) -> usize {
        let length = parts.iter().map(Range::len).min().unwrap_or(0);
        let (bytes, mut now) = (
            parts
                .each_ref()
                .map(|part| &self.text[part.start..][..length]),
            *states,
        );
        let (dfa, cache, mut steps) = (self.dfa, &*self.cache, 0);
        while steps < length {
            let next: [LazyStateID; WALKS] = std::array::from_fn(|walk| {
                dfa.next_state_untagged(cache, now[walk], bytes[walk][steps])
            });
            if next
                .iter()
                .fold(false, |tagged, state| tagged | state.is_tagged())
            {
                break;
            }
            (now, steps) = (next, steps + 1);
        }
        *states = now;
        steps
    }
}
