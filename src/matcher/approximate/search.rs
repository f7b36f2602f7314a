//! Gathers the candidates in a slice and checks them.

use super::myers::Myers;
use super::seeds::SeedScanner;
use super::{Approximate, Metric, Pass};
use crate::matcher::{Hit, Matcher, Sink};
use crate::simd::{WIDTH, bits, probes};
use std::ops::Range;

/// The fewest and the most ends that are gathered and checked at once, unless the patterns are long.
const STRETCH: Range<usize> = 2048..8192;
/// Within that, a stretch is short enough to hold no more hits than this.
const MAX_AT_ONCE: usize = 32_768;

pub struct Search<'a> {
    near: &'a Approximate,
    seeds: Option<SeedScanner<'a>>,
    /// The index of a needle, and ends at which it may match.
    candidates: Vec<(usize, Range<usize>)>,
    ends: Vec<Range<usize>>,
    marks: Vec<u64>,
    checker: Checker<'a>,
}

impl<'a> Search<'a> {
    pub fn new(near: &'a Approximate) -> Self {
        let (forward, backward, distances, hits) = Default::default();
        let checker = Checker {
            near,
            forward,
            backward,
            loaded: [usize::MAX; 2],
            distances,
            hits,
        };
        let seeds = near.seeds.as_ref().map(|seeds| seeds.scanner());
        Search {
            near,
            seeds,
            candidates: Vec::new(),
            ends: Vec::new(),
            marks: Vec::new(),
            checker,
        }
    }

    pub fn run(&mut self, text: &[u8], sink: &mut Sink) {
        let stretch = (MAX_AT_ONCE / self.near.density())
            .clamp(STRETCH.start, STRETCH.end)
            .max(8 * self.near.reach());
        let (mut first, mut wanted) = (1, 0);
        while first <= text.len() {
            let ends = first..(first + stretch).min(text.len() + 1);
            self.search_stretch(text, ends.clone());
            self.checker
                .hits
                .sort_unstable_by_key(|hit| (hit.end, hit.start, hit.pattern));
            // A hit stands for matches that start up to its slack later.
            for hit in self.checker.hits.drain(..) {
                if hit.start + u64::from(hit.slack) >= wanted {
                    wanted = wanted.max(sink(hit));
                }
            }
            first = ends.end.max(usize::try_from(wanted).unwrap_or(usize::MAX));
        }
    }

    fn search_stretch(&mut self, text: &[u8], ends: Range<usize>) {
        let (near, checker) = (self.near, &mut self.checker);
        let from = ends.start.saturating_sub(near.reach());
        let window = &text[from..ends.end - 1];
        let clip = |found: Range<usize>| {
            (from + found.start).max(ends.start)..(from + found.end).min(ends.end)
        };
        if let Some(seeds) = &mut self.seeds {
            let slack = near.rules.stretch();
            seeds.scan(window, |index, end| {
                let found = clip(end.saturating_sub(slack)..end + slack + 1);
                // Counting mismatches is quicker than sorting, so those that fail are dropped first.
                if !found.is_empty()
                    && (slack > 0 || checker.mismatches(index, text, found.start).is_some())
                {
                    self.candidates.push((index, found));
                }
            });
        }
        for &(index, ref pass) in &near.passes {
            match pass {
                Pass::Everywhere => self.candidates.push((index, ends.clone())),
                Pass::Lanes(lanes) => {
                    lanes.find(near.tuning.level, window, &mut self.ends);
                    self.candidates
                        .extend(self.ends.drain(..).map(|found| (index, clip(found))));
                }
                Pass::Probes(chosen) => {
                    let length = near.needles.get(index).len();
                    let first = ends.start.max(length);
                    let rest = text.get(first - length..).unwrap_or_default();
                    let words = ends.end.saturating_sub(first).div_ceil(WIDTH);
                    self.marks.clear();
                    self.marks.resize(
                        words.min((rest.len() + 1).saturating_sub(length) / WIDTH),
                        0,
                    );
                    if !self.marks.is_empty()
                        && probes::mark(
                            near.tuning.level,
                            chosen,
                            near.rules.errors as u8,
                            rest,
                            &mut self.marks,
                        )
                    {
                        for (word, &marks) in self
                            .marks
                            .iter()
                            .enumerate()
                            .filter(|(_, marks)| **marks != 0)
                        {
                            let marked = bits(marks).map(|bit| first + word * WIDTH + bit);
                            marked
                                .filter(|end| ends.contains(end))
                                .for_each(|end| checker.check(index, text, end..end + 1));
                        }
                    }
                    checker.check(index, text, first + self.marks.len() * WIDTH..ends.end);
                }
            }
        }
        self.candidates
            .sort_unstable_by_key(|(index, ends)| (*index, ends.start));
        // Reading on to a near candidate costs less than starting again before it.
        self.candidates.dedup_by(|(index, later), (same, earlier)| {
            let joined = index == same && later.start <= earlier.end + near.rules.stretch() * 2;
            if joined {
                earlier.end = earlier.end.max(later.end);
            }
            joined
        });
        for (index, ends) in self
            .candidates
            .drain(..)
            .filter(|(_, ends)| !ends.is_empty())
        {
            checker.check(index, text, ends);
        }
    }
}

