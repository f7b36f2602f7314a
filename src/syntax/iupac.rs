//! The codes in which machines see sequences.
//!
//! A base's code has a bit for each of A, C, G and T that its letter stands for, so a letter of the text matches one
//! of a pattern when it has no bit that the pattern's lacks. A residue's code is its capital letter.

use bstr::ByteSlice;

/// Set in every code, which keeps them apart from the separator.
const LETTER: u8 = 0x40;
/// A symbol that takes up a position and matches nothing.
pub const OTHER: u8 = 0x5F;
/// Stands between records.
pub const SEPARATOR: u8 = b'\n';

/// The IUPAC letter for each set of bases.
const IUPAC: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// Codes by the low five bits of a letter.
pub const BASES: [u8; 32] = {
    let mut codes = [OTHER; 32];
    let mut set = 1;
    while set < IUPAC.len() {
        codes[IUPAC[set] as usize & 31] = LETTER | set as u8;
        set += 1;
    }
    codes[b'U' as usize & 31] = codes[b'T' as usize & 31];
    codes
};

/// Codes by the low five bits of a letter.
pub const RESIDUES: [u8; 32] = *b"_ABCDEFGHIJKLMNOPQRSTUVWXYZ_____";

pub fn code(table: &[u8; 32], letter: u8) -> u8 {
    if letter.is_ascii_alphabetic() {
        table[usize::from(letter & 31)]
    } else {
        OTHER
    }
}

/// Whether `text` is all letters of plain DNA or RNA, in either case.
pub fn spells_bases(text: &[u8]) -> bool {
    text.iter().all(|letter| b"ACGTUNacgtun".contains(letter))
}

/// A bit for each of A, C, G and T.
pub fn set(code: u8) -> u8 {
    code & 15
}

pub fn is_ambiguous(code: u8) -> bool {
    !set(code).is_power_of_two()
}

pub fn complement(code: u8) -> u8 {
    LETTER | set(code).reverse_bits() >> 4
}

#[inline]
pub fn accepts(pattern: u8, text: u8) -> bool {
    text & !pattern == 0 && text != SEPARATOR
}

/// Every code that `pattern` accepts.
pub fn accepted(pattern: u8) -> impl Iterator<Item = u8> {
    std::iter::successors(Some(set(pattern)), move |subset| {
        Some((subset - 1) & set(pattern)).filter(|&next| next != 0)
    })
    .map(|subset| LETTER | subset)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Molecule {
    Dna,
    Protein,
}

impl Molecule {
    /// Codes by the low five bits of a letter.
    pub fn codes(self) -> &'static [u8; 32] {
        match self {
            Molecule::Dna => &BASES,
            Molecule::Protein => &RESIDUES,
        }
    }

    pub fn knows(self, letter: u8) -> bool {
        code(self.codes(), letter) != OTHER
    }
}

/// The message for the first letter of `rest`.
pub fn unknown_letter(rest: &[u8], molecule: Molecule, pattern: &str) -> String {
    let letter = rest.chars().next().unwrap_or_default();
    let kind = if molecule == Molecule::Dna {
        "a base or an IUPAC code"
    } else {
        "an amino acid"
    };
    format!("'{letter}' in the pattern {pattern} is not {kind}")
}
