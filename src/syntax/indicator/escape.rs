//! The escapes with which URLs, JSON, HTML and loggers write a byte: `%2F`, `\/`, `\u002f`,
//! `&amp;`, `\x2F` and `#011`.

/// The most bytes of text that stand for one byte of a path.
pub const LONGEST: usize = br"\u002f".len();

/// The byte that is written at `at` in a URL's path, and where its spelling ends.
#[inline]
pub fn path_byte(text: &[u8], at: usize) -> Option<(u8, usize)> {
    let escaped = match text[at..] {
        [b'%', high, low, ..] => hex_byte(high, low).map(|byte| (byte, 3)),
        [b'\\', b'/', ..] => Some((b'/', 2)),
        [b'\\', b'u', b'0', b'0', high, low, ..] => hex_byte(high, low).map(|byte| (byte, LONGEST)),
        [b'\\', b'x', high, low, ..] => hex_byte(high, low).map(|byte| (byte, 4)),
        [b'&', b'a', b'm', b'p', b';', ..] => Some((b'&', 5)),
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
/// `\nexample.com`, or of an ANSI colour sequence. If the word at `start` does, this is where the
/// escape ends.
#[inline]
pub fn separator_end(text: &[u8], start: usize) -> Option<usize> {
    let (byte, end) = match (text.get(start.checked_sub(1)?)?, &text[start..]) {
        (b'\\', [b'n' | b'r' | b't', ..]) => return Some(start + 1),
        // syslog writes a control character in octal, as C does.
        (b'#' | b'\\', [b'0', b'0'..=b'4', b'0'..=b'7', ..]) => return Some(start + 3),
        (b'[' | b';' | b':', _) => return color_end(text, start),
        // A URL within a URL is escaped twice.
        (b'%', &[b'2', b'5', high, low, ..]) => (hex_byte(high, low)?, start + 4),
        (b'%' | b'\\', _) => path_byte(text, start - 1)?,
        _ => return None,
    };
    let is_separator = byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"-_".contains(&byte);
    (end > start && is_separator).then_some(end)
}

/// Where a sequence such as `ESC[1;31m` ends, if its last number starts at `start`.
fn color_end(text: &[u8], start: usize) -> Option<usize> {
    const LONGEST_NUMBERS: usize = "1;38:2::255:255:".len();
    /// The byte ESC, and how loggers write it.
    const ESCAPES: [&str; 8] = [
        "\x1B", "#033", r"\033", r"\x1b", r"\x1B", r"\u001b", r"\u001B", "^[",
    ];
    let digits = text[start..].iter().take(3);
    let letter = start + digits.take_while(|byte| byte.is_ascii_digit()).count();
    if !matches!(text.get(letter), Some(b'm' | b'K')) {
        return None;
    }
    let numbers = text[..start].iter().rev().take(LONGEST_NUMBERS);
    let numbers = numbers.take_while(|&&byte| byte.is_ascii_digit() || b";:".contains(&byte));
    let before = text[..start - numbers.count()].strip_suffix(b"[")?;
    let is_color = ESCAPES
        .iter()
        .any(|escape| before.ends_with(escape.as_bytes()));
    is_color.then_some(letter + 1)
}

fn hex_byte(high: u8, low: u8) -> Option<u8> {
    let high = char::from(high).to_digit(16)?;
    let low = char::from(low).to_digit(16)?;
    Some((high * 16 + low) as u8)
}
