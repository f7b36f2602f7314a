//! Notices about a file of patterns that can be read, but perhaps not as its author meant.
//!
//! A field of text that came from a list holds it as a message shows it, already in quotes.

use super::kind::EntryKind;
use std::fmt;
use std::mem::discriminant;

/// Something to tell the user about a file of patterns.
pub enum Notice {
    /// `-f` takes a file exactly as grep does, and this one needs more.
    TakenAsItStands(Surprise),

    // About a whole list.
    NotUtf8,
    HasNul,
    NoNames,
    OtherSheets {
        read: String,
        others: usize,
    },
    GuessedColumn {
        column: String,
        header_line: Option<u64>,
    },
    UnsplitTable {
        delimiter: char,
    },
    PairedInTurn {
        first: String,
        second: String,
    },

    // About one row.
    Profile {
        accession: String,
    },
    SkippedRows {
        rows: Vec<String>,
        kind: EntryKind,
    },
    RowAsComment,
    UnsavedFormula,
    EmptyCell,
    ExtraCells {
        pattern: String,
    },
    JoinedLines {
        last_line: u64,
    },
    DroppedQuotes {
        pattern: String,
    },
    KeptQuotes {
        pattern: String,
    },
    JoinedGroups {
        cell: String,
    },
    UnreadSequence {
        column: usize,
        cell: String,
    },
    FeedEntry {
        pattern: String,
        look: FeedLook,
    },

    /// What `--indicators` has to say, which is worded where it is counted.
    Indicators(String),
}

/// Why a `-f` file may not match as it is meant to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surprise {
    Encoded(&'static str),
    ByteOrderMark,
    Compressed,
    Workbook,
    Table,
    Crlf,
    BlankLine,
}

/// Why an entry of a list looks like part of a feed of indicators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeedLook {
    Defanged,
    Network,
    HostsFile,
    BlockList,
    Commented,
    Json,
}

/// The notices of a run, in order. Each kind is given once for a file, with a count of the rest.
#[derive(Default)]
pub struct Notices {
    given: Vec<Given>,
    /// Whether nobody will read them, so that it is not worth looking for hints.
    pub are_ignored: bool,
}

struct Given {
    file: String,
    line: Option<u64>,
    notice: Notice,
    repeats: u64,
}

impl Notices {
    pub fn new(are_ignored: bool) -> Notices {
        Notices {
            given: Vec::new(),
            are_ignored,
        }
    }

    pub fn about_file(&mut self, file: &str, notice: Notice) {
        self.push(file, None, notice);
    }

    pub fn about_line(&mut self, file: &str, line: u64, notice: Notice) {
        let of_this_file = self.given.iter_mut().rev();
        let earlier = of_this_file
            .take_while(|given| given.file == file)
            .find(|given| discriminant(&given.notice) == discriminant(&notice));
        match earlier {
            Some(earlier) => earlier.repeats += 1,
            None => self.push(file, Some(line), notice),
        }
    }

    fn push(&mut self, file: &str, line: Option<u64>, notice: Notice) {
        if !self.are_ignored {
            self.given.push(Given {
                file: file.to_owned(),
                line,
                notice,
                repeats: 0,
            });
        }
    }

