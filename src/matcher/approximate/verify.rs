//! Verifies candidates exactly, and turns those that match into hits.

use super::myers::{Myers, Start};
use super::rules::{Metric, Rules};
use crate::matcher::{Hit, Needles};
use std::ops::Range;

/// Mismatches are counted this many symbols at a time, between tests of whether there are too many.
const MISMATCH_CHUNK: usize = 32;

/// One way in which a needle matches at a given end.
#[derive(Clone, Copy)]
pub struct Alignment {
    /// How many bytes of the haystack it spans.
    pub length: usize,
    pub errors: usize,
}

/// The best of `alignments` has the fewest errors, and then the length nearest to the needle's.
pub fn best_of(alignments: &[Alignment], needle_length: usize) -> Option<Alignment> {
    let badness = |one: &Alignment| (one.errors, one.length.abs_diff(needle_length));
    alignments.iter().copied().min_by_key(badness)
}

/// One thread's state for verifying candidates. Needles are given by their indexes.
pub struct Verifier<'a> {
    needles: &'a Needles,
    rules: Rules,
    /// Finds where matches end.
    forward: Myers,
    /// The needle that `forward` holds.
    forward_needle: Option<usize>,
    /// Holds a reversed needle, to find where its matches start.
    reverse: Myers,
    /// The needle that `reverse` holds.
    reverse_needle: Option<usize>,
    /// The alignments at one end that are within the errors allowed, shortest first.
    alignments: Vec<Alignment>,
    /// The hits so far, in no order, for the caller to drain.
    pub hits: Vec<Hit>,
}

impl<'a> Verifier<'a> {
    pub fn new(needles: &'a Needles, rules: Rules) -> Self {
        Verifier {
            needles,
            rules,
            forward: Myers::default(),
            forward_needle: None,
            reverse: Myers::default(),
            reverse_needle: None,
            alignments: Vec::new(),
            hits: Vec::new(),
        }
    }

    /// Adds the hits of a needle that end within `ends`.
    pub fn verify(&mut self, index: usize, haystack: &[u8], ends: Range<usize>) {
        match self.rules.metric {
            Metric::Mismatches => self.verify_mismatches(index, haystack, ends),
            Metric::Edits | Metric::EditsAtEveryStart => self.verify_edits(index, haystack, ends),
        }
    }

    /// The number of mismatches of a needle that ends at `end`, if it matches there.
    #[inline]
    pub fn mismatches(&self, index: usize, haystack: &[u8], end: usize) -> Option<usize> {
        let needle = self.needles.get(index);
        let rules = self.rules;
        let start = end.checked_sub(needle.len())?;
        let window = &haystack[start..end];
        let mut errors = 0;
        let chunks = window
            .chunks(MISMATCH_CHUNK)
            .zip(needle.chunks(MISMATCH_CHUNK));
        for (bytes, symbols) in chunks {
            errors += rules.alphabet.count_mismatches(symbols, bytes);
            if errors > rules.errors {
                return None;
            }
        }
        // No match may contain a separator. One would count as a mismatch, so an exact match needs
        // no check.
        if errors > 0 && window.contains(&rules.separator) {
            return None;
        }
        Some(errors)
    }

    fn verify_mismatches(&mut self, index: usize, haystack: &[u8], ends: Range<usize>) {
        let length = self.needles.get(index).len();
        for end in ends {
            if let Some(errors) = self.mismatches(index, haystack, end) {
                let hit = self.hit(index, end, Alignment { length, errors });
                self.hits.push(hit);
            }
        }
    }

    fn verify_edits(&mut self, index: usize, haystack: &[u8], ends: Range<usize>) {
        let needle = self.needles.get(index);
        let rules = self.rules;
        if self.forward_needle != Some(index) {
            self.forward.load(needle.iter().copied(), rules.alphabet);
            self.forward_needle = Some(index);
        }
        self.forward.restart();
        let earliest_start = ends.start.saturating_sub(needle.len() + rules.errors);
        for at in earliest_start..ends.end - 1 {
            let byte = haystack[at];
            if byte == rules.separator {
                self.forward.restart();
                continue;
            }
            let distance = self.forward.step(byte, Start::Anywhere);
            let end = at + 1;
            if distance <= rules.errors && end >= ends.start {
                self.add_edit_hits(index, &haystack[..end]);
            }
        }
    }

    /// Adds the hits of a needle that end where `haystack` does.
    fn add_edit_hits(&mut self, index: usize, haystack: &[u8]) {
        self.find_alignments(index, haystack);
        let end = haystack.len();
        if self.rules.metric == Metric::EditsAtEveryStart {
            for &alignment in &self.alignments {
                let hit = self.hit(index, end, alignment);
                self.hits.push(hit);
            }
            return;
        }
        if let Some(best) = best_of(&self.alignments, self.needles.get(index).len()) {
            let shortest = self.alignments[0];
            let mut hit = self.hit(index, end, best);
            hit.slack = (best.length - shortest.length) as u16;
            self.hits.push(hit);
        }
    }

    /// The ways in which a needle matches the end of `haystack`, shortest first.
    pub fn alignments(&mut self, index: usize, haystack: &[u8]) -> &mut Vec<Alignment> {
        if self.rules.metric == Metric::Mismatches {
            let length = self.needles.get(index).len();
            let errors = self.mismatches(index, haystack, haystack.len());
            self.alignments.clear();
            self.alignments
                .extend(errors.map(|errors| Alignment { length, errors }));
        } else {
            self.find_alignments(index, haystack);
        }
        &mut self.alignments
    }

    /// Fills `alignments` by reading back from the end of `haystack`.
    fn find_alignments(&mut self, index: usize, haystack: &[u8]) {
        let needle = self.needles.get(index);
        let rules = self.rules;
        if self.reverse_needle != Some(index) {
            let reversed = needle.iter().rev().copied();
            self.reverse.load(reversed, rules.alphabet);
            self.reverse_needle = Some(index);
        }
        self.reverse.restart();
        self.alignments.clear();
        let bytes = haystack.iter().rev().take(needle.len() + rules.errors);
        for (length, &byte) in (1..).zip(bytes) {
            if byte == rules.separator {
                break;
            }
            let errors = self.reverse.step(byte, Start::Anchored);
            if errors <= rules.errors {
                self.alignments.push(Alignment { length, errors });
            }
        }
    }

    fn hit(&self, index: usize, end: usize, alignment: Alignment) -> Hit {
        let start = end - alignment.length;
        Hit {
            errors: alignment.errors as u16,
            ..Hit::exact(start as u64, end as u64, self.needles.id(index))
        }
    }
}
