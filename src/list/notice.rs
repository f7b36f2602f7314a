//! Notices about a file of patterns that can be read, but perhaps not as its author meant.
//!
//! Fields that hold text from a list are already quoted for display.

use super::kind::EntryKind;
use std::mem::discriminant;

/// Something to tell the user about a file of patterns. `Error` is derived only for `Display`.
#[derive(Debug, thiserror::Error)]
pub enum Notice {
    /// `-f` reads a file verbatim, as grep does, which is probably wrong for this one.
    #[error("{0}; --list reads such a file as it is meant")]
    ReadVerbatim(PatternFileProblem),

    // About a whole list.
    #[error("the list is not valid UTF-8, so it is taken as bytes")]
    NotUtf8,
    #[error(
        "the list holds NUL bytes, which are taken as part of its patterns; if it is text, save it \
         as UTF-8"
    )]
    HasNul,
    #[error("the list has no names")]
    NoNames,
    #[error(
        "read only the sheet {read}, and not {others} more with rows; save each other sheet as a \
         list of its own"
    )]
    OtherSheets { read: String, others: usize },
    #[error(
        "took the patterns from column {column}{}; --list-columns chooses another",
        .header_line.map(|line| format!(", under the header on line {line}")).unwrap_or_default()
    )]
    GuessedColumn {
        column: String,
        header_line: Option<u64>,
    },
    #[error(
        "every line has a '{delimiter}', but no header was seen, so each is sought whole; \
         --list-columns splits them"
    )]
    UnsplitTable { delimiter: char },
    #[error(
        "paired each primer with the next, as {first} with {second}; a table with two columns of \
         primers pairs them by row"
    )]
    PairedInTurn { first: String, second: String },

    // About one row.
    #[error("left out {accession}, which is a profile and has no pattern")]
    Profile { accession: String },
    #[error(
        "skipped {} as {}; {}",
        .rows.join(" and "),
        if .rows.len() > 1 { "a title and a header" } else { "a header" },
        match .kind {
            EntryKind::Text => "-f takes every line",
            _ => "--list-columns, by number, takes every row",
        }
    )]
    SkippedRows { rows: Vec<String>, kind: EntryKind },
    #[error(
        "skipped a row as a comment, since it starts with '#'; in a .csv file, quotes round that \
         cell keep it"
    )]
    RowAsComment,
    #[error(
        "a formula has no saved value, so its cell was read as empty; open the workbook and save \
         it again"
    )]
    UnsavedFormula,
    #[error("left out a row that has nothing in the chosen column")]
    EmptyCell,
    #[error(
        "the row has more cells than the first, and its pattern is {pattern}; quotes keep a cell \
         whole"
    )]
    ExtraCells { pattern: String },
    #[error("a quoted cell runs on to line {last_line}, so these lines are one row")]
    JoinedLines { last_line: u64 },
    #[error("dropped the quotes round the start of {pattern}; -f takes a line as it stands")]
    DroppedQuotes { pattern: String },
    #[error("the quotes are sought as part of {pattern}; in a file named .csv they would not be")]
    KeptQuotes { pattern: String },
    #[error("joined the parts of {cell} into one sequence; tabs or line breaks keep them apart")]
    JoinedGroups { cell: String },
    #[error("did not read {cell} in column {column}; --list-columns={column} reads that column")]
    UnreadSequence { column: usize, cell: String },
    #[error(
        "{pattern} looks {format}, and is sought just as it is written; --indicators finds what it \
         stands for"
    )]
    FeedEntry { pattern: String, format: FeedFormat },

    /// A message about an IOC feed, worded in `indicators/summary.rs`.
    #[error("{0}")]
    Indicators(String),
}

/// Why a `-f` file may not match as it is meant to.
#[derive(Debug, thiserror::Error)]
pub enum PatternFileProblem {
    #[error("the patterns are in {0}, and are taken byte by byte")]
    Encoded(&'static str),
    #[error("the file has a byte-order mark, which becomes part of the first pattern")]
    ByteOrderMark,
    #[error("the patterns are compressed, and are taken byte by byte")]
    Compressed,
    #[error("the file is a zip archive or a workbook, and is taken byte by byte")]
    Workbook,
    #[error("the file looks like a table, and each whole row is a pattern")]
    Table,
    #[error("the file has CRLF line ends, so each pattern ends with a CR")]
    Crlf,
    #[error("the file has a blank line, which matches everything")]
    BlankLine,
}

/// The IOC feed format that an entry of a list seems to be in.
#[derive(Debug, thiserror::Error)]
pub enum FeedFormat {
    #[error("defanged")]
    Defanged,
    #[error("like a network")]
    Network,
    #[error("like a line of a hosts file")]
    HostsFile,
    #[error("like a rule of a block list")]
    BlockList,
    #[error("like an indicator with a comment")]
    Commented,
    #[error("like JSON")]
    Json,
}

/// The notices of a run, in order. Each kind is given once for a file, with a count of the rest.
pub struct Notices {
    issued: Vec<IssuedNotice>,
    /// Whether notices are turned off, so that the checks for them can be skipped.
    pub are_ignored: bool,
}

struct IssuedNotice {
    file: String,
    line: Option<u64>,
    notice: Notice,
    repeats: u64,
}

impl Notices {
    pub fn new(are_ignored: bool) -> Notices {
        Notices {
            issued: Vec::new(),
            are_ignored,
        }
    }

    pub fn about_file(&mut self, file: &str, notice: Notice) {
        self.push(file, None, notice);
    }

    pub fn about_line(&mut self, file: &str, line: u64, notice: Notice) {
        let of_this_file = self.issued.iter_mut().rev();
        let earlier = of_this_file
            .take_while(|issued| issued.file == file)
            .find(|issued| discriminant(&issued.notice) == discriminant(&notice));
        match earlier {
            Some(earlier) => earlier.repeats += 1,
            None => self.push(file, Some(line), notice),
        }
    }

    fn push(&mut self, file: &str, line: Option<u64>, notice: Notice) {
        if !self.are_ignored {
            self.issued.push(IssuedNotice {
                file: file.to_owned(),
                line,
                notice,
                repeats: 0,
            });
        }
    }

    /// Each notice as a line for standard error.
    pub fn messages(&self) -> impl Iterator<Item = String> {
        self.issued.iter().map(|issued| {
            let mut message = match issued.line {
                Some(line) => format!("{}:{line}: {}", issued.file, issued.notice),
                None => format!("{}: {}", issued.file, issued.notice),
            };
            if issued.repeats > 0 {
                message += &format!(" (and {} more like it)", issued.repeats);
            }
            message
        })
    }
}
