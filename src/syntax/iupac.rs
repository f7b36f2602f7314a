//! The one-byte codes in which matchers see sequences.
//!
//! A base's code has a bit for each of A, C, G and T that its letter stands for, so a letter of the
//! text matches one of a pattern when it has no bit that the pattern's lacks. A residue's code is
//! its capital letter. Any other letter, and a gap or a stop, has a code that only `--literal` can
//! search for.

use bstr::ByteSlice;

/// Set in every code, so that none equals [`SEPARATOR`].
const LETTER: u8 = 0x40;
/// The bits of a base's code that stand for A, C, G and T, from the lowest.
const BASE_BITS: u8 = 0x0F;
/// Set in the DNA code of each symbol that is not a base, so that no IUPAC code accepts it.
const FOREIGN: u8 = 0x10;
/// The symbols for gaps and stops. Their codes follow those of the letters.
const SYMBOLS: &[u8; 3] = b"-.*";
const FIRST_SYMBOL: u8 = b'Z' + 1;
/// The code of a symbol that takes up a position and matches nothing.
pub const OTHER: u8 = 0x5F;
/// The code that stands between records.
pub const SEPARATOR: u8 = b'\n';

/// The IUPAC letter for each set of bases.
const IUPAC: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// A letter's place in a table of codes: its low five bits, which are the same in both cases.
const fn slot(letter: u8) -> usize {
    (letter & 0x1F) as usize
}

/// The codes of bases, by the low five bits of a letter.
pub const BASES: [u8; 32] = {
    let mut codes = [OTHER; 32];
    let mut set = 1;
    while set < IUPAC.len() {
        codes[slot(IUPAC[set])] = LETTER | set as u8;
        set += 1;
    }
    codes[slot(b'U')] = codes[slot(b'T')];
    let others = b"EFIJLOPQXZ";
    let mut index = 0;
    while index < others.len() {
        codes[slot(others[index])] = LETTER | FOREIGN | index as u8;
        index += 1;
    }
    codes
};

/// The codes of residues, by the low five bits of a letter. The underscores are [`OTHER`].
pub const RESIDUES: [u8; 32] = *b"_ABCDEFGHIJKLMNOPQRSTUVWXYZ_____";

/// The code of `letter` in `table`, which is [`BASES`] or [`RESIDUES`].
pub fn code(table: &[u8; 32], letter: u8) -> u8 {
    if letter.is_ascii_alphabetic() {
        table[slot(letter)]
    } else {
        sign_code(letter)
    }
}

/// The code of a symbol that is not a letter.
pub fn sign_code(symbol: u8) -> u8 {
    let index = SYMBOLS.iter().position(|&known| known == symbol);
    index.map_or(OTHER, |index| FIRST_SYMBOL + index as u8)
}

/// Every code that a record can hold.
pub fn all_codes() -> impl Iterator<Item = u8> {
    LETTER + 1..=OTHER
}

/// The code of a set of bases, given as [`base_bits`] gives it.
pub fn code_for(bits: u8) -> u8 {
    LETTER | bits
}

/// Whether `text` is all letters of plain DNA or RNA, in either case.
pub fn spells_bases(text: &[u8]) -> bool {
    text.iter().all(|letter| b"ACGTUNacgtun".contains(letter))
}

/// The bases that `code` stands for, as a bit for each of A, C, G and T.
pub fn base_bits(code: u8) -> u8 {
    code & BASE_BITS
}

/// The letter that stands for a set of bases, given as [`base_bits`] gives it.
pub fn letter_for(bits: u8) -> u8 {
    IUPAC[usize::from(bits)]
}

/// Whether `code` is that of A, C, G or T.
#[inline]
pub fn is_plain_base(code: u8) -> bool {
    let bits = code ^ LETTER;
    (bits == 1) | (bits == 2) | (bits == 4) | (bits == 8)
}

/// Whether each of `codes` is that of A, C, G or T.
#[inline]
pub fn are_plain_bases(codes: &[u8]) -> bool {
    let are_plain = |codes: &[u8]| {
        codes
            .iter()
            .fold(true, |all, &code| all & is_plain_base(code))
    };
    // A whole vector is tested as quickly as one code, so the last may overlap the one before.
    match codes.last_chunk::<16>() {
        Some(last) => {
            are_plain(last)
                && codes
                    .as_chunks::<16>()
                    .0
                    .iter()
                    .all(|chunk| are_plain(chunk))
        }
        None => are_plain(codes),
    }
}

/// The bases that a `u64` holds, at two bits each.
pub const PACKED_BASES: usize = 32;

/// The last [`PACKED_BASES`] of `codes`, with the very last in the lowest bits. An ambiguous code
/// may become any base.
#[inline]
pub fn pack(codes: &[u8]) -> u64 {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let (eights, rest) = codes.as_chunks::<8>();
    let mut bases = 0;
    for eight in eights {
        // A, C, G and T become 0 to 3: shift the bits of C and G down by one, and set both for T.
        let codes = u64::from_be_bytes(*eight);
        let ones = (codes >> 1 & (3 * EACH_BYTE)) | (3 * (codes >> 3 & EACH_BYTE));
        let twos = (ones | ones >> 6) & 0x000F_000F_000F_000F;
        let fours = (twos | twos >> 12) & 0x0000_00FF_0000_00FF;
        bases = bases << 16 | (fours | fours >> 24) & 0xFFFF;
    }
    rest.iter()
        .fold(bases, |bases, &code| shift_in(bases, code))
}

