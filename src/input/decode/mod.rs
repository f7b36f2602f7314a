//! Undoes compression and encodings, by stacking readers on an input.
//!
//! [`sniff`] looks at the first bytes to learn the input's [`Form`]. [`decompress()`] adds a reader
//! for each layer of compression, and [`transcode()`] one more if the text is not UTF-8.
//!
//! | File | Its job |
//! |---|---|
//! | `form` | Detects the format by its magic number |
//! | `lzma`, `unmarked` | Detect `.lzma`, and UTF-16 or UTF-32 with no byte-order mark |
//! | `decompress`, `lz4` | The decompressing readers |
//! | `codec`, `lzw` | One interface to the decompression libraries, and the decoder for `.Z` |
//! | `gzip`, `bgzip` | gzip's header and trailer, and BGZF's members |
//! | `transcode`, `utf32` | The readers that convert to UTF-8 |
//! | `encodings` | The names that `--decode` takes |
//! | `error` | The errors and their messages |
//!
//! # Adding an input format
//!
//! A **compression**:
//!
//! 1. In `form.rs`, add a variant to `Compression`, with its name, its magic number in
//!    `COMPRESSION_MAGIC`, and its file extension in `SUFFIXES`.
//! 2. In `codec.rs`, add a variant to `Codec`, and a function that runs it for one `Step`.
//!    `decompress.rs` already handles concatenated members, padding and truncation. A library
//!    that cannot work in steps needs a reader of its own, like `lz4.rs`.
//! 3. Name it in the help of `--decompress` (`cli/options.rs`) and in `docs/logs.md`, and generate
//!    the man page again, as `cli/options.rs` says.
//!
//! An **encoding** that `encoding_rs` knows needs no code, since `--decode=NAME` reaches them all.
//! To have one recognised without being named:
//!
//! 1. In `form.rs`, add a variant to `Form`, detect it in `Form::of`, and put its first bytes in
//!    `ENCODING_MAGIC`, so that a pipe is read far enough to see them.
//! 2. Here, have [`Decoding::bytes_to_skip`] return `None` for it, and choose its encoding in
//!    [`transcode()`]. If `encoding_rs` lacks it, write a reader like `utf32.rs` to return there.
//!
//! The tests of both are in `tests/cli/decoding.rs`.

pub mod bgzip;
mod codec;
mod decompress;
mod encodings;
mod error;
mod form;
mod gzip;
mod lz4;
mod lzma;
mod lzw;
mod transcode;
mod unmarked;
mod utf32;

pub use codec::{Codec, StreamState};
pub use encodings::TextEncoding;
pub use error::CodecError;
pub use form::{ArchiveFormat, Compression, Form, MAX_HEAD, TAR_BLOCK};
pub use form::{is_named_as_archive, is_tar_header, without_compression_suffix};

use crate::input::lookahead::Lookahead;
use decompress::{Decompressor, Strictness, skip_skippable_frames};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use error::DecodeError;
use form::UTF8_BOM;
use lz4::Lz4Reader;
use std::io::{self, BufRead, Read};
use transcode::Transcoder;
use utf32::Utf32Reader;

/// An input at any stage of decoding.
pub type Reader<'a> = Box<dyn Read + 'a>;

/// The size of the buffers of a reader that converts an encoding.
const BUFFER_SIZE: usize = 128 << 10;
/// Downloads and packages may be compressed twice. The limit stops a decompression bomb that nests
/// without end.
const MAX_LAYERS: usize = 3;

/// How much decoding was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoding {
    None,
    Decompress,
    /// Decompress, and accept whatever the `gzip -cdf` that `zgrep` runs would.
    LikeGzip,
    /// Decompress, then convert from UTF-16, UTF-32 or the named encoding, and drop a byte-order
    /// mark.
    Text(Option<TextEncoding>),
}

impl Decoding {
    /// How many bytes to skip at the start of an input of this form, if that is all the decoding
    /// that it needs.
    pub fn bytes_to_skip(self, form: Form) -> Option<usize> {
        match (self, form) {
            (Decoding::None, _) => Some(0),
            (_, Form::Compressed(_)) => None,
            (Decoding::LikeGzip, Form::Archive(ArchiveFormat::Zip)) => None,
            (Decoding::Text(_), Form::Utf8WithBom) => Some(UTF8_BOM.len()),
            _ => self.encoding_of(form).is_none().then_some(0),
        }
    }

    /// The encoding from which text of this form is to be converted, if any.
    fn encoding_of(self, form: Form) -> Option<TextEncoding> {
        let Decoding::Text(named) = self else {
            return None;
        };
        let named = named.filter(|&named| named != TextEncoding::Standard(UTF_8));
        // The name `utf-16` gives no byte order, so the detected one wins.
        let yields_to_utf16 = [UTF_16LE, UTF_16BE].map(TextEncoding::Standard);
        match form {
            // A byte-order mark wins over a named encoding.
            Form::Utf8WithBom => None,
            Form::Utf32(order) => Some(TextEncoding::Utf32(order)),
            Form::Utf16(found) if named.is_none_or(|named| yields_to_utf16.contains(&named)) => {
                Some(TextEncoding::Standard(found))
            }
            _ => named,
        }
    }

