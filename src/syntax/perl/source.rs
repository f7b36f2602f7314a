//! Writes the text that PCRE2 compiles for a Perl pattern.

use crate::locale::Charset;
use crate::syntax::{Bounds, Dialect, Error};
use bstr::ByteSlice;

/// Cuts a pattern into escapes, quotations, classes, counted repetitions and single bytes.
fn tokens(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = match rest {
            [] => return None,
            [b'\\', b'Q', ..] => length_through(rest, b"\\E").unwrap_or(rest.len()),
            [b'\\', _, ..] => 2,
            [b'[', ..] => class_length(rest),
            [b'{', ..] => repetition_length(rest).unwrap_or(1),
            _ => 1,
        };
        let (token, after) = rest.split_at(length);
        rest = after;
        Some(token)
    })
}

/// The length of `text` up to the end of the first `closing` in it.
fn length_through(text: &[u8], closing: &[u8]) -> Option<usize> {
    text.find(closing).map(|at| at + closing.len())
}

/// The length of the counted repetition, such as `{2,5}`, that `text` starts with, if its brace
/// opens one.
fn repetition_length(text: &[u8]) -> Option<usize> {
    let is_inside = |byte: &&u8| b"0123456789, ".contains(byte);
    let closing = 1 + text[1..].iter().take_while(is_inside).count();
    (text.get(closing) == Some(&b'}')).then_some(closing + 1)
}

/// The length of the class that `text` starts with, or of all of `text` if the class is never
/// closed.
fn class_length(text: &[u8]) -> usize {
    let mut at = 1;
    if text.get(at) == Some(&b'^') {
        at += 1;
    }
    // A bracket that comes first is a member.
    if text.get(at) == Some(&b']') {
        at += 1;
    }
    while at < text.len() {
        at += match &text[at..] {
            [b']', ..] => return at + 1,
            [b'\\', ..] => 2,
            named @ [b'[', b':', ..] => length_through(named, b":]").unwrap_or(1),
            _ => 1,
        };
    }
    text.len()
}

/// Whether the pattern may change one of `flags` for itself, as `(?m)` does.
fn sets_flag(pattern: &[u8], flags: &[u8]) -> bool {
    let is_in_setting = |byte: &&u8| byte.is_ascii_alphabetic() || b"^-".contains(byte);
    pattern.split_str(b"(?").skip(1).any(|rest| {
        let mut setting = rest.iter().take_while(is_in_setting);
        setting.any(|byte| flags.contains(byte))
    })
}

/// The text that PCRE2 is to compile.
pub fn source(pattern: &[u8], dialect: Dialect, bounds: Bounds) -> Result<String, Error> {
    // Under -z a line can end with a newline, before which Perl's `$` would match too.
    let strict_end = dialect.terminator != b'\n' && !sets_flag(pattern, b"m");
    let mut rewritten = Vec::new();
    for token in tokens(pattern) {
        if strict_end && token == b"$" {
            rewritten.extend_from_slice(b"\\z");
        } else {
            rewritten.extend_from_slice(token);
        }
    }
    let source = match dialect.charset {
        Charset::Utf8 => String::from_utf8(rewritten).map_err(|_| Error::InvalidUtf8)?,
        Charset::Bytes => escape_non_ascii(&rewritten),
    };
    Ok(match bounds {
        Bounds::Words => format!("(?<!\\w)(?:{source})(?!\\w)"),
        // The `\E` ends any quotation that the pattern left open.
        Bounds::Line => format!("\\A(?:{source}\\E)\\z"),
        Bounds::Anything | Bounds::Characters => source,
    })
}

/// Writes each byte beyond ASCII as an escape, since the `pcre2` crate takes a pattern only as a
/// string.
fn escape_non_ascii(mut rest: &[u8]) -> String {
    let mut escaped = String::new();
    let mut is_quoted = false;
    while let Some(&first) = rest.first() {
        let mut length = 1;
        match *rest {
            [0x80..=0xFF, ..] if is_quoted => escaped += &format!("\\E\\x{first:02X}\\Q"),
            [0x80..=0xFF, ..] => escaped += &format!("\\x{first:02X}"),
            // The backslash of the escape takes the place of this one.
            [b'\\', 0x80..=0xFF, ..] if !is_quoted => {}
            [b'\\', second, ..] if !is_quoted || second == b'E' => {
                is_quoted = second == b'Q';
                escaped.extend(['\\', char::from(second)]);
                length = 2;
            }
            _ => escaped.push(char::from(first)),
        }
        rest = &rest[length..];
    }
    escaped
}
