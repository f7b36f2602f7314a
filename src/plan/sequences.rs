//! Compiles the patterns for FASTA and FASTQ: bases or residues, or the names of records.

use super::literals::{self, MatcherSettings};
use super::{Error, Method};
use crate::events::Strand;
use crate::list::Patterns;
use crate::list::entries::record_name;
use crate::matcher::adapter::union::Union;
use crate::matcher::approximate::{Alphabet, Metric};
use crate::matcher::literal::kmers::Kmers;
use crate::matcher::literal::needle_set::NeedleSet;
use crate::matcher::{Case, Matcher, Needles, Tuning};
use crate::syntax::iupac::{self, Molecule, UnknownLetter};

/// Patterns of bases or residues, compiled for the strands asked for.
///
/// A hit's number is twice the index of its pattern, and one more on the reverse strand.
pub struct Motifs {
    pub matcher: Box<dyn Matcher>,
    pub method: Method,
    /// By pattern, whether it is its own reverse complement.
    palindromes: Vec<bool>,
}

impl Motifs {
    /// `strand` is `Both`, or the only strand to search.
    pub fn new(
        patterns: &Patterns,
        molecule: Molecule,
        strand: Strand,
        method: Method,
        tuning: Tuning,
    ) -> Result<Motifs, Error> {
        let is_dna = molecule == Molecule::Dna;
        let mut groups = NeedleGroups::new(method);
        let mut palindromes = Vec::new();
        let mut lengths = Vec::new();
        for index in 0..patterns.len() {
            let forward = encode(patterns, index, molecule)?;
            let reverse = reverse_complement(&forward);
            let is_palindrome = is_dna && forward == reverse;
            let is_ambiguous = is_dna && forward.iter().any(|&code| iupac::is_ambiguous(code));
            if is_ambiguous && matches!(method, Method::Fragments(_) | Method::Algorithm(_)) {
                let pattern = patterns.quote(index);
                return Err(Error::AmbiguousBases { method, pattern });
            }
            // A palindrome is the same on both strands, so it is sought once, whichever is asked
            // for.
            let number = 2 * index as u32;
            if strand != Strand::Reverse || is_palindrome {
                let group = groups.choose(Strand::Forward, is_ambiguous);
                group.push(number, &forward);
            }
            if is_dna && strand != Strand::Forward && !is_palindrome {
                let group = groups.choose(Strand::Reverse, is_ambiguous);
                group.push(number + 1, &reverse);
            }
            palindromes.push(is_palindrome);
            lengths.push(forward.len());
        }
        literals::check(patterns, method, &lengths)?;
        Ok(Motifs {
            matcher: groups.into_matcher(molecule, tuning),
            method,
            palindromes,
        })
    }

    /// The pattern and strand that a hit's number stands for.
    pub fn identify(&self, number: u32) -> (usize, Strand) {
        let pattern = number as usize / 2;
        let strand = if self.palindromes[pattern] {
            Strand::Both
        } else if number.is_multiple_of(2) {
            Strand::Forward
        } else {
            Strand::Reverse
        };
        (pattern, strand)
    }
}

/// The needles, divided by the matcher that is to seek them.
struct NeedleGroups {
    method: Method,
    /// All that are in neither of the other groups.
    main: Needles,
    /// In a search without errors, those with ambiguity codes, which the exact matchers cannot
    /// seek.
    ambiguous: Needles,
    /// In a search for fragments, those for the reverse strand, so that each strand's fragments are
    /// found apart.
    reverse: Needles,
}

impl NeedleGroups {
    fn new(method: Method) -> NeedleGroups {
        NeedleGroups {
            method,
            main: Needles::new(Case::Exact),
            ambiguous: Needles::new(Case::Exact),
            reverse: Needles::new(Case::Exact),
        }
    }

    /// The group for a needle on `strand`.
    fn choose(&mut self, strand: Strand, is_ambiguous: bool) -> &mut Needles {
        match self.method {
            Method::Fragments(_) if strand == Strand::Reverse => &mut self.reverse,
            Method::Auto | Method::Mismatches(0) | Method::Edits(0) if is_ambiguous => {
                &mut self.ambiguous
            }
            _ => &mut self.main,
        }
    }

    /// One matcher that seeks all the groups.
    fn into_matcher(self, molecule: Molecule, tuning: Tuning) -> Box<dyn Matcher> {
        let settings = MatcherSettings {
            method: self.method,
            alphabet: match molecule {
                Molecule::Dna => Alphabet::Bases,
                Molecule::Protein => Alphabet::Text(Case::Exact),
            },
            separator: iupac::SEPARATOR,
            bounded: false,
            tuning,
        };
        let mut matchers: Vec<Box<dyn Matcher>> = Vec::new();
        if !self.main.is_empty() {
            if self.method == Method::Auto && Kmers::suits(&self.main) {
                matchers.push(Box::new(Kmers::new(self.main, tuning.level)));
            } else {
                matchers.push(settings.matcher(self.main));
            }
        }
        if !self.ambiguous.is_empty() {
            matchers.push(settings.approximate(self.ambiguous, Metric::Mismatches, 0));
        }
        if !self.reverse.is_empty() {
            matchers.push(settings.matcher(self.reverse));
        }
        Union::of(matchers)
    }
}

/// A pattern in the codes of [`iupac`].
fn encode(patterns: &Patterns, index: usize, molecule: Molecule) -> Result<Vec<u8>, Error> {
    let text = patterns.text(index);
    if text.is_empty() {
        return Err(Error::EmptySequence);
    }
    if let Some(letter) = molecule.first_unknown(text) {
        return Err(Error::UnknownLetter(UnknownLetter {
            letter,
            molecule,
            pattern: patterns.quote(index),
        }));
    }
    let code = |&letter: &u8| iupac::code(molecule.codes(), letter);
    Ok(text.iter().map(code).collect())
}

fn reverse_complement(codes: &[u8]) -> Vec<u8> {
    codes.iter().rev().copied().map(iupac::complement).collect()
}

/// The patterns as names of records: the first word of each, without a leading `>` or `@`.
pub fn names(patterns: &Patterns, case: Case) -> NeedleSet {
    let mut needles = Needles::new(case);
    for (id, text) in (0..).zip(patterns.texts()) {
        let header = match text {
            [b'>' | b'@', header @ ..] => header,
            _ => text,
        };
        needles.push(id, record_name(header));
    }
    NeedleSet::new(needles)
}
