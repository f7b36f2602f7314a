//! Splits a list into rows of trimmed cells, leaving out blank lines and comments.

use crate::list::workbook::Sheet;
use bstr::{BString, ByteSlice};
use std::ops::ControlFlow;

/// How many rows are looked at to guess the delimiter of a CSV file.
const DELIMITER_SAMPLE_ROWS: usize = 100;
/// How many rows are looked at to find the header and the columns.
const SAMPLE_ROWS: usize = 200;
/// How many of the comments above the first row may be its header.
const SAMPLE_COMMENTS: usize = 3;

/// As the delimiter of a CSV file, this leaves each row in one cell. It is ASCII's unit separator.
pub const NO_DELIMITER: u8 = 0x1F;

/// The rows of a list, and how they are split into cells.
#[derive(Clone, Copy)]
pub enum Table<'a> {
    /// Cells lie between tabs, and quotes are ordinary characters. A plain list is such a table
    /// with one column.
    Tabs(&'a [u8]),
    /// Cells lie between delimiters, and may be quoted.
    Csv {
        text: &'a [u8],
        delimiter: u8,
    },
    Sheet(&'a Sheet),
}

/// A row in which at least one cell is filled.
pub struct Row<'a> {
    /// The line on which it starts, counted from 1.
    pub line: u64,
    pub cells: &'a [&'a [u8]],
    pub quoting: Quoting,
}

/// How CSV quoting affected a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quoting {
    Normal,
    /// A quoted cell runs on over this many more lines.
    Multiline {
        lines: u64,
    },
    /// The quotes round the start of the cell in this column were dropped.
    Partial {
        column: usize,
    },
    /// A quote is never closed, or only by the quote that opens a cell of a later row.
    Unclosed,
}

/// A copy of one of the first rows.
pub struct SampleRow {
    pub line: u64,
    pub cells: Vec<BString>,
}

impl SampleRow {
    fn of(row: &Row) -> SampleRow {
        SampleRow {
            line: row.line,
            cells: row.cells.iter().map(|&cell| cell.into()).collect(),
        }
    }

    /// The cell in `column`, which is empty if the row is too short to have it.
    pub fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(b"", |cell| cell)
    }

    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &[u8]> {
        let cells = self.cells.iter().map(|cell| cell.as_slice());
        cells.filter(|cell| !cell.is_empty())
    }

    pub fn width(&self) -> usize {
        self.filled().count()
    }
}

/// The cells of `column` that are not empty.
pub fn column_of(rows: &[SampleRow], column: usize) -> Vec<&[u8]> {
    let cells = rows.iter().map(|row| row.cell(column));
    cells.filter(|cell| !cell.is_empty()).collect()
}

