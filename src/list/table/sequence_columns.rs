//! Chooses the columns of a table of sequences, which are recognised by their letters.

use super::columns::Columns;
use super::header::{MAX_TITLE_ROWS, Sample};
use super::rows::{Table, column_of};
use super::{cells, headings};
use crate::syntax::iupac::Molecule;

/// A second column holds primers if each of its entries has at least this many bases.
pub const MIN_PRIMER: usize = 10;

/// Chooses the columns. This also detects a header with no known heading, which can be done only
/// once the column of sequences is known.
pub fn choose(table: Table, sample: &mut Sample, molecule: Molecule) -> Columns {
    let headed = sample.headed(&headings::PATTERNS);
    let longest = headed.unwrap_or_else(|| heaviest_column(sample, molecule));
    if sample.header.is_none()
        && let Some(index) = unknown_header(table, sample, longest, molecule)
    {
        sample.take_header(index);
    }

    let mut patterns = vec![longest];
    let headed_names = sample.headed(&headings::NAMES);
    if !is_only_column(sample) && molecule == Molecule::Dna {
        let is_read = |&column: &usize| {
            column == longest || (Some(column) != headed_names && holds_primers(sample, column))
        };
        patterns = (0..sample.column_count().max(longest + 1))
            .filter(is_read)
            .collect();
    }
    let first_other = sample.filled_columns().find(|at| !patterns.contains(at));
    Columns {
        patterns,
        name: headed_names.or(first_other),
        is_guess: false,
    }
}

/// Changes the columns to the two that hold pairs of primers, if there are two. Their sequences may
/// be of any length.
pub fn choose_pair(sample: &Sample, columns: &mut Columns) {
    const OTHER_SEQUENCES: [&str; 4] = ["probe", "amplicon", "product", "target"];
    let headed_names = sample.headed(&headings::NAMES);
    let may_be_primers = |&column: &usize| {
        let heading = sample.heading(column).to_ascii_lowercase();
        let mut entries = column_of(&sample.body, column);
        entries.retain(|cell| !is_placeholder(cell));
        Some(column) != headed_names
            && !OTHER_SEQUENCES
                .iter()
                .any(|word| heading.starts_with(word.as_bytes()))
            && cells::mostly(&entries, |cell| {
                cells::is_clear_sequence(cell, Molecule::Dna)
            })
    };
    let mut pair: Vec<usize> = sample.filled_columns().filter(may_be_primers).collect();
    if pair.len() < 2 {
        pair.clone_from(&columns.patterns);
    }
    pair.truncate(2);
    let is_name = |column: &usize| !pair.contains(column) && !holds_primers(sample, *column);
    columns.name = headed_names.or_else(|| sample.filled_columns().find(is_name));
    columns.patterns = pair;
}

/// Whether a heading says that no other column is to be read.
fn is_only_column(sample: &Sample) -> bool {
    let is_final = |cell: &&[u8]| headings::is(cell, "sequence") || headings::is(cell, "pattern");
    let header = sample.header.as_ref();
    header.is_some_and(|row| row.filled().filter(is_final).count() == 1)
}

/// The columns to skip without a notice, when a heading picks out the only column to read: those
/// that have a heading, unless it suggests a reverse primer.
pub fn unwanted(sample: &Sample) -> Vec<usize> {
    if !is_only_column(sample) {
        return Vec::new();
    }
    let is_unwanted = |&column: &usize| {
        let heading = sample.heading(column).to_ascii_lowercase();
        !heading.is_empty() && !heading.starts_with(b"rev")
    };
    (0..sample.column_count()).filter(is_unwanted).collect()
}

/// Whether a cell only says that a row has no primer in this column.
pub fn is_placeholder(cell: &[u8]) -> bool {
    let is = |word: &str| cell.eq_ignore_ascii_case(word.as_bytes());
    ["", "-", "–", "—", "NA", "N/A", "ND", "none"]
        .into_iter()
        .any(is)
}

fn holds_primers(sample: &Sample, column: usize) -> bool {
    let mut entries = column_of(&sample.body, column);
    entries.retain(|cell| !is_placeholder(cell));
    let is_primer = |cell: &&[u8]| {
        let letters = cells::sequence_letters(cell, Molecule::Dna);
        letters.is_some_and(|letters| letters.len() >= MIN_PRIMER)
    };
    !entries.is_empty() && entries.iter().all(is_primer)
}

/// The rows above the first sequence are a title and a header. Returns the index of the header,
/// which is the last of them.
fn unknown_header(
    table: Table,
    sample: &Sample,
    column: usize,
    molecule: Molecule,
) -> Option<usize> {
    let first = sample
        .body
        .iter()
        .position(|row| is_sequence(row.cell(column), molecule))?;
    // A plain list has no header, so a first line that is not a sequence is an error to report.
    let is_table = !matches!(table, Table::Tabs(_)) || sample.body[first].width() > 1;
    (is_table && (1..=MAX_TITLE_ROWS).contains(&first)).then(|| first - 1)
}

/// Some words, such as `Strand` and `gDNA`, are all IUPAC codes. A motif is not written in mixed
/// case unless it is mostly unambiguous bases.
fn is_sequence(cell: &[u8], molecule: Molecule) -> bool {
    cells::sequence_letters(cell, molecule).is_some_and(|letters| {
        let is_mixed_case = letters.iter().any(u8::is_ascii_lowercase)
            && letters.iter().any(u8::is_ascii_uppercase);
        let is_word = molecule == Molecule::Dna
            && is_mixed_case
            && letters.len() < MIN_PRIMER
            && letters
                .iter()
                .filter(|&&letter| cells::is_plain_base(letter))
                .count()
                * 2
                <= letters.len();
        !is_word
    })
}

/// How strongly `letter` suggests a sequence rather than a word: most if it is an unambiguous base,
/// or a capital in a protein.
fn letter_weight(letter: u8, molecule: Molecule) -> usize {
    match molecule {
        Molecule::Dna if cells::is_plain_base(letter) => 2,
        Molecule::Dna => 1,
        Molecule::Protein if letter.is_ascii_uppercase() => 3,
        Molecule::Protein if letter.is_ascii_lowercase() => 1,
        Molecule::Protein => 0,
    }
}

/// The column whose sequences weigh the most, or the first of several that weigh the same.
fn heaviest_column(sample: &Sample, molecule: Molecule) -> usize {
    let weight = |&column: &usize| -> usize {
        let cells = column_of(&sample.body, column).into_iter();
        cells
            .filter_map(|cell| cells::sequence_letters(cell, molecule))
            .flatten()
            .map(|letter| letter_weight(letter, molecule))
            .sum()
    };
    // `max_by_key` prefers the last of equals, so the columns go in reverse.
    let columns = (0..sample.column_count()).rev();
    columns.max_by_key(weight).unwrap_or(0)
}
