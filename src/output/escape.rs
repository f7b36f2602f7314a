//! Keeps the bytes of an input from adding a column, a row, or a command to the terminal.

use super::Writer;

/// Whether `bytes` are all printable ASCII. Eight at a time, the test is vectorised.
#[inline]
pub fn is_printable(bytes: &[u8]) -> bool {
    let unprintable = |eight: &[u8; 8]| {
        eight
            .iter()
            .fold(false, |found, byte| found | !(0x20..0x7F).contains(byte))
    };
    match bytes.last_chunk() {
        Some(last) => !bytes.as_chunks().0.iter().chain([last]).any(unprintable),
        None => bytes.iter().all(|byte| (0x20..0x7F).contains(byte)),
    }
}

/// Writes a field of a tab-separated row.
#[inline]
pub fn field(out: &mut Writer, bytes: &[u8], terminal: bool) {
    if is_printable(bytes) {
        return out.write(bytes);
    }
    for piece in bytes.split_inclusive(|byte| b"\t\r\n".contains(byte)) {
        let (text, escape): (_, &[u8]) = match piece {
            [text @ .., b'\t'] => (text, b"\\t"),
            [text @ .., b'\r'] => (text, b"\\r"),
            [text @ .., b'\n'] => (text, b"\\n"),
            text => (text, b""),
        };
        if terminal {
            out.write(&harmless(text))
        } else {
            out.write(text)
        }
        out.write(escape);
    }
}

/// `bytes` with each control character but the tab written as `\xNN`, those from U+0080 to U+009F included.
pub fn harmless(mut bytes: &[u8]) -> Vec<u8> {
    let mut safe = Vec::with_capacity(bytes.len());
    while !bytes.is_empty() {
        let (c, size) = bstr::decode_utf8(bytes);
        let character;
        (character, bytes) = bytes.split_at(size);
        match c.map_or((0x80..0xA0).contains(&character[0]), |c| {
            c.is_control() && c != '\t'
        }) {
            true => character
                .iter()
                .for_each(|byte| safe.extend(format!("\\x{byte:02x}").bytes())),
            false => safe.extend_from_slice(character),
        }
    }
    safe
}
