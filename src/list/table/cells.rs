//! What a cell of a table looks like.

use crate::list::indicators::extract;
use crate::list::kind::EntryKind;
use crate::list::primer;
use crate::syntax::iupac::Molecule;

/// A cell with at least this percentage of unambiguous bases counts as a sequence, even if it has a
/// typo.
const MIN_BASES_PERCENT: usize = 70;
/// A shorter run of bases may be a word, such as `tag` or `Data`.
const MIN_CLEAR_SEQUENCE: usize = 6;

/// Whether a cell is clearly an entry of this kind, and so is neither a heading nor a title.
pub fn is_entry(cell: &[u8], kind: EntryKind) -> bool {
    match kind {
        EntryKind::Sequences(Molecule::Dna) => is_clear_sequence(cell, Molecule::Dna),
        // The capitals of a heading such as `SEQUENCE` are all residues.
        EntryKind::Sequences(Molecule::Protein) => false,
        EntryKind::Motifs(_, lettering) => {
            lettering.molecule == Molecule::Dna && is_clear_sequence(cell, Molecule::Dna)
        }
        EntryKind::Text | EntryKind::RecordNames => extract::is_indicator(cell),
    }
}

/// Whether a cell is a value that no heading could be mistaken for.
pub fn is_value(cell: &[u8], kind: EntryKind) -> bool {
    integer(cell).is_some() || is_date(cell) || is_entry(cell, kind)
}

/// Whether `test` holds for at least 80% of the cells. False if there are none.
pub fn mostly(cells: &[&[u8]], test: impl Fn(&[u8]) -> bool) -> bool {
    let passed = cells.iter().filter(|cell| test(cell)).count();
    passed > 0 && passed * 5 >= cells.len() * 4
}

pub fn integer(cell: &[u8]) -> Option<u64> {
    str::from_utf8(cell).ok()?.parse().ok()
}

/// Whether a cell starts with a numeric date, such as `2025-01-02` or `2/1/25`.
pub fn is_date(cell: &[u8]) -> bool {
    let date = cell.split(|byte| b" T".contains(byte)).next();
    let parts = date.unwrap_or_default().split(|byte| b"-/.".contains(byte));
    let digits = |part: &[u8]| integer(part).map(|_| part.len());
    let lengths: Option<Vec<usize>> = parts.map(digits).collect();
    match lengths.as_deref() {
        Some([4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4]) => true,
        // With dots, this would be a version.
        Some([1 | 2, 1 | 2, 2]) => !cell.contains(&b'.'),
        _ => false,
    }
}

/// The letters of a cell that is a sequence, possibly with a typo.
pub fn sequence_letters(cell: &[u8], molecule: Molecule) -> Option<Vec<u8>> {
    match primer::read(cell, molecule) {
        Ok(primer) if primer.letters.is_empty() => None,
        Ok(primer) => Some(primer.letters),
        Err(_) if molecule == Molecule::Dna && is_mostly_bases(cell) => Some(cell.to_vec()),
        Err(_) => None,
    }
}

/// Whether a cell is a sequence, and could hardly be a word.
pub fn is_clear_sequence(cell: &[u8], molecule: Molecule) -> bool {
    sequence_letters(cell, molecule).is_some_and(|letters| {
        letters.len() >= MIN_CLEAR_SEQUENCE
            && match molecule {
                Molecule::Dna => is_mostly_bases(&letters),
                Molecule::Protein => letters.iter().all(u8::is_ascii_uppercase),
            }
    })
}

pub fn is_plain_base(letter: u8) -> bool {
    b"ACGTU".contains(&letter.to_ascii_uppercase())
}

pub fn is_mostly_bases(letters: &[u8]) -> bool {
    let bases = letters.iter().filter(|&&letter| is_plain_base(letter));
    bases.count() * 100 >= letters.len() * MIN_BASES_PERCENT
}
