//! Puts the decompression libraries behind one interface.

use super::error::CodecError;
use super::form::Compression;
use super::lzw::Lzw;
use liblzma::stream::Stream;
use std::io;
use zstd::zstd_safe::zstd_sys::ZSTD_ErrorCode::ZSTD_error_frameParameter_windowTooLarge;
use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer};

/// The base-2 logarithm of the largest window allowed. A file chooses its own window, so without a
/// limit it could claim any amount of memory.
const MAX_WINDOW_LOG: u32 = 29;
const MAX_WINDOW: u64 = 1 << MAX_WINDOW_LOG;
const WINDOW_TOO_BIG: CodecError = CodecError::WindowTooBig {
    limit_bytes: MAX_WINDOW,
};

/// xz limits all its memory together, so its state needs an allowance beside the window.
const XZ_MEMORY_LIMIT: u64 = MAX_WINDOW + (1 << 20);
const ZSTD_BLOCK_HEADER_SIZE: usize = 3;

/// zstd returns error codes negated.
const ZSTD_WINDOW_TOO_LARGE: usize =
    (ZSTD_error_frameParameter_windowTooLarge as usize).wrapping_neg();

/// A decompressor for one member: a part of a file that is complete in itself, which zstd calls a
/// frame, and xz and bzip2 a stream.
pub enum Codec {
    /// Raw deflate, as in a gzip member or a zip archive's.
    Deflate(flate2::Decompress),
    Zstd(Zstd),
    /// xz or lzma.
    Xz(Stream),
    Bzip2(bzip2::Decompress),
    Lzw(Box<Lzw>),
}

/// What one call to a codec did. It may have written output even if it failed.
pub struct Step {
    pub read: usize,
    pub written: usize,
    pub state: StreamState,
}

/// Where a step left the member.
pub enum StreamState {
    Unfinished,
    Finished,
    Failed(CodecError),
}

impl Codec {
    pub fn new(compression: Compression) -> io::Result<Codec> {
        let codec = match compression {
            Compression::Gzip => {
                let has_zlib_header = false;
                Codec::Deflate(flate2::Decompress::new(has_zlib_header))
            }
            Compression::Zstd => Codec::Zstd(Zstd::new()?),
            Compression::Xz => {
                let flags = 0;
                Codec::Xz(Stream::new_stream_decoder(XZ_MEMORY_LIMIT, flags)?)
            }
            Compression::Bzip2 => {
                let save_memory = false;
                Codec::Bzip2(bzip2::Decompress::new(save_memory))
            }
            Compression::Lzma => Codec::Xz(Stream::new_lzma_decoder(XZ_MEMORY_LIMIT)?),
            Compression::Lzw => Codec::Lzw(Box::default()),
            // `lz4_flex` has no push interface, so lz4 has `Lz4Reader` in place of a codec.
            Compression::Lz4 => return Err(io::ErrorKind::Unsupported.into()),
        };
        Ok(codec)
    }

    /// Whether the member would be complete if the input ended here.
    pub fn may_end_with_input(&self) -> bool {
        matches!(self, Codec::Lzw(decoder) if decoder.has_header())
    }

    /// Decompresses some of `input` into `output`.
    pub fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        match self {
            Codec::Deflate(decoder) => step_deflate(decoder, input, output),
            Codec::Zstd(decoder) => decoder.step(input, output),
            Codec::Xz(decoder) => step_xz(decoder, input, output),
            Codec::Bzip2(decoder) => step_bzip2(decoder, input, output),
            Codec::Lzw(decoder) => step_lzw(decoder, input, output),
        }
    }
}

fn corrupt(description: impl ToString) -> StreamState {
    StreamState::Failed(CodecError::Corrupt(description.to_string()))
}

fn step_deflate(decoder: &mut flate2::Decompress, input: &[u8], output: &mut [u8]) -> Step {
    let read_before = decoder.total_in();
    let written_before = decoder.total_out();
    let state = match decoder.decompress(input, output, flate2::FlushDecompress::None) {
        Ok(flate2::Status::StreamEnd) => StreamState::Finished,
        Ok(_) => StreamState::Unfinished,
        Err(error) => corrupt(error.message().unwrap_or("invalid data")),
    };
    Step {
        read: (decoder.total_in() - read_before) as usize,
        written: (decoder.total_out() - written_before) as usize,
        state,
    }
}

fn step_xz(decoder: &mut Stream, input: &[u8], output: &mut [u8]) -> Step {
    let read_before = decoder.total_in();
    let written_before = decoder.total_out();
    let state = match decoder.process(input, output, liblzma::stream::Action::Run) {
        Ok(liblzma::stream::Status::StreamEnd) => StreamState::Finished,
        Ok(_) => StreamState::Unfinished,
        Err(liblzma::stream::Error::MemLimit) => StreamState::Failed(WINDOW_TOO_BIG),
        Err(error) => corrupt(error),
    };
    Step {
        read: (decoder.total_in() - read_before) as usize,
        written: (decoder.total_out() - written_before) as usize,
        state,
    }
}

fn step_bzip2(decoder: &mut bzip2::Decompress, input: &[u8], output: &mut [u8]) -> Step {
    let read_before = decoder.total_in();
    let written_before = decoder.total_out();
    let state = match decoder.decompress(input, output) {
        Ok(bzip2::Status::StreamEnd) => StreamState::Finished,
        Ok(_) => StreamState::Unfinished,
        Err(error) => corrupt(error),
    };
    Step {
        read: (decoder.total_in() - read_before) as usize,
        written: (decoder.total_out() - written_before) as usize,
        state,
    }
}

fn step_lzw(decoder: &mut Lzw, input: &[u8], output: &mut [u8]) -> Step {
    let room = output.len();
    let mut unread = input;
    let mut unwritten = output;
    let outcome = decoder.run(&mut unread, &mut unwritten);
    Step {
        read: input.len() - unread.len(),
        written: room - unwritten.len(),
        state: outcome.map_or_else(corrupt, |()| StreamState::Unfinished),
    }
}

/// zstd's decoder, fed no more than it asks for. Given more, it can fail on a later block in the
/// same call, and lose the output of the good ones.
pub struct Zstd {
    decoder: DCtx<'static>,
    /// How many bytes of input it wants next.
    wanted: usize,
}

impl Zstd {
    fn new() -> io::Result<Zstd> {
        let mut decoder = DCtx::try_create().ok_or(io::ErrorKind::OutOfMemory)?;
        decoder
            .set_parameter(DParameter::WindowLogMax(MAX_WINDOW_LOG))
            .map_err(|code| io::Error::other(zstd_safe::get_error_name(code)))?;
        Ok(Zstd { decoder, wanted: 1 })
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let mut input = InBuffer::around(&input[..input.len().min(self.wanted)]);
        let mut output = OutBuffer::around(output);
        let state = match self.decoder.decompress_stream(&mut output, &mut input) {
            Ok(0) => StreamState::Finished,
            Ok(hint) => {
                // The hint includes the header of the next block.
                self.wanted = hint.saturating_sub(ZSTD_BLOCK_HEADER_SIZE).max(1);
                StreamState::Unfinished
            }
            Err(ZSTD_WINDOW_TOO_LARGE) => StreamState::Failed(WINDOW_TOO_BIG),
            Err(code) => corrupt(zstd_safe::get_error_name(code)),
        };
        Step {
            read: input.pos(),
            written: output.pos(),
            state,
        }
    }
}
