//! Goes through an input in order, and takes each stretch of it in the quickest way there is:
//! a span that was searched ahead, all the whole lines of a block, or one entry in pieces.
//! `ahead` runs the same code on a stream of one block.

use super::block_matches::{BlockMatches, wants_only_matches};
use super::find::block_query::BlockQuery;
use super::find::entry::Entry;
use super::find::resume::{LinePosition, SpanState, Stream};
use super::options::{Binary, Show};
use super::selection::Selection;
use super::whole_lines::BlockSelection;
use crate::matcher::regex::Lines;
use crate::sink::events::LinePrinter;
use memchr::{memchr, memchr_iter, memrchr};
use std::io;

/// The search of one input, or of one span.
pub struct Search<'s, 'a, P> {
    pub selection: Selection<'s, 'a, P>,
    pub block_query: &'s mut BlockQuery<'a>,
    pub terminator: u8,
    /// The next line to be searched. Its number is always exact.
    pub next: LinePosition,
    /// The lines before this offset are searched one by one, because a matcher failed on one
    /// of them. That way the failure is met in its place, after the results before it.
    pub one_by_one_until: u64,
}

impl<P: LinePrinter> Search<'_, '_, P> {
    /// Searches the whole input.
    pub fn run(&mut self, stream: &mut Stream) -> io::Result<()> {
        // Even with nothing to select, an input that cannot be read is an error.
        stream.advance()?;
        while !self.selection.done {
            self.selection.presenter.check_output()?;
            let skips_binary = self.selection.options.binary == Binary::Skip;
            if skips_binary && stream.is_binary_at(self.next.offset) {
                self.selection.stop_at_binary_data();
                break;
            }
            if self.try_use_span(stream)? {
                continue;
            }
            if self.search_whole_lines(stream)? {
                continue;
            }
            if self.search_one_entry(stream)? {
                continue;
            }
            let has_more = stream.advance()?;
            if !has_more {
                return Ok(());
            }
        }

        // The last line that `-m` allows still has its trailing context.
        let selection = &mut self.selection;
        if let Some(context) = &mut selection.context
            && selection.presenter.report.stopped_at.is_some()
        {
            context.print_trailing(&mut selection.presenter, stream, u64::MAX)?;
        }
        Ok(())
    }

    /// Searches the whole lines that are left in the current block, and no more.
    pub fn run_to_last_terminator(&mut self, stream: &mut Stream) -> io::Result<()> {
        while self.has_whole_lines(stream) && !self.selection.must_stop() {
            if self.search_whole_lines(stream)? {
                continue;
            }
            // An entry may run on into the next block.
            if self.has_entries() {
                break;
            }
            self.search_one_entry(stream)?;
        }
        Ok(())
    }

    /// Passes over the whole lines of the block that come before the start of an entry. Says
    /// whether it found one.
    pub fn skip_to_entry(&mut self, stream: &Stream) -> io::Result<bool> {
        while self.has_entries() && self.has_whole_lines(stream) {
            let (lines, end) = self.next_whole_lines(stream);
            if let Some(start) = self.block_query.first_entry_start(lines)? {
                self.next = position_in(lines, start, end);
                return Ok(true);
            }
            self.next = end;
        }
        Ok(!self.has_entries())
    }

    fn has_entries(&self) -> bool {
        self.selection.presenter.finder.has_entries()
    }

    /// Uses the span of whole lines that starts at the next line, and says whether it did. One that
    /// `-m` falls inside is dropped.
    fn try_use_span(&mut self, stream: &mut Stream) -> io::Result<bool> {
        let Some(span) = stream.take_span_at(self.next.offset) else {
            return Ok(false);
        };
        let selection = &mut self.selection;
        let SpanState::Lines {
            next_number,
            context: span_context,
        } = span.state
        else {
            return Ok(false);
        };
        if !selection.has_room_for(span.report.count) {
            return Ok(false);
        }

        if let (Some(context), Some(span_context)) = (&mut selection.context, span_context) {
            context.join_span(&mut selection.presenter, stream, span_context)?;
        }
        selection.presenter.out.borrow_mut().append(&span.output);
        selection.presenter.report.add(&span.report);
        self.next = LinePosition {
            offset: span.bytes.end,
            number: next_number,
        };
        span.error.map_or(Ok(true), Err)
    }

