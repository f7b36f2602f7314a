//! Gives the sink any part of a line.

use crate::lines::find::{Entry, Goal, LineFinder, StreamLine, Terms};
use crate::lines::options::{Binary, Options, Show};
use crate::locale::Encoding;
use crate::matcher::line::Line;
use crate::matcher::{Hit, SearchResult};
use crate::sink::{LineHead, Occurrence, Part, Results, Role, Sink};
use std::ops::Range;

/// What is borrowed to show a line: the results, and the means to find its matches.
pub struct Presenter<'p, 's, 'a> {
    pub results: &'p mut Results<'s>,
    pub finder: &'p mut LineFinder<'a>,
    pub options: &'p Options,
    /// If there is one, text that is not valid in it is suppressed, as binary data is.
    pub checked_encoding: Option<Encoding>,
}

/// How many occurrences were taken from a line, and where the last of them ends.
#[derive(Default)]
pub struct Taken {
    pub count: u64,
    pub end: u64,
}

impl Presenter<'_, '_, '_> {
    #[inline]
    pub fn sink(&mut self) -> &mut dyn Sink {
        self.results.sink
    }

    /// The head of an entry's current line, without a column.
    #[inline]
    pub fn head(&self, entry: &Entry, role: Role) -> LineHead {
        LineHead {
            role,
            number: entry.number,
            offset: entry.line.start(),
            column: None,
            entry: self.finder.has_entries().then_some(entry.start.number),
            part: Part::Line,
        }
    }

    /// The column of a match in the line that starts at `line_start`, if columns are shown.
    #[inline]
    pub fn column(&self, line_start: u64, hit: Hit) -> Option<u64> {
        self.options.columns.then(|| hit.start - line_start + 1)
    }

    /// Notes that some text is not shown because of its encoding.
    pub fn suppress(&mut self) {
        self.results.report.suppressed = true;
        self.results.report.binary_match |= self.options.binary == Binary::Report;
    }

    /// Prints the part of `range` that is within the line.
    #[inline]
    pub fn print_text(&mut self, line: &mut StreamLine, range: Range<u64>) -> SearchResult<()> {
        let mut at = range.start;
        while at < range.end {
            let piece = line.piece(at)?;
            let length = (range.end - at).min(piece.bytes.len() as u64);
            self.results.sink.text(&piece.bytes[..length as usize]);
            if piece.last {
                break;
            }
            at += length;
            self.results.sink.check()?;
        }
        Ok(())
    }

    /// Prints the line from `at` to its end, and lets each piece go once it is printed.
    pub fn print_rest(&mut self, line: &mut StreamLine, mut at: u64) -> SearchResult<()> {
        loop {
            let piece = line.piece(at)?;
            self.results.sink.text(piece.bytes);
            if piece.last {
                return Ok(());
            }
            at += piece.bytes.len() as u64;
            line.hold_from(at);
            line.release(at);
            self.results.sink.check()?;
        }
    }

    /// Prints the text of a match, marked as one.
    #[inline]
    pub fn print_match(&mut self, line: &mut StreamLine, hit: Hit) -> SearchResult<()> {
        self.results.sink.begin_match();
        self.print_text(line, hit.start..hit.end)?;
        self.results.sink.end_match();
        Ok(())
    }

    /// Gives the sink up to `limit` occurrences of `terms` in the line with this `number`.
    pub fn take_occurrences(
        &mut self,
        line: &mut StreamLine,
        number: u64,
        terms: Terms,
        limit: u64,
    ) -> SearchResult<Taken> {
        let are_printed = !matches!(
            self.options.show,
            Show::Occurrences { printed: false } | Show::Tally
        );
        let mut taken = Taken::default();
        self.finder.begin(line, terms, Goal::Occurrences, 0)?;
        while taken.count < limit
            && let Some(hit) = self.finder.next(line)?
        {
            taken.count += 1;
            taken.end = hit.end;
            self.results.sink.occurrence(Occurrence {
                line: number,
                column: self.column(line.start(), hit),
                start: hit.start,
                end: hit.end,
                pattern: hit.pattern,
                errors: hit.errors,
            });
            if are_printed {
                self.results.sink.check()?;
            }
        }
        Ok(taken)
    }
}
