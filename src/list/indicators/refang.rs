//! Refangs indicators, which publishers defang (`evil[.]com`) so that nobody follows them by
//! accident. Also decodes the escapes of JSON, HTML and Markdown.
//!
//! A scheme such as `hxxp` needs no refanging, since every scheme is dropped.

use crate::syntax::indicator::host;
use bstr::ByteSlice;

/// What may stand between brackets, in any letter case, and what it stands for.
const BRACKETED: [(&str, &str); 8] = [
    (".", "."),
    ("dot", "."),
    (":", ":"),
    ("://", "://"),
    ("/", "/"),
    ("//", "//"),
    ("@", "@"),
    ("at", "@"),
];

/// Escapes, and what each stands for. An escape that is a prefix of another must come after it.
///
/// JSON's `\b` and `\f` are missing. No feed has them, and a Windows path may well have a
/// backslash before a hash.
const ESCAPES: [(&str, &str); 24] = [
    (r"\\.", "."),
    (r"\[.\]", "."),
    (r"\[:\]", ":"),
    (r"\\", r"\"),
    (r"\.", "."),
    (r"\-", "-"),
    (r"\_", "_"),
    (r"\/", "/"),
    ("\\\"", "\""),
    (r"\n", " "),
    (r"\r", " "),
    (r"\t", " "),
    ("&amp;", "&"),
    ("&quot;", "\""),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&nbsp;", " "),
    // Typeset reports have these for a hyphen.
    ("\u{2010}", "-"),
    ("\u{2011}", "-"),
    // These are invisible, and come with text that is pasted from a page.
    ("\u{AD}", ""),
    ("\u{200B}", ""),
    ("\u{200E}", ""),
    ("\u{2060}", ""),
    ("\u{FEFF}", ""),
];

/// Whether a defanging mark or an escape may start with this byte.
#[inline]
fn may_need_refanging(byte: &u8) -> bool {
    matches!(
        byte,
        b'[' | b']' | b'(' | b'{' | b'\\' | b'&' | 0xC2 | 0xE2 | 0xEF
    )
}

/// `line`, refanged and unescaped. It is copied to `buffer` only if it may need a change.
pub fn refang<'a>(line: &'a [u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
    if !line.iter().any(may_need_refanging) {
        return line;
    }
    buffer.clear();
    let mut rest = line;
    while let Some(at) = rest.iter().position(may_need_refanging) {
        buffer.extend_from_slice(&rest[..at]);
        rest = refang_first(&rest[at..], buffer);
    }
    buffer.extend_from_slice(rest);
    buffer
}

/// Whether text has a mark that only defanging would put there.
pub fn is_defanged(text: &[u8]) -> bool {
    let text = text.to_ascii_lowercase();
    let has_bracketed = (0..text.len()).any(|at| bracketed(&text[at..]).is_some());
    let marks = ["hxxp", "meow://", r"\."];
    has_bracketed || marks.iter().any(|mark| text.contains_str(mark))
}

/// Appends to `out` what the start of `text` stands for, and returns the rest.
fn refang_first<'a>(text: &'a [u8], out: &mut Vec<u8>) -> &'a [u8] {
    if let Some((meaning, rest)) = bracketed(text) {
        return push_unspaced(meaning, rest, out);
    }
    for (escape, meaning) in ESCAPES {
        if let Some(rest) = text.strip_prefix(escape.as_bytes()) {
            out.extend_from_slice(meaning.as_bytes());
            return rest;
        }
    }
    if let Some((character, rest)) = unicode_escape(text).or_else(|| numeric_entity(text)) {
        out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        return rest;
    }
    if let Some(rest) = text.strip_prefix(br"\b")
        && rest[host::label_end(rest, 0)..].starts_with(br"\.")
    {
        // This `\b` is a word boundary in a regex.
        out.push(b' ');
        return rest;
    }
    if !is_stray_bracket(out, text) {
        out.push(text[0]);
    }
    &text[1..]
}

/// What a mark such as `[.]` at the start of `text` stands for, and the text after it.
fn bracketed(text: &[u8]) -> Option<(&'static str, &[u8])> {
    let (opening, inside) = text.split_first()?;
    let closing = match opening {
        b'[' => b']',
        b'(' => b')',
        b'{' => b'}',
        _ => return None,
    };
    BRACKETED.into_iter().find_map(|(mark, meaning)| {
        let (written, rest) = inside.split_at_checked(mark.len())?;
        let rest = rest.strip_prefix(&[closing])?;
        let is_mark = written.eq_ignore_ascii_case(mark.as_bytes());
        is_mark.then_some((meaning, rest))
    })
}

/// Appends `meaning`, drops a space on either side of it as in `evil [dot] com`, and returns the
/// rest.
fn push_unspaced<'a>(meaning: &str, rest: &'a [u8], out: &mut Vec<u8>) -> &'a [u8] {
    if matches!(out[..], [.., before, b' '] if before.is_ascii_alphanumeric()) {
        out.pop();
    }
    out.extend_from_slice(meaning.as_bytes());
    // Some tools defang the full stop of a sentence too. The next word has no dot after it.
    let starts_sentence = |word: &[u8]| {
        let letters = word.iter().take_while(|byte| byte.is_ascii_alphabetic());
        let after = word.get(letters.count());
        matches!(word, [b'A'..=b'Z', b'a'..=b'z' | b' ', ..]) && matches!(after, Some(b' ' | b','))
    };
    match rest {
        [b' ', word @ ..] if !starts_sentence(word) => word,
        _ => rest,
    }
}

/// Whether `text` starts with what is left of a mistyped mark, as in `example[.com` or
/// `example.]com`.
fn is_stray_bracket(before: &[u8], text: &[u8]) -> bool {
    match (before, text) {
        ([.., left], [b'[', b'.', right, ..]) | ([.., left, b'.'], [b']', right, ..]) => {
            left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric()
        }
        _ => false,
    }
}

/// The character that a `\u0026` at the start of `text` stands for, and the text after it.
fn unicode_escape(text: &[u8]) -> Option<(char, &[u8])> {
    let (digits, rest) = text.strip_prefix(br"\u")?.split_at_checked(4)?;
    let mut code = 0;
    for &digit in digits {
        code = code * 16 + char::from(digit).to_digit(16)?;
    }
    // A surrogate is not a character, and cannot be part of an indicator.
    Some((char::from_u32(code).unwrap_or(' '), rest))
}

/// Decodes a `&#46;` or `&#x2E;` at the start of `text`. Returns its character and the rest.
fn numeric_entity(text: &[u8]) -> Option<(char, &[u8])> {
    let (radix, number) = match text.strip_prefix(b"&#")? {
        [b'x' | b'X', number @ ..] => (16, number),
        number => (10, number),
    };
    let length = number
        .iter()
        .take_while(|byte| byte.is_ascii_hexdigit())
        .count();
    let (digits, rest) = number.split_at(length);
    let code = u32::from_str_radix(digits.to_str().ok()?, radix).ok()?;
    Some((char::from_u32(code)?, rest.strip_prefix(b";")?))
}
