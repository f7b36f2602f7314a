//! Host names and email addresses.
//!
//! A name is *labels* with dots between them. A label is letters, digits, hyphens and underscores.
//! Its letters are those that UTF-8 writes in one or two bytes, which covers Latin, Greek and
//! Cyrillic. That excludes scripts, such as Chinese, that put no space between a word and a host
//! name.

use bstr::ByteSlice;

/// The most bytes in a host name.
pub const LONGEST: usize = 253;
/// The most bytes in the mailbox, or local part, of an email address: what precedes the `@`.
pub const LONGEST_MAILBOX: usize = 64;
/// No label starts or ends with a hyphen, so up to this many beside a name are punctuation, as in
/// `example.com->`.
pub const MAX_DASHES: usize = 2;

/// Top-level domains that are in use, and are not in the root zone.
const UNOFFICIAL_TLDS: [&str; 3] = ["onion", "bit", "bazar"];

/// The capitals whose lower case cannot be part of a label.
const KEPT_CAPITALS: [char; 3] = ['İ', 'Ⱥ', 'Ⱦ'];

#[inline]
fn is_ascii_label_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_'
}

fn is_two_byte_letter(first: u8, second: u8) -> bool {
    let pair = [first, second];
    // The few letters below U+00C0 are symbols, such as the ordinal indicators.
    first >= 0xC3 && str::from_utf8(&pair).is_ok_and(|text| text.chars().all(char::is_alphabetic))
}

/// The length of the character at `at`, if it can be part of a label.
#[inline]
pub fn label_character_at(text: &[u8], at: usize) -> Option<usize> {
    match *text.get(at..)? {
        [byte, ..] if byte.is_ascii() => is_ascii_label_byte(byte).then_some(1),
        [first, second, ..] => is_two_byte_letter(first, second).then_some(2),
        _ => None,
    }
}

/// The length of the character that ends at `at`, if it can be part of a label.
#[inline]
fn label_character_before(text: &[u8], at: usize) -> Option<usize> {
    match text[..at] {
        [.., byte] if byte.is_ascii() => is_ascii_label_byte(byte).then_some(1),
        [.., first, second] => is_two_byte_letter(first, second).then_some(2),
        _ => None,
    }
}

/// Where the label that runs on from `at` ends.
#[inline]
pub fn label_end(text: &[u8], mut at: usize) -> usize {
    while let Some(length) = label_character_at(text, at) {
        at += length;
    }
    at
}

/// Where the label that runs up to `at` starts, unless that is before `floor`.
#[inline]
pub fn label_start(text: &[u8], mut at: usize, floor: usize) -> Option<usize> {
    while at >= floor {
        match label_character_before(text, at) {
            Some(length) => at -= length,
            None => return Some(at),
        }
    }
    None
}

/// Whether a name goes on after the label that ends at `at`. A dot with no label after it only
/// ends a sentence, or makes the name absolute.
#[inline]
pub fn has_next_label(text: &[u8], at: usize) -> bool {
    text.get(at) == Some(&b'.')
        && text.get(at + 1) != Some(&b'-')
        && label_character_at(text, at + 1).is_some()
}

/// Where the name that runs on from `at` ends, with any hyphens after it.
pub fn name_end(text: &[u8], at: usize) -> usize {
    let mut end = label_end(text, at);
    while has_next_label(text, end) {
        end = label_end(text, end + 1);
    }
    end
}

/// Moves `start` past the hyphens that are punctuation before a name.
#[inline]
pub fn skip_dashes(text: &[u8], start: usize) -> usize {
    let bytes = text[start..].iter().take(MAX_DASHES);
    start + bytes.take_while(|&&byte| byte == b'-').count()
}

/// Moves `end` back before the hyphens that are punctuation after a name.
#[inline]
pub fn trim_dashes(text: &[u8], end: usize) -> usize {
    let bytes = text[..end].iter().rev().take(MAX_DASHES);
    end - bytes.take_while(|&&byte| byte == b'-').count()
}

