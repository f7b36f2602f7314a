//! Vendors' oligo modification codes: labels attached to a primer, and modified bases.

use crate::syntax::iupac::{self, Molecule};
use bstr::ByteSlice;

/// Dyes, quenchers and other labels, as they are written beside a hyphen. A number may come before
/// or after any of them.
const LABELS: &str = "ABY ALEXA AMINO ATTO BBQ BHQ BIO BIOTIN BLACK CAL CY DAB DABCYL DIG \
    ECLIPSE EDQ FAM FITC FLUOR FQ GOLD HEX IABKFQ IABRQSP IBFQ IBRQ IOWA JOE JUN MGB MGBEQ MGBNFQ \
    NED NFQ NH NOVA OH ORANGE P PET PHO PHOS PHOSPHATE PO QSY QUASAR RED ROX RQ TAM TAMRA TAO TET \
    TEX TEXAS TEXASRED TXRED VIC YAK YAKIMA YELLOW YY ZEN";

/// A modification code that may or may not stand for a base.
pub struct UnknownCode;

/// Whether a word is a label, or a number that goes with one, as in `6-FAM` and `BHQ-1`.
pub fn is_label(word: &str) -> bool {
    let name = word.trim_matches(|symbol: char| symbol.is_ascii_digit() || symbol == '.');
    name.is_empty()
        || LABELS
            .split(' ')
            .any(|label| label.eq_ignore_ascii_case(name))
}

/// Vendors write `rG` for an RNA base, `mG` for a 2'-O-methyl one and `ddC` for a dideoxy one. But
/// each mark is an IUPAC code too, so it is dropped only where a primer is clearly written that
/// way.
pub fn without_sugar_marks(cell: &[u8]) -> Option<Vec<u8>> {
    cell.find_byteset(b"rmd")?;
    let is_marked = |pair: &[u8]| matches!(pair, [b'r' | b'm', b'A' | b'C' | b'G' | b'U', ..]);
    let letters = cell.replace("*", "");
    let has_three_marked = letters.windows(6).any(|six| six.chunks(2).all(is_marked));
    let has_marks = has_three_marked || cell.contains_str("rU") || cell.contains_str("mU");
    let dideoxy = cell.rfind("ddC");
    if !has_marks && dideoxy.is_none() {
        return None;
    }
    let mut unmarked = Vec::new();
    let mut is_in_slashes = false;
    for (at, &byte) in cell.iter().enumerate() {
        is_in_slashes ^= byte == b'/';
        let is_mark = (has_marks && is_marked(&cell[at..]))
            || dideoxy.is_some_and(|start| (start..start + 2).contains(&at));
        if !is_mark || is_in_slashes {
            unmarked.push(byte);
        }
    }
    Some(unmarked)
}

/// The base that a modification stands for, or `None` if it adds no base, as with a dye or a
/// spacer. `is_inside` says whether it has bases on both sides.
pub fn modified_base(name: &str, is_inside: bool) -> Result<Option<u8>, UnknownCode> {
    if let Some(code) = either_base(name) {
        return Ok(Some(code));
    }
    let lower_case = name.to_ascii_lowercase();
    if ["i", "di"].contains(&lower_case.as_str())
        || lower_case.contains("deoxyi")
        || lower_case.contains("inosine")
    {
        return Ok(Some(b'N'));
    }

    // An inverted or a dideoxy base only blocks an end.
    let blocks_end = lower_case.contains("inv") || lower_case.contains("dd");
    let is_spacer = lower_case.starts_with("isp") || lower_case.starts_with("sp");
    if is_label(name) || is_spacer || (blocks_end && !is_inside) {
        return Ok(None);
    }
    let is_all_bases = name.bytes().all(|letter| b"ACGTUN".contains(&letter));
    if let Some(stem) = name.strip_suffix(['A', 'C', 'G', 'T', 'U'])
        && (stem.is_empty() || !is_all_bases)
    {
        let marks_base = ["d", "deoxy", "2F", "MOEr", "+"]
            .iter()
            .any(|mark| stem.ends_with(mark));
        if ["", "m", "r", "f"].contains(&stem) || marks_base || stem.starts_with('i') {
            return Ok(name.bytes().last());
        }
    }
    if is_inside || is_all_bases {
        return Err(UnknownCode);
    }
    Ok(None)
}

/// The IUPAC code for a choice of bases, such as `A/G`.
fn either_base(name: &str) -> Option<u8> {
    let mut bits = 0;
    for choice in name.split(['/', ',']) {
        let &[letter] = choice.trim().as_bytes() else {
            return None;
        };
        if !Molecule::Dna.has_letter(letter) {
            return None;
        }
        bits |= iupac::base_bits(iupac::code(&iupac::BASES, letter));
    }
    Some(iupac::letter_for(bits))
}
