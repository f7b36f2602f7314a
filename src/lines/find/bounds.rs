//! Judges a match of a fixed string by what lies on either side: `-w`, `-x`, and the edges of
//! characters.

use crate::locale::{self, Charset, LONGEST_CHARACTER};
use crate::matcher::Hit;
use crate::matcher::line::Line;
use crate::syntax::expr::{Look, holds};
use crate::syntax::{Bounds, Dialect};
use std::io;
use std::ops::Range;

/// Whether the match at `found` in `text` is within `bounds`.
///
/// `text` must hold a character on each side of the match, unless the line ends there. It may
/// hold other lines too.
#[inline]
pub fn accepts(bounds: Bounds, dialect: Dialect, text: &[u8], found: Range<usize>) -> bool {
    let (before, from_start) = text.split_at(found.start);
    let (to_end, after) = text.split_at(found.end);
    let charset = dialect.charset;
    match bounds {
        Bounds::Anything => true,
        Bounds::Characters if charset == Charset::Bytes => true,
        Bounds::Characters => {
            !locale::splits_character(before, from_start)
                && !locale::splits_character(to_end, after)
        }
        Bounds::Words => {
            holds(Look::WordStartHalfAscii, dialect, before, from_start)
                && holds(Look::WordEndHalfAscii, dialect, to_end, after)
        }
        Bounds::Line => {
            let is_terminator = |&byte: &u8| byte == dialect.terminator;
            before.last().is_none_or(is_terminator) && after.first().is_none_or(is_terminator)
        }
    }
}

/// The same for a line in pieces. It waits for no more bytes after the match than it needs.
pub fn accepts_in_line(
    bounds: Bounds,
    dialect: Dialect,
    line: &mut dyn Line,
    hit: Hit,
    scratch: &mut Vec<u8>,
) -> io::Result<bool> {
    let character = LONGEST_CHARACTER as u64;
    let next_is_ascii = line.piece(hit.end)?.bytes.first().is_none_or(u8::is_ascii);
    let from = hit.start.saturating_sub(character).max(line.start());
    let to = hit.end + if next_is_ascii { 1 } else { character };
    // Only the two ends of a match matter, and copying all of each would take quadratic time.
    let head_end = (hit.start + character).min(hit.end);
    let tail_start = hit.end.saturating_sub(character).max(head_end);
    line.copy(from..head_end, scratch)?;
    line.visit(tail_start..to, &mut |bytes| {
        scratch.extend_from_slice(bytes)
    })?;
    let found = (hit.start - from) as usize..(hit.end - from - (tail_start - head_end)) as usize;
    Ok(accepts(bounds, dialect, scratch, found))
}
