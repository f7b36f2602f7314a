//! The pieces of a JSON object on one line.
//!
//! Bytes that are not UTF-8 are replaced, and their object is then marked `"lossy":true`.

use super::escape;
use super::writer::Writer;
use crate::patterns::PatternInfo;
use std::borrow::Cow;

/// One object while it is being written.
#[derive(Default)]
pub struct Object {
    has_keys: bool,
    /// Whether any bytes have been replaced.
    pub lossy: bool,
}

impl Object {
    /// Writes a key and its colon, after the opening brace or a comma.
    #[inline]
    pub fn key(&mut self, out: &mut Writer, key: &str) {
        out.write(if self.has_keys { b",\"" } else { b"{\"" });
        out.write(key.as_bytes());
        out.write(b"\":");
        self.has_keys = true;
    }

    pub fn string(&mut self, out: &mut Writer, bytes: &[u8]) {
        out.byte(b'"');
        self.characters(out, bytes);
        out.byte(b'"');
    }

    /// Writes part of the inside of a string.
    pub fn characters(&mut self, out: &mut Writer, bytes: &[u8]) {
        if escape::is_printable(bytes) && memchr::memchr2(b'"', b'\\', bytes).is_none() {
            out.write(bytes);
            return;
        }
        let text = String::from_utf8_lossy(bytes);
        self.lossy |= matches!(text, Cow::Owned(_));
        let quoted = serde_json::Value::from(&*text).to_string();
        out.write(&quoted.as_bytes()[1..quoted.len() - 1]);
    }

    /// Writes the keys that say which pattern matched.
    pub fn pattern(&mut self, out: &mut Writer, pattern: PatternInfo) {
        self.key(out, "name");
        self.string(out, pattern.name);
        self.key(out, "pattern");
        self.string(out, pattern.text);
        if let Some(indicator) = pattern.indicator {
            self.key(out, "kind");
            self.string(out, indicator.kind.as_bytes());
            self.key(out, "source");
            out.byte(b'"');
            self.characters(out, indicator.file.as_bytes());
            out.byte(b':');
            out.number(indicator.line);
            out.byte(b'"');
        }
    }

    /// Ends the object and its line.
    pub fn close(&self, out: &mut Writer) {
        if self.lossy {
            out.write(b",\"lossy\":true");
        }
        out.byte(b'}');
        out.end_line(b'\n');
    }
}
