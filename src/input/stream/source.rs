//! An open input, and the choice of how its blocks are read.

use super::bgzip::BgzipFile;
use super::block::BLOCK;
use super::file::SeekableFile;
use super::packed::PackedInput;
use super::reader::{BlockReader, Pace};
use crate::input::archive;
use crate::input::decode::{self, Decoding, Form, MAX_HEAD};
use crate::input::lookahead::Lookahead;
use crate::os;
use rustix::event::PollFlags;
use rustix::fd::OwnedFd;
use rustix::fs::{FileType, SeekFrom, Stat};
use std::io::{self, BufRead, Read};
use std::sync::Arc;

/// An open file, pipe or device.
pub struct Input {
    fd: Arc<OwnedFd>,
    pub stat: Stat,
    /// For a regular file that reports its size, the offset at which reading starts.
    origin: Option<u64>,
}

/// Where the blocks of an input come from.
pub enum Source<'a> {
    /// A regular file that needs no decoding.
    File(SeekableFile<'a>),
    /// A pipe or device that needs no decoding.
    Pipe(BlockReader<'a>),
    /// A regular file that needs only to be inflated, and whose blocks can be inflated in any
    /// order.
    Bgzip(BgzipFile<'a>),
    /// Anything else that is compressed, encoded or an archive.
    Packed(PackedInput),
}

impl Input {
    pub fn new(fd: OwnedFd) -> io::Result<Input> {
        let stat = rustix::fs::fstat(&fd)?;
        // Files in /proc claim to be empty, and must be read like pipes.
        let tells_size = FileType::from_raw_mode(stat.st_mode).is_file() && stat.st_size > 0;
        Ok(Input {
            fd: Arc::new(fd),
            stat,
            origin: tells_size.then_some(0),
        })
    }

    /// Standard input. If it is a file, reading starts where the last program left it.
    pub fn stdin() -> io::Result<Input> {
        let fd = rustix::io::fcntl_dupfd_cloexec(rustix::stdio::stdin(), 3)?;
        let mut input = Input::new(fd)?;
        if input.origin.is_some() {
            input.origin = rustix::fs::tell(&input.fd).ok();
        }
        Ok(input)
    }

    pub fn file_type(&self) -> FileType {
        FileType::from_raw_mode(self.stat.st_mode)
    }

    /// How many bytes there are to read, if that is known.
    pub fn size(&self) -> Option<u64> {
        let origin = self.origin?;
        Some((self.stat.st_size as u64).saturating_sub(origin))
    }

    /// Leaves a file `offset` bytes past where it was found, for the next program that shares
    /// it.
    pub fn leave_at(&self, offset: u64) -> io::Result<()> {
        if let Some(origin) = self.origin {
            rustix::fs::seek(&self.fd, SeekFrom::Start(origin + offset))?;
        }
        Ok(())
    }

    /// Goes to the end of the input. A pipe is read to its end, so that its writer gets no SIGPIPE.
    pub fn drain(&self) -> io::Result<()> {
        if rustix::fs::seek(&self.fd, SeekFrom::End(0)).is_err() {
            let mut reader = io::BufReader::with_capacity(BLOCK, self.reader());
            io::copy(&mut reader, &mut io::sink())?;
        }
        Ok(())
    }

    /// Reads the bytes as they are, in order.
    pub fn reader(&self) -> impl Read + Send + use<> {
        FdReader {
            fd: Arc::clone(&self.fd),
            total: 0,
        }
    }

    /// Whether it is a file that can be unpacked only sequentially, so that threads cannot share
    /// it.
    pub fn is_packed(&self, options: &archive::Options) -> bool {
        self.size().is_some() && matches!(self.source(options, true), Ok(Some(Source::Packed(_))))
    }

    /// Chooses how to read. On a pipe that may need decoding, this waits for the first bytes.
    ///
    /// Unless the input `is_wanted`, it has a source only if it may be an archive.
    pub fn source(
        &self,
        options: &archive::Options,
        is_wanted: bool,
    ) -> io::Result<Option<Source<'_>>> {
        let decoding = options.decoding;
        let bytes_to_skip = |form| match form {
            Form::Archive(_) if options.opens_archives => None,
            Form::Unsupported(_) if !is_wanted => None,
            _ => decoding.bytes_to_skip(form),
        };
        let packed = |reader, pace| {
            let options = options.clone();
            Source::Packed(PackedInput {
                reader,
                pace,
                options,
                is_wanted,
            })
        };

        let (Some(origin), Some(size)) = (self.origin, self.size()) else {
            let mut reader = Lookahead::new(self.reader());
            let needs_decoding = decoding != Decoding::None
                && bytes_to_skip(decode::sniff(&mut reader, options.opens_archives)) != Some(0);
            if decoding != Decoding::None {
                // An input that cannot be read is an error even if none of it is wanted.
                reader.fill_buf()?;
            }
            let reader = Box::new(reader);
            return Ok(if needs_decoding {
                Some(packed(reader, Pace::Live))
            } else {
                is_wanted.then(|| Source::Pipe(BlockReader::new(reader, Pace::Live)))
            });
        };
        let file = SeekableFile::new(&self.fd, origin, size);
        if decoding == Decoding::None {
            return Ok(Some(Source::File(file)));
        }
        let mut head = [0; MAX_HEAD];
        let length = file.read_at(0, &mut head)?;
        let head = &head[..length];
        let form = Form::of(head);
        if let Some(skipped) = bytes_to_skip(form) {
            return Ok(is_wanted.then(|| Source::File(file.skip(skipped as u64))));
        }
        match BgzipFile::open(file, head, decoding, options.opens_archives) {
            Some(bgzip) => Ok(is_wanted.then_some(Source::Bgzip(bgzip))),
            None => Ok(Some(packed(Box::new(self.reader()), Pace::Steady))),
        }
    }
}

/// Waits for input even on a descriptor that was left non-blocking.
struct FdReader {
    fd: Arc<OwnedFd>,
    /// How many bytes have been read.
    total: u64,
}

impl Read for FdReader {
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
