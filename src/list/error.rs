//! What can go wrong while the patterns are gathered.

use super::patterns::{LimitError, MAX_BYTES, Place};
use crate::os;
use crate::syntax::iupac::UnknownLetter;
use std::io;

/// Why the patterns could not be loaded.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{file}: {}", os::describe(.cause))]
    Unreadable { file: String, cause: io::Error },
    #[error("{file}: the file passes the limit of {} MiB for patterns", MAX_BYTES >> 20)]
    FileTooBig { file: String },
    #[error("{file}: the list has no patterns")]
    EmptyList { file: String },
    #[error("{place}: {problem}")]
    BadEntry { place: Place, problem: EntryError },
    #[error(transparent)]
    Csv(#[from] csv::Error),
    /// A limit was passed by typed patterns, or by those of a `-f` file.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

/// What is wrong with one entry of a list.
#[derive(Debug, thiserror::Error)]
pub enum EntryError {
    #[error("the entry has no pattern")]
    NoPattern,
    #[error("the pattern holds a line break, and so can never match")]
    LineBreak,
    #[error(transparent)]
    UnknownLetter(#[from] UnknownLetter),
    #[error(transparent)]
    Limit(#[from] LimitError),
}
