//! Reads the entries of a list, in any of its forms: plain lines, a table with a title and a
//! header, a workbook, or FASTA.

use super::error::{EntryError, Error};
use super::file::Contents;
use super::kind::EntryKind;
use super::notice::{Notice, Notices};
use super::options::ColumnChoice;
use super::table::layout::{Layout, SampledTable};
use super::table::rows::{self, Quoting, Row, Table};
use super::table::sequence_columns::{self, MIN_PRIMER};
use super::table::{cells, columns};
use super::{hints, pairs, primer, prosite};
use crate::patterns::{Patterns, Place, quote};
use crate::syntax::Syntax;
use crate::syntax::header::record_name;
use crate::syntax::iupac::Molecule;
use crate::syntax::motif::Notation;
use bstr::ByteSlice;
use std::ops::ControlFlow;

/// Checks the entries of one list, and adds them to the patterns.
pub struct ListReader<'a> {
    pub file: &'a str,
    pub kind: EntryKind,
    pub choice: Option<&'a ColumnChoice>,
    /// Whether the entries are primers that are to be paired.
    pub pairs: bool,
    pub patterns: &'a mut Patterns,
    pub notices: &'a mut Notices,
}

/// What is decided about a table before its rows are read.
struct RowRules<'a> {
    layout: Layout<'a>,
    holds_regexes: bool,
    /// A row with more cells than this may have been split inside its pattern.
    expected_cells: Option<usize>,
    /// The columns whose sequences are clearly not wanted, so skipping them needs no notice.
    unwanted_columns: Vec<usize>,
    is_json: bool,
}

