//! The sequential pass. It takes each stretch of an input in the quickest way there is: as work
//! that was done ahead, as all the whole lines of a block, or as one entry in pieces. `ahead` runs
//! the same code on a stream of one block.

use super::block_matches::{BlockMatches, wants_only_matches};
use super::find::{BlockQuery, Entry, LinePosition, Resume, Stream};
use super::options::{Binary, Show};
use super::selection::Selection;
use super::whole_lines::BlockSelection;
use crate::matcher::SearchResult;
use crate::matcher::regex::Lines;
use memchr::{memchr, memchr_iter, memrchr};

/// The search of one input, or of a part of one.
pub struct Search<'s, 'a> {
    pub selection: Selection<'s, 'a>,
    pub block_query: &'s mut BlockQuery<'a>,
    /// The next line to be searched. Its number is always exact.
    pub next: LinePosition,
    /// The lines before this offset are searched one by one, because a matcher failed on one
    /// of them. That way the failure is met in its place, after the results before it.
    pub one_by_one_until: u64,
}

impl Search<'_, '_> {
    /// Searches the whole input.
    pub fn run(&mut self, stream: &mut Stream) -> SearchResult<()> {
        // Even with nothing to select, an input that cannot be read is an error.
        stream.advance()?;
        while !self.selection.done {
            self.selection.results.sink.check()?;
            let skips_binary = self.selection.options.binary == Binary::Skip;
            if skips_binary && stream.is_binary_at(self.next.offset) {
                self.selection.stop_at_binary_data();
                break;
            }
            if self.accept_precomputed(stream)? {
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

        self.selection.finish_context(stream)
    }

    /// Searches the whole lines that are left in the current block, and no more.
    pub fn run_to_last_terminator(&mut self, stream: &mut Stream) -> SearchResult<()> {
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
    pub fn skip_to_entry(&mut self, stream: &Stream) -> SearchResult<bool> {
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
        self.selection.finder.has_entries()
    }

    /// Accepts the precomputed lines that start at the next line, and says whether it did.
    fn accept_precomputed(&mut self, stream: &mut Stream) -> SearchResult<bool> {
        let selection = &mut self.selection;
        if let Some(work) = stream.take_precomputed_at(self.next.offset)
            && let Resume::Lines {
                next_number,
                context,
            } = work.resume
            && selection.results.has_room_for(work.report.count)
        {
            if let Some(join) = context {
                selection.join_context(stream, join)?;
            }
            self.next = LinePosition {
                offset: work.bytes.end,
                number: next_number,
            };
            selection.results.accept(work)?;
            return Ok(true);
        }
        Ok(false)
    }

    /// Searches the next entry, which may run on through any number of blocks. Returns false if
    /// none of it has been read yet.
    fn search_one_entry(&mut self, stream: &mut Stream) -> SearchResult<bool> {
        let offset = self.next.offset;
        let selection = &mut self.selection;
        let floor = selection.catch_up(stream, offset)?;
        stream.release(floor);
        if offset == stream.end() {
            return Ok(false);
        }

        let entry = &mut Entry::at(stream, self.next);
        selection.search_entry(entry, floor)?;
        if !selection.done {
            self.next = entry.finish(selection.finder)?;
        }
        Ok(true)
    }

    /// Searches the whole lines from the next one on in one pass, and says whether it did.
    fn search_whole_lines(&mut self, stream: &mut Stream) -> SearchResult<bool> {
        // A pass would run into precomputed lines, so the lines before those go one by one.
        if !self.has_whole_lines(stream)
            || self.next.offset < self.one_by_one_until
            || stream.next_precomputed_start().is_some()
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
            next: start,
        };
        self.next = lines.select(matching, invert, end)?;
        Ok(true)
    }

    /// Prints the matches in `lines`, which run from the next line to `end`.
    fn print_matches(&mut self, lines: Lines, end: LinePosition) -> SearchResult<()> {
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
        let mut text = &rest[..memrchr(stream.terminator, rest).map_or(0, |last| last + 1)];
        let mut lines = number_after_block(stream) - self.next.number;
        let most = stream.sizes.lines_at_once;
        if lines > most as u64 {
            // Cutting at the first line end after `most` bytes leaves at most `most` lines.
            let line_left = memchr(stream.terminator, &text[most - 1..]).unwrap_or(0);
            text = &text[..most + line_left];
            lines = memchr_iter(stream.terminator, text).count() as u64;
        }
        let end = LinePosition {
            offset: self.next.offset + text.len() as u64,
            number: self.next.number + lines,
        };
        let lines = Lines {
            text,
            terminator: stream.terminator,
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
