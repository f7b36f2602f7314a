//! What the reader makes of part of a block.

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
    const MAX_ENTRIES: usize = 8192;

    /// Empties the batch, for reading up to `bytes` bytes.
    pub fn reset(&mut self, bytes: usize) {
        // A byte gives at most one code, but a record may open with no byte of its own here.
        self.packed.reset(bytes + 2);
        self.openings.clear();
        self.names.clear();
    }

    pub fn is_full(&self) -> bool {
        self.openings.len().max(self.packed.origins.len()) >= Self::MAX_ENTRIES
    }

    /// Visits the stretches of the block that `codes` came from. None of them may be a separator.
    #[inline]
    pub fn sources(&self, codes: Range<usize>, mut visit: impl FnMut(Range<usize>)) {
        let origins = &self.packed.origins;
        let first = origins
            .partition_point(|origin| origin.code as usize <= codes.start)
            .saturating_sub(1);
        for origin in origins[first..]
            .iter()
            .take_while(|origin| (origin.code as usize) < codes.end)
        {
            let (mut kept, mut code) = (origin.kept, origin.code as usize);
            while kept != 0 {
                let skipped = kept.trailing_zeros();
                let (source, length) = (
                    (origin.source + skipped) as usize,
                    (kept >> skipped).trailing_ones() as usize,
                );
                let wanted = codes.start.max(code)..codes.end.min(code + length);
                if !wanted.is_empty() {
                    visit(source + wanted.start - code..source + wanted.end - code);
                }
                (kept, code) = (kept & kept.wrapping_add(1 << skipped), code + length);
            }
        }
    }
}
