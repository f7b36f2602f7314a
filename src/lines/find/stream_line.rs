//! A line of the input, whose end is found by reading on.

use super::resume::{Resume, Stream};
use crate::locale::Encoding;
use crate::matcher::line::{Line, Piece};
use crate::sink::Precomputed;
use std::io;
use std::ops::Range;

/// How much of a selected line from a pipe is held to see whether it is text, before the rest
/// is printed unseen.
const MAX_INSPECTED: u64 = 32 << 20;

/// One line, without its terminator.
///
/// A long line may have parts inside it that were searched ahead. After
/// [`StreamLine::divide_at_precomputed`], matchers see only the *segment* up to the next of them,
/// as if that were the whole line.
pub struct StreamLine<'s, 'a> {
    pub stream: &'s mut Stream<'a>,
    line_start: u64,
    /// There is no terminator from `line_start` up to here.
    known_to: u64,
    /// Whether the line ends at `known_to`.
    ended: bool,
    /// Text from here on is needed for printing, whatever matching releases.
    needed_from: u64,
    divided: bool,
    /// Where the current segment starts; `line_start` while the line is not divided.
    segment_start: u64,
}

impl<'s, 'a> StreamLine<'s, 'a> {
    /// The line that starts at `start`.
    #[inline]
    pub fn at(stream: &'s mut Stream<'a>, start: u64) -> Self {
        StreamLine {
            stream,
            line_start: start,
            known_to: start,
            ended: false,
            needed_from: start,
            divided: false,
            segment_start: start,
        }
    }

    /// A line whose end is known already.
    #[inline]
    pub fn within(stream: &'s mut Stream<'a>, bytes: Range<u64>) -> Self {
        StreamLine {
            known_to: bytes.end,
            ended: true,
            ..StreamLine::at(stream, bytes.start)
        }
    }

    /// Turns to the line that starts at `start`, and goes on holding what was held.
    pub fn move_to(&mut self, start: u64) {
        self.line_start = start;
        self.segment_start = start;
        self.known_to = start;
        self.ended = false;
    }

    #[inline]
    pub fn line_start(&self) -> u64 {
        self.line_start
    }

    /// Says that matching needs none of the line, as far as it is known.
    #[inline]
    pub fn release_all(&mut self) {
        self.release(self.known_to);
    }

    /// Says that the text from `offset` on may be printed, and so must be held.
    #[inline]
    pub fn hold_from(&mut self, offset: u64) {
        self.needed_from = offset;
    }

    /// Says that no text need be held but what matching asks for.
    #[inline]
    pub fn hold_nothing(&mut self) {
        self.needed_from = u64::MAX;
    }

    /// Reads until the byte at `at`, or the end of the line, is known.
    #[inline]
    pub fn read_to(&mut self, at: u64) -> io::Result<()> {
        while !self.ended && self.known_to <= at {
            self.read_on()?;
        }
        Ok(())
    }

    /// Reads to the end of the line, and returns where the next one starts.
    #[inline]
    pub fn finish(&mut self) -> io::Result<u64> {
        while !self.ended {
            self.release_all();
            self.read_on()?;
        }
        // The last line may have no terminator.
        Ok((self.known_to + 1).min(self.stream.end()))
    }

    /// Reads to the end of the line, or as far into it as is reasonable to hold.
    #[inline]
    pub fn look_ahead(&mut self) -> io::Result<()> {
        self.look_ahead_in_memory()?;
        if self.ended || !self.stream.try_enable_overflow() {
            return Ok(());
        }
        if self.stream.can_reread() {
            self.read_to(u64::MAX)
        } else {
            self.read_to(self.line_start + MAX_INSPECTED)
        }
    }

    /// Reads as far into the line as easily fits in the window.
    #[inline]
    pub fn look_ahead_in_memory(&mut self) -> io::Result<()> {
        self.read_to(self.line_start + self.stream.sizes.window as u64 / 2)
    }

    fn read_on(&mut self) -> io::Result<()> {
        let in_current_block = self.known_to >= self.stream.base();
        if self.known_to == self.stream.end() {
            self.ended = !self.stream.advance()?;
        } else if in_current_block && self.stream.block().stats.lines == 0 {
            self.known_to = self.stream.end();
        } else {
            let terminator = self.stream.terminator;
            let bytes = self.stream.bytes_from(self.known_to)?;
            let found = memchr::memchr(terminator, bytes);
            self.known_to += found.unwrap_or(bytes.len()) as u64;
            self.ended = found.is_some();
        }
        Ok(())
    }