    fn strictness(self) -> Strictness {
        if self == Decoding::LikeGzip {
            Strictness::LikeGzip
        } else {
            Strictness::Strict
        }
    }
}

/// Reads just enough to know the form of `input`, and consumes nothing. A live pipe that could be
/// a tar archive is waited for only if `tar_matters`.
pub fn sniff<R: Read>(input: &mut Lookahead<R>, tar_matters: bool) -> Form {
    let mut wanted = 1;
    loop {
        let head = input.peek(wanted);
        let is_undecided =
            Form::is_undecided(head) || (tar_matters && Form::could_become_tar(head));
        if head.len() < wanted || !is_undecided {
            return Form::of(head);
        }
        wanted = head.len() + 1;
    }
}

/// Undoes every layer of compression, and returns the form of what is left. Errors are deferred
/// until the returned reader is read.
pub fn decompress<'a>(
    reader: Reader<'a>,
    decoding: Decoding,
    opens_archives: bool,
) -> (Form, Lookahead<Reader<'a>>) {
    let mut input = Lookahead::new(reader);
    let mut form = sniff(&mut input, opens_archives);
    let mut layers = 0;
    while let Form::Compressed(compression) = form {
        layers += 1;
        let reader = if layers > MAX_LAYERS {
            Box::new(Failed(
                DecodeError::TooManyLayers { limit: MAX_LAYERS }.into(),
            ))
        } else {
            open_layer(input, compression, decoding)
        };
        input = Lookahead::new(reader);
        form = sniff(&mut input, opens_archives);
    }
    (form, input)
}

fn open_layer<'a>(
    mut input: Lookahead<Reader<'a>>,
    mut compression: Compression,
    decoding: Decoding,
) -> Reader<'a> {
    if compression == Compression::Zstd {
        if let Err(error) = skip_skippable_frames(&mut input, compression) {
            return Box::new(Failed(error));
        }
        if sniff(&mut input, false) == Form::Compressed(Compression::Lz4) {
            compression = Compression::Lz4;
        }
    }
    match compression {
        Compression::Lz4 => Box::new(Lz4Reader::new(input)),
        _ => Box::new(Decompressor::new(input, compression, decoding.strictness())),
    }
}

/// Decompresses gzip data, starting at the boundary of any member.
pub fn inflate_gzip<'a>(input: Lookahead<impl Read + 'a>, decoding: Decoding) -> Reader<'a> {
    Box::new(Decompressor::new(
        input,
        Compression::Gzip,
        decoding.strictness(),
    ))
}

/// The text of `input`, which has this form, in UTF-8 if that was asked for. Line ends are left as
/// they are.
pub fn transcode<'a>(
    mut input: Lookahead<Reader<'a>>,
    form: Form,
    decoding: Decoding,
) -> Reader<'a> {
    match decoding.encoding_of(form) {
        Some(TextEncoding::Standard(encoding)) => {
            Box::new(Transcoder::new(input, encoding, BUFFER_SIZE))
        }
        Some(TextEncoding::Utf32(order)) => Box::new(Utf32Reader::new(input, order, BUFFER_SIZE)),
        None => {
            input.consume(decoding.bytes_to_skip(form).unwrap_or(0));
            Box::new(input)
        }
    }
}

/// A reader whose every read fails with this error.
struct Failed(io::Error);

impl Read for Failed {
    fn read(&mut self, _buffer: &mut [u8]) -> io::Result<usize> {
        Err(crate::os::copy_of(&self.0))
    }
}

/// Reads up to `limit` bytes into `text`. It grows by a quarter at a time, because doubling could
/// ask for twice the limit.
pub fn read_up_to(reader: impl Read, limit: u64, text: &mut Vec<u8>) -> io::Result<()> {
    const MIN_GROWTH: usize = 4096;
    let mut reader = reader.take(limit);
    loop {
        if text.len() == text.capacity() {
            text.reserve_exact(text.len() / 4 + MIN_GROWTH);
        }
        let room = text.capacity() - text.len();
        let read = reader.by_ref().take(room as u64).read_to_end(text)?;
        if read < room {
            return Ok(());
        }
    }
}

/// Up to `limit` bytes of `reader`, decompressed, and in UTF-8 if its encoding is recognised.
pub fn decode_all(reader: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let decoding = Decoding::Text(None);
    let (form, input) = decompress(Box::new(reader), decoding, false);
    let decoded = transcode(input, form, decoding);
    let mut text = Vec::new();
    read_up_to(decoded, limit, &mut text)?;
    Ok(text)
}
