//! The prefilter that needles share: decides which of them get seeds, and finds those seeds.
//!
//! [`super::pieces`] explains why every match contains a seed.

use super::pieces::{Finding, Seed, pieces};
use super::rules::{Alphabet, Metric, Rules};
use super::windows::Windows;
use super::word_table::{Family, ScanBuffers, WordTable};
use crate::matcher::{EVERY_HIT, Explanation, Matcher, Needles, Scanner, Tuning, literal};
use crate::syntax::iupac;
use std::collections::HashMap;

/// The seeds of a set of needles, ready to be searched for.
pub enum Seeds {
    /// For text: the pieces as fixed strings. A hit's pattern is an index into `seeds`.
    Literals {
        matcher: Box<dyn Matcher>,
        seeds: Vec<Seed>,
    },
    /// For bases, where a piece with ambiguity codes stands for many strings.
    Words(WordTable),
}

/// Seeds for the needles that benefit from them, and the indexes of the other needles.
pub struct Seeding {
    pub seeds: Option<Seeds>,
    pub unseeded: Vec<usize>,
}

impl Seeding {
    pub fn choose(needles: &Needles, rules: Rules, tuning: Tuning) -> Seeding {
        match rules.alphabet {
            Alphabet::Text(_) => Self::for_text(needles, rules, tuning),
            Alphabet::Bases => Self::for_bases(needles, rules, tuning),
        }
    }

    /// Seeds each needle whose pieces are long enough to be rare.
    fn for_text(needles: &Needles, rules: Rules, tuning: Tuning) -> Seeding {
        let shortest_piece = shortest_useful_piece(needles);
        let piece_count = rules.errors + 1;
        let mut literals = Needles::new(needles.case);
        let mut seeds = Vec::new();
        let mut unseeded = Vec::new();
        for (index, needle) in needles.iter().enumerate() {
            if needle.len() / piece_count < shortest_piece {
                unseeded.push(index);
                continue;
            }
            for piece in pieces(needle.len(), piece_count) {
                literals.push(seeds.len() as u32, &needle[piece.clone()]);
                seeds.push(Seed {
                    needle: index as u32,
                    following: (needle.len() - piece.end) as u32,
                });
            }
        }
        let seeds = if seeds.is_empty() {
            None
        } else {
            let matcher = literal::build(literals, tuning);
            Some(Seeds::Literals { matcher, seeds })
        };
        Seeding { seeds, unseeded }
    }

    /// Seeds each needle whose seeds should cost less than a prefilter of its own, provided that
    /// together they save more than the table lookups cost.
    fn for_bases(needles: &Needles, rules: Rules, tuning: Tuning) -> Seeding {
        let mut families: Vec<Family> = Vec::new();
        let mut unseeded = Vec::new();
        let mut saving = 0.0;
        let mut total_rate = 0.0;
        // The windows of a needle without ambiguity depend only on its length.
        let mut by_length = HashMap::new();
        for (index, needle) in needles.iter().enumerate() {
            let mut new_family = || {
                families.push(Family {
                    windows: Windows::best(needle, rules),
                    members: Vec::new(),
                });
                families.len() - 1
            };
            let family = if iupac::are_plain_bases(needle) {
                *by_length.entry(needle.len()).or_insert_with(new_family)
            } else {
                new_family()
            };
            let rate = families[family].windows.candidate_rate();
            let cost_with_seeds = rate * cost::of_verifying(needle, rules);
            let cost_without = cost::of_own_prefilter(needle, rules);
            if cost_with_seeds < cost_without && total_rate < MAX_CANDIDATE_RATE {
                saving = saving + cost_without - cost_with_seeds;
                total_rate += rate;
                families[family].members.push(index as u32);
            } else {
                unseeded.push(index);
            }
        }
        if saving <= cost::OF_TABLE_LOOKUP {
            return Seeding {
                seeds: None,
                unseeded: (0..needles.len()).collect(),
            };
        }
        families.retain(|family| !family.members.is_empty());
        Seeding {
            seeds: Some(Seeds::Words(WordTable::new(
                needles,
                &families,
                rules,
                tuning.level,
            ))),
            unseeded,
        }
    }
}

