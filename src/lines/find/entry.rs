//! What is selected, counted and given context: one line, or under `--entry` a run of them.

use super::line_finder::LineFinder;
use super::resume::{LinePosition, Stream};
use super::stream_line::StreamLine;
use crate::matcher::SearchResult;
use crate::matcher::regex::Lines;
use memchr::{memchr_iter, memrchr};
use std::ops::Range;

/// An entry, gone through a line at a time. Its end is found by reading on.
pub struct Entry<'s, 'a> {
    /// The current line. What it is told to hold goes for the lines after it too.
    pub line: StreamLine<'s, 'a>,
    /// The number of that line.
    pub number: u64,
    pub start: LinePosition,
    /// The lines that start before this offset are known to belong.
    known_to: u64,
    /// Whether no others do.
    ended: bool,
}

impl<'s, 'a> Entry<'s, 'a> {
    /// The entry that starts with `line`, which has this number.
    #[inline]
    pub fn starting_with(line: StreamLine<'s, 'a>, number: u64) -> Self {
        let offset = line.line_start();
        Entry {
            line,
            number,
            start: LinePosition { offset, number },
            known_to: offset,
            ended: false,
        }
    }

    /// The entry that starts at `start`.
    #[inline]
    pub fn at(stream: &'s mut Stream<'a>, start: LinePosition) -> Self {
        let line = StreamLine::at(stream, start.offset);
        Entry::starting_with(line, start.number)
    }

    /// An entry whose whole lines are known already, and the number of the first.
    pub fn within(
        stream: &'s mut Stream<'a>,
        lines: Range<u64>,
        number: u64,
    ) -> SearchResult<Self> {
        let mut line = StreamLine::at(stream, lines.start);
        line.read_to(lines.start)?;
        Ok(Entry {
            known_to: lines.end,
            ended: true,
            ..Entry::starting_with(line, number)
        })
    }

    /// Moves to the next line, and says whether there was one. That may mean waiting for it.
    #[inline]
    pub fn next_line(&mut self, finder: &mut LineFinder) -> SearchResult<bool> {
        if finder.has_entries() {
            self.try_next_line(finder)
        } else {
            Ok(false)
        }
    }

    fn try_next_line(&mut self, finder: &mut LineFinder) -> SearchResult<bool> {
        let next = self.line.finish()?;
        if next >= self.known_to && !self.ended {
            self.look_for_end(next, finder)?;
        }
        if next >= self.known_to {
            return Ok(false);
        }
        self.line.move_to(next);
        self.number += 1;
        Ok(true)
    }

    /// Finds out whether the line at `offset` belongs, and perhaps some after it.
    fn look_for_end(&mut self, offset: u64, finder: &mut LineFinder) -> SearchResult<()> {
        self.line.release_all();
        let stream = &mut *self.line.stream;
        while offset == stream.end() {
            if !stream.advance()? {
                self.ended = true;
                return Ok(());
            }
        }
        // Looking as far ahead as the entry is long already wastes little on a short one.
        let ahead = offset..2 * offset - self.start.offset;
        if let Some(lines) = whole_lines(stream, ahead) {
            let next_entry = finder.first_entry_start(lines)?;
            self.known_to = offset + next_entry.unwrap_or(lines.text.len()) as u64;
            self.ended = next_entry.is_some();
        } else if starts_entry(finder, stream, offset)? {
            self.ended = true;
        } else {
            self.known_to = offset + 1;
        }
        Ok(())
    }

    /// Passes over the next lines that are known to belong and are whole in the current block, and
    /// returns them. The last becomes the current line.
    #[inline]
    pub fn skip_lines(&mut self) -> SearchResult<Option<Lines<'_>>> {
        if self.known_to == self.start.offset {
            return Ok(None);
        }
        let terminator = self.line.stream.terminator;
        let known = self.line.finish()?..self.known_to;
        let Some(Lines { text, .. }) = whole_lines(self.line.stream, known.clone()) else {
            return Ok(None);
        };
        let last_start = memrchr(terminator, &text[..text.len() - 1]).map_or(0, |end| end + 1);
        self.number += memchr_iter(terminator, text).count() as u64;
        self.line.move_to(known.start + last_start as u64);
        self.line.finish()?;
        Ok(whole_lines(self.line.stream, known))
    }

    /// Goes back to the first line, which must have been held.
    #[inline]
    pub fn rewind(&mut self) {
        if self.number != self.start.number {
            self.line.move_to(self.start.offset);
            self.number = self.start.number;
        }
    }

    /// Reads to the end of the entry, and returns where the next one starts.
    #[inline]
    pub fn finish(&mut self, finder: &mut LineFinder) -> SearchResult<LinePosition> {
        while self.next_line(finder)? {
            self.skip_lines()?;
        }
        Ok(LinePosition {
            offset: self.line.finish()?,
            number: self.number + 1,
        })
    }
}

/// Whether the line at `offset` starts an entry. Finding out lets no text go.
pub fn starts_entry(
    finder: &mut LineFinder,
    stream: &mut Stream,
    offset: u64,
) -> SearchResult<bool> {
    let line = &mut StreamLine::at(stream, offset);
    line.hold_from(0);
    finder.starts_entry(line)
}

/// The whole lines from the start of `range`, as far as both it and the current block go.
fn whole_lines<'t>(stream: &'t Stream, range: Range<u64>) -> Option<Lines<'t>> {
    let start = range.start.checked_sub(stream.base())?;
    let end = range.end.min(stream.end()).checked_sub(stream.base())?;
    let text = stream.block().bytes().get(start as usize..end as usize)?;
    Some(Lines {
        text: &text[..=memrchr(stream.terminator, text)?],
        terminator: stream.terminator,
        ascii: stream.block().stats.ascii,
    })
}
