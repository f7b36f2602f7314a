//! An open input, and the three ways in which its blocks arrive: by offset, as a stream, or from a decoding thread.

use super::{BLOCK, Block, Blocks, Cleaning};
use crate::input::decode::{self, Decoding, Form, Reader};
use crate::os;
use crossbeam_channel::Receiver;
use rustix::event::PollFlags;
use rustix::fd::OwnedFd;
use rustix::fs::{FileType, SeekFrom, Stat};
use std::io::{self, Read};
use std::sync::Arc;

pub struct Input {
    fd: Arc<OwnedFd>,
    pub stat: Stat,
    /// For a regular file that tells its size, the offset at which reading starts.
    origin: Option<u64>,
}

impl Input {
    pub fn new(fd: OwnedFd) -> io::Result<Input> {
        let stat = rustix::fs::fstat(&fd)?;
        // Files in /proc claim to be empty.
        let origin =
            (FileType::from_raw_mode(stat.st_mode).is_file() && stat.st_size > 0).then_some(0);
        Ok(Input {
            fd: Arc::new(fd),
            stat,
            origin,
        })
    }

    pub fn stdin() -> io::Result<Input> {
        let input = Input::new(rustix::io::fcntl_dupfd_cloexec(rustix::stdio::stdin(), 3)?)?;
        Ok(Input {
            origin: input.origin.and_then(|_| rustix::fs::tell(&input.fd).ok()),
            ..input
        })
    }

    pub fn file_type(&self) -> FileType {
        FileType::from_raw_mode(self.stat.st_mode)
    }

    /// The bytes to be read, if that is known.
    pub fn size(&self) -> Option<u64> {
        self.origin
            .map(|origin| (self.stat.st_size as u64).saturating_sub(origin))
    }

    /// Leaves a file `offset` bytes past where it was found, for the next program that shares it.
    pub fn leave_at(&self, offset: u64) -> io::Result<()> {
        self.origin.map_or(Ok(()), |origin| {
            Ok(rustix::fs::seek(&self.fd, SeekFrom::Start(origin + offset)).map(drop)?)
        })
    }

    /// Reads a pipe to its end, so that its writer does not fail.
    pub fn drain(&self) -> io::Result<()> {
        match rustix::fs::seek(&self.fd, SeekFrom::End(0)) {
            Ok(_) => Ok(()),
            Err(_) => io::copy(
                &mut io::BufReader::with_capacity(BLOCK, self.reader()),
                &mut io::sink(),
            )
            .map(drop),
        }
    }

    pub fn reader(&self) -> impl Read + Send + use<> {
        Patient {
            fd: Arc::clone(&self.fd),
            total: 0,
        }
    }

    /// Chooses how to read. On a pipe that is to be decoded, this waits for the first bytes.
    pub fn source(&self, decoding: Decoding, cleaning: Cleaning) -> io::Result<Source<'_>> {
        if let (Some(origin), Some(size)) = (self.origin, self.size()) {
            let mut file = Seekable {
                fd: &self.fd,
                origin,
                size,
            };
            let mut head = [0; 32];
            let length = if decoding == Decoding::None {
                0
            } else {
                file.read_at(0, &mut head)?
            };
            if let Some(skipped) = decoding.skips(Form::of(&head[..length])) {
                (file.origin, file.size) =
                    (origin + skipped as u64, size.saturating_sub(skipped as u64));
                return Ok(Source::File(file));
            }
        }
        let reader: Reader = Box::new(self.reader());
        let (form, reader) = if decoding == Decoding::None {
            (Form::Other, reader)
        } else {
            decode::sniff(reader)?
        };
        if decoding.skips(form) == Some(0) {
            return Ok(Source::BlockReader(BlockReader::new(reader)));
        }
        let (sender, receiver) = crossbeam_channel::bounded(4);
        // The thread is never joined, because it may be waiting on a pipe when the search is over.
        std::thread::Builder::new().spawn(move || {
            match decode::decode(reader, form, decoding) {
                Ok(reader) => {
                    let (mut stream, blocks) = (BlockReader::new(reader), Blocks::new(cleaning));
                    while stream
                        .next(&blocks)
                        .is_some_and(|block| sender.send(block).is_ok())
                    {}
                }
                Err(error) => drop(sender.send(Err(error))),
            }
        })?;
        Ok(Source::Decoded(receiver))
    }
}

