//! Turns the text of a pattern into an expression: BRE, ERE, the outline of Perl's, IUPAC codes
//! and PROSITE's syntax. It also knows how indicators of compromise are written.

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
