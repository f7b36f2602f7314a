//! Turns typed patterns and files of patterns into entries: a pattern, a name and a place.

pub mod entries;
mod error;
mod kind;
mod layout;
mod load;
mod notice;
mod patterns;
mod table;

pub use error::Error;
pub use kind::EntryKind;
pub use load::{Notify, PatternSource, load, read_file};
pub use notice::Notice;
pub use patterns::{MAX_BYTES, MAX_PATTERNS, Patterns, Place};
