//! What sequence mode looks for, and what it does with what it finds.

use crate::plan::sequences::{Motifs, Names};
use crate::plan::text::TextPlan;
use crate::syntax::iupac::Molecule;

/// What picks out sites or records.
pub enum Target {
    Motifs(Motifs),
    /// `--ids`: the names of records.
    Names(Names),
    /// `--in-headers`.
    Headers(TextPlan),
}

/// What is counted and printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Each place where a pattern matches.
    Sites,
    /// The records with a hit, or if `invert` those without.
    Records { invert: bool },
}

/// Where the two reads of a pair are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mates {
    InTwoInputs,
    Interleaved,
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
    /// If records are mates, none is selected here. The printer is given each, with its verdict.
    pub mates: Option<Mates>,
    /// Whether a long match may go to a temporary file.
    pub spill: bool,
}

impl Options {
    pub fn tallies_sites(self) -> bool {
        self.tally && self.unit == Unit::Sites
    }

    pub fn tallies_records(self) -> bool {
        self.tally && self.unit != Unit::Sites
    }
}
