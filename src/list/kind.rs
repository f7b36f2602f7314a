//! The kinds of entry that a list can hold.

use crate::syntax::iupac::{Lettering, Molecule};
use crate::syntax::motif::Notation;

/// What the entries of a list are. This decides how its columns are found and its entries checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    /// Strings to find in text.
    Text,
    /// Bases or residues to find in sequences.
    Sequences(Molecule),
    /// Regexes, PROSITE patterns or literal letters to find in sequences. Each is taken verbatim.
    Motifs(Notation, Lettering),
    /// The names of FASTA or FASTQ records.
    RecordNames,
}
