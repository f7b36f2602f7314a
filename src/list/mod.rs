//! Turns typed patterns and files of patterns into entries: a pattern, a name and a place.

pub mod entries;
pub mod load;
mod patterns;
mod table;

pub use load::read_file;
pub use patterns::{MOST_BYTES, MOST_PATTERNS, Patterns};
