//! What work done ahead hands over in line mode, besides its output and its count.

use crate::input::stream::InputStream;

/// The input as line mode reads it.
pub type Stream<'a> = InputStream<'a, Resume>;

pub enum Resume {
    /// The work covered whole lines.
    Lines {
        /// The number of the line after them.
        next_number: u64,
        /// Present if context is shown and one of them is selected.
        context: Option<ContextJoin>,
    },
    /// It covered part of one long line. Only occurrences are counted there, and not the line.
    InsideLine { has_match: bool },
}

impl Resume {
    /// Whether this is part of a line, and has a match.
    pub fn has_match(&self) -> bool {
        matches!(self, Resume::InsideLine { has_match: true })
    }
}

/// The start of a line.
#[derive(Clone, Copy)]
pub struct LinePosition {
    pub offset: u64,
    /// Counted from 1.
    pub number: u64,
}

/// How precomputed lines join the context on either side. Their output starts with the first
/// selected line, since what is shown before that depends on earlier text.
#[derive(Clone, Copy)]
pub struct ContextJoin {
    pub first_selected: LinePosition,
    pub at_end: ContextProgress,
}

/// How far the showing of context has got.
#[derive(Clone, Copy, Default)]
pub struct ContextProgress {
    /// The line after the last that was shown.
    pub after_shown: Option<LinePosition>,
    /// The number of the last selected line, or 0.
    pub last_selected: u64,
    /// How many lines of trailing context are still to be shown.
    pub trailing: u64,
}