/// Appends to packed `bases` the first base that `code` stands for. The earliest drops out.
#[inline(always)]
pub fn shift_in(bases: u64, code: u8) -> u64 {
    const FIRST_BASE: [u8; 16] = [0, 0, 1, 0, 2, 0, 1, 0, 3, 0, 1, 0, 2, 0, 1, 0];
    (bases << 2) + u64::from(FIRST_BASE[usize::from(base_bits(code))])
}

/// The code of the opposite strand. Reversing the four bits swaps A with T, and C with G.
/// Whatever stands for no bases is its own complement.
#[inline(always)]
pub fn complement(code: u8) -> u8 {
    let reversed = (code & 1) << 3 | (code & 2) << 1 | (code & 4) >> 1 | (code & 8) >> 3;
    if code & !BASE_BITS == LETTER {
        LETTER | reversed
    } else {
        code
    }
}

pub fn reverse_complement(codes: &[u8]) -> impl Iterator<Item = u8> {
    codes.iter().rev().copied().map(complement)
}

/// Whether the code `pattern` matches the code `text`.
#[inline]
pub fn accepts(pattern: u8, text: u8) -> bool {
    (text & !pattern == 0) & (text != SEPARATOR)
}

/// Every code that `pattern` accepts: one for each subset of its bases but the empty one.
pub fn accepted(pattern: u8) -> impl Iterator<Item = u8> {
    let bases = base_bits(pattern);
    let next_smaller = move |subset: &u8| {
        let next = (subset - 1) & bases;
        (next != 0).then_some(next)
    };
    std::iter::successors(Some(bases), next_smaller).map(|subset| LETTER | subset)
}

/// What a sequence is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Molecule {
    /// Bases, of DNA or RNA.
    Dna,
    /// Residues.
    Protein,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strand {
    /// For a site, this means that it is palindromic: it reads the same on both strands.
    Both,
    Forward,
    Reverse,
}

impl Molecule {
    /// The table to give to [`code`].
    pub fn codes(self) -> &'static [u8; 32] {
        match self {
            Molecule::Dna => &BASES,
            Molecule::Protein => &RESIDUES,
        }
    }

    /// Whether `letter` can be part of such a sequence.
    pub fn has_letter(self, letter: u8) -> bool {
        self.has_code(code(self.codes(), letter))
    }

    /// Whether `code` is that of a base, an IUPAC code or a residue.
    pub fn has_code(self, code: u8) -> bool {
        match self {
            Molecule::Dna => code & FOREIGN == 0,
            Molecule::Protein => code < FIRST_SYMBOL,
        }
    }

    /// The first character of `text` that cannot be part of such a sequence.
    pub fn first_unknown(self, text: &[u8]) -> Option<char> {
        let at = text.iter().position(|&letter| !self.has_letter(letter))?;
        text[at..].chars().next()
    }

    /// What a message calls one of its letters.
    fn letter_description(self) -> &'static str {
        match self {
            Molecule::Dna => "a base or an IUPAC code",
            Molecule::Protein => "an amino acid",
        }
    }
}

/// What the letters of a pattern mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lettering {
    pub molecule: Molecule,
    /// `--literal`: each letter, gap and stop stands for itself.
    pub literal: bool,
}

impl Lettering {
    /// The code of `symbol`, if a pattern may hold it.
    pub fn code(self, symbol: u8) -> Option<u8> {
        let code = code(self.molecule.codes(), symbol);
        let is_known = if self.literal {
            code != OTHER
        } else {
            self.molecule.has_code(code)
        };
        is_known.then_some(code)
    }

    /// Whether a letter may stand for several bases.
    pub fn is_iupac(self) -> bool {
        self.molecule == Molecule::Dna && !self.literal
    }
}

/// A pattern holds a character that cannot be part of a sequence.
#[derive(Debug, thiserror::Error)]
#[error(
    "'{letter}' in the pattern {pattern} is not {}{}",
    .molecule.letter_description(),
    advice_on(*.letter)
)]
pub struct UnknownLetter {
    pub letter: char,
    pub molecule: Molecule,
    /// The pattern or its name, already in quotes.
    pub pattern: String,
}

/// Names the option that would give `letter` a meaning.
fn advice_on(letter: char) -> &'static str {
    match letter {
        '[' | '(' | '{' | '|' | '+' | '?' | '^' | '$' => "; -E takes regular expressions",
        '.' | '*' => "; -E takes it as an operator, and --literal as itself",
        '-' | 'A'..='Z' | 'a'..='z' => "; --literal seeks it as itself",
        _ => "",
    }
}
