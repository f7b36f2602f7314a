//! Chooses the matchers and prefilters for the patterns, and explains the choice.
//!
//! There are two ways in: [`query`] for lines of text, which has [`text`] compile each of its
//! terms, and [`sequences`] for FASTA and FASTQ.

mod accents;
mod classify;
mod error;
mod explain;
mod literals;
mod method;
mod narrow;
mod options;
pub mod query;
mod regexes;
mod required;
pub mod sequences;
pub mod subsequences;
pub mod text;
mod unicode;

pub use error::Error;
pub use method::Method;
