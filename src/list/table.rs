//! Cuts a list into rows of trimmed cells, leaving out blank lines and comments.

use super::Error;
use bstr::ByteSlice;
use std::ops::ControlFlow;

/// How many rows are looked at to guess the delimiter of a CSV file.
const DELIMITER_SAMPLE_ROWS: usize = 100;

/// How the cells of a table are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Cells lie between tabs, and quotes are ordinary characters. A plain list is such a table
    /// with one column.
    Tabs,
    /// Cells lie between commas, semicolons or tabs, and may be quoted.
    Csv,
}

/// A row in which at least one cell is filled.
pub struct Row<'a> {
    /// The line on which it starts, counted from 1.
    pub line: u64,
    pub cells: &'a [&'a [u8]],
}

/// Strips ASCII white space, and the no-break spaces that come with text pasted from a page.
pub fn trim(mut cell: &[u8]) -> &[u8] {
    const NO_BREAK_SPACE: &[u8] = "\u{A0}".as_bytes();
    loop {
        cell = cell.trim_ascii();
        if let Some(shorter) = cell.strip_prefix(NO_BREAK_SPACE) {
            cell = shorter;
        } else if let Some(shorter) = cell.strip_suffix(NO_BREAK_SPACE) {
            cell = shorter;
        } else {
            return cell;
        }
    }
}

/// The lines of `text`, each after its number, counted from 1.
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

/// Calls `visit` with each row, until it breaks or fails.
pub fn visit_rows(
    text: &[u8],
    format: Format,
    mut visit: impl FnMut(Row) -> Result<ControlFlow<()>, Error>,
) -> Result<(), Error> {
    let visit_unless_blank = |row: Row| {
        if row.cells.iter().all(|cell| cell.is_empty()) {
            Ok(ControlFlow::Continue(()))
        } else {
            visit(row)
        }
    };
    match format {
        Format::Tabs => visit_tab_rows(text, visit_unless_blank),
        Format::Csv => visit_csv_rows(text, visit_unless_blank),
    }
}

fn is_comment(line: &[u8]) -> bool {
    trim(line).starts_with(b"#")
}

fn visit_tab_rows(
    text: &[u8],
    mut visit: impl FnMut(Row) -> Result<ControlFlow<()>, Error>,
) -> Result<(), Error> {
    let mut cells = Vec::new();
    for (number, line) in lines(text) {
        if is_comment(line) {
            continue;
        }
        cells.clear();
        cells.extend(line.split(|&byte| byte == b'\t').map(trim));
        let row = Row {
            line: number,
            cells: &cells,
        };
        if visit(row)?.is_break() {
            break;
        }
    }
    Ok(())
}

fn visit_csv_rows(
    text: &[u8],
    mut visit: impl FnMut(Row) -> Result<ControlFlow<()>, Error>,
) -> Result<(), Error> {
    let mut reader = csv_reader(text, guess_delimiter(text));
    let mut record = csv::ByteRecord::new();
    while reader.read_byte_record(&mut record)? {
        // A record's position is that of any blank lines and comments before it.
        let position = record.position();
        let start = position.map_or(0, |position| position.byte() as usize);
        let start_line = position.map_or(0, csv::Position::line);
        let (lines_skipped, first_line) = first_record_line(&text[start..]);
        // Excel may open a file with a line that names the delimiter.
        let names_delimiter = start == 0 && first_line.starts_with(b"sep=");
        // The reader does not know a comment that is indented.
        if names_delimiter || is_comment(first_line) {
            continue;
        }
        let cells: Vec<&[u8]> = record.iter().map(clean_csv_cell).collect();
        let row = Row {
            line: start_line + lines_skipped as u64,
            cells: &cells,
        };
        if visit(row)?.is_break() {
            break;
        }
    }
    Ok(())
}

/// The index and the text of the first line that is neither blank nor an unindented comment.
fn first_record_line(text: &[u8]) -> (usize, &[u8]) {
    text.lines()
        .enumerate()
        .find(|(_, line)| !line.trim_ascii().is_empty() && !line.starts_with(b"#"))
        .unwrap_or_default()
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
fn guess_delimiter(text: &[u8]) -> u8 {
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
