//! One read's worth of input, with its line terminators normalised and counted.

use crate::input::crlf::drop_carriage_returns;
use crate::input::decode::Form;
use crate::pool::{Pool, Pooled};
use crate::simd::stats::ByteStats;
use crate::simd::{Level, WIDTH};
use std::ops::Range;

/// GNU grep reads this much at a time, and treats a whole read as binary if it holds a NUL.
const GREP_READ: usize = 96 << 10;

/// The most bytes in a block. A few blocks fit in one core's L2 cache.
pub const BLOCK: usize = 2 * GREP_READ;

/// How the bytes of a block are changed before they are searched.
#[derive(Clone, Copy)]
pub struct BlockOptions {
    /// The byte that ends a line.
    pub terminator: u8,
    /// Whether a NUL marks the input as binary from there on, and ends a line.
    pub detect_binary: bool,
    /// Whether CRLF becomes LF.
    pub strip_crlf: bool,
    /// Whether enough of an input has been read to detect its format. The first block of a pipe is
    /// held back until this is true.
    pub is_head_enough: fn(&[u8]) -> bool,
    pub level: Level,
}

impl BlockOptions {
    /// Makes each NUL a line terminator, if NULs are to end lines.
    pub fn replace_nuls(self, bytes: &mut [u8]) {
        if self.detect_binary {
            for byte in bytes {
                // Storing every byte, changed or not, lets the loop be vectorised.
                *byte = if *byte == 0 { self.terminator } else { *byte };
            }
        }
    }
}

#[derive(Default)]
pub struct Block {
    buffer: Pooled<Vec<u8>>,
    /// The part of `buffer` that is text. It starts at an address aligned for SIMD loads.
    filled: Range<usize>,
    pub stats: ByteStats,
    /// The index from which the block is binary data.
    pub binary_from: Option<usize>,
    /// For the first block of an input, what the input looks like.
    pub form: Option<Form>,
    /// Whether the input is known to end with this block.
    pub last: bool,
}

impl Block {
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.filled.clone()]
    }

    pub fn is_first(&self) -> bool {
        self.form.is_some()
    }
}

/// The running totals at the start of a block.
#[derive(Clone, Copy, Default)]
pub struct BlockStart {
    /// The offset of the block's first byte.
    pub offset: u64,
    /// How many line terminators come before it.
    pub lines: u64,
    /// The offset from which the input is binary, if that is in an earlier block.
    pub binary_from: Option<u64>,
}

impl BlockStart {
    /// The start of the block after `block`, which starts here.
    pub fn after(self, block: &Block) -> BlockStart {
        let binary_in_block = block.binary_from.map(|index| self.offset + index as u64);
        BlockStart {
            offset: self.offset + block.bytes().len() as u64,
            lines: self.lines + block.stats.lines,
            binary_from: self.binary_from.or(binary_in_block),
        }
    }
}

/// What a read put at the front of a block's buffer.
pub struct Filled {
    pub length: usize,
    /// Whether an LF is known to come next, which makes a final CR half of a CRLF.
    pub before_newline: bool,
}

/// A block that has been read, but not yet scanned or normalised.
pub struct RawBlock {
    buffer: Pooled<Vec<u8>>,
    /// Where in the buffer the text starts.
    start: usize,
    filled: Filled,
    is_first: bool,
}

/// Makes blocks on one thread, and reuses their buffers.
pub struct BlockMaker {
    pub options: BlockOptions,
    buffers: Pool<Vec<u8>>,
}

impl BlockMaker {
    pub fn new(options: BlockOptions) -> BlockMaker {
        BlockMaker {
            options,
            buffers: Pool::default(),
        }
    }

    /// Makes a block of what `read` puts in a buffer of `BLOCK + 1` bytes.
    pub fn make<E>(
        &self,
        is_first: bool,
        read: impl FnOnce(&mut [u8]) -> Result<Filled, E>,
    ) -> Result<Block, E> {
        self.fill(is_first, read).map(|raw| self.finish(raw))
    }

    /// The first half of [`BlockMaker::make`]. A decompressing thread is the bottleneck, so it
    /// leaves the second half to another.
    pub fn fill<E>(
        &self,
        is_first: bool,
        read: impl FnOnce(&mut [u8]) -> Result<Filled, E>,
    ) -> Result<RawBlock, E> {
        let mut buffer = self.buffers.take();
        if buffer.is_empty() {
            *buffer = vec![0; BLOCK + 1 + WIDTH];
        }
        let start = buffer.as_ptr().align_offset(WIDTH).min(WIDTH);
        let filled = read(&mut buffer[start..][..BLOCK + 1])?;
        Ok(RawBlock {
            buffer,
            start,
            filled,
            is_first,
        })
    }

    pub fn finish(&self, raw: RawBlock) -> Block {
        let RawBlock {
            mut buffer,
            start,
            filled,
            is_first,
        } = raw;
        let options = self.options;
        let mut bytes = &mut buffer[start..][..filled.length];

        let form = is_first.then(|| Form::of(bytes));
        let mut stats = ByteStats::of(options.level, bytes, options.terminator);
        if options.strip_crlf && stats.carriage_return {
            let length = drop_carriage_returns(bytes, filled.before_newline);
            bytes = &mut bytes[..length];
        }

        let mut binary_from = None;
        if options.detect_binary && stats.nul {
            binary_from = memchr::memchr(0, bytes).map(|nul| nul - nul % GREP_READ);
            options.replace_nuls(bytes);
            stats = ByteStats::of(options.level, bytes, options.terminator);
        }

        Block {
            filled: start..start + bytes.len(),
            buffer,
            stats,
            binary_from,
            form,
            last: false,
        }
    }
}
