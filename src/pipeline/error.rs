//! What can end a run as a whole. An error in one input does not; `totals` reports those.

use crate::{list, os, plan};
use std::io;

/// Every bad pattern is reported, so there may be several errors.
pub type RunResult<T> = Result<T, Vec<Error>>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    List(#[from] list::Error),
    #[error(transparent)]
    Plan(#[from] plan::Error),
    /// grep's words for a pattern that nests too deeply, which are used under grep's name.
    #[error("stack overflow")]
    StackOverflow,
    #[error(transparent)]
    Explain(io::Error),
    #[error("write error: {0}")]
    Write(io::Error),
    #[error("--mate-output={file}: {problem}")]
    MateOutput {
        file: String,
        problem: MateOutputError,
    },
}

impl Error {
    pub fn mate_output(path: &[u8], problem: MateOutputError) -> Error {
        let file = String::from_utf8_lossy(path).into_owned();
        Error::MateOutput { file, problem }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum MateOutputError {
    #[error("the file is one of the inputs, and would be overwritten")]
    IsInput,
    #[error("that is where the first mates go; without this option, both go there in turn")]
    IsStandardOutput,
    #[error("{}", os::describe(.0))]
    Io(io::Error),
}