    /// How long the line is known to be.
    pub fn length_so_far(&self) -> u64 {
        self.known_to - self.line_start
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Whether the line, as far as it is known, reaches into binary data.
    #[inline]
    pub fn is_binary(&self) -> bool {
        self.stream.is_binary_at(self.known_to)
    }

    /// Whether the line, as far as it is known, is valid text.
    #[inline]
    pub fn is_text(&mut self, encoding: Encoding) -> io::Result<bool> {
        self.is_text_in(self.line_start..self.known_to, encoding)
    }

    #[inline]
    pub fn is_text_in(&mut self, range: Range<u64>, encoding: Encoding) -> io::Result<bool> {
        if range.start >= self.stream.base() && self.stream.block().stats.ascii {
            return Ok(true);
        }
        let may_go_on = range.end == self.known_to && !self.ended;
        let mut check = EncodingCheck::default();
        self.visit(range, &mut |bytes| check.feed(bytes, encoding))?;
        Ok(!check.invalid && (check.unfinished.is_empty() || may_go_on))
    }

    /// From now on, ends each segment where the next precomputed part starts.
    pub fn divide_at_precomputed(&mut self) {
        self.divided = true;
    }

    /// Makes the line whole again.
    pub fn rejoin(&mut self) {
        self.divided = false;
        self.segment_start = self.line_start;
    }

    /// Once a segment has been searched, takes the precomputed part that ended it, or `None` at
    /// the end of the line. The next segment starts after that part.
    #[inline]
    pub fn take_precomputed(&mut self) -> Option<Precomputed<Resume>> {
        let work = self.stream.take_precomputed_at(self.segment_end()?)?;
        self.segment_start = work.bytes.end;
        Some(work)
    }

    /// Has the next segment cover a precomputed part that was taken but is of no use.
    pub fn search_again(&mut self, work: Precomputed<Resume>) {
        self.segment_start = work.bytes.start;
    }

    /// Where precomputed work ends the current segment, if some in the current block does.
    #[inline]
    fn segment_end(&self) -> Option<u64> {
        // In a block with a terminator, any such work is on the lines after this one.
        if self.divided && self.stream.block().stats.lines == 0 {
            self.stream.next_precomputed_start()
        } else {
            None
        }
    }
}

impl Line for StreamLine<'_, '_> {
    fn start(&self) -> u64 {
        self.segment_start
    }

    #[inline]
    fn piece(&mut self, at: u64) -> io::Result<Piece<'_>> {
        self.read_to(at)?;
        let (limit, ends_there) = match self.segment_end() {
            Some(end) => (end, true),
            None => (self.known_to, self.ended),
        };
        if at >= limit {
            return Ok(Piece {
                bytes: &[],
                last: true,
            });
        }
        let bytes = self.stream.bytes_from(at)?;
        let length = (limit - at).min(bytes.len() as u64);
        Ok(Piece {
            bytes: &bytes[..length as usize],
            last: ends_there && at + length == limit,
        })
    }

    fn before(&mut self, at: u64) -> io::Result<&[u8]> {
        if at == self.segment_start {
            return Ok(&[]);
        }
        let bytes = self.stream.bytes_before(at)?;
        let length = (at - self.segment_start).min(bytes.len() as u64);
        Ok(&bytes[bytes.len() - length as usize..])
    }

    #[inline]
    fn release(&mut self, at: u64) {
        self.stream.release(at.min(self.needed_from));
    }
}

/// Checks text that comes in pieces, which may be cut inside a character.
#[derive(Default)]
struct EncodingCheck {
    invalid: bool,
    /// The first bytes of a character that the last piece did not finish.
    unfinished: Vec<u8>,
}

impl EncodingCheck {
    fn feed(&mut self, mut bytes: &[u8], encoding: Encoding) {
        while !self.unfinished.is_empty()
            && let Some(&byte) = bytes.split_off_first()
        {
            self.unfinished.push(byte);
            if encoding.partial_length(&self.unfinished) < self.unfinished.len() {
                self.invalid |= !encoding.is_valid(&self.unfinished);
                self.unfinished.clear();
            }
        }
        let (whole, unfinished) = bytes.split_at(bytes.len() - encoding.partial_length(bytes));
        self.invalid |= !encoding.is_valid(whole);
        self.unfinished.extend_from_slice(unfinished);
    }
}
