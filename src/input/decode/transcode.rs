//! Converts text in another encoding to UTF-8, as it is read.

use super::error::DecodeError;
use encoding_rs::{Decoder, DecoderResult, Encoding};
use std::io::{self, BufRead, BufReader, Cursor, Read};

/// A reader of UTF-8, which returns all the text before the first invalid sequence and then an
/// error.
pub struct Transcoder<R> {
    input: BufReader<R>,
    decoder: Decoder,
    /// Text that has been converted, and how much of it has been read.
    output: Cursor<Vec<u8>>,
    /// How many bytes of the input have been converted.
    consumed: u64,
    state: State,
}

/// What follows once the converted text has been read.
enum State {
    Converting,
    Ended,
    Failed(DecodeError),
}

impl<R: Read> Transcoder<R> {
    /// The input and the output each get a buffer of `buffer_size` bytes.
    pub fn new(input: R, encoding: &'static Encoding, buffer_size: usize) -> Self {
        Transcoder {
            input: BufReader::with_capacity(buffer_size, input),
            decoder: encoding.new_decoder(),
            output: Cursor::default(),
            consumed: 0,
            state: State::Converting,
        }
    }

    /// Replaces the output with the conversion of the next bytes of the input.
    fn convert_more(&mut self) -> io::Result<()> {
        let buffer_size = self.input.capacity();
        let input = self.input.fill_buf()?;
        let at_end = input.is_empty();
        let output = self.output.get_mut();
        output.resize(buffer_size, 0);
        let (result, read, written) = self
            .decoder
            .decode_to_utf8_without_replacement(input, output, at_end);
        output.truncate(written);
        self.output.set_position(0);
        self.input.consume(read);
        self.consumed += read as u64;
        if let DecoderResult::Malformed(invalid_length, read_past_it) = result {
            self.state = State::Failed(DecodeError::InvalidText {
                encoding: self.decoder.encoding().name(),
                offset: self.consumed - u64::from(invalid_length + read_past_it),
            });
        } else if at_end {
            self.state = State::Ended;
        }
        Ok(())
    }
}

impl<R: Read> Read for Transcoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.output.read(buffer)?;
            if length > 0 {
                return Ok(length);
            }
            match &self.state {
                State::Converting => self.convert_more()?,
                State::Ended => return Ok(0),
                State::Failed(error) => return Err(error.clone().into()),
            }
        }
    }
}
