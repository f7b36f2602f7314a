//! The errors and warnings that a regex can cause, in GNU grep's words.
//!
//! A parser sees one pattern and not where it came from, so the planner adds the file and line.

/// Why a regex was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("Unmatched ( or \\(")]
    UnclosedGroup,
    #[error("Unmatched ) or \\)")]
    UnopenedGroup,
    #[error("stack overflow: the expression nests deeper than the limit of {limit}")]
    TooDeep { limit: usize },

    #[error("Unmatched \\{{")]
    UnclosedInterval,
    #[error("Invalid content of \\{{\\}}")]
    InvalidInterval,
    #[error("Regular expression too big: a repetition passes the limit of {limit}")]
    TooManyRepeats { limit: u32 },

    #[error("Trailing backslash")]
    TrailingBackslash,
    #[error("Invalid back reference")]
    InvalidBackReference,

    /// The pattern ends with `[` or `[^`.
    #[error("Invalid regular expression")]
    TrailingBracket,
    #[error("Unmatched [, [^, [:, [., or [=")]
    UnclosedBracket,
    #[error("Invalid range end")]
    InvalidRange,
    #[error("Invalid character class name")]
    UnknownClass,
    #[error("Invalid collation character")]
    InvalidCollatingElement,
    #[error("character class syntax is [[:space:]], not [:space:]")]
    ClassOutsideBrackets,

    /// A Perl pattern is not valid UTF-8, in a locale where it must be.
    #[error("UTF-8 error: the pattern is not valid UTF-8")]
    InvalidUtf8,
}

/// Something in a regex that is accepted, but is probably a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Warning {
    /// A `*`, `+` or `?` with nothing to repeat.
    #[error("{0} at start of expression")]
    OperatorAtStart(char),
    /// An interval such as `{2,3}` with nothing to repeat.
    #[error("{{...}} at start of expression")]
    IntervalAtStart,
    /// A backslash before a character to which it gives no meaning.
    #[error("stray \\ before {0}")]
    StrayBackslash(char),
    #[error("stray \\ before white space")]
    StrayBackslashBeforeSpace,
    #[error("stray \\ before unprintable character")]
    StrayBackslashBeforeUnprintable,
}
