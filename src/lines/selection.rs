//! grep's rules for one line or entry: whether it is selected, what is shown of it, and when to
//! stop.

use super::find::{ContextJoin, Entry, LineFinder, LineSubsequences, Stream, StreamLine, Terms};
use super::options::{Binary, Options, Show};
use super::print::{
    ContextLines, Presenter, look_for_binary_data, needs_excerpts, print_entry, print_matches,
};
use crate::locale::Encoding;
use crate::matcher::SearchResult;
use crate::sink::{Results, Role, Subject};

/// The lines selected so far from one input, or from a part of one that is searched ahead.
pub struct Selection<'s, 'a> {
    pub finder: &'s mut LineFinder<'a>,
    pub subsequences: Option<&'s mut LineSubsequences<'a>>,
    pub results: Results<'s>,
    pub context: Option<ContextLines>,
    pub options: Options,
    /// If there is one, text that is not valid in it is suppressed, as binary data is.
    pub checked_encoding: Option<Encoding>,
    /// Whether no more lines are to be selected.
    pub done: bool,
    /// Work done ahead ends with the line that takes its output past this many bytes.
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

impl<'s, 'a> Selection<'s, 'a> {
    /// What shows lines, and beside it the context, which needs one.
    #[inline]
    pub fn presenter(&mut self) -> (Presenter<'_, 's, 'a>, Option<&mut ContextLines>) {
        let presenter = Presenter {
            results: &mut self.results,
            finder: self.finder,
            options: &self.options,
            checked_encoding: self.checked_encoding,
        };
        (presenter, self.context.as_mut())
    }

    /// Whether the search is over, or this is work done ahead and its output is full.
    #[inline]
    pub fn must_stop(&self) -> bool {
        self.done || self.results.sink.buffered() > self.output_limit
    }

    /// Shows the context that is due before the line at `offset`. Returns the offset from which
    /// text may still be wanted as context.
    pub fn catch_up(&mut self, stream: &mut Stream, offset: u64) -> SearchResult<u64> {
        match self.presenter() {
            (mut presenter, Some(context)) => context.catch_up(&mut presenter, stream, offset),
            (_, None) => Ok(offset),
        }
    }

    /// Shows the context that is due before some precomputed lines.
    pub fn join_context(&mut self, stream: &mut Stream, join: ContextJoin) -> SearchResult<()> {
        match self.presenter() {
            (mut presenter, Some(context)) => context.join(&mut presenter, stream, join),
            (_, None) => Ok(()),
        }
    }

    /// The last line that `-m` allows still has its trailing context.
    pub fn finish_context(&mut self, stream: &mut Stream) -> SearchResult<()> {
        match self.presenter() {
            (mut presenter, Some(context)) if presenter.results.report.stopped_at.is_some() => {
                context.print_trailing(&mut presenter, stream, u64::MAX)
            }
            _ => Ok(()),
        }
    }

    /// Searches an entry, and selects it or not. Text from `floor` on may be wanted as context.
    pub fn search_entry(&mut self, entry: &mut Entry, floor: u64) -> SearchResult<()> {
        let pass = self.choose_first_pass(&mut entry.line)?;
        let is_read_again = match self.options.show {
            Show::Nothing => false,
            Show::Lines(_) => true,
            _ => self.finder.is_compound(),
        };
        if is_read_again || self.context.is_some() {
            entry.line.hold_from(floor);
        } else {
            entry.line.hold_nothing();
        }

        entry.line.divide_at_precomputed();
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

    pub fn choose_first_pass(&self, line: &mut StreamLine) -> SearchResult<FirstPass> {
        Ok(match self.options.show {
            _ if self.finder.is_compound() => FirstPass::FindAnyMatch,
            Show::Occurrences { .. } | Show::Tally => FirstPass::TakeOccurrences,
            _ if self.options.invert || self.context.is_some() => FirstPass::FindAnyMatch,
            Show::Matches | Show::Excerpts(_) => FirstPass::PrintMatches,
            _ if needs_excerpts(&self.options, line)? => FirstPass::PrintMatches,
            _ => FirstPass::FindAnyMatch,
        })
    }

    /// Says whether the entry matches. `TakeOccurrences` adds to the count itself, and always
    /// returns false.
    pub fn run_first_pass(&mut self, pass: FirstPass, entry: &mut Entry) -> SearchResult<bool> {
        match pass {
            FirstPass::TakeOccurrences => {
                self.take_occurrences(entry)?;
                Ok(false)
            }
            FirstPass::PrintMatches => {
                let (mut presenter, _) = self.presenter();
                let head = presenter.head(entry, Role::Selected);
                print_matches(&mut presenter, &mut entry.line, head)
            }
            FirstPass::FindAnyMatch => self.find_any_match(entry),
        }
    }

    /// Shows and counts an entry that is known to be selected.
    #[inline]
    pub fn select(&mut self, entry: &mut Entry) -> SearchResult<()> {
        match self.options.show {
            Show::Occurrences { .. } | Show::Tally => self.take_occurrences(entry),
            Show::Nothing => self.count_and_check_stop(entry),
            Show::Lines(_) | Show::Matches | Show::Excerpts(_) => {
                look_for_binary_data(&self.options, &mut entry.line)?;
                if !entry.line.is_binary() {
                    self.print(entry)?;
                }
                self.count_and_check_stop(entry)
            }
        }
    }

    /// The results, with the occurrences that matchers have counted and not reported.
    pub fn finish(self) -> Results<'s> {
        let sink = &mut *self.results.sink;
        self.finder
            .take_counts(&mut |pattern, count| sink.count(pattern, count));
        self.results
    }