impl ListReader<'_> {
    pub fn read(mut self, contents: &Contents) -> Result<(), Error> {
        let count_before = self.patterns.len();
        match contents {
            Contents::Text(text) => self.read_text(text)?,
            Contents::Workbook(sheets) => {
                if let [first, others @ ..] = &sheets[..] {
                    if !others.is_empty() {
                        let read = quote(first.name.as_bytes());
                        let others = others.len();
                        self.notify(Notice::OtherSheets { read, others });
                    }
                    for &line in &first.unsaved_formulas {
                        self.notify_at(line, Notice::UnsavedFormula);
                    }
                    let sampled = SampledTable::new(Table::Sheet(first), self.kind, self.choice);
                    self.read_table(sampled)?;
                }
            }
        }
        if self.patterns.len() > count_before {
            Ok(())
        } else if self.kind == EntryKind::RecordNames {
            // An earlier step of a pipeline may well have found no names.
            self.notify(Notice::NoNames);
            Ok(())
        } else {
            let file = self.file.to_owned();
            Err(Error::EmptyList { file })
        }
    }

    fn notify(&mut self, notice: Notice) {
        self.notices.about_file(self.file, notice);
    }

    fn notify_at(&mut self, line: u64, notice: Notice) {
        self.notices.about_line(self.file, line, notice);
    }

    fn error_at(&self, line: u64, problem: EntryError) -> Error {
        let file = self.file.to_owned();
        let place = Place { file, line };
        Error::BadEntry { place, problem }
    }

    fn read_text(&mut self, text: &[u8]) -> Result<(), Error> {
        if !text.is_utf8() {
            self.notify(Notice::NotUtf8);
        } else if text.contains(&0) {
            self.notify(Notice::HasNul);
        }
        if self.kind != EntryKind::Text && is_fasta(text) {
            return self.read_fasta(text);
        }
        if matches!(self.kind, EntryKind::Motifs(Notation::Prosite, _))
            && prosite::is_database(text)
        {
            return self.read_prosite(text);
        }
        let table = self.pairs.then(|| pairs::spaced_as_table(text)).flatten();
        let text = table.as_deref().unwrap_or(text);
        let sampled = SampledTable::of_text(text, self.file, self.kind, self.choice);
        self.read_table(sampled)
    }

    /// Whether a later stage may report an error in an entry, and so needs its file and line.
    fn keeps_places(&self) -> bool {
        self.pairs || matches!(self.kind, EntryKind::Motifs(..))
    }

    fn begin_entries(&mut self) {
        let file = self.keeps_places().then(|| self.file.to_owned());
        self.patterns.begin_source(Syntax::Fixed, file);
    }

    /// Says how the primers from `first` on were paired, unless there is only one way.
    fn notify_of_pairing(&mut self, first: usize) {
        if self.pairs && self.patterns.len() > first + 2 {
            let first = first - first % 2;
            self.notify(Notice::PairedInTurn {
                first: self.patterns.quote(first),
                second: self.patterns.quote(first + 1),
            });
        }
    }

    fn read_prosite(&mut self, text: &[u8]) -> Result<(), Error> {
        self.begin_entries();
        for record in prosite::records(text) {
            if record.pattern.is_empty() {
                let accession = quote(&record.accession);
                self.notify_at(record.line, Notice::Profile { accession });
            } else {
                self.add(record.line, &record.pattern, &record.accession)
                    .map_err(|problem| self.error_at(record.line, problem))?;
            }
        }
        Ok(())
    }

    fn read_fasta(&mut self, text: &[u8]) -> Result<(), Error> {
        let first = self.patterns.len();
        self.begin_entries();
        let mut lines = rows::lines(text)
            .map(|(number, line)| (number, rows::trim(line)))
            .peekable();
        let mut sequence = Vec::new();
        while let Some((header_line, line)) = lines.next() {
            let Some(header) = line.strip_prefix(b">") else {
                continue;
            };
            sequence.clear();
            while let Some((_, line)) = lines.next_if(|(_, line)| !line.starts_with(b">")) {
                if !is_fasta_comment(line) {
                    push_fasta_line(line, &mut sequence);
                }
            }
            let name = record_name(header);
            let pattern = if self.kind == EntryKind::RecordNames {
                name
            } else {
                &sequence
            };
            self.add(header_line, pattern, name)
                .map_err(|problem| self.error_at(header_line, problem))?;
        }
        self.notify_of_pairing(first);
        Ok(())
    }

    fn read_table(&mut self, sampled: SampledTable) -> Result<(), Error> {
        let mut layout = Layout::new(sampled, self.kind, self.choice).map_err(|problem| {
            let file = self.file.to_owned();
            Error::BadColumns { file, problem }
        })?;
        if self.pairs && self.choice.is_none() {
            sequence_columns::choose_pair(&layout.sample, &mut layout.columns);
        }
        let has_pairs = self.pairs && layout.columns.patterns.len() > 1;
        if has_pairs {
            layout.ignores_indent = false;
            pairs::check_all_paired(self.patterns)?;
        }
        let first = self.patterns.len();
        self.notify_of_layout(&layout);
        let rules = self.rules_for(layout);
        if rules.holds_regexes {
            // Keep the file and line of each regex, for reporting syntax errors.
            let file = Some(self.file.to_owned());
            self.patterns.begin_source(Syntax::Extended, file);
        } else {
            self.begin_entries();
        }

        let outcome = rules
            .layout
            .table
            .visit_rows(|row| match self.read_row(&rules, &row) {
                Ok(()) => ControlFlow::Continue(()),
                Err(problem) => ControlFlow::Break(self.error_at(row.line, problem)),
            });
        if !has_pairs {
            self.notify_of_pairing(first);
        }
        outcome.break_value().map_or(Ok(()), Err)
    }

    fn notify_of_layout(&mut self, layout: &Layout) {
        if let Some((line, notice)) = layout.notice_of_skipped_rows(self.kind, self.choice) {
            self.notify_at(line, notice);
        }
        let width = layout.sample.body.first().map_or(0, |row| row.cells.len());
        for line in layout.table.comments_like_rows(layout.header_line(), width) {
            self.notify_at(line, Notice::RowAsComment);
        }
        if let Some(notice) = layout.notice_of_guess() {
            self.notify(notice);
        }
        if matches!(layout.table, Table::Tabs(_))
            && layout.sample.header.is_none()
            && let Some(delimiter) = hints::unsplit_delimiter(&layout.sample)
        {
            self.notify(Notice::UnsplitTable { delimiter });
        }
    }

    fn rules_for<'t>(&self, layout: Layout<'t>) -> RowRules<'t> {
        let sample = &layout.sample;
        let first_row = sample.header.as_ref().or(sample.body.first());
        // Without a header, the notice about the guessed column already reports the split.
        let checks_cell_count = matches!(layout.table, Table::Csv { .. })
            && (sample.header.is_some() || !layout.columns.is_guess);
        let may_hold_regexes = self.kind != EntryKind::RecordNames && !self.pairs;
        let holds_regexes = may_hold_regexes && layout.holds_regexes();
        let may_hold_delimiters =
            holds_regexes || matches!(self.kind, EntryKind::Text | EntryKind::Motifs(..));
        RowRules {
            holds_regexes,
            expected_cells: first_row
                .filter(|_| checks_cell_count && may_hold_delimiters)
                .map(|row| row.cells.len()),
            unwanted_columns: sequence_columns::unwanted(sample),
            is_json: matches!(layout.table, Table::Tabs(text) if hints::is_json(text)),
            layout,
        }
    }

    fn read_row(&mut self, rules: &RowRules, row: &Row) -> Result<(), EntryError> {
        let layout = &rules.layout;
        if row.quoting == Quoting::Unclosed {
            return Err(EntryError::UnclosedQuote);
        }
        if row.line <= layout.header_line() || layout.is_markup(row) {
            return Ok(());
        }
        let mut cells = row.cells;
        while layout.ignores_indent && cells[0].is_empty() {
            cells = &cells[1..];
        }
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        let name = layout.columns.name.map(cell).unwrap_or_default();

        match layout.columns.patterns[..] {
            [column] if cell(column).is_empty() && self.choice.is_some() => {
                self.notify_at(row.line, Notice::EmptyCell);
            }
            [column] if rules.holds_regexes => {
                check_text(cell(column))?;
                self.patterns.push_at(row.line, cell(column), name)?;
            }
            [column] => self.add(row.line, cell(column), name)?,
            _ => self.add_primers(layout, row, name)?,
        }
        if !self.notices.are_ignored {
            self.check_row(rules, &Row { cells, ..*row });
        }
        Ok(())
    }

    /// Adds each primer in a row of a table of pairs.
    fn add_primers(&mut self, layout: &Layout, row: &Row, name: &[u8]) -> Result<(), EntryError> {
        let count_before = self.patterns.len();
        for &column in &layout.columns.patterns {
            let cell = row.cells.get(column).copied().unwrap_or_default();
            if sequence_columns::is_placeholder(cell) {
                continue;
            }
            let mut full_name = name.to_vec();
            if !name.is_empty() && !self.pairs {
                full_name.push(b'_');
                full_name.extend(columns::name_suffix(&layout.sample, column));
            }
            self.add(row.line, cell, &full_name)?;
        }
        match self.patterns.len() - count_before {
            0 => Err(EntryError::NoPattern),
            1 if self.pairs => Err(EntryError::LonePrimer),
            _ => Ok(()),
        }
    }

    /// Adds the entry that starts on `line`.
    fn add(&mut self, line: u64, pattern: &[u8], name: &[u8]) -> Result<(), EntryError> {
        let EntryKind::Sequences(molecule) = self.kind else {
            check_text(pattern)?;
            return self.push(line, pattern, name);
        };
        let primer = primer::read(pattern, molecule)?;
        if primer.letters.is_empty() {
            return Err(EntryError::NoPattern);
        }
        if primer.has_odd_gaps {
            let cell = quote(pattern);
            self.notify_at(line, Notice::JoinedGroups { cell });
        }
        self.push(line, &primer.letters, name)
    }

    fn push(&mut self, line: u64, pattern: &[u8], name: &[u8]) -> Result<(), EntryError> {
        if self.keeps_places() {
            Ok(self.patterns.push_at(line, pattern, name)?)
        } else {
            Ok(self.patterns.push(pattern, name)?)
        }
    }

    /// Gives a notice for anything in a row that may have been misread.
    fn check_row(&mut self, rules: &RowRules, row: &Row) {
        let column = rules.layout.columns.patterns[0];
        let cell = |column: usize| row.cells.get(column).copied().unwrap_or_default();
        let pattern = cell(column);
        match row.quoting {
            Quoting::Multiline { lines } => {
                let last_line = row.line + lines;
                self.notify_at(row.line, Notice::JoinedLines { last_line });
            }
            Quoting::Partial { column: quoted } if quoted == column => {
                let pattern = quote(pattern);
                self.notify_at(row.line, Notice::DroppedQuotes { pattern });
            }
            _ => {}
        }
        if let Some(expected) = rules.expected_cells
            && row.cells.iter().skip(expected).any(|cell| !cell.is_empty())
        {
            let pattern = quote(pattern);
            self.notify_at(row.line, Notice::ExtraCells { pattern });
        }

        match self.kind {
            EntryKind::Text if !rules.holds_regexes => {
                let is_tab_table =
                    matches!(rules.layout.table, Table::Tabs(_)) && row.cells.len() > 1;
                if let Some(format) = hints::feed_format(pattern, cell(column + 1), rules.is_json) {
                    let pattern = quote(pattern);
                    self.notify_at(row.line, Notice::FeedEntry { pattern, format });
                } else if is_tab_table && matches!(pattern, [b'"', .., b'"']) {
                    let pattern = quote(pattern);
                    self.notify_at(row.line, Notice::KeptQuotes { pattern });
                }
            }
            EntryKind::Sequences(molecule) if self.choice.is_none() => {
                self.check_other_columns(rules, row, molecule);
            }
            _ => {}
        }
    }

    fn check_other_columns(&mut self, rules: &RowRules, row: &Row, molecule: Molecule) {
        let layout = &rules.layout;
        for (column, cell) in row.cells.iter().enumerate() {
            // A short sequence, such as an index or a barcode, may be the name of its row.
            let is_name = layout.columns.name == Some(column) && cell.len() < MIN_PRIMER;
            if !layout.columns.patterns.contains(&column)
                && !rules.unwanted_columns.contains(&column)
                && !is_name
                && cells::is_clear_sequence(cell, molecule)
            {
                let notice = Notice::UnreadSequence {
                    column: column + 1,
                    cell: quote(cell),
                };
                self.notify_at(row.line, notice);
            }
        }
    }
}

fn check_text(pattern: &[u8]) -> Result<(), EntryError> {
    if pattern.is_empty() {
        Err(EntryError::NoPattern)
    } else if pattern.contains(&b'\n') {
        Err(EntryError::LineBreak)
    } else {
        Ok(())
    }
}

/// Whether the first line that is neither blank nor a comment is a FASTA header.
fn is_fasta(text: &[u8]) -> bool {
    rows::lines(text)
        .map(|(_, line)| rows::trim(line))
        .find(|line| !line.is_empty() && !is_fasta_comment(line))
        .is_some_and(|line| line.starts_with(b">"))
}

fn is_fasta_comment(line: &[u8]) -> bool {
    matches!(line, [b'#' | b';', ..])
}

/// In a line of only letters, digits and spaces, the digits are coordinates, as in a sequence
/// pasted from GenBank. Beside punctuation they belong to oligo modification codes, and are kept.
fn push_fasta_line(line: &[u8], sequence: &mut Vec<u8>) {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || byte.is_ascii_whitespace();
    if line.iter().all(is_plain) {
        sequence.extend(line.iter().filter(|byte| byte.is_ascii_alphabetic()));
    } else {
        sequence.extend_from_slice(line);
    }
}
