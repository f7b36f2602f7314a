//! What sequence mode looks for, and what it does with what it finds.

use crate::matcher::literal::needle_set::NeedleSet;
use crate::plan::sequences::Motifs;
use crate::syntax::iupac::Molecule;

/// What picks out sites or records.
pub enum Target {
    Motifs(Motifs),
    /// `--ids`: the names of records.
    Names(NeedleSet),
}

/// What is counted and printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Each place where a pattern matches.
    Sites,
    /// The records with a hit, or if `invert` those without.
    Records { invert: bool },
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub molecule: Molecule,
    pub unit: Unit,
    /// Whether the units are printed, and not only counted.
    pub print: bool,
    /// Whether the letters and offset of a site are printed too.
    pub letters: bool,
    /// Whether sites are counted by pattern.
    pub tally: bool,
    /// `-m`, or `u64::MAX`.
    pub max_count: u64,
    /// Whether the end of each record joins its start.
    pub circular: bool,
}
