//! Sequence mode: FASTA, FASTQ, GenBank, EMBL and raw bases, with records, strands and coordinates.
//!
//! The parser packs the bases of each block into unbroken *codes*, one byte each, with a
//! separator between records. The matchers run on those, so a line break never hides a hit.
//! A *position* counts codes, and an *offset* counts bytes of the input.
//!
//! | File | Its job |
//! |---|---|
//! | `searcher` | What one thread keeps from input to input, and the way in |
//! | `ahead` | Parses one block ahead of its turn, and searches its inside |
//! | `search` | The sequential pass through an input |
//! | `selection` | Opens and closes the records, and decides which are selected |
//! | `motif_search` | Feeds the codes to the matcher, and passes its hits on |
//! | `print/` | Gives the sink sites and records |
//! | `circular/` | Finds the hits that cross the origin |
//! | `find/` | Judges whole records, and keeps what a hit may still need |
//! | `parser/` | Parses the formats into codes and the starts of records |
//! | `options`, `error` | What the command line settles, and what can be wrong with the data |
//!
//! Each uses only those below it in the table. A new format of records goes in `parser/`, whose
//! documentation says how. What comes after the parser does not know one format from another. The
//! guess in `ahead` is only for speed.

mod ahead;
mod circular;
mod error;
mod find;
mod motif_search;
mod options;
mod parser;
mod print;
mod search;
mod searcher;
mod selection;
#[cfg(test)]
mod tests;

pub use options::{Options, Unit};
pub use searcher::SequenceSearcher;
