//! What the command line settles for sequence mode, apart from the patterns.

use crate::syntax::iupac::Molecule;

/// What is counted and printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Each place where a pattern matches.
    Sites,
    /// The records with a hit, or if `invert` those without.
    Records { invert: bool },
    /// Every record with its verdict, for a sink that selects them itself. If it takes them
    /// `in_twos`, the text of the first comes only after the verdict on the second.
    Verdicts { in_twos: bool },
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub molecule: Molecule,
    pub unit: Unit,
    /// Whether the units are printed, and not only counted.
    pub print: bool,
    /// Whether the letters and offset of a site are printed too.
    pub letters: bool,
    /// Whether the hits in printed records are coloured.
    pub highlights: bool,
    /// Whether the units are counted by pattern.
    pub tally: bool,
    /// `-m`, or `u64::MAX`.
    pub max_count: u64,
    /// Whether the end of each record joins its start.
    pub circular: bool,
    /// Whether a long match may go to a temporary file.
    pub spill: bool,
}

impl Options {
    /// Whether one hit in each record is not enough.
    pub fn wants_every_hit(self) -> bool {
        self.unit == Unit::Sites || self.tally || self.highlights
    }

    pub fn tallies_records(self) -> bool {
        self.tally && self.unit != Unit::Sites
    }
}
