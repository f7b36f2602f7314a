//! Guesses at UTF-16 and UTF-32 that have no byte-order mark and do not start with Latin letters.
//!
//! Almost any bytes are valid UTF-16, so the guess is good enough for a notice, and not for
//! converting the text.

/// The name that `--decode` has for the encoding in which `head` is words or lines of text.
pub fn guess(head: &[u8]) -> Option<&'static str> {
    // A space or a line end has a zero byte, which most inputs lack.
    memchr::memchr(0, head)?;
    let (pairs, _) = head.as_chunks();
    let (fours, _) = head.as_chunks();
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let characters = char::decode_utf16(pairs.iter().copied().map(unit));
        is_text(characters.map(Result::ok))
    };
    let utf32 =
        |unit: fn([u8; 4]) -> u32| is_text(fours.iter().map(|&four| char::from_u32(unit(four))));
    if utf32(u32::from_le_bytes) {
        Some("utf-32le")
    } else if utf32(u32::from_be_bytes) {
        Some("utf-32be")
    } else if is_records_of_text(head) {
        None
    } else if utf16(u16::from_le_bytes) {
        Some("utf-16le")
    } else if utf16(u16::from_be_bytes) {
        Some("utf-16be")
    } else {
        None
    }
}

/// Whether there is a space or a line end among `characters`, and none is invalid or a control. The
/// last is not looked at if it is invalid, since the head may end in the middle of one.
fn is_text(characters: impl Iterator<Item = Option<char>>) -> bool {
    let mut characters = characters.peekable();
    let mut has_whitespace = false;
    while let Some(character) = characters.next() {
        match character {
            Some(' ' | '\t' | '\r' | '\n') => has_whitespace = true,
            Some(character) if !character.is_control() => {}
            None if characters.peek().is_none() => {}
            _ => return false,
        }
    }
    has_whitespace
}

/// Whether `head` is UTF-8 with NULs between its records, as `git log -z` writes. A record that
/// ends in a newline would pass for a line of UTF-16.
fn is_records_of_text(head: &[u8]) -> bool {
    let is_cut_short = |error: std::str::Utf8Error| error.error_len().is_none();
    let is_control = |&byte: &u8| byte.is_ascii_control() && !b"\0\t\r\n\x1B".contains(&byte);
    str::from_utf8(head).err().is_none_or(is_cut_short) && !head.iter().any(is_control)
}
