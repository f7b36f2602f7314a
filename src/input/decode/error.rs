//! The ways in which an input can fail to decode, and their wording.

use super::form::Compression;
use crate::input::lookahead::Lookahead;
use std::io::{self, Read};

/// Why an input could not be decoded. It reaches the caller inside an `io::Error`. An `offset`
/// counts the bytes that went into the stage that failed.
#[derive(Clone, Debug, thiserror::Error)]
pub enum DecodeError {
    #[error("the data passes the limit of {limit} layers of compression")]
    TooManyLayers { limit: usize },
    #[error("the {format} data is cut short at byte {offset}")]
    Truncated { format: &'static str, offset: u64 },
    #[error("the bgzip data is cut short at byte {offset}: it lacks its end marker")]
    NoEndMarker { offset: u64 },
    #[error("cannot read the {format} data near byte {offset}: {cause}")]
    Unreadable {
        format: &'static str,
        offset: u64,
        cause: CodecError,
    },
    #[error("invalid {encoding} at byte {offset}")]
    InvalidText { encoding: &'static str, offset: u64 },
}

/// Why a decompression library stopped.
#[derive(Clone, Debug, thiserror::Error)]
pub enum CodecError {
    #[error("its window passes the limit of {} MiB", limit_bytes >> 20)]
    WindowTooBig { limit_bytes: u64 },
    /// With the library's own description of the damage.
    #[error("{0}")]
    Corrupt(String),
}

impl From<DecodeError> for io::Error {
    fn from(error: DecodeError) -> io::Error {
        io::Error::other(error)
    }
}

/// The error for data that ends at the current position. A failed read is reported instead, if
/// that is why it ended.
pub fn truncated<R: Read>(input: &Lookahead<R>, compression: Compression) -> io::Error {
    input.error_or(DecodeError::Truncated {
        format: compression.name(),
        offset: input.position(),
    })
}

/// The error for data that could not be decompressed beyond `offset`.
pub fn unreadable(compression: Compression, offset: u64, cause: CodecError) -> io::Error {
    io::Error::from(DecodeError::Unreadable {
        format: compression.name(),
        offset,
        cause,
    })
}
