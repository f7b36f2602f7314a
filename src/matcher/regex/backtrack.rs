//! Backtracking, for back-references only. It tries every path, so the match that it finds is the longest.

use super::Want;
use super::lower::REFERENCE;
use super::pike_vm::transition;
use crate::locale::{self, Charset};
use crate::syntax::Dialect;
use crate::syntax::expr::holds;
use foldhash::fast::FixedState;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;
use std::collections::{HashMap, HashSet};
use std::io;
use std::ops::Range;

/// The most choices that may be tried from one start.
const MAX_CHOICES: usize = 3 << 20;
const UNSET: u32 = u32::MAX;

/// The start and end of each group that some reference names.
type Groups = [[u32; 2]; 9];

pub struct Backtracker<'a> {
    nfa: &'a NFA,
    dialect: Dialect,
    referenced: [bool; 9],
    /// For the state inside each reference, the state that follows the reference.
    after_reference: HashMap<StateID, StateID, FixedState>,
    /// Paths yet to be tried: a state, a place in the line, and an index into `captured`.
    stack: Vec<(StateID, u32, u32)>,
    captured: Vec<Groups>,
    numbers: HashMap<Groups, u32, FixedState>,
    /// No choice is tried twice, which ends empty loops and keeps the time polynomial.
    tried: HashSet<(StateID, u32, u32), FixedState>,
}

impl<'a> Backtracker<'a> {
    pub fn new(nfa: &'a NFA, dialect: Dialect) -> Self {
        let (mut referenced, mut after_reference) = ([false; 9], HashMap::default());
        for state in nfa.states() {
            if let &State::Capture {
                next,
                group_index,
                slot,
                ..
            } = state
                && let (Some(group), true) = (
                    group_index.as_u32().checked_sub(REFERENCE + 1),
                    slot.as_usize() % 2 == 0,
                )
                && let &State::BinaryUnion { alt2: closing, .. } = nfa.state(next)
                && let &State::Capture {
                    next: following, ..
                } = nfa.state(closing)
            {
                referenced[group as usize] = true;
                after_reference.insert(next, following);
            }
        }
        let (stack, captured, numbers, tried) = Default::default();
        Backtracker {
            nfa,
            dialect,
            referenced,
            after_reference,
            stack,
            captured,
            numbers,
            tried,
        }
    }

    pub fn find(
        &mut self,
        line: &[u8],
        from: usize,
        want: Want,
    ) -> io::Result<Option<Range<usize>>> {
        for start in from..=line.len() {
            if !self.splits_character(line, start)
                && let Some(end) = self.end_from(line, start, want)?
            {
                return Ok(Some(start..end));
            }
        }
        Ok(None)
    }

    fn splits_character(&self, line: &[u8], at: usize) -> bool {
        self.dialect.charset == Charset::Utf8 && locale::splits_character(&line[..at], &line[at..])
    }

    fn end_from(&mut self, line: &[u8], start: usize, want: Want) -> io::Result<Option<usize>> {
        // Clearing a table takes as long as it is large, and this is done at every start.
        self.tried.clear();
        self.tried.shrink_to(256);
        self.numbers.clear();
        self.numbers.shrink_to(256);
        self.captured.clear();
        self.captured.push([[UNSET; 2]; 9]);
        self.stack.clear();
        self.stack
            .push((self.nfa.start_anchored(), start as u32, 0));
        let mut best = None;
        while let Some((id, at, groups)) = self.stack.pop() {
            let (before, after) = line.split_at(at as usize);
            match self.nfa.state(id) {
                State::Union { .. } | State::BinaryUnion { .. }
                    if !self.tried.insert((id, at, groups)) => {}
                State::Union { alternates } => self
                    .stack
                    .extend(alternates.iter().rev().map(|&next| (next, at, groups))),
                &State::BinaryUnion { alt1, alt2 } => {
                    self.stack.extend([(alt2, at, groups), (alt1, at, groups)])
                }
                &State::Look { look, next } => {
                    let passes = holds(super::hir_look(look), self.dialect.charset, before, after);
                    self.stack.extend(passes.then_some((next, at, groups)));
                }
                &State::Capture {
                    next, group_index, ..
                } if group_index.as_u32() > REFERENCE => {
                    let [first, last] = self.captured[groups as usize]
                        [(group_index.as_u32() - REFERENCE - 1) as usize];
                    let repeated = line
                        .get(first as usize..last as usize)
                        .and_then(|text| self.repeat_length(text, after));
                    self.stack.extend(
                        repeated.map(|length| {
                            (self.after_reference[&next], at + length as u32, groups)
                        }),
                    );
                }
                &State::Capture { next, slot, .. } => {
                    let groups = self.capture(groups, slot.as_usize(), at);
                    self.stack.push((next, at, groups));
                }
                State::Match { .. } if self.splits_character(line, before.len()) => {}
                State::Match { .. } if want == Want::Any || after.is_empty() => {
                    return Ok(Some(before.len()));
                }
                State::Match { .. } => best = best.max(Some(before.len())),
                reading => self.stack.extend(
                    after
                        .first()
                        .and_then(|&byte| transition(reading, byte))
                        .map(|to| (to, at + 1, groups)),
                ),
            }
            if self.tried.len() + 4 * self.captured.len() > MAX_CHOICES {
                return Err(io::Error::other(format!(
                    "back-references need more than the limit of {MAX_CHOICES} choices"
                )));
            }
        }
        Ok(best)
    }

    /// The groups with one start or end moved to `at`.
    fn capture(&mut self, groups: u32, slot: usize, at: u32) -> u32 {
        let Some(group) = (slot / 2)
            .checked_sub(1)
            .filter(|&group| self.referenced[group])
        else {
            return groups;
        };
        let mut changed = self.captured[groups as usize];
        changed[group] = if slot.is_multiple_of(2) {
            [at, UNSET]
        } else {
            [changed[group][0], at]
        };
        *self.numbers.entry(changed).or_insert_with(|| {
            self.captured.push(changed);
            self.captured.len() as u32 - 1
        })
    }

    /// How much of `text` repeats `group`, if it starts by doing so.
    fn repeat_length(&self, mut group: &[u8], text: &[u8]) -> Option<usize> {
        match (self.dialect.ignore_case, self.dialect.charset) {
            (false, _) => text.starts_with(group).then_some(group.len()),
            (true, Charset::Bytes) => text
                .get(..group.len())?
                .eq_ignore_ascii_case(group)
                .then_some(group.len()),
            (true, Charset::Utf8) => {
                let mut length = 0;
                while !group.is_empty() {
                    let ((wanted, size), (seen, seen_size)) =
                        (bstr::decode_utf8(group), bstr::decode_utf8(&text[length..]));
                    if wanted.map(locale::fold) != seen.map(locale::fold)
                        || wanted.is_none() && !text[length..].starts_with(&group[..size])
                    {
                        return None;
                    }
                    (group, length) = (&group[size..], length + seen_size);
                }
                Some(length)
            }
        }
    }
}