/// No more needles are seeded once the table gives this many candidates for each base. That bounds
/// memory, since each expected candidate takes about a million seeds.
const MAX_CANDIDATE_RATE: f64 = 16.0;

/// The length below which a piece of text is too common to be a useful seed.
fn shortest_useful_piece(needles: &Needles) -> usize {
    const IN_TEXT: usize = 3;
    // DNA has only four letters, so its pieces must be longer. The more needles there are, the more
    // passes seeds save, and the more false positives they can afford.
    const IN_FEW_DNA_NEEDLES: usize = 7;
    const IN_MANY_DNA_NEEDLES: usize = 5;
    const MANY_NEEDLES: usize = 8;
    if !iupac::spells_bases(needles.bytes()) {
        IN_TEXT
    } else if needles.len() < MANY_NEEDLES {
        IN_FEW_DNA_NEEDLES
    } else {
        IN_MANY_DNA_NEEDLES
    }
}

/// Rough costs, in CPU cycles, of searching for a needle of bases.
mod cost {
    use super::{Metric, Rules};

    /// A lookup in the word table, for each base of the haystack.
    pub const OF_TABLE_LOOKUP: f64 = 2.5;

    /// Searching for the needle without seeds, for each base of the haystack.
    pub fn of_own_prefilter(needle: &[u8], rules: Rules) -> f64 {
        const PROBES_PER_CYCLE: f64 = 25.0;
        const LANES: f64 = 1.0;
        // The lanes see only 32 symbols. With more errors than this they let so much through that
        // the cost is that of verifying every end, with one word for each 64 symbols.
        const MOST_ERRORS_FOR_LANES: usize = 7;
        const PER_MYERS_WORD: f64 = 10.0;
        if rules.metric == Metric::Mismatches {
            rules.probe_count(needle.len()) as f64 / PROBES_PER_CYCLE
        } else if rules.errors <= MOST_ERRORS_FOR_LANES {
            LANES
        } else {
            PER_MYERS_WORD * needle.len().div_ceil(64) as f64
        }
    }

    /// Verifying one candidate.
    pub fn of_verifying(needle: &[u8], rules: Rules) -> f64 {
        const COUNTING_MISMATCHES: f64 = 30.0;
        const EDITS_PER_SYMBOL: f64 = 20.0;
        if rules.metric == Metric::Mismatches {
            COUNTING_MISMATCHES
        } else {
            EDITS_PER_SYMBOL * needle.len() as f64
        }
    }
}

impl Seeds {
    pub fn scanner(&self) -> SeedScanner<'_> {
        match self {
            Seeds::Literals { matcher, seeds } => SeedScanner::Literals {
                scanner: matcher.scanner(),
                seeds,
            },
            Seeds::Words(table) => SeedScanner::Words(table, ScanBuffers::default()),
        }
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        match self {
            Seeds::Literals { matcher, seeds } => {
                explanation.add_part(
                    "filter",
                    format_args!("{} exact pieces, found as follows", seeds.len()),
                    size_of_val(seeds.as_slice()),
                );
                matcher.explain(explanation);
            }
            Seeds::Words(table) => table.explain(explanation),
        }
    }
}

/// One thread's search for [`Seeds`].
pub enum SeedScanner<'a> {
    Literals {
        scanner: Box<dyn Scanner + 'a>,
        seeds: &'a [Seed],
    },
    Words(&'a WordTable, ScanBuffers),
}

impl SeedScanner<'_> {
    /// Visits what it finds in `haystack`.
    pub fn scan(&mut self, haystack: &[u8], mut visit: impl FnMut(Finding)) {
        match self {
            SeedScanner::Literals { scanner, seeds } => {
                scanner.reset(0);
                scanner.feed(haystack, &mut |hit| {
                    let seed = seeds[hit.pattern as usize];
                    visit(Finding::Seed {
                        needle: seed.needle as usize,
                        end: hit.end as usize + seed.following as usize,
                    });
                    EVERY_HIT
                });
            }
            SeedScanner::Words(table, buffers) => table.scan(haystack, buffers, visit),
        }
    }
}
