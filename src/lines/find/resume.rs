//! What a span of line mode hands over, besides its output and its count.

use crate::input::stream::InputStream;

/// The input as line mode reads it.
pub type Stream<'a> = InputStream<'a, SpanState>;

pub enum SpanState {
    /// The span is whole lines.
    Lines {
        /// The number of the line after the span.
        next_number: u64,
        /// Present if context is shown and the span has a selected line.
        context: Option<SpanContext>,
    },
    /// The span is inside one long line. Its count is that of the occurrences if those are
    /// wanted, and otherwise 1 if it has a match.
    InsideLine,
}

/// The start of a line.
#[derive(Clone, Copy)]
pub struct LinePosition {
    pub offset: u64,
    /// Counted from 1.
    pub number: u64,
}

/// How a span joins the context on either side. Its output starts with its first selected
/// line, since what is shown before that depends on earlier text.
pub struct SpanContext {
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
