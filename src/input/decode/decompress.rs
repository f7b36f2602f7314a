//! Decompresses an input as it is read, through any number of concatenated members.

use super::bgzip::{self, Inflater};
use super::codec::{Codec, StreamState};
use super::error::{DecodeError, truncated, unreadable};
use super::form::{Compression, GZIP_MAGIC, LZW_MAGIC, is_skippable_frame};
use super::gzip::{self, Checks};
use crate::input::lookahead::Lookahead;
use crate::os;
use std::io::{self, BufRead, Read};

/// Whose rules apply to what follows a gzip member.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strictness {
    /// It must be another member or padding, and a bgzip file must have its end marker.
    Strict,
    /// Anything else is passed through, as by the `gzip -cdf` that `zgrep` runs.
    LikeGzip,
}

/// A reader of decompressed bytes, which returns every byte before any corruption, and then the
/// error.
pub struct Decompressor<R> {
    input: Lookahead<R>,
    compression: Compression,
    strictness: Strictness,
    state: State,
    /// Whether the last member was one of bgzip's, and not its end marker.
    lacks_end_marker: bool,
    inflater: Option<Inflater>,
    /// The running CRC and length, in a gzip member.
    checks: Option<Checks>,
}

enum State {
    BetweenMembers,
    InMember {
        codec: Codec,
        /// Whether the codec may have output left without more input. That output comes first,
        /// since reading a pipe could block.
        is_draining: bool,
    },
    /// After the data, and before any trailer.
    AfterData,
    /// In uncompressed data after the last member.
    Trailing,
    /// The error is deferred until the bytes before it have been returned.
    Failed(io::Error),
}

impl<R: Read> Decompressor<R> {
    pub fn new(input: Lookahead<R>, compression: Compression, strictness: Strictness) -> Self {
        Decompressor {
            input,
            compression,
            strictness,
            state: State::BetweenMembers,
            lacks_end_marker: false,
            inflater: None,
            checks: None,
        }
    }

    /// Skips the zeros with which tapes and xz pad a member. Returns whether anything follows them.
    fn skip_padding(&mut self) -> io::Result<bool> {
        loop {
            match self.input.fill_buf()?.first() {
                None => return Ok(false),
                Some(0) => self.input.consume(1),
                Some(_) => return Ok(true),
            }
        }
    }

    /// Moves on to whatever follows a member, and says whether anything does.
    fn find_member(&mut self) -> io::Result<bool> {
        match (self.compression, self.strictness) {
            (Compression::Gzip, Strictness::LikeGzip) => {
                let head = self.input.peek(GZIP_MAGIC.len());
                if head.starts_with(LZW_MAGIC) {
                    self.compression = Compression::Lzw;
                } else if !head.starts_with(GZIP_MAGIC) {
                    self.state = State::Trailing;
                }
                Ok(true)
            }
            // An lzma header may start with a zero, which is not padding.
            (Compression::Lzma, _) if self.input.position() == 0 => Ok(true),
            _ if self.skip_padding()? => Ok(true),
            _ if self.lacks_end_marker => Err(DecodeError::NoEndMarker {
                offset: self.input.position(),
            }
            .into()),
            _ => Ok(false),
        }
    }

    /// Starts a member, and returns how many bytes were written. That is 0 except for a bgzip
    /// member, which is inflated in one call if it fits in `output`.
    fn start_member(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.lacks_end_marker = false;
        if self.compression == Compression::Gzip
            && let Some(length) = bgzip::member_length(self.input.peek(bgzip::HEADER_LENGTH))
        {
            let inflater = self.inflater.get_or_insert_default();
            if let Some((read, written)) = inflater.inflate(self.input.peek(length), output) {
                self.input.consume(read);
                self.lacks_end_marker = written > 0;
                return Ok(written);
            }
            self.lacks_end_marker = true;
        }
        self.checks = (self.compression == Compression::Gzip).then(Checks::default);
        if self.checks.is_some()
            && let Err(error) = gzip::skip_header(&mut self.input)
        {
            self.state = State::Failed(error);
            return Ok(0);
        }
        self.state = State::InMember {
            codec: Codec::new(self.compression)?,
            is_draining: false,
        };
        Ok(0)
    }
}

impl<R: Read> Read for Decompressor<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        loop {
            let written = match &mut self.state {
                State::Failed(error) => return Err(os::copy_of(error)),
                State::AfterData => {
                    let checks = self.checks.as_ref();
                    self.state = match checks.map(|checks| checks.read_trailer(&mut self.input)) {
                        Some(Err(error)) => State::Failed(error),
                        _ => State::BetweenMembers,
                    };
                    0
                }
                State::Trailing => return self.input.read(output),
                State::BetweenMembers => {
                    if !self.find_member()? {
                        return Ok(0);
                    }
                    match self.state {
                        State::Trailing => 0,
                        _ => self.start_member(output)?,
                    }
                }
                State::InMember { codec, is_draining } => {
                    let input = if *is_draining {
                        &[]
                    } else {
                        self.input.fill_buf()?
                    };
                    if input.is_empty() && !*is_draining {
                        if codec.may_end_with_input() {
                            return Ok(0);
                        }
                        self.state = State::Failed(truncated(&self.input, self.compression));
                        continue;
                    }
                    let step = codec.step(input, output);
                    self.input.consume(step.read);
                    if let Some(checks) = &mut self.checks {
                        checks.add(&output[..step.written]);
                    }
                    match step.state {
                        StreamState::Unfinished => *is_draining = step.written == output.len(),
                        StreamState::Finished => self.state = State::AfterData,
                        StreamState::Failed(cause) => {
                            let offset = self.input.position();
                            self.state = State::Failed(unreadable(self.compression, offset, cause));
                        }
                    }
                    step.written
                }
            };
            if written > 0 {
                return Ok(written);
            }
        }
    }
}

/// Skips any skippable frames, which zstd and lz4 define alike.
pub fn skip_skippable_frames<R: Read>(
    input: &mut Lookahead<R>,
    compression: Compression,
) -> io::Result<()> {
    const MAGIC_LENGTH: usize = 4;
    const HEADER_LENGTH: usize = 8;
    while is_skippable_frame(input.peek(MAGIC_LENGTH)) {
        let is_whole = match *input.peek(HEADER_LENGTH) {
            [_, _, _, _, a, b, c, d, ..] => {
                input.skip(HEADER_LENGTH as u64 + u64::from(u32::from_le_bytes([a, b, c, d])))
            }
            _ => false,
        };
        if !is_whole {
            return Err(truncated(input, compression));
        }
    }
    Ok(())
}
