//! A bgzip file, of which any thread can inflate any block.
//!
//! A block is a *run* of whole members. Only runs that inflate without error are read this way.
//! From the first that fails, and in any case for the last member, the file is read sequentially
//! like any other gzip file, which finds the exact error and its offset.

use super::block::{BLOCK, Block, BlockMaker, Filled};
use super::file::SeekableFile;
use super::reader::{BlockReader, Pace};
use crate::input::decode::bgzip::{self, HEADER_LENGTH, Inflater, MAX_UNCOMPRESSED, SIZE_LENGTH};
use crate::input::decode::{self, Decoding, Form, Reader};
use crate::input::lookahead::Lookahead;
use crate::pool::Pool;
use std::io::Read;
use std::ops::Range;

pub struct BgzipFile<'a> {
    file: SeekableFile<'a>,
    decoding: Decoding,
    /// For the compressed bytes of runs.
    buffers: Pool<Vec<u8>>,
}

/// The offsets of a run in the file. The last is empty, and stands for all the rest.
pub type Run = Range<u64>;

/// Returned in place of a block when the file must be read sequentially from this run on.
pub struct ReadSequentially {
    offset: u64,
}

impl<'a> BgzipFile<'a> {
    /// Takes a file that starts with `head`, if it is bgzip and its text needs no more decoding.
    pub fn open(
        file: SeekableFile<'a>,
        head: &[u8],
        decoding: Decoding,
        opens_archives: bool,
    ) -> Option<Self> {
        bgzip::member_length(head)?;
        let file = BgzipFile {
            file,
            decoding,
            buffers: Pool::default(),
        };
        let form = decode::sniff(&mut Lookahead::new(file.text_from(0)), true);
        let is_opened = opens_archives && matches!(form, Form::Archive(_));
        (decoding.bytes_to_skip(form) == Some(0) && !is_opened).then_some(file)
    }

    /// Finds the runs, by the lengths in the members' headers.
    pub fn runs(&self) -> impl Iterator<Item = Run> + Send {
        let mut start = Some(0);
        std::iter::from_fn(move || {
            let run = self.run_at(start?);
            start = (!run.is_empty()).then_some(run.end);
            Some(run)
        })
    }

    fn run_at(&self, start: u64) -> Run {
        let mut run = start..start;
        let mut text_length = 0;
        let mut next_length = self.read_boundary(start, 0).map(|(_, length)| length);
        while let Some(length) = next_length
            && run.end - run.start < BLOCK as u64
            && let Some((size, following)) = self.read_boundary(run.end + length, SIZE_LENGTH)
            && size <= MAX_UNCOMPRESSED.min(BLOCK - text_length)
        {
            run.end += length;
            text_length += size;
            next_length = Some(following);
        }
        run
    }

    /// The uncompressed size of the member that ends at `offset`, which is in its last
    /// `size_length` bytes, and the length of the member that starts there.
    fn read_boundary(&self, offset: u64, size_length: usize) -> Option<(usize, u64)> {
        let mut boundary = [0; SIZE_LENGTH + HEADER_LENGTH];
        let wanted = &mut boundary[SIZE_LENGTH - size_length..];
        let read = self.file.read_at(offset - size_length as u64, wanted);
        if read.ok()? < wanted.len() {
            return None;
        }
        let (&size, header) = boundary.split_first_chunk()?;
        let length = bgzip::member_length(header)?;
        Some((u32::from_le_bytes(size) as usize, length as u64))
    }

    /// Inflates a run.
    pub fn block(&self, run: &Run, maker: &BlockMaker) -> Result<Block, ReadSequentially> {
        maker.make(run.start == 0, |buffer| {
            let offset = run.start;
            let length = self.inflate(run, &mut buffer[..BLOCK]);
            let length = length.ok_or(ReadSequentially { offset })?;
            let mut next = [0];
            if maker.options.strip_crlf && buffer[..length].ends_with(b"\r") {
                // Any error here recurs when the next run is read.
                let _ = self.text_from(run.end).read(&mut next);
            }
            Ok(Filled {
                length,
                before_newline: next == *b"\n",
            })
        })
    }

    fn inflate(&self, run: &Run, output: &mut [u8]) -> Option<usize> {
        let mut buffer = self.buffers.take();
        buffer.resize((run.end - run.start) as usize, 0);
        if run.is_empty() || self.file.read_at(run.start, &mut buffer).ok()? < buffer.len() {
            return None;
        }
        let mut inflater = Inflater::default();
        let mut members = &buffer[..];
        let mut length = 0;
        while !members.is_empty() {
            let (read, written) = inflater.inflate(members, &mut output[length..])?;
            members = &members[read..];
            length += written;
        }
        Some(length)
    }

    /// The reader of the rest of the file.
    pub fn rest(&self, ReadSequentially { offset }: ReadSequentially) -> BlockReader<'a> {
        let text = self.text_from(offset);
        if offset == 0 {
            BlockReader::new(text, Pace::Steady)
        } else {
            BlockReader::resuming(text)
        }
    }

    fn text_from(&self, offset: u64) -> Reader<'a> {
        let input = Lookahead::starting_at(offset, self.file.reader_from(offset));
        decode::inflate_gzip(input, self.decoding)
    }
}
