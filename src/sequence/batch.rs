//! What the reader makes of part of a block.

use crate::simd::bits;
use crate::simd::pack::Packed;
use std::ops::Range;

/// The start of a record, which is also the end of the one before.
pub struct Opening {
    /// Where its header starts, from the start of the block; before it, if the name came in two blocks.
    pub source: i64,
    /// Where its first base is among the codes. A separator comes just before.
    pub first: usize,
    /// Where its name is in `Batch::names`; `None` for raw bases.
    pub name: Option<Range<usize>>,
}

#[derive(Default)]
pub struct Batch {
    pub packed: Packed,
    pub openings: Vec<Opening>,
    pub names: Vec<u8>,
}

impl Batch {
    /// A batch stops at this many records or scattered bases, which bounds its memory whatever the input.
    const MOST_ENTRIES: usize = 8192;

    /// Empties the batch, for reading up to `bytes` bytes.
    pub fn reset(&mut self, bytes: usize) {
        // A byte gives at most one code, but a record may open with no byte of its own here.
        self.packed.reset(bytes + 2);
        self.openings.clear();
        self.names.clear();
    }

    pub fn is_full(&self) -> bool {
        self.openings.len().max(self.packed.origins.len()) >= Self::MOST_ENTRIES
    }

    /// Where in the block each of `codes` came from. None may be a separator.
    pub fn sources(&self, codes: Range<usize>) -> impl Iterator<Item = usize> {
        let origins = &self.packed.origins;
        let first = origins.partition_point(|origin| origin.code as usize <= codes.start).saturating_sub(1);
        let skipped = origins.get(first).map_or(0, |origin| codes.start.saturating_sub(origin.code as usize));
        let all = origins[first..].iter().flat_map(|origin| bits(origin.kept).map(|bit| origin.source as usize + bit));
        all.skip(skipped).take(codes.len())
    }
}
