//! Takes the lines of one input in order, and applies grep's rules on limits and binary data.

use super::block_finder::WholeLines;
use super::context::Surroundings;
use super::line_finder::{Finder, Goal};
use super::print_line::Presenter;
use super::stream_line::TapeLine;
use super::{Binary, Notes, Options, Show};
use crate::events::{LineHead, LinePrinter, Part, Report, Role};
use crate::input::stream::InputStream;
use crate::list::Patterns;
use crate::matcher::line::Line;
use crate::plan::text::TextPlan;
use std::io;

/// One thread's means to search input after input.
pub struct Selector<'a> {
    matcher: &'a TextPlan,
    patterns: &'a Patterns,
    options: Options,
    finder: Finder<'a>,
    /// By pattern, for `Show::Tally`.
    counts: Vec<u64>,
}

impl<'a> Selector<'a> {
    pub fn new(matcher: &'a TextPlan, patterns: &'a Patterns, options: Options) -> Self {
        let (mut finder, mut counts) = (Finder::new(matcher), Vec::new());
        if options.show == Show::Tally {
            finder.count_only();
            counts.resize(patterns.len(), 0);
        }
        Selector {
            matcher,
            patterns,
            options,
            finder,
            counts,
        }
    }

    /// The tally so far.
    pub fn take_counts(&mut self) -> Vec<u64> {
        self.finder.take_counts(&mut self.counts);
        std::mem::take(&mut self.counts)
    }

    /// The report covers what was found before any error.
    pub fn search(
        &mut self,
        tape: &mut InputStream<Notes>,
        printer: &mut impl LinePrinter,
        earlier_groups: bool,
    ) -> (Report, io::Result<()>) {
        let (options, dialect) = (self.options, self.matcher.options.dialect);
        self.finder.prepared = None;
        let mut pass = Pass {
            presenter: Presenter::new(
                printer,
                &mut self.finder,
                self.patterns,
                options,
                dialect.charset,
            ),
            surroundings: options
                .context
                .map(|context| Surroundings::new(context, dialect.terminator, earlier_groups)),
            counts: &mut self.counts,
            options,
            terminator: dialect.terminator,
            done: options.max_count == 0,
        };
        let outcome = pass.run(tape);
        (pass.presenter.report, outcome)
    }
}

/// The search of one input.
struct Pass<'p, 'a, P> {
    presenter: Presenter<'p, 'a, P>,
    surroundings: Option<Surroundings>,
    counts: &'p mut [u64],
    options: Options,
    terminator: u8,
    /// No more lines are to be selected.
    done: bool,
}

impl<P: LinePrinter> Pass<'_, '_, P> {
    fn run(&mut self, tape: &mut InputStream<Notes>) -> io::Result<()> {
        // Even with nothing to select, an input that cannot be read is an error.
        tape.advance()?;
        // The start and the number of the next line.
        let (mut at, mut number) = (0, 1);
        while !self.done {
            self.presenter.printer.check()?;
            if self.options.binary == Binary::Skip
                && tape.binary_from.is_some_and(|from| from <= at)
            {
                self.meet_binary();
                break;
            }
            if let Some(mut whole) = tape
                .notes
                .whole_lines
                .take_if(|whole| tape.base + whole.bytes.start as u64 == at)
            {
                self.take_whole_lines(tape, &mut whole, number)?;
                (at, number) = (tape.base + whole.bytes.end as u64, number + whole.lines);
                continue;
            }
            let floor = self.surroundings.as_mut().map_or(Ok(at), |around| {
                around.settle(&mut self.presenter, tape, at)
            })?;
            tape.release(floor);
            if at < tape.end() {
                (at, number) = (
                    self.take_line(&mut TapeLine::at(tape, self.terminator, at), floor, number)?,
                    number + 1,
                );
            } else if !tape.advance()? {
                return Ok(());
            }
        }
        match &mut self.surroundings {
            Some(around) if self.presenter.report.stopped_at.is_some() => {
                around.trail(&mut self.presenter, tape, u64::MAX)
            }
            _ => Ok(()),
        }
    }

    /// Takes the lines that a scout has selected. `number` is that of the first whole line.
    fn take_whole_lines(
        &mut self,
        tape: &mut InputStream<Notes>,
        whole: &mut WholeLines,
        number: u64,
    ) -> io::Result<()> {
        let base = tape.base + whole.bytes.start as u64;
        self.presenter.finder.prepared = whole.prepared.take().map(|prepared| prepared.at(base));
        let only_counting = self.options.show == Show::Nothing
            && !self.options.first_only
            && self.options.binary != Binary::Skip;
        for run in &whole.selected {
            if only_counting
                && self.presenter.report.count + u64::from(run.lines) < self.options.max_count
            {
                self.presenter.report.count += u64::from(run.lines);
                continue;
            }
            let mut start = base + u64::from(run.bytes.start);
            for index in 0..run.lines {
                let line = &mut match index + 1 == run.lines {
                    true => TapeLine::spanning(
                        tape,
                        self.terminator,
                        start..base + u64::from(run.bytes.end) - 1,
                    ),
                    false => TapeLine::at(tape, self.terminator, start),
                };
                line.read_to(start)?;
                self.select(line, number + u64::from(run.preceding + index))?;
                if self.done {
                    return Ok(());
                }
                start = line.finish()?;
            }
        }
        Ok(())
    }

