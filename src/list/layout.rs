//! Works out how a table is laid out: its format, where its entries start, and which columns hold
//! the patterns and their names.

use super::table::{self, Format, Row};
use super::{EntryKind, Error};
use crate::input::decode::without_compression_suffix;
use crate::syntax::iupac::Molecule;
use bstr::ByteSlice;
use std::ops::ControlFlow;

/// The headings of a column of patterns, the most preferred first.
const PATTERN_HEADINGS: [&str; 5] = ["pattern", "indicator", "ioc", "value", "sequence"];
/// The headings of a column of names, the most preferred first.
const NAME_HEADINGS: [&str; 3] = ["name", "label", "id"];
/// How many bytes are looked at for a quoted heading.
const SAMPLE_BYTES: usize = 1024;
/// How many rows are looked at to find the columns.
const SAMPLE_ROWS: usize = 50;
/// The most rows of title above a header.
const MAX_TITLE_ROWS: usize = 5;
/// A cell in which at least this many letters in a hundred are plain bases is taken for a mistyped
/// sequence.
const MIN_BASES_PERCENT: usize = 70;

/// Where the entries of a table are.
pub struct Layout {
    pub format: Format,
    /// The last line before the entries, or 0.
    header_line: u64,
    pattern_column: usize,
    name_column: usize,
    /// Whether leading tabs are only an indent, as they are when there is no header to count
    /// columns by.
    ignores_indent: bool,
}

/// The cells of a row that matter. Either is empty if the row lacks it.
pub struct Entry<'a> {
    pub pattern: &'a [u8],
    pub name: &'a [u8],
}

impl Layout {
    /// Infers the layout from the name of the file and the first rows of its contents, `text`.
    pub fn infer(text: &[u8], file: &str, kind: EntryKind) -> Result<Layout, Error> {
        let format = detect_format(text, file);
        let sample = sample_rows(text, format)?;
        let header_index = (0..sample.len().min(MAX_TITLE_ROWS + 1))
            .find(|&index| is_header(&sample[index], &sample[..index], format, kind));
        let header = header_index.map(|index| &sample[index]);
        let body = &sample[header_index.map_or(0, |index| index + 1)..];

        let mut header_line = header.map_or(0, |header| header.line);
        let headed_names = header.and_then(|header| header.column(&NAME_HEADINGS));
        let headed_patterns = header.and_then(|header| header.column(&PATTERN_HEADINGS));
        let pattern_column = if kind == EntryKind::RecordNames
            && let Some(column) = headed_names
        {
            column
        } else if let Some(column) = headed_patterns {
            column
        } else if let EntryKind::Sequences(molecule) = kind {
            let column = sequence_column(body, molecule);
            if header.is_none() {
                header_line = unknown_header_line(body, column, molecule, format).unwrap_or(0);
            }
            column
        } else {
            first_column_except(headed_names)
        };

        Ok(Layout {
            format,
            header_line,
            pattern_column,
            name_column: headed_names.unwrap_or(first_column_except(Some(pattern_column))),
            ignores_indent: format == Format::Tabs && header_line == 0 && pattern_column == 0,
        })
    }

    /// The entry in `row`, or `None` if the row is part of the title or the header.
    pub fn entry<'a>(&self, row: &Row<'a>) -> Option<Entry<'a>> {
        if row.line <= self.header_line {
            return None;
        }
        let indent = if self.ignores_indent {
            row.cells.iter().take_while(|cell| cell.is_empty()).count()
        } else {
            0
        };
        let cell = |column: usize| row.cells.get(indent + column).copied().unwrap_or_default();
        Some(Entry {
            pattern: cell(self.pattern_column),
            name: cell(self.name_column),
        })
    }
}

fn first_column_except(taken: Option<usize>) -> usize {
    if taken == Some(0) { 1 } else { 0 }
}

fn detect_format(text: &[u8], file: &str) -> Format {
    let file = file.to_ascii_lowercase();
    let named_csv = without_compression_suffix(file.as_bytes()).ends_with(b".csv");
    if named_csv || has_quoted_heading(text) {
        Format::Csv
    } else {
        Format::Tabs
    }
}

/// R and some spreadsheets quote every cell between tabs, which a quoted heading beside a tab gives
/// away.
fn has_quoted_heading(text: &[u8]) -> bool {
    let opening = text[..text.len().min(SAMPLE_BYTES)].to_ascii_lowercase();
    PATTERN_HEADINGS.iter().any(|heading| {
        opening.contains_str(format!("\"{heading}\"\t"))
            || opening.contains_str(format!("\t\"{heading}\""))
    })
}

/// A copy of one of the first rows.
struct SampleRow {
    line: u64,
    cells: Vec<Vec<u8>>,
}