/// Whether the byte at `at` is a `.` or a `+` that continues a mailbox.
fn joins_mailbox(text: &[u8], at: usize) -> bool {
    matches!(text.get(at), Some(b'.' | b'+')) && label_character_before(text, at).is_some()
}

/// Where the mailbox that starts at `start` ends, unless it is too long to be one.
pub fn mailbox_end(text: &[u8], start: usize) -> Option<usize> {
    let text = &text[..text.len().min(start + LONGEST_MAILBOX + 1)];
    let mut end = label_end(text, start);
    while joins_mailbox(text, end) {
        end = label_end(text, end + 1);
    }
    (end - start <= LONGEST_MAILBOX).then_some(end)
}

/// Where the mailbox that runs up to `end` starts, unless that is before `floor`.
pub fn mailbox_start(text: &[u8], end: usize, floor: usize) -> Option<usize> {
    let mut start = label_start(text, end, floor)?;
    while start > 0 && joins_mailbox(text, start - 1) {
        start = label_start(text, start - 1, floor)?;
    }
    Some(start)
}

/// Appends `name` to `out` in lower case, except for [`KEPT_CAPITALS`].
#[inline]
pub fn push_lowercase(name: &[u8], out: &mut Vec<u8>) {
    if name.is_ascii() {
        out.extend(name.iter().map(u8::to_ascii_lowercase));
        return;
    }
    for piece in name.to_str_lossy().split_inclusive(KEPT_CAPITALS) {
        let lowered = piece.trim_end_matches(KEPT_CAPITALS);
        out.extend_from_slice(lowered.to_lowercase().as_bytes());
        out.extend_from_slice(&piece.as_bytes()[lowered.len()..]);
    }
}

/// Appends `name` to `out` as DNS writes it, in lower case and Punycode. Two spellings of one host
/// are the same in this form.
#[inline]
pub fn push_dns_form(name: &[u8], out: &mut Vec<u8>) {
    if name.is_ascii() {
        push_lowercase(name, out);
        return;
    }
    let name = name.to_str_lossy().to_lowercase();
    for (index, label) in name.split('.').enumerate() {
        if index > 0 {
            out.push(b'.');
        }
        if !label.is_ascii()
            && let Ok(encoded) = punycode::encode(label)
        {
            out.extend_from_slice(b"xn--");
            out.extend_from_slice(encoded.as_bytes());
        } else {
            out.extend_from_slice(label.as_bytes());
        }
    }
}

/// The label after the last dot, if there is a dot.
pub fn last_label(name: &[u8]) -> Option<&[u8]> {
    name.rfind_byte(b'.').map(|dot| &name[dot + 1..])
}

/// Whether `name` has two labels or more, of which the last is a real top-level domain.
pub fn is_host(name: &[u8], scratch: &mut Vec<u8>) -> bool {
    let Some(last) = last_label(name) else {
        return false;
    };
    if name.len() > LONGEST || name[0] == b'.' || last.first().is_none_or(u8::is_ascii_digit) {
        return false;
    }
    scratch.clear();
    push_dns_form(last, scratch);
    str::from_utf8(scratch).is_ok_and(|last| tld::exist(last) || UNOFFICIAL_TLDS.contains(&last))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_in_lower_case_is_still_a_label_with_the_same_form_in_dns() {
        let labels = ('\u{80}'..'\u{800}').map(|letter| format!("A{letter}B").into_bytes());
        for label in labels.filter(|label| label_end(label, 0) == label.len()) {
            let mut lowered = Vec::new();
            push_lowercase(&label, &mut lowered);
            assert_eq!(label_end(&lowered, 0), lowered.len(), "{}", label.as_bstr());
            let [before, after] = [&label, &lowered].map(|name| {
                let mut form = Vec::new();
                push_dns_form(name, &mut form);
                form
            });
            assert_eq!(before, after, "{}", label.as_bstr());
        }
    }
}
