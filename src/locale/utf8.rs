//! Where the bytes of a character begin and end in UTF-8.

/// The most bytes in a UTF-8 character.
pub const LONGEST_CHARACTER: usize = 4;

/// A character in UTF-8 is a leading byte and up to this many more.
pub const MAX_CONTINUATION_BYTES: usize = LONGEST_CHARACTER - 1;

/// Whether the cut between `before` and `after` falls inside a valid UTF-8 character.
pub fn splits_character(before: &[u8], after: &[u8]) -> bool {
    if !after.first().is_some_and(|&byte| is_continuation(byte)) {
        return false;
    }
    let before = &before[before.len().saturating_sub(MAX_CONTINUATION_BYTES)..];
    let Some(lead) = before.iter().rposition(|&byte| !is_continuation(byte)) else {
        return false;
    };
    let start = &before[lead..];
    let rest = &after[..after.len().min(MAX_CONTINUATION_BYTES)];
    let (character, size) = bstr::decode_utf8([start, rest].concat());
    character.is_some() && size > start.len()
}

/// Whether `byte` can only continue a UTF-8 character, and not begin one.
pub fn is_continuation(byte: u8) -> bool {
    byte & 0b1100_0000 == 0b1000_0000
}

/// How many bytes at the end of `text` begin a UTF-8 character that more bytes could finish.
pub fn partial_character_len(text: &[u8]) -> usize {
    (1..=text.len().min(MAX_CONTINUATION_BYTES))
        .find(|&size| is_partial_character(&text[text.len() - size..]))
        .unwrap_or(0)
}

/// Whether `bytes` are the start of one UTF-8 character, and not all of it.
pub fn is_partial_character(bytes: &[u8]) -> bool {
    // An error has no length when it is only that the bytes ran out.
    str::from_utf8(bytes)
        .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
}
