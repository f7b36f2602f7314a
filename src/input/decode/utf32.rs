//! Converts UTF-32 to UTF-8 as it is read. `encoding_rs` lacks this encoding.

use super::encodings::ByteOrder;
use super::error::DecodeError;
use std::io::{self, BufRead, BufReader, Cursor, Read};

const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// A reader of UTF-8, which returns all the text before the first invalid unit and then an error.
pub struct Utf32Reader<R> {
    input: BufReader<R>,
    order: ByteOrder,
    /// The bytes of an incomplete code unit.
    unit: Vec<u8>,
    /// Text that has been converted, and how much of it has been read.
    output: Cursor<Vec<u8>>,
    /// How many bytes of the input have been converted.
    consumed: u64,
    has_failed: bool,
}

impl<R: Read> Utf32Reader<R> {
    pub fn new(input: R, order: ByteOrder, buffer_size: usize) -> Self {
        Utf32Reader {
            input: BufReader::with_capacity(buffer_size, input),
            order,
            unit: Vec::new(),
            output: Cursor::default(),
            consumed: 0,
            has_failed: false,
        }
    }

    /// Replaces the output with the conversion of the next bytes, and says whether there were any.
    fn convert_more(&mut self) -> io::Result<bool> {
        let input = self.input.fill_buf()?;
        let length = input.len();
        self.output.set_position(0);
        let output = self.output.get_mut();
        output.clear();
        for &byte in input {
            self.unit.push(byte);
            let Ok(unit) = self.unit[..].try_into() else {
                continue;
            };
            let Some(character) = char::from_u32(self.order.read(unit)) else {
                self.has_failed = true;
                break;
            };
            if character != BYTE_ORDER_MARK || self.consumed > 0 {
                output.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
            self.consumed += self.unit.len() as u64;
            self.unit.clear();
        }
        self.input.consume(length);
        self.has_failed |= length == 0 && !self.unit.is_empty();
        Ok(length > 0)
    }
}

impl<R: Read> Read for Utf32Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.output.read(buffer)?;
            if length > 0 {
                return Ok(length);
            }
            if self.has_failed {
                let error = DecodeError::InvalidText {
                    encoding: "UTF-32",
                    offset: self.consumed,
                };
                return Err(error.into());
            }
            if !self.convert_more()? && !self.has_failed {
                return Ok(0);
            }
        }
    }
}
