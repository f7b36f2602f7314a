//! Errors in a sequence motif, written as a regex or a PROSITE pattern.

use crate::syntax::{self, Warning};

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Syntax(#[from] syntax::Error),
    /// Something that is only a warning in grep, but an error in a motif.
    #[error("{0}")]
    Doubtful(Warning),
    #[error("'{0}' is no letter of such a sequence; --literal seeks any letter, '-', '.' and '*'")]
    UnknownLetter(char),
    #[error("it matches only an empty sequence")]
    Empty,
    #[error("a set leaves out every base, and so matches nothing; with --literal, N is only N")]
    EmptySet,
    #[error("back-references cannot be used in sequences")]
    BackReference,
    #[error("word operators and named classes cannot be used in sequences")]
    WordOperator,
    #[error("a circular record has no start or end to anchor to")]
    AnchorOnCircle,
    #[error("it passes the limit of {limit} positions, with its repeated groups written out")]
    TooBig { limit: usize },
    /// In PROSITE's syntax. The column counts from 1.
    #[error("expected {expected} at character {column}")]
    Expected {
        expected: &'static str,
        column: usize,
    },
}
