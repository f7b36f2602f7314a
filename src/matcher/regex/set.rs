//! Finds which of many regexes may match in a line, with one lazy DFA for them all.
//!
//! This is the prefilter for regexes that have no required literal and cannot be merged: because
//! each one's own matches are wanted, or because each needs an engine of its own.

use super::compiled::Regex;
use super::line_scan::LineScan;
use super::lines::Lines;
use super::lower::TextKind;
use super::program::build_set_dfa;
use crate::matcher::Tuning;
use regex_automata::Input;
use regex_automata::hybrid::dfa::{Cache, DFA, OverlappingState};
use std::io;
use std::ops::Range;
use std::sync::OnceLock;

/// The DFA for each [`TextKind`], built when it is first needed. `None` records that it was too
/// big.
#[derive(Default)]
pub struct RegexSet([OnceLock<Option<SetDfa>>; TextKind::COUNT]);

struct SetDfa {
    dfa: DFA,
    /// Whether the DFA has no false positives for any regex.
    exact: bool,
}

/// One thread's search with a [`RegexSet`].
pub struct SetScanner<'a> {
    set: &'a RegexSet,
    regexes: Vec<&'a Regex>,
    terminator: u8,
    tuning: Tuning,
    /// Whether ASCII text has a DFA of its own.
    has_ascii_dfa: bool,
    caches: [Option<Cache>; TextKind::COUNT],
    /// The candidates in the last line, and by index whether each regex is among them so far.
    indexes: Vec<usize>,
    is_listed: Vec<bool>,
}

impl<'a> SetScanner<'a> {
    /// Every scanner of one set must be given the same `regexes`.
    pub fn new(set: &'a RegexSet, regexes: Vec<&'a Regex>, terminator: u8, tuning: Tuning) -> Self {
        SetScanner {
            set,
            terminator,
            tuning,
            has_ascii_dfa: regexes
                .iter()
                .any(|regex| regex.kind_of(true) == TextKind::Ascii),
            caches: [None, None],
            indexes: Vec::new(),
            is_listed: vec![false; regexes.len()],
            regexes,
        }
    }

    /// The DFA to use, given whether the haystack is known to be ASCII, and the index of its cache.
    fn dfa(&mut self, ascii: bool) -> Option<(&'a SetDfa, usize)> {
        let kind = if ascii && self.has_ascii_dfa {
            TextKind::Ascii
        } else {
            TextKind::Any
        };
        let build = || {
            let outlines: Vec<_> = self
                .regexes
                .iter()
                .map(|regex| regex.outline(kind))
                .collect();
            let exact = outlines.iter().all(|outline| outline.exact);
            let hirs: Vec<_> = outlines.iter().map(|outline| &outline.hir).collect();
            let dfa = build_set_dfa(&hirs, self.terminator)?;
            Some(SetDfa { dfa, exact })
        };
        let built = self.set.0[kind as usize].get_or_init(build).as_ref()?;
        Some((built, kind as usize))
    }

    /// Adds the lines in which some regex may match to `found`, in no order and without their
    /// terminators. Returns whether there are no false positives, or `None` if the DFA is too big.
    pub fn candidate_lines(
        &mut self,
        lines: Lines,
        found: &mut Vec<Range<usize>>,
    ) -> io::Result<Option<bool>> {
        let Some((SetDfa { dfa, exact }, index)) = self.dfa(lines.ascii) else {
            return Ok(None);
        };
        let mut scan = LineScan {
            dfa,
            cache: self.caches[index].get_or_insert_with(|| dfa.create_cache()),
            all: lines,
            shortest_walk: self.tuning.shortest_walk,
            found,
        };
        scan.run(0..lines.text.len())?;
        Ok(Some(*exact))
    }

    /// The index of each regex that may match in a whole line, in order.
    pub fn candidates(&mut self, line: &[u8]) -> io::Result<&[usize]> {
        self.indexes.clear();
        let Some((SetDfa { dfa, .. }, index)) = self.dfa(line.is_ascii()) else {
            self.indexes.extend(0..self.regexes.len());
            return Ok(&self.indexes);
        };
        let cache = self.caches[index].get_or_insert_with(|| dfa.create_cache());
        let mut state = OverlappingState::start();
        loop {
            dfa.try_search_overlapping_fwd(cache, &Input::new(line), &mut state)
                .map_err(io::Error::other)?;
            let Some(found) = state.get_match() else {
                break;
            };
            let index = found.pattern().as_usize();
            if !std::mem::replace(&mut self.is_listed[index], true) {
                self.indexes.push(index);
            }
        }
        self.indexes.sort_unstable();
        for &index in &self.indexes {
            self.is_listed[index] = false;
        }
        Ok(&self.indexes)
    }
}
