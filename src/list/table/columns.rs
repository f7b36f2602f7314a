//! Chooses the columns of a table that hold the patterns and their names.

use super::header::Sample;
use super::rows::column_of;
use super::{cells, headings};
use crate::list::error::{ColumnContent, ColumnError};
use crate::list::indicators::extract;
use crate::list::options::{ColumnChoice, ColumnName};
use crate::patterns::quote;
use bstr::ByteSlice;
use std::collections::BTreeSet;

/// The most columns that a message lists.
const MAX_LISTED: usize = 30;
/// A column with more distinct words than this is not a column of categories.
const MAX_TYPES: usize = 20;

/// The columns that are read, counted from 0.
pub struct Columns {
    /// There are several only in a table of pairs of primers.
    pub patterns: Vec<usize>,
    pub name: Option<usize>,
    /// Whether the column of patterns was a guess.
    pub is_guess: bool,
}

/// The columns that the user chose.
pub fn chosen(sample: &Sample, choice: &ColumnChoice) -> Result<Columns, ColumnError> {
    let find = |wanted: &ColumnName| match wanted {
        ColumnName::Index(index) if *index < sample.column_count() => Ok(*index),
        ColumnName::Index(index) => Err(ColumnError::NoSuchNumber {
            number: index + 1,
            columns: list(sample),
        }),
        ColumnName::Heading(heading) => {
            let missing = || ColumnError::NoSuchHeading {
                heading: quote(heading.as_bytes()),
                columns: list(sample),
            };
            sample.headed(&[heading]).ok_or_else(missing)
        }
    };
    let pattern = find(&choice.pattern)?;
    let name = match &choice.name {
        Some(name) => Some(find(name)?),
        None => sample.headed(&headings::NAMES),
    };
    Ok(Columns {
        patterns: vec![pattern],
        name,
        is_guess: false,
    })
}

/// The columns of a table of FASTA or FASTQ record names.
pub fn for_record_names(sample: &Sample) -> Columns {
    let headed = sample
        .headed(&headings::NAMES)
        .or_else(|| sample.headed(&headings::PATTERNS));
    Columns {
        patterns: vec![headed.unwrap_or(0)],
        name: None,
        is_guess: headed.is_none() && sample.filled_columns().count() > 1,
    }
}

/// The columns of a table of strings or regexes.
pub fn for_text(sample: &Sample) -> Result<Columns, ColumnError> {
    let has_choice = sample.filled_columns().count() > 1;
    let mut headed = headings::PATTERNS
        .iter()
        .filter_map(|heading| sample.headed(&[heading]));
    let first_choice = headed
        .clone()
        .next()
        .unwrap_or_else(|| first_column_except(sample, sample.headed(&headings::NAMES)));

    let mut pattern = first_choice;
    if has_choice
        && sample.header.is_some()
        && let Some(content) = other_content(sample, first_choice)
    {
        let better = headed.find(|&column| other_content(sample, column).is_none());
        pattern = better
            .or_else(|| only_suggested_column(sample))
            .ok_or_else(|| ColumnError::NotPatterns {
                column: describe(sample, first_choice),
                content,
                columns: list(sample),
            })?;
    }
    Ok(Columns {
        patterns: vec![pattern],
        name: Some(name_column(sample, pattern)),
        is_guess: has_choice && !is_settled(sample, pattern),
    })
}

/// The first column that is not `taken`. In a table with a header, a wholly empty column is a
/// margin, and is skipped.
fn first_column_except(sample: &Sample, taken: Option<usize>) -> usize {
    let is_margin = |column: usize| {
        sample.header.is_some()
            && column < sample.column_count()
            && sample.heading(column).is_empty()
            && column_of(&sample.body, column).is_empty()
    };
    let is_usable = |&column: &usize| Some(column) != taken && !is_margin(column);
    (0..).find(is_usable).unwrap_or(0)
}

/// Whether the heading of a column settles that it holds the patterns.
fn is_settled(sample: &Sample, column: usize) -> bool {
    let is_headed = |heading: &str| headings::is(sample.heading(column), heading);
    if !headings::PATTERNS.into_iter().any(is_headed) {
        return false;
    }
    if !is_headed("indicator") && !is_headed("ioc") {
        return true;
    }
    // Some feeds give this heading to what describes each indicator.
    let has_indicators = |column| {
        let cells = column_of(&sample.body, column);
        cells.into_iter().any(extract::is_indicator)
    };
    has_indicators(column) || !sample.filled_columns().any(has_indicators)
}

