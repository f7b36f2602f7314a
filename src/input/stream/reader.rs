//! Makes blocks of an input that can be read only sequentially: a pipe, or decoded data.

use super::block::{BLOCK, Block, BlockMaker, Filled, RawBlock};
use crate::input::decode::Reader;
use std::io::{self, Read};

/// How much is read for one block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Whatever one read returns, so that a search never waits for more.
    Live,
    /// A whole block, as of a file. This suits a reader that never blocks.
    Steady,
}

pub struct BlockReader<'a> {
    /// `None` once it has ended or failed.
    reader: Option<Reader<'a>>,
    /// An error is deferred until the bytes before it have been returned.
    error: Option<io::Error>,
    pace: Pace,
    is_first: bool,
    /// Whether a CR ended the last read. It may be half of a CRLF, so it waits for the next.
    has_pending_cr: bool,
}

impl<'a> BlockReader<'a> {
    pub fn new(reader: Reader<'a>, pace: Pace) -> Self {
        BlockReader {
            reader: Some(reader),
            error: None,
            pace,
            is_first: true,
            has_pending_cr: false,
        }
    }

    /// For a reader that takes over in the middle of an input.
    pub fn resuming(reader: Reader<'a>) -> Self {
        BlockReader {
            is_first: false,
            ..BlockReader::new(reader, Pace::Steady)
        }
    }

    /// The next block, which may be empty, or `None` after the end or an error.
    pub fn next(&mut self, maker: &BlockMaker) -> Option<io::Result<Block>> {
        Some(self.next_raw(maker)?.map(|raw| maker.finish(raw)))
    }

    /// The same, for another thread to finish.
    pub fn next_raw(&mut self, maker: &BlockMaker) -> Option<io::Result<RawBlock>> {
        if self.reader.is_none() {
            return self.error.take().map(Err);
        }
        let is_first = std::mem::replace(&mut self.is_first, false);
        Some(maker.fill(is_first, |buffer| {
            let mut length = 0;
            if std::mem::take(&mut self.has_pending_cr) {
                buffer[0] = b'\r';
                length = 1;
            }
            while length < BLOCK && self.read_more(&mut buffer[..BLOCK], &mut length) {
                let needs_more = is_first && !(maker.options.is_head_enough)(&buffer[..length]);
                if self.pace == Pace::Live && !needs_more {
                    break;
                }
            }
            if length == 0
                && let Some(error) = self.error.take()
            {
                return Err(error);
            }
            if self.reader.is_some() && maker.options.strip_crlf && buffer[length - 1] == b'\r' {
                self.has_pending_cr = true;
                length -= 1;
            }
            Ok(Filled {
                length,
                before_newline: false,
            })
        }))
    }

    /// Reads once into `buffer` after its first `length` bytes, and says whether that gave any.
    fn read_more(&mut self, buffer: &mut [u8], length: &mut usize) -> bool {
        let Some(reader) = &mut self.reader else {
            return false;
        };
        match reader.read(&mut buffer[*length..]) {
            Ok(0) => self.reader = None,
            Ok(more) => *length += more,
            Err(error) => {
                self.reader = None;
                self.error = Some(error);
            }
        }
        self.reader.is_some()
    }
}
