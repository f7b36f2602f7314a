//! The request and the result of one step of a search within a line.

use std::ops::Range;

/// What the caller needs to know about a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    /// Only whether there is one. The range that is reported means nothing, and no text is kept to
    /// work it out.
    Any,
    /// Where the leftmost-longest match starts and ends.
    Position,
}

/// The outcome of searching one more piece of a line. Offsets are in the whole input.
pub enum Progress {
    Found(Range<u64>),
    /// The search needs another step, and no longer needs the text before this offset. With
    /// [`Want::Position`], no match starts before it.
    NoneBefore(u64),
    /// The rest of the line has no match.
    Done,
}

/// Searches a haystack for the required literals: every match contains one of them. Returns the
/// offset at which the first of them ends, or the haystack's length if there is none.
pub type LiteralPrefilter<'a> = dyn FnMut(&[u8]) -> usize + 'a;