    /// Judges a line that no scout has, and returns the start of the next. Text from `floor` on may be context.
    fn take_line(&mut self, line: &mut TapeLine, floor: u64, number: u64) -> io::Result<u64> {
        let Options {
            show,
            invert,
            context,
            ..
        } = self.options;
        let start = line.start();
        let shows_matches = matches!(show, Show::Matches | Show::Excerpts(_));
        let in_one_pass = !invert
            && context.is_none()
            && (shows_matches || self.presenter.needs_excerpts(line)?);
        let needs_text = matches!(show, Show::Lines(_)) || context.is_some();
        line.pin = if needs_text { floor } else { u64::MAX };
        if matches!(show, Show::Occurrences { .. } | Show::Tally) {
            self.select(line, number)?;
        } else if in_one_pass {
            if self.presenter.show_matches(
                line,
                LineHead {
                    role: Role::Selected,
                    number,
                    offset: start,
                    part: Part::Line,
                },
            )? {
                self.count(line)?;
            }
        } else if self.presenter.finder.matches(line)? != invert {
            self.select(line, number)?;
        } else if !self
            .surroundings
            .as_ref()
            .is_some_and(Surroundings::wants_lines)
        {
            line.pin = u64::MAX;
        }
        if self.done { Ok(start) } else { line.finish() }
    }

    /// Takes a selected line, or for occurrences any line.
    #[inline]
    fn select(&mut self, line: &mut TapeLine, number: u64) -> io::Result<()> {
        match self.options.show {
            Show::Occurrences { .. } | Show::Tally if line.is_binary() => self.meet_binary(),
            Show::Occurrences { rows } => {
                let wanted = self.options.max_count - self.presenter.report.count;
                let (count, end) = self.presenter.occurrences(line, number, wanted, rows)?;
                self.presenter.report.count += count;
                if count == wanted {
                    (self.done, self.presenter.report.stopped_at) = (true, Some(end));
                }
            }
            Show::Tally => {
                self.presenter.finder.begin(line, Goal::Occurrences, 0)?;
                while let Some(hit) = self.presenter.finder.next(line)? {
                    self.counts[hit.pattern as usize] += 1;
                    self.presenter.report.count += 1;
                }
            }
            Show::Nothing => self.count(line)?,
            _ => {
                if self.options.binary != Binary::Text
                    && !line.has_ended()
                    && !self.presenter.needs_excerpts(line)?
                {
                    line.look_ahead()?;
                }
                if !line.is_binary() {
                    self.print(line, number)?;
                }
                self.count(line)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn print(&mut self, line: &mut TapeLine, number: u64) -> io::Result<()> {
        let start = line.start();
        let Some(around) = &mut self.surroundings else {
            return self.presenter.show(line, Role::Selected, number).map(drop);
        };
        around.lead(&mut self.presenter, line.tape, start, number)?;
        let shown = self.presenter.show(line, Role::Selected, number)?;
        around.selected(if shown {
            Some((line.finish()?, number))
        } else {
            None
        });
        Ok(())
    }

    /// Counts a selected line, and decides whether it is the last.
    #[inline]
    fn count(&mut self, line: &mut TapeLine) -> io::Result<()> {
        let Options {
            first_only,
            binary,
            show,
            max_count,
            context,
            ..
        } = self.options;
        let last = self.presenter.report.count + 1 == max_count;
        self.presenter.report.count += 1;
        self.done = first_only || last;
        if context.is_none() {
            line.pin = u64::MAX;
        }
        if last || binary == Binary::Skip {
            let end = line.finish()?;
            self.presenter.report.stopped_at = last.then_some(end);
        }
        if line.is_binary() && (binary == Binary::Skip || show != Show::Nothing) {
            self.meet_binary();
        }
        Ok(())
    }

    /// Ends the search, which would otherwise show binary data or count it against `-I`.
    fn meet_binary(&mut self) {
        (self.done, self.surroundings) = (true, None);
        match self.options.binary {
            Binary::Skip => self.presenter.report.count = 0,
            _ => self.presenter.report.binary_match = true,
        }
    }
}
