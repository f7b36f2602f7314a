//! What a span of sequence mode hands over, besides its output and its count.

use crate::input::stream::InputStream;
use crate::sequence::parser::Format;

/// The input as sequence mode reads it.
pub type Stream<'a> = InputStream<'a, SpanState>;

#[derive(Clone, Copy)]
pub enum SpanState {
    /// The span is this many whole records. It starts and ends at a header.
    Records {
        records: u64,
        format: Format,
        has_short_circle: bool,
    },
    /// The span is this many bases inside one long record. It starts and ends at a base.
    InsideRecord { bases: u64, has_hit: bool },
}
