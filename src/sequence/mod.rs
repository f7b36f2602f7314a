//! Sequence mode: FASTA, FASTQ, GenBank, EMBL and raw bases, with records, strands and coordinates.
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
//! | `formats` | Tells what an input is from its first line |
//! | `annotation`, `oddities` | Find the name of a GenBank or EMBL record; keep what earns a notice |
//! | `parser/`, `batch` | Parse the formats into codes and the starts of records |
//! | `selection` | Scans the codes, and decides which records are selected |
//! | `record_judge` | Judges a record as a whole: `--ids`, `--in-headers` and `--lcs` |
//! | `record_hits` | Keeps which patterns hit a record |
//! | `sites`, `rows` | Turn hits into rows, and count and print those |
//! | `circular`, `circular_expressions` | Find the hits that cross the origin |
//! | `history` | Keeps the letters and offsets that a hit may still need |
//! | `records`, `painter` | Print selected records as they stand in the input, and colour their hits |
//!
//! A new format of records goes in `parser`, whose documentation says how. What comes after
//! the parser does not know one format from another. The guess in `ahead` is only for speed.

mod ahead;
mod circular;
mod error;
mod find;
mod options;
mod parser;
mod print;
mod search;
mod searcher;
mod selection;
#[cfg(test)]
mod tests;

pub use find::resume::SpanState;
pub use options::{Mates, Options, Target, Unit};
pub use parser::Parser;
pub use searcher::Searcher;
