//! grep's rules for one line: whether it is selected, what is shown of it, and when to stop.

use super::context::ContextLines;
use super::literal_finder::Goal;
use super::options::{Binary, Options, Show};
use super::presenter::Presenter;
use super::print_line::print_line;
use super::print_matches::print_matches;
use super::span_state::LinePosition;
use super::stream_line::StreamLine;
use crate::events::{LineHead, LinePrinter, Part, Role};
use crate::matcher::line::Line;
use std::io;

/// The lines selected so far from one input, or from one span.
pub struct Selection<'s, 'a, P> {
    pub presenter: Presenter<'s, 'a, P>,
    pub context: Option<ContextLines>,
    /// By pattern, for [`Show::Tally`].
    pub tally: &'s mut [u64],
    pub options: Options,
    /// Whether no more lines are to be selected.
    pub done: bool,
    /// A span ends with the line that takes its output past this many bytes.
    pub output_limit: usize,
}

/// What is done while reading a line that is not yet known to match. It is done in one pass,
/// so that a long line need be held only if all of it is to be printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FirstPass {
    /// Count its occurrences, and perhaps print them.
    TakeOccurrences,
    PrintMatches,
    /// Only find out whether it matches.
    FindAnyMatch,
}

impl<P: LinePrinter> Selection<'_, '_, P> {
    /// Whether `count` more can be selected without reaching the limit.
    pub fn has_room_for(&self, count: u64) -> bool {
        self.presenter.report.count + count < self.options.max_count
    }

    /// Whether the search is over, or this is a span and it is full.
    #[inline]
    pub fn must_stop(&self) -> bool {
        self.done || self.presenter.out.borrow().buffered() > self.output_limit
    }

    /// Searches a line, and selects it or not. Text from `floor` on may be wanted as context.
    pub fn search_line(
        &mut self,
        line: &mut StreamLine,
        number: u64,
        floor: u64,
    ) -> io::Result<()> {
        let pass = self.choose_first_pass(line)?;
        if matches!(self.options.show, Show::Lines(_)) || self.context.is_some() {
            line.hold_from(floor);
        } else {
            line.hold_nothing();
        }

        line.divide_at_spans();
        let matched = self.run_first_pass(pass, line, number)?;
        line.rejoin();

        match pass {
            FirstPass::PrintMatches if matched => self.count_and_check_stop(line)?,
            FirstPass::FindAnyMatch if matched != self.options.invert => {
                self.select(line, number)?;
            }
            _ if self.context.as_ref().is_some_and(ContextLines::wants_lines) => {}
            _ => line.hold_nothing(),
        }
        Ok(())
    }

    pub fn choose_first_pass(&self, line: &mut StreamLine) -> io::Result<FirstPass> {
        Ok(match self.options.show {
            Show::Occurrences { .. } | Show::Tally => FirstPass::TakeOccurrences,
            _ if self.options.invert || self.context.is_some() => FirstPass::FindAnyMatch,
            Show::Matches | Show::Excerpts(_) => FirstPass::PrintMatches,
            _ if self.presenter.needs_excerpts(line)? => FirstPass::PrintMatches,
            _ => FirstPass::FindAnyMatch,
        })
    }

    /// Says whether the line matches. `TakeOccurrences` adds to the count itself, and always
    /// returns false.
    pub fn run_first_pass(
        &mut self,
        pass: FirstPass,
        line: &mut StreamLine,
        number: u64,
    ) -> io::Result<bool> {
        match pass {
            FirstPass::TakeOccurrences => {
                self.take_occurrences(line, number)?;
                Ok(false)
            }
            FirstPass::PrintMatches => {
                let head = LineHead {
                    role: Role::Selected,
                    number,
                    offset: line.start(),
                    part: Part::Line,
                };
                print_matches(&mut self.presenter, line, head)
            }
            FirstPass::FindAnyMatch => self.find_any_match(line),
        }
    }

