//! What work done ahead hands over in sequence mode, besides its output and its count.

use crate::input::stream::InputStream;
use crate::sequence::parser::Format;

/// The input as sequence mode reads it.
pub type Stream<'a> = InputStream<'a, Resume>;

#[derive(Clone, Copy)]
pub enum Resume {
    /// The work covered this many whole records. It starts and ends at a header.
    Records { records: u64, format: Format },
    /// It covered this many bases inside one long record. It starts and ends at a base.
    InsideRecord { bases: u64, has_hit: bool },
}
