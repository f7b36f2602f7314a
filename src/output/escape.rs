//! Keeps the bytes of an input from sending a command to the terminal.

use std::ops::Range;

const PRINTABLE_ASCII: Range<u8> = 0x20..0x7F;

/// The bytes that are control characters in 8-bit encodings.
const C1_CONTROLS: Range<u8> = 0x80..0xA0;

/// Whether `bytes` are all printable ASCII.
#[inline]
pub fn is_printable(bytes: &[u8]) -> bool {
    // Testing eight bytes with no branch between them lets the test be vectorised.
    let has_unprintable = |eight: &[u8; 8]| {
        eight
            .iter()
            .fold(false, |found, byte| found | !PRINTABLE_ASCII.contains(byte))
    };
    let Some(last_eight) = bytes.last_chunk() else {
        return bytes.iter().all(|byte| PRINTABLE_ASCII.contains(byte));
    };
    let (eights, _) = bytes.as_chunks();
    !eights.iter().any(has_unprintable) && !has_unprintable(last_eight)
}

/// `bytes` with each control character but the tab written as `\xNN`, those from U+0080 to
/// U+009F included.
pub fn for_terminal(mut bytes: &[u8]) -> Vec<u8> {
    let mut escaped = Vec::with_capacity(bytes.len());
    while !bytes.is_empty() {
        let (character, length) = bstr::decode_utf8(bytes);
        let (encoded, rest) = bytes.split_at(length);
        let is_control = match character {
            Some(character) => character.is_control() && character != '\t',
            None => C1_CONTROLS.contains(&encoded[0]),
        };
        if is_control {
            for byte in encoded {
                escaped.extend(format!("\\x{byte:02x}").bytes());
            }
        } else {
            escaped.extend_from_slice(encoded);
        }
        bytes = rest;
    }
    escaped
}
