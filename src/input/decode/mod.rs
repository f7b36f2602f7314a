//! Stacks the readers that undo compression and encodings.

mod decompress;
mod form;

pub use form::Form;

use super::decode::decompress::Decompressor;
use super::decode::form::BYTE_ORDER_MARK;
use super::stream::block::drop_carriage_returns;
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};
use std::io::{self, BufRead, BufReader, Cursor, Read};

pub type Reader = Box<dyn Read + Send>;

const BUFFER: usize = 128 << 10;
const MAX_LAYERS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoding {
    None,
    Decompress,
    /// Decompress, then convert from UTF-16 or the named encoding, and drop a byte-order mark.
    Text(Option<&'static Encoding>),
}

impl Decoding {
    /// How many bytes to skip at the start of an input of this form, if that is all the decoding that it needs.
    pub fn skips(self, form: Form) -> Option<usize> {
        match (self, form) {
            (Decoding::None, _) => Some(0),
            (_, Form::Compressed(_)) => None,
            (Decoding::Decompress, _) => Some(0),
            (_, Form::Marked) => Some(BYTE_ORDER_MARK.len()),
            (Decoding::Text(Some(encoding)), _) if encoding != UTF_8 => None,
            (_, Form::Utf16(_)) => None,
            _ => Some(0),
        }
    }
}

/// Reads just enough to know the form of `reader`, and returns a reader of all of it.
pub fn sniff(mut reader: Reader) -> io::Result<(Form, Reader)> {
    let (mut head, mut length) = (vec![0; 4096], 0);
    while Form::is_undecided(&head[..length]) {
        match reader.read(&mut head[length..])? {
            0 => reader = Box::new(io::empty()),
            more => {
                length += more;
                continue;
            }
        }
        break;
    }
    head.truncate(length);
    Ok((Form::of(&head), Box::new(Cursor::new(head).chain(reader))))
}

/// The decoded bytes of `reader`, which has the given form. Line ends are left as they are.
pub fn decode(mut reader: Reader, mut form: Form, decoding: Decoding) -> io::Result<Reader> {
    // Downloads and packages compress what is compressed already, but not without end.
    for _ in 0..MAX_LAYERS {
        let Form::Compressed(compression) = form else {
            break;
        };
        reader = Box::new(Decompressor::new(
            BufReader::with_capacity(BUFFER, reader),
            compression,
        ));
        (form, reader) = sniff(reader)?;
    }
    if let Some(skipped) = decoding.skips(form) {
        reader.read_exact(&mut [0; BYTE_ORDER_MARK.len()][..skipped])?;
        return Ok(reader);
    }
    let encoding = match (decoding, form) {
        (Decoding::Text(Some(named)), _) if named != UTF_8 => named,
        (_, Form::Utf16(encoding)) => encoding,
        _ => {
            return Err(io::Error::other(format!(
                "the data passes the limit of {MAX_LAYERS} layers of compression"
            )));
        }
    };
    let input = BufReader::with_capacity(BUFFER, reader);
    Ok(Box::new(Transcoder {
        input,
        decoder: Some(encoding.new_decoder()),
        output: Cursor::default(),
        consumed: 0,
        damage: None,
    }))
}

/// Reads up to `limit` bytes into `text`. It grows by a quarter at a time, so as not to ask for twice the limit.
pub fn read_up_to(reader: impl Read, limit: u64, text: &mut Vec<u8>) -> io::Result<()> {
    let mut reader = reader.take(limit);
    loop {
        if text.len() == text.capacity() {
            text.reserve_exact(text.len() / 4 + 4096);
        }
        let room = text.capacity() - text.len();
        if reader.by_ref().take(room as u64).read_to_end(text)? < room {
            return Ok(());
        }
    }
}

/// Up to `limit` bytes of `reader` as UTF-8 with LF line ends.
pub fn decode_all(reader: impl Read + Send + 'static, limit: u64) -> io::Result<Vec<u8>> {
    let (form, reader) = sniff(Box::new(reader))?;
    let mut text = Vec::new();
    read_up_to(
        decode(reader, form, Decoding::Text(None))?,
        limit,
        &mut text,
    )?;
    if (text.len() as u64) < limit {
        let length = drop_carriage_returns(&mut text, false);
        text.truncate(length);
    }
    Ok(text)
}

struct Transcoder {
    input: BufReader<Reader>,
    /// `None` once the input has ended.
    decoder: Option<Decoder>,
    output: Cursor<Vec<u8>>,
    consumed: u64,
    damage: Option<String>,
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let decoder = match (self.output.read(buffer)?, &self.damage, &mut self.decoder) {
                (0, Some(damage), _) => return Err(io::Error::other(damage.clone())),
                (0, None, Some(decoder)) => decoder,
                (length, ..) => return Ok(length),
            };
            let (input, output) = (self.input.fill_buf()?, self.output.get_mut());
            let last = input.is_empty();
            output.resize(BUFFER, 0);
            let (outcome, read, written) =
                decoder.decode_to_utf8_without_replacement(input, output, last);
            output.truncate(written);
            self.output.set_position(0);
            self.input.consume(read);
            self.consumed += read as u64;
            if let DecoderResult::Malformed(bad, after) = outcome {
                let at = self.consumed - u64::from(bad + after);
                self.damage = Some(format!(
                    "invalid {} at byte {at}",
                    decoder.encoding().name()
                ));
            } else if last {
                self.decoder = None;
            }
        }
    }
}
