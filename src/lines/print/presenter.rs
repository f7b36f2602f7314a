//! What is needed to show any part of a line: the printer, and the means to find its matches.

use crate::lines::find::entry::Entry;
use crate::lines::find::line_finder::{LineFinder, Terms};
use crate::lines::find::literal_finder::Goal;
use crate::lines::find::stream_line::StreamLine;
use crate::lines::options::{Binary, Extras, Options, Show};
use crate::locale::Encoding;
use crate::matcher::Hit;
use crate::matcher::line::Line;
use crate::output::Writer;
use crate::patterns::Patterns;
use crate::sink::events::{LineHead, LinePrinter, Occurrence, Part, PatternInfo, Report, Role};
use std::cell::RefCell;
use std::io;
use std::ops::Range;

pub struct Presenter<'s, 'a, P> {
    pub printer: &'s mut P,
    /// What the printer writes to. The output of spans goes straight there.
    pub out: &'s RefCell<Writer>,
    pub finder: &'s mut LineFinder<'a>,
    pub patterns: &'a Patterns,
    pub options: Options,
    /// If there is one, text that is not valid in it is suppressed, as binary data is.
    pub checked_encoding: Option<Encoding>,
    /// Whether any text has been left out for not being valid.
    pub has_suppressed: bool,
    pub report: Report,
}

/// How many occurrences were taken from a line, and where the last of them ends.
#[derive(Default)]
pub struct Taken {
    pub count: u64,
    pub end: u64,
}

impl<'a, P: LinePrinter> Presenter<'_, 'a, P> {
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

    #[inline]
    pub fn pattern(&self, id: u32) -> PatternInfo<'a> {
        self.finder.query.info(self.patterns, id)
    }

    /// Fails once output is being lost, since there is then no use in going on.
    #[inline]
    pub fn check_output(&self) -> io::Result<()> {
        self.out.borrow().check()
    }

    /// Notes that some text is not shown because of its encoding.
    pub fn suppress(&mut self) {
        self.has_suppressed = true;
        self.report.binary_match |= self.options.binary == Binary::Report;
    }

    /// Whether a line, were it selected, would be too long to show whole.
    pub fn needs_excerpts(&self, line: &mut StreamLine) -> io::Result<bool> {
        let Show::Lines(Extras {
            excerpt_above: Some(limit),
            ..
        }) = self.options.show
        else {
            return Ok(false);
        };
        line.read_to(line.start() + limit)?;
        Ok(line.length_so_far() > limit)
    }

    /// Prints the part of `range` that is within the line.
    #[inline]
    pub fn print_text(&mut self, line: &mut StreamLine, range: Range<u64>) -> io::Result<()> {
        let mut at = range.start;
        while at < range.end {
            let piece = line.piece(at)?;
            let length = (range.end - at).min(piece.bytes.len() as u64);
            self.printer.text(&piece.bytes[..length as usize]);
            if piece.last {
                break;
            }
            at += length;
            self.check_output()?;
        }
        Ok(())
    }

    /// Prints the line from `at` to its end, and lets each piece go once it is printed.
    pub fn print_rest(&mut self, line: &mut StreamLine, mut at: u64) -> io::Result<()> {
        loop {
            let piece = line.piece(at)?;
            self.printer.text(piece.bytes);
            if piece.last {
                return Ok(());
            }
            at += piece.bytes.len() as u64;
            line.hold_from(at);
            line.release(at);
            self.check_output()?;
        }
    }

    /// Prints the text of a match, marked as one.
    #[inline]
    pub fn print_match(&mut self, line: &mut StreamLine, hit: Hit) -> io::Result<()> {
        self.printer.begin_match();
        self.print_text(line, hit.start..hit.end)?;
        self.printer.end_match();
        Ok(())
    }

    /// Takes up to `limit` occurrences of `terms` from the line with this `number`, and prints them
    /// unless they are only to be counted.
    pub fn take_occurrences(
        &mut self,
        line: &mut StreamLine,
        number: u64,
        terms: Terms,
        limit: u64,
    ) -> io::Result<Taken> {
        let prints = self.options.show != Show::Occurrences { rows: false };
        let mut taken = Taken::default();
        self.finder.begin(line, terms, Goal::Occurrences, 0)?;
        while taken.count < limit
            && let Some(hit) = self.finder.next(line)?
        {
            taken.count += 1;
            taken.end = hit.end;
            if prints {
                self.printer.occurrence(Occurrence {
                    line: number,
                    column: self.column(line.start(), hit),
                    start: hit.start,
                    end: hit.end,
                    pattern: self.pattern(hit.pattern),
                    errors: hit.errors,
                });
                self.check_output()?;
            }
        }
        Ok(taken)
    }
}
