//! What the searches tell the printers. A search decides what is shown, and a printer only how.

use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Selected,
    Context,
}

/// What opens a line of output.
#[derive(Clone, Copy, Debug)]
pub struct LineHead {
    pub role: Role,
    pub number: u64,
    pub offset: u64,
    pub part: Part,
}

/// How much of a line follows a [`Head`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Line,
    EmptyLine,
    Match,
    Excerpt,
}

pub struct Occurrence<'a> {
    pub line: u64,
    pub start: u64,
    pub end: u64,
    pub name: &'a [u8],
    pub errors: u16,
}

/// Text comes in pieces between `begin` and `end`, because a line may be longer than memory.
pub trait LinePrinter {
    /// Comes between groups of lines that are not adjacent.
    fn separator(&mut self);

    fn begin(&mut self, head: LineHead);

    /// The patterns in the line, before its text.
    fn names(&mut self, names: &mut dyn Iterator<Item = &[u8]>);

    fn text(&mut self, bytes: &[u8]);

    /// Says that a match follows, once `text` has given what lies before it.
    fn before_match(&mut self) {}

    /// The text from here on is a match, or is again not one.
    fn highlight(&mut self, _on: bool) {}

    /// Says that the text from here on follows the last match.
    fn after_matches(&mut self) {}

    /// A row of its own, or part of the line whose text it follows.
    fn occurrence(&mut self, occurrence: Occurrence);

    fn end(&mut self);

    fn line(&mut self, head: LineHead, bytes: &[u8]) {
        self.begin(head);
        self.text(bytes);
        self.end();
    }

    /// Fails once output is being lost.
    fn check(&self) -> io::Result<()>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strand {
    Both,
    Forward,
    Reverse,
}

/// A hit in a sequence.
pub struct Site<'a> {
    pub record: &'a [u8],
    pub start: u64,
    pub end: u64,
    pub name: &'a [u8],
    pub errors: u16,
    pub strand: Strand,
    pub offset: u64,
    pub matched: &'a [u8],
}

pub trait SitePrinter {
    fn site(&mut self, site: Site);

    /// Part of a record, as it stands in the input; `opening` if it is the first.
    fn record(&mut self, bytes: &[u8], opening: bool);

    /// Fails once output is being lost.
    fn check(&self) -> io::Result<()>;
}

/// How the search of one input went.
#[derive(Default)]
pub struct Report {
    /// The lines, rows or records selected.
    pub count: u64,
    /// Whether a selected line was held back as binary data.
    pub binary_match: bool,
    /// Whether a group of lines was printed that would follow a separator, had any come before.
    pub opened_group: bool,
    /// Whether a long line was shown as excerpts without being asked.
    pub excerpted: bool,
    /// If the limit on the count was reached, the offset after the last selected line.
    pub stopped_at: Option<u64>,
    /// Whether the input was read to its end.
    pub ended: bool,
}
