//! The settings with which patterns for text are compiled.

use super::Method;
use crate::convert::Conversion;
use crate::locale::Encoding;
use crate::matcher::Tuning;
use crate::syntax::{Bounds, Dialect};

/// Up to this many patterns of a kind are not worth a specialised matcher, or an automaton each.
pub const FEW: usize = 16;

/// How patterns for text are to be matched.
#[derive(Clone, Copy)]
pub struct Options {
    pub dialect: Dialect,
    /// The encoding of the patterns and the text. A legacy one is converted to the dialect's UTF-8.
    pub encoding: Encoding,
    pub ignore_accents: bool,
    pub bounds: Bounds,
    pub method: Method,
    /// Each pattern's own occurrences are wanted, so none may be merged with another.
    pub keep_apart: bool,
    pub tuning: Tuning,
}

impl Options {
    /// The conversion to apply to the text, apart from any narrowing of its alphabet.
    pub fn conversion(self) -> Conversion<'static> {
        Conversion {
            encoding: self.encoding,
            strips_accents: self.ignore_accents,
            alphabet: None,
        }
    }
}
