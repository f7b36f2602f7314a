//! FASTA, FASTQ and raw bases: records, strands and coordinates.
//!
//! The reader packs each block into unbroken codes, with a separator between records, and the machines run on those.
//! A [`Scout`] on any thread guesses where in the format its block starts, and reads and scans it on that guess.
//! One [`Locator`] takes the blocks in order, and uses a scout's work only where the guess proves right.

mod ahead;
mod batch;
mod circular;
mod history;
pub mod reader;
mod records;
mod search;
mod sites;
#[cfg(test)]
mod tests;

pub use ahead::{Notes, Scout};
pub use search::Locator;

use crate::matcher::literal::needle_set::NeedleSet;
use crate::plan::sequences::Motifs;
use crate::syntax::iupac::Molecule;

/// What picks out hits or records.
pub enum Target {
    Motifs(Motifs),
    Names(NeedleSet),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Hits,
    /// The records with a hit, or those without.
    Records {
        invert: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub molecule: Molecule,
    pub unit: Unit,
    /// Whether the units are printed, and not only counted.
    pub print: bool,
    /// Whether the letters and offset of a hit are printed too.
    pub letters: bool,
    /// Whether hits are counted by pattern.
    pub tally: bool,
    pub max_count: u64,
    pub circular: bool,
}
