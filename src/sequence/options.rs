//! What sequence mode looks for, and what it does with what it finds.

use crate::plan::Method;
use crate::plan::query::Query;
use crate::plan::sequences::{Motifs, Names};
use crate::plan::subsequences::Subsequences;
use crate::syntax::iupac::Molecule;

/// What picks out sites or records.
pub enum Target {
    Motifs(Motifs),
    /// `--ids`: the names of records.
    Names(Names),
    /// `--in-headers`.
    Headers(Box<Query>),
    /// `--lcs`, whose rows take the place of sites.
    Subsequences(Subsequences),
}

impl Target {
    /// Whether a part of a record can be searched by itself.
    pub fn allows_parts_of_records(&self, options: Options) -> bool {
        // Such a span may have to be searched again, and a tally cannot be taken back.
        let may_count_twice = options.tally && self.rows_depend_on_origin(options);
        let needs_all_hits = options.tallies_records() || options.highlights;
        match self {
            Target::Motifs(_) => !(may_count_twice || needs_all_hits),
            Target::Names(_) | Target::Headers(_) => true,
            Target::Subsequences(_) => false,
        }
    }

    /// How far from a cut inside a record the codes have a say in a row.
    pub fn reach(&self, options: Options) -> usize {
        match self {
            // Hits this near to the ends of a record have a say in the rows at its origin.
            Target::Motifs(motifs) if self.rows_depend_on_origin(options) => {
                3 * motifs.matcher.reach()
            }
            Target::Motifs(motifs) => motifs.matcher.reach(),
            _ => 0,
        }
    }

    /// Whether a row near the start of a record can be overruled by one across its origin.
    fn rows_depend_on_origin(&self, options: Options) -> bool {
        let Target::Motifs(motifs) = self else {
            return false;
        };
        let hits_overlap = motifs.regexes.is_some()
            || matches!(motifs.method, Method::Edits(1..) | Method::Fragments(_));
        options.circular && hits_overlap
    }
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
    /// Whether one hit in each record is not enough.
    pub fn wants_every_hit(self) -> bool {
        self.unit == Unit::Sites || self.tally || self.highlights
    }

    pub fn tallies_sites(self) -> bool {
        self.tally && self.unit == Unit::Sites
    }

    pub fn tallies_records(self) -> bool {
        self.tally && self.unit != Unit::Sites
    }
}
