//! The settings with which patterns for text are compiled.

use super::Method;
use crate::matcher::Tuning;
use crate::syntax::{Bounds, Dialect};

/// Up to this many patterns of a kind are not worth a specialised matcher, or an automaton each.
pub const FEW: usize = 16;

/// How patterns for text are to be matched.
#[derive(Clone, Copy)]
pub struct Options {
    pub dialect: Dialect,
    /// The patterns lose their diacritics, and the text must lose its own on the way in.
    pub ignore_accents: bool,
    pub bounds: Bounds,
    pub method: Method,
    /// Each pattern's own occurrences are wanted, so none may be merged with another.
    pub keep_apart: bool,
    pub tuning: Tuning,
}
