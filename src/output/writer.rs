//! Buffered standard output, or a bounded stand-in for it on a worker thread.

use super::console;
use crate::os;
use rustix::event::PollFlags;
use std::io;

const FLUSH_ABOVE: usize = 128 << 10;

enum Target {
    Stdout {
        by_line: bool,
        terminal: bool,
        written: u64,
    },
    /// Passing the limit is an error.
    Memory,
}

/// Writing never fails at once. The first error is kept for `check`, and what follows it is dropped.
pub struct Writer {
    buffer: Vec<u8>,
    limit: usize,
    target: Target,
    /// The last byte flushed.
    last: Option<u8>,
    error: Option<io::Error>,
}

impl Writer {
    pub fn stdout(by_line: bool, terminal: bool) -> Writer {
        let target = Target::Stdout {
            by_line: by_line || terminal,
            terminal,
            written: 0,
        };
        Writer {
            buffer: Vec::new(),
            limit: FLUSH_ABOVE,
            target,
            last: None,
            error: None,
        }
    }

    pub fn memory(limit: usize) -> Writer {
        Writer {
            buffer: Vec::new(),
            limit,
            target: Target::Memory,
            last: None,
            error: None,
        }
    }

    /// What was written to memory, unless that passed the limit.
    pub fn into_bytes(self) -> Option<Vec<u8>> {
        self.error.is_none().then_some(self.buffer)
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) {
        if self.buffer.len() + bytes.len() > self.limit {
            self.make_room();
        }
        self.buffer.extend_from_slice(bytes);
    }

    #[inline]
    pub fn byte(&mut self, byte: u8) {
        self.buffer.push(byte);
    }

    #[inline]
    pub fn number(&mut self, number: u64) {
        self.write(itoa::Buffer::new().format(number).as_bytes());
    }

    #[inline]
    pub fn end_line(&mut self, terminator: u8) {
        self.write(&[terminator]);
        self.flush_if_by_line();
    }

    #[inline]
    pub fn flush_if_by_line(&mut self) {
        if let Target::Stdout { by_line: true, .. } = self.target {
            self.flush();
        }
    }

    /// Ends the current line, if one has begun.
    pub fn finish_line(&mut self) {
        if self
            .buffer
            .last()
            .or(self.last.as_ref())
            .is_some_and(|byte| !b"\r\n".contains(byte))
        {
            self.byte(b'\n');
        }
    }

    #[cold]
    fn make_room(&mut self) {
        if let Target::Memory = self.target {
            self.error
                .get_or_insert_with(|| io::ErrorKind::StorageFull.into());
            self.buffer.clear();
        }
        self.flush();
    }

    pub fn flush(&mut self) {
        let (
            Target::Stdout {
                written, terminal, ..
            },
            Some(&last),
        ) = (&mut self.target, self.buffer.last())
        else {
            return;
        };
        let (stdout, mut rest) = (rustix::stdio::stdout(), &self.buffer[..]);
        if *terminal {
            console::make_way(last == b'\n');
        }
        if (*written..*written + rest.len() as u64).contains(&os::LONG_STREAM) {
            os::enlarge_pipe(stdout);
        }
        *written += rest.len() as u64;
        while !rest.is_empty() && self.error.is_none() {
            match os::retry_until_ready(stdout, PollFlags::OUT, || rustix::io::write(stdout, rest))
            {
                Ok(length) => rest = &rest[length..],
                Err(error) => self.error = Some(error),
            }
        }
        self.last = Some(last);
        self.buffer.clear();
    }

    #[inline]
    pub fn check(&self) -> io::Result<()> {
        self.error
            .as_ref()
            .map_or(Ok(()), |error| Err(io::Error::other(os::describe(error))))
    }
}
