//! Reads just enough of a Perl pattern to prepare it for PCRE2, and to find a string that every
//! match holds.

use super::{Bounds, Dialect, Error};
use crate::locale::Charset;
use bstr::ByteSlice;

/// The letters that make a whole escape after a backslash. Others, as in `\x41` or `\p{L}`, may
/// take an argument, which would be mistaken for literal text.
const SIMPLE_ESCAPES: &[u8] = b"dDwWsShHvVRbBAzZKtnr";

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
fn escape_non_ascii(pattern: &[u8]) -> String {
    let mut escaped = String::new();
    for &byte in pattern {
        if byte.is_ascii() {
            escaped.push(char::from(byte));
        } else {
            escaped.push_str(&format!("\\x{byte:02X}"));
        }
    }
    escaped
}

/// A string that every match holds: the longest run of literal characters outside all groups.
/// `None` if there is no such run, or if the pattern is not simple enough to be sure of one.
pub fn required(pattern: &[u8], dialect: Dialect) -> Option<Vec<u8>> {
    // Flags, verbs, comments and quotations all change what the text around them means.
    if sets_flag(pattern, b"ix")
        || pattern.contains_str(b"(*")
        || pattern.contains_str(b"(?#")
        || pattern.contains_str(b"\\Q")
    {
        return None;
    }
    let mut runs = Vec::new();
    let mut run = Vec::new();
    let mut depth = 0;
    for token in tokens(pattern) {
        match *token {
            [b'('] => depth += 1,
            [b')'] => depth -= 1,
            [b'\\', letter] if may_take_argument(letter) => return None,
            _ if depth > 0 => {}
            [b'|'] => return None,
            // The character before these may be absent from a match.
            [b'?' | b'*'] | [b'{', ..] => {
                run.pop();
            }
            _ => {
                if let Some(byte) = literal_byte(token, dialect) {
                    run.push(byte);
                    continue;
                }
            }
        }
        // Any token but a literal ends the run.
        runs.push(std::mem::take(&mut run));
    }
    runs.push(run);
    let longest = runs.into_iter().max_by_key(Vec::len);
    longest.filter(|run| !run.is_empty())
}

/// Whether the escape of `letter` may go on past it.
fn may_take_argument(letter: u8) -> bool {
    letter.is_ascii_alphanumeric() && !SIMPLE_ESCAPES.contains(&letter)
}

/// The byte that `token` matches, if it is a literal that a prefilter would match just as PCRE2
/// does.
fn literal_byte(token: &[u8], dialect: Dialect) -> Option<u8> {
    let byte = match *token {
        [b'.' | b'^' | b'$' | b'+'] => return None,
        [b'\\', byte] if byte.is_ascii_alphanumeric() => return None,
        [byte] | [b'\\', byte] => byte,
        _ => return None,
    };
    // PCRE2 folds more letters than grep does: its `k` also matches the Kelvin sign.
    let folds_differently = dialect.ignore_case && byte.eq_ignore_ascii_case(&b'k');
    (byte.is_ascii() && !folds_differently).then_some(byte)
}
