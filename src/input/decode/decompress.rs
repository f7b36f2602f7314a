//! The four decompressors behind one reader, which gives every byte before any damage and then an error.

use super::form::Compression;
use std::io::{self, BufRead, Read};
use zstd::stream::raw::{DParameter, InBuffer, Operation, OutBuffer};

/// A decompressor's window may be two to the power of this.
const WINDOW_LOG: u32 = 29;

enum Codec {
    Gzip(flate2::Decompress),
    /// With how much input it wants next. Given only that, it never loses output to a later error.
    Zstd(zstd::stream::raw::Decoder<'static>, usize),
    Xz(liblzma::stream::Stream),
    Bzip2(bzip2::Decompress),
}

/// Bytes read, bytes written, and whether a member ended or what went wrong.
type Step = (usize, usize, Result<bool, String>);

fn window_too_big() -> String {
    format!(
        "its window passes the limit of {} MiB",
        1 << (WINDOW_LOG - 20)
    )
}

impl Codec {
    fn new(compression: Compression) -> io::Result<Codec> {
        Ok(match compression {
            Compression::Gzip => Codec::Gzip(flate2::Decompress::new_gzip(15)),
            Compression::Zstd => {
                let mut decoder = zstd::stream::raw::Decoder::new()?;
                decoder.set_parameter(DParameter::WindowLogMax(WINDOW_LOG))?;
                Codec::Zstd(decoder, 1)
            }
            // The allowance is for the decoder's own state.
            Compression::Xz => Codec::Xz(liblzma::stream::Stream::new_stream_decoder(
                (1 << WINDOW_LOG) + (1 << 20),
                0,
            )?),
            Compression::Bzip2 => Codec::Bzip2(bzip2::Decompress::new(false)),
        })
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        /// For the codecs that count their bytes.
        macro_rules! counted {
            ($codec:ident, $outcome:expr) => {{
                let (read, written) = ($codec.total_in(), $codec.total_out());
                let outcome = $outcome;
                (
                    ($codec.total_in() - read) as usize,
                    ($codec.total_out() - written) as usize,
                    outcome,
                )
            }};
        }
        match self {
            Codec::Gzip(codec) => counted!(
                codec,
                match codec.decompress(input, output, flate2::FlushDecompress::None) {
                    Ok(status) => Ok(status == flate2::Status::StreamEnd),
                    Err(error) => Err(error.message().unwrap_or("invalid data").to_owned()),
                }
            ),
            Codec::Xz(codec) => counted!(
                codec,
                match codec.process(input, output, liblzma::stream::Action::Run) {
                    Ok(status) => Ok(status == liblzma::stream::Status::StreamEnd),
                    Err(liblzma::stream::Error::MemLimit) => Err(window_too_big()),
                    Err(error) => Err(error.to_string()),
                }
            ),
            Codec::Bzip2(codec) => counted!(
                codec,
                match codec.decompress(input, output) {
                    Ok(status) => Ok(status == bzip2::Status::StreamEnd),
                    Err(error) => Err(error.to_string()),
                }
            ),
            Codec::Zstd(codec, wanted) => {
                let (mut input, mut output) = (
                    InBuffer::around(&input[..input.len().min(*wanted)]),
                    OutBuffer::around(output),
                );
                let outcome = match codec.run(&mut input, &mut output) {
                    Ok(hint) => {
                        // The hint counts the three bytes that head the next block.
                        *wanted = hint.saturating_sub(3).max(1);
                        Ok(hint == 0)
                    }
                    Err(error) if error.to_string().contains("too much memory") => {
                        Err(window_too_big())
                    }
                    Err(error) => Err(error.to_string()),
                };
                (input.pos(), output.pos(), outcome)
            }
        }
    }
}

pub struct Decompressor<R> {
    input: R,
    compression: Compression,
    /// `None` between members.
    codec: Option<Codec>,
    /// Whether the codec may have output left without more input.
    draining: bool,
    consumed: u64,
    damage: Option<String>,
}

impl<R: BufRead> Decompressor<R> {
    pub fn new(input: R, compression: Compression) -> Self {
        Decompressor {
            input,
            compression,
            codec: None,
            draining: false,
            consumed: 0,
            damage: None,
        }
    }
}

impl<R: BufRead> Read for Decompressor<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let name = self.compression.name();
        loop {
            if let Some(damage) = &self.damage {
                return Err(io::Error::other(format!(
                    "cannot read the {name} data near byte {}: {damage}",
                    self.consumed
                )));
            }
            let input = if self.draining {
                &[]
            } else {
                self.input.fill_buf()?
            };
            let (read, written) = match (&mut self.codec, input) {
                (None, []) => return Ok(0),
                (Some(_), []) if !self.draining => {
                    return Err(io::Error::other(format!(
                        "the {name} data is cut short at byte {}",
                        self.consumed
                    )));
                }
                // Tapes and xz pad with zeros.
                (None, [0, ..]) => (1, 0),
                (None, _) => {
                    self.codec = Some(Codec::new(self.compression)?);
                    (0, 0)
                }
                (Some(codec), input) => {
                    let (read, written, outcome) = codec.step(input, output);
                    self.draining = written == output.len() && outcome == Ok(false);
                    match outcome {
                        Ok(false) => {}
                        Ok(true) => self.codec = None,
                        Err(damage) => self.damage = Some(damage),
                    }
                    (read, written)
                }
            };
            self.input.consume(read);
            self.consumed += read as u64;
            if written > 0 {
                return Ok(written);
            }
        }
    }
}
