//! The errors that end the search of an input.

use super::regex::PerlLimitError;
use crate::os;
use std::io;

pub type SearchResult<T> = Result<T, SearchError>;

#[derive(Debug, thiserror::Error)]
pub enum SearchError {
    /// The input could not be read or is malformed, or it passes one of sgrep's limits.
    #[error("{}", os::describe(.0))]
    Input(#[from] io::Error),

    /// As in grep, this ends the whole run.
    #[error(transparent)]
    PerlLimit(Box<PerlLimitError>),
}
