//! One read's worth of input, cleaned and surveyed.

use super::{Pool, Pooled};
use crate::input::decode::Form;
use crate::simd::stats::ByteStats;
use crate::simd::{Level, WIDTH};
use std::io;
use std::ops::Range;

/// GNU grep looks for NUL in each read of this size, and so must we.
const BINARY_PIECE: usize = 96 << 10;
/// The most bytes in a block. A few of them fit in a core's own cache.
pub const BLOCK: usize = 2 * BINARY_PIECE;

#[derive(Clone, Copy)]
pub struct Cleaning {
    pub terminator: u8,
    /// A NUL marks the input as binary from there on, and ends a line.
    pub nuls: bool,
    /// CRLF becomes LF.
    pub crlf: bool,
    pub level: Level,
}

impl Cleaning {
    pub fn replace_nuls(self, bytes: &mut [u8]) {
        if self.nuls {
            bytes
                .iter_mut()
                .for_each(|byte| *byte = if *byte == 0 { self.terminator } else { *byte });
        }
    }
}

#[derive(Default)]
pub struct Block {
    buffer: Pooled<Vec<u8>>,
    filled: Range<usize>,
    pub stats: ByteStats,
    /// Where the first piece that held a NUL starts.
    pub binary_from: Option<usize>,
    /// For the first block of an input, what it looks like.
    pub form: Option<Form>,
    /// Whether the input is known to end here.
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

/// One thread's maker of blocks.
pub struct Blocks {
    pub cleaning: Cleaning,
    pool: Pool<Vec<u8>>,
}

impl Blocks {
    pub fn new(cleaning: Cleaning) -> Blocks {
        Blocks {
            cleaning,
            pool: Pool::default(),
        }
    }

    /// `read` fills the front of a buffer of `BLOCK + 1` bytes. It returns how many bytes belong to the block,
    /// and whether an LF is known to follow them.
    pub fn make(
        &self,
        first: bool,
        read: impl FnOnce(&mut [u8]) -> io::Result<(usize, bool)>,
    ) -> io::Result<Block> {
        let (
            mut buffer,
            Cleaning {
                terminator,
                nuls,
                crlf,
                level,
            },
        ) = (self.pool.take(), self.cleaning);
        if buffer.is_empty() {
            *buffer = vec![0; BLOCK + 1 + WIDTH];
        }
        let start = buffer.as_ptr().align_offset(WIDTH).min(WIDTH);
        let (mut length, before_newline) = read(&mut buffer[start..][..BLOCK + 1])?;
        let bytes = &mut buffer[start..][..length];
        let form = first.then(|| Form::of(bytes));
        let mut stats = ByteStats::of(level, bytes, terminator);
        if crlf && stats.carriage_return {
            length = drop_carriage_returns(bytes, before_newline);
        }
        let bytes = &mut bytes[..length];
        let first_nul = (nuls && stats.nul)
            .then(|| memchr::memchr(0, bytes))
            .flatten();
        if first_nul.is_some() {
            self.cleaning.replace_nuls(bytes);
            stats = ByteStats::of(level, bytes, terminator);
        }
        let binary_from = first_nul.map(|at| at - at % BINARY_PIECE);
        Ok(Block {
            buffer,
            filled: start..start + length,
            stats,
            binary_from,
            form,
            last: false,
        })
    }
}

/// Drops each CR that comes before an LF, and returns the new length.
pub fn drop_carriage_returns(bytes: &mut [u8], before_newline: bool) -> usize {
    let (mut read, mut written) = (0, 0);
    while read < bytes.len() {
        let end = memchr::memchr(b'\r', &bytes[read..]).map_or(bytes.len(), |at| read + at + 1);
        let dropped =
            bytes[end - 1] == b'\r' && bytes.get(end).map_or(before_newline, |&next| next == b'\n');
        bytes.copy_within(read..end, written);
        written += end - read - usize::from(dropped);
        read = end;
    }
    written
}
