//! Compiles the patterns of `--lcs`, whose symbols are then the codes of bases or residues.

use super::motifs::encode;
use crate::patterns::Patterns;
use crate::plan::Error;
use crate::plan::subsequences::Subsequences;
use crate::syntax::iupac::{self, Lettering};

pub fn compile_subsequences(
    patterns: &Patterns,
    lettering: Lettering,
    shortest: usize,
) -> Result<Subsequences, Error> {
    let accepted = |&code: &u8| {
        if lettering.is_iupac() {
            iupac::accepted(code).map(u32::from).collect()
        } else {
            vec![code.into()]
        }
    };
    let mut codes = Vec::new();
    Subsequences::new(patterns, shortest, |index| {
        let text = patterns.text(index);
        encode(patterns, lettering, index, text, &mut codes)?;
        Ok(text.chunks(1).zip(codes.iter().map(accepted)).collect())
    })
}
