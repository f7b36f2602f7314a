//! The settings with which patterns of bases or residues are compiled.

use crate::matcher::approximate::Pams;
use crate::plan::Method;
use crate::syntax::iupac::{Lettering, Molecule, Strand};
use crate::syntax::motif::Notation;

#[derive(Clone)]
pub struct MotifOptions {
    pub lettering: Lettering,
    pub notation: Notation,
    /// `Both`, or the only strand to search.
    pub strand: Strand,
    pub method: Method,
    /// `--pam` and `--pam5`.
    pub pams: Option<Pams>,
    /// Under `--amplicon`, the most bases in a product. Each pattern is then `FIRST+SECOND`.
    pub longest_product: Option<usize>,
    pub circular: bool,
}

impl MotifOptions {
    /// Plain patterns, matched exactly and on every strand.
    pub fn new(molecule: Molecule) -> MotifOptions {
        MotifOptions {
            lettering: Lettering {
                molecule,
                literal: false,
            },
            notation: Notation::Letters,
            strand: Strand::Both,
            method: Method::Auto,
            pams: None,
            longest_product: None,
            circular: false,
        }
    }

    /// The strands on which a pattern is searched for. A palindrome is the same on both, so it is
    /// searched for once, whichever is asked for.
    pub(super) fn strands(&self, is_palindrome: bool) -> &'static [Strand] {
        match self.strand {
            _ if is_palindrome || self.lettering.molecule == Molecule::Protein => {
                &[Strand::Forward]
            }
            Strand::Both => &[Strand::Forward, Strand::Reverse],
            Strand::Forward => &[Strand::Forward],
            Strand::Reverse => &[Strand::Reverse],
        }
    }
}

/// The number that the hits of a pattern on one strand carry.
pub(super) fn hit_number(index: usize, strand: Strand) -> u32 {
    2 * index as u32 + u32::from(strand == Strand::Reverse)
}
