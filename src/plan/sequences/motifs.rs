//! Compiles patterns of bases or residues, for the strands asked for.

use super::groups::{NeedleGroups, is_ambiguous};
use super::options::{MotifOptions, hit_number};
use super::regexes;
use crate::matcher::amplicons::{Amplicons, left_site, right_site};
use crate::matcher::approximate::{Alphabet, Guides, Metric, Pams, Rules};
use crate::matcher::literal::kmers::{self, KmerList};
use crate::matcher::motif_regex::MotifRegexes;
use crate::matcher::{Case, Matcher, Needles, Tuning};
use crate::patterns::{Patterns, primers_of};
use crate::plan::{Error, Method, literals};
use crate::syntax::iupac::{self, Lettering, Molecule, Strand, UnknownLetter};
use bstr::ByteSlice;
use std::sync::Arc;

/// Patterns of bases or residues, compiled.
///
/// A hit's number is twice the index of its pattern, and one more on the reverse strand.
pub struct Motifs {
    pub matcher: Arc<dyn Matcher>,
    /// The same matcher, if it is the regex matcher.
    pub regexes: Option<Arc<MotifRegexes>>,
    pub method: Method,
    /// A record shorter than this is too short for at least one pattern.
    pub needed_length: u64,
    /// Whether a hit may be far longer than any pattern.
    pub has_long_hits: bool,
    /// By pattern, whether it is its own reverse complement.
    palindromes: Vec<bool>,
}

impl Motifs {
    pub fn new(
        patterns: &Patterns,
        options: &MotifOptions,
        tuning: Tuning,
    ) -> Result<Motifs, Error> {
        if regexes::are_needed(patterns, options)? {
            let compiled = regexes::compile(patterns, options, tuning)?;
            let matcher = Arc::new(compiled.matcher);
            return Ok(Motifs {
                matcher: matcher.clone(),
                regexes: Some(matcher),
                method: Method::Auto,
                needed_length: compiled.needed_length,
                has_long_hits: true,
                palindromes: compiled.palindromes,
            });
        }

        let mut compiler = Compiler {
            patterns,
            options,
            tuning,
            palindromes: Vec::new(),
        };
        let longest = patterns.texts().map(<[u8]>::len).max().unwrap_or(0);
        let needed_length = match options.method {
            Method::Edits(errors) => longest.saturating_sub(errors),
            Method::Fragments(shortest) => longest.min(shortest),
            _ => longest,
        };
        let (matcher, needed_length) = match (options.longest_product, &options.pams) {
            // The `+` between the primers is not a base.
            (Some(longest), _) => (
                compiler.amplicons(longest)?,
                needed_length.saturating_sub(1),
            ),
            (None, Some(pams)) => {
                let pam_length = pams.before.len() + pams.after.len();
                (compiler.guides(pams)?, needed_length + pam_length)
            }
            (None, None) => (compiler.letters()?, needed_length),
        };
        Ok(Motifs {
            matcher: matcher.into(),
            regexes: None,
            method: options.method,
            needed_length: needed_length as u64,
            has_long_hits: options.longest_product.is_some(),
            palindromes: compiler.palindromes,
        })
    }

    /// The pattern that a hit's number stands for.
    #[inline]
    pub fn pattern_of(number: u32) -> u32 {
        number / 2
    }

    /// The pattern and strand that a hit's number stands for.
    pub fn identify(&self, number: u32) -> (u32, Strand) {
        let pattern = Motifs::pattern_of(number);
        let strand = if self.palindromes[pattern as usize] {
            Strand::Both
        } else if number.is_multiple_of(2) {
            Strand::Forward
        } else {
            Strand::Reverse
        };
        (pattern, strand)
    }
}

/// Builds the matcher for patterns that have a letter for each position.
struct Compiler<'a> {
    patterns: &'a Patterns,
    options: &'a MotifOptions,
    tuning: Tuning,
    palindromes: Vec<bool>,
}

