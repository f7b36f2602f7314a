//! Chooses how each needle's candidates are found.
//!
//! One pass over the haystack finds the seeds of all needles. A needle whose seeds would be too
//! common gets a vector pass of its own instead.

use super::rules::{Alphabet, Metric, Rules};
use super::seeds::{Seeding, Seeds};
use crate::matcher::prefilter::rarest_probes;
use crate::matcher::{Explanation, Needles, Tuning};
use crate::simd::Level;
use crate::simd::lanes::{self, Lanes};
use crate::simd::probes::Probe;
use crate::syntax::iupac;

/// The prefilters for a set of needles. Each needle is covered by exactly one.
pub struct Prefilters {
    pub seeds: Option<Seeds>,
    pub unseeded: Vec<UnseededNeedle>,
    /// The vector instructions that the prefilters of `unseeded` use.
    pub level: Level,
}

/// A needle that has its own prefilter.
pub struct UnseededNeedle {
    pub index: usize,
    pub prefilter: NeedlePrefilter,
}

/// A prefilter for a single needle.
pub enum NeedlePrefilter {
    /// For mismatches: compares chosen positions of the needle at every offset.
    Probes(Vec<Probe>),
    /// For edits: computes the edit distance to the needle's last symbols.
    Lanes(Lanes),
    /// So many errors are allowed that every end is a candidate.
    EveryEnd,
}

impl Prefilters {
    pub fn new(needles: &Needles, rules: Rules, tuning: Tuning) -> Prefilters {
        let Seeding { seeds, unseeded } = Seeding::choose(needles, rules, tuning);
        let with_prefilter = |index| UnseededNeedle {
            index,
            prefilter: NeedlePrefilter::new(needles.get(index), rules),
        };
        Prefilters {
            seeds,
            unseeded: unseeded.into_iter().map(with_prefilter).collect(),
            level: tuning.level,
        }
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        if let Some(seeds) = &self.seeds {
            seeds.explain(explanation);
        }
        let mut with_probes = 0;
        let mut with_lanes = 0;
        let mut unfiltered = 0;
        for needle in &self.unseeded {
            match needle.prefilter {
                NeedlePrefilter::Probes(_) => with_probes += 1,
                NeedlePrefilter::Lanes(_) => with_lanes += 1,
                NeedlePrefilter::EveryEnd => unfiltered += 1,
            }
        }
        let kinds = [
            ("chosen positions compared", with_probes),
            ("edit distance in 16 lanes", with_lanes),
            ("none", unfiltered),
        ];
        for (name, count) in kinds {
            if count > 0 {
                explanation.add_part(
                    "filter",
                    format_args!("{name} for {count} strings, {}", self.level.name()),
                    count * size_of::<NeedlePrefilter>(),
                );
            }
        }
    }
}

impl NeedlePrefilter {
    fn new(needle: &[u8], rules: Rules) -> NeedlePrefilter {
        match rules.metric {
            Metric::Mismatches => Self::for_mismatches(needle, rules),
            Metric::Edits | Metric::EditsAtEveryStart => Self::for_edits(needle, rules),
        }
    }

    fn for_mismatches(needle: &[u8], rules: Rules) -> NeedlePrefilter {
        let count = rules.probe_count(needle.len());
        if count <= rules.errors {
            return NeedlePrefilter::EveryEnd;
        }
        NeedlePrefilter::Probes(match rules.alphabet {
            Alphabet::Text(case) => rarest_probes(needle, case, count),
            Alphabet::Bases => base_probes(needle, count),
        })
    }

    fn for_edits(needle: &[u8], rules: Rules) -> NeedlePrefilter {
        let suffix = &needle[needle.len().saturating_sub(lanes::SYMBOLS)..];
        if suffix.len() <= rules.errors {
            return NeedlePrefilter::EveryEnd;
        }
        let accepts = |at: usize, byte: u8| rules.alphabet.accepts(suffix[at], byte);
        NeedlePrefilter::Lanes(Lanes::new(suffix.len(), rules.errors, accepts))
    }
}

/// Probes for the `count` most selective positions in a needle of bases: the least ambiguous
/// letters, and among those C and G, of which most genomes have fewer.
pub fn base_probes(needle: &[u8], count: usize) -> Vec<Probe> {
    const A_OR_T: u8 = 0b1001;
    let mut offsets: Vec<usize> = (0..needle.len()).collect();
    offsets.sort_by_key(|&offset| {
        let ambiguity = needle[offset].count_ones();
        let accepts_a_or_t = iupac::base_bits(needle[offset]) & A_OR_T != 0;
        (ambiguity, accepts_a_or_t)
    });
    // A code in the haystack passes if it has no bit that the needle's code lacks.
    let probe = |&offset: &usize| Probe {
        offset,
        mask: !needle[offset],
        value: 0,
    };
    offsets[..count].iter().map(probe).collect()
}
