//! The buffer that printers write to: in front of standard output, or in memory.

use super::console;
use crate::os;
use crate::pool::Pool;
use crate::sink::{PAGE, Pages};
use rustix::event::PollFlags;
use rustix::fd::{AsFd, OwnedFd};
use std::io::{self, IoSlice};

/// How much is buffered for standard output.
const STDOUT_BUFFER: usize = 128 << 10;

/// Writing never fails at once. The first error is kept for [`Writer::check`], and whatever
/// is written after it is dropped.
pub struct Writer {
    buffer: Vec<u8>,
    /// How much the buffer may hold.
    buffer_limit: usize,
    target: Target,
    /// While output is withheld, the index in the buffer at which that began.
    withheld_from: Option<usize>,
    error: Option<io::Error>,
}

enum Target {
    Stdout(Stdout),
    Memory(Memory),
}

/// Keeps each full buffer as a page.
struct Memory {
    pages: Pages,
    spare: Pool<Vec<u8>>,
    /// Holding more than this is an error. It is checked only when the buffer is full.
    total_limit: usize,
}

impl Writer {
    /// A terminal is always flushed after each line.
    pub fn stdout(line_buffered: bool, terminal: bool) -> Writer {
        Writer::stream(None, line_buffered, terminal)
    }

    /// A writer to a file that stands in for standard output.
    pub fn file(file: OwnedFd, line_buffered: bool) -> Writer {
        Writer::stream(Some(file), line_buffered, false)
    }

    fn stream(file: Option<OwnedFd>, line_buffered: bool, terminal: bool) -> Writer {
        let stdout = Stdout {
            file,
            line_buffered: line_buffered || terminal,
            terminal,
            written: 0,
            last_byte: None,
        };
        Writer::new(Target::Stdout(stdout), STDOUT_BUFFER)
    }

    /// A writer that holds up to about `limit` bytes for [`Writer::take_output`].
    pub fn memory(limit: usize) -> Writer {
        let memory = Memory {
            pages: Pages::default(),
            spare: Pool::default(),
            total_limit: limit,
        };
        Writer::new(Target::Memory(memory), limit.min(PAGE))
    }

    fn new(target: Target, buffer_limit: usize) -> Writer {
        Writer {
            buffer: Vec::new(),
            buffer_limit,
            target,
            withheld_from: None,
            error: None,
        }
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) {
        if self.buffer.len() + bytes.len() > self.buffer_limit {
            self.write_past_limit(bytes);
        } else {
            self.buffer.extend_from_slice(bytes);
        }
    }

