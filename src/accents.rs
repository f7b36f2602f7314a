//! `--ignore-accents`: takes the diacritics off UTF-8 text, and maps offsets in the result back.
//!
//! Each character is stripped by itself, so text may be cut between any two.

use std::sync::OnceLock;
use unicode_normalization::char::{canonical_combining_class, decompose_canonical};

/// How many characters take one or two bytes in UTF-8. Their plain forms are kept in a table.
const SMALL_CHARACTERS: usize = 0x800;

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

/// Some text without its diacritics. Bytes that are not UTF-8 are kept.
#[derive(Default)]
pub struct Stripped {
    text: Vec<u8>,
    /// One for each place where the text has become shorter, in order.
    shifts: Vec<Shift>,
}

/// From the offset `from` in the stripped text on, the original is further on `by` so many bytes.
struct Shift {
    from: u32,
    by: u32,
}

impl Stripped {
    /// Replaces the text with that of `original`, which is shorter than 4 GiB.
    pub fn strip(&mut self, original: &[u8]) {
        self.text.clear();
        self.shifts.clear();
        let mut copied_to = 0;
        let mut at = 0;
        while let Some(ascii_length) = bstr::ByteSlice::find_non_ascii_byte(&original[at..]) {
            at += ascii_length;
            let (character, size) = bstr::decode_utf8(&original[at..]);
            let start = at;
            at += size;
            let Some(character) = character else {
                continue;
            };
            let letter = plain(character);
            if letter == Some(character) {
                continue;
            }
            self.text.extend_from_slice(&original[copied_to..start]);
            copied_to = at;
            if let Some(letter) = letter {
                let mut bytes = [0; 4];
                let bytes = letter.encode_utf8(&mut bytes).as_bytes();
                self.text.extend_from_slice(bytes);
            }
            self.shifts.push(Shift {
                from: self.text.len() as u32,
                by: (at - self.text.len()) as u32,
            });
        }
        self.text.extend_from_slice(&original[copied_to..]);
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Where the character at `offset` stands in the original. So a range that ends there takes in
    /// the diacritics of its last letter.
    #[inline]
    pub fn original(&self, offset: usize) -> usize {
        let passed = self
            .shifts
            .partition_point(|shift| shift.from as usize <= offset);
        match passed.checked_sub(1) {
            Some(last) => offset + self.shifts[last].by as usize,
            None => offset,
        }
    }

    /// Where the line that starts at `offset` starts in the original.
    #[inline]
    pub fn original_line_start(&self, offset: usize) -> usize {
        match offset.checked_sub(1) {
            Some(terminator) => self.original(terminator) + 1,
            None => 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn diacritics_come_off_letters_and_nothing_else_changes() {
        let cases = [
            ("Amôr e\u{301}\u{323}s", "Amor es"),
            ("Łódź Ørsted Đặng ħ ǿ", "Lodz Orsted Dang h o"),
            ("ἄλφα ёж", "αλφα еж"),
            ("ß æ ≠ 한국 क्षि", "ß æ ≠ 한국 क्षि"),
        ];
        let mut stripped = Stripped::default();
        for (original, expected) in cases {
            stripped.strip(original.as_bytes());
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
