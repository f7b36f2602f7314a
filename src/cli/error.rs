//! Everything that can go wrong before a search starts, and its wording.
//!
//! Where GNU grep has a message for the same mistake, the wording follows it.

use crate::list;
use crate::simd::Level;
use bstr::BString;
use std::ffi::OsString;
use std::{fmt, io};

/// Why a command line was not run. A field called `option` holds the option's spelling, with its
/// dashes.
#[derive(Debug)]
pub enum Error {
    // Found while parsing. A `word` is what was typed after the two dashes.
    UnknownLongOption {
        word: BString,
        likely: Option<&'static str>,
    },
    AmbiguousLongOption {
        word: BString,
        candidates: Vec<&'static str>,
    },
    UnknownShortOption {
        letter: u8,
    },
    UnexpectedValue {
        name: &'static str,
    },
    MissingLongValue {
        name: &'static str,
    },
    MissingShortValue {
        letter: u8,
    },

    // Options that do not go together.
    Conflict {
        option: String,
        other: String,
    },
    Needs {
        option: String,
        needed: &'static str,
    },
    InvertNeedsRecords {
        option: String,
        mode: String,
    },
    ColoredJson,
    ConflictingSyntaxes,

    // Values that an option does not take.
    InvalidValue {
        option: String,
        value: BString,
        expected: Expected,
    },
    InvalidMaxCount,
    InvalidContextLength {
        value: BString,
    },
    UnknownBinaryFilesType,
    UnknownDevicesMethod,

    // Failures outside the command line itself.
    UnknownSimdLevel {
        value: OsString,
    },
    /// The file of `--exclude-from` could not be read. The inner error names it.
    ExcludeFile(list::Error),
    /// A document could not be written to standard output.
    Write(io::Error),
}

/// What an option takes as its value.
#[derive(Debug)]
pub enum Expected {
    NumberAtLeast(i64),
    OneOf(Vec<&'static str>),
    Encoding,
    Columns,
    Bases,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::UnknownLongOption { word, likely } => {
                write!(f, "unrecognized option '--{word}'")?;
                match likely {
                    Some(name) => write!(f, "; did you mean --{name}?"),
                    None => Ok(()),
                }
            }
            Error::AmbiguousLongOption { word, candidates } => {
                write!(f, "option '--{word}' is ambiguous; possibilities:")?;
                for name in candidates {
                    write!(f, " '--{name}'")?;
                }
                Ok(())
            }
            Error::UnknownShortOption { letter } => {
                write!(f, "invalid option -- '{}'", BString::from([*letter]))
            }
            Error::UnexpectedValue { name } => {
                write!(f, "option '--{name}' doesn't allow an argument")
            }
            Error::MissingLongValue { name } => write!(f, "option '--{name}' requires an argument"),
            Error::MissingShortValue { letter } => {
                let letter = char::from(*letter);
                write!(f, "option requires an argument -- '{letter}'")
            }
            Error::Conflict { option, other } => write!(f, "{option} cannot be used with {other}"),
            Error::Needs { option, needed } => write!(f, "{option} needs {needed}"),
            Error::InvertNeedsRecords { option, mode } => {
                write!(
                    f,
                    "{option} can be used with {mode} only to choose --records"
                )
            }
            Error::ColoredJson => f.write_str("--json cannot be used with --color=always"),
            Error::ConflictingSyntaxes => f.write_str("conflicting matchers specified"),
            Error::InvalidValue {
                option,
                value,
                expected,
            } => {
                write!(
                    f,
                    "invalid argument '{value}' for '{option}': it takes {expected}"
                )
            }
            Error::InvalidMaxCount => f.write_str("invalid max count"),
            Error::InvalidContextLength { value } => {
                write!(f, "{value}: invalid context length argument")
            }
            Error::UnknownBinaryFilesType => f.write_str("unknown binary-files type"),
            Error::UnknownDevicesMethod => f.write_str("unknown devices method"),
            Error::UnknownSimdLevel { value } => {
                let value = value.display();
                let levels = Level::NAMES.join(", ");
                write!(f, "SGREP_SIMD is '{value}', and must be one of {levels}")
            }
            Error::ExcludeFile(error) => write!(f, "{error}"),
            Error::Write(error) => write!(f, "write error: {error}"),
        }
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expected::NumberAtLeast(least) => write!(f, "a whole number, {least} or more"),
            Expected::OneOf(names) => write!(f, "one of {}", names.join(", ")),
            Expected::Columns => {
                f.write_str("PATTERN or PATTERN,NAME, each a heading or a number from 1")
            }
            Expected::Bases => f.write_str("bases or IUPAC codes, such as NGG"),
            Expected::Encoding => f.write_str("an encoding such as utf-16le, latin1 or shift_jis"),
        }
    }
}
