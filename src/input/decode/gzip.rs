//! The header and the trailer round a gzip member's data (RFC 1952).
//!
//! `flate2` could parse these too, but its CRC-32 would take a tenth of the run time. `crc32fast`
//! uses wider SIMD instructions.

use super::error::{CodecError, truncated, unreadable};
use super::form::Compression;
use crate::input::lookahead::Lookahead;
use std::io::{self, BufRead, Read};

/// The magic number and the method, which is always deflate.
const MAGIC: &[u8] = b"\x1F\x8B\x08";
const FIXED_HEADER_LENGTH: usize = 10;
const TRAILER_LENGTH: usize = 8;

// The flags that say which fields follow the fixed header.
const HEADER_CHECKSUM: u8 = 1 << 1;
const EXTRA: u8 = 1 << 2;
const NAME: u8 = 1 << 3;
const COMMENT: u8 = 1 << 4;
const RESERVED: u8 = 0xE0;

/// The running CRC-32 and length, to check against the trailer.
#[derive(Default)]
pub struct Checks {
    checksum: crc32fast::Hasher,
    /// Only the low 32 bits of the length are stored.
    length: u32,
}

pub fn skip_header<R: Read>(input: &mut Lookahead<R>) -> io::Result<()> {
    let head = input.peek(FIXED_HEADER_LENGTH);
    if !MAGIC.starts_with(&head[..head.len().min(MAGIC.len())]) {
        return Err(corrupt(input, "incorrect header check"));
    }
    let header: [u8; FIXED_HEADER_LENGTH] = take(input)?;
    let flags = header[MAGIC.len()];
    if flags & RESERVED != 0 {
        return Err(corrupt(input, "unknown header flags set"));
    }
    if flags & EXTRA != 0 {
        let length = u16::from_le_bytes(take(input)?);
        input.skip(length.into());
    }
    for string in [NAME, COMMENT] {
        if flags & string != 0 {
            input.skip_until(0)?;
        }
    }
    if flags & HEADER_CHECKSUM != 0 {
        take::<2, R>(input)?;
    }
    Ok(())
}

impl Checks {
    pub fn add(&mut self, text: &[u8]) {
        self.checksum.update(text);
        self.length = self.length.wrapping_add(text.len() as u32);
    }

    pub fn read_trailer<R: Read>(&self, input: &mut Lookahead<R>) -> io::Result<()> {
        let trailer: [u8; TRAILER_LENGTH] = take(input)?;
        if !trailer.starts_with(&self.checksum.clone().finalize().to_le_bytes()) {
            Err(corrupt(input, "incorrect data check"))
        } else if !trailer.ends_with(&self.length.to_le_bytes()) {
            Err(corrupt(input, "incorrect length check"))
        } else {
            Ok(())
        }
    }
}

fn take<const N: usize, R: Read>(input: &mut Lookahead<R>) -> io::Result<[u8; N]> {
    let bytes = input.peek(N).first_chunk().copied();
    input.skip(N as u64);
    bytes.ok_or_else(|| truncated(input, Compression::Gzip))
}

fn corrupt<R: Read>(input: &Lookahead<R>, description: &str) -> io::Error {
    let cause = CodecError::Corrupt(description.to_owned());
    unreadable(Compression::Gzip, input.position(), cause)
}
