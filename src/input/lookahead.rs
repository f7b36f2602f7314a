//! A buffered reader that can peek ahead, to detect a format by its magic number.

use crate::os;
use std::io::{self, BufRead, Read};

/// The size of the buffer, and so the furthest that can be seen.
const CAPACITY: usize = 128 << 10;

pub struct Lookahead<R> {
    reader: R,
    /// Starts small, since many inputs are small.
    buffer: Vec<u8>,
    /// The part of the buffer that is yet to be consumed.
    start: usize,
    end: usize,
    /// The offset of the next byte.
    position: u64,
    /// How the reader ended, if it has. It is not read again, since a terminal would wait for more.
    ending: Option<io::Result<()>>,
}

impl<R: Read> Lookahead<R> {
    pub fn new(reader: R) -> Self {
        Lookahead::starting_at(0, reader)
    }

    /// For a reader whose first byte has the offset `position`.
    pub fn starting_at(position: u64, reader: R) -> Self {
        Lookahead {
            reader,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            position,
            ending: None,
        }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// The next bytes: at least `wanted`, unless the reader ends or fails first. An error is
    /// deferred until the bytes before it have been consumed.
    pub fn peek(&mut self, wanted: usize) -> &[u8] {
        const FIRST_CAPACITY: usize = 4 << 10;
        debug_assert!(wanted <= CAPACITY);
        while self.end - self.start < wanted && self.ending.is_none() {
            let was_full = self.end == self.buffer.len();
            self.buffer.copy_within(self.start..self.end, 0);
            self.end -= self.start;
            self.start = 0;
            if self.buffer.is_empty() {
                self.buffer.resize(FIRST_CAPACITY, 0);
            } else if was_full {
                self.buffer.resize(CAPACITY, 0);
            }
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.ending = Some(Ok(())),
                Ok(length) => self.end += length,
                Err(error) => self.ending = Some(Err(error)),
            }
        }
        &self.buffer[self.start..self.end]
    }

    /// Why there were too few bytes: the reader's own error if it had one, or else `otherwise`.
    pub fn error_or(&self, otherwise: impl Into<io::Error>) -> io::Error {
        match &self.ending {
            Some(Err(error)) => os::copy_of(error),
            _ => otherwise.into(),
        }
    }

    /// Skips `length` bytes, and says whether there were that many.
    pub fn skip(&mut self, mut length: u64) -> bool {
        while length > 0 {
            let available = self.peek(1).len() as u64;
            if available == 0 {
                return false;
            }
            self.consume(available.min(length) as usize);
            length -= available.min(length);
        }
        true
    }
}

impl<R: Read> BufRead for Lookahead<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.peek(1).is_empty()
            && let Some(Err(error)) = &self.ending
        {
            return Err(os::copy_of(error));
        }
        Ok(&self.buffer[self.start..self.end])
    }

    fn consume(&mut self, length: usize) {
        self.start += length;
        self.position += length as u64;
    }
}

impl<R: Read> Read for Lookahead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A long read bypasses the buffer, to save a copy.
        const LONG_READ: usize = 16 << 10;
        if self.start == self.end && self.ending.is_none() && buffer.len() >= LONG_READ {
            match self.reader.read(buffer) {
                Ok(0) => self.ending = Some(Ok(())),
                Ok(length) => {
                    self.position += length as u64;
                    return Ok(length);
                }
                Err(error) => self.ending = Some(Err(error)),
            }
        }
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
