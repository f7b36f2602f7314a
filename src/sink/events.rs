//! The values that a sink is given.

use crate::syntax::iupac::Strand;

/// The input that results come from.
#[derive(Clone, Copy)]
pub struct InputInfo<'a> {
    pub name: &'a [u8],
    /// Whether the name is printed with each result.
    pub shown: bool,
    /// The size of a regular file, which bounds the width of its numbers under `-T`.
    pub size: Option<u64>,
    /// Whether an earlier input is known to have had results.
    pub follows_results: bool,
}

impl<'a> InputInfo<'a> {
    /// The name, if it is printed with each result.
    pub fn path(self) -> Option<&'a [u8]> {
        self.shown.then_some(self.name)
    }
}

/// Why a line is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Selected,
    Context,
}

/// What is known of a line of output before its text.
#[derive(Clone, Copy, Debug)]
pub struct LineHead {
    pub role: Role,
    /// Counted from 1. It is exact only if line numbers were asked for.
    pub number: u64,
    /// The offset of the line, or of the match if only that is shown.
    pub offset: u64,
    /// That of the first match, in bytes from 1, if it was asked for and there is one.
    pub column: Option<u64>,
    /// Under `--entry`, the number of the entry's first line.
    pub entry: Option<u64>,
    pub part: Part,
}

/// How much of a line follows a [`LineHead`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Line,
    EmptyLine,
    Match,
    /// A match with some text on either side.
    Excerpt,
}

/// One place in a line where one pattern matches.
pub struct Occurrence {
    pub line: u64,
    /// In bytes from 1, if it was asked for.
    pub column: Option<u64>,
    pub start: u64,
    pub end: u64,
    pub pattern: u32,
    pub errors: u16,
}

/// What a subsequence was found in.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// The line with this number.
    Line(u64),
    /// The record with this name.
    Record(&'a [u8]),
}

/// One place in a sequence where one pattern matches.
pub struct Site<'a> {
    /// The name of the record.
    pub record: &'a [u8],
    /// Positions among the record's bases, counted from 0.
    pub start: u64,
    pub end: u64,
    pub pattern: u32,
    pub errors: u16,
    pub strand: Strand,
    /// The offset in the input of the first base.
    pub offset: u64,
}

/// Visits a text in pieces, since it may be longer than memory.
pub type Pieces<'a> = dyn FnMut(&mut dyn FnMut(&[u8])) + 'a;

/// What is known of a record when it ends.
#[derive(Clone, Copy)]
pub struct Verdict<'a> {
    pub name: &'a [u8],
    pub has_hit: bool,
    /// How many bytes of text it has.
    pub length: u64,
}
