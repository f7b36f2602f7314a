//! Decompresses an input as it is read, through any number of members in a row.

use super::codec::{Codec, StreamState};
use super::error::{CodecError, DecodeError};
use super::form::Compression;
use std::io::{self, BufRead, Read};

/// A reader of decompressed bytes, which gives every byte before any damage and then an error.
pub struct Decompressor<R> {
    input: R,
    compression: Compression,
    /// `None` between members.
    codec: Option<Codec>,
    /// Whether the codec may have output left without more input. That output comes first, since
    /// reading a pipe could block.
    draining: bool,
    /// How many bytes of the input have been used.
    consumed: u64,
    /// A failure, kept until the bytes before it have been returned.
    failure: Option<CodecError>,
}

impl<R: BufRead> Decompressor<R> {
    pub fn new(input: R, compression: Compression) -> Self {
        Decompressor {
            input,
            compression,
            codec: None,
            draining: false,
            consumed: 0,
            failure: None,
        }
    }

    /// Skips the zeros with which tapes and xz pad a member. Returns whether anything follows them.
    fn skip_padding(&mut self) -> io::Result<bool> {
        loop {
            match self.input.fill_buf()?.first() {
                None => return Ok(false),
                Some(0) => self.consume(1),
                Some(_) => return Ok(true),
            }
        }
    }

    fn consume(&mut self, length: usize) {
        self.input.consume(length);
        self.consumed += length as u64;
    }

    fn truncated(&self) -> DecodeError {
        DecodeError::Truncated {
            compression: self.compression,
            offset: self.consumed,
        }
    }

    fn unreadable(&self, cause: CodecError) -> DecodeError {
        DecodeError::Unreadable {
            compression: self.compression,
            offset: self.consumed,
            cause,
        }
    }
}

impl<R: BufRead> Read for Decompressor<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(cause) = &self.failure {
                return Err(self.unreadable(cause.clone()).into());
            }
            let Some(codec) = &mut self.codec else {
                let member_follows = self.skip_padding()?;
                if !member_follows {
                    return Ok(0);
                }
                self.codec = Some(Codec::new(self.compression)?);
                continue;
            };
            let input = if self.draining {
                &[]
            } else {
                self.input.fill_buf()?
            };
            if input.is_empty() && !self.draining {
                return Err(self.truncated().into());
            }
            let step = codec.step(input, output);
            self.consume(step.read);
            self.draining = false;
            match step.state {
                StreamState::Unfinished => self.draining = step.written == output.len(),
                StreamState::Finished => self.codec = None,
                StreamState::Failed(cause) => self.failure = Some(cause),
            }
            if step.written > 0 {
                return Ok(step.written);
            }
        }
    }
}
