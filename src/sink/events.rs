//! What a search tells a printer. The search decides what is shown, and the printer only how.

use std::io;
use std::ops::Range;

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

/// What can be printed about a pattern.
#[derive(Clone, Copy)]
pub struct PatternInfo<'a> {
    /// The text, unless a list gave it a name.
    pub name: &'a [u8],
    pub text: &'a [u8],
    pub indicator: Option<IndicatorInfo<'a>>,
}

/// What an indicator is, and where it was first read.
#[derive(Clone, Copy)]
pub struct IndicatorInfo<'a> {
    pub kind: &'static str,
    pub file: &'a str,
    pub line: u64,
}

/// One place in a line where one pattern matches.
pub struct Occurrence<'a> {
    pub line: u64,
    /// In bytes from 1, if it was asked for.
    pub column: Option<u64>,
    pub start: u64,
    pub end: u64,
    pub pattern: PatternInfo<'a>,
    pub errors: u16,
}

/// A longest common subsequence of one pattern and a line or record.
pub struct Subsequence<'a> {
    /// In characters.
    pub length: u64,
    pub pattern: PatternInfo<'a>,
    pub text: &'a [u8],
}

/// Prints the results of line mode.
///
/// A line is a call of `begin`, then `names` if they were asked for, then any number of calls
/// of `text`, and last `end`. Text comes in pieces because a line may be longer than memory.
pub trait LinePrinter {
    /// Comes between groups of lines that are not adjacent.
    fn separator(&mut self);

    fn begin(&mut self, head: LineHead);

    /// The names of the patterns that occur in the line.
    fn names(&mut self, names: &mut dyn Iterator<Item = &[u8]>);

    fn text(&mut self, bytes: &[u8]);

    /// Says that the text from here on leads up to a match.
    fn before_match(&mut self) {}

    /// Says that the text from here to `end_match` is a match.
    fn begin_match(&mut self) {}

    fn end_match(&mut self) {}

    /// Says that the text from here on follows the last match.
    fn after_matches(&mut self) {}

    /// Outside a line this is a row of its own. Inside one, it follows all the text.
    fn occurrence(&mut self, occurrence: Occurrence);

    fn end(&mut self);

    /// A row about the line with this number.
    fn subsequence(&mut self, line: u64, subsequence: Subsequence);

    /// A whole line with nothing marked in it. A printer may have a quicker way for this.
    fn line(&mut self, head: LineHead, bytes: &[u8]) {
        self.begin(head);
        self.text(bytes);
        self.end();
    }

    /// Each of the `matches` in `text` that is not empty, as a line of its own. `head` has the
    /// offset of `text`. A printer may have a quicker way for this.
    fn matches(&mut self, head: LineHead, text: &[u8], matches: &[Range<usize>]) {
        print_each_match(self, head, text, matches);
    }
}

/// The usual way of [`LinePrinter::matches`].
pub fn print_each_match<P: LinePrinter + ?Sized>(
    printer: &mut P,
    head: LineHead,
    text: &[u8],
    matches: &[Range<usize>],
) {
    for found in matches.iter().filter(|found| !found.is_empty()) {
        let offset = head.offset + found.start as u64;
        printer.begin(LineHead { offset, ..head });
        printer.begin_match();
        printer.text(&text[found.clone()]);
        printer.end_match();
        printer.end();
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strand {
    /// For a site, that it reads the same on both.
    Both,
    Forward,
    Reverse,
}

/// One place in a sequence where one pattern matches.
pub struct Site<'a> {
    /// The name of the record.
    pub record: &'a [u8],
    /// Positions among the record's bases, counted from 0.
    pub start: u64,
    pub end: u64,
    pub pattern: PatternInfo<'a>,
    pub errors: u16,
    pub strand: Strand,
    /// The offset in the input of the first base.
    pub offset: u64,
}

/// Visits a text in pieces, since it may be longer than memory.
pub type Pieces<'a> = dyn FnMut(&mut dyn FnMut(&[u8])) + 'a;

/// What is known of a read when it ends. Whether it is selected depends on its mate too.
#[derive(Clone, Copy)]
pub struct Mate<'a> {
    pub name: &'a [u8],
    pub has_hit: bool,
    /// The patterns that hit it, if they are counted.
    pub patterns: &'a [u32],
    /// How many bytes of text it has.
    pub length: u64,
}

/// Prints the results of sequence mode.
pub trait SitePrinter {
    /// `matched` gives the letters as they stand in the input.
    fn site(&mut self, site: Site, matched: &mut Pieces);

    /// A row about the record with this name.
    fn subsequence(&mut self, record: &[u8], subsequence: Subsequence);

    /// Comes before a record that does not directly follow the last one printed.
    fn begin_record(&mut self);

    /// Part of one or more records, as they stand in the input.
    fn record_text(&mut self, bytes: &[u8]);

    /// Says that the text from here to `end_hit` is part of a hit.
    fn begin_hit(&mut self);

    fn end_hit(&mut self);

    /// Comes for each record if they are mates, some time before its text.
    fn mate(&mut self, _mate: Mate) {}

    /// Says that nothing more may come for a while. An error ends the search.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What the search of one input, or of one span, found.
#[derive(Default)]
pub struct Report {
    /// How many lines, occurrences, sites or records were selected. Under `--tally`, hits that
    /// were counted inside a scanner are missing from this.
    pub count: u64,
    /// Whether a selected line was suppressed as binary data.
    pub binary_match: bool,
    /// Whether the output starts with a group of lines, or a record, that must be set apart
    /// from any results before it.
    pub opened_group: bool,
    /// Whether a long line was shown as excerpts though none were asked for.
    pub excerpted: bool,
    /// If the limit on the count was reached, the offset after the last selected line.
    pub stopped_at: Option<u64>,
    /// What the search had to guess at, or could not search.
    pub notices: Vec<String>,
}

impl Report {
    /// Adds what was found in a span of the same input.
    pub fn add(&mut self, span: &Report) {
        self.count += span.count;
        self.binary_match |= span.binary_match;
        self.excerpted |= span.excerpted;
    }
}
