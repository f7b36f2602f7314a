//! Tells the printer about one line: its text, with the matches and occurrences in it.

use super::line_finder::{Finder, Goal};
use super::stream_line::TapeLine;
use super::{Binary, Extras, MARGIN, Options, Show};
use crate::events::{LineHead, LinePrinter, Occurrence, Part, Report, Role};
use crate::list::Patterns;
use crate::locale::Charset;
use crate::matcher::Hit;
use crate::matcher::line::Line;
use std::collections::BTreeSet;
use std::io;

pub struct Presenter<'p, 'a, P> {
    pub printer: &'p mut P,
    pub finder: &'p mut Finder<'a>,
    pub patterns: &'a Patterns,
    pub options: Options,
    /// Whether text that is not UTF-8 is held back.
    pub checks_encoding: bool,
    pub report: Report,
}

impl<'p, 'a, P: LinePrinter> Presenter<'p, 'a, P> {
    pub fn new(
        printer: &'p mut P,
        finder: &'p mut Finder<'a>,
        patterns: &'a Patterns,
        options: Options,
        charset: Charset,
    ) -> Self {
        let checks_encoding = charset == Charset::Utf8 && options.binary != Binary::Text;
        Presenter {
            printer,
            finder,
            patterns,
            options,
            checks_encoding,
            report: Report::default(),
        }
    }

    /// Whether a selected line is too long to show whole.
    pub fn needs_excerpts(&self, line: &mut TapeLine) -> io::Result<bool> {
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

    /// Shows a line that is selected or is context. Returns false if it was held back for its encoding.
    #[inline]
    pub fn show(&mut self, line: &mut TapeLine, role: Role, number: u64) -> io::Result<bool> {
        let (head, matching) = (
            LineHead {
                role,
                number,
                offset: line.start(),
                part: Part::Line,
            },
            (role == Role::Selected) != self.options.invert,
        );
        match self.options.show {
            Show::Lines(_) if role == Role::Selected && self.needs_excerpts(line)? => {
                self.abridge(line, head)?
            }
            Show::Lines(_) if self.checks_encoding && !line.is_utf8()? => {
                return Ok(self.hold_back());
            }
            Show::Lines(extras) => self.show_line(
                line,
                head,
                if matching { extras } else { Extras::default() },
            )?,
            _ if matching => drop(self.show_matches(line, head)?),
            _ => {}
        }
        Ok(true)
    }

    /// Shows excerpts of a long line, or under `-v` its start.
    fn abridge(&mut self, line: &mut TapeLine, head: LineHead) -> io::Result<()> {
        if self.options.invert {
            self.excerpt(line, head, Hit::exact(head.offset, head.offset, 0), MARGIN)
        } else {
            self.show_matches(line, head).map(drop)
        }
    }

    pub fn hold_back(&mut self) -> bool {
        self.report.binary_match |= self.options.binary == Binary::Report;
        false
    }

    #[inline]
    fn show_line(
        &mut self,
        line: &mut TapeLine,
        mut head: LineHead,
        extras: Extras,
    ) -> io::Result<()> {
        let piece = line.piece(head.offset)?;
        head.part = if piece.bytes.is_empty() {
            Part::EmptyLine
        } else {
            Part::Line
        };
        if piece.last && !(extras.highlights || extras.occurrences || self.options.names) {
            self.printer.line(head, piece.bytes);
            return Ok(());
        }
        self.printer.begin(head);
        if self.options.names {
            let found = self.patterns_in(line)?;
            self.printer.names(
                &mut found
                    .iter()
                    .map(|&pattern| self.patterns.name(pattern as usize)),
            );
        }
        let mut printed = head.offset;
        if extras.highlights {
            self.finder.begin(line, Goal::Leftmost, 0)?;
            while let Some(hit) = self.finder.next(line)? {
                if hit.start < hit.end {
                    self.printer.before_match();
                    self.print(line, printed, hit.start, false)?;
                    self.print_match(line, hit)?;
                    (printed, line.pin) = (hit.end, hit.end);
                }
            }
        }
        self.printer.after_matches();
        self.print(line, printed, u64::MAX, !extras.occurrences)?;
        if extras.occurrences {
            self.occurrences(line, head.number, u64::MAX, true)?;
        }
        self.printer.end();
        Ok(())
    }

    fn patterns_in(&mut self, line: &mut TapeLine) -> io::Result<BTreeSet<u32>> {
        let mut found = BTreeSet::new();
        self.finder.begin(line, Goal::Occurrences, 0)?;
        while let Some(hit) = self.finder.next(line)? {
            found.insert(hit.pattern);
        }
        Ok(found)
    }

    /// Prints the line from `at` to `end` or its own end. If `passing`, what is printed is let go.
    pub fn print(
        &mut self,
        line: &mut TapeLine,
        mut at: u64,
        end: u64,
        passing: bool,
    ) -> io::Result<()> {
        while at < end {
            let piece = line.piece(at)?;
            let bytes = &piece.bytes[..(end - at).min(piece.bytes.len() as u64) as usize];
            self.printer.text(bytes);
            at += bytes.len() as u64;
            if piece.last {
                break;
            }
            if passing {
                line.pin = at;
                line.release(at);
            }
            self.printer.check()?;
        }
        Ok(())
    }

    pub fn print_match(&mut self, line: &mut TapeLine, hit: Hit) -> io::Result<()> {
        self.printer.highlight(true);
        self.print(line, hit.start, hit.end, false)?;
        self.printer.highlight(false);
        Ok(())
    }

    /// Counts up to `limit` occurrences, printing them if `rows`. Returns how many, and the end of the last.
    pub fn occurrences(
        &mut self,
        line: &mut TapeLine,
        number: u64,
        limit: u64,
        rows: bool,
    ) -> io::Result<(u64, u64)> {
        let (mut count, mut end) = (0, 0);
        self.finder.begin(line, Goal::Occurrences, 0)?;
        while count < limit
            && let Some(hit) = self.finder.next(line)?
        {
            (count, end) = (count + 1, hit.end);
            if rows {
                let name = self.patterns.name(hit.pattern as usize);
                self.printer.occurrence(Occurrence {
                    line: number,
                    start: hit.start,
                    end,
                    name,
                    errors: hit.errors,
                });
                self.printer.check()?;
            }
        }
        Ok((count, end))
    }
}