    /// Shows and counts a line that is known to be selected.
    #[inline]
    pub fn select(&mut self, line: &mut StreamLine, number: u64) -> io::Result<()> {
        match self.options.show {
            Show::Occurrences { .. } | Show::Tally => self.take_occurrences(line, number),
            Show::Nothing => self.count_and_check_stop(line),
            Show::Lines(_) | Show::Matches | Show::Excerpts(_) => {
                // The rest of the line may show that it is binary.
                if self.options.binary != Binary::Text
                    && !line.has_ended()
                    && !self.presenter.needs_excerpts(line)?
                {
                    line.look_ahead()?;
                }
                if !line.is_binary() {
                    self.print(line, number)?;
                }
                self.count_and_check_stop(line)
            }
        }
    }

    /// Ends the search, which would otherwise show binary data, or count it in spite of `-I`.
    pub fn stop_at_binary_data(&mut self) {
        self.done = true;
        self.context = None;
        if self.options.binary == Binary::Skip {
            self.presenter.report.count = 0;
        } else {
            self.presenter.report.binary_match = true;
        }
    }

    fn find_any_match(&mut self, line: &mut StreamLine) -> io::Result<bool> {
        while !self.presenter.finder.is_match(line)? {
            let Some(span) = line.take_span() else {
                return Ok(false);
            };
            if span.report.count > 0 {
                break;
            }
        }
        Ok(true)
    }

    fn take_occurrences(&mut self, line: &mut StreamLine, number: u64) -> io::Result<()> {
        if line.is_binary() {
            self.stop_at_binary_data();
            return Ok(());
        }
        loop {
            if self.options.show == Show::Tally {
                self.tally_segment(line)?;
            } else {
                self.list_segment(line, number)?;
            }
            if self.done {
                return Ok(());
            }
            let Some(span) = line.take_span() else {
                return Ok(());
            };
            if self.has_room_for(span.report.count) {
                self.presenter.report.add(&span.report);
                self.presenter.out.borrow_mut().append(&span.output);
                self.presenter.check_output()?;
            } else {
                line.search_again(span);
            }
        }
    }

    fn tally_segment(&mut self, line: &mut StreamLine) -> io::Result<()> {
        self.presenter.finder.begin(line, Goal::Occurrences, 0)?;
        while let Some(hit) = self.presenter.finder.next(line)? {
            self.tally[hit.pattern as usize] += 1;
            self.presenter.report.count += 1;
        }
        Ok(())
    }

    fn list_segment(&mut self, line: &mut StreamLine, number: u64) -> io::Result<()> {
        let limit = self.options.max_count - self.presenter.report.count;
        let taken = self.presenter.take_occurrences(line, number, limit)?;
        self.presenter.report.count += taken.count;
        if taken.count == limit {
            self.done = true;
            self.presenter.report.stopped_at = Some(taken.end);
        }
        Ok(())
    }

    /// Shows a selected line, after its context.
    #[inline]
    fn print(&mut self, line: &mut StreamLine, number: u64) -> io::Result<()> {
        let presenter = &mut self.presenter;
        let Some(context) = &mut self.context else {
            print_line(presenter, line, Role::Selected, number)?;
            return Ok(());
        };
        let offset = line.start();
        context.print_before(presenter, line.stream, LinePosition { offset, number })?;
        if print_line(presenter, line, Role::Selected, number)? {
            context.note_shown(LinePosition {
                offset: line.finish()?,
                number: number + 1,
            });
        } else {
            context.note_suppressed();
        }
        Ok(())
    }

    /// Counts a selected line, and decides whether it is the last.
    #[inline]
    fn count_and_check_stop(&mut self, line: &mut StreamLine) -> io::Result<()> {
        let report = &mut self.presenter.report;
        report.count += 1;
        let reached_limit = report.count == self.options.max_count;
        self.done = reached_limit || self.options.first_only;
        if self.context.is_none() {
            line.hold_nothing();
        }
        if reached_limit {
            report.stopped_at = Some(line.finish()?);
        }

        let binary_matters = match self.options.binary {
            Binary::Skip => {
                // The rest of the line may show that it is binary.
                line.finish()?;
                true
            }
            Binary::Report | Binary::Text => self.options.show != Show::Nothing,
        };
        if binary_matters && line.is_binary() {
            self.stop_at_binary_data();
        }
        Ok(())
    }
}
