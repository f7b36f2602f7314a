//! What the parser makes of part of a block: codes, the starts of records, and the way back
//! from each code to its letter.

use crate::simd::pack::Packed;
use std::ops::Range;

/// A batch stops at this many records, or this many runs of bases, which bounds its memory
/// whatever the input.
const MAX_ENTRIES: usize = 8192;

/// The start of a record, which is also the end of the one before.
pub struct Opening {
    /// The index in the block of its header. That is negative if the name began in an earlier
    /// block.
    pub header: i64,
    /// The index among the codes of its first base. A separator comes just before.
    pub first: usize,
    /// Where its name is in `Batch::names`; `None` for raw bases.
    pub name: Option<Range<usize>>,
    /// Whether its header may be on the last line of the record before.
    pub may_be_joined: bool,
}

#[derive(Default)]
pub struct Batch {
    pub packed: Packed,
    pub openings: Vec<Opening>,
    pub names: Vec<u8>,
    /// Whether some record is worth a notice or lacks a name. Only the sequential pass can give it
    /// either.
    pub has_oddities: bool,
}

impl Batch {
    /// Empties the batch, for reading up to `bytes` bytes.
    pub fn reset(&mut self, bytes: usize) {
        // A byte gives at most one code, but a record may open with no byte of its own here.
        self.packed.reset(bytes + 2);
        self.openings.clear();
        self.names.clear();
        self.has_oddities = false;
    }

    pub fn is_full(&self) -> bool {
        self.openings.len() >= MAX_ENTRIES || self.packed.origins.len() >= MAX_ENTRIES
    }

    #[inline]
    pub fn codes(&self) -> &[u8] {
        self.packed.codes()
    }

    /// The name of a record, unless it is raw bases.
    #[inline]
    pub fn name(&self, opening: &Opening) -> Option<&[u8]> {
        opening.name.clone().map(|name| &self.names[name])
    }

    /// The index in the block of the byte that `code` came from. It must not be a separator.
    pub fn source(&self, code: usize) -> usize {
        let mut index = 0;
        self.visit_sources(code..code + 1, |source| index = source.start);
        index
    }

    /// Visits the runs of bytes in the block that `codes` came from. None may be a separator.
    #[inline]
    pub fn visit_sources(&self, codes: Range<usize>, mut visit: impl FnMut(Range<usize>)) {
        let origins = &self.packed.origins;
        let first = origins
            .partition_point(|origin| origin.code as usize <= codes.start)
            .saturating_sub(1);
        for origin in &origins[first..] {
            let mut code = origin.code as usize;
            if code >= codes.end {
                break;
            }
            // Each run of set bits is a run of bytes that became consecutive codes.
            let mut kept = origin.kept;
            while kept != 0 {
                let skipped = kept.trailing_zeros();
                let source = (origin.source + skipped) as usize;
                let length = (kept >> skipped).trailing_ones() as usize;
                let wanted = codes.start.max(code)..codes.end.min(code + length);
                if !wanted.is_empty() {
                    visit(source + wanted.start - code..source + wanted.end - code);
                }
                // Adding the lowest bit of a run carries through it, and clears it.
                kept &= kept.wrapping_add(1 << skipped);
                code += length;
            }
        }
    }
}

/// A batch in its place in the input.
#[derive(Clone, Copy)]
pub struct PlacedBatch<'a> {
    pub batch: &'a Batch,
    /// The block that it was read from.
    pub text: &'a [u8],
    /// The offset of that block.
    pub offset: u64,
    /// The position of the batch's first code.
    pub position: u64,
}

impl PlacedBatch<'_> {
    /// The position after the last code.
    pub fn end(&self) -> u64 {
        self.position + self.batch.codes().len() as u64
    }

    /// The position of a record's first base.
    #[inline]
    pub fn first_base(&self, opening: &Opening) -> u64 {
        self.position + opening.first as u64
    }

    /// The offset of a record's header.
    #[inline]
    pub fn header_offset(&self, opening: &Opening) -> u64 {
        self.offset.saturating_add_signed(opening.header)
    }

    /// Appends to `letters` those at `positions` that are in this batch, and visits their
    /// offsets. The positions must lie within one record.
    pub fn read_letters(
        &self,
        positions: Range<u64>,
        letters: &mut Vec<u8>,
        mut visit_offsets: impl FnMut(Range<u64>),
    ) {
        let index = |at: u64| (at.clamp(self.position, self.end()) - self.position) as usize;
        let codes = index(positions.start)..index(positions.end);
        self.batch.visit_sources(codes, |source| {
            visit_offsets(self.offset + source.start as u64..self.offset + source.end as u64);
            // The first byte of a wider character cannot be shown alone.
            let shown = |&byte: &u8| if byte.is_ascii() { byte } else { b'?' };
            letters.extend(self.text[source].iter().map(shown));
        });
    }
}
