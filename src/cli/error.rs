//! Everything that can go wrong before a search starts, and its wording.
//!
//! Where GNU grep has a message for the same mistake, the wording follows it.

use crate::list;
use crate::simd::Level;
use bstr::BString;
use std::ffi::OsString;
use std::io;

/// Why a command line was not run. A field called `option` holds the option's spelling, with its
/// dashes.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    // Found while parsing. A `word` is what was typed after the two dashes.
    #[error("unrecognized option '--{word}'")]
    UnknownLongOption { word: BString },
    #[error("unrecognized option '--{word}'; did you mean --{likely}?")]
    MisspeltLongOption { word: BString, likely: &'static str },
    #[error("option '--{word}' is ambiguous; possibilities: '--{}'", .candidates.join("' '--"))]
    AmbiguousLongOption {
        word: BString,
        candidates: Vec<&'static str>,
    },
    #[error("invalid option -- '{}'", BString::from([*.letter]))]
    UnknownShortOption { letter: u8 },
    #[error("option '--{name}' doesn't allow an argument")]
    UnexpectedValue { name: &'static str },
    #[error("option '--{name}' requires an argument")]
    MissingLongValue { name: &'static str },
    #[error("option requires an argument -- '{}'", char::from(*.letter))]
    MissingShortValue { letter: u8 },

    // Options that do not go together.
    #[error("{option} cannot be used with {other}")]
    Conflict { option: String, other: String },
    #[error("{option} needs {needed}")]
    Needs {
        option: String,
        needed: &'static str,
    },
    #[error("{option} can be used with {mode} only to choose --records")]
    InvertNeedsRecords { option: String, mode: String },
    #[error("--json cannot be used with --color=always")]
    ColoredJson,
    #[error("conflicting matchers specified")]
    ConflictingSyntaxes,

    // Values that an option does not take.
    #[error("invalid argument '{value}' for '{option}': it takes {expected}")]
    InvalidValue {
        option: String,
        value: BString,
        expected: Expected,
    },
    #[error("invalid max count")]
    InvalidMaxCount,
    #[error("{value}: invalid context length argument")]
    InvalidContextLength { value: BString },
    #[error("unknown binary-files type")]
    UnknownBinaryFilesType,
    #[error("unknown devices method")]
    UnknownDevicesMethod,

    // Failures outside the command line itself.
    #[error("SGREP_SIMD is '{}', and must be one of {}", .value.display(), Level::NAMES.join(", "))]
    UnknownSimdLevel { value: OsString },
    /// The file of `--exclude-from` could not be read. The inner error names it.
    #[error(transparent)]
    ExcludeFile(list::Error),
    /// A document could not be written to standard output.
    #[error("write error: {0}")]
    Write(io::Error),
}

/// What an option takes as its value.
#[derive(Debug, thiserror::Error)]
pub enum Expected {
    #[error("a whole number, {0} or more")]
    NumberAtLeast(i64),
    #[error("one of {}", .0.join(", "))]
    OneOf(Vec<&'static str>),
    #[error("an encoding such as utf-16le, latin1 or shift_jis")]
    Encoding,
    #[error("PATTERN or PATTERN,NAME, each a heading or a number from 1")]
    Columns,
    #[error("bases or IUPAC codes, such as NGG")]
    Bases,
}
