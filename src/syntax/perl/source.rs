//! Writes the text that PCRE2 compiles for a Perl pattern.
//!
//! PCRE2 has options for all that is done here: for `-x`, for a `$` that matches only at the end,
//! for a locale's tables and for a pattern that is not UTF-8. But the `pcre2` crate offers none of
//! them.

use super::single_bytes::spell_out;
use super::tokens::{Token, TokenKind, Tokens, escape_length, split_settings};
use crate::locale::Charset;
use crate::syntax::{Bounds, Dialect, Error};
use bstr::ByteSlice;

pub struct Source {
    /// What must stand at the very start, such as `(*UCP)`.
    pub settings: String,
    pub body: String,
}

/// The text that PCRE2 is to compile. For [`Bounds::Line`], the pattern must be valid by itself.
pub fn source(pattern: &[u8], dialect: Dialect, bounds: Bounds) -> Result<Source, Error> {
    // As in grep, `-w` wraps the pattern in more text, which a setting or a comment can break.
    let pattern = match bounds {
        Bounds::Words => &[b"(?<!\\w)(?:", pattern, b")(?!\\w)"].concat(),
        _ => pattern,
    };
    let (settings, pattern) = split_settings(pattern);
    let is_utf8 = dialect.charset == Charset::Utf8 || settings.contains_str("(*UTF)");
    let mut body = Vec::new();
    for token in Tokens::new(pattern, dialect.ignore_case) {
        // Under -z a line can end with a newline, before which Perl's `$` would match too.
        if token.text == b"$" && !token.flags.multiline && dialect.terminator != b'\n' {
            body.extend_from_slice(b"\\z");
        } else if is_utf8 {
            body.extend_from_slice(token.text);
        } else {
            write_bytes(&token, dialect, &mut body);
        }
    }
    if bounds == Bounds::Line {
        // The `\E` closes any `\Q` that the pattern left open, and the newline ends any comment.
        body = [b"\\A(?:", &body[..], b"\\E(?x)\r\n)\\z"].concat();
    }
    let text = |bytes| String::from_utf8(bytes).map_err(|_| Error::InvalidUtf8);
    Ok(Source {
        settings: text(settings.to_vec())?,
        body: text(body)?,
    })
}

/// Writes a token of a non-UTF-8 pattern, with its non-ASCII bytes escaped.
fn write_bytes(token: &Token, dialect: Dialect, body: &mut Vec<u8>) {
    let in_locale = |item: &[u8]| {
        let is_single_byte = dialect.locale.is_single_byte();
        is_single_byte.then(|| spell_out(item, dialect, token.flags.ignore_case))?
    };
    let high_byte = |byte: u8| {
        let outside_class = in_locale(&[byte]).filter(|_| token.kind == TokenKind::Quotation);
        outside_class.unwrap_or_else(|| format!("\\x{byte:02X}"))
    };
    if token.kind == TokenKind::Item
        && let Some(spelled) = in_locale(token.text)
    {
        return body.extend(spelled.bytes());
    }

    let mut rest = token.text;
    while let Some(&first) = rest.first() {
        let length = if first == b'\\' {
            escape_length(rest)
        } else {
            1
        };
        let part;
        (part, rest) = rest.split_at(length);
        if let [byte @ 0x80..=0xFF] | [b'\\', byte @ 0x80..=0xFF] = *part {
            body.extend(high_byte(byte).bytes());
            continue;
        }
        // The only longer part that may validly hold non-ASCII bytes is `\Q...\E`.
        for &byte in part {
            if byte.is_ascii() {
                body.push(byte);
            } else {
                body.extend(format!("\\E{}\\Q", high_byte(byte)).bytes());
            }
        }
    }
}
