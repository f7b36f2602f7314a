//! A regular file, of which any thread can read any block.
//!
//! Files are read with `pread` and not mapped, so that one that shrinks cannot raise SIGBUS.

use super::block::{BLOCK, Block, BlockMaker, Filled};
use super::error::Error;
use crate::os;
use rustix::event::PollFlags;
use rustix::fd::OwnedFd;
use rustix::fs::SeekFrom;
use std::io::{self, Read};

#[derive(Clone, Copy)]
pub struct SeekableFile<'a> {
    fd: &'a OwnedFd,
    /// The position in the file that counts as offset 0.
    origin: u64,
    /// How many bytes followed the origin when the file was opened.
    size: u64,
}

impl<'a> SeekableFile<'a> {
    pub fn new(fd: &'a OwnedFd, origin: u64, size: u64) -> Self {
        SeekableFile { fd, origin, size }
    }

    /// The file without its first `length` bytes.
    pub fn skip(self, length: u64) -> Self {
        SeekableFile {
            fd: self.fd,
            origin: self.origin + length,
            size: self.size.saturating_sub(length),
        }
    }

    /// Fills `buffer` unless the file ends first, and returns how much was read.
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut length = 0;
        while length < buffer.len() {
            let rest = &mut buffer[length..];
            let at = offset + length as u64;
            let more = os::retry_until_ready(self.fd, PollFlags::IN, || {
                rustix::io::pread(self.fd, &mut *rest, self.origin + at)
            })?;
            length += more;
            // Stopping at the known size spares a system call that would read nothing.
            if more == 0 || at + more as u64 == self.size {
                break;
            }
        }
        Ok(length)
    }

    /// Reads the bytes from `offset` on, in order.
    pub fn reader_from(self, offset: u64) -> impl Read + 'a {
        FileReader { file: self, offset }
    }

    /// Whether the file ends as a zip archive with no comment does. A self-extracting archive or an
    /// executable jar cannot be detected from its start.
    pub fn ends_like_zip(&self) -> bool {
        let mut end = [0; 22];
        let offset = self.size.saturating_sub(end.len() as u64);
        self.read_at(offset, &mut end).is_ok() && end.starts_with(b"PK\x05\x06")
    }

    /// Reads one block. The first short one is the last, so a file that grows is read to its
    /// new end.
    pub fn block(&self, index: u64, maker: &BlockMaker) -> io::Result<Block> {
        let offset = index * BLOCK as u64;
        let mut last = false;
        let mut block = maker.make::<io::Error>(index == 0, |buffer| {
            // The byte after the block says whether a CR at its end is half of a CRLF.
            let wanted = BLOCK + usize::from(maker.options.strip_crlf);
            let length = self.read_at(offset, &mut buffer[..wanted])?;
            last = length < BLOCK;
            if last {
                self.check_end(offset + length as u64)?;
            }
            Ok(Filled {
                length: length.min(BLOCK),
                before_newline: length > BLOCK && buffer[BLOCK] == b'\n',
            })
        })?;
        block.last = last;
        if index == 0 && maker.options.detect_binary && self.is_sparse() {
            block.binary_from = Some(0);
        }
        Ok(block)
    }

    /// Fails if the file ended at `end` because it has become shorter, since what it lost has
    /// gone unread.
    fn check_end(&self, end: u64) -> io::Result<()> {
        if end >= self.size {
            return Ok(());
        }
        // Files in /sys always end before the size that they claim, and still claim it.
        let size_now = rustix::fs::fstat(self.fd)?.st_size as u64;
        if size_now < self.origin + self.size {
            return Err(Error::Shrank.into());
        }
        Ok(())
    }

    /// Whether the file has a hole. A hole reads as NULs, so grep treats a sparse file as binary
    /// from its first byte. In a small file the first read shows the NULs anyway.
    fn is_sparse(&self) -> bool {
        if self.size <= BLOCK as u64 / 2 {
            return false;
        }
        // The probe moves the file's position, which standard input shares with other programs.
        let Ok(position) = rustix::fs::tell(self.fd) else {
            return false;
        };
        let hole = rustix::fs::seek(self.fd, SeekFrom::Hole(self.origin));
        let _ = rustix::fs::seek(self.fd, SeekFrom::Start(position));
        hole.is_ok_and(|hole| hole < self.origin + self.size)
    }
}

struct FileReader<'a> {
    file: SeekableFile<'a>,
    offset: u64,
}

impl Read for FileReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read_at(self.offset, buffer)?;
        self.offset += length as u64;
        Ok(length)
    }
}
