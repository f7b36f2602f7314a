//! Parsers for patterns: POSIX regexes (BRE and ERE), Perl regexes in outline, IUPAC codes and
//! PROSITE patterns. Also the syntax of indicators of compromise (IOCs).

mod bracket;
mod cursor;
mod dialect;
mod error;
pub mod expr;
pub mod header;
pub mod indicator;
pub mod iupac;
pub mod motif;
pub mod perl;
pub mod posix;

pub use dialect::{Bounds, Dialect, Syntax};
pub use error::{Error, Warning};
