//! How results should look.

use super::colors::Colors;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Plain,
    Json,
}

/// What is printed of each result, if there is no summary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Lines, or parts of them.
    Lines,
    Rows,
    Records,
}

/// What is printed for each input, or for all, in place of results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Summary {
    None,
    Count,
    FilesWithMatches,
    FilesWithoutMatch,
    /// Nothing, and the first result ends the run.
    Quiet,
    Tally {
        per_input: bool,
    },
}

impl Summary {
    /// Whether the first result of an input is all that is needed of it.
    pub fn needs_only_first_result(self) -> bool {
        matches!(
            self,
            Summary::FilesWithMatches | Summary::FilesWithoutMatch | Summary::Quiet
        )
    }

    /// Whether `count` results settle the whole run, as the first does under `-q`.
    pub fn is_answered_by(self, count: u64) -> bool {
        self == Summary::Quiet && count > 0
    }

    pub fn is_tally(self) -> bool {
        matches!(self, Summary::Tally { .. })
    }
}

pub struct Style {
    pub layout: Layout,
    pub summary: Summary,
    pub format: Format,
    pub colors: Colors,
    /// The byte that ends a printed line of text.
    pub terminator: u8,
    /// `-n`.
    pub line_numbers: bool,
    /// `-b`.
    pub byte_offsets: bool,
    /// `-T`.
    pub initial_tab: bool,
    /// `-Z`.
    pub nul_after_name: bool,
    /// The line between groups of context.
    pub group_separator: Option<Vec<u8>>,
    /// `-v`, which can change the colours of lines.
    pub invert: bool,
    /// Whether occurrences have a column for their errors.
    pub errors: bool,
    /// Whether sites have only the columns of BED.
    pub bed: bool,
    /// Whether standard output is a terminal, where sgrep's own formats escape control bytes.
    pub terminal: bool,
    /// Whether they do so in the file names that stand where grep has them.
    pub escapes_file_names: bool,
}
