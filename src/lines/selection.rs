//! grep's rules for one line or entry: whether it is selected, what is shown of it, and when to
//! stop.

use super::find::entry::Entry;
use super::find::line_finder::Terms;
use super::find::stream_line::StreamLine;
use super::find::subsequences::LineSubsequences;
use super::options::{Binary, Options, Show};
use super::print::context::ContextLines;
use super::print::line::{look_for_binary_data, print_entry};
use super::print::matches::print_matches;
use super::print::presenter::Presenter;
use crate::sink::events::{LinePrinter, Role, Subsequence};
use std::io;

/// The lines selected so far from one input, or from one span.
pub struct Selection<'s, 'a, P> {
    pub presenter: Presenter<'s, 'a, P>,
    pub context: Option<ContextLines>,
    /// By pattern, for [`Show::Tally`].
    pub tally: &'s mut [u64],
    pub subsequences: Option<&'s mut LineSubsequences<'a>>,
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

    #[inline]
    pub fn is_compound(&self) -> bool {
        self.presenter.finder.query.is_compound()
    }

    /// Searches an entry, and selects it or not. Text from `floor` on may be wanted as context.
    pub fn search_entry(&mut self, entry: &mut Entry, floor: u64) -> io::Result<()> {
        let pass = self.choose_first_pass(&mut entry.line)?;
        let is_read_again = match self.options.show {
            Show::Nothing => false,
            Show::Lines(_) => true,
            _ => self.is_compound(),
        };
        if is_read_again || self.context.is_some() {
            entry.line.hold_from(floor);
        } else {
            entry.line.hold_nothing();
        }

        entry.line.divide_at_spans();
        let matched = self.run_first_pass(pass, entry)?;
        entry.line.rejoin();

        match pass {
            FirstPass::PrintMatches if matched => self.count_and_check_stop(entry)?,
            FirstPass::FindAnyMatch if matched != self.options.invert => {
                if self.options.show != Show::Nothing {
                    entry.rewind();
                }
                self.select(entry)?;
            }
            _ if self.context.as_ref().is_some_and(ContextLines::wants_lines) => {}
            _ => entry.line.hold_nothing(),
        }
        Ok(())
    }

    pub fn choose_first_pass(&self, line: &mut StreamLine) -> io::Result<FirstPass> {
        Ok(match self.options.show {
            _ if self.is_compound() => FirstPass::FindAnyMatch,
            Show::Occurrences { .. } | Show::Tally => FirstPass::TakeOccurrences,
            _ if self.options.invert || self.context.is_some() => FirstPass::FindAnyMatch,
            Show::Matches | Show::Excerpts(_) => FirstPass::PrintMatches,
            _ if self.presenter.needs_excerpts(line)? => FirstPass::PrintMatches,
            _ => FirstPass::FindAnyMatch,
        })
    }

    /// Says whether the entry matches. `TakeOccurrences` adds to the count itself, and always
    /// returns false.
    pub fn run_first_pass(&mut self, pass: FirstPass, entry: &mut Entry) -> io::Result<bool> {
        match pass {
            FirstPass::TakeOccurrences => {
                self.take_occurrences(entry)?;
                Ok(false)
            }
            FirstPass::PrintMatches => {
                let head = self.presenter.head(entry, Role::Selected);
                print_matches(&mut self.presenter, &mut entry.line, head)
            }
            FirstPass::FindAnyMatch => self.find_any_match(entry),
        }
    }

