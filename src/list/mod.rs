//! Turns typed patterns and files of patterns into entries: a pattern, a name and a place.

pub mod entries;
mod load;
mod patterns;
mod table;

pub use entries::Entries;
pub use load::{Notify, PatternSource, load, read_file};
pub use patterns::{MAX_BYTES, MAX_PATTERNS, Patterns};
