//! Matches within a number of errors, and patterns with ambiguity codes.
//!
//! The text is taken a stretch at a time. Each pattern gets candidate ends from seeds, which all patterns look for
//! in one pass, or from a vector pass of its own, whichever should cost less. Candidates are then checked exactly.

mod myers;
mod search;
mod seeds;
mod words;

use super::adapter::lookback::Lookback;
use super::prefilter::rarest_probes;
use super::{Case, Explanation, Matcher, Needles, Scanner, Sink};
use crate::matcher::Tuning;
use crate::simd::lanes::{self, Lanes};
use crate::simd::probes::Probe;
use crate::syntax::iupac;
use seeds::Seeds;

/// The most errors that may be allowed.
pub const MAX_ERRORS: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    Mismatches,
    /// Reports the best start for each end.
    Edits,
    /// Reports every start for each end, for a caller that will refuse some.
    EditsAtEveryStart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    Text(Case),
    Bases,
}

impl Alphabet {
    #[inline]
    fn accepts(self, symbol: u8, byte: u8) -> bool {
        match self {
            Alphabet::Text(case) => case.fold(byte) == symbol,
            Alphabet::Bases => iupac::accepts(symbol, byte),
        }
    }

    fn for_each_accepted(self, symbol: u8, visit: impl FnMut(u8)) {
        match self {
            Alphabet::Text(Case::Exact) => [symbol].into_iter().for_each(visit),
            Alphabet::Text(Case::Ignore) => [symbol, symbol.to_ascii_uppercase()]
                .into_iter()
                .for_each(visit),
            Alphabet::Bases => iupac::accepted(symbol).for_each(visit),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub metric: Metric,
    /// Less than the length of every needle.
    pub errors: usize,
    pub alphabet: Alphabet,
    /// No match holds this byte.
    pub separator: u8,
}

impl Rules {
    /// How much longer or shorter than its pattern a match can be.
    fn stretch(self) -> usize {
        if self.metric == Metric::Mismatches {
            0
        } else {
            self.errors
        }
    }

    /// How many positions a pass for mismatches compares.
    fn probes(self, length: usize) -> usize {
        length.min(6 + 3 * self.errors).min(255)
    }
}

/// One pattern's own pass.
enum Pass {
    Probes(Vec<Probe>),
    Lanes(Lanes),
    /// So many errors are allowed that every end is a candidate.
    Everywhere,
}

impl Pass {
    fn new(needle: &[u8], rules: Rules) -> Pass {
        let count = rules.probes(needle.len());
        let last = &needle[needle.len().saturating_sub(lanes::SYMBOLS)..];
        match (rules.metric, rules.alphabet) {
            (Metric::Mismatches, _) if count <= rules.errors => Pass::Everywhere,
            (Metric::Mismatches, Alphabet::Text(case)) => {
                Pass::Probes(rarest_probes(needle, case, count))
            }
            (Metric::Mismatches, Alphabet::Bases) => {
                let mut offsets: Vec<usize> = (0..needle.len()).collect();
                // The least ambiguous letters first; and of those C and G, which most genomes have fewer of.
                offsets.sort_by_key(|&at| {
                    (
                        needle[at].count_ones(),
                        iupac::set(needle[at]) & 0b1001 != 0,
                    )
                });
                let probe = |&offset: &usize| Probe {
                    offset,
                    mask: !needle[offset],
                    value: 0,
                };
                Pass::Probes(offsets[..count].iter().map(probe).collect())
            }
            _ if last.len() <= rules.errors => Pass::Everywhere,
            (_, alphabet) => Pass::Lanes(Lanes::new(last.len(), rules.errors, |at, byte| {
                alphabet.accepts(last[at], byte)
            })),
        }
    }
}

pub struct Approximate {
    needles: Needles,
    rules: Rules,
    tuning: Tuning,
    seeds: Option<Seeds>,
    /// The needles that have no seeds, by index.
    passes: Vec<(usize, Pass)>,
}

impl Approximate {
    pub fn new(needles: Needles, rules: Rules, tuning: Tuning) -> Approximate {
        let (seeds, unseeded) = Seeds::choose(&needles, rules, tuning);
        let passes = unseeded
            .into_iter()
            .map(|index| (index, Pass::new(needles.get(index), rules)))
            .collect();
        Approximate {
            needles,
            rules,
            tuning,
            seeds,
            passes,
        }
    }
}

impl Matcher for Approximate {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let mut search = search::Search::new(self);
        Box::new(Lookback::new(
            self.reach(),
            move |text: &[u8], sink: &mut Sink| search.run(text, sink),
        ))
    }

    fn reach(&self) -> usize {
        self.needles.longest() + self.rules.stretch()
    }

    fn density(&self) -> usize {
        self.needles.len()
            * if self.rules.metric == Metric::EditsAtEveryStart {
                2 * self.rules.errors + 1
            } else {
                1
            }
    }

    fn explain(&self, explanation: &mut Explanation) {
        let how = if self.rules.metric == Metric::Mismatches {
            "mismatch count"
        } else {
            "Myers's edit distance"
        };
        let name = format_args!(
            "{how} up to {}, for {} strings",
            self.rules.errors,
            self.needles.len()
        );
        explanation.part("machine", name, self.needles.memory());
        if let Some(seeds) = &self.seeds {
            seeds.explain(explanation);
        }
        let count =
            |kind: fn(&Pass) -> bool| self.passes.iter().filter(|(_, pass)| kind(pass)).count();
        let kinds = [
            (
                count(|pass| matches!(pass, Pass::Probes(_))),
                "chosen positions compared",
            ),
            (
                count(|pass| matches!(pass, Pass::Lanes(_))),
                "edit distance in 16 lanes",
            ),
            (count(|pass| matches!(pass, Pass::Everywhere)), "none"),
        ];
        for (count, name) in kinds.into_iter().filter(|&(count, _)| count > 0) {
            explanation.part(
                "filter",
                format_args!("{name} for {count} strings, {}", self.tuning.level.name()),
                count * size_of::<Pass>(),
            );
        }
    }
}
