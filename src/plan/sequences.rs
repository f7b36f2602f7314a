//! Compiles the patterns for FASTA and FASTQ: bases or residues, or the names of records.

use super::literals::{self, MatcherSettings};
use super::{Error, Method};
use crate::events::Strand;
use crate::list::Patterns;
use crate::list::entries::record_name;
use crate::matcher::adapter::union::Union;
use crate::matcher::approximate::{Alphabet, Metric};
use crate::matcher::literal::kmers::{self, KmerList, Kmers};
use crate::matcher::literal::needle_set::NeedleSet;
use crate::matcher::{Case, Matcher, Needles, Tuning};
use crate::syntax::iupac::{self, Molecule, UnknownLetter};
use std::sync::Mutex;
use std::thread;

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
        if is_dna && method == Method::Auto {
            let count = patterns.len() * if strand == Strand::Both { 2 } else { 1 };
            groups.kmers =
                usual_kmer_length(patterns).and_then(|length| KmerList::new(count, length, tuning));
        }
        let mut palindromes = Vec::new();
        let mut forward = Vec::new();
        let mut reverse = Vec::new();
        for index in 0..patterns.len() {
            encode(patterns, index, molecule, &mut forward)?;
            reverse.clear();
            reverse.extend(forward.iter().rev().copied().map(iupac::complement));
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
                groups.push(number, &forward, Strand::Forward, is_ambiguous);
            }
            if is_dna && strand != Strand::Forward && !is_palindrome {
                groups.push(number + 1, &reverse, Strand::Reverse, is_ambiguous);
            }
            palindromes.push(is_palindrome);
        }
        literals::check(patterns, method, patterns.texts().map(<[u8]>::len))?;
        Ok(Motifs {
            matcher: groups.into_matcher(molecule, tuning),
            method,
            palindromes,
        })
    }

    /// The pattern that a hit's number stands for.
    #[inline]
    pub fn pattern_of(number: u32) -> usize {
        number as usize / 2
    }

    /// The pattern and strand that a hit's number stands for.
    pub fn identify(&self, number: u32) -> (usize, Strand) {
        let pattern = Motifs::pattern_of(number);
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
    /// All that are in none of the other groups.
    main: Needles,
    /// In an exact search for many, those that have the usual length.
    kmers: Option<KmerList>,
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
            kmers: None,
            ambiguous: Needles::new(Case::Exact),
            reverse: Needles::new(Case::Exact),
        }
    }

    fn push(&mut self, number: u32, needle: &[u8], strand: Strand, is_ambiguous: bool) {
        if self
            .kmers
            .as_mut()
            .is_some_and(|kmers| kmers.try_push(number, needle))
        {
            return;
        }
        let group = match self.method {
            Method::Fragments(_) if strand == Strand::Reverse => &mut self.reverse,
            Method::Auto | Method::Mismatches(0) | Method::Edits(0) if is_ambiguous => {
                &mut self.ambiguous
            }
            _ => &mut self.main,
        };
        group.push(number, needle);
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
        let build = |needles: Needles| (!needles.is_empty()).then(|| settings.matcher(needles));
        let mut matchers: Vec<Box<dyn Matcher>> = Vec::new();
        if tuning.threads > 1 && !self.reverse.is_empty() {
            matchers.extend(
                side_by_side([self.main, self.reverse], build)
                    .into_iter()
                    .flatten(),
            );
        } else {
            matchers.extend([self.main, self.reverse].into_iter().filter_map(build));
        }
        if let Some(kmers) = self.kmers.filter(|kmers| !kmers.is_empty()) {
            matchers.push(Box::new(Kmers::new(kmers, tuning.level)));
        }
        if !self.ambiguous.is_empty() {
            matchers.push(settings.approximate(self.ambiguous, Metric::Mismatches, 0));
        }
        Union::of(matchers)
    }
}

/// Does `work` on both inputs: at the same time, if the system will give a second thread.
fn side_by_side<T: Send, R: Send>(inputs: [T; 2], work: impl Fn(T) -> R + Sync) -> [R; 2] {
    let [first, second] = inputs;
    let second = Mutex::new(Some(second));
    let work_on_second = || {
        let input = second.lock().ok().and_then(|mut slot| slot.take());
        work(input.expect("the input is taken once"))
    };
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, work_on_second);
        let first = work(first);
        match helper {
            Ok(helper) => [first, helper.join().expect("a panic ends the process")],
            Err(_) => [first, work_on_second()],
        }
    })
}

/// The length that nearly all the patterns have, if they can be kept as numbers.
fn usual_kmer_length(patterns: &Patterns) -> Option<usize> {
    let mut counts = [0; kmers::MAX_LENGTH + 1];
    for text in patterns
        .texts()
        .filter(|text| text.len() <= kmers::MAX_LENGTH)
    {
        counts[text.len()] += 1;
    }
    counts
        .iter()
        .position(|&count| 10 * count > 9 * patterns.len())
}

/// Replaces `codes` with a pattern in the codes of [`iupac`].
fn encode(
    patterns: &Patterns,
    index: usize,
    molecule: Molecule,
    codes: &mut Vec<u8>,
) -> Result<(), Error> {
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
    codes.clear();
    codes.extend(
        text.iter()
            .map(|&letter| iupac::code(molecule.codes(), letter)),
    );
    Ok(())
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