    /// Searches the next entry, which may run on through any number of blocks. Returns false if
    /// none of it has been read yet.
    fn search_one_entry(&mut self, stream: &mut Stream) -> io::Result<bool> {
        let offset = self.next.offset;
        let selection = &mut self.selection;
        let floor = match &mut selection.context {
            Some(context) => context.catch_up(&mut selection.presenter, stream, offset)?,
            None => offset,
        };
        stream.release(floor);
        if offset == stream.end() {
            return Ok(false);
        }

        let entry = &mut Entry::at(stream, self.terminator, self.next);
        selection.search_entry(entry, floor)?;
        if !selection.done {
            self.next = entry.finish(selection.presenter.finder)?;
        }
        Ok(true)
    }

    /// Searches the whole lines from the next one on in one pass, and says whether it did.
    fn search_whole_lines(&mut self, stream: &mut Stream) -> io::Result<bool> {
        // A pass would run into the next span, so the lines before a span go one by one.
        if !self.has_whole_lines(stream)
            || self.next.offset < self.one_by_one_until
            || stream.next_span_start().is_some()
        {
            return Ok(false);
        }
        let start = self.next;
        let (lines, mut end) = self.next_whole_lines(stream);
        if wants_only_matches(&self.selection, end.number - start.number)
            && self.block_query.main().finds_matches()
            && !stream.is_binary_at(end.offset)
        {
            self.print_matches(lines, end)?;
            return Ok(true);
        }

        let mut invert = self.selection.options.invert;
        let found = if self.has_entries() {
            let entries = self.block_query.select_entries(lines, invert);
            entries.map(|entries| {
                invert = false;
                end = position_in(lines, entries.end, end);
                entries.selected
            })
        } else {
            let wanted = self.lines_wanted();
            self.block_query.matching_lines(lines, wanted)
        };
        let Ok(matching) = found else {
            self.one_by_one_until = end.offset;
            return Ok(false);
        };
        if end.offset == start.offset {
            return Ok(false);
        }
        let mut lines = BlockSelection {
            selection: &mut self.selection,
            stream,
            terminator: self.terminator,
            next: start,
        };
        self.next = lines.select(matching, invert, end)?;
        Ok(true)
    }

    /// Prints the matches in `lines`, which run from the next line to `end`.
    fn print_matches(&mut self, lines: Lines, end: LinePosition) -> io::Result<()> {
        let mut matches = BlockMatches {
            selection: &mut self.selection,
            lines,
            start: self.next,
        };
        let printed = matches.print(self.block_query.main())?;
        self.next = position_in(lines, printed, end);
        self.one_by_one_until = end.offset;
        Ok(())
    }

    /// The whole lines that are left in the block, or as many as one pass may take, and the
    /// position after them. There must be at least one.
    fn next_whole_lines<'t>(&self, stream: &'t Stream) -> (Lines<'t>, LinePosition) {
        let rest = &stream.block().bytes()[(self.next.offset - stream.base()) as usize..];
        let mut text = &rest[..memrchr(self.terminator, rest).map_or(0, |last| last + 1)];
        let mut lines = number_after_block(stream) - self.next.number;
        let most = stream.sizes.lines_at_once;
        if lines > most as u64 {
            // Cutting at the first line end after `most` bytes leaves at most `most` lines.
            let line_left = memchr(self.terminator, &text[most - 1..]).unwrap_or(0);
            text = &text[..most + line_left];
            lines = memchr_iter(self.terminator, text).count() as u64;
        }
        let end = LinePosition {
            offset: self.next.offset + text.len() as u64,
            number: self.next.number + lines,
        };
        let lines = Lines {
            text,
            terminator: self.terminator,
            ascii: stream.block().stats.ascii,
        };
        (lines, end)
    }

    /// Whether the next line starts and ends in the current block.
    fn has_whole_lines(&self, stream: &Stream) -> bool {
        self.next.offset >= stream.base() && self.next.number < number_after_block(stream)
    }

    /// How many matching lines of one block could be of use.
    fn lines_wanted(&self) -> u64 {
        let options = self.selection.options;
        // A line whose only matches are empty has no occurrences to count towards the limit.
        if options.invert || matches!(options.show, Show::Occurrences { .. }) {
            u64::MAX
        } else if options.first_only {
            1
        } else {
            options.max_count.max(1)
        }
    }
}

/// The position of the line at the index `at` in `lines`, which run to `end`.
fn position_in(lines: Lines, at: usize, end: LinePosition) -> LinePosition {
    let rest = &lines.text[at..];
    LinePosition {
        offset: end.offset - rest.len() as u64,
        number: end.number - memchr_iter(lines.terminator, rest).count() as u64,
    }
}

/// The number of the line that follows the current block's last terminator.
fn number_after_block(stream: &Stream) -> u64 {
    stream.lines_before() + stream.block().stats.lines + 1
}