impl Table<'_> {
    /// Calls `visit` with each row, until it breaks.
    pub fn visit_rows<B>(&self, mut visit: impl FnMut(Row) -> ControlFlow<B>) -> ControlFlow<B> {
        let visit_unless_blank = |row: Row| {
            if row.cells.iter().all(|cell| cell.is_empty()) {
                ControlFlow::Continue(())
            } else {
                visit(row)
            }
        };
        match *self {
            Table::Tabs(text) => visit_tab_rows(text, visit_unless_blank),
            Table::Csv { text, delimiter } => visit_csv_rows(text, delimiter, visit_unless_blank),
            Table::Sheet(sheet) => visit_sheet_rows(sheet, visit_unless_blank),
        }
    }

    /// The first rows.
    pub fn sample(&self) -> Vec<SampleRow> {
        let mut sample = Vec::new();
        let _ = self.visit_rows(|row| {
            sample.push(SampleRow::of(&row));
            if sample.len() < SAMPLE_ROWS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        sample
    }

    /// The last few comments above the first row, from the nearest, each split as if it were a
    /// row. A `#` that is a cell by itself is kept.
    pub fn comments_above(&self, first_row: u64) -> Vec<SampleRow> {
        let mut rows = Vec::new();
        match *self {
            Table::Tabs(text) | Table::Csv { text, .. } => {
                let above: Vec<_> = lines(text).take(first_row as usize - 1).collect();
                let comments = above.into_iter().rev().filter(|(_, line)| is_comment(line));
                for (line, comment) in comments.take(SAMPLE_COMMENTS) {
                    let cells = self.split_comment(trim(comment));
                    rows.push(SampleRow { line, cells });
                }
            }
            Table::Sheet(sheet) => {
                let above = sheet.rows.partition_point(|row| row.number < first_row);
                for row in sheet.rows[..above].iter().rev().take(SAMPLE_COMMENTS) {
                    let cells = sheet_cells(&row.cells).into_iter().map(BString::from);
                    rows.push(SampleRow {
                        line: row.number,
                        cells: cells.collect(),
                    });
                }
            }
        }
        for first in rows.iter_mut().filter_map(|row| row.cells.first_mut()) {
            let heading = unquote(trim(first.trim_start_with(|symbol| symbol == '#')));
            if !heading.is_empty() {
                *first = heading.into();
            }
        }
        rows
    }

    /// The comments below `header_line` that may have been meant as rows: in text, those with
    /// `width` cells or more.
    pub fn comments_like_rows(&self, header_line: u64, width: usize) -> Vec<u64> {
        let mut numbers: Vec<u64> = match *self {
            Table::Tabs(_) | Table::Csv { .. } if width < 2 => Vec::new(),
            Table::Tabs(text) | Table::Csv { text, .. } => lines(text)
                .filter(|(_, line)| is_comment(line) && self.split_comment(line).len() >= width)
                .map(|(number, _)| number)
                .collect(),
            Table::Sheet(sheet) => {
                let rows = sheet.rows.iter();
                rows.filter(|row| is_comment(sheet_cells(&row.cells)[0]))
                    .map(|row| row.number)
                    .collect()
            }
        };
        numbers.retain(|&number| number > header_line);
        numbers
    }

    fn split_comment(&self, comment: &[u8]) -> Vec<BString> {
        let delimiter = match *self {
            Table::Csv { delimiter, .. } => delimiter,
            Table::Tabs(_) | Table::Sheet(_) => b'\t',
        };
        let cells = comment.split(|&byte| byte == delimiter);
        cells.map(|cell| unquote(trim(cell)).into()).collect()
    }
}

/// Strips ASCII white space, and the no-break spaces that come with text pasted from a page.
pub fn trim(mut cell: &[u8]) -> &[u8] {
    const NO_BREAK_SPACE: &[u8] = "\u{A0}".as_bytes();
    loop {
        cell = cell.trim_ascii();
        if cell.first().is_some_and(u8::is_ascii) && cell.last().is_some_and(u8::is_ascii) {
            return cell;
        }
        if let Some(shorter) = cell.strip_prefix(NO_BREAK_SPACE) {
            cell = shorter;
        } else if let Some(shorter) = cell.strip_suffix(NO_BREAK_SPACE) {
            cell = shorter;
        } else if let Some(shorter) = without_invisible_mark(cell) {
            cell = shorter;
        } else {
            return cell;
        }
    }
}

/// Concatenating files leaves a byte-order mark before an entry, and pasting may leave a zero-width
/// space beside one. A cell that holds only the mark is kept, as the pattern.
fn without_invisible_mark(cell: &[u8]) -> Option<&[u8]> {
    ["\u{FEFF}", "\u{200B}"].into_iter().find_map(|mark| {
        let mark = mark.as_bytes();
        let shorter = cell.strip_prefix(mark).or(cell.strip_suffix(mark))?;
        (!shorter.is_empty()).then_some(shorter)
    })
}

/// The lines of `text`, each with its 1-based number.
pub fn lines(text: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    let mut ends = memchr::memchr_iter(b'\n', text).chain([text.len()]);
    let mut start = 0;
    let lines = std::iter::from_fn(move || {
        let end = ends.next()?;
        let line = &text[start..end];
        start = end + 1;
        Some(line)
    });
    (1..).zip(lines)
}

pub fn is_comment(line: &[u8]) -> bool {
    trim(line).starts_with(b"#")
}

fn visit_tab_rows<B>(text: &[u8], mut visit: impl FnMut(Row) -> ControlFlow<B>) -> ControlFlow<B> {
    let mut cells = Vec::new();
    for (number, line) in lines(text) {
        if is_comment(line) {
            continue;
        }
        cells.clear();
        cells.extend(line.split(|&byte| byte == b'\t').map(trim));
        visit(Row {
            line: number,
            cells: &cells,
            quoting: Quoting::Normal,
        })?;
    }
    ControlFlow::Continue(())
}

fn visit_sheet_rows<B>(
    sheet: &Sheet,
    mut visit: impl FnMut(Row) -> ControlFlow<B>,
) -> ControlFlow<B> {
    for row in &sheet.rows {
        let cells = sheet_cells(&row.cells);
        if !is_comment(cells[0]) {
            visit(Row {
                line: row.number,
                cells: &cells,
                quoting: Quoting::Normal,
            })?;
        }
    }
    ControlFlow::Continue(())
}

/// All the cells of a sheet's row, as far as the last that is filled.
fn sheet_cells(filled: &[(usize, String)]) -> Vec<&[u8]> {
    let mut cells: Vec<&[u8]> = Vec::new();
    for (column, text) in filled {
        cells.resize(cells.len().max(column + 1), b"");
        cells[*column] = trim(text.as_bytes());
    }
    cells
}

fn visit_csv_rows<B>(
    text: &[u8],
    delimiter: u8,
    mut visit: impl FnMut(Row) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let mut reader = csv_reader(text, delimiter);
    let mut record = csv::ByteRecord::new();
    // A flexible reader of bytes in memory cannot fail.
    while let Ok(true) = reader.read_byte_record(&mut record) {
        // A record's position is that of any blank lines and comments before it.
        let position = record.position();
        let start = position.map_or(0, |position| position.byte() as usize);
        let start_line = position.map_or(0, csv::Position::line);
        let end = reader.position().byte() as usize;
        let (lines_skipped, written) = skip_to_record(&text[start..end]);
        // Excel may open a file with a line that names the delimiter.
        let names_delimiter = start == 0 && written.starts_with(b"sep=");
        // The `csv` crate does not recognise indented comments.
        if names_delimiter || is_comment(written) {
            continue;
        }
        let cells: Vec<&[u8]> = record.iter().map(clean_csv_cell).collect();
        visit(Row {
            line: start_line + lines_skipped,
            cells: &cells,
            quoting: check_quoting(written, delimiter),
        })?;
    }
    ControlFlow::Continue(())
}

/// Skips empty lines and unindented comments. Returns how many they were, and what is left.
fn skip_to_record(mut text: &[u8]) -> (u64, &[u8]) {
    let mut skipped = 0;
    while matches!(text, [b'\n' | b'#', ..])
        && let Some((_, rest)) = text.split_once_str("\n")
    {
        skipped += 1;
        text = rest;
    }
    (skipped, text)
}

/// The `csv` crate silently accepts malformed quoting. This examines the raw text of one record, to
/// find what the quotes did.
fn check_quoting(record: &[u8], delimiter: u8) -> Quoting {
    if !record.contains(&b'"') {
        return Quoting::Normal;
    }
    let mut quoting = Quoting::Normal;
    let mut lines = 0;
    let mut rest = record;
    for column in 0.. {
        let mut quoted = None;
        if let Some(opened) = rest.strip_prefix(b"\"") {
            let Some(length) = quoted_length(opened) else {
                return Quoting::Unclosed;
            };
            quoted = Some(&opened[..length]);
            rest = &opened[length + 1..];
        }
        let unquoted = rest.find_byte(delimiter).unwrap_or(rest.len());
        if let Some(quoted) = quoted {
            let breaks = memchr::memchr_iter(b'\n', quoted).count() as u64;
            lines += breaks;
            let has_more_text = !trim(&rest[..unquoted]).is_empty();
            if has_more_text && breaks > 0 {
                return Quoting::Unclosed;
            } else if has_more_text && quoting == Quoting::Normal {
                quoting = Quoting::Partial { column };
            }
        }
        let Some(next_cells) = rest.get(unquoted + 1..) else {
            break;
        };
        rest = next_cells;
    }
    if lines > 0 {
        Quoting::Multiline { lines }
    } else {
        quoting
    }
}

/// The offset of the closing quote. A doubled quote is an escaped one.
fn quoted_length(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find_byte(b'"')?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

fn clean_csv_cell(cell: &[u8]) -> &[u8] {
    // A space before the opening quote keeps the reader from seeing it.
    if cell.starts_with(b" ") {
        unquote(trim(cell))
    } else {
        trim(cell)
    }
}

fn unquote(cell: &[u8]) -> &[u8] {
    match cell {
        [b'"', inner @ .., b'"'] => inner,
        _ => cell,
    }
}

fn csv_reader(text: &[u8], delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .comment(Some(b'#'))
        .delimiter(delimiter)
        .from_reader(text)
}

/// The delimiter that splits the most of the first rows. Of two that split as many, it is the one
/// that comes earlier in those rows. A full tie goes to the comma, and then to the semicolon.
pub fn guess_delimiter(text: &[u8]) -> u8 {
    let score = |&delimiter: &u8| {
        let mut rows_split = 0;
        let mut bytes_before = 0;
        let rows = csv_reader(text, delimiter).into_byte_records();
        for row in rows.take(DELIMITER_SAMPLE_ROWS).flatten() {
            if row.len() > 1 {
                rows_split += 1;
                bytes_before += row[0].len();
            }
        }
        (rows_split, std::cmp::Reverse(bytes_before))
    };
    [b'\t', b';', b',']
        .into_iter()
        .max_by_key(score)
        .unwrap_or(b',')
}
