//! An open input, and the choice of how its blocks are read.

use super::block::{BLOCK, Block, BlockMaker, BlockOptions};
use super::file::SeekableFile;
use super::reader::BlockReader;
use crate::input::decode::{self, Decoding, Form, Reader};
use crate::os;
use crossbeam_channel::Receiver;
use rustix::event::PollFlags;
use rustix::fd::OwnedFd;
use rustix::fs::{FileType, SeekFrom, Stat};
use std::io::{self, Read};
use std::sync::Arc;

/// How many bytes are enough to tell what form a file is in.
const SIGNATURE_LENGTH: usize = 32;

/// How many blocks a decoding thread may be ahead of the search.
const DECODED_AHEAD: usize = 4;

/// An open file, pipe or device.
pub struct Input {
    fd: Arc<OwnedFd>,
    pub stat: Stat,
    /// For a regular file that tells its size, the offset at which reading starts.
    origin: Option<u64>,
}

/// Where the blocks of an input come from.
pub enum Source<'a> {
    /// A regular file that needs no decoding.
    File(SeekableFile<'a>),
    /// A pipe or device that needs no decoding.
    Pipe(BlockReader),
    /// A thread that decodes the input.
    Decoded(Receiver<io::Result<Block>>),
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

    /// Goes to the end of the input. A pipe is read there, so that its writer does not fail.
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

    /// Chooses how to read. On a pipe that may need decoding, this waits for the first bytes.
    pub fn source(&self, decoding: Decoding, options: BlockOptions) -> io::Result<Source<'_>> {
        if let Some(file) = self.as_plain_file(decoding)? {
            return Ok(Source::File(file));
        }
        let reader: Reader = Box::new(self.reader());
        if decoding == Decoding::None {
            return Ok(Source::Pipe(BlockReader::new(reader)));
        }
        let (form, reader) = decode::sniff(reader)?;
        if decoding.bytes_to_skip(form) == Some(0) {
            return Ok(Source::Pipe(BlockReader::new(reader)));
        }
        decode_on_a_thread(reader, form, decoding, options).map(Source::Decoded)
    }

    /// The input as a file, if it is one and needs no more decoding than to skip its byte
    /// order mark.
    fn as_plain_file(&self, decoding: Decoding) -> io::Result<Option<SeekableFile<'_>>> {
        let (Some(origin), Some(size)) = (self.origin, self.size()) else {
            return Ok(None);
        };
        let file = SeekableFile::new(&self.fd, origin, size);
        if decoding == Decoding::None {
            return Ok(Some(file));
        }
        let mut signature = [0; SIGNATURE_LENGTH];
        let length = file.read_at(0, &mut signature)?;
        let skipped = decoding.bytes_to_skip(Form::of(&signature[..length]));
        Ok(skipped.map(|skipped| file.skip(skipped as u64)))
    }
}

fn decode_on_a_thread(
    reader: Reader,
    form: Form,
    decoding: Decoding,
    options: BlockOptions,
) -> io::Result<Receiver<io::Result<Block>>> {
    let (sender, receiver) = crossbeam_channel::bounded(DECODED_AHEAD);
    // The thread is never joined, because it may be waiting on a pipe when the search is over.
    // A send fails only once the search is over, and then nobody wants the result.
    std::thread::Builder::new().spawn(move || {
        let mut blocks = match decode::decode(reader, form, decoding) {
            Ok(decoded) => BlockReader::new(decoded),
            Err(error) => {
                let _ = sender.send(Err(error));
                return;
            }
        };
        let maker = BlockMaker::new(options);
        while let Some(block) = blocks.next(&maker) {
            if sender.send(block).is_err() {
                break;
            }
        }
    })?;
    Ok(receiver)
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
