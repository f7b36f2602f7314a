//! Finds matches.

pub mod block_finder;
pub mod block_query;
mod bounds;
mod converted_line;
pub mod entry;
mod gather;
pub mod line_finder;
pub mod literal_finder;
mod merge;
pub mod resume;
pub mod stream_line;
pub mod subsequences;
mod term_finder;