/// The one column whose heading suggests patterns, if there is just one.
fn only_suggested_column(sample: &Sample) -> Option<usize> {
    let mut suggested = sample.filled_columns().filter(|&column| {
        headings::suggests_patterns(sample.heading(column))
            && other_content(sample, column).is_none()
    });
    let column = suggested.next()?;
    suggested.next().is_none().then_some(column)
}

/// The column headed as names, or else the first beside the patterns. If that one holds only row
/// numbers, dates or types, a column of descriptions is preferred.
fn name_column(sample: &Sample, pattern: usize) -> usize {
    if let Some(column) = sample.headed(&headings::NAMES) {
        return column;
    }
    let first = first_column_except(sample, Some(pattern));
    let is_notes =
        |&column: &usize| column != pattern && headings::suggests_notes(sample.heading(column));
    match other_content(sample, first) {
        None | Some(ColumnContent::RepeatedWords) => first,
        Some(_) => sample.filled_columns().find(is_notes).unwrap_or(first),
    }
}

/// What a column holds, if that is clearly not patterns.
fn other_content(sample: &Sample, column: usize) -> Option<ColumnContent> {
    let heading = sample.heading(column);
    let cells = column_of(&sample.body, column);
    let is_headed = |known: &str| headings::is(heading, known);
    let is_trusted = ["pattern", "sequence", headings::REGEX]
        .into_iter()
        .any(is_headed);
    if is_trusted || cells.is_empty() {
        return None;
    }

    let kinds = cells
        .iter()
        .filter(|cell| headings::is_indicator_kind(cell));
    let names_kinds = kinds.count() * 2 >= cells.len() && !headings::suggests_patterns(heading);
    if names_kinds || headings::suggests_types(heading) {
        return Some(ColumnContent::Types);
    }
    if is_headed("value") || headings::suggests_patterns(heading) {
        return None;
    }
    let has_digit = |cell: &[u8]| cell.iter().any(u8::is_ascii_digit);
    let is_headed_as_dates = headings::suggests_dates(heading) && cells::mostly(&cells, has_digit);
    if are_row_numbers(heading, &cells) {
        Some(ColumnContent::RowNumbers)
    } else if is_headed_as_dates || cells::mostly(&cells, cells::is_date) {
        Some(ColumnContent::Dates)
    } else if are_repeated_words(&cells) {
        Some(ColumnContent::RepeatedWords)
    } else {
        None
    }
}

/// Other numbers, such as ports and event IDs, may well be patterns.
fn are_row_numbers(heading: &[u8], cells: &[&[u8]]) -> bool {
    let numbers: Option<Vec<u64>> = cells.iter().map(|cell| cells::integer(cell)).collect();
    numbers.is_some_and(|numbers| {
        let count_up = numbers[0] <= 1 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1);
        count_up || headings::suggests_row_numbers(heading)
    })
}

fn are_repeated_words(cells: &[&[u8]]) -> bool {
    let different = cells.iter().collect::<BTreeSet<_>>().len();
    cells.len() > 2
        && different <= MAX_TYPES.min(cells.len() / 2)
        && cells::mostly(cells, |cell| {
            headings::is_words(cell) && !extract::is_indicator(cell)
        })
}

/// A column as a message shows it: its number, its heading if it has one, and its first entry.
pub fn describe(sample: &Sample, column: usize) -> String {
    let mut description = (column + 1).to_string();
    let heading = sample.heading(column);
    if !heading.is_empty() {
        description += &format!(" {}", quote(heading));
    }
    if let Some(first) = column_of(&sample.body, column).first() {
        description += &format!(" ({})", quote(first).trim_matches('\''));
    }
    description
}

/// All the columns, as a message shows them.
fn list(sample: &Sample) -> String {
    let is_used = |&column: &usize| {
        !sample.heading(column).is_empty() || !column_of(&sample.body, column).is_empty()
    };
    let used = (0..sample.column_count()).filter(is_used);
    let mut described: Vec<String> = used
        .take(MAX_LISTED + 1)
        .map(|column| describe(sample, column))
        .collect();
    if let Some(one_too_many) = described.get_mut(MAX_LISTED) {
        *one_too_many = "...".to_owned();
    }
    described.join(", ")
}

/// The suffix for the names of the primers in a column: its heading, or else its number.
pub fn name_suffix(sample: &Sample, column: usize) -> Vec<u8> {
    match sample.heading(column) {
        [] => (column + 1).to_string().into_bytes(),
        heading => heading.replace("\n", " "),
    }
}
