//! Cuts a list into rows of trimmed cells, leaving out blank lines and comments.

use bstr::ByteSlice;

pub struct Row<'a> {
    pub line: u64,
    pub cells: &'a [&'a [u8]],
}

/// Strips ASCII white space, and the no-break spaces that come with text pasted from a page.
pub fn trim(mut cell: &[u8]) -> &[u8] {
    const NO_BREAK_SPACE: &[u8] = "\u{A0}".as_bytes();
    loop {
        cell = cell.trim_ascii();
        match cell
            .strip_prefix(NO_BREAK_SPACE)
            .or(cell.strip_suffix(NO_BREAK_SPACE))
        {
            Some(shorter) => cell = shorter,
            None => return cell,
        }
    }
}

/// The lines of `text`, numbered from 1.
pub fn lines(text: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text).chain([text.len()]);
    (1..).zip(ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end]))
}

/// Visits rows until `visit` returns false.
pub fn rows(
    text: &[u8],
    csv: bool,
    mut visit: impl FnMut(Row) -> Result<bool, String>,
) -> Result<(), String> {
    let mut offer = |line, cells: &[&[u8]]| {
        if cells.iter().all(|cell| cell.is_empty()) {
            Ok(true)
        } else {
            visit(Row { line, cells })
        }
    };
    if !csv {
        let mut cells = Vec::new();
        for (number, line) in lines(text).filter(|(_, line)| !trim(line).starts_with(b"#")) {
            cells.clear();
            cells.extend(line.split(|&byte| byte == b'\t').map(trim));
            if !offer(number, &cells)? {
                break;
            }
        }
        return Ok(());
    }
    let (mut reader, mut record) = (csv_reader(text, delimiter(text)), csv::ByteRecord::new());
    while reader
        .read_byte_record(&mut record)
        .map_err(|error| error.to_string())?
    {
        let (line, start) = record.position().map_or((0, 0), |position| {
            (position.line(), position.byte() as usize)
        });
        // A record's position is that of any blank lines and comments before it.
        let skipped = |line: &&[u8]| line.trim_ascii().is_empty() || line.starts_with(b"#");
        let own = text[start..]
            .lines()
            .enumerate()
            .find(|(_, line)| !skipped(line));
        let (below, raw) = own.unwrap_or_default();
        if trim(raw).starts_with(b"#") || start == 0 && raw.starts_with(b"sep=") {
            continue;
        }
        // A space before the opening quote keeps the reader from seeing it.
        let cells: Vec<&[u8]> = record
            .iter()
            .map(|cell| {
                if cell.starts_with(b" ") {
                    unquote(trim(cell))
                } else {
                    trim(cell)
                }
            })
            .collect();
        if !offer(line + below as u64, &cells)? {
            break;
        }
    }
    Ok(())
}

fn unquote(cell: &[u8]) -> &[u8] {
    cell.strip_prefix(b"\"")
        .and_then(|inner| inner.strip_suffix(b"\""))
        .unwrap_or(cell)
}

fn csv_reader(text: &[u8], delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .comment(Some(b'#'))
        .delimiter(delimiter)
        .from_reader(text)
}

/// The delimiter that splits the most of the first rows; of two that split as many, the one that comes first.
fn delimiter(text: &[u8]) -> u8 {
    let merit = |&delimiter: &u8| {
        let rows = csv_reader(text, delimiter)
            .into_byte_records()
            .take(100)
            .flatten();
        rows.filter(|row| row.len() > 1)
            .fold((0, 0), |(split, earliness), row| {
                (split + 1, earliness - row[0].len() as i64)
            })
    };
    [b'\t', b';', b',']
        .into_iter()
        .max_by_key(merit)
        .unwrap_or(b',')
}
