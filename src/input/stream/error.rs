//! What can go wrong with a stream, besides a failed system call on the input itself.

use crate::os;
use std::io;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the file shrank while it was being read")]
    Shrank,
    #[error(
        "cannot hold a long line or record in a temporary file in {}: {}",
        folder.display(),
        os::describe(cause)
    )]
    SpillFailed { folder: PathBuf, cause: io::Error },
    #[error(
        "more than {} MiB from offset {offset} must be held before printing, and --no-spill \
         forbids a temporary file",
        window >> 20
    )]
    SpillForbidden { window: usize, offset: u64 },
    #[error(
        "more than {} MiB of a long match, or of the rows that wait for it, must be held, and \
         --no-spill forbids a temporary file",
        window >> 20
    )]
    SpoolFull { window: usize },
    #[error("offset {offset} is no longer held")]
    NotHeld { offset: u64 },
}

impl From<Error> for io::Error {
    fn from(error: Error) -> io::Error {
        io::Error::other(error)
    }
}
