//! Works out how a list is laid out: how its rows are split, where its entries start, and which
//! columns are read.

use super::columns::{self, Columns};
use super::header::{Sample, has_headings};
use super::rows::{self, NO_DELIMITER, Row, SampleRow, Table};
use super::{cells, headings, motif_columns, sequence_columns};
use crate::input::decode::without_compression_suffix;
use crate::list::error::ColumnError;
use crate::list::kind::EntryKind;
use crate::list::notice::Notice;
use crate::list::options::ColumnChoice;
use crate::patterns::quote;
use bstr::ByteSlice;

/// The delimiters that a header can reveal, in the order in which they are tried.
const DELIMITERS: [u8; 4] = [b'\t', b',', b';', b'|'];
/// How many bytes are looked at for a quoted heading.
const SAMPLE_BYTES: usize = 1024;

/// A table, with its first rows.
pub struct SampledTable<'a> {
    pub table: Table<'a>,
    pub sample: Sample,
}

impl<'a> SampledTable<'a> {
    pub fn new(table: Table<'a>, kind: EntryKind, choice: Option<&ColumnChoice>) -> Self {
        let sample = Sample::of(table, kind, choice);
        SampledTable { table, sample }
    }

    /// Chooses the delimiter from the file's name, or from its header.
    pub fn of_text(
        text: &'a [u8],
        file: &str,
        kind: EntryKind,
        choice: Option<&ColumnChoice>,
    ) -> Self {
        let csv = |delimiter| SampledTable::new(Table::Csv { text, delimiter }, kind, choice);
        let is_csv = is_named_csv(file) || has_quoted_heading(text);
        let plain = if is_csv {
            csv(rows::guess_delimiter(text))
        } else {
            SampledTable::new(Table::Tabs(text), kind, choice)
        };
        if plain.has_wide_header() {
            return plain;
        }
        if let Some(revealed) = DELIMITERS
            .into_iter()
            .filter(|delimiter| text.contains(delimiter))
            .map(csv)
            .find(|sampled| sampled.has_sure_header(choice))
        {
            return revealed;
        }

        let header = plain.sample.header.as_ref();
        let has_one_column = header.is_some_and(|header| header.cells.len() == 1);
        if is_csv && has_one_column && choice.is_none() {
            return csv(NO_DELIMITER);
        }
        if !is_csv && choice.is_some() && !has_one_column && plain.sample.column_count() == 1 {
            return csv(rows::guess_delimiter(text));
        }
        plain
    }

    pub fn has_wide_header(&self) -> bool {
        let header = self.sample.header.as_ref();
        header.is_some_and(|header| header.width() > 1)
    }

    /// Whether the header is clear enough to split what might be a plain list of strings, such as
    /// `Error, disk full` or `invalid name, value`.
    fn has_sure_header(&self, choice: Option<&ColumnChoice>) -> bool {
        let Sample { header, body, .. } = &self.sample;
        let (Some(header), Table::Csv { text, delimiter }) = (header, self.table) else {
            return false;
        };
        if header.width() < 2 {
            return false;
        }
        if choice.is_some_and(|choice| has_headings(header, choice)) {
            return true;
        }
        let line = rows::lines(text).nth(header.line as usize - 1);
        let reads_as_prose = line.is_some_and(|(_, line)| line.contains_str([delimiter, b' ']));
        if reads_as_prose && !header.filled().all(headings::is_known) {
            return false;
        }
        if body.is_empty() {
            return self.sample.headed(&headings::PATTERNS).is_some();
        }
        let split_rows = body.iter().filter(|row| row.cells.len() > 1).count();
        header.filled().all(headings::is_words) && split_rows * 2 >= body.len()
    }
}

pub fn is_named_csv(file: &str) -> bool {
    let file = file.to_ascii_lowercase();
    without_compression_suffix(file.as_bytes()).ends_with(b".csv")
}

/// Detects TSV with quoted cells, as R and some spreadsheets write it, by a quoted heading beside a
/// tab.
fn has_quoted_heading(text: &[u8]) -> bool {
    let opening = text[..text.len().min(SAMPLE_BYTES)].to_ascii_lowercase();
    headings::PATTERNS.iter().any(|heading| {
        opening.contains_str(format!("\"{heading}\"\t"))
            || opening.contains_str(format!("\t\"{heading}\""))
    })
}

