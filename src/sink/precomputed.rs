//! The unit of work that one thread does ahead of its turn, for the thread that keeps order.
//!
//! A span is a stretch of an input that can be searched without looking at the text around it:
//!
//! - a whole small file;
//! - the whole lines or records inside a block;
//! - the inside of a line or record that is longer than a block, between two places that no
//!   match comes near (see [`crate::matcher::cut`]).
//!
//! Any thread searches it, with the same code that searches in order, and prints into memory.
//! When the search in order reaches the span's first byte, it writes the output, adds the
//! count and goes on from the span's last byte. A span is only ever a short cut. Where there
//! is none, or where a limit such as `-m` falls inside one, that text is searched in order.

use super::events::Report;
use super::pages::Pages;
use std::io;
use std::ops::Range;

/// A stretch of an input that has been searched and printed into memory.
pub struct Span<State> {
    /// Offsets in the input.
    pub bytes: Range<u64>,
    pub output: Pages,
    pub report: Report,
    /// What ended the search of the input, after `output` was printed.
    pub error: Option<io::Error>,
    /// What else the search in order needs, to go on as if it had read these bytes itself.
    pub state: State,
}
