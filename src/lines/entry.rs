//! What is selected, counted and given context: one line, or under `--entry` a run of them.

use super::line_finder::LineFinder;
use super::span_state::{LinePosition, Stream};
use super::stream_line::StreamLine;
use std::io;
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
    pub fn at(stream: &'s mut Stream<'a>, terminator: u8, start: LinePosition) -> Self {
        let line = StreamLine::at(stream, terminator, start.offset);
        Entry::starting_with(line, start.number)
    }

    /// An entry whose whole lines are known already, and the number of the first.
    pub fn within(
        stream: &'s mut Stream<'a>,
        terminator: u8,
        lines: Range<u64>,
        number: u64,
    ) -> io::Result<Self> {
        let mut line = StreamLine::at(stream, terminator, lines.start);
        line.read_to(lines.start)?;
        Ok(Entry {
            known_to: lines.end,
            ended: true,
            ..Entry::starting_with(line, number)
        })
    }

    /// Moves to the next line, and says whether there was one. That may mean waiting for it.
    #[inline]
    pub fn next_line(&mut self, finder: &mut LineFinder) -> io::Result<bool> {
        if finder.has_entries() {
            self.try_next_line(finder)
        } else {
            Ok(false)
        }
    }

    fn try_next_line(&mut self, finder: &mut LineFinder) -> io::Result<bool> {
        let next = self.line.finish()?;
        if next >= self.known_to {
            self.ended = self.ended || self.ends_at(next, finder)?;
            if self.ended {
                return Ok(false);
            }
            self.known_to = next + 1;
        }
        self.line.move_to(next);
        self.number += 1;
        Ok(true)
    }

    /// Whether the input ends at `offset`, or another entry starts there.
    fn ends_at(&mut self, offset: u64, finder: &mut LineFinder) -> io::Result<bool> {
        self.line.release_all();
        let terminator = self.line.terminator();
        let stream = &mut *self.line.stream;
        while offset == stream.end() {
            if !stream.advance()? {
                return Ok(true);
            }
        }
        starts_entry(finder, stream, terminator, offset)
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
    pub fn finish(&mut self, finder: &mut LineFinder) -> io::Result<LinePosition> {
        while self.next_line(finder)? {}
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
    terminator: u8,
    offset: u64,
) -> io::Result<bool> {
    let line = &mut StreamLine::at(stream, terminator, offset);
    line.hold_from(0);
    finder.starts_entry(line)
}
