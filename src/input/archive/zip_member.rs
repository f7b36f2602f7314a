//! Reads the local header and the data of one member of a zip archive.
//!
//! A program that writes to a pipe cannot go back to put a member's size in its header. It writes a
//! *data descriptor* after the data instead, with the checksum and the sizes. Such a member ends at
//! the first descriptor that has the right size, or else where its compressed stream ends.

use super::error::{ArchiveError, cut_short};
use crate::input::decode::{Codec, CodecError, Compression, StreamState};
use crate::input::lookahead::Lookahead;
use std::io::{self, BufRead, Read};

pub const FORMAT: &str = "zip";
/// The fixed part of a local header.
const HEADER_LENGTH: u64 = 30;
const DESCRIPTOR: &[u8] = b"PK\x07\x08";
/// A descriptor with its signature, and with sizes of 32 bits.
const DESCRIPTOR_LENGTH: usize = 16;

// General purpose bit flags.
const ENCRYPTED: u64 = 1;
const HAS_DESCRIPTOR: u64 = 1 << 3;

/// The id of the Zip64 extra field, and the value of a 32-bit size that defers to it.
const ZIP64: u64 = 1;
const SEE_ZIP64: u64 = u32::MAX as u64;

/// The little-endian integer in the `length` bytes at `at`. Bytes that are missing count as zeros.
pub fn number(bytes: &[u8], at: usize, length: usize) -> u64 {
    let field = bytes.iter().skip(at).take(length).rev();
    field.fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Reads exactly `length` bytes.
pub fn take<R: Read>(input: &mut Lookahead<R>, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match input.by_ref().take(length).read_to_end(&mut bytes) {
        Ok(read) if read as u64 == length => Ok(bytes),
        _ => Err(cut_short(input, FORMAT)),
    }
}

pub struct Member {
    pub name: Vec<u8>,
    pub is_directory: bool,
    flags: u64,
    method: u64,
    is_zip64: bool,
    /// The offsets in the archive at which the data starts, and ends if that is known.
    start: u64,
    end: Option<u64>,
    pub expected_checksum: u64,
    checksum: crc32fast::Hasher,
    state: State,
}

enum State {
    /// The data has not been opened, or has turned out to be damaged.
    Closed,
    Stored,
    Compressed(Codec),
    /// The error is deferred until the bytes before it have been returned.
    Failed(CodecError),
    /// All the text has been returned, and its CRC is yet to be checked.
    Complete,
    /// The input is past the data and any descriptor.
    Passed,
}

impl Member {
    /// Reads the local header at the current position.
    pub fn read_header<R: Read>(input: &mut Lookahead<R>) -> io::Result<Member> {
        let header = take(input, HEADER_LENGTH)?;
        let name = take(input, number(&header, 26, 2))?;
        let extra = take(input, number(&header, 28, 2))?;

        let flags = number(&header, 6, 2);
        let zip64 = extra_field(&extra, ZIP64);
        let mut length = number(&header, 18, 4);
        if let Some(sizes) = zip64
            && length == SEE_ZIP64
        {
            // The uncompressed size comes first, if it is there.
            length = number(sizes, if sizes.len() < 16 { 0 } else { 8 }, 8);
        }
        let start = input.position();
        let is_length_known = flags & HAS_DESCRIPTOR == 0 || ![0, SEE_ZIP64].contains(&length);
        Ok(Member {
            is_directory: name.ends_with(b"/") && [0, SEE_ZIP64].contains(&number(&header, 22, 4)),
            name,
            flags,
            method: number(&header, 8, 2),
            is_zip64: zip64.is_some(),
            start,
            end: is_length_known.then_some(start.saturating_add(length)),
            expected_checksum: number(&header, 14, 4),
            checksum: crc32fast::Hasher::new(),
            state: State::Closed,
        })
    }

    /// Makes the data ready to be read, if it can be.
    pub fn open(&mut self) -> io::Result<()> {
        if self.flags & ENCRYPTED != 0 {
            return Err(ArchiveError::Encrypted.into());
        }
        self.state = match self.method {
            _ if self.end == Some(self.start) => State::Stored,
            0 => State::Stored,
            8 => State::Compressed(Codec::new(Compression::Gzip)?),
            12 => State::Compressed(Codec::new(Compression::Bzip2)?),
            93 => State::Compressed(Codec::new(Compression::Zstd)?),
            95 => State::Compressed(Codec::new(Compression::Xz)?),
            other => {
                let method = method_name(other);
                return Err(ArchiveError::UnknownMethod { method }.into());
            }
        };
        Ok(())
    }

    pub fn read<R: Read>(
        &mut self,
        input: &mut Lookahead<R>,
        output: &mut [u8],
    ) -> io::Result<usize> {
        loop {
            let written = match &self.state {
                State::Closed | State::Passed => return Ok(0),
                State::Stored | State::Compressed(_) => self.step(input, output)?,
                State::Failed(cause) => {
                    let offset = input.position();
                    let cause = cause.clone();
                    return Err(ArchiveError::Unreadable { offset, cause }.into());
                }
                State::Complete => {
                    self.skip_to_end(input)?;
                    if u64::from(self.checksum.clone().finalize()) != self.expected_checksum {
                        return Err(ArchiveError::WrongChecksum.into());
                    }
                    0
                }
            };
            if written > 0 {
                self.checksum.update(&output[..written]);
                return Ok(written);
            }
        }
    }

    /// Skips whatever of the member has not been read.
    pub fn skip<R: Read>(&mut self, input: &mut Lookahead<R>) -> io::Result<()> {
        // A descriptor need not have its signature, and then only decompressing finds the end.
        while self.end.is_none() && matches!(self.state, State::Compressed(_)) {
            self.step(input, &mut [0; 32 << 10])?;
        }
        if self.end.is_none() && !matches!(self.state, State::Complete | State::Passed) {
            while let length @ 1.. = self.data_ahead(input)? {
                input.consume(length);
            }
        }
        match self.state {
            State::Passed => Ok(()),
            _ => self.skip_to_end(input),
        }
    }

    /// Decompresses or copies some of the data, and returns how much text that gave.
    fn step<R: Read>(&mut self, input: &mut Lookahead<R>, output: &mut [u8]) -> io::Result<usize> {
        let ahead = self.data_ahead(input);
        let mut data = &input.peek(0)[..*ahead.as_ref().unwrap_or(&0)];
        let State::Compressed(codec) = &mut self.state else {
            let length = data.read(output)?;
            input.consume(length);
            if ahead? == 0 {
                self.state = State::Complete;
            }
            return Ok(length);
        };
        // With no data, the codec may still have text to give.
        let step = codec.step(data, output);
        input.consume(step.read);
        match step.state {
            StreamState::Finished => {
                // The header's length may be damaged, and would then lead past the next members.
                self.end = Some(input.position());
                self.state = State::Complete;
            }
            StreamState::Failed(cause) => self.state = State::Failed(cause),
            StreamState::Unfinished if step.read == 0 && step.written == 0 => {
                ahead?;
                let cause = CodecError::Corrupt("the data ends too soon".to_owned());
                self.state = State::Failed(cause);
            }
            StreamState::Unfinished => {}
        }
        Ok(step.written)
    }

    /// How many of the bytes in the input's buffer are surely data. It is 0 only at the data's end.
    fn data_ahead<R: Read>(&self, input: &mut Lookahead<R>) -> io::Result<usize> {
        let position = input.position();
        if self.end == Some(position) {
            return Ok(0);
        }
        let ahead = input.peek(DESCRIPTOR_LENGTH);
        if ahead.is_empty() {
            return Err(cut_short(input, FORMAT));
        }
        if let Some(end) = self.end {
            return Ok((end - position).min(ahead.len() as u64) as usize);
        }
        let Some(last_start) = ahead.len().checked_sub(DESCRIPTOR_LENGTH) else {
            // The input ends here, perhaps within the descriptor.
            return match memchr::memmem::find(ahead, DESCRIPTOR) {
                Some(0) => Err(cut_short(input, FORMAT)),
                end => Ok(end.unwrap_or(ahead.len())),
            };
        };
        let ends_data = |&at: &usize| {
            let length = position + at as u64 - self.start;
            at <= last_start && number(ahead, at + 8, 4) == length & SEE_ZIP64
        };
        let end = memchr::memmem::find_iter(ahead, DESCRIPTOR).find(ends_data);
        Ok(end.unwrap_or(last_start + 1))
    }

    /// Skips what is left of data whose length is known, and reads any descriptor.
    fn skip_to_end<R: Read>(&mut self, input: &mut Lookahead<R>) -> io::Result<()> {
        let mut is_whole = input.skip(self.end.map_or(0, |end| end - input.position()));
        if self.flags & HAS_DESCRIPTOR != 0 {
            if input.peek(DESCRIPTOR_LENGTH).starts_with(DESCRIPTOR) {
                input.consume(DESCRIPTOR.len());
            }
            self.expected_checksum = number(input.peek(4), 0, 4);
            // Some programs write 64-bit sizes without a Zip64 extra field. The extra bytes are
            // skipped in the search for the next signature.
            let size_length = if self.is_zip64 { 8 } else { 4 };
            is_whole &= input.skip(4 + 2 * size_length);
        }
        self.state = State::Passed;
        if is_whole {
            Ok(())
        } else {
            Err(cut_short(input, FORMAT))
        }
    }
}

/// The data of the field with this id. Each field starts with its id and its length.
fn extra_field(mut fields: &[u8], id: u64) -> Option<&[u8]> {
    loop {
        let length = number(fields, 2, 2) as usize;
        let (data, rest) = fields.get(4..)?.split_at_checked(length)?;
        if number(fields, 0, 2) == id {
            return Some(data);
        }
        fields = rest;
    }
}

fn method_name(method: u64) -> String {
    match method {
        1 => "Shrink".to_owned(),
        6 => "Implode".to_owned(),
        9 => "Deflate64".to_owned(),
        14 => "LZMA".to_owned(),
        98 => "PPMd".to_owned(),
        _ => format!("method {method}"),
    }
}
