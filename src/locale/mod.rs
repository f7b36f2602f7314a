//! What a character is: its classes and letter cases, which come from the C library's locale as
//! they do in grep, and where its bytes begin and end in UTF-8.

mod encoding;

pub use encoding::{Decoded, Encoding, character_of_byte, high_bytes_where};

use std::ffi::c_int;
use std::sync::OnceLock;

/// The most bytes in a UTF-8 character.
pub const LONGEST_CHARACTER: usize = 4;

/// A character in UTF-8 is a leading byte and up to this many more.
pub const MAX_CONTINUATION_BYTES: usize = LONGEST_CHARACTER - 1;

// SAFETY: these take any value, touch no memory of ours, and read only the locale, which is set
// before threads start.
unsafe extern "C" {
    safe fn towupper(c: u32) -> u32;
    safe fn towlower(c: u32) -> u32;
    safe fn iswalnum(c: u32) -> c_int;
    safe fn iswalpha(c: u32) -> c_int;
    safe fn iswblank(c: u32) -> c_int;
    safe fn iswcntrl(c: u32) -> c_int;
    safe fn iswdigit(c: u32) -> c_int;
    safe fn iswgraph(c: u32) -> c_int;
    safe fn iswlower(c: u32) -> c_int;
    safe fn iswprint(c: u32) -> c_int;
    safe fn iswpunct(c: u32) -> c_int;
    safe fn iswspace(c: u32) -> c_int;
    safe fn iswupper(c: u32) -> c_int;
    safe fn iswxdigit(c: u32) -> c_int;
}

/// The name and the test of each class. The constants of [`Class`] are indices into this.
const CLASSES: [(&str, extern "C" fn(u32) -> c_int); 12] = [
    ("alnum", iswalnum),
    ("alpha", iswalpha),
    ("blank", iswblank),
    ("cntrl", iswcntrl),
    ("digit", iswdigit),
    ("graph", iswgraph),
    ("lower", iswlower),
    ("print", iswprint),
    ("punct", iswpunct),
    ("space", iswspace),
    ("upper", iswupper),
    ("xdigit", iswxdigit),
];

unsafe extern "C" {
    fn wcsxfrm(key: *mut libc::wchar_t, text: *const libc::wchar_t, size: usize) -> usize;
}

/// How bytes make up characters for the matchers. Text in other encodings is converted to UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// Each byte is a character, and only ASCII has classes and cases.
    Bytes,
    Utf8,
}

impl Charset {
    /// Whether `text` begins with a letter, a digit or an underscore.
    #[inline]
    pub fn starts_with_word(self, text: &[u8]) -> bool {
        let Some(&first) = text.first() else {
            return false;
        };
        if !first.is_ascii() && self == Charset::Utf8 {
            let (character, _) = bstr::decode_utf8(text);
            character.is_some_and(is_alphanumeric)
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
        if last.is_ascii() || self == Charset::Bytes {
            return self.starts_with_word(&[last]);
        }
        let (character, _) = bstr::decode_last_utf8(text);
        character.is_some_and(is_alphanumeric)
    }
}

/// The answers for the alphabets of Europe and the Middle East are kept, since the C library is
/// slow.
#[inline]
fn is_alphanumeric(c: char) -> bool {
    static SMALL: OnceLock<[bool; SMALL_CHARACTERS]> = OnceLock::new();
    let small = SMALL.get_or_init(|| std::array::from_fn(|code| iswalnum(code as u32) != 0));
    match small.get(c as usize) {
        Some(&answer) => answer,
        None => iswalnum(c.into()) != 0,
    }
}

/// One of the named classes, such as `alpha`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class(usize);

impl Class {
    pub const ALNUM: Class = Class(0);
    pub const ALPHA: Class = Class(1);
    pub const LOWER: Class = Class(6);
    pub const PRINT: Class = Class(7);
    pub const SPACE: Class = Class(9);
    pub const UPPER: Class = Class(10);

    /// The class that `[:name:]` stands for.
    pub fn named(name: &[u8]) -> Option<Class> {
        CLASSES
            .iter()
            .position(|(known, _)| known.as_bytes() == name)
            .map(Class)
    }

    /// Whether the class is scattered over Unicode in hundreds of ranges.
    pub fn is_large(self) -> bool {
        let (name, _) = CLASSES[self.0];
        !["blank", "cntrl", "digit", "space", "xdigit"].contains(&name)
    }

    /// Whether `c` is a member.
    pub fn contains(self, c: char) -> bool {
        let (_, is_member) = CLASSES[self.0];
        is_member(c.into()) != 0
    }

    /// The members beyond ASCII, as inclusive ranges. They are worked out on first use.
    pub fn non_ascii_ranges(self) -> &'static [(char, char)] {
        static RANGES: [OnceLock<Vec<(char, char)>>; CLASSES.len()] =
            [const { OnceLock::new() }; CLASSES.len()];
        RANGES[self.0].get_or_init(|| self.find_non_ascii_ranges())
    }

