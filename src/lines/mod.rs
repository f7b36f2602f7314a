//! grep's mode: selects lines, and decides what is shown of them.
//!
//! A [`Scout`] on any thread finds the selected lines that lie wholly within a block. One [`Selector`] then takes the
//! blocks in order. It judges the lines that cross blocks itself, piece by piece, so the line of a whole genome takes
//! the same path as the one that straddles two reads.

mod block_finder;
mod bounds;
mod context;
mod line_finder;
mod literal_finder;
mod prepared;
mod print_line;
mod print_matches;
mod search;
mod stream_line;
#[cfg(test)]
mod tests;

pub use block_finder::{Notes, Scout};
pub use search::Selector;

/// What becomes of a selected line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Show {
    /// It is only counted.
    Nothing,
    Lines(Extras),
    /// Each match, as `-o` prints them.
    Matches,
    /// Each match with this many bytes on either side.
    Excerpts(u64),
    /// Each occurrence is counted, and printed as a row if `rows`.
    Occurrences {
        rows: bool,
    },
    Tally,
}

/// What goes with the text of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extras {
    pub highlights: bool,
    pub occurrences: bool,
    /// A selected line longer than this is shown as excerpts.
    pub excerpt_above: Option<u64>,
}

/// The margin of an excerpt, unless one is given.
pub const MARGIN: u64 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// Hold the lines back, and say that there was a match.
    Report,
    Text,
    Skip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context {
    pub before: u64,
    pub after: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub show: Show,
    /// Each line shown is preceded by the names of the patterns in it.
    pub names: bool,
    pub invert: bool,
    pub max_count: u64,
    /// Only whether anything is selected matters.
    pub first_only: bool,
    pub context: Option<Context>,
    pub binary: Binary,
    /// Whether line numbers are shown.
    pub numbered: bool,
}
