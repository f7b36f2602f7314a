//! Chooses the matchers and prefilters for the patterns, and explains the choice.
//!
//! There are two entry points: [`query`] for lines of text, which has [`text`] compile each of its
//! terms, and [`sequences`] for FASTA and FASTQ.
//!
//! | File | Its job |
//! |---|---|
//! | `classify` | Divides the patterns into literals and regexes |
//! | `literals`, `method` | Choose the matcher for literals: exact, approximate or by fragments |
//! | `regexes`, `required` | Group the regexes, and extract literals for their prefilter |
//! | `unicode`, `accents` | Case folding, errors counted in characters, and `--ignore-accents` |
//! | `narrow` | Shrinks the alphabet for regexes that repeat large Unicode classes |
//! | `subsequences` | Compiles `--lcs` |
//! | `explain` | What `--explain` says of the literals themselves |
//! | `options`, `error` | The settings, and the errors with their messages |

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
