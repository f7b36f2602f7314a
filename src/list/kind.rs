//! The kinds of entry that a list can hold.

use crate::syntax::iupac::Molecule;

/// What the entries of a list are. This decides how its columns are found and its entries checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    /// Strings to find in text.
    Text,
    /// Bases or residues to find in sequences.
    Sequences(Molecule),
    /// The names of FASTA or FASTQ records.
    RecordNames,
}
