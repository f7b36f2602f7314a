//! The limits that sgrep's own regex engines can run into.

use std::io;

const MIB: usize = 1 << 20;

/// Compiling or searching would pass a limit that keeps time and memory bounded.
#[derive(Debug, thiserror::Error)]
pub enum LimitError {
    #[error(
        "regular expression too big: its automaton passes the limit of {} MiB",
        .max_bytes / MIB
    )]
    AutomatonTooBig { max_bytes: usize },

    #[error("back-references need more than the limit of {max_choices} choices")]
    TooManyChoices { max_choices: usize },

    #[error("a line passes the limit of {} MiB for back-references and -P", .max_bytes / MIB)]
    LineTooLong { max_bytes: usize },
}

/// A search also reads its input, so callers get limit errors and I/O errors as one type.
impl From<LimitError> for io::Error {
    fn from(error: LimitError) -> io::Error {
        io::Error::other(error)
    }
}
