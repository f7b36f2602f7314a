//! What a character is: the C library's classes and letter cases, in UTF-8 or byte by byte.

use std::ffi::{CStr, c_int};
use std::sync::OnceLock;

// SAFETY: these take any value, touch no memory of ours, and read only the locale, which is set before threads start.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    Bytes,
    Utf8,
}

impl Charset {
    /// Adopts the locale that the environment names. Call it before any thread starts.
    pub fn from_environment() -> Charset {
        // SAFETY: the argument is a C string, no other thread runs yet, and the C string that comes back is read at once.
        let utf8 = unsafe {
            libc::setlocale(libc::LC_CTYPE, c"".as_ptr());
            CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) == c"UTF-8"
        };
        if utf8 { Charset::Utf8 } else { Charset::Bytes }
    }

    /// Whether `text` begins with a letter, a digit or an underscore.
    pub fn starts_with_word(self, text: &[u8]) -> bool {
        match text.first() {
            Some(0x80..) if self == Charset::Utf8 => bstr::decode_utf8(text)
                .0
                .is_some_and(|c| iswalnum(c.into()) != 0),
            first => first.is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_'),
        }
    }

    /// Whether `text` ends with a letter, a digit or an underscore.
    pub fn ends_with_word(self, text: &[u8]) -> bool {
        let size = if self == Charset::Utf8 {
            bstr::decode_last_utf8(text).1
        } else {
            text.len().min(1)
        };
        self.starts_with_word(&text[text.len() - size..])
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

    pub fn named(name: &[u8]) -> Option<Class> {
        CLASSES
            .iter()
            .position(|(known, _)| known.as_bytes() == name)
            .map(Class)
    }

    pub fn holds(self, c: char) -> bool {
        CLASSES[self.0].1(c.into()) != 0
    }

    /// The members beyond ASCII, as inclusive ranges.
    pub fn wide_ranges(self) -> &'static [(char, char)] {
        static RANGES: [OnceLock<Vec<(char, char)>>; 12] = [const { OnceLock::new() }; 12];
        RANGES[self.0].get_or_init(|| {
            let mut ranges: Vec<(char, char)> = Vec::new();
            // Planes 4 to 13 are unassigned, and 15 and 16 are each of one kind throughout.
            for c in ('\u{80}'..='\u{3FFFF}')
                .chain('\u{E0000}'..='\u{E0FFF}')
                .filter(|&c| self.holds(c))
            {
                match ranges.last_mut() {
                    Some((_, last)) if *last as u32 + 1 == c as u32 => *last = c,
                    _ => ranges.push((c, c)),
                }
            }
            let private = [('\u{F0000}', '\u{FFFFD}'), ('\u{100000}', '\u{10FFFD}')];
            ranges.extend(private.into_iter().filter(|&(first, _)| self.holds(first)));
            ranges
        })
    }
}

/// The form that all cases of a letter share. Two characters match under `-i` when their upper cases are equal.
pub fn fold(c: char) -> char {
    char::from_u32(towupper(c.into())).unwrap_or(c)
}

/// The same as [`fold`] for each character of one or two bytes, which is most text in most alphabets.
pub fn small_folds() -> &'static [char; 0x800] {
    static FOLDS: OnceLock<[char; 0x800]> = OnceLock::new();
    FOLDS.get_or_init(|| std::array::from_fn(|code| char::from_u32(code as u32).map_or('\0', fold)))
}

/// Whether ASCII letters pair up as in English; in Turkish, `i` and `I` do not.
pub fn ascii_cases_are_plain() -> bool {
    fold('i') == 'I'
}

/// Every character that matches `c` under `-i`, itself included.
pub fn cases(c: char) -> Vec<char> {
    // Letters that have an upper case and are not its lower case, such as the long s and the final sigma.
    const SECOND_FORMS: &str = "\u{B5}\u{131}\u{17F}\u{1C5}\u{1C8}\u{1CB}\u{1F2}\u{345}\u{3C2}\u{3D0}\u{3D1}\u{3D5}\
        \u{3D6}\u{3F0}\u{3F1}\u{3F5}\u{1C80}\u{1C81}\u{1C82}\u{1C83}\u{1C84}\u{1C85}\u{1C86}\u{1C87}\u{1C88}\u{1E9B}\u{1FBE}";
    let upper = fold(c);
    let lower = char::from_u32(towlower(upper.into())).unwrap_or(upper);
    let mut all = vec![c, upper];
    all.extend(
        SECOND_FORMS
            .chars()
            .chain([lower])
            .filter(|&other| fold(other) == upper),
    );
    all.sort_unstable();
    all.dedup();
    all
}

/// The characters that sort as `c` does but for accents and case. Call it before any thread starts.
pub fn equivalents(c: char) -> Vec<char> {
    // SAFETY: the argument is a C string, and no other thread runs yet.
    unsafe { libc::setlocale(libc::LC_COLLATE, c"".as_ptr()) };
    let primary_weight = |c: char| {
        let (mut text, mut key) = ([0u8; 5], [0u8; 64]);
        c.encode_utf8(&mut text);
        // SAFETY: `text` ends with a NUL, and no more is written than `key` holds.
        let length =
            unsafe { libc::strxfrm(key.as_mut_ptr().cast(), text.as_ptr().cast(), key.len()) };
        key[..length.min(key.len())]
            .split(|&byte| byte == 1)
            .next()
            .unwrap_or_default()
            .to_vec()
    };
    let weight = primary_weight(c);
    let alphabets = ('\u{1}'..'\u{3000}')
        .filter(|&other| !weight.is_empty() && primary_weight(other) == weight);
    alphabets.chain([c]).collect()
}

/// Whether the cut between `before` and `after` falls inside a valid UTF-8 character.
pub fn splits_character(before: &[u8], after: &[u8]) -> bool {
    if !after.first().is_some_and(|&byte| is_continuation(byte)) {
        return false;
    }
    let before = &before[before.len().saturating_sub(3)..];
    let Some(lead) = before.iter().rposition(|&byte| !is_continuation(byte)) else {
        return false;
    };
    let joined = [&before[lead..], &after[..after.len().min(3)]].concat();
    matches!(bstr::decode_utf8(&joined), (Some(_), size) if size > before.len() - lead)
}

pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// How many bytes at the end of `text` begin a UTF-8 character that more bytes could finish.
pub fn unfinished(text: &[u8]) -> usize {
    let is_cut_short = |tail: &[u8]| {
        str::from_utf8(tail).is_err_and(|e| e.valid_up_to() == 0 && e.error_len().is_none())
    };
    (1..=text.len().min(3))
        .find(|&size| is_cut_short(&text[text.len() - size..]))
        .unwrap_or(0)
}
