//! Compiles patterns of bases or residues, or the names of records.

use super::Method;
use super::literals::{self, Setting};
use crate::events::Strand;
use crate::list::Patterns;
use crate::list::entries::record_name;
use crate::matcher::Tuning;
use crate::matcher::adapter::union::Union;
use crate::matcher::approximate::{Alphabet, Metric};
use crate::matcher::literal::kmers::Kmers;
use crate::matcher::literal::needle_set::NeedleSet;
use crate::matcher::{Case, Matcher, Needles};
use crate::syntax::iupac;
use crate::syntax::iupac::{Molecule, unknown_letter};

/// The patterns on the strands asked for. A hit's number is twice its pattern's, and one more on the reverse strand.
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
    ) -> Result<Motifs, String> {
        // Exact and ambiguous patterns go to different machines; for fragments, the two strands do.
        let mut groups = [Needles::new(Case::Exact), Needles::new(Case::Exact)];
        let (mut palindromes, mut lengths) = (Vec::new(), Vec::new());
        for index in 0..patterns.len() {
            let forward = encode(patterns, index, molecule)?;
            let reverse: Vec<u8> = forward
                .iter()
                .rev()
                .map(|&code| iupac::complement(code))
                .collect();
            let dna = molecule == Molecule::Dna;
            let (palindrome, ambiguous) = (
                dna && forward == reverse,
                dna && forward.iter().any(|&code| iupac::is_ambiguous(code)),
            );
            let group = |reversed: bool| match method {
                Method::Fragments(_) | Method::Algorithm(_) if ambiguous => Err(format!(
                    "{} takes exact bases, and {} has ambiguity codes",
                    method.option(),
                    patterns.quote(index)
                )),
                Method::Fragments(_) => Ok(usize::from(reversed)),
                Method::Mismatches(1..) | Method::Edits(1..) => Ok(0),
                _ => Ok(usize::from(ambiguous)),
            };
            if strand != Strand::Reverse || palindrome {
                groups[group(false)?].push(2 * index as u32, &forward);
            }
            if dna && strand != Strand::Forward && !palindrome {
                groups[group(true)?].push(2 * index as u32 + 1, &reverse);
            }
            palindromes.push(palindrome);
            lengths.push(forward.len());
        }
        literals::check(patterns, method, |index| lengths[index])?;
        let alphabet = if molecule == Molecule::Dna {
            Alphabet::Bases
        } else {
            Alphabet::Text(Case::Exact)
        };
        let setting = Setting {
            method,
            alphabet,
            separator: iupac::SEPARATOR,
            bounded: false,
            tuning,
        };
        let matcher = |(group, needles)| match method {
            Method::Auto | Method::Mismatches(0) | Method::Edits(0) if group == 1 => {
                setting.near(needles, Metric::Mismatches, 0)
            }
            Method::Auto if Kmers::suits(&needles) => Box::new(Kmers::new(needles, tuning.level)),
            _ => setting.matcher(needles),
        };
        let matchers = groups
            .into_iter()
            .enumerate()
            .filter(|(_, needles)| !needles.is_empty())
            .map(matcher)
            .collect();
        Ok(Motifs {
            matcher: Union::of(matchers),
            method,
            palindromes,
        })
    }

    /// The pattern and strand that a hit's number stands for.
    pub fn identify(&self, number: u32) -> (usize, Strand) {
        let pattern = number as usize / 2;
        let strand = match number % 2 {
            _ if self.palindromes[pattern] => Strand::Both,
            0 => Strand::Forward,
            _ => Strand::Reverse,
        };
        (pattern, strand)
    }
}

fn encode(patterns: &Patterns, index: usize, molecule: Molecule) -> Result<Vec<u8>, String> {
    let text = patterns.text(index);
    match text.iter().position(|&letter| !molecule.knows(letter)) {
        _ if text.is_empty() => Err("a pattern is empty".to_owned()),
        Some(at) => Err(unknown_letter(
            &text[at..],
            molecule,
            &patterns.quote(index),
        )),
        None => Ok(text
            .iter()
            .map(|&letter| iupac::code(molecule.codes(), letter))
            .collect()),
    }
}

/// The patterns as names of records: the first word of each, without a leading `>` or `@`.
pub fn names(patterns: &Patterns, case: Case) -> NeedleSet {
    let mut needles = Needles::new(case);
    for (id, text) in (0..).zip(patterns.texts()) {
        let header = text
            .strip_prefix(b">")
            .or(text.strip_prefix(b"@"))
            .unwrap_or(text);
        needles.push(id, record_name(header));
    }
    NeedleSet::new(needles)
}
