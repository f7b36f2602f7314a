//! Rewrites text on its way to the matchers, and maps their offsets back.
//!
//! Matchers know bytes and UTF-8. Through a [`Conversion`] they also search text in a locale's
//! legacy encoding, ignore accents ([`accents`]), and work with a few representative characters in
//! place of all of Unicode ([`Alphabet`]). Each character is converted by itself, so text may be
//! cut between any two, and ASCII is never changed.

pub mod accents;
mod alphabet;

pub use alphabet::Alphabet;

use crate::locale::{Decoded, Encoding};
use crate::offset_map::OffsetMap;
use bstr::ByteSlice;

/// In a single-byte encoding, an unassigned byte maps to the private use area, at this offset.
const UNASSIGNED: u32 = 0xF700;

#[derive(Clone, Copy)]
pub struct Conversion<'a> {
    /// The text's encoding. Any but a legacy encoding is treated as UTF-8.
    pub encoding: Encoding,
    pub strips_accents: bool,
    pub alphabet: Option<&'a Alphabet>,
}

/// What one character of the text becomes, or one invalid byte (a *stray*).
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Character(char),
    Stray(u8),
    Nothing,
}

impl Conversion<'_> {
    pub fn changes_text(self) -> bool {
        self.encoding.is_legacy() || self.strips_accents || self.alphabet.is_some()
    }

    /// What the start of `text` becomes, and how many bytes that took.
    #[inline]
    pub fn first_unit(self, text: &[u8]) -> (Unit, usize) {
        let (mut character, size) = match self.encoding.decode(text) {
            Decoded::Character(character, size) => (Some(character), size),
            _ if self.encoding.is_single_byte() => {
                (char::from_u32(UNASSIGNED + u32::from(text[0])), 1)
            }
            _ => return (Unit::Stray(text[0]), 1),
        };
        if self.strips_accents {
            character = character.and_then(accents::plain);
        }
        if let Some(alphabet) = self.alphabet {
            character = character.map(|character| alphabet.representative(character));
        }
        (character.map_or(Unit::Nothing, Unit::Character), size)
    }
}

/// Some text after a conversion.
#[derive(Default)]
pub struct Converted {
    text: Vec<u8>,
    /// Has an anchor after each character that changed its length.
    offsets: OffsetMap<u32>,
}

impl Converted {
    pub fn of(original: &[u8], conversion: Conversion) -> Converted {
        let mut converted = Converted::default();
        converted.convert(original, conversion);
        converted
    }

    /// Replaces the text with that of `original`, which starts with a character and is shorter than
    /// 1 GiB.
    pub fn convert(&mut self, mut original: &[u8], conversion: Conversion) {
        self.text.clear();
        self.offsets.clear();
        let length = original.len();
        while let Some(&first) = original.first() {
            if first.is_ascii() {
                let ascii_length = original.find_non_ascii_byte().unwrap_or(original.len());
                self.text.extend_from_slice(&original[..ascii_length]);
                original = &original[ascii_length..];
                continue;
            }
            let (unit, size) = conversion.first_unit(original);
            original = &original[size..];
            let length_before = self.text.len();
            self.push(unit, conversion.encoding);
            if self.text.len() - length_before != size {
                let original_offset = length - original.len();
                self.offsets
                    .add_anchor(self.text.len() as u32, original_offset as u32);
            }
        }
    }

    #[inline]
    fn push(&mut self, unit: Unit, encoding: Encoding) {
        match unit {
            Unit::Character(character) => {
                let mut bytes = [0; 4];
                self.text.extend(character.encode_utf8(&mut bytes).bytes());
            }
            // Copied unchanged, adjacent strays might form valid UTF-8. This escape never does.
            Unit::Stray(byte) if encoding.is_legacy() => {
                self.text.extend([0xF8 | (byte >> 6), 0x80 | (byte & 0x3F)]);
            }
            Unit::Stray(byte) => self.text.push(byte),
            Unit::Nothing => {}
        }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The offset in the original of the character at `offset`. So a range that ends there includes
    /// the diacritics of its last letter.
    #[inline]
    pub fn original(&self, offset: usize) -> usize {
        self.offsets.original(offset as u32) as usize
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
