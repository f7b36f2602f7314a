//! Loads patterns from the command line, pattern files, lists and IOC feeds. Each entry of a list
//! has a pattern, a name, and a place (its file and line).
//!
//! | File | Its job |
//! |---|---|
//! | `load` | Goes through the arguments that give patterns |
//! | `indicators/` | Extracts the indicators (IOCs) from a feed |
//! | `entries` | Reads and validates the entries of a list or a table |
//! | `hints` | Detects files that another option would read better |
//! | `table/` | Splits a table into cells, and chooses its columns |
//! | `primer/` | Reads the bases of an oligo, without its modification codes |
//! | `pairs` | Joins primers into pairs |
//! | `prosite` | Reads the patterns in `prosite.dat` |
//! | `file`, `workbook` | Read a file, and decompress it, transcode it or unpack it as .xlsx |
//!
//! A misread list looks like a search that found nothing. So every guess and every skipped entry
//! gives a notice, and a guess that is likely to be wrong is an [`Error`].

pub mod entries;
mod error;
pub mod file;
mod hints;
pub mod indicators;
mod kind;
mod load;
mod notice;
mod options;
mod pairs;
mod primer;
mod prosite;
mod table;
mod workbook;

pub use error::Error;
pub use file::read_verbatim;
pub use kind::EntryKind;
pub use load::{PatternSource, load};
pub use notice::Notices;
pub use options::{ColumnChoice, ColumnName, Options};
