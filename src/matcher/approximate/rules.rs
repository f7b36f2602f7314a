//! What counts as an approximate match.

use crate::matcher::{Case, Needles};
use crate::syntax::iupac;

/// The most errors that may be allowed.
pub const MAX_ERRORS: usize = 4096;

/// How errors are counted, and which matches are reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// Substitutions only, so a match is as long as its needle.
    Mismatches,
    /// Substitutions, insertions and deletions. Reports the best start for each end.
    Edits,
    /// As `Edits`, but reports every start for each end, for a caller that will reject some.
    EditsAtEveryStart,
}

/// Which bytes of the haystack each symbol of a needle accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    /// A symbol accepts itself, in either case if case is ignored.
    Text(Case),
    /// Symbols and bytes are the codes of [`iupac`], each of which stands for a set of bases.
    Bases,
}

impl Alphabet {
    #[inline]
    pub(super) fn accepts(self, symbol: u8, byte: u8) -> bool {
        match self {
            Alphabet::Text(case) => case.fold(byte) == symbol,
            Alphabet::Bases => iupac::accepts(symbol, byte),
        }
    }

    /// How many of `symbols` do not accept the byte beside them. There must be fewer than 256.
    #[inline]
    pub(super) fn count_mismatches(self, symbols: &[u8], bytes: &[u8]) -> usize {
        // Each arm has a loop of its own, which counts in a byte so that it can be vectorised.
        let pairs = symbols.iter().zip(bytes);
        let count: u8 = match self {
            Alphabet::Text(case) => pairs
                .map(|(&symbol, &byte)| u8::from(case.fold(byte) != symbol))
                .sum(),
            Alphabet::Bases => pairs
                .map(|(&symbol, &byte)| u8::from(!iupac::accepts(symbol, byte)))
                .sum(),
        };
        count.into()
    }

    /// Visits each byte that `symbol` accepts, perhaps more than once.
    pub(super) fn for_each_accepted(self, symbol: u8, mut visit: impl FnMut(u8)) {
        match self {
            Alphabet::Text(Case::Exact) => visit(symbol),
            Alphabet::Text(Case::Ignore) => {
                visit(symbol);
                visit(symbol.to_ascii_uppercase());
            }
            Alphabet::Bases => iupac::accepted(symbol).for_each(visit),
        }
    }
}

/// How far a match may differ from its needle.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub metric: Metric,
    /// The most errors in a match, which must be less than the length of every needle.
    pub errors: usize,
    pub alphabet: Alphabet,
    /// No match contains this byte.
    pub separator: u8,
}

impl Rules {
    /// The most insertions or deletions in a match, and so the most that its length can differ from
    /// its needle's.
    pub(super) fn max_indels(self) -> usize {
        match self.metric {
            Metric::Mismatches => 0,
            Metric::Edits | Metric::EditsAtEveryStart => self.errors,
        }
    }

    pub(super) fn longest_match(self, needles: &Needles) -> usize {
        needles.longest() + self.max_indels()
    }

    /// The most hits that can end at one offset.
    pub(super) fn max_hits_per_end(self, needles: &Needles) -> usize {
        let starts_per_needle = match self.metric {
            Metric::Mismatches | Metric::Edits => 1,
            Metric::EditsAtEveryStart => 2 * self.errors + 1,
        };
        needles.len() * starts_per_needle
    }

    /// How many positions of a needle the prefilter for mismatches compares.
    pub(super) fn probe_count(self, needle_length: usize) -> usize {
        const BASE_PROBES: usize = 6;
        const PROBES_PER_ERROR: usize = 3;
        // The kernel counts the probes that fail in one byte.
        const MAX_PROBES: usize = u8::MAX as usize;
        let wanted = BASE_PROBES + PROBES_PER_ERROR * self.errors;
        wanted.min(needle_length).min(MAX_PROBES)
    }
}
