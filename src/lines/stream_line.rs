//! A line on the tape, whose end is found by reading on.

use super::Notes;
use crate::input::stream::{InputStream, WINDOW};
use crate::locale;
use crate::matcher::line::{Line, Piece};
use std::io;
use std::ops::Range;

/// How much of a selected line from a pipe is held to see whether it is text, before the rest passes unseen.
const MAX_INSPECTED: u64 = 32 << 20;

pub struct TapeLine<'t, 'a> {
    pub tape: &'t mut InputStream<'a, Notes>,
    terminator: u8,
    start: u64,
    /// There is no terminator from `start` up to here.
    searched: u64,
    /// Whether the line ends at `searched`.
    ended: bool,
    /// Text from here on is needed for printing, whatever matching releases.
    pub pin: u64,
}

impl<'t, 'a> TapeLine<'t, 'a> {
    #[inline]
    pub fn at(tape: &'t mut InputStream<'a, Notes>, terminator: u8, start: u64) -> Self {
        TapeLine {
            tape,
            terminator,
            start,
            searched: start,
            ended: false,
            pin: start,
        }
    }

    /// A line whose terminator is known to be at `bytes.end`.
    #[inline]
    pub fn spanning(
        tape: &'t mut InputStream<'a, Notes>,
        terminator: u8,
        bytes: Range<u64>,
    ) -> Self {
        TapeLine {
            searched: bytes.end,
            ended: true,
            ..TapeLine::at(tape, terminator, bytes.start)
        }
    }

    /// Reads until the byte at `at`, or the end of the line, is known.
    #[inline]
    pub fn read_to(&mut self, at: u64) -> io::Result<()> {
        while !self.ended && self.searched <= at {
            self.search_on()?;
        }
        Ok(())
    }

    fn search_on(&mut self) -> io::Result<()> {
        if self.searched == self.tape.end() {
            self.ended = !self.tape.advance()?;
        } else if self.searched >= self.tape.base && self.tape.block.stats.lines == 0 {
            self.searched = self.tape.end();
        } else {
            let bytes = self.tape.bytes_from(self.searched)?;
            let found = memchr::memchr(self.terminator, bytes);
            self.searched += found.unwrap_or(bytes.len()) as u64;
            self.ended = found.is_some();
        }
        Ok(())
    }

    /// Reads to the end of the line, keeping only what is pinned, and returns where the next line starts.
    #[inline]
    pub fn finish(&mut self) -> io::Result<u64> {
        while !self.ended {
            self.release(self.searched);
            self.search_on()?;
        }
        Ok((self.searched + 1).min(self.tape.end()))
    }

    /// How long the line is known to be.
    pub fn length_so_far(&self) -> u64 {
        self.searched - self.start
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Whether a NUL had been read by the time that the line, as far as it is known, was.
    #[inline]
    pub fn is_binary(&self) -> bool {
        self.tape
            .binary_from
            .is_some_and(|from| from <= self.searched)
    }

    /// Reads to the end of the line, or as far into it as is reasonable to hold.
    #[inline]
    pub fn look_ahead(&mut self) -> io::Result<()> {
        self.read_to(self.start + WINDOW as u64 / 2)?;
        if !self.ended && self.tape.can_overflow() {
            self.read_to(if self.tape.can_reread() {
                u64::MAX
            } else {
                self.start + MAX_INSPECTED
            })?;
        }
        Ok(())
    }

    /// Whether the line, as far as it is known, is valid UTF-8.
    #[inline]
    pub fn is_utf8(&mut self) -> io::Result<bool> {
        self.is_utf8_in(self.start..self.searched)
    }

    #[inline]
    pub fn is_utf8_in(&mut self, range: Range<u64>) -> io::Result<bool> {
        if range.start >= self.tape.base && self.tape.block.stats.ascii {
            return Ok(true);
        }
        let may_go_on = range.end == self.searched && !self.ended;
        let (mut valid, mut pending) = (true, Vec::new());
        self.visit(range, &mut |mut bytes| {
            while !pending.is_empty() && !bytes.is_empty() {
                pending.extend(bytes.split_off_first());
                if locale::unfinished(&pending) < pending.len() {
                    valid &= str::from_utf8(&pending).is_ok();
                    pending.clear();
                }
            }
            let (whole, unfinished) = bytes.split_at(bytes.len() - locale::unfinished(bytes));
            valid &= str::from_utf8(whole).is_ok();
            pending.extend_from_slice(unfinished);
        })?;
        Ok(valid && (pending.is_empty() || may_go_on))
    }
}

impl Line for TapeLine<'_, '_> {
    fn start(&self) -> u64 {
        self.start
    }

    #[inline]
    fn piece(&mut self, at: u64) -> io::Result<Piece<'_>> {
        self.read_to(at)?;
        if at >= self.searched {
            return Ok(Piece {
                bytes: &[],
                last: true,
                known: None,
            });
        }
        if at == self.tape.base && self.tape.notes.known.is_some() {
            return Ok(Piece {
                bytes: self.tape.block.bytes(),
                last: false,
                known: self.tape.notes.known.as_ref(),
            });
        }
        let (bytes, rest) = (self.tape.bytes_from(at)?, self.searched - at);
        let length = rest.min(bytes.len() as u64);
        Ok(Piece {
            bytes: &bytes[..length as usize],
            last: self.ended && length == rest,
            known: None,
        })
    }

    fn before(&mut self, at: u64) -> io::Result<&[u8]> {
        if at == self.start {
            return Ok(&[]);
        }
        let bytes = self.tape.bytes_before(at)?;
        Ok(&bytes[bytes.len() - (at - self.start).min(bytes.len() as u64) as usize..])
    }

    #[inline]
    fn release(&mut self, at: u64) {
        self.tape.release(at.min(self.pin));
    }
}
