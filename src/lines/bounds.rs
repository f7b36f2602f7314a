//! Judges a match of a fixed string by what lies on either side: `-w`, `-x`, and the edges of characters.

use crate::locale::{self, Charset};
use crate::matcher::Hit;
use crate::matcher::line::Line;
use crate::syntax::expr::{Look, holds};
use crate::syntax::{Bounds, Dialect};
use std::io;

/// Enough bytes for one character.
pub const NEIGHBOUR: u64 = 4;

/// `text` holds the match, and a character on each side unless the line ends there. It may hold other lines too.
#[inline]
pub fn accepts(bounds: Bounds, dialect: Dialect, text: &[u8], start: usize, end: usize) -> bool {
    let (at_start, at_end, charset) = (text.split_at(start), text.split_at(end), dialect.charset);
    match bounds {
        Bounds::Anything => true,
        Bounds::Characters => [at_start, at_end].iter().all(|(before, after)| {
            charset == Charset::Bytes || !locale::splits_character(before, after)
        }),
        Bounds::Words => {
            holds(Look::WordStartHalfAscii, charset, at_start.0, at_start.1)
                && holds(Look::WordEndHalfAscii, charset, at_end.0, at_end.1)
        }
        Bounds::Line => [at_start.0.last(), at_end.1.first()]
            .into_iter()
            .flatten()
            .all(|&byte| byte == dialect.terminator),
    }
}

/// The same for a line in pieces. It waits only for the bytes after the match that it needs.
pub fn accepts_in(
    bounds: Bounds,
    dialect: Dialect,
    line: &mut dyn Line,
    hit: Hit,
    scratch: &mut Vec<u8>,
) -> io::Result<bool> {
    let from = hit.start.saturating_sub(NEIGHBOUR).max(line.start());
    let next_is_ascii = line.piece(hit.end)?.bytes.first().is_none_or(u8::is_ascii);
    line.copy(
        from..hit.end + if next_is_ascii { 1 } else { NEIGHBOUR },
        scratch,
    )?;
    Ok(accepts(
        bounds,
        dialect,
        scratch,
        (hit.start - from) as usize,
        (hit.end - from) as usize,
    ))
}
