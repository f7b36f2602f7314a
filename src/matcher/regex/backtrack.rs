//! Backtracking over an NFA, for regexes with back-references.
//!
//! It goes on to try every path after one has matched, so the match that it finds is the longest.

use super::error::LimitError;
use super::lower::REFERENCE_BASE;
use super::nfa::{look_holds, transition};
use super::progress::Want;
use crate::locale::{self, Charset, Locale};
use crate::syntax::Dialect;
use foldhash::fast::FixedState;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::{SmallIndex, StateID};
use std::collections::{HashMap, HashSet};
use std::io;
use std::ops::Range;

/// The most choices that may be tried from one start, which bounds time and memory.
const MAX_CHOICES: usize = 3 << 20;
/// Each stored set of captures counts as this many choices.
const CHOICES_PER_CAPTURES: usize = 4;
/// Clearing a hash table takes time in proportion to its capacity, and is done at every start, so
/// the tables are shrunk to this capacity.
const KEPT_CAPACITY: usize = 256;

/// References go from `\1` to `\9`. Arrays here hold group 1 at index 0.
const GROUPS: usize = 9;
/// The start or end of a group that has not been reached. It is beyond the end of any line.
const UNSET: u32 = u32::MAX;

/// The start and end of each group that some reference names.
type Captures = [[u32; 2]; GROUPS];

/// How far one path through the NFA has come. Nothing else affects how it can go on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Path {
    state: StateID,
    /// An offset in the line.
    at: u32,
    /// An index into [`Backtracker::captures`].
    captures: u32,
}

impl Path {
    /// The path after moving to `state` without reading.
    fn moved_to(self, state: StateID) -> Path {
        Path { state, ..self }
    }

    /// The path after reading `length` bytes and moving to `state`.
    fn advanced_to(self, state: StateID, length: usize) -> Path {
        Path {
            state,
            at: self.at + length as u32,
            captures: self.captures,
        }
    }
}

/// One thread's backtracking search, in whole lines.
pub struct Backtracker<'a> {
    nfa: &'a NFA,
    dialect: Dialect,
    /// Which groups some reference names. The others are not tracked.
    referenced: [bool; GROUPS],
    /// For the first state inside each reference's placeholder, the state that follows it.
    after_reference: HashMap<StateID, StateID, FixedState>,
    /// The paths that are yet to be followed.
    stack: Vec<Path>,
    /// Each distinct set of captures, stored once so that paths are small and quick to compare.
    captures: Vec<Captures>,
    /// Where each set is in `captures`.
    capture_indexes: HashMap<Captures, u32, FixedState>,
    /// The paths that have reached a choice. None is tried twice, which ends empty loops and keeps
    /// the time polynomial.
    tried: HashSet<Path, FixedState>,
}

impl<'a> Backtracker<'a> {
    pub fn new(nfa: &'a NFA, dialect: Dialect) -> Self {
        let mut referenced = [false; GROUPS];
        let mut after_reference = HashMap::default();
        for state in nfa.states() {
            if let Some(reference) = Reference::opened_by(state, nfa) {
                referenced[reference.group] = true;
                after_reference.insert(reference.inside, reference.after);
            }
        }
        Backtracker {
            nfa,
            dialect,
            referenced,
            after_reference,
            stack: Vec::new(),
            captures: Vec::new(),
            capture_indexes: HashMap::default(),
            tried: HashSet::default(),
        }
    }

    /// The first match in `line` that starts at `from` or later.
    pub fn find(
        &mut self,
        line: &[u8],
        from: usize,
        want: Want,
    ) -> io::Result<Option<Range<usize>>> {
        for start in from..=line.len() {
            if self.splits_character(line, start) {
                continue;
            }
            if let Some(end) = self.match_end(line, start, want)? {
                return Ok(Some(start..end));
            }
        }
        Ok(None)
    }

    fn splits_character(&self, line: &[u8], at: usize) -> bool {
        self.dialect.charset == Charset::Utf8 && locale::splits_character(&line[..at], &line[at..])
    }

    /// Forgets all paths, and begins one at `start` with nothing captured.
    fn restart(&mut self, start: usize) {
        self.tried.clear();
        self.tried.shrink_to(KEPT_CAPACITY);
        self.capture_indexes.clear();
        self.capture_indexes.shrink_to(KEPT_CAPACITY);
        self.captures.clear();
        self.captures.push([[UNSET; 2]; GROUPS]);
        self.stack.clear();
        self.stack.push(Path {
            state: self.nfa.start_anchored(),
            at: start as u32,
            captures: 0,
        });
    }

