//! Undoes compression and encodings, by stacking readers on an input.
//!
//! [`sniff`] reads the first bytes to learn the input's [`Form`]. [`decode`] then adds a
//! `Decompressor` for each layer of compression, and a `Transcoder` if the text is not UTF-8.
//!
//! # Adding an input format
//!
//! A **compression**:
//!
//! 1. In `form.rs`, add a variant to `Compression`, with its name, its first bytes in
//!    `SIGNATURES`, and the ending of its files in `SUFFIXES`.
//! 2. In `codec.rs`, add a variant to `Codec`, and a function that runs it for one `Step`.
//!    `decompress.rs` already handles several members in a row, padding and truncation.
//! 3. Name it in the help of `--decompress` (`cli/options.rs`) and in `docs/logs.md`, and generate
//!    the man page again, as `cli/options.rs` says.
//!
//! An **encoding** that `encoding_rs` knows needs no code, since `--decode=NAME` reaches them all.
//! To have one recognised without being named:
//!
//! 1. In `form.rs`, add a variant to `Form`, detect it in `Form::of`, and put its first bytes in
//!    `ENCODING_SIGNATURES`, so that a pipe is read far enough to see them.
//! 2. Here, have [`Decoding::bytes_to_skip`] return `None` for it, and choose its encoding in
//!    [`decode`]. If `encoding_rs` lacks it, write a reader like `utf32.rs` to return there.
//!
//! The tests of both are in `tests/cli/decoding.rs`.

mod codec;
mod decompress;
mod error;
mod form;
mod transcode;
mod utf32;

pub use form::{Form, without_compression_suffix};

use decompress::Decompressor;
use encoding_rs::{Encoding, UTF_8};
use error::DecodeError;
use form::UTF8_BOM;
use std::io::{self, BufReader, Cursor, Read};
use transcode::Transcoder;
use utf32::Utf32Reader;

/// An input at any stage of decoding.
pub type Reader = Box<dyn Read + Send>;

/// The size of each buffer between two stages.
const BUFFER_SIZE: usize = 128 << 10;
/// The most that [`sniff`] reads.
const SNIFF_SIZE: usize = 4096;
/// Downloads and packages compress what is compressed already, but not without end.
const MAX_LAYERS: usize = 3;

/// How much decoding was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoding {
    None,
    Decompress,
    /// Decompress, then convert from UTF-16, UTF-32 or the named encoding, and drop a byte-order mark.
    Text(Option<&'static Encoding>),
}

impl Decoding {
    /// How many bytes to skip at the start of an input of this form, if that is all the decoding
    /// that it needs. `None` means that it must go through [`decode`].
    pub fn bytes_to_skip(self, form: Form) -> Option<usize> {
        match (self, form) {
            (Decoding::None, _) => Some(0),
            (_, Form::Compressed(_)) => None,
            (Decoding::Decompress, _) => Some(0),
            // A byte-order mark wins over a named encoding.
            (Decoding::Text(_), Form::Utf8WithBom) => Some(UTF8_BOM.len()),
            (Decoding::Text(Some(named)), _) if named != UTF_8 => None,
            (Decoding::Text(_), Form::Utf16(_) | Form::Utf32(_)) => None,
            (Decoding::Text(_), Form::Bases | Form::Other) => Some(0),
        }
    }
}

/// Reads just enough to know the form of `reader`, and returns a reader of all of it.
pub fn sniff(mut reader: Reader) -> io::Result<(Form, Reader)> {
    let mut head = vec![0; SNIFF_SIZE];
    let mut length = 0;
    while Form::is_undecided(&head[..length]) {
        let read = reader.read(&mut head[length..])?;
        if read == 0 {
            // A terminal would wait for more if it were read again after its end.
            reader = Box::new(io::empty());
            break;
        }
        length += read;
    }
    head.truncate(length);
    let form = Form::of(&head);
    let whole = Cursor::new(head).chain(reader);
    Ok((form, Box::new(whole)))
}

/// The decoded bytes of `reader`, which has the given form. Line ends are left as they are.
pub fn decode(mut reader: Reader, mut form: Form, decoding: Decoding) -> io::Result<Reader> {
    for _ in 0..MAX_LAYERS {
        let Form::Compressed(compression) = form else {
            break;
        };
        let input = BufReader::with_capacity(BUFFER_SIZE, reader);
        let decompressor = Decompressor::new(input, compression);
        (form, reader) = sniff(Box::new(decompressor))?;
    }
    if let Form::Compressed(_) = form {
        return Err(DecodeError::TooManyLayers { limit: MAX_LAYERS }.into());
    }
    if let Some(skipped) = decoding.bytes_to_skip(form) {
        let mut mark = [0; UTF8_BOM.len()];
        reader.read_exact(&mut mark[..skipped])?;
        return Ok(reader);
    }
    let encoding = match (decoding, form) {
        (Decoding::Text(Some(named)), _) if named != UTF_8 => named,
        (_, Form::Utf16(encoding)) => encoding,
        (_, Form::Utf32(order)) => {
            return Ok(Box::new(Utf32Reader::new(reader, order, BUFFER_SIZE)));
        }
        _ => return Ok(reader),
    };
    Ok(Box::new(Transcoder::new(reader, encoding, BUFFER_SIZE)))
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
pub fn decode_all(reader: impl Read + Send + 'static, limit: u64) -> io::Result<Vec<u8>> {
    let (form, reader) = sniff(Box::new(reader))?;
    let decoded = decode(reader, form, Decoding::Text(None))?;
    let mut text = Vec::new();
    read_up_to(decoded, limit, &mut text)?;
    Ok(text)
}
