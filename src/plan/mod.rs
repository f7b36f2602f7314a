//! Chooses the matchers and prefilters for the patterns, and explains the choice.
//!
//! There are two ways in: [`text::compile`] for lines of text, and [`sequences`] for FASTA and
//! FASTQ.

mod classify;
mod error;
mod explain;
mod literals;
mod method;
mod options;
mod regexes;
mod required;
pub mod sequences;
pub mod text;
mod unicode;

pub use error::Error;
pub use method::Method;
