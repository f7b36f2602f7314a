//! The ways in which an input can fail to decode, and their wording.

use super::form::Compression;
use std::{fmt, io};

/// Why an input could not be decoded. It reaches the caller inside an `io::Error`. An `offset`
/// counts the bytes that went into the stage that failed.
#[derive(Clone, Debug)]
pub enum DecodeError {
    TooManyLayers {
        limit: usize,
    },
    Truncated {
        compression: Compression,
        offset: u64,
    },
    NoEndMarker {
        offset: u64,
    },
    Unreadable {
        compression: Compression,
        offset: u64,
        cause: CodecError,
    },
    InvalidText {
        encoding: &'static str,
        offset: u64,
    },
}

/// Why a decompression library stopped.
#[derive(Clone, Debug)]
pub enum CodecError {
    WindowTooBig {
        limit_bytes: u64,
    },
    /// With the library's own description of the damage.
    Corrupt(String),
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            DecodeError::TooManyLayers { limit } => {
                write!(
                    f,
                    "the data passes the limit of {limit} layers of compression"
                )
            }
            DecodeError::Truncated {
                compression,
                offset,
            } => {
                let name = compression.name();
                write!(f, "the {name} data is cut short at byte {offset}")
            }
            DecodeError::NoEndMarker { offset } => {
                write!(
                    f,
                    "the bgzip data is cut short at byte {offset}: it lacks its end marker"
                )
            }
            DecodeError::Unreadable {
                compression,
                offset,
                cause,
            } => {
                let name = compression.name();
                write!(f, "cannot read the {name} data near byte {offset}: {cause}")
            }
            DecodeError::InvalidText { encoding, offset } => {
                write!(f, "invalid {encoding} at byte {offset}")
            }
        }
    }
}

impl fmt::Display for CodecError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            CodecError::WindowTooBig { limit_bytes } => {
                write!(
                    f,
                    "its window passes the limit of {} MiB",
                    limit_bytes >> 20
                )
            }
            CodecError::Corrupt(description) => f.write_str(description),
        }
    }
}

impl std::error::Error for DecodeError {}

impl From<DecodeError> for io::Error {
    fn from(error: DecodeError) -> io::Error {
        io::Error::other(error)
    }
}
