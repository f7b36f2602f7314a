//! Chooses the matcher for literals, in text and in sequences alike.

use super::{Error, Method};
use crate::matcher::approximate::{Alphabet, Approximate, MAX_ERRORS, Metric, Rules};
use crate::matcher::fragments::Fragments;
use crate::matcher::{Matcher, Needles, Tuning, literal};
use crate::patterns::Patterns;

/// The most bytes of patterns, in all, that `--fragments` takes.
const MAX_FRAGMENT_BYTES: usize = 16 << 20;

/// Refuses patterns that `method` does not support. `lengths` has the number of symbols in each.
pub fn check(
    patterns: &Patterns,
    method: Method,
    lengths: impl Iterator<Item = usize>,
) -> Result<(), Error> {
    match method {
        Method::Auto => {}
        Method::Algorithm(algorithm) => {
            if patterns.len() > 1 && !algorithm.takes_several() {
                return Err(Error::AlgorithmTakesOnePattern);
            }
        }
        Method::Mismatches(errors) | Method::Edits(errors) => {
            // A pattern no longer than the number of errors would match everywhere.
            if let Some((index, length)) = lengths.enumerate().find(|&(_, length)| length <= errors)
            {
                return Err(Error::PatternTooShort {
                    method,
                    errors,
                    pattern: patterns.quote(index),
                    length,
                });
            }
            if errors > MAX_ERRORS {
                return Err(Error::TooManyErrors {
                    method,
                    errors,
                    limit: MAX_ERRORS,
                });
            }
        }
        Method::Fragments(_) => {
            if lengths.sum::<usize>() > MAX_FRAGMENT_BYTES {
                return Err(Error::TooManyFragmentBytes {
                    limit: MAX_FRAGMENT_BYTES,
                });
            }
        }
    }
    Ok(())
}

/// What is needed to build a matcher, beside its needles.
#[derive(Clone, Copy)]
pub struct MatcherSettings {
    pub method: Method,
    pub alphabet: Alphabet,
    /// The byte between lines or records, which no match may cross.
    pub separator: u8,
    /// Whether `-w` or `-x` may reject a match because of its neighbouring bytes. A search with
    /// edits must then report every start, and not only the best.
    pub bounded: bool,
    pub tuning: Tuning,
}

impl MatcherSettings {
    /// The matcher that `method` calls for. It treats each byte as one symbol.
    pub fn matcher(self, needles: Needles) -> Box<dyn Matcher> {
        match self.method {
            Method::Auto | Method::Mismatches(0) | Method::Edits(0) => {
                literal::build(needles, self.tuning)
            }
            Method::Algorithm(algorithm) => algorithm.matcher(needles, self.tuning),
            Method::Fragments(shortest) => Box::new(Fragments::new(needles, shortest, self.tuning)),
            Method::Mismatches(_) | Method::Edits(_) => {
                Box::new(Approximate::new(needles, self.rules(), self.tuning))
            }
        }
    }

    /// What counts as a match under `method`.
    pub fn rules(self) -> Rules {
        let (metric, errors) = match self.method {
            Method::Mismatches(errors) => (Metric::Mismatches, errors),
            Method::Edits(errors) if self.bounded => (Metric::EditsAtEveryStart, errors),
            Method::Edits(errors) => (Metric::Edits, errors),
            _ => (Metric::Mismatches, 0),
        };
        Rules {
            metric,
            errors,
            alphabet: self.alphabet,
            separator: self.separator,
        }
    }
}
