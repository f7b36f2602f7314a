//! What can end a run as a whole. An error in one input does not; `totals` reports those.

use crate::{list, plan};
use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    List(#[from] list::Error),
    #[error(transparent)]
    Plan(#[from] plan::Error),
    #[error("the -P option only supports a single pattern")]
    SeveralPerlPatterns,
    /// grep's words for a pattern that nests too deeply, which are used under grep's name.
    #[error("stack overflow")]
    StackOverflow,
    #[error(transparent)]
    Explain(io::Error),
    #[error("write error: {0}")]
    Write(io::Error),
}