    /// Each notice as a line for standard error.
    pub fn messages(&self) -> impl Iterator<Item = String> {
        self.given.iter().map(|given| {
            let mut message = match given.line {
                Some(line) => format!("{}:{line}: {}", given.file, given.notice),
                None => format!("{}: {}", given.file, given.notice),
            };
            if given.repeats > 0 {
                message += &format!(" (and {} more like it)", given.repeats);
            }
            message
        })
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Notice::TakenAsItStands(surprise) => {
                write!(f, "{surprise}; --list reads such a file as it is meant")
            }
            Notice::NotUtf8 => write!(f, "the list is not valid UTF-8, so it is taken as bytes"),
            Notice::HasNul => write!(
                f,
                "the list holds NUL bytes, which are taken as part of its patterns; if it is text, \
                 save it as UTF-8"
            ),
            Notice::NoNames => write!(f, "the list has no names"),
            Notice::OtherSheets { read, others } => write!(
                f,
                "read only the sheet {read}, and not {others} more with rows; save each other \
                 sheet as a list of its own"
            ),
            Notice::GuessedColumn {
                column,
                header_line,
            } => {
                write!(f, "took the patterns from column {column}")?;
                if let Some(line) = header_line {
                    write!(f, ", under the header on line {line}")?;
                }
                write!(f, "; --list-columns chooses another")
            }
            Notice::UnsplitTable { delimiter } => write!(
                f,
                "every line has a '{delimiter}', but no header was seen, so each is sought whole; \
                 --list-columns splits them"
            ),
            Notice::PairedInTurn { first, second } => write!(
                f,
                "paired each primer with the next, as {first} with {second}; a table with two \
                 columns of primers pairs them by row"
            ),
            Notice::Profile { accession } => write!(
                f,
                "left out {accession}, which is a profile and has no pattern"
            ),
            Notice::SkippedRows { rows, kind } => {
                let role = if rows.len() > 1 {
                    "a title and a header"
                } else {
                    "a header"
                };
                let remedy = match kind {
                    EntryKind::Text => "-f takes every line",
                    _ => "--list-columns, by number, takes every row",
                };
                write!(f, "skipped {} as {role}; {remedy}", rows.join(" and "))
            }
            Notice::RowAsComment => write!(
                f,
                "skipped a row as a comment, since it starts with '#'; in a .csv file, quotes \
                 round that cell keep it"
            ),
            Notice::UnsavedFormula => write!(
                f,
                "a formula has no saved value, so its cell was read as empty; open the workbook \
                 and save it again"
            ),
            Notice::EmptyCell => write!(f, "left out a row that has nothing in the chosen column"),
            Notice::ExtraCells { pattern } => write!(
                f,
                "the row has more cells than the first, and its pattern is {pattern}; quotes keep \
                 a cell whole"
            ),
            Notice::JoinedLines { last_line } => write!(
                f,
                "a quoted cell runs on to line {last_line}, so these lines are one row"
            ),
            Notice::DroppedQuotes { pattern } => write!(
                f,
                "dropped the quotes round the start of {pattern}; -f takes a line as it stands"
            ),
            Notice::KeptQuotes { pattern } => write!(
                f,
                "the quotes are sought as part of {pattern}; in a file named .csv they would not be"
            ),
            Notice::JoinedGroups { cell } => write!(
                f,
                "joined the parts of {cell} into one sequence; tabs or line breaks keep them apart"
            ),
            Notice::UnreadSequence { column, cell } => write!(
                f,
                "did not read {cell} in column {column}; --list-columns={column} reads that column"
            ),
            Notice::FeedEntry { pattern, look } => write!(
                f,
                "{pattern} looks {look}, and is sought just as it is written; --indicators finds \
                 what it stands for"
            ),
            Notice::Indicators(text) => f.write_str(text),
        }
    }
}

impl fmt::Display for Surprise {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Surprise::Encoded(encoding) => {
                return write!(
                    f,
                    "the patterns are in {encoding}, and are taken byte by byte"
                );
            }
            Surprise::ByteOrderMark => {
                "the file has a byte-order mark, which becomes part of the first pattern"
            }
            Surprise::Compressed => "the patterns are compressed, and are taken byte by byte",
            Surprise::Workbook => {
                "the file is a zip archive or a workbook, and is taken byte by byte"
            }
            Surprise::Table => "the file looks like a table, and each whole row is a pattern",
            Surprise::Crlf => "the file has CRLF line ends, so each pattern ends with a CR",
            Surprise::BlankLine => "the file has a blank line, which matches everything",
        })
    }
}

impl fmt::Display for FeedLook {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            FeedLook::Defanged => "defanged",
            FeedLook::Network => "like a network",
            FeedLook::HostsFile => "like a line of a hosts file",
            FeedLook::BlockList => "like a rule of a block list",
            FeedLook::Commented => "like an indicator with a comment",
            FeedLook::Json => "like JSON",
        })
    }
}
