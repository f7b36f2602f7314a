//! Reads the cells of an Excel workbook as text.

use calamine::{DataRef, Reader, SheetType, Xlsx, XlsxError};
use std::collections::BTreeSet;
use std::io::Cursor;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// A sheet has no more columns than this.
const MAX_COLUMNS: u32 = 16_384;

pub struct Sheet {
    pub name: String,
    /// Only those in which a cell is filled.
    pub rows: Vec<SheetRow>,
    /// The row of each formula that has no cached value, as when a script wrote the file.
    pub unsaved_formulas: Vec<u64>,
}

pub struct SheetRow {
    /// Counted from 1, as Excel shows it.
    pub number: u64,
    /// The filled cells, each with its 0-based column.
    pub cells: Vec<(usize, String)>,
}

/// The sheets that have rows, or `None` if the zip archive `bytes` is not a workbook.
pub fn read(bytes: &[u8]) -> Result<Option<Vec<Sheet>>, XlsxError> {
    let mut workbook = match Xlsx::new(Cursor::new(bytes)) {
        Err(XlsxError::FileNotFound(_)) => return Ok(None),
        opened => opened?,
    };
    let described = workbook.sheets_metadata().to_vec();
    if described.is_empty() {
        return Ok(None);
    }
    let mut sheets = Vec::new();
    for sheet in described {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let sheet = read_sheet(&mut workbook, sheet.name)?;
        if !sheet.rows.is_empty() {
            sheets.push(sheet);
        }
    }
    Ok(Some(sheets))
}

/// The cells are read one by one, because a dense grid would be huge if one cell lay far from the
/// rest.
fn read_sheet(workbook: &mut Workbook, name: String) -> Result<Sheet, XlsxError> {
    let mut rows: Vec<SheetRow> = Vec::new();
    let mut valueless = BTreeSet::new();
    let mut cells = workbook.worksheet_cells_reader(&name)?;
    while let Some(cell) = cells.next_cell()? {
        if *cell.get_value() == DataRef::Empty {
            valueless.insert(cell.get_position());
        }
        let text = cell_text(cell.get_value());
        if text.trim().is_empty() {
            continue;
        }
        let (row, column) = cell.get_position();
        if column >= MAX_COLUMNS {
            return Err(XlsxError::Unexpected("a cell lies beyond the last column"));
        }
        let number = u64::from(row) + 1;
        let cell = (column as usize, text);
        match rows.last_mut() {
            Some(last) if last.number == number => last.cells.push(cell),
            _ => rows.push(SheetRow {
                number,
                cells: vec![cell],
            }),
        }
    }
    drop(cells);
    Ok(Sheet {
        unsaved_formulas: rows_of_formulas(workbook, &name, &valueless)?,
        name,
        rows,
    })
}

/// The row of each formula that is at one of `positions`.
fn rows_of_formulas(
    workbook: &mut Workbook,
    sheet: &str,
    positions: &BTreeSet<(u32, u32)>,
) -> Result<Vec<u64>, XlsxError> {
    let mut rows = Vec::new();
    if positions.is_empty() {
        return Ok(rows);
    }
    let mut cells = workbook.worksheet_cells_reader(sheet)?;
    while let Some(cell) = cells.next_formula()? {
        let (row, column) = cell.get_position();
        if !cell.get_value().is_empty() && positions.contains(&(row, column)) {
            rows.push(u64::from(row) + 1);
        }
    }
    Ok(rows)
}

fn cell_text(value: &DataRef) -> String {
    match value {
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(true) => "TRUE".to_owned(),
        DataRef::Bool(false) => "FALSE".to_owned(),
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
