//! Seeds: if a pattern is cut into one piece more than the errors allowed, every match holds one piece unharmed.

use super::words::{self, Words};
use super::{Alphabet, Metric, Rules};
use crate::matcher::Tuning;
use crate::matcher::{EVERY_HIT, Explanation, Matcher, Needles, Scanner, literal};
use crate::syntax::iupac;
use std::ops::Range;

/// Where a seed lies: the index of its needle, and how many symbols of the needle follow it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Seed {
    pub needle: u32,
    pub following: u32,
}

pub enum Seeds {
    /// The pieces as fixed strings, numbered by their place in the list.
    Exact(Box<dyn Matcher>, Vec<Seed>),
    Words(Words),
}

/// Cuts `length` symbols into `count` nearly equal pieces.
pub fn pieces(length: usize, count: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    (0..count).map(move |piece| piece * length / count..(piece + 1) * length / count)
}

impl Seeds {
    /// Seeds for the needles that gain by them, and the indexes of the others.
    pub fn choose(needles: &Needles, rules: Rules, tuning: Tuning) -> (Option<Seeds>, Vec<usize>) {
        match rules.alphabet {
            Alphabet::Text(_) => Self::for_text(needles, rules, tuning),
            Alphabet::Bases => Self::for_bases(needles, rules),
        }
    }

    fn for_text(needles: &Needles, rules: Rules, tuning: Tuning) -> (Option<Seeds>, Vec<usize>) {
        let few_letters = iupac::spells_bases(needles.bytes());
        let rare = match (few_letters, needles.len()) {
            (true, 0..8) => 7,
            (true, _) => 5,
            (false, _) => 3,
        };
        let (mut strings, mut seeds, mut unseeded) =
            (Needles::new(needles.case), Vec::new(), Vec::new());
        for (index, needle) in needles.iter().enumerate() {
            if needle.len() / (rules.errors + 1) < rare {
                unseeded.push(index);
                continue;
            }
            for piece in pieces(needle.len(), rules.errors + 1) {
                strings.push(seeds.len() as u32, &needle[piece.clone()]);
                seeds.push(Seed {
                    needle: index as u32,
                    following: (needle.len() - piece.end) as u32,
                });
            }
        }
        (
            (!seeds.is_empty()).then(|| Seeds::Exact(literal::build(strings, tuning), seeds)),
            unseeded,
        )
    }

    /// The costs are rough cycles for each base of text.
    fn for_bases(needles: &Needles, rules: Rules) -> (Option<Seeds>, Vec<usize>) {
        const LOOKING_UP: f64 = 2.5;
        // The table holds about a million seeds for each unit of rate.
        const MAX_RATE: f64 = 16.0;
        let (mut chosen, mut unseeded, mut saving, mut rate) = (Vec::new(), Vec::new(), 0.0, 0.0);
        for (index, needle) in needles.iter().enumerate() {
            let (own_pass, check) = match rules.metric {
                Metric::Mismatches => (rules.probes(needle.len()) as f64 / 25.0, 60.0),
                // The lanes see 32 symbols, in which this many errors let much through.
                _ if rules.errors > 7 => (
                    10.0 * needle.len().div_ceil(64) as f64,
                    20.0 * needle.len() as f64,
                ),
                _ => (1.0, 20.0 * needle.len() as f64),
            };
            let cut = words::Cut::best(needle, rules);
            let by_seeds = cut.rate() * check;
            if by_seeds < own_pass && rate < MAX_RATE {
                (saving, rate) = (saving + own_pass - by_seeds, rate + cut.rate());
                chosen.push((index, cut));
            } else {
                unseeded.push(index);
            }
        }
        if saving <= LOOKING_UP {
            return (None, (0..needles.len()).collect());
        }
        (Some(Seeds::Words(Words::new(needles, chosen))), unseeded)
    }

    pub fn scanner(&self) -> SeedScanner<'_> {
        match self {
            Seeds::Exact(matcher, seeds) => SeedScanner::Exact(matcher.scanner(), seeds),
            Seeds::Words(words) => SeedScanner::Words(words),
        }
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        match self {
            Seeds::Exact(matcher, seeds) => {
                explanation.part(
                    "filter",
                    format_args!("{} exact pieces, found as follows", seeds.len()),
                    seeds.len() * 8,
                );
                matcher.explain(explanation);
            }
            Seeds::Words(words) => words.explain(explanation),
        }
    }
}

pub enum SeedScanner<'a> {
    Exact(Box<dyn Scanner + 'a>, &'a [Seed]),
    Words(&'a Words),
}

impl SeedScanner<'_> {
    /// For each seed in `text`, gives the index of its needle and where that would end without edits.
    pub fn scan(&mut self, text: &[u8], mut found: impl FnMut(usize, usize)) {
        let mut visit =
            |seed: Seed, end: usize| found(seed.needle as usize, end + seed.following as usize);
        match self {
            SeedScanner::Exact(scanner, seeds) => {
                scanner.reset(0);
                scanner.feed(text, &mut |hit| {
                    visit(seeds[hit.pattern as usize], hit.end as usize);
                    EVERY_HIT
                });
            }
            SeedScanner::Words(words) => words.scan(text, visit),
        }
    }
}
