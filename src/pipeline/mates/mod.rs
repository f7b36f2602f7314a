//! Searches reads in pairs, for `--paired` and `--interleaved`.
//!
//! Each input is searched on a thread of its own (`reader`), which selects nothing, and passes on
//! every record with its verdict (`channel`). The main thread takes the records in step, checks
//! their names, and prints the pairs that are selected (`pairs`, `outputs`).

mod channel;
mod outputs;
mod pairs;
mod reader;

pub use pairs::search_pairs;
pub use reader::SharedSearch;
