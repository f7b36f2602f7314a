//! Finds the header of a table among its first rows, or in a comment above them.

use super::rows::{SampleRow, Table, column_of};
use super::{cells, headings};
use crate::list::kind::EntryKind;
use crate::list::options::ColumnChoice;
use crate::syntax::iupac::Molecule;

/// The most rows of title above a header.
pub const MAX_TITLE_ROWS: usize = 5;
/// How many rows are searched for a header with the headings that the user named.
const MAX_ROWS_ABOVE_NAMED: usize = 50;

/// The first rows of a table, in three parts.
pub struct Sample {
    /// The rows above the header.
    pub title: Vec<SampleRow>,
    pub header: Option<SampleRow>,
    pub body: Vec<SampleRow>,
}

impl Sample {
    /// Reads the first rows of `table`, and finds its header.
    pub fn of(table: Table, kind: EntryKind, choice: Option<&ColumnChoice>) -> Sample {
        let rows = table.sample();
        let comments = match rows.first() {
            Some(first) => table.comments_above(first.line),
            None => Vec::new(),
        };
        let mut sample = Sample {
            title: Vec::new(),
            header: None,
            body: rows,
        };

        let is_named = |row: &SampleRow| choice.is_some_and(|choice| has_headings(row, choice));
        let rows = &sample.body;
        let named = rows.iter().take(MAX_ROWS_ABOVE_NAMED).position(is_named);
        let is_header = |&index: &usize| is_header(table, rows, index, kind);
        let found = named.or_else(|| (0..rows.len().min(MAX_TITLE_ROWS + 1)).find(is_header));
        let has_named_comment = named.is_none() && comments.iter().any(is_named);
        match found {
            Some(index) if !has_named_comment => sample.take_header(index),
            _ => {
                let is_header = |row: &SampleRow| is_named(row) || heads_rows(row, rows, kind);
                sample.header = comments.into_iter().find(is_header);
            }
        }
        sample
    }

    /// Makes row `index` of the body the header, and the rows above it the title.
    pub fn take_header(&mut self, index: usize) {
        self.title = self.body.drain(..=index).collect();
        self.header = self.title.pop();
    }

    /// The heading of a column, which is empty if there is none.
    pub fn heading(&self, column: usize) -> &[u8] {
        self.header.as_ref().map_or(b"", |row| row.cell(column))
    }

    /// The column that has the first of these headings to be found.
    pub fn headed(&self, headings: &[&str]) -> Option<usize> {
        headings::column(self.header.as_ref()?, headings)
    }

    pub fn column_count(&self) -> usize {
        let rows = self.header.iter().chain(&self.body);
        rows.map(|row| row.cells.len()).max().unwrap_or(0)
    }

    /// The columns that have something in them below the header.
    pub fn filled_columns(&self) -> impl Iterator<Item = usize> {
        let is_filled = |&column: &usize| self.body.iter().any(|row| !row.cell(column).is_empty());
        (0..self.column_count()).filter(is_filled)
    }
}

/// Whether a row has every heading that the user named. False if the user named none.
pub fn has_headings(row: &SampleRow, choice: &ColumnChoice) -> bool {
    let is_there = |heading| headings::column(row, &[heading]).is_some();
    choice.headings().next().is_some() && choice.headings().all(is_there)
}

/// Whether the row at `index` is the header, in which case those above it are a title.
fn is_header(table: Table, rows: &[SampleRow], index: usize, kind: EntryKind) -> bool {
    let row = &rows[index];
    let above = &rows[..index];
    let below = &rows[index + 1..];
    if row.filled().any(|cell| cells::is_entry(cell, kind)) {
        return false;
    }
    let heads_names = headings::column(row, &headings::NAMES).is_some();
    let heads_patterns = headings::column(row, &headings::PATTERNS).is_some()
        || (heads_names && kind == EntryKind::RecordNames);

    if row.width() == 1 {
        // In a list of single words, "value" further down is only a word. It is a heading only in
        // the first row, or under one row of title, which in a plain list must have several words.
        // Other known headings over a single column count only in a CSV file or a sheet.
        let is_table = !matches!(table, Table::Tabs(_));
        return match above {
            [] => heads_patterns || (is_table && has_known_heading_over_values(row, below, kind)),
            [title] => heads_patterns && (is_table || title.cell(0).contains(&b' ')),
            _ => false,
        };
    }
    let is_widest = above.iter().all(|title| title.width() < row.width());
    let has_headings = heads_patterns || heads_names || has_known_headings(row, below, kind);
    (heads_patterns && heads_names) || (is_widest && has_headings)
}

/// Whether a comment is the header of `rows`. Having as many cells as they do sets it apart from
/// prose.
fn heads_rows(comment: &SampleRow, rows: &[SampleRow], kind: EntryKind) -> bool {
    comment.width() > 1
        && comment.cells.len() == rows[0].cells.len()
        && has_known_headings(comment, rows, kind)
}

/// Whether a row is all words, and enough of them are known as headings.
fn has_known_headings(row: &SampleRow, below: &[SampleRow], kind: EntryKind) -> bool {
    let is_known = |cell: &&[u8]| {
        // `PEPTIDE` may be just that.
        let may_be_residues = kind == EntryKind::Sequences(Molecule::Protein)
            && cells::is_clear_sequence(cell, Molecule::Protein);
        headings::is_known(cell) && !may_be_residues
    };
    let known = row.filled().filter(is_known).count();
    row.filled().all(headings::is_words)
        && (known * 2 > row.width() || has_known_heading_over_values(row, below, kind))
}

/// Whether some column has a known heading, and values below it that are nothing like one.
fn has_known_heading_over_values(row: &SampleRow, below: &[SampleRow], kind: EntryKind) -> bool {
    (0..row.cells.len()).any(|column| {
        headings::is_known(row.cell(column))
            && cells::mostly(&column_of(below, column), |cell| {
                cells::is_value(cell, kind)
            })
    })
}
