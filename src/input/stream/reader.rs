//! Makes blocks of an input that can be read only in order: a pipe, or decoded data.

use super::block::{BLOCK, Block, BlockMaker, Filled};
use crate::input::decode::Reader;
use std::io::{self, Read};

/// Makes a block of whatever each read brings, so that a search never waits for more.
pub struct BlockReader {
    /// `None` once it has ended or failed.
    reader: Option<Reader>,
    is_first: bool,
    /// Whether a CR ended the last read. It may be half of a CRLF, so it waits for the next.
    held_return: bool,
}

impl BlockReader {
    pub fn new(reader: Reader) -> BlockReader {
        BlockReader {
            reader: Some(reader),
            is_first: true,
            held_return: false,
        }
    }

    /// The next block, which may be empty, or `None` after the end or an error.
    pub fn next(&mut self, maker: &BlockMaker) -> Option<io::Result<Block>> {
        let mut reader = self.reader.take()?;
        let is_first = std::mem::replace(&mut self.is_first, false);
        Some(maker.make(is_first, |buffer| {
            let mut length = 0;
            if self.held_return {
                self.held_return = false;
                buffer[0] = b'\r';
                length = 1;
            }
            let more = reader.read(&mut buffer[length..BLOCK])?;
            length += more;
            if more > 0 {
                self.reader = Some(reader);
                if maker.options.strip_crlf && buffer[length - 1] == b'\r' {
                    self.held_return = true;
                    length -= 1;
                }
            }
            Ok(Filled {
                length,
                before_newline: false,
            })
        }))
    }
}
