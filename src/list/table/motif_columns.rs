//! Chooses the columns of a table of sequence motifs.

use super::columns::Columns;
use super::header::Sample;
use super::headings;
use super::rows::column_of;
use crate::syntax::iupac::Lettering;
use crate::syntax::motif::{Motif, Notation};
use bstr::ByteSlice;

/// Operators of regexes and PROSITE patterns, which are rare in names.
const OPERATORS: &[u8] = b"[]{}|+*?^$<>";

/// Having an operator adds as much to a cell's weight as this many capital letters.
const OPERATOR_WEIGHT: usize = 100;

pub fn choose(sample: &Sample, notation: Notation, lettering: Lettering) -> Columns {
    let headed_names = sample.headed(&headings::NAMES);
    let weight = |column: usize| -> usize {
        let cells = column_of(&sample.body, column).into_iter();
        cells.map(|cell| weigh(cell, notation, lettering)).sum()
    };
    let candidates: Vec<usize> = sample
        .filled_columns()
        .filter(|&column| Some(column) != headed_names && weight(column) > 0)
        .collect();
    let headed = sample.headed(&headings::PATTERNS);
    // `max_by_key` prefers the last of equals, so the columns go in reverse.
    let heaviest = candidates
        .iter()
        .rev()
        .max_by_key(|&&column| weight(column));
    let pattern = headed.or(heaviest.copied()).unwrap_or(0);
    let first_other = sample.filled_columns().find(|&column| column != pattern);
    Columns {
        patterns: vec![pattern],
        name: headed_names.or(first_other),
        is_guess: headed.is_none() && candidates.len() != 1 && first_other.is_some(),
    }
}

/// How strongly a cell suggests a motif. A motif with a syntax error must still outweigh a name.
fn weigh(cell: &[u8], notation: Notation, lettering: Lettering) -> usize {
    let has_operator = cell.find_byteset(OPERATORS).is_some()
        || (notation == Notation::Prosite && cell.contains_str("-x"));
    let mut weight = OPERATOR_WEIGHT * usize::from(has_operator);
    if Motif::parse(cell, notation, lettering).is_ok() {
        weight += 1 + cell
            .iter()
            .filter(|byte| !byte.is_ascii_lowercase())
            .count();
    }
    weight
}