impl SampleRow {
    /// How many cells are not empty.
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The column that holds the first of `headings` to be found in this row.
    fn column(&self, headings: &[&str]) -> Option<usize> {
        headings.iter().find_map(|heading| {
            self.cells
                .iter()
                .position(|cell| cell.eq_ignore_ascii_case(heading.as_bytes()))
        })
    }

    /// The cell in `column`, if it resembles a sequence.
    fn sequence_in(&self, column: usize, molecule: Molecule) -> Option<&[u8]> {
        let cell = self.cells.get(column)?;
        resembles_sequence(cell, molecule).then_some(cell)
    }
}

fn sample_rows(text: &[u8], format: Format) -> Result<Vec<SampleRow>, Error> {
    let mut sample = Vec::new();
    table::visit_rows(text, format, |row| {
        sample.push(SampleRow {
            line: row.line,
            cells: row.cells.iter().map(|cell| cell.to_vec()).collect(),
        });
        if sample.len() < SAMPLE_ROWS {
            Ok(ControlFlow::Continue(()))
        } else {
            Ok(ControlFlow::Break(()))
        }
    })?;
    Ok(sample)
}

/// Whether `row` is the header, in which case the rows `above` it are a title.
fn is_header(row: &SampleRow, above: &[SampleRow], format: Format, kind: EntryKind) -> bool {
    let heads_names = row.column(&NAME_HEADINGS).is_some();
    let heads_patterns =
        row.column(&PATTERN_HEADINGS).is_some() || (heads_names && kind == EntryKind::RecordNames);
    let heads_either = heads_patterns || heads_names;
    let width = row.filled();
    if width == 1 {
        // In a list of single words, "value" further down is only a word. It is a heading if all
        // that is above it is one row of title: any row in CSV, and elsewhere one of several words.
        return match above {
            [] => heads_patterns,
            [title] => heads_patterns && (format == Format::Csv || title.cells[0].contains(&b' ')),
            _ => false,
        };
    }
    // One known heading is enough if no row above is as wide as this one.
    let is_widest = above.iter().all(|title| title.filled() < width);
    (heads_patterns && heads_names) || (heads_either && is_widest)
}

/// In a table of sequences whose headings are not known ones, the rows above the first sequence are
/// its title and header. This finds the line of the last of them.
fn unknown_header_line(
    rows: &[SampleRow],
    column: usize,
    molecule: Molecule,
    format: Format,
) -> Option<u64> {
    let first = rows
        .iter()
        .position(|row| row.sequence_in(column, molecule).is_some())?;
    // A plain list has no header, so a first line that is no sequence is an error to report.
    let is_table = format == Format::Csv || rows[first].filled() > 1;
    if is_table && (1..=MAX_TITLE_ROWS).contains(&first) {
        Some(rows[first - 1].line)
    } else {
        None
    }
}

fn is_plain_base(letter: u8) -> bool {
    b"ACGTU".contains(&letter.to_ascii_uppercase())
}

/// Whether a cell is a sequence, if perhaps a mistyped one.
fn resembles_sequence(cell: &[u8], molecule: Molecule) -> bool {
    if cell.is_empty() {
        return false;
    }
    let is_valid = |&letter: &u8| letter == b' ' || molecule.has_letter(letter);
    if cell.iter().all(is_valid) {
        return true;
    }
    let bases = cell.iter().filter(|&&letter| is_plain_base(letter)).count();
    molecule == Molecule::Dna && bases * 100 >= cell.len() * MIN_BASES_PERCENT
}

/// How strongly `letter` suggests a sequence rather than a word: most if it is a plain base, or a
/// capital in a protein.
fn letter_weight(letter: u8, molecule: Molecule) -> usize {
    match molecule {
        Molecule::Dna if is_plain_base(letter) => 2,
        Molecule::Dna => 1,
        Molecule::Protein if letter.is_ascii_uppercase() => 3,
        Molecule::Protein if letter.is_ascii_lowercase() => 1,
        Molecule::Protein => 0,
    }
}

/// The column whose sequences weigh the most, or the first of several that weigh the same.
fn sequence_column(rows: &[SampleRow], molecule: Molecule) -> usize {
    let weight = |&column: &usize| -> usize {
        rows.iter()
            .filter_map(|row| row.sequence_in(column, molecule))
            .flatten()
            .map(|&letter| letter_weight(letter, molecule))
            .sum()
    };
    let columns = rows.iter().map(|row| row.cells.len()).max().unwrap_or(1);
    // `max_by_key` prefers the last of equals, so the columns go in reverse.
    (0..columns).rev().max_by_key(weight).unwrap_or(0)
}
