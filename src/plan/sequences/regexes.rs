//! Compiles the patterns of `-E` and `--prosite`, and those in a column of regexes.

use super::options::{MotifOptions, hit_number};
use crate::matcher::Tuning;
use crate::matcher::motif_regex::MotifRegexes;
use crate::patterns::{Patterns, quote};
use crate::plan::error::PatternError;
use crate::plan::{Error, Method};
use crate::syntax::Syntax;
use crate::syntax::iupac::{self, Molecule, Strand};
use crate::syntax::motif::{self, Motif, Notation};

pub struct Compiled {
    pub matcher: MotifRegexes,
    /// By pattern, whether it is its own reverse complement.
    pub palindromes: Vec<bool>,
    /// The greatest of the patterns' minimum match lengths.
    pub needed_length: u64,
}

/// Whether some pattern needs the regex matcher. If none does, the literal matchers find the same
/// sites, and are far quicker for many patterns.
pub fn are_needed(patterns: &Patterns, options: &MotifOptions) -> Result<bool, Error> {
    let lettering = options.lettering;
    let is_plain = |&letter: &u8| match (options.notation, lettering.molecule) {
        _ if !letter.is_ascii_alphabetic() => false,
        (Notation::Letters, _) => true,
        (Notation::Prosite, _) => false,
        (Notation::Extended, Molecule::Protein) => true,
        // With an ambiguity code, both strands may give one interval.
        (Notation::Extended, Molecule::Dna) => {
            lettering.code(letter).is_some_and(iupac::is_plain_base)
        }
    };
    let is_regex = |&index: &usize| {
        notation_of(patterns, index, options) != Notation::Letters
            && !patterns.text(index).iter().all(is_plain)
    };
    let Some(index) = (0..patterns.len()).find(is_regex) else {
        return Ok(false);
    };
    let option = match options.method {
        _ if options.pams.is_some() => "--pam",
        Method::Auto => return Ok(true),
        method => method.option(),
    };
    let pattern = quote(patterns.text(index));
    Err(Error::BadPattern {
        place: patterns.place(index),
        problem: PatternError::NotLetters { option, pattern },
    })
}

pub fn compile(
    patterns: &Patterns,
    options: &MotifOptions,
    tuning: Tuning,
) -> Result<Compiled, Error> {
    let mut compiled = Compiled {
        matcher: MotifRegexes::new(tuning),
        palindromes: Vec::new(),
        needed_length: 0,
    };
    for index in 0..patterns.len() {
        let text = patterns.text(index);
        let notation = notation_of(patterns, index, options);
        Motif::parse(text, notation, options.lettering)
            .and_then(|motif| compiled.add(index, &motif, options))
            .map_err(|problem| Error::BadPattern {
                place: patterns.place(index),
                problem: PatternError::Motif {
                    pattern: quote(text),
                    problem,
                },
            })?;
    }
    Ok(compiled)
}

impl Compiled {
    fn add(
        &mut self,
        index: usize,
        forward: &Motif,
        options: &MotifOptions,
    ) -> Result<(), motif::Error> {
        if options.circular && forward.any(&Motif::is_anchor) {
            return Err(motif::Error::AnchorOnCircle);
        }
        let is_dna = options.lettering.molecule == Molecule::Dna;
        let reverse = is_dna.then(|| forward.reverse_complement());
        let is_palindrome = reverse.as_ref() == Some(forward);
        for &strand in options.strands(is_palindrome) {
            let motif = match (strand, &reverse) {
                (Strand::Reverse, Some(reverse)) => reverse,
                _ => forward,
            };
            self.matcher.push(hit_number(index, strand), motif)?;
        }
        self.palindromes.push(is_palindrome);
        self.needed_length = self.needed_length.max(forward.shortest());
        Ok(())
    }
}

fn notation_of(patterns: &Patterns, index: usize, options: &MotifOptions) -> Notation {
    match options.notation {
        Notation::Letters if patterns.syntax(index) == Syntax::Extended => Notation::Extended,
        notation => notation,
    }
}
