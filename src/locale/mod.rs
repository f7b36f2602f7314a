//! What a character is. As in grep, its encoding, classes and letter cases come from the C
//! library's locale, which is a value here: a [`Locale`] is made once, and passed to what needs it.

mod c_library;
mod class;
mod encoding;
mod utf8;

pub use c_library::Decoded;
pub use class::Class;
pub use encoding::Encoding;
pub use utf8::*;

use c_library::{Handle, towlower_l, towupper_l};
use class::CLASSES;
use std::ffi::CStr;
use std::sync::OnceLock;

/// How many characters take one or two bytes in UTF-8. They make up most text in most alphabets.
pub const SMALL_CHARACTERS: usize = 0x800;

/// How bytes make up characters for the matchers. Text in other encodings is converted to UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// Each byte is a character, and only ASCII has classes and cases.
    Bytes,
    Utf8,
}

#[derive(Clone, Copy, Debug)]
pub struct Locale(&'static Tables);

/// The C library is slow, so some of its answers are kept. Each table is filled on first use.
#[derive(Debug)]
struct Tables {
    handle: Handle,
    collation: OnceLock<Handle>,
    is_single_byte: OnceLock<bool>,
    characters_of_bytes: OnceLock<Vec<Option<char>>>,
    /// By first byte, and then by second.
    characters_of_pairs: [OnceLock<Vec<Decoded>>; 256],
    small_alphanumerics: OnceLock<Vec<bool>>,
    small_folds: OnceLock<Vec<char>>,
    class_ranges: [OnceLock<Vec<(char, char)>>; CLASSES.len()],
}

/// The C locale.
impl Default for Locale {
    fn default() -> Locale {
        static C: OnceLock<Locale> = OnceLock::new();
        *C.get_or_init(|| Locale::new(Handle::c()))
    }
}

impl Locale {
    /// The locale that the environment names. It lasts as long as the process.
    pub fn from_environment() -> Locale {
        Handle::from_environment(libc::LC_CTYPE_MASK)
            .filter(|_| every_category_is_valid())
            .map_or_else(Locale::default, Locale::new)
    }

    fn new(handle: Handle) -> Locale {
        Locale(Box::leak(Box::new(Tables {
            handle,
            collation: OnceLock::new(),
            is_single_byte: OnceLock::new(),
            characters_of_bytes: OnceLock::new(),
            characters_of_pairs: [const { OnceLock::new() }; 256],
            small_alphanumerics: OnceLock::new(),
            small_folds: OnceLock::new(),
            class_ranges: Default::default(),
        })))
    }

    /// Whether its encoding is one such as Latin-1. The C locale's is not.
    pub fn is_single_byte(self) -> bool {
        let ask = || Encoding::of(self).is_single_byte();
        *self.0.is_single_byte.get_or_init(ask)
    }

    /// The character that a byte stands for, in a locale of single bytes.
    #[inline]
    pub fn character_of_byte(self, byte: u8) -> Option<char> {
        let look_up = |byte: u8| match self.0.handle.decode(&[byte]) {
            Decoded::Character(character, _) => Some(character),
            _ => None,
        };
        let characters = &self.0.characters_of_bytes;
        characters.get_or_init(|| (0..=u8::MAX).map(look_up).collect())[usize::from(byte)]
    }

    /// The first character of `text`, in a locale of several bytes to a character.
    fn first_character(self, text: &[u8]) -> Decoded {
        let handle = self.0.handle;
        let &[first, second, ..] = text else {
            return handle.decode(text);
        };
        let look_up = |second: u8| handle.decode(&[first, second]);
        let pairs = &self.0.characters_of_pairs[usize::from(first)];
        match pairs.get_or_init(|| (0..=u8::MAX).map(look_up).collect())[usize::from(second)] {
            Decoded::Incomplete => handle.decode(text),
            decoded => decoded,
        }
    }

    pub fn is_in(self, class: Class, c: char) -> bool {
        class.contains(c, self.0.handle)
    }

    #[inline]
    pub fn is_alphanumeric(self, c: char) -> bool {
        look_up(&self.0.small_alphanumerics, c, |c| {
            self.is_in(Class::ALNUM, c)
        })
    }

    /// The members of `class` beyond ASCII, as inclusive ranges.
    pub fn non_ascii_ranges(self, class: Class) -> &'static [(char, char)] {
        self.0.class_ranges[class.0].get_or_init(|| class.non_ascii_ranges(self.0.handle))
    }

    /// The form that all cases of a letter share, which is its upper case. Two characters match
    /// under `-i` when they fold to the same one.
    #[inline]
    pub fn fold(self, c: char) -> char {
        look_up(&self.0.small_folds, c, |c| {
            char::from_u32(towupper_l(c.into(), self.0.handle)).unwrap_or(c)
        })
    }

    /// Whether ASCII letters pair up as in English; in Turkish, `i` and `I` do not.
    pub fn ascii_cases_are_plain(self) -> bool {
        towupper_l('i'.into(), self.0.handle) == u32::from('I')
    }

    /// Every character that matches `c` under `-i`, itself included.
    pub fn cases(self, c: char) -> Vec<char> {
        // Letters that have an upper case and are not its lower case, such as the long s and the final
        // sigma.
        const SECOND_FORMS: &str = "\u{B5}\u{131}\u{17F}\u{1C5}\u{1C8}\u{1CB}\u{1F2}\u{345}\u{3C2}\u{3D0}\u{3D1}\u{3D5}\
        \u{3D6}\u{3F0}\u{3F1}\u{3F5}\u{1C80}\u{1C81}\u{1C82}\u{1C83}\u{1C84}\u{1C85}\u{1C86}\u{1C87}\u{1C88}\u{1E9B}\u{1FBE}";
        let upper = self.fold(c);
        let lower = char::from_u32(towlower_l(upper.into(), self.0.handle)).unwrap_or(upper);
        let mut all = vec![c, upper];
        for other in SECOND_FORMS.chars().chain([lower]) {
            if self.fold(other) == upper {
                all.push(other);
            }
        }
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The characters that sort as `c` does but for accents and case, which `[[=c=]]` stands for.
    pub fn equivalents(self, c: char) -> Vec<char> {
        let load = || Handle::from_environment(libc::LC_COLLATE_MASK).unwrap_or_else(Handle::c);
        let collation = self.0.collation.get_or_init(load);
        // Later planes have only Chinese characters and private ones, each of which stands alone.
        let first_two_planes = '\u{1}'..='\u{1FFFF}';
        let weight = collation.primary_weight(c);
        let is_equivalent = |&other: &char| collation.primary_weight(other) == weight;
        first_two_planes.filter(is_equivalent).chain([c]).collect()
    }

    /// Whether a shell's wildcard pattern matches all of `name`, slashes and leading dots included.
    pub fn wildcard_matches(self, pattern: &CStr, name: &CStr) -> bool {
        self.0.handle.wildcard_matches(pattern, name)
    }
}

/// What `ask` says of `c`. The answers for the small characters are kept in `table`.
#[inline]
fn look_up<T: Copy>(table: &OnceLock<Vec<T>>, c: char, ask: impl Fn(char) -> T) -> T {
    let fill = || ('\0'..).take(SMALL_CHARACTERS).map(&ask).collect();
    match table.get_or_init(fill).get(c as usize) {
        Some(&answer) => answer,
        None => ask(c),
    }
}

/// grep stays in the C locale if any category names one that is not installed. Loading them all
/// takes time, so that is done only if they may differ.
fn every_category_is_valid() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let names_category =
        |(name, _): (std::ffi::OsString, _)| name.as_encoded_bytes().starts_with(b"LC_");
    is_set("LC_ALL")
        || !std::env::vars_os().any(names_category)
        || Handle::from_environment(libc::LC_ALL_MASK).is_some()
}