struct Checker<'a> {
    near: &'a Approximate,
    forward: Myers,
    /// For the reversed pattern, to find where a match starts.
    backward: Myers,
    /// The needles that `forward` and `backward` hold.
    loaded: [usize; 2],
    /// Lengths of text before one end that are within the errors allowed, each with its distance.
    distances: Vec<(usize, usize)>,
    hits: Vec<Hit>,
}

impl Checker<'_> {
    /// The mismatches of a needle that ends at `end`, if they are few enough.
    #[inline]
    fn mismatches(&self, index: usize, text: &[u8], end: usize) -> Option<usize> {
        let (needle, rules) = (self.near.needles.get(index), self.near.rules);
        let (window, mut errors) = (&text[end.checked_sub(needle.len())?..end], 0);
        for (bytes, symbols) in window.chunks(8).zip(needle.chunks(8)) {
            errors += bytes
                .iter()
                .zip(symbols)
                .filter(|&(&byte, &symbol)| !rules.alphabet.accepts(symbol, byte))
                .count();
            if errors > rules.errors {
                return None;
            }
        }
        (!window.contains(&rules.separator)).then_some(errors)
    }

    /// Adds the hits of a needle at `ends`.
    fn check(&mut self, index: usize, text: &[u8], ends: Range<usize>) {
        let (needle, rules) = (self.near.needles.get(index), self.near.rules);
        if rules.metric == Metric::Mismatches {
            for end in ends {
                if let Some(errors) = self.mismatches(index, text, end) {
                    self.add(index, end, needle.len(), errors, 0);
                }
            }
            return;
        }
        if std::mem::replace(&mut self.loaded[0], index) != index {
            self.forward.load(needle.iter().copied(), rules.alphabet);
        }
        self.forward.restart();
        for at in ends.start.saturating_sub(needle.len() + rules.errors)..ends.end - 1 {
            if text[at] == rules.separator {
                self.forward.restart();
            } else if self.forward.step(text[at], false) <= rules.errors && at + 1 >= ends.start {
                self.add_starts(index, &text[..=at]);
            }
        }
    }

    /// Adds the hits of a needle that end with `text`.
    fn add_starts(&mut self, index: usize, text: &[u8]) {
        let (needle, rules) = (self.near.needles.get(index), self.near.rules);
        if std::mem::replace(&mut self.loaded[1], index) != index {
            self.backward
                .load(needle.iter().rev().copied(), rules.alphabet);
        }
        self.backward.restart();
        let before = text
            .iter()
            .rev()
            .take(needle.len() + rules.errors)
            .take_while(|&&byte| byte != rules.separator);
        let all = (1..).zip(before.map(|&byte| self.backward.step(byte, true)));
        let mut distances = std::mem::take(&mut self.distances);
        distances.clear();
        distances.extend(all.filter(|&(_, errors)| errors <= rules.errors));
        let best = distances
            .iter()
            .min_by_key(|&&(length, errors)| (errors, length.abs_diff(needle.len())));
        if rules.metric == Metric::EditsAtEveryStart {
            distances
                .iter()
                .for_each(|&(length, errors)| self.add(index, text.len(), length, errors, 0));
        } else if let Some(&(length, errors)) = best {
            self.add(index, text.len(), length, errors, length - distances[0].0);
        }
        self.distances = distances;
    }

    fn add(&mut self, index: usize, end: usize, length: usize, errors: usize, slack: usize) {
        let hit = Hit::exact(
            (end - length) as u64,
            end as u64,
            self.near.needles.id(index),
        );
        self.hits.push(Hit {
            errors: errors as u16,
            slack: slack as u16,
            ..hit
        });
    }
}
