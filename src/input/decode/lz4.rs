//! Decompresses lz4 as it is read, through any number of frames in a row.

use super::decompress::skip_skippable_frames;
use super::error::{CodecError, truncated, unreadable};
use super::form::{Compression, Form, LZ4_LEGACY};
use crate::input::lookahead::Lookahead;
use lz4_flex::frame::FrameDecoder;
use std::io::{self, BufRead, Read};

/// A reader of decompressed bytes, which gives every block before any damage and then an error.
pub struct Lz4Reader<R: Read> {
    /// It is missing only while it is being replaced.
    decoder: Option<FrameDecoder<Watched<R>>>,
    /// A frame in the legacy format has no end marker.
    is_legacy: bool,
}

/// The decoder takes the end of its input for the end of a frame, so that has to be seen here.
struct Watched<R> {
    input: Lookahead<R>,
    has_run_out: bool,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer);
        self.has_run_out |= !buffer.is_empty() && !matches!(read, Ok(1..));
        read
    }
}

impl<R: Read> Lz4Reader<R> {
    pub fn new(mut input: Lookahead<R>) -> Self {
        Lz4Reader {
            is_legacy: input.peek(LZ4_LEGACY.len()).starts_with(LZ4_LEGACY),
            decoder: Some(FrameDecoder::new(Watched {
                input,
                has_run_out: false,
            })),
        }
    }
}

impl<R: Read> Read for Lz4Reader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let compression = Compression::Lz4;
        while let Some(decoder) = &mut self.decoder {
            let read = decoder.read(output);
            let Watched { input, has_run_out } = decoder.get_mut();
            match read {
                Ok(length @ 1..) => return Ok(length),
                Ok(0) if self.is_legacy || !*has_run_out => {
                    skip_skippable_frames(input, compression)?;
                    if input.fill_buf()?.is_empty() {
                        break;
                    }
                    // A decoder's buffers suit only the size of block that it first met.
                    if Form::of(input.peek(LZ4_LEGACY.len())) == Form::Compressed(compression)
                        && let Some(used) = self.decoder.take()
                    {
                        *self = Lz4Reader::new(used.into_inner().input);
                    }
                }
                Err(cause) if !*has_run_out => {
                    let cause = CodecError::Corrupt(cause.to_string());
                    return Err(unreadable(compression, input.position(), cause));
                }
                _ => return Err(truncated(input, compression)),
            }
        }
        Ok(0)
    }
}
