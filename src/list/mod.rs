//! Turns typed patterns and files of patterns into entries: a pattern, a name and a place.
//!
//! | File | Its job |
//! |---|---|
//! | `load` | Goes through the arguments that give patterns |
//! | `indicators/` | Takes the indicators out of a feed, by their shapes |
//! | `entries` | Takes the entries out of a list or a table, and checks them |
//! | `hints` | Sees when a file would be better read by another option |
//! | `table/` | Cuts a table into cells, and chooses among them |
//! | `primer/` | Reads the bases of a primer as it is ordered |
//! | `pairs` | Joins primers into pairs |
//! | `prosite` | Reads the patterns in `prosite.dat` |
//! | `file`, `workbook` | Read a file and undo its compression, its encoding or Excel's format |
//!
//! People believe an empty result. So whatever here guesses, or leaves something out, gives a
//! [`Notice`], and a guess that is likely to be wrong is an [`Error`].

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
pub use file::read_as_it_stands;
pub use kind::EntryKind;
pub use load::{PatternSource, load};
pub use notice::Notices;
pub use options::{ColumnChoice, ColumnName, Options};
