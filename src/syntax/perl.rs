//! Reads just enough of a Perl pattern to bound it, and to find a string that every match holds.

use super::{Bounds, Dialect};
use crate::locale::Charset;
use bstr::ByteSlice;

/// Cuts a pattern into escapes, quotations, classes, counted repetitions and single bytes.
fn tokens(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = match rest {
            [] => return None,
            [b'\\', b'Q', ..] => rest.find(b"\\E").map_or(rest.len(), |end| end + 2),
            [b'\\', _, ..] => 2,
            [b'[', ..] => class_length(rest),
            [b'{', inside @ ..] => {
                let count = inside
                    .iter()
                    .take_while(|byte| b"0123456789, ".contains(byte))
                    .count();
                if inside.get(count) == Some(&b'}') {
                    count + 2
                } else {
                    1
                }
            }
            _ => 1,
        };
        rest.split_off(..length.min(rest.len()))
    })
}

fn class_length(text: &[u8]) -> usize {
    let mut at = 1 + usize::from(text.get(1) == Some(&b'^'));
    at += usize::from(text.get(at) == Some(&b']'));
    loop {
        at += match &text[at.min(text.len())..] {
            [] | [b']', ..] => return at + 1,
            [b'\\', ..] => 2,
            named @ [b'[', b':', ..] => named.find(b":]").map_or(1, |end| end + 2),
            _ => 1,
        };
    }
}

/// Whether the pattern sets one of `flags` for itself, as `(?m)` does.
fn sets_flag(pattern: &[u8], flags: &[u8]) -> bool {
    let mut settings = pattern.split_str(b"(?").skip(1);
    settings.any(|rest| {
        rest.iter()
            .take_while(|byte| byte.is_ascii_alphabetic() || b"^-".contains(byte))
            .any(|byte| flags.contains(byte))
    })
}

/// What PCRE2 is to compile.
pub fn source(pattern: &[u8], dialect: Dialect, bounds: Bounds) -> Result<String, String> {
    // Under -z a line can end with a newline, before which Perl's `$` would match too.
    let strict_end = dialect.terminator != b'\n' && !sets_flag(pattern, b"m");
    let pattern = bstr::concat(tokens(pattern).map(|token| {
        if strict_end && token == b"$" {
            b"\\z"
        } else {
            token
        }
    }));
    let source = match dialect.charset {
        Charset::Utf8 => {
            String::from_utf8(pattern).map_err(|_| "UTF-8 error: the pattern is not valid UTF-8")?
        }
        Charset::Bytes => pattern
            .iter()
            .map(|&byte| {
                if byte.is_ascii() {
                    char::from(byte).into()
                } else {
                    format!("\\x{byte:02X}")
                }
            })
            .collect(),
    };
    Ok(match bounds {
        Bounds::Words => format!("(?<!\\w)(?:{source})(?!\\w)"),
        Bounds::Line => format!("\\A(?:{source}\\E)\\z"),
        _ => source,
    })
}

/// The longest run of plain characters outside all groups, if the pattern is simple enough to be sure of one.
pub fn required(pattern: &[u8], dialect: Dialect) -> Option<Vec<u8>> {
    if sets_flag(pattern, b"ix")
        || pattern.contains_str(b"(*")
        || pattern.contains_str(b"(?#")
        || pattern.contains_str(b"\\Q")
    {
        return None;
    }
    // PCRE2 folds more letters than grep does, among them the Kelvin sign.
    let is_plain =
        |byte: u8| byte.is_ascii() && !(dialect.ignore_case && byte.eq_ignore_ascii_case(&b'k'));
    let (mut runs, mut run, mut depth) = (Vec::new(), Vec::new(), 0);
    for token in tokens(pattern) {
        match *token {
            [b'('] => depth += 1,
            [b')'] => depth -= 1,
            [b'\\', letter]
                if letter.is_ascii_alphanumeric() && !b"dDwWsShHvVRbBAzZKtnr".contains(&letter) =>
            {
                return None;
            }
            _ if depth > 0 => {}
            [b'|'] => return None,
            [b'?' | b'*'] | [b'{', ..] => drop(run.pop()),
            [b'.' | b'^' | b'$' | b'+'] => {}
            [b'\\', byte] if byte.is_ascii_alphanumeric() => {}
            [byte] | [b'\\', byte] if is_plain(byte) => {
                run.push(byte);
                continue;
            }
            _ => {}
        }
        runs.push(std::mem::take(&mut run));
    }
    runs.into_iter()
        .chain([run])
        .max_by_key(Vec::len)
        .filter(|run| !run.is_empty())
}
