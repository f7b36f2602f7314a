//! Reads the bases of a primer or a probe, as written on an oligo order form or in a paper.
//!
//! `5'-/56-FAM/ACG TI*G [BHQ1]-3'` is `ACGTNG`. A modification code is dropped only if it is known
//! not to stand for a base, since a primer that has lost a base would silently fail to match.

mod modifications;

use crate::list::error::EntryError;
use crate::patterns::quote;
use crate::syntax::iupac::{Molecule, UnknownLetter};
use bstr::ByteSlice;
use modifications::{is_label, modified_base, without_sugar_marks};

/// The characters that people use for the prime in `5'` and `3'`.
const PRIMES: &str = "'’‘′´`ʹ";
const HYPHENS: &str = "-‐‑–—−";

/// Groups no longer than this are taken for codon-style spacing.
const MAX_TRIPLET: usize = 4;
/// GenBank and some oligo vendors write bases in blocks of this many.
const BLOCK: usize = 10;

pub struct Primer {
    pub letters: Vec<u8>,
    /// Whether it was joined from groups that could have been meant as several sequences.
    pub has_odd_gaps: bool,
}

pub fn read(cell: &[u8], molecule: Molecule) -> Result<Primer, EntryError> {
    let unmarked = without_sugar_marks(cell).filter(|_| molecule == Molecule::Dna);
    let cell = unmarked.as_deref().unwrap_or(cell);
    if molecule.first_unknown(cell).is_none() {
        return Ok(Primer {
            letters: cell.to_vec(),
            has_odd_gaps: false,
        });
    }
    let is_plain = |byte: u8| byte.is_ascii_whitespace() || molecule.has_letter(byte);
    let is_other = |&symbol: &char| !symbol.is_ascii() || !is_plain(symbol as u8);
    let groups = match cell.chars().find(is_other) {
        None => cell
            .fields_with(|symbol| symbol.is_ascii_whitespace())
            .map(<[u8]>::to_vec)
            .collect(),
        Some(_) if molecule == Molecule::Dna => read_oligo(cell)?,
        Some(letter) => return Err(unknown_letter(letter, cell, molecule)),
    };

    let lengths: Vec<usize> = groups.iter().map(Vec::len).collect();
    let mut has_odd_gaps = false;
    // A sequence that is folded over several lines is one sequence.
    if lengths.len() > 1 && !cell.contains(&b'\n') {
        if lengths.iter().all(|&length| length > BLOCK) {
            return Err(EntryError::SeveralSequences { cell: quote(cell) });
        }
        let (_, all_but_last) = lengths.split_last().unwrap_or((&0, &[]));
        let is_in_blocks = lengths.len() > 2 && all_but_last.iter().all(|&length| length == BLOCK);
        let is_in_triplets = lengths.iter().all(|&length| length <= MAX_TRIPLET);
        has_odd_gaps = !is_in_blocks && !is_in_triplets;
    }
    Ok(Primer {
        letters: groups.concat(),
        has_odd_gaps,
    })
}

fn unknown_letter(letter: char, cell: &[u8], molecule: Molecule) -> EntryError {
    EntryError::UnknownLetter(UnknownLetter {
        letter,
        molecule,
        pattern: quote(cell),
    })
}

fn unknown_modification(name: &str, cell: &[u8]) -> EntryError {
    EntryError::UnknownModification {
        modification: quote(name.as_bytes()),
        cell: quote(cell),
    }
}

