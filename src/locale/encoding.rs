//! Adopts the locale that the environment names, and reads characters in its encoding.

use std::ffi::{CStr, c_char, c_int};
use std::sync::OnceLock;

/// What `mbrtowc` returns if the bytes run out within a character.
const INCOMPLETE: usize = usize::MAX - 1;

/// The names of ASCII in the C locales of glibc, musl and the BSDs.
const ASCII_CODESETS: [&CStr; 3] = [c"ANSI_X3.4-1968", c"ASCII", c"US-ASCII"];

/// Zeroed, this is a fresh `mbstate_t`, which is no larger on any system.
type ConversionState = [u64; 16];

unsafe extern "C" {
    fn mbrtowc(
        character: *mut libc::wchar_t,
        bytes: *const c_char,
        length: usize,
        state: *mut ConversionState,
    ) -> usize;
}

/// The encoding of the process's locale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// The C locale, where a byte beyond ASCII is a character with no class and no case.
    Ascii,
    Utf8,
    /// Such as Latin-1 and KOI8-R.
    SingleByte,
    /// Such as EUC-JP, Shift JIS and GB18030.
    MultiByte,
}

/// What some bytes start with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoded {
    /// A character, and how many bytes it takes.
    Character(char, usize),
    /// A byte that is no part of a character.
    Invalid,
    /// A character that more bytes could finish.
    Incomplete,
}

static ENCODING: OnceLock<Encoding> = OnceLock::new();

impl Encoding {
    /// Adopts the locale that the environment names. Call it before any thread starts.
    pub fn from_environment() -> Encoding {
        *ENCODING.get_or_init(|| {
            if every_category_is_valid() {
                set_locale(libc::LC_CTYPE, c"");
            }
            Encoding::of_locale()
        })
    }

    /// What [`Encoding::from_environment`] found, if it has been called.
    pub fn current() -> Encoding {
        ENCODING.get().copied().unwrap_or(Encoding::Ascii)
    }

    fn of_locale() -> Encoding {
        // SAFETY: `nl_langinfo` returns a C string, which is read before the locale can change.
        let codeset = unsafe { CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) };
        if codeset == c"UTF-8" {
            Encoding::Utf8
        } else if ASCII_CODESETS.contains(&codeset) {
            Encoding::Ascii
        } else if (0x80..=0xFF).any(|byte| ask_c_library(&[byte]) == Decoded::Incomplete) {
            Encoding::MultiByte
        } else {
            Encoding::SingleByte
        }
    }

    /// Whether text must be converted to UTF-8 for its characters to be known.
    pub fn is_legacy(self) -> bool {
        matches!(self, Encoding::SingleByte | Encoding::MultiByte)
    }

    /// The first character of `text`, which is not empty. Outside a legacy locale it is read as
    /// UTF-8.
    #[inline]
    pub fn decode(self, text: &[u8]) -> Decoded {
        match self {
            _ if text[0].is_ascii() => Decoded::Character(text[0].into(), 1),
            Encoding::SingleByte => match character_of_byte(text[0]) {
                Some(character) => Decoded::Character(character, 1),
                None => Decoded::Invalid,
            },
            Encoding::MultiByte => ask_c_library(text),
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
            Encoding::SingleByte => 0,
            Encoding::MultiByte => text.len() - self.read_while(text, |_| true),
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

/// The character that a byte stands for, in a locale of single bytes.
pub fn character_of_byte(byte: u8) -> Option<char> {
    static CHARACTERS: OnceLock<[Option<char>; 256]> = OnceLock::new();
    let look_up = |byte: usize| match ask_c_library(&[byte as u8]) {
        Decoded::Character(character, _) => Some(character),
        _ => None,
    };
    CHARACTERS.get_or_init(|| std::array::from_fn(look_up))[usize::from(byte)]
}

/// In a locale of single bytes, those beyond ASCII whose characters pass `test`. Any other has none.
pub fn high_bytes_where(test: impl Fn(char) -> bool) -> impl Iterator<Item = u8> {
    let has_any = Encoding::current() == Encoding::SingleByte;
    (0x80..=0xFF).filter(move |&byte| has_any && character_of_byte(byte).is_some_and(&test))
}

fn ask_c_library(text: &[u8]) -> Decoded {
    let mut code = 0;
    let mut state = ConversionState::default();
    // SAFETY: no more of `text` is read than it holds, and the other pointers are to locals.
    let size = unsafe { mbrtowc(&mut code, text.as_ptr().cast(), text.len(), &mut state) };
    match char::from_u32(code as u32) {
        _ if size == INCOMPLETE => Decoded::Incomplete,
        Some(character) if size <= text.len() => Decoded::Character(character, size.max(1)),
        _ => Decoded::Invalid,
    }
}

/// grep stays in the C locale if any category names one that is not installed. Loading them all
/// takes time, so that is done only if they may differ.
fn every_category_is_valid() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let names_category =
        |(name, _): (std::ffi::OsString, _)| name.as_encoded_bytes().starts_with(b"LC_");
    if is_set("LC_ALL") || !std::env::vars_os().any(names_category) {
        return true;
    }
    let is_valid = set_locale(libc::LC_ALL, c"");
    set_locale(libc::LC_ALL, c"C");
    is_valid
}

/// Says whether the locale exists. Call it before any thread starts.
pub(super) fn set_locale(category: c_int, name: &CStr) -> bool {
    // SAFETY: the argument is a C string, and no other thread runs yet.
    !unsafe { libc::setlocale(category, name.as_ptr()) }.is_null()
}
