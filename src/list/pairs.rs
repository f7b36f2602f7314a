//! Joins primers into pairs, for `--amplicon`. The text of a pair is `FIRST+SECOND`.

use super::error::Error;
use super::table::{cells, rows};
use crate::patterns::{PRIMER_JOIN, Patterns, quote};
use crate::syntax::Syntax;
use crate::syntax::iupac::{Molecule, UnknownLetter};
use bstr::ByteSlice;

/// One pattern for each consecutive pair of `primers`. Two primers from one row of a table share
/// its name, which becomes the name of the pair.
pub fn join(primers: &Patterns) -> Result<Patterns, Error> {
    if let Some(index) = primers
        .texts()
        .position(|text| text.contains_str(PRIMER_JOIN))
    {
        return Err(Error::UnknownLetter(UnknownLetter {
            letter: '+',
            molecule: Molecule::Dna,
            pattern: primers.quote(index),
        }));
    }
    check_all_paired(primers)?;
    let mut pairs = Patterns::default();
    pairs.begin_source(Syntax::Fixed, None);
    for first in (0..primers.len()).step_by(2) {
        let text = [primers.text(first), primers.text(first + 1)].join(PRIMER_JOIN);
        let names = [primers.name(first), primers.name(first + 1)];
        if names[0] == names[1] && names[0] != primers.text(first) {
            pairs.push(&text, names[0])?;
        } else {
            pairs.push(&text, &names.join(PRIMER_JOIN))?;
        }
    }
    Ok(pairs)
}

/// Fails if the last of `primers` has no partner.
pub fn check_all_paired(primers: &Patterns) -> Result<(), Error> {
    if primers.len().is_multiple_of(2) {
        return Ok(());
    }
    let last = primers.len() - 1;
    Err(Error::LonePrimer {
        place: primers.place(last),
        number: primers.len(),
        primer: quote(primers.name(last)),
    })
}

/// Converts a list in the format of EMBOSS primersearch to a tab-separated table. Returns `None`
/// unless every line is an optional name and two primers, separated by spaces.
pub fn spaced_as_table(text: &[u8]) -> Option<Vec<u8>> {
    let is_primer = |word: &[u8]| cells::is_clear_sequence(word, Molecule::Dna);
    let mut table = Vec::new();
    for (_, line) in rows::lines(text) {
        if !rows::is_comment(line) {
            let words: Vec<&[u8]> = line
                .fields_with(|symbol| symbol.is_ascii_whitespace())
                .collect();
            match words[..] {
                [] => {}
                [name, _, _] if is_primer(name) => return None,
                [first, second] | [_, first, second] if is_primer(first) && is_primer(second) => {
                    table.extend(words.join(&b'\t'));
                }
                _ => return None,
            }
        }
        table.push(b'\n');
    }
    Some(table)
}