    /// Ends the search, which would otherwise show binary data, or count it in spite of `-I`.
    pub fn stop_at_binary_data(&mut self) {
        self.done = true;
        self.context = None;
        if self.options.binary == Binary::Skip {
            self.results.report.count = 0;
        } else {
            self.results.report.binary_match = true;
        }
    }

    /// Reads only as far into the entry as it takes to know.
    fn find_any_match(&mut self, entry: &mut Entry) -> SearchResult<bool> {
        let finder = &mut *self.finder;
        finder.begin_entry();
        loop {
            if let Some(verdict) = finder.judge(&mut entry.line)? {
                return Ok(verdict);
            }
            if let Some(work) = entry.line.take_precomputed() {
                if self.results.accept(work)?.has_match() {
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

    fn take_occurrences(&mut self, entry: &mut Entry) -> SearchResult<()> {
        entry.line.hold_nothing();
        loop {
            self.take_occurrences_in_line(&mut entry.line, entry.number)?;
            if self.done || !entry.next_line(self.finder)? {
                return Ok(());
            }
        }
    }

    fn take_occurrences_in_line(&mut self, line: &mut StreamLine, number: u64) -> SearchResult<()> {
        if line.is_binary() {
            self.stop_at_binary_data();
            return Ok(());
        }
        loop {
            if self.subsequences.is_some() {
                self.take_subsequences(line, number)?;
            } else {
                self.take_occurrences_in_segment(line, number)?;
            }
            if self.done {
                return Ok(());
            }
            let Some(work) = line.take_precomputed() else {
                return Ok(());
            };
            if self.results.has_room_for(work.report.count) {
                self.results.accept(work)?;
            } else {
                line.search_again(work);
            }
        }
    }

    fn take_occurrences_in_segment(
        &mut self,
        line: &mut StreamLine,
        number: u64,
    ) -> SearchResult<()> {
        let limit = self.results.room();
        let (mut presenter, _) = self.presenter();
        let taken = presenter.take_occurrences(line, number, Terms::Main, limit)?;
        self.results.report.count += taken.count;
        if taken.count == limit {
            self.done = true;
            self.results.report.stopped_at = Some(taken.end);
        }
        Ok(())
    }

    /// Takes each subsequence of the line that is long enough.
    fn take_subsequences(&mut self, line: &mut StreamLine, number: u64) -> SearchResult<()> {
        let Some(subsequences) = &mut self.subsequences else {
            return Ok(());
        };
        subsequences.compare(line)?;
        let results = &mut self.results;
        let limit = if self.options.first_only {
            1
        } else {
            results.room()
        };
        let count = subsequences.comparisons.visit(limit, |found| {
            results.sink.subsequence(Subject::Line(number), found);
        });
        results.report.count += count;
        if count == limit {
            self.done = true;
            results.report.stopped_at = Some(line.finish()?);
        }
        Ok(results.sink.check()?)
    }

    /// Shows a selected entry, after its context.
    #[inline]
    fn print(&mut self, entry: &mut Entry) -> SearchResult<()> {
        let (mut presenter, context) = self.presenter();
        let presenter = &mut presenter;
        let Some(context) = context else {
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
    fn count_and_check_stop(&mut self, entry: &mut Entry) -> SearchResult<()> {
        let report = &mut self.results.report;
        report.count += 1;
        let reached_limit = report.count == self.options.max_count;
        self.done = reached_limit || self.options.first_only;
        if self.context.is_none() {
            entry.line.hold_nothing();
        }
        if reached_limit {
            report.stopped_at = Some(entry.finish(self.finder)?.offset);
        }

        let binary_matters = match self.options.binary {
            Binary::Skip => {
                // The rest of the entry may show that it is binary.
                entry.finish(self.finder)?;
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
