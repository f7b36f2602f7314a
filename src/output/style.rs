//! What every printer is told: how results should look, and which input they come from.

use super::colors::Colors;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Plain,
    Json,
}

/// How results look.
pub struct Style {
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

/// The input that results come from.
#[derive(Clone, Copy)]
pub struct InputInfo<'a> {
    pub name: &'a [u8],
    /// Whether the name is printed with each result.
    pub shown: bool,
    /// The size of a regular file, which bounds the width of its numbers under `-T`.
    pub size: Option<u64>,
}
