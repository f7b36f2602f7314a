//! Errors from loading patterns.
//!
//! Fields that hold text from a list are already quoted for display.

use crate::os;
use crate::patterns::{LimitError, Place};
use crate::strings::MAX_BYTES;
use crate::syntax::iupac::UnknownLetter;
use std::io;

/// Why the patterns could not be loaded.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{file}: {}", os::describe(.cause))]
    Unreadable { file: String, cause: io::Error },
    #[error("{file}: the file passes the limit of {} MiB for patterns", MAX_BYTES >> 20)]
    FileTooBig { file: String },
    #[error("{file}: this is {format}; save what it holds as text, CSV or .xlsx")]
    NotText { file: String, format: &'static str },
    #[error("{file}: cannot read the workbook: {cause}")]
    BadWorkbook { file: String, cause: String },
    #[error("{file}: the list has no patterns")]
    EmptyList { file: String },
    #[error("{file}: {problem}")]
    BadColumns { file: String, problem: ColumnError },
    #[error("{place}: {problem}")]
    BadEntry { place: Place, problem: EntryError },
    #[error(
        "{file}: found no indicator, which is an address other than loopback, a network, a host, a \
         URL, a mail address or a hash (--list takes any string)"
    )]
    NoIndicators { file: String },
    #[error(
        "{}--amplicon takes primers two at a time, and number {number}, {primer}, has no partner",
        .place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default()
    )]
    LonePrimer {
        place: Option<Place>,
        number: usize,
        primer: String,
    },
    #[error(transparent)]
    UnknownLetter(UnknownLetter),
    /// The patterns from the command line, a `-f` file or a feed exceed a limit.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

/// Why no column of a table can be read. `columns` lists the table's columns.
#[derive(Debug, thiserror::Error)]
pub enum ColumnError {
    #[error("no column is headed {heading}; the columns are {columns}")]
    NoSuchHeading { heading: String, columns: String },
    #[error("there is no column {number}; the columns are {columns}")]
    NoSuchNumber { number: usize, columns: String },
    #[error(
        "column {column} holds {content}, not patterns; the columns are {columns}; choose with \
         --list-columns=PATTERN[,NAME], or take every address, host, URL and hash with --indicators"
    )]
    NotPatterns {
        column: String,
        content: ColumnContent,
        columns: String,
    },
}

/// What a column holds in place of patterns.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum ColumnContent {
    #[error("types")]
    Types,
    #[error("row numbers")]
    RowNumbers,
    #[error("dates")]
    Dates,
    #[error("a few repeated words")]
    RepeatedWords,
}

/// What is wrong with one entry of a list.
#[derive(Debug, thiserror::Error)]
pub enum EntryError {
    #[error("the entry has no pattern")]
    NoPattern,
    #[error("the row has only one primer, and --amplicon needs two")]
    LonePrimer,
    #[error("the pattern holds a line break, and so can never match")]
    LineBreak,
    #[error("a quote is never closed, and would swallow the rows after it")]
    UnclosedQuote,
    #[error(transparent)]
    UnknownLetter(#[from] UnknownLetter),
    #[error(
        "cannot tell which bases {modification} stands for in {cell}; write them in its place, or \
         leave it out"
    )]
    UnknownModification { modification: String, cell: String },
    #[error(
        "{cell} looks like several sequences; part them with tabs or line breaks, or close the gap \
         if they are one"
    )]
    SeveralSequences { cell: String },
    #[error(transparent)]
    Limit(#[from] LimitError),
}
