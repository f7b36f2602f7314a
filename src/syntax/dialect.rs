//! The settings that say what the text of a pattern means.

use crate::locale::{Charset, Locale};

/// The language in which a pattern is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// `-G`: a POSIX basic regular expression.
    Basic,
    /// `-E`: a POSIX extended regular expression.
    Extended,
    /// `-F`: a fixed string.
    Fixed,
    /// `-P`: a Perl regular expression.
    Perl,
}

/// The settings, other than its syntax, that decide what a pattern matches.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub locale: Locale,
    pub charset: Charset,
    pub ignore_case: bool,
    /// The byte that ends a line: a newline, or NUL under `-z`.
    pub terminator: u8,
}

impl Dialect {
    /// Whether `text` begins with a letter, a digit or an underscore.
    #[inline(always)]
    pub fn starts_with_word(self, text: &[u8]) -> bool {
        let Some(&first) = text.first() else {
            return false;
        };
        if !first.is_ascii() && self.charset == Charset::Utf8 {
            let (character, _) = bstr::decode_utf8(text);
            character.is_some_and(|character| self.locale.is_alphanumeric(character))
        } else {
            first.is_ascii_alphanumeric() || first == b'_'
        }
    }

    /// Whether `text` ends with a letter, a digit or an underscore.
    #[inline]
    pub fn ends_with_word(self, text: &[u8]) -> bool {
        let Some(&last) = text.last() else {
            return false;
        };
        if last.is_ascii() || self.charset == Charset::Bytes {
            return self.starts_with_word(&[last]);
        }
        let (character, _) = bstr::decode_last_utf8(text);
        character.is_some_and(|character| self.locale.is_alphanumeric(character))
    }
}

/// What must lie on either side of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bounds {
    Anything,
    /// Character boundaries. A pattern that is not valid UTF-8 could otherwise match part of one.
    Characters,
    /// `-w`: no letter, digit or underscore.
    Words,
    /// `-x`: the ends of the line.
    Line,
}