    /// The end of the longest match that starts at `start` or, with [`Want::Any`], of any match.
    fn match_end(&mut self, line: &[u8], start: usize, want: Want) -> io::Result<Option<usize>> {
        self.restart(start);
        let mut longest = None;
        while let Some(path) = self.stack.pop() {
            let (before, after) = line.split_at(path.at as usize);
            match self.nfa.state(path.state) {
                State::Union { alternates } => {
                    let is_new = self.tried.insert(path);
                    if is_new {
                        let choices = alternates.iter().map(|&next| path.moved_to(next));
                        self.stack.extend(choices.rev());
                    }
                }
                &State::BinaryUnion { alt1, alt2 } => {
                    let is_new = self.tried.insert(path);
                    if is_new {
                        self.stack
                            .extend([path.moved_to(alt2), path.moved_to(alt1)]);
                    }
                }
                &State::Look { look, next } => {
                    if look_holds(look, self.dialect, before, after) {
                        self.stack.push(path.moved_to(next));
                    }
                }
                &State::Capture {
                    next,
                    group_index,
                    slot,
                    ..
                } => match referenced_group(group_index) {
                    Some(group) => self.follow_reference(path, group, next, line),
                    None => self.follow_capture(path, slot, next),
                },
                State::Match { .. } => {
                    let end = before.len();
                    if !self.splits_character(line, end) {
                        if want == Want::Any || after.is_empty() {
                            return Ok(Some(end));
                        }
                        longest = longest.max(Some(end));
                    }
                }
                reading => {
                    if let Some(&byte) = after.first()
                        && let Some(next) = transition(reading, byte)
                    {
                        self.stack.push(path.advanced_to(next, 1));
                    }
                }
            }
            if self.tried.len() + CHOICES_PER_CAPTURES * self.captures.len() > MAX_CHOICES {
                return Err(io::Error::from(LimitError::TooManyChoices {
                    max_choices: MAX_CHOICES,
                }));
            }
        }
        Ok(longest)
    }

    /// Takes `path` past a reference, if the line repeats there what `group` captured. `inside` is
    /// the first state inside the reference's placeholder.
    fn follow_reference(&mut self, path: Path, group: usize, inside: StateID, line: &[u8]) {
        let [start, end] = self.captures[path.captures as usize][group];
        // A reference to a group that is still `UNSET` matches nothing.
        let Some(captured) = line.get(start as usize..end as usize) else {
            return;
        };
        if let Some(length) = self.repeat_length(captured, &line[path.at as usize..]) {
            let after = self.after_reference[&inside];
            self.stack.push(path.advanced_to(after, length));
        }
    }

    /// Takes `path` past the start or end of a group, noting the offset if the group is tracked.
    fn follow_capture(&mut self, mut path: Path, slot: SmallIndex, next: StateID) {
        // Each group has two slots. Group 0 is the whole match, which no reference can name.
        let group_number = slot.as_usize() / 2;
        if let Some(group) = group_number.checked_sub(1)
            && self.referenced[group]
        {
            let mut captures = self.captures[path.captures as usize];
            let [start, _] = captures[group];
            captures[group] = if opens_group(slot) {
                [path.at, UNSET]
            } else {
                [start, path.at]
            };
            path.captures = self.intern(captures);
        }
        self.stack.push(path.moved_to(next));
    }

    /// The index of a set of captures, which is stored if it is new.
    fn intern(&mut self, captures: Captures) -> u32 {
        *self.capture_indexes.entry(captures).or_insert_with(|| {
            self.captures.push(captures);
            self.captures.len() as u32 - 1
        })
    }

    /// If `text` starts with a repeat of `captured`, the length of that repeat.
    fn repeat_length(&self, captured: &[u8], text: &[u8]) -> Option<usize> {
        if !self.dialect.ignore_case {
            return text.starts_with(captured).then_some(captured.len());
        }
        match self.dialect.charset {
            Charset::Bytes => {
                let prefix = text.get(..captured.len())?;
                prefix
                    .eq_ignore_ascii_case(captured)
                    .then_some(prefix.len())
            }
            Charset::Utf8 => folded_repeat_length(captured, text, self.dialect.locale),
        }
    }
}

/// If `text` starts with the characters of `captured` in any case, how many bytes they take there.
/// Two cases of a letter can differ in length.
fn folded_repeat_length(mut captured: &[u8], text: &[u8], locale: Locale) -> Option<usize> {
    let mut length = 0;
    while !captured.is_empty() {
        let rest = &text[length..];
        let (wanted, wanted_size) = bstr::decode_utf8(captured);
        let (seen, seen_size) = bstr::decode_utf8(rest);
        if wanted.map(|c| locale.fold(c)) != seen.map(|c| locale.fold(c)) {
            return None;
        }
        // Bytes that are not UTF-8 have no case, and must be the same.
        if wanted.is_none() && !rest.starts_with(&captured[..wanted_size]) {
            return None;
        }
        captured = &captured[wanted_size..];
        length += seen_size;
    }
    Some(length)
}

/// The placeholder for a back-reference, as the NFA has it: a state that opens a group, a choice
/// between one byte and nothing, and a state that closes the group.
struct Reference {
    /// The group that is referred to, counting from 0.
    group: usize,
    /// The state that holds the choice.
    inside: StateID,
    /// The state that follows the placeholder.
    after: StateID,
}

impl Reference {
    fn opened_by(state: &State, nfa: &NFA) -> Option<Reference> {
        let &State::Capture {
            next: inside,
            group_index,
            slot,
            ..
        } = state
        else {
            return None;
        };
        let group = referenced_group(group_index)?;
        if opens_group(slot)
            && let &State::BinaryUnion { alt2: closing, .. } = nfa.state(inside)
            && let &State::Capture { next: after, .. } = nfa.state(closing)
        {
            Some(Reference {
                group,
                inside,
                after,
            })
        } else {
            None
        }
    }
}

/// If a group of the NFA is the placeholder for a reference, the group that it refers to, counting
/// from 0.
fn referenced_group(nfa_group: SmallIndex) -> Option<usize> {
    let group = nfa_group.as_u32().checked_sub(REFERENCE_BASE + 1)?;
    Some(group as usize)
}

/// Whether a capture slot holds the start of its group, rather than the end.
fn opens_group(slot: SmallIndex) -> bool {
    slot.as_usize().is_multiple_of(2)
}