    /// Asks the C library about each character, leaving out Unicode's unassigned planes, 4 to 13.
    fn find_non_ascii_ranges(self) -> Vec<(char, char)> {
        let planes_0_to_3 = '\u{80}'..='\u{3FFFF}';
        let plane_14 = '\u{E0000}'..='\u{E0FFF}';
        let private_planes = [('\u{F0000}', '\u{FFFFD}'), ('\u{100000}', '\u{10FFFD}')];

        let mut ranges: Vec<(char, char)> = Vec::new();
        for c in planes_0_to_3.chain(plane_14).filter(|&c| self.contains(c)) {
            match ranges.last_mut() {
                Some((_, last)) if *last as u32 + 1 == c as u32 => *last = c,
                _ => ranges.push((c, c)),
            }
        }
        // A private plane is of one kind throughout, so its first character answers for all.
        for (first, last) in private_planes {
            if self.contains(first) {
                ranges.push((first, last));
            }
        }
        ranges
    }
}

/// The form that all cases of a letter share, which is its upper case. Two characters match under
/// `-i` when they fold to the same one.
pub fn fold(c: char) -> char {
    char::from_u32(towupper(c.into())).unwrap_or(c)
}

/// How many characters take one or two bytes in UTF-8. They make up most text in most alphabets.
pub const SMALL_CHARACTERS: usize = 0x800;

/// A table of [`fold`] for the characters of one or two bytes, indexed by code point.
pub fn small_folds() -> &'static [char; SMALL_CHARACTERS] {
    static FOLDS: OnceLock<[char; SMALL_CHARACTERS]> = OnceLock::new();
    let fold_code = |code: usize| char::from_u32(code as u32).map_or('\0', fold);
    FOLDS.get_or_init(|| std::array::from_fn(fold_code))
}

/// Whether ASCII letters pair up as in English; in Turkish, `i` and `I` do not.
pub fn ascii_cases_are_plain() -> bool {
    fold('i') == 'I'
}

/// Every character that matches `c` under `-i`, itself included.
pub fn cases(c: char) -> Vec<char> {
    // Letters that have an upper case and are not its lower case, such as the long s and the final
    // sigma.
    const SECOND_FORMS: &str = "\u{B5}\u{131}\u{17F}\u{1C5}\u{1C8}\u{1CB}\u{1F2}\u{345}\u{3C2}\u{3D0}\u{3D1}\u{3D5}\
        \u{3D6}\u{3F0}\u{3F1}\u{3F5}\u{1C80}\u{1C81}\u{1C82}\u{1C83}\u{1C84}\u{1C85}\u{1C86}\u{1C87}\u{1C88}\u{1E9B}\u{1FBE}";
    let upper = fold(c);
    let lower = char::from_u32(towlower(upper.into())).unwrap_or(upper);
    let mut all = vec![c, upper];
    for other in SECOND_FORMS.chars().chain([lower]) {
        if fold(other) == upper {
            all.push(other);
        }
    }
    all.sort_unstable();
    all.dedup();
    all
}

/// The characters that sort as `c` does but for accents and case, which `[[=c=]]` stands for. Call
/// it before any thread starts.
pub fn equivalents(c: char) -> Vec<char> {
    encoding::set_locale(libc::LC_COLLATE, c"");
    // Later planes have only Chinese characters and private ones, each of which stands alone.
    let first_two_planes = '\u{1}'..='\u{1FFFF}';
    let weight = primary_weight(c);
    let is_equivalent = |&other: &char| primary_weight(other) == weight;
    first_two_planes.filter(is_equivalent).chain([c]).collect()
}

/// The first level of the key by which the locale sorts `c`. Accents and case are in later levels.
fn primary_weight(c: char) -> Vec<libc::wchar_t> {
    const LEVEL_SEPARATOR: libc::wchar_t = 1;
    const MAX_KEY_SIZE: usize = 64;
    let text = [c as libc::wchar_t, 0];
    let mut key = [0; MAX_KEY_SIZE];
    // SAFETY: `text` ends with a NUL, and no more is written than `key` holds.
    let length = unsafe { wcsxfrm(key.as_mut_ptr(), text.as_ptr(), key.len()) };
    let key = &key[..length.min(MAX_KEY_SIZE)];
    let mut levels = key.split(|&weight| weight == LEVEL_SEPARATOR);
    levels.next().unwrap_or_default().to_vec()
}

/// Whether the cut between `before` and `after` falls inside a valid UTF-8 character.
pub fn splits_character(before: &[u8], after: &[u8]) -> bool {
    if !after.first().is_some_and(|&byte| is_continuation(byte)) {
        return false;
    }
    let before = &before[before.len().saturating_sub(MAX_CONTINUATION_BYTES)..];
    let Some(lead) = before.iter().rposition(|&byte| !is_continuation(byte)) else {
        return false;
    };
    let start = &before[lead..];
    let rest = &after[..after.len().min(MAX_CONTINUATION_BYTES)];
    let (character, size) = bstr::decode_utf8([start, rest].concat());
    character.is_some() && size > start.len()
}

/// Whether `byte` can only continue a UTF-8 character, and not begin one.
pub fn is_continuation(byte: u8) -> bool {
    byte & 0b1100_0000 == 0b1000_0000
}

/// How many bytes at the end of `text` begin a UTF-8 character that more bytes could finish.
pub fn partial_character_len(text: &[u8]) -> usize {
    (1..=text.len().min(MAX_CONTINUATION_BYTES))
        .find(|&size| is_partial_character(&text[text.len() - size..]))
        .unwrap_or(0)
}

/// Whether `bytes` are the start of one UTF-8 character, and not all of it.
fn is_partial_character(bytes: &[u8]) -> bool {
    // An error has no length when it is only that the bytes ran out.
    str::from_utf8(bytes)
        .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
}
