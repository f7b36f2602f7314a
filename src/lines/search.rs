//! Goes through an input in order, and takes each stretch of it in the quickest way there is:
//! a span that was searched ahead, all the whole lines of a block, or one line in pieces.
//! `ahead` runs the same code on a stream of one block.

use super::block_finder::BlockFinder;
use super::block_matches::{BlockMatches, wants_only_matches};
use super::options::{Binary, Show};
use super::selection::Selection;
use super::span_state::{LinePosition, SpanState, Stream};
use super::stream_line::StreamLine;
use super::whole_lines::BlockSelection;
use crate::events::LinePrinter;
use crate::matcher::regex::Lines;
use memchr::{memchr, memchr_iter, memrchr};
use std::io;

/// The search of one input, or of one span.
pub struct Search<'s, 'a, P> {
    pub selection: Selection<'s, 'a, P>,
    pub block_finder: &'s mut BlockFinder<'a>,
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
            if self.search_one_line(stream)? {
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
            if !self.search_whole_lines(stream)? {
                self.search_one_line(stream)?;
            }
        }
        Ok(())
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

    /// Searches the next line, which may run on through any number of blocks. Returns false if
    /// none of it has been read yet.
    fn search_one_line(&mut self, stream: &mut Stream) -> io::Result<bool> {
        let LinePosition { offset, number } = self.next;
        let selection = &mut self.selection;
        let floor = match &mut selection.context {
            Some(context) => context.catch_up(&mut selection.presenter, stream, offset)?,
            None => offset,
        };
        stream.release(floor);
        if offset == stream.end() {
            return Ok(false);
        }

        let line = &mut StreamLine::at(stream, self.terminator, offset);
        selection.search_line(line, number, floor)?;
        if !selection.done {
            self.next = LinePosition {
                offset: line.finish()?,
                number: number + 1,
            };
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
        let (text, end) = self.next_whole_lines(stream);
        let lines = Lines {
            text,
            terminator: self.terminator,
            ascii: stream.block().stats.ascii,
        };
        if wants_only_matches(&self.selection, end.number - start.number)
            && self.block_finder.finds_matches()
            && !stream.is_binary_at(end.offset)
        {
            self.print_matches(lines, end)?;
            return Ok(true);
        }

        let wanted = self.lines_wanted();
        let Ok(matching) = self.block_finder.matching_lines(lines, wanted) else {
            self.one_by_one_until = end.offset;
            return Ok(false);
        };
        let mut lines = BlockSelection {
            selection: &mut self.selection,
            stream,
            terminator: self.terminator,
            next: start,
        };
        self.next = lines.select(matching, end)?;
        Ok(true)
    }

    /// Prints the matches in `lines`, which run from the next line to `end`.
    fn print_matches(&mut self, lines: Lines, end: LinePosition) -> io::Result<()> {
        let mut matches = BlockMatches {
            selection: &mut self.selection,
            lines,
            start: self.next,
        };
        let left = &lines.text[matches.print(self.block_finder)?..];
        self.next = LinePosition {
            offset: end.offset - left.len() as u64,
            number: end.number - memchr_iter(self.terminator, left).count() as u64,
        };
        self.one_by_one_until = end.offset;
        Ok(())
    }

    /// The whole lines that are left in the block, or as many as one pass may take, and the
    /// position after them. There must be at least one.
    fn next_whole_lines<'t>(&self, stream: &'t Stream) -> (&'t [u8], LinePosition) {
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
        (text, end)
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

/// The number of the line that follows the current block's last terminator.
fn number_after_block(stream: &Stream) -> u64 {
    stream.lines_before() + stream.block().stats.lines + 1
}
