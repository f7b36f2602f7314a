//! The escapes with which URLs and JSON write a byte: `%2F`, `\/` and `\u002f`.

/// The most bytes of text that stand for one byte of a path.
pub const LONGEST: usize = br"\u002f".len();

/// The byte that is written at `at` in a URL's path, and where its spelling ends.
#[inline]
pub fn path_byte(text: &[u8], at: usize) -> Option<(u8, usize)> {
    let escaped = match text[at..] {
        [b'%', high, low, ..] => hex_byte(high, low).map(|byte| (byte, 3)),
        [b'\\', b'/', ..] => Some((b'/', 2)),
        [b'\\', b'u', b'0', b'0', high, low, ..] => hex_byte(high, low).map(|byte| (byte, LONGEST)),
        [] => return None,
        _ => None,
    };
    let (byte, length) = escaped.unwrap_or((text[at], 1));
    Some((byte, at + length))
}

/// Appends `path` to `decoded`, with its escapes undone.
pub fn decode_path(path: &[u8], decoded: &mut Vec<u8>) {
    let mut at = 0;
    while let Some((byte, end)) = path_byte(path, at) {
        decoded.push(byte);
        at = end;
    }
}

/// A word may seem to start with the rest of an escaped separator, as in `%2Fexample.com` or
/// `\nexample.com`. If the word at `start` does, this is that separator and where its escape ends.
#[inline]
pub fn separator_at(text: &[u8], start: usize) -> Option<(u8, usize)> {
    let (byte, end) = match (text.get(start.checked_sub(1)?)?, text.get(start)?) {
        (b'\\', b'n') => (b'\n', start + 1),
        (b'\\', b'r') => (b'\r', start + 1),
        (b'\\', b't') => (b'\t', start + 1),
        (b'%' | b'\\', _) => path_byte(text, start - 1)?,
        _ => return None,
    };
    let is_separator = byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"-_".contains(&byte);
    (end > start && is_separator).then_some((byte, end))
}

fn hex_byte(high: u8, low: u8) -> Option<u8> {
    let high = char::from(high).to_digit(16)?;
    let low = char::from(low).to_digit(16)?;
    Some((high * 16 + low) as u8)
}
