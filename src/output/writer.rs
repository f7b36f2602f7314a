//! The buffer that printers write to: in front of standard output, or holding a span's output.

use super::console;
use crate::os;
use crate::pool::{Pool, Pooled};
use rustix::event::PollFlags;
use std::io::{self, IoSlice};

/// How much is buffered for standard output.
const STDOUT_BUFFER: usize = 128 << 10;

/// A span's output is copied out of the buffer if it is shorter than this. If it is longer,
/// the buffer itself is handed over.
const SHORT_OUTPUT: usize = 32 << 10;

/// Writing never fails at once. The first error is kept for [`Writer::check`], and whatever
/// is written after it is dropped.
pub struct Writer {
    buffer: Vec<u8>,
    /// How much the buffer may hold.
    limit: usize,
    target: Target,
    /// While output is withheld, the index in the buffer at which that began.
    withheld_from: Option<usize>,
    error: Option<io::Error>,
}

enum Target {
    Stdout(Stdout),
    /// The output stays in the buffer, and passing the limit is an error. The pool has spare
    /// buffers.
    Memory(Pool<Vec<u8>>),
}

impl Writer {
    /// A terminal is always flushed after each line.
    pub fn stdout(line_buffered: bool, terminal: bool) -> Writer {
        let stdout = Stdout {
            line_buffered: line_buffered || terminal,
            terminal,
            written: 0,
            last_byte: None,
        };
        Writer::new(Target::Stdout(stdout), STDOUT_BUFFER)
    }

    /// A writer that holds up to `limit` bytes for [`Writer::take_output`].
    pub fn memory(limit: usize) -> Writer {
        Writer::new(Target::Memory(Pool::default()), limit)
    }

    fn new(target: Target, limit: usize) -> Writer {
        Writer {
            buffer: Vec::new(),
            limit,
            target,
            withheld_from: None,
            error: None,
        }
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) {
        if self.buffer.len() + bytes.len() > self.limit {
            self.write_past_limit(bytes);
        } else {
            self.buffer.extend_from_slice(bytes);
        }
    }

    /// Writes one byte. The limit is left for the next `write` to check.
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
        self.flush_if_line_buffered();
    }

    /// Writes output that is ready to be seen, such as that of a span.
    pub fn append(&mut self, output: &[u8]) {
        self.write(output);
        self.flush_if_line_buffered();
    }

    /// Ends the current line, if one has begun.
    pub fn finish_line(&mut self) {
        let last_flushed = match &self.target {
            Target::Stdout(stdout) => stdout.last_byte,
            Target::Memory(_) => None,
        };
        let last = self.buffer.last().copied().or(last_flushed);
        if last.is_some_and(|byte| byte != b'\n' && byte != b'\r') {
            self.byte(b'\n');
        }
    }

    /// Fails once output is being lost.
    #[inline]
    pub fn check(&self) -> io::Result<()> {
        match &self.error {
            None => Ok(()),
            Some(error) => Err(io::Error::other(os::describe(error))),
        }
    }

    /// How many bytes are in the buffer.
    #[inline]
    pub fn buffered(&self) -> usize {
        self.buffer.len()
    }

    #[inline]
    pub fn flush_if_line_buffered(&mut self) {
        if matches!(&self.target, Target::Stdout(stdout) if stdout.line_buffered) {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if self.withheld_from.is_none() {
            self.send_with(&[]);
        }
    }

    /// Keeps what is written from now on in the buffer, however much it is, until
    /// [`Writer::release`] or [`Writer::discard`].
    pub fn withhold(&mut self) {
        self.withheld_from = Some(self.buffer.len());
    }

    /// Lets the withheld output go out.
    pub fn release(&mut self) {
        self.withheld_from = None;
        self.flush_if_line_buffered();
    }

    /// Takes back the withheld output.
    pub fn discard(&mut self) {
        if let Some(index) = self.withheld_from.take() {
            self.buffer.truncate(index);
        }
    }

    /// Empties a writer to memory. Returns what it held, unless that passed the limit.
    pub fn take_output(&mut self) -> Option<Pooled<Vec<u8>>> {
        let output = match &self.target {
            Target::Memory(spare) if self.buffer.len() >= SHORT_OUTPUT => {
                let mut output = spare.take();
                std::mem::swap(&mut *output, &mut self.buffer);
                output
            }
            _ => Pooled::detached(self.buffer.clone()),
        };
        self.buffer.clear();
        let overflowed = self.error.take().is_some();
        if overflowed { None } else { Some(output) }
    }

    #[cold]
    fn write_past_limit(&mut self, bytes: &[u8]) {
        match self.target {
            Target::Memory(_) => {
                self.error = Some(io::ErrorKind::StorageFull.into());
                self.buffer.clear();
            }
            Target::Stdout(_) if self.withheld_from.is_some() => {
                self.buffer.extend_from_slice(bytes);
            }
            Target::Stdout(_) => self.send_with(bytes),
        }
    }

    /// Sends the buffer to standard output, followed by `more`, which is so never copied.
    fn send_with(&mut self, more: &[u8]) {
        let Target::Stdout(stdout) = &mut self.target else {
            return;
        };
        if self.error.is_none() {
            self.error = stdout.send(&self.buffer, more).err();
        }
        self.buffer.clear();
    }
}

struct Stdout {
    line_buffered: bool,
    terminal: bool,
    /// How many bytes have been sent.
    written: u64,
    last_byte: Option<u8>,
}

impl Stdout {
    /// Writes all of `first` and then all of `second`.
    fn send(&mut self, first: &[u8], second: &[u8]) -> io::Result<()> {
        let Some(&last_byte) = second.last().or(first.last()) else {
            return Ok(());
        };
        self.last_byte = Some(last_byte);
        if self.terminal {
            console::hide_progress(last_byte == b'\n');
        }

        let fd = rustix::stdio::stdout();
        let length = (first.len() + second.len()) as u64;
        if (self.written..self.written + length).contains(&os::LONG_STREAM) {
            os::enlarge_pipe(fd);
        }
        self.written += length;

        let mut slices = [IoSlice::new(first), IoSlice::new(second)];
        let mut rest = &mut slices[..];
        while !rest.is_empty() {
            let sent = os::retry_until_ready(fd, PollFlags::OUT, || rustix::io::writev(fd, rest))?;
            IoSlice::advance_slices(&mut rest, sent);
        }
        Ok(())
    }
}