/// Reads that wait rather than fail when there is nothing yet.
struct Patient {
    fd: Arc<OwnedFd>,
    total: u64,
}

impl Read for Patient {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = os::retry_until_ready(&self.fd, PollFlags::IN, || {
            rustix::io::read(&self.fd, &mut *buffer)
        })?;
        if (self.total..self.total + length as u64).contains(&os::LONG_STREAM) {
            os::enlarge_pipe(&self.fd);
        }
        self.total += length as u64;
        Ok(length)
    }
}

pub enum Source<'a> {
    File(Seekable<'a>),
    BlockReader(BlockReader),
    Decoded(Receiver<io::Result<Block>>),
}

#[derive(Clone, Copy)]
pub struct Seekable<'a> {
    fd: &'a OwnedFd,
    origin: u64,
    /// The size when it was opened.
    size: u64,
}

pub fn shrunk() -> io::Error {
    io::Error::other("the file shrank while it was being read")
}

impl Seekable<'_> {
    /// Fills `buffer`, unless the file ends first.
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut length = 0;
        while length < buffer.len() {
            let (rest, at) = (&mut buffer[length..], offset + length as u64);
            let more = os::retry_until_ready(self.fd, PollFlags::IN, || {
                rustix::io::pread(self.fd, &mut *rest, self.origin + at)
            })?;
            length += more;
            // A short read that ends at the known size spares asking again.
            if more == 0 || at + more as u64 == self.size {
                break;
            }
        }
        Ok(length)
    }

    /// How many blocks there are, if the file keeps its size.
    pub fn block_count(&self) -> u64 {
        self.size / BLOCK as u64 + 1
    }

    pub fn block(&self, index: u64, blocks: &Blocks) -> io::Result<Block> {
        let mut last = false;
        let mut block = blocks.make(index == 0, |buffer| {
            // The byte after the block says whether a CR at its end is half of a CRLF.
            let length = self.read_at(
                index * BLOCK as u64,
                &mut buffer[..BLOCK + usize::from(blocks.cleaning.crlf)],
            )?;
            last = length < BLOCK;
            if last {
                self.check_size(index * BLOCK as u64 + length as u64)?;
            }
            Ok((length.min(BLOCK), length > BLOCK && buffer[BLOCK] == b'\n'))
        })?;
        block.last = last;
        if index == 0 && blocks.cleaning.nuls && self.size > BLOCK as u64 / 2 && self.has_hole() {
            block.binary_from = Some(0);
        }
        Ok(block)
    }

    /// Fails if the file has become shorter than it was, since its end may then have gone unread.
    fn check_size(&self, read: u64) -> io::Result<()> {
        // Files in /sys are always shorter than they claim.
        let shrank = read < self.size
            && (rustix::fs::fstat(self.fd)?.st_size as u64) < self.origin + self.size;
        if shrank { Err(shrunk()) } else { Ok(()) }
    }

    /// A hole reads as NULs, so grep takes a sparse file for binary from its first byte.
    fn has_hole(&self) -> bool {
        rustix::fs::seek(self.fd, SeekFrom::Hole(self.origin))
            .is_ok_and(|hole| hole < self.origin + self.size)
    }
}

/// Blocks of whatever each read brings.
pub struct BlockReader {
    /// `None` once it has ended or failed.
    reader: Option<Reader>,
    first: bool,
    /// A CR ended the last read, and may be half of a CRLF.
    carriage_return: bool,
}

impl BlockReader {
    pub fn new(reader: Reader) -> BlockReader {
        BlockReader {
            reader: Some(reader),
            first: true,
            carriage_return: false,
        }
    }

    pub fn next(&mut self, blocks: &Blocks) -> Option<io::Result<Block>> {
        let mut reader = self.reader.take()?;
        Some(blocks.make(std::mem::take(&mut self.first), |buffer| {
            let held = usize::from(self.carriage_return);
            buffer[0] = b'\r';
            let length = reader.read(&mut buffer[held..BLOCK])?;
            self.reader = (length > 0).then_some(reader);
            self.carriage_return =
                length > 0 && blocks.cleaning.crlf && buffer[held + length - 1] == b'\r';
            Ok((held + length - usize::from(self.carriage_return), false))
        }))
    }
}
