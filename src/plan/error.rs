//! What can go wrong while the patterns are compiled.
//!
//! A field named `pattern` holds a pattern as a message shows it, already in quotes.

use super::Method;
use crate::matcher::regex::PerlError;
use crate::patterns::{LimitError, Place};
use crate::syntax;
use crate::syntax::iupac::UnknownLetter;
use crate::syntax::motif;
use std::io;

/// Why the patterns could not be compiled.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// An error in one pattern. It has a file and line if it came from a `-f` file.
    #[error("{}{problem}", prefix(.place))]
    BadPattern {
        place: Option<Place>,
        problem: PatternError,
    },
    /// The automaton for a regex could not be built.
    #[error(transparent)]
    Automaton(io::Error),
    /// An error in the patterns of an option such as `--and`.
    #[error("{option}: {cause}")]
    InOption {
        option: &'static str,
        cause: Box<Error>,
    },
    #[error(transparent)]
    Limit(#[from] LimitError),

    #[error("the -P option only supports a single pattern")]
    SeveralPerlPatterns,

    #[error("-P needs a locale of UTF-8 or of single bytes")]
    PerlInMultiByteLocale,

    #[error("a pattern is empty")]
    EmptySequence,
    #[error(transparent)]
    UnknownLetter(#[from] UnknownLetter),
    #[error("{} takes exact bases, and {pattern} has ambiguity codes", .method.option())]
    AmbiguousBases { method: Method, pattern: String },
    #[error("--amplicon={longest} leaves no room for the two primers of {pattern}")]
    ProductTooShort { longest: usize, pattern: String },

    #[error(
        "{}={errors} must be less than the length of each pattern, and {pattern} has length {length}",
        .method.option()
    )]
    PatternTooShort {
        method: Method,
        errors: usize,
        pattern: String,
        length: usize,
    },
    #[error("{}={errors} passes the limit of {limit}", .method.option())]
    TooManyErrors {
        method: Method,
        errors: usize,
        limit: usize,
    },
    #[error("the patterns pass the limit of {} MiB for --fragments", .limit >> 20)]
    TooManyFragmentBytes { limit: usize },
    #[error("{pattern} passes the limit of {limit} characters for --lcs")]
    TooLongForSubsequences { pattern: String, limit: usize },
    #[error("this --algorithm takes one pattern; aho-corasick and karp-rabin take several")]
    AlgorithmTakesOnePattern,
}

impl Error {
    /// Whether a regex nests too deeply.
    pub fn is_too_deep(&self) -> bool {
        matches!(
            self,
            Error::BadPattern {
                problem: PatternError::Syntax(syntax::Error::TooDeep { .. }),
                ..
            }
        )
    }
}

/// What is wrong with one pattern.
#[derive(Debug, thiserror::Error)]
pub enum PatternError {
    #[error(transparent)]
    Syntax(#[from] syntax::Error),
    #[error(transparent)]
    Perl(#[from] PerlError),
    #[error(
        "{} takes fixed strings, and {pattern} is a regular expression; -F takes it as it stands",
        .method.option()
    )]
    NotFixed { method: Method, pattern: String },
    #[error(
        "{pattern} has a combining accent on no letter, and --ignore-accents leaves none to find"
    )]
    LoneDiacritic { pattern: String },
    #[error("the pattern {pattern}: {problem}")]
    Motif {
        pattern: String,
        problem: motif::Error,
    },
    #[error("{option} takes plain sequences, and {pattern} is a regular expression")]
    NotLetters {
        option: &'static str,
        pattern: String,
    },
}

/// What goes before a message: `file:line: `, or nothing.
fn prefix(place: &Option<Place>) -> String {
    match place {
        Some(place) => format!("{place}: "),
        None => String::new(),
    }
}
