//! Finds the lines of a block that a lazy DFA matches, walking four parts of the block in one loop.
//!
//! Each step of a DFA waits for the load before it, so one walk leaves the CPU mostly idle.
//! Independent walks fill that time. No match contains a terminator, so a walk runs from one line
//! into the next without stopping.

use super::lines::Lines;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::{Anchored, Input, util::start};
use std::io;
use std::ops::Range;

/// How many parts are walked at once.
const WALKS: usize = 4;

/// For each walk, the part of the text that it has yet to read.
type Parts = [Range<usize>; WALKS];

/// One search of a block.
pub struct LineScan<'a> {
    pub dfa: &'a DFA,
    pub cache: &'a mut Cache,
    pub all: Lines<'a>,
    /// The text is split only if that gives each walk this many bytes.
    pub shortest_walk: usize,
    /// The matching lines without their terminators, in no order.
    pub found: &'a mut Vec<Range<usize>>,
}

impl LineScan<'_> {
    /// Searches `lines`, a range of whole lines.
    pub fn run(&mut self, lines: Range<usize>) -> io::Result<()> {
        if lines.len() < WALKS * self.shortest_walk {
            return self.walk_alone(lines);
        }
        let share = lines.len() / WALKS;
        let mut parts = self.split(lines, share);
        let part_starts = parts.each_ref().map(|part| part.start);
        let clears_before = self.cache.clear_count();
        self.walk_together(&mut parts)?;

        // Each unfinished walk is taken up again from the start of the line that it was in.
        for (part, part_start) in parts.into_iter().zip(part_starts) {
            if part.is_empty() {
                continue;
            }
            let rest = self.all.line_start(part_start, part.start)..part.end;
            // Clearing a full cache invalidates the states of all walks but one, so splitting no
            // longer helps once that has happened. Splitting only what is shorter than a share
            // keeps the recursion shallow.
            if self.cache.clear_count() == clears_before && rest.len() < share {
                self.run(rest)?;
            } else {
                self.walk_alone(rest)?;
            }
        }
        Ok(())
    }

    /// Splits `lines` at line ends into parts of about `share` bytes. The last ones may be empty.
    fn split(&self, lines: Range<usize>, share: usize) -> Parts {
        let mut parts = Parts::default();
        let mut start = lines.start;
        for (walk, part) in parts.iter_mut().enumerate() {
            let takes_the_rest = walk + 1 == WALKS || lines.end <= start + share;
            let end = if takes_the_rest {
                lines.end
            } else {
                self.all.line_end(start + share) + 1
            };
            *part = start..end;
            start = end;
        }
        parts
    }

    /// Adds the line in which a match ends at `match_end`, and returns the start of the next line.
    fn add_line(&mut self, match_end: usize) -> usize {
        let start = self.all.line_start(0, match_end);
        let end = self.all.line_end(match_end);
        self.found.push(start..end);
        end + 1
    }

    /// Searches a range of whole lines with a single walk.
    fn walk_alone(&mut self, mut lines: Range<usize>) -> io::Result<()> {
        while !lines.is_empty() {
            // The last terminator is left out, or the DFA would see an empty line after it.
            let haystack = &self.all.text[lines.start..lines.end - 1];
            let found = self
                .dfa
                .try_search_fwd(self.cache, &Input::new(haystack).earliest(true))
                .map_err(io::Error::other)?;
            let Some(found) = found else {
                break;
            };
            lines.start = self.add_line(lines.start + found.offset());
        }
        Ok(())
    }

    /// Advances all the parts until one is used up, or the cache is cleared.
    fn walk_together(&mut self, parts: &mut Parts) -> io::Result<()> {
        let config = start::Config::new()
            .look_behind(Some(self.all.terminator))
            .anchored(Anchored::No);
        let start_state = self
            .dfa
            .start_state(self.cache, &config)
            .map_err(io::Error::other)?;
        // The fast loop cannot step from a tagged state.
        if start_state.is_tagged() {
            return Ok(());
        }
        let mut states = [start_state; WALKS];
        let clears_before = self.cache.clear_count();
        while parts.iter().all(|part| !part.is_empty()) {
            let steps = self.walk_while_untagged(parts, &mut states);
            // Some walk needs attention, so each takes its next byte the slow way.
            for (part, state) in parts.iter_mut().zip(&mut states) {
                part.start += steps;
                if part.start == part.end || self.cache.clear_count() != clears_before {
                    continue;
                }
                *state = self
                    .dfa
                    .next_state(self.cache, *state, self.all.text[part.start])
                    .map_err(io::Error::other)?;
                if state.is_match() {
                    // Matches are delayed by one byte, so this one ended before this byte.
                    part.start = self.add_line(part.start);
                    *state = start_state;
                } else if state.is_tagged() {
                    // This is the dead state: nothing more in the part can match.
                    part.start = part.end;
                    *state = start_state;
                } else {
                    part.start += 1;
                }
            }
            if self.cache.clear_count() != clears_before {
                break;
            }
        }
        Ok(())
    }

    /// Steps all the walks until a part ends or the next state of one is tagged: it matches, is
    /// dead, or is not built yet. Returns how many bytes each walk took.
    #[inline(never)]
    fn walk_while_untagged(&self, parts: &Parts, states: &mut [LazyStateID; WALKS]) -> usize {
        let length = parts.iter().map(Range::len).min().unwrap_or(0);
        let bytes = parts
            .each_ref()
            .map(|part| &self.all.text[part.start..][..length]);
        let mut current = *states;
        let dfa = self.dfa;
        let cache = &*self.cache;
        let mut steps = 0;
        while steps < length {
            let next: [LazyStateID; WALKS] = std::array::from_fn(|walk| {
                dfa.next_state_untagged(cache, current[walk], bytes[walk][steps])
            });
            // Unlike `any`, this makes one branch for all the walks.
            let any_tagged = next
                .iter()
                .fold(false, |tagged, state| tagged | state.is_tagged());
            if any_tagged {
                break;
            }
            current = next;
            steps += 1;
        }
        *states = current;
        steps
    }
}