/// One token of an oligo as it is written.
#[derive(Clone, Copy)]
enum OligoToken<'a> {
    /// Spaces, or a hyphen with any spaces round it.
    Gap {
        has_hyphen: bool,
    },
    Word(&'a str),
    /// A modification code, written between slashes or brackets.
    Modification(&'a str),
}

/// The bases of a primer, from 5' to 3', in the groups in which they are written.
fn read_oligo(cell: &[u8]) -> Result<Vec<Vec<u8>>, EntryError> {
    let text = cell.to_str_lossy();
    let (text, is_backward) = strip_ends(&text);
    let tokens = without_labels(tokenize(text, cell)?);
    let is_word = |token: &OligoToken| matches!(token, OligoToken::Word(_));
    let first_word = tokens.iter().position(is_word).unwrap_or(0);
    let last_word = tokens.iter().rposition(is_word).unwrap_or(0);

    let mut groups = vec![Vec::new()];
    for (index, token) in tokens.iter().enumerate() {
        let bases = match token {
            OligoToken::Word(word) => word_bases(word, cell)?,
            OligoToken::Modification(name) => {
                let is_inside = first_word < index && index < last_word;
                let unknown = |_| unknown_modification(name, cell);
                Vec::from_iter(modified_base(name, is_inside).map_err(unknown)?)
            }
            // A gap starts a new group only between two words, and not beside a label.
            OligoToken::Gap { .. } => {
                let is_word_at = |index| tokens.get(index).is_some_and(is_word);
                if index > 0 && is_word_at(index - 1) && is_word_at(index + 1) {
                    groups.push(Vec::new());
                }
                continue;
            }
        };
        if let Some(group) = groups.last_mut() {
            group.extend(bases);
        }
    }
    if is_backward {
        groups.reverse();
        groups.iter_mut().for_each(|group| group.reverse());
    }
    Ok(groups)
}

/// Drops the `5'` and the `3'`, and says whether the primer is written from its 3' end.
fn strip_ends(text: &str) -> (&str, bool) {
    let is_prime = |symbol| PRIMES.contains(symbol);
    let mut text = text.trim();
    let mut is_backward = false;
    if let Some(rest) = text.strip_prefix(['5', '3'])
        && let Some(rest) = rest.strip_prefix(is_prime)
    {
        is_backward = text.starts_with('3');
        text = rest;
    }
    if let Some(rest) = text.strip_suffix(is_prime)
        && let Some(shorter) = rest.strip_suffix(['5', '3'])
    {
        is_backward = rest.ends_with('5');
        text = shorter;
    }
    (text, is_backward)
}

fn tokenize<'a>(mut text: &'a str, cell: &[u8]) -> Result<Vec<OligoToken<'a>>, EntryError> {
    let is_gap = |symbol: char| symbol.is_whitespace() || HYPHENS.contains(symbol);
    let closing = |opening: char| match opening {
        '/' => Some('/'),
        '[' => Some(']'),
        '(' => Some(')'),
        '{' => Some('}'),
        _ => None,
    };
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if is_gap(first) {
            let rest = text.trim_start_matches(is_gap);
            let has_hyphen = !text[..text.len() - rest.len()].trim().is_empty();
            tokens.push(OligoToken::Gap { has_hyphen });
            text = rest;
        } else if let Some(closing) = closing(first) {
            let unclosed = || unknown_letter(first, cell, Molecule::Dna);
            let (name, rest) = text[1..].split_once(closing).ok_or_else(unclosed)?;
            let count = rest.len() - rest.trim_start_matches(char::is_numeric).len();
            if count > 0 {
                let repeat = &text[..text.len() - rest.len() + count];
                return Err(unknown_modification(repeat, cell));
            }
            tokens.push(OligoToken::Modification(name.trim()));
            text = rest;
        } else {
            let end = text.find(|symbol| is_gap(symbol) || closing(symbol).is_some());
            let (word, rest) = text.split_at(end.unwrap_or(text.len()));
            tokens.push(OligoToken::Word(word));
            text = rest;
        }
    }
    Ok(tokens)
}

/// Drops dye and quencher labels. Some, such as `MGB`, are also valid IUPAC codes. Such a word is a
/// label only if a hyphen attaches it to an end, and the bases are not hyphenated themselves.
fn without_labels(tokens: Vec<OligoToken>) -> Vec<OligoToken> {
    let is_all_codes = |word: &str| Molecule::Dna.first_unknown(word.as_bytes()).is_none();
    let is_bases = |token: &OligoToken| matches!(token, OligoToken::Word(word) if !is_label(word));
    let are_bases_hyphenated = tokens.windows(3).any(|three| {
        let is_hyphen = matches!(three[1], OligoToken::Gap { has_hyphen: true });
        is_hyphen && is_bases(&three[0]) && is_bases(&three[2])
    });
    let are_spaced_codes = |three: &[OligoToken]| match three {
        [
            OligoToken::Word(left),
            OligoToken::Gap { has_hyphen },
            OligoToken::Word(right),
        ] => !has_hyphen && is_all_codes(left) && is_all_codes(right),
        _ => false,
    };
    let may_be_bases = |index: usize| {
        let (before, after) = tokens.split_at(index);
        let is_inside = before.iter().any(is_bases) && after.iter().any(is_bases);
        let neighbours = &tokens[index.saturating_sub(2)..tokens.len().min(index + 3)];
        is_inside || are_bases_hyphenated || neighbours.windows(3).any(are_spaced_codes)
    };

    let mut kept = Vec::new();
    for (index, &token) in tokens.iter().enumerate() {
        let is_dropped = matches!(token, OligoToken::Word(word)
            if is_label(word) && !(is_all_codes(word) && may_be_bases(index)));
        if !is_dropped {
            kept.push(token);
        }
    }
    kept
}

/// The bases of a word, without the `*` of a phosphorothioate bond or the `+` of an LNA base.
fn word_bases(word: &str, cell: &[u8]) -> Result<Vec<u8>, EntryError> {
    // The name of an enzyme, such as `BamHI`, would otherwise pass for bases and an inosine.
    let is_name = word.starts_with(|symbol: char| symbol.is_ascii_uppercase())
        && word.ends_with('I')
        && word.contains(|symbol: char| symbol.is_ascii_lowercase());
    let mut bases = Vec::new();
    for c in word.chars() {
        match c {
            '*' | '+' => {}
            'I' | 'i' if !is_name => bases.push(b'N'),
            _ if c.is_ascii() && Molecule::Dna.has_letter(c as u8) => bases.push(c as u8),
            _ => return Err(unknown_letter(c, cell, Molecule::Dna)),
        }
    }
    Ok(bases)
}
