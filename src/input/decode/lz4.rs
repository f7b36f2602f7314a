//! Decompresses lz4 as it is read, through any number of concatenated frames.

use super::decompress::skip_skippable_frames;
use super::error::{CodecError, truncated, unreadable};
use super::form::{Compression, Form, LZ4_LEGACY_MAGIC};
use crate::input::lookahead::Lookahead;
use lz4_flex::frame::FrameDecoder;
use std::io::{self, BufRead, Read};

/// A reader of decompressed bytes, which returns every block before any corruption, and then the
/// error.
pub struct Lz4Reader<R: Read> {
    /// `None` only while it is being replaced.
    decoder: Option<FrameDecoder<EofTracker<R>>>,
    /// A frame in the legacy format has no end marker.
    is_legacy: bool,
}

/// Records the end of the input. `FrameDecoder` treats that as the end of a frame, and so cannot
/// report truncation itself.
struct EofTracker<R> {
    input: Lookahead<R>,
    reached_eof: bool,
}

impl<R: Read> Read for EofTracker<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer);
        self.reached_eof |= !buffer.is_empty() && !matches!(read, Ok(1..));
        read
    }
}

impl<R: Read> Lz4Reader<R> {
    pub fn new(mut input: Lookahead<R>) -> Self {
        Lz4Reader {
            is_legacy: input
                .peek(LZ4_LEGACY_MAGIC.len())
                .starts_with(LZ4_LEGACY_MAGIC),
            decoder: Some(FrameDecoder::new(EofTracker {
                input,
                reached_eof: false,
            })),
        }
    }
}

impl<R: Read> Read for Lz4Reader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let compression = Compression::Lz4;
        while let Some(decoder) = &mut self.decoder {
            let read = decoder.read(output);
            let EofTracker { input, reached_eof } = decoder.get_mut();
            match read {
                Ok(length @ 1..) => return Ok(length),
                Ok(0) if self.is_legacy || !*reached_eof => {
                    skip_skippable_frames(input, compression)?;
                    if input.fill_buf()?.is_empty() {
                        break;
                    }
                    // A decoder's buffers are sized for its first frame, so each frame gets a new
                    // one.
                    if Form::of(input.peek(LZ4_LEGACY_MAGIC.len())) == Form::Compressed(compression)
                        && let Some(used) = self.decoder.take()
                    {
                        *self = Lz4Reader::new(used.into_inner().input);
                    }
                }
                Err(cause) if !*reached_eof => {
                    let cause = CodecError::Corrupt(cause.to_string());
                    return Err(unreadable(compression, input.position(), cause));
                }
                _ => return Err(truncated(input, compression)),
            }
        }
        Ok(0)
    }
}
