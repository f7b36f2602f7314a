//! Reads characters in the encoding of a locale.

use super::{Decoded, Locale};
use std::ffi::CStr;

/// The names of ASCII in the C locales of glibc, musl and the BSDs.
const ASCII_CODESETS: [&CStr; 3] = [c"ANSI_X3.4-1968", c"ASCII", c"US-ASCII"];

#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    /// The C locale, where a byte beyond ASCII is a character with no class and no case.
    Ascii,
    Utf8,
    /// Such as Latin-1 and KOI8-R.
    SingleByte(Locale),
    /// Such as EUC-JP, Shift JIS and GB18030.
    MultiByte(Locale),
}

impl Encoding {
    pub fn of(locale: Locale) -> Encoding {
        let handle = locale.0.handle;
        let codeset = handle.codeset();
        if codeset == c"UTF-8" {
            Encoding::Utf8
        } else if ASCII_CODESETS.contains(&codeset) {
            Encoding::Ascii
        } else if (0x80..=0xFF).any(|byte| handle.decode(&[byte]) == Decoded::Incomplete) {
            Encoding::MultiByte(locale)
        } else {
            Encoding::SingleByte(locale)
        }
    }

    pub fn is_single_byte(self) -> bool {
        matches!(self, Encoding::SingleByte(_))
    }

    /// Whether text must be converted to UTF-8 for its characters to be known.
    pub fn is_legacy(self) -> bool {
        matches!(self, Encoding::SingleByte(_) | Encoding::MultiByte(_))
    }

    /// The first character of `text`, which is not empty. Outside a legacy locale it is read as
    /// UTF-8.
    #[inline]
    pub fn decode(self, text: &[u8]) -> Decoded {
        match self {
            _ if text[0].is_ascii() => Decoded::Character(text[0].into(), 1),
            Encoding::SingleByte(locale) => match locale.character_of_byte(text[0]) {
                Some(character) => Decoded::Character(character, 1),
                None => Decoded::Invalid,
            },
            Encoding::MultiByte(locale) => locale.first_character(text),
            Encoding::Ascii | Encoding::Utf8 => match bstr::decode_utf8(text) {
                (Some(character), size) => Decoded::Character(character, size),
                (None, _) if super::is_partial_character(text) => Decoded::Incomplete,
                (None, _) => Decoded::Invalid,
            },
        }
    }

    /// How many bytes at the end of `text`, which starts with a character, begin one that more
    /// bytes could finish.
    #[inline]
    pub fn partial_length(self, text: &[u8]) -> usize {
        match self {
            Encoding::Ascii | Encoding::Utf8 => super::partial_character_len(text),
            Encoding::SingleByte(_) => 0,
            Encoding::MultiByte(_) => text.len() - self.read_while(text, |_| true),
        }
    }

    /// Whether `text` is all whole characters.
    #[inline]
    pub fn is_valid(self, text: &[u8]) -> bool {
        if self.is_legacy() {
            self.read_while(text, |decoded| decoded != Decoded::Invalid) == text.len()
        } else {
            str::from_utf8(text).is_ok()
        }
    }

    /// How many bytes come before an incomplete character, or anything that `goes_on` refuses.
    fn read_while(self, text: &[u8], goes_on: impl Fn(Decoded) -> bool) -> usize {
        let mut at = 0;
        while at < text.len() {
            at += match self.decode(&text[at..]) {
                decoded if !goes_on(decoded) => break,
                Decoded::Incomplete => break,
                Decoded::Character(_, size) => size,
                Decoded::Invalid => 1,
            };
        }
        at
    }
}
