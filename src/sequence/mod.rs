//! Sequence mode: FASTA, FASTQ and raw bases, with records, strands and coordinates.
//!
//! The parser packs the bases of each block into unbroken *codes*, one byte each, with a
//! separator between records. The matchers run on those, so a line break never hides a hit.
//! A *position* counts codes, and an *offset* counts bytes of the input.
//!
//! | File | Its job |
//! |---|---|
//! | `searcher` | What one thread keeps from input to input, and the way in |
//! | `ahead` | Searches the inside of one block, and makes spans of it |
//! | `search` | Goes through an input in order |
//! | `parser`, `batch` | Parse the formats into codes and the starts of records |
//! | `selection` | Scans the codes, and decides which records are selected |
//! | `sites`, `circular`, `history` | Turn hits into rows, with their letters and offsets |
//! | `records` | Prints selected records as they stand in the input |
//!
//! A new format of records goes in `parser`, whose documentation says how. Nothing else here
//! knows one format from another, except for the guess in `ahead`, which is only for speed.

mod ahead;
mod batch;
mod circular;
mod error;
mod history;
mod options;
mod parser;
mod records;
mod search;
mod searcher;
mod selection;
mod sites;
mod span_state;
#[cfg(test)]
mod tests;

pub use options::{Options, Target, Unit};
pub use parser::Parser;
pub use searcher::Searcher;
pub use span_state::SpanState;
