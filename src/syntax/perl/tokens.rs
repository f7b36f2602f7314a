//! Splits a Perl pattern into tokens, and tracks its inline flags, such as `(?i)`.
//!
//! An invalid pattern is split arbitrarily, but its tokens still cover every byte.

use bstr::ByteSlice;

/// What may open the string of a callout. Each but the brace closes it too.
const CALLOUT_DELIMITERS: &[u8] = b"`'\"^%#${";

/// The settings that PCRE2 takes only at the very start of a pattern, as in `(*UCP)`. All but these
/// begin with `LIMIT_`, `NO_` or `BSR_`.
const LEADING_SETTINGS: [&str; 12] = [
    "UTF",
    "UCP",
    "NOTEMPTY",
    "NOTEMPTY_ATSTART",
    "CR",
    "LF",
    "CRLF",
    "ANY",
    "ANYCRLF",
    "NUL",
    "CASELESS_RESTRICT",
    "TURKISH_CASING",
];

#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub ignore_case: bool,
    pub multiline: bool,
    /// Whether `#` starts a comment.
    pub extended: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    /// One byte, an escape or a class.
    Item,
    /// From `\Q`, through `\E` if there is one.
    Quotation,
    /// A comment, a verb, a callout, or the start or end of a group.
    Other,
}

pub struct Token<'p> {
    pub text: &'p [u8],
    pub kind: TokenKind,
    /// The flags in force at this token.
    pub flags: Flags,
}

pub struct Tokens<'p> {
    rest: &'p [u8],
    flags: Flags,
    /// For each open group, the flags outside it.
    outer_flags: Vec<Flags>,
}

/// Splits the leading settings off a pattern.
pub fn split_settings(pattern: &[u8]) -> (&[u8], &[u8]) {
    let is_setting = |name: &[u8]| {
        let has_prefix = |prefix: &&str| name.starts_with_str(prefix);
        ["LIMIT_", "NO_", "BSR_"].iter().any(has_prefix)
            || LEADING_SETTINGS
                .iter()
                .any(|known| known.as_bytes() == name)
    };
    let mut body = pattern;
    while let Some(inside) = body.strip_prefix(b"(*")
        && let Some((name, rest)) = inside.split_once_str(")")
        && is_setting(name)
    {
        body = rest;
    }
    pattern.split_at(pattern.len() - body.len())
}

impl<'p> Tokens<'p> {
    pub fn new(pattern: &'p [u8], ignore_case: bool) -> Self {
        Tokens {
            rest: pattern,
            flags: Flags {
                ignore_case,
                ..Flags::default()
            },
            outer_flags: Vec::new(),
        }
    }

    /// Handles an opening parenthesis, and returns the length of the token that it starts.
    fn open(&mut self) -> usize {
        let text = self.rest;
        match text {
            [_, b'?', b'#', ..] | [_, b'*', b'A'..=b'Z' | b':', ..] => length_through(text, b")"),
            [_, b'?', b'C', opening, string @ ..] if CALLOUT_DELIMITERS.contains(opening) => {
                let closing = if *opening == b'{' { b'}' } else { *opening };
                b"(?C{".len() + length_through(string, &[closing, b')'])
            }
            _ => {
                let outer = self.flags;
                let length = self.take_flags().unwrap_or(1);
                // Flags without a group of their own last to the end of the enclosing group.
                if text[length - 1] != b')' {
                    self.outer_flags.push(outer);
                }
                length
            }
        }
    }

    /// Applies a setting such as `(?i-m)` or `(?^x:`, if one is next, and returns its length.
    fn take_flags(&mut self) -> Option<usize> {
        let letters = self.rest.strip_prefix(b"(?")?;
        let length = letters.find_not_byteset(b"^-aimnrsxDJPSTUW")?;
        if !b":)".contains(&letters[length]) {
            return None;
        }
        let mut value = true;
        for letter in &letters[..length] {
            match letter {
                b'^' => self.flags = Flags::default(),
                b'-' => value = false,
                b'i' => self.flags.ignore_case = value,
                b'm' => self.flags.multiline = value,
                b'x' => self.flags.extended = value,
                _ => {}
            }
        }
        Some(b"(?".len() + length + 1)
    }
}

impl<'p> Iterator for Tokens<'p> {
    type Item = Token<'p>;

    fn next(&mut self) -> Option<Token<'p>> {
        let rest = self.rest;
        let flags = self.flags;
        let (kind, length) = match rest {
            [] => return None,
            [b'\\', b'Q', ..] => (TokenKind::Quotation, escape_length(rest)),
            [b'\\', ..] => (TokenKind::Item, escape_length(rest)),
            [b'[', ..] => (TokenKind::Item, class_length(rest)),
            [b'#', ..] if flags.extended => (TokenKind::Other, rest.len()),
            [b'(', ..] => (TokenKind::Other, self.open()),
            [b')', ..] => {
                self.flags = self.outer_flags.pop().unwrap_or(flags);
                (TokenKind::Other, 1)
            }
            _ => (TokenKind::Item, 1),
        };
        let text;
        (text, self.rest) = rest.split_at(length);
        Some(Token { text, kind, flags })
    }
}

/// The length of `text` up to the end of the first `closing` in it, or of all of it.
fn length_through(text: &[u8], closing: &[u8]) -> usize {
    text.find(closing)
        .map_or(text.len(), |at| at + closing.len())
}

/// The length of the escape or quotation that `text` starts with.
pub fn escape_length(text: &[u8]) -> usize {
    match text {
        [_, b'Q', quoted @ ..] => 2 + length_through(quoted, b"\\E"),
        [_, b'x' | b'o' | b'p' | b'P', b'{', ..] => length_through(text, b"}"),
        [_, b'x', digits @ ..] => {
            let digits = digits.iter().take(2);
            2 + digits.take_while(|digit| digit.is_ascii_hexdigit()).count()
        }
        [_, b'c', ..] => text.len().min(3),
        _ => text.len().min(2),
    }
}

/// The length of the class that `text` starts with, or of all of `text` if it is never closed.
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
            escape @ [b'\\', ..] => escape_length(escape),
            [b'[', b':', name @ ..] => match name.find_byte(b']') {
                Some(end) if name[..end].ends_with(b":") => b"[:]".len() + end,
                _ => 1,
            },
            _ => 1,
        };
    }
    text.len()
}