    /// Shows and counts an entry that is known to be selected.
    #[inline]
    pub fn select(&mut self, entry: &mut Entry) -> io::Result<()> {
        match self.options.show {
            Show::Occurrences { .. } | Show::Tally => self.take_occurrences(entry),
            Show::Nothing => self.count_and_check_stop(entry),
            Show::Lines(_) | Show::Matches | Show::Excerpts(_) => {
                look_for_binary_data(&self.presenter, &mut entry.line)?;
                if !entry.line.is_binary() {
                    self.print(entry)?;
                }
                self.count_and_check_stop(entry)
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

    /// Reads only as far into the entry as it takes to know.
    fn find_any_match(&mut self, entry: &mut Entry) -> io::Result<bool> {
        let finder = &mut *self.presenter.finder;
        finder.begin_entry();
        loop {
            if let Some(verdict) = finder.judge(&mut entry.line)? {
                return Ok(verdict);
            }
            if let Some(span) = entry.line.take_span() {
                if span.report.count > 0 {
                    return Ok(true);
                }
                continue;
            }
            if let Some(lines) = entry.skip_lines()?
                && let Some(verdict) = finder.judge_lines(lines)?
            {
                return Ok(verdict);
            }
            if !entry.next_line(finder)? {
                return Ok(finder.has_all_required());
            }
        }
    }

    fn take_occurrences(&mut self, entry: &mut Entry) -> io::Result<()> {
        entry.line.hold_nothing();
        loop {
            self.take_occurrences_in_line(&mut entry.line, entry.number)?;
            if self.done || !entry.next_line(self.presenter.finder)? {
                return Ok(());
            }
        }
    }

    fn take_occurrences_in_line(&mut self, line: &mut StreamLine, number: u64) -> io::Result<()> {
        if line.is_binary() {
            self.stop_at_binary_data();
            return Ok(());
        }
        loop {
            if self.subsequences.is_some() {
                self.take_subsequences(line, number)?;
            } else if self.options.show == Show::Tally {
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
        self.presenter.finder.visit_occurrences(line, |hit| {
            self.tally[hit.pattern as usize] += 1;
            self.presenter.report.count += 1;
        })
    }

    fn list_segment(&mut self, line: &mut StreamLine, number: u64) -> io::Result<()> {
        let limit = self.options.max_count - self.presenter.report.count;
        let taken = self
            .presenter
            .take_occurrences(line, number, Terms::Main, limit)?;
        self.presenter.report.count += taken.count;
        if taken.count == limit {
            self.done = true;
            self.presenter.report.stopped_at = Some(taken.end);
        }
        Ok(())
    }

    /// Counts, and perhaps prints, each subsequence of the line that is long enough.
    fn take_subsequences(&mut self, line: &mut StreamLine, number: u64) -> io::Result<()> {
        let Some(subsequences) = &mut self.subsequences else {
            return Ok(());
        };
        subsequences.compare(line)?;
        let presenter = &mut self.presenter;
        for (pattern, comparison) in subsequences.comparisons.iter().enumerate() {
            let length = comparison.length();
            if length < subsequences.shortest {
                continue;
            }
            if self.options.show == Show::Tally {
                self.tally[pattern] += 1;
            } else if self.options.show == (Show::Occurrences { rows: true }) {
                comparison.spell(&mut subsequences.spelling);
                let subsequence = Subsequence {
                    length: length as u64,
                    pattern: presenter.patterns.info(pattern),
                    text: &subsequences.spelling,
                };
                presenter.printer.subsequence(number, subsequence);
            }
            presenter.report.count += 1;
            if presenter.report.count == self.options.max_count || self.options.first_only {
                self.done = true;
                presenter.report.stopped_at = Some(line.finish()?);
                break;
            }
        }
        presenter.check_output()
    }

    /// Shows a selected entry, after its context.
    #[inline]
    fn print(&mut self, entry: &mut Entry) -> io::Result<()> {
        let presenter = &mut self.presenter;
        let Some(context) = &mut self.context else {
            print_entry(presenter, entry, Role::Selected)?;
            return Ok(());
        };
        context.print_before(presenter, entry.line.stream, entry.start)?;
        if print_entry(presenter, entry, Role::Selected)? {
            context.note_shown(entry.finish(presenter.finder)?);
        } else {
            context.note_suppressed();
        }
        Ok(())
    }

    /// Counts a selected entry, and decides whether it is the last.
    #[inline]
    fn count_and_check_stop(&mut self, entry: &mut Entry) -> io::Result<()> {
        let Presenter { report, finder, .. } = &mut self.presenter;
        report.count += 1;
        let reached_limit = report.count == self.options.max_count;
        self.done = reached_limit || self.options.first_only;
        if self.context.is_none() {
            entry.line.hold_nothing();
        }
        if reached_limit {
            report.stopped_at = Some(entry.finish(finder)?.offset);
        }

        let binary_matters = match self.options.binary {
            Binary::Skip => {
                // The rest of the entry may show that it is binary.
                entry.finish(finder)?;
                true
            }
            Binary::Report | Binary::Text => self.options.show != Show::Nothing,
        };
        if binary_matters && entry.line.is_binary() {
            self.stop_at_binary_data();
        }
        Ok(())
    }
}