/// Where the entries of a table are.
pub struct Layout<'a> {
    pub table: Table<'a>,
    pub sample: Sample,
    pub columns: Columns,
    /// Whether empty cells at the start of a row are only an indent, as they are in a list that has
    /// no header to count columns by.
    pub ignores_indent: bool,
}

impl<'a> Layout<'a> {
    pub fn new(
        sampled: SampledTable<'a>,
        kind: EntryKind,
        choice: Option<&ColumnChoice>,
    ) -> Result<Self, ColumnError> {
        let SampledTable { table, mut sample } = sampled;
        let columns = match (choice, kind) {
            (Some(choice), _) if !sample.body.is_empty() => columns::chosen(&sample, choice)?,
            (_, EntryKind::Text) => columns::for_text(&sample)?,
            (_, EntryKind::RecordNames) => columns::for_record_names(&sample),
            (_, EntryKind::Sequences(molecule)) => {
                sequence_columns::choose(table, &mut sample, molecule)
            }
            (_, EntryKind::Motifs(notation, lettering)) => {
                motif_columns::choose(&sample, notation, lettering)
            }
        };
        let ignores_indent = !matches!(table, Table::Csv { .. })
            && sample.header.is_none()
            && choice.is_none()
            && columns.patterns == [0];
        Ok(Layout {
            table,
            sample,
            columns,
            ignores_indent,
        })
    }

    /// The last line before the entries, or 0.
    pub fn header_line(&self) -> u64 {
        self.sample.header.as_ref().map_or(0, |header| header.line)
    }

    /// Whether a row is Markdown syntax: the rule under a header, or a closing code fence.
    pub fn is_markup(&self, row: &Row) -> bool {
        const FENCE: &[u8] = b"```";
        let opens = |title: &SampleRow| title.cell(0).starts_with(FENCE);
        let is_rule = |cell: &&[u8]| cell.iter().all(|byte| b":-".contains(byte));
        let has_bars = matches!(
            self.table,
            Table::Csv {
                delimiter: b'|',
                ..
            }
        );
        (has_bars && row.line == self.header_line() + 1 && row.cells.iter().all(is_rule))
            || (row.cells == [FENCE] && self.sample.title.iter().any(opens))
    }

    pub fn holds_regexes(&self) -> bool {
        let heading = self.sample.heading(self.columns.patterns[0]);
        headings::is(heading, headings::REGEX)
    }

    /// A notice of which column was taken, if that was a guess.
    pub fn notice_of_guess(&self) -> Option<Notice> {
        let has_several = |row: &SampleRow| row.width() > 1;
        let is_ambiguous = self.columns.is_guess
            && (!self.ignores_indent || self.sample.body.iter().any(has_several));
        is_ambiguous.then(|| Notice::GuessedColumn {
            column: columns::describe(&self.sample, self.columns.patterns[0]),
            header_line: self.sample.header.as_ref().map(|header| header.line),
        })
    }

    /// A notice that quotes the skipped rows, and the line of the first. Returns `None` if they are
    /// clearly a title and a header.
    pub fn notice_of_skipped_rows(
        &self,
        kind: EntryKind,
        choice: Option<&ColumnChoice>,
    ) -> Option<(u64, Notice)> {
        let Sample { title, header, .. } = &self.sample;
        let header = header.as_ref()?;
        let is_named = choice.is_some_and(|choice| has_headings(header, choice));
        let known = header
            .filled()
            .filter(|cell| headings::is_known(cell))
            .count();
        let is_sure = if title.is_empty() {
            is_named || known > 0
        } else {
            let mut title_cells = title.iter().flat_map(SampleRow::filled);
            header.width() > 1
                && title.iter().all(|row| row.width() < header.width())
                && (is_named || known * 2 > header.width())
                && !title_cells.any(|cell| cells::is_entry(cell, kind))
        };
        if is_sure {
            return None;
        }
        let skipped: Vec<&SampleRow> = title.iter().chain([header]).collect();
        let quoted = |row: &&SampleRow| quote(&bstr::join(", ", row.filled()));
        let notice = Notice::SkippedRows {
            rows: skipped.iter().map(quoted).collect(),
            kind,
        };
        Some((skipped[0].line, notice))
    }
}