    /// Writes the first `length` of `bytes`. If they are few, copying a fixed number and taking
    /// the rest back is quicker than calling `memcpy`.
    #[inline]
    pub fn write_front(&mut self, bytes: &[u8], length: usize) {
        const FEW: usize = 16;
        let old_length = self.buffer.len();
        if let Some(front) = bytes.first_chunk::<FEW>()
            && length <= FEW
            && old_length + FEW < self.buffer_limit
        {
            self.buffer.extend_from_slice(front);
            self.buffer.truncate(old_length + length);
        } else {
            self.write(&bytes[..length]);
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

    /// Writes the output of another thread.
    pub fn append(&mut self, output: &Pages) {
        let can_send = matches!(self.target, Target::Stdout(_)) && self.withheld_from.is_none();
        if can_send && self.buffer.len() + output.len() > self.buffer_limit {
            self.send_with(output.pieces());
            return;
        }
        for piece in output.pieces() {
            self.write(piece);
        }
        self.flush_if_line_buffered();
    }

    /// Ends the current line, if one has begun.
    pub fn finish_line(&mut self) {
        let last_flushed = match &self.target {
            Target::Stdout(stdout) => stdout.last_byte,
            // A page is put aside only when more follows it.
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

    /// How many bytes are held.
    #[inline]
    pub fn buffered(&self) -> usize {
        match &self.target {
            Target::Stdout(_) => self.buffer.len(),
            Target::Memory(memory) => memory.pages.len() + self.buffer.len(),
        }
    }

    #[inline]
    pub fn flush_if_line_buffered(&mut self) {
        if matches!(&self.target, Target::Stdout(stdout) if stdout.line_buffered) {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if self.withheld_from.is_none() {
            self.send_with([]);
        }
    }

    /// Keeps what is written from now on in the buffer, however much it is, until
    /// [`Writer::end_withholding`].
    pub fn withhold(&mut self) {
        self.withheld_from = Some(self.buffer.len());
    }

    /// Lets the withheld output go out if it is to be kept, and otherwise takes it back.
    pub fn end_withholding(&mut self, keep: bool) {
        if let Some(index) = self.withheld_from.take()
            && !keep
        {
            self.buffer.truncate(index);
        }
        self.flush_if_line_buffered();
    }

    /// Empties a writer to memory. Returns what it held, unless that passed the limit.
    pub fn take_output(&mut self) -> Option<Pages> {
        let Target::Memory(memory) = &mut self.target else {
            return None;
        };
        memory.pages.push(&mut self.buffer, &memory.spare);
        let output = std::mem::take(&mut memory.pages);
        let overflowed = self.error.take().is_some();
        if overflowed { None } else { Some(output) }
    }

    #[cold]
    fn write_past_limit(&mut self, mut bytes: &[u8]) {
        let total = self.buffered() + bytes.len();
        match &mut self.target {
            Target::Memory(memory) if total > memory.total_limit => {
                self.error = Some(io::ErrorKind::StorageFull.into());
                self.buffer.clear();
                memory.pages = Pages::default();
            }
            _ if self.withheld_from.is_some() => self.buffer.extend_from_slice(bytes),
            Target::Memory(memory) => {
                while self.buffer.len() + bytes.len() > PAGE {
                    let (fitting, rest) = bytes.split_at(PAGE.saturating_sub(self.buffer.len()));
                    self.buffer.extend_from_slice(fitting);
                    memory.pages.push(&mut self.buffer, &memory.spare);
                    bytes = rest;
                }
                self.buffer.extend_from_slice(bytes);
            }
            Target::Stdout(_) => self.send_with([bytes]),
        }
    }

    /// Sends the buffer and then `more` with `writev`, so that `more` is not copied.
    fn send_with<'a>(&mut self, more: impl IntoIterator<Item = &'a [u8]>) {
        let Target::Stdout(stdout) = &mut self.target else {
            return;
        };
        if self.error.is_none() {
            let mut pieces = vec![IoSlice::new(&self.buffer)];
            for piece in more {
                pieces.push(IoSlice::new(piece));
            }
            self.error = stdout.send(&mut pieces).err();
        }
        self.buffer.clear();
    }
}

struct Stdout {
    /// What is written to in its place, if anything.
    file: Option<OwnedFd>,
    line_buffered: bool,
    terminal: bool,
    /// How many bytes have been sent.
    written: u64,
    last_byte: Option<u8>,
}

impl Stdout {
    /// Writes all of the pieces, in order.
    fn send(&mut self, mut pieces: &mut [IoSlice]) -> io::Result<()> {
        let Some(&last_byte) = pieces.iter().rev().find_map(|piece| piece.last()) else {
            return Ok(());
        };
        self.last_byte = Some(last_byte);
        if self.terminal {
            console::hide_progress(last_byte == b'\n');
        }

        let fd = self
            .file
            .as_ref()
            .map_or(rustix::stdio::stdout(), AsFd::as_fd);
        let length: u64 = pieces.iter().map(|piece| piece.len() as u64).sum();
        if (self.written..self.written + length).contains(&os::LONG_STREAM) {
            os::enlarge_pipe(fd);
        }
        self.written += length;

        while !pieces.is_empty() {
            let write = || rustix::io::writev(fd, pieces);
            let sent = os::retry_until_ready(fd, PollFlags::OUT, write)?;
            IoSlice::advance_slices(&mut pieces, sent);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{PAGE, Writer};

    fn take(writer: &mut Writer) -> Option<Vec<u8>> {
        let output = writer.take_output()?;
        Some(output.pieces().flatten().copied().collect())
    }

    #[test]
    fn memory_keeps_all_that_is_not_discarded_across_pages() {
        let text: Vec<u8> = (0..3 * PAGE + 7).map(|index| (index % 251) as u8).collect();
        let mut writer = Writer::memory(usize::MAX);
        for piece_length in [1, 1000, PAGE - 1, PAGE, PAGE + 1, text.len()] {
            for piece in text.chunks(piece_length) {
                writer.write(piece);
            }
            writer.withhold();
            writer.write(&text);
            writer.end_withholding(false);
            writer.withhold();
            writer.write(&text);
            writer.end_withholding(true);
            writer.write(b"end");
            assert_eq!(writer.buffered(), 2 * text.len() + 3);
            assert!(take(&mut writer) == Some([&text[..], &text, b"end"].concat()));
        }
    }

    #[test]
    fn memory_past_its_limit_gives_nothing_and_can_be_used_again() {
        let mut writer = Writer::memory(2 * PAGE);
        for _ in 0..4 {
            writer.write(&[b'x'; PAGE]);
        }
        assert!(writer.check().is_err());
        assert_eq!(take(&mut writer), None);
        writer.write(b"next");
        assert_eq!(take(&mut writer).unwrap(), b"next");
    }
}
