//! One small printer for each format. Printers receive events and decide nothing.

pub mod colors;
pub mod console;
mod escape;
pub mod grep;
pub mod json;
pub mod rows;
pub mod summary;
mod writer;

pub use writer::Writer;

use colors::Colors;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Plain,
    Json,
}

/// How results look.
pub struct Style {
    pub format: Format,
    pub colors: Colors,
    pub terminator: u8,
    pub line_numbers: bool,
    pub byte_offsets: bool,
    pub initial_tab: bool,
    pub nul_after_name: bool,
    pub group_separator: Option<Vec<u8>>,
    /// `-v`, which changes the colours of lines.
    pub invert: bool,
    /// Rows have a column for errors.
    pub errors: bool,
    /// Rows of sites have only the columns of BED.
    pub bed: bool,
    /// Standard output is a terminal, so sgrep's own formats escape control bytes.
    pub terminal: bool,
}

/// The input that results come from.
#[derive(Clone, Copy)]
pub struct InputInfo<'a> {
    pub name: &'a [u8],
    /// Whether the name is shown where that is optional.
    pub shown: bool,
    pub size: Option<u64>,
}
