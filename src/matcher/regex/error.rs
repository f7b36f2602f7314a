//! The limits that sgrep's own regex engines can run into.

use std::{fmt, io};

/// Compiling or searching would pass a limit that keeps time and memory bounded.
#[derive(Debug)]
pub enum LimitError {
    AutomatonTooBig { max_bytes: usize },
    TooManyChoices { max_choices: usize },
    LineTooLong { max_bytes: usize },
}

impl fmt::Display for LimitError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        const MIB: usize = 1 << 20;
        match self {
            LimitError::AutomatonTooBig { max_bytes } => write!(
                formatter,
                "regular expression too big: its automaton passes the limit of {} MiB",
                max_bytes / MIB
            ),
            LimitError::TooManyChoices { max_choices } => write!(
                formatter,
                "back-references need more than the limit of {max_choices} choices"
            ),
            LimitError::LineTooLong { max_bytes } => write!(
                formatter,
                "a line passes the limit of {} MiB for back-references and -P",
                max_bytes / MIB
            ),
        }
    }
}

impl std::error::Error for LimitError {}

/// A search reads as it goes, so its callers get its own errors and the input's as one type.
impl From<LimitError> for io::Error {
    fn from(error: LimitError) -> io::Error {
        io::Error::other(error)
    }
}
