//! The ways to rewrite UTF-8, a character at a time, for a matcher that knows only bytes.

use crate::locale::Locale;
use bstr::ByteSlice;
use std::collections::BTreeSet;

/// Under [`Recoding::Narrow`], a character beyond ASCII that is in no pattern. Those that are in a
/// pattern take the bytes after this one.
const OTHER_CHARACTER: u8 = 0x80;
/// Under [`Recoding::Narrow`], a byte that is not valid UTF-8.
pub const INVALID: u8 = 0xFF;
/// The most characters beyond ASCII that [`Recoding::Narrow`] can tell apart.
pub const MAX_CHARACTERS: usize = (INVALID - OTHER_CHARACTER - 1) as usize;

/// The first bytes of the only letters beyond ASCII that fold to ASCII ones.
const DOTLESS_I_LEAD: u8 = 0xC4;
const LONG_S_LEAD: u8 = 0xC5;

/// A character, or a byte that is not UTF-8.
type Character = Result<char, u8>;

/// How the patterns and the text are rewritten.
#[derive(Clone)]
pub enum Recoding {
    /// Each letter becomes the form that its cases share.
    Fold {
        locale: Locale,
        /// Whether the patterns are ASCII, so that only the letters that become ASCII matter.
        ascii_patterns: bool,
    },
    /// Each character becomes one byte.
    Narrow {
        /// The characters beyond ASCII that are in the patterns, sorted.
        known: Vec<char>,
        /// If there is one, letters are folded by it first.
        fold: Option<Locale>,
    },
}

impl Recoding {
    /// A [`Recoding::Narrow`] for up to [`MAX_CHARACTERS`] characters, folded already by `fold`.
    pub fn narrow(known: BTreeSet<char>, fold: Option<Locale>) -> Recoding {
        Recoding::Narrow {
            known: known.into_iter().collect(),
            fold,
        }
    }

    /// Replaces the contents of `out` with what `pattern` becomes.
    pub fn apply(&self, pattern: &[u8], out: &mut Vec<u8>) {
        out.clear();
        for (character, _) in characters(pattern) {
            self.push(character, out);
        }
    }

    /// Appends what `character` becomes.
    #[inline(always)]
    pub(super) fn push(&self, character: Character, out: &mut Vec<u8>) {
        match (self, character) {
            (Recoding::Fold { locale, .. }, Ok(c)) => push_utf8(locale.fold(c), out),
            (Recoding::Fold { .. }, Err(byte)) => out.push(byte),
            (Recoding::Narrow { known, fold }, Ok(c)) => {
                let c = fold.map_or(c, |locale| locale.fold(c));
                out.push(narrow_byte(c, known));
            }
            (Recoding::Narrow { .. }, Err(_)) => out.push(INVALID),
        }
    }

    /// How many bytes at the start of `text` may go to the matcher as they are.
    #[inline]
    pub(super) fn unchanged_length(&self, text: &[u8]) -> usize {
        // The matcher folds ASCII letters itself, unless the locale has its own case rules for
        // them.
        if let Recoding::Fold { locale, .. }
        | Recoding::Narrow {
            fold: Some(locale), ..
        } = self
            && !locale.ascii_cases_are_plain()
        {
            return 0;
        }
        let first_change = match self {
            Recoding::Fold {
                ascii_patterns: true,
                ..
            } => memchr::memchr2(DOTLESS_I_LEAD, LONG_S_LEAD, text),
            _ => text.find_non_ascii_byte(),
        };
        first_change.unwrap_or(text.len())
    }
}

/// The byte that stands for `c` under [`Recoding::Narrow`].
#[inline(always)]
fn narrow_byte(c: char, known: &[char]) -> u8 {
    if c.is_ascii() {
        return c as u8;
    }
    match known.binary_search(&c) {
        Ok(rank) => OTHER_CHARACTER + 1 + rank as u8,
        Err(_) => OTHER_CHARACTER,
    }
}

/// Appends `c` as UTF-8. The forms of one and two bytes, which are most text, have fast paths.
#[inline(always)]
fn push_utf8(c: char, out: &mut Vec<u8>) {
    let code = u32::from(c);
    if code < 0x80 {
        out.push(code as u8);
    } else if code < 0x800 {
        let lead = 0xC0 | (code >> 6) as u8;
        let continuation = 0x80 | (code as u8 & 0x3F);
        out.extend_from_slice(&[lead, continuation]);
    } else {
        out.extend(c.encode_utf8(&mut [0; 4]).bytes());
    }
}

/// Each character or invalid byte of `text`, with its size. As in [`push_utf8`], the forms of one
/// and two bytes have fast paths.
#[inline]
pub fn characters(mut text: &[u8]) -> impl Iterator<Item = (Character, usize)> {
    std::iter::from_fn(move || {
        let (character, size) = match *text {
            [] => return None,
            [ascii @ ..0x80, ..] => (Ok(char::from(ascii)), 1),
            [lead @ 0xC2..0xE0, continuation @ 0x80..0xC0, ..] => {
                let code = (u32::from(lead & 0x1F) << 6) | u32::from(continuation & 0x3F);
                (char::from_u32(code).ok_or(lead), 2)
            }
            [first, ..] => match bstr::decode_utf8(text) {
                (Some(c), size) => (Ok(c), size),
                (None, _) => (Err(first), 1),
            },
        };
        text = &text[size..];
        Some((character, size))
    })
}
