//! `--ignore-accents`: which characters are diacritics, and what a letter is without its own.

use crate::locale::SMALL_CHARACTERS;
use std::sync::OnceLock;
use unicode_normalization::char::{canonical_combining_class, decompose_canonical};

/// Whether `c` is a combining diacritic. The viramas and vowel signs of South and Southeast Asia
/// combine too, but a word is spelled with them as it is with letters.
pub fn is_diacritic(c: char) -> bool {
    !matches!(
        canonical_combining_class(c),
        0 | 9 | 84 | 91 | 103 | 118 | 129..=132
    )
}

/// `c` without its diacritics, or `None` if it is one. The result never takes more bytes.
#[inline]
pub fn plain(c: char) -> Option<char> {
    static SMALL: OnceLock<[Option<char>; SMALL_CHARACTERS]> = OnceLock::new();
    let plain_code = |code: usize| char::from_u32(code as u32).and_then(find_plain);
    let small = SMALL.get_or_init(|| std::array::from_fn(plain_code));
    match small.get(c as usize) {
        Some(&plain) => plain,
        None => find_plain(c),
    }
}

fn find_plain(c: char) -> Option<char> {
    if is_diacritic(c) {
        return None;
    }
    let mut base = None;
    let mut adds_only_diacritics = true;
    decompose_canonical(c, |part| match base {
        None => base = Some(part),
        Some(_) => adds_only_diacritics &= is_diacritic(part),
    });
    let letter = base.filter(|base| {
        adds_only_diacritics && base.is_alphabetic() && base.len_utf8() <= c.len_utf8()
    });
    Some(without_stroke(letter.unwrap_or(c)))
}

/// Unicode gives these letters no decomposition.
fn without_stroke(c: char) -> char {
    match c {
        'ø' => 'o',
        'Ø' => 'O',
        'ł' => 'l',
        'Ł' => 'L',
        'đ' => 'd',
        'Đ' => 'D',
        'ħ' => 'h',
        'Ħ' => 'H',
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::convert::{Conversion, Converted};
    use crate::locale::Encoding;

    #[test]
    fn diacritics_come_off_letters_and_nothing_else_changes() {
        let cases = [
            ("Amôr e\u{301}\u{323}s", "Amor es"),
            ("Łódź Ørsted Đặng ħ ǿ", "Lodz Orsted Dang h o"),
            ("ἄλφα ёж", "αλφα еж"),
            ("ß æ ≠ 한국 क्षि", "ß æ ≠ 한국 क्षि"),
        ];
        let conversion = Conversion {
            encoding: Encoding::Utf8,
            strips_accents: true,
            alphabet: None,
        };
        for (original, expected) in cases {
            let stripped = Converted::of(original.as_bytes(), conversion);
            assert_eq!(stripped.text(), expected.as_bytes(), "{original}");
        }
    }

    #[test]
    fn stripping_twice_is_stripping_once() {
        for letter in ('\0'..=char::MAX).filter_map(plain) {
            assert_eq!(plain(letter), Some(letter));
        }
    }
}