impl Compiler<'_> {
    fn letters(&mut self) -> Result<Box<dyn Matcher>, Error> {
        let patterns = self.patterns;
        let MotifOptions {
            lettering, method, ..
        } = *self.options;
        let is_dna = lettering.molecule == Molecule::Dna;
        let mut groups = NeedleGroups::new(method, lettering);
        if is_dna && method == Method::Auto {
            let count = patterns.len() * self.options.strands(false).len();
            groups.kmers = usual_kmer_length(patterns)
                .and_then(|length| KmerList::new(count, length, self.tuning));
        }
        let mut forward = Vec::new();
        let mut reverse = Vec::new();
        for index in 0..patterns.len() {
            self.encode(index, patterns.text(index), &mut forward)?;
            reverse.clear();
            reverse.extend(iupac::reverse_complement(&forward));
            if matches!(method, Method::Fragments(_) | Method::Algorithm(_))
                && is_ambiguous(&forward, lettering)
            {
                let pattern = patterns.quote(index);
                return Err(Error::AmbiguousBases { method, pattern });
            }
            let is_palindrome = is_dna && forward == reverse;
            for &strand in self.options.strands(is_palindrome) {
                let needle = match strand {
                    Strand::Reverse => &reverse,
                    _ => &forward,
                };
                groups.push(hit_number(index, strand), needle, strand);
            }
            self.palindromes.push(is_palindrome);
        }
        literals::check(patterns, method, patterns.texts().map(<[u8]>::len))?;
        Ok(groups.into_matcher(self.tuning))
    }

    fn guides(&mut self, pams: &Pams) -> Result<Box<dyn Matcher>, Error> {
        let patterns = self.patterns;
        let method = self.options.method;
        let mut guides = Needles::new(Case::Exact);
        let mut codes = Vec::new();
        for index in 0..patterns.len() {
            self.encode(index, patterns.text(index), &mut codes)?;
            guides.push(hit_number(index, Strand::Forward), &codes);
            self.palindromes.push(false);
        }
        literals::check(patterns, method, patterns.texts().map(<[u8]>::len))?;
        let (metric, errors) = match method {
            Method::Edits(errors @ 1..) => (Metric::EditsAtEveryStart, errors),
            Method::Mismatches(errors) => (Metric::Mismatches, errors),
            _ => (Metric::Mismatches, 0),
        };
        let rules = Rules {
            metric,
            errors,
            alphabet: Alphabet::Bases,
            separator: iupac::SEPARATOR,
        };
        let strand = self.options.strand;
        let guides = Guides::new(guides, pams.clone(), strand, rules, self.tuning.level);
        Ok(Box::new(guides))
    }

    fn amplicons(&mut self, longest: usize) -> Result<Box<dyn Matcher>, Error> {
        let patterns = self.patterns;
        let mut groups = NeedleGroups::new(self.options.method, self.options.lettering);
        let mut shorter_lengths = Vec::new();
        let mut first = Vec::new();
        let mut second = Vec::new();
        for index in 0..patterns.len() {
            let (first_text, second_text) = primers_of(patterns.text(index));
            self.encode(index, first_text, &mut first)?;
            self.encode(index, second_text, &mut second)?;
            if first.len() + second.len() > longest {
                let pattern = patterns.quote(index);
                return Err(Error::ProductTooShort { longest, pattern });
            }
            let is_palindrome = first == second;
            for &strand in self.options.strands(is_palindrome) {
                let (left, right) = match strand {
                    Strand::Reverse => (&second, &first),
                    _ => (&first, &second),
                };
                let product = hit_number(index, strand);
                let right = Vec::from_iter(iupac::reverse_complement(right));
                groups.push(left_site(product), left, Strand::Forward);
                groups.push(right_site(product), &right, Strand::Reverse);
            }
            shorter_lengths.push(first.len().min(second.len()));
            self.palindromes.push(is_palindrome);
        }
        literals::check(patterns, self.options.method, shorter_lengths.into_iter())?;
        let sites = groups.into_matcher(self.tuning);
        Ok(Box::new(Amplicons { sites, longest }))
    }

    fn encode(&self, index: usize, text: &[u8], codes: &mut Vec<u8>) -> Result<(), Error> {
        encode(self.patterns, self.options.lettering, index, text, codes)
    }
}

/// Replaces `codes` with those of `text`, which is all or part of the pattern at `index`.
pub(super) fn encode(
    patterns: &Patterns,
    lettering: Lettering,
    index: usize,
    text: &[u8],
    codes: &mut Vec<u8>,
) -> Result<(), Error> {
    if text.is_empty() {
        return Err(Error::EmptySequence);
    }
    codes.clear();
    codes.extend(text.iter().map_while(|&letter| lettering.code(letter)));
    match text[codes.len()..].chars().next() {
        Some(letter) => Err(Error::UnknownLetter(UnknownLetter {
            letter,
            molecule: lettering.molecule,
            pattern: patterns.quote(index),
        })),
        None => Ok(()),
    }
}

/// The length that over 90% of the patterns have, if k-mers of that length fit in an integer.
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
