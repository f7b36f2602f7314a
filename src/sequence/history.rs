//! The letters and offsets of the bases that a hit may still need, once their block has gone.

use super::batch::Batch;
use std::ops::Range;

/// A batch in its place in the input.
pub struct View<'a> {
    pub batch: &'a Batch,
    pub text: &'a [u8],
    /// The offset of the block.
    pub offset: u64,
    /// The position of the batch's first code among all the codes of the input.
    pub position: u64,
}

impl View<'_> {
    pub fn end(&self) -> u64 {
        self.position + self.batch.packed.codes().len() as u64
    }

    /// Appends the letters of this batch at `positions`, which lie within one record, and visits their offsets.
    fn read(
        &self,
        positions: Range<u64>,
        letters: &mut Vec<u8>,
        mut offsets: impl FnMut(Range<u64>),
    ) {
        let index =
            |position: u64| (position.clamp(self.position, self.end()) - self.position) as usize;
        self.batch
            .sources(index(positions.start)..index(positions.end), |source| {
                offsets(self.offset + source.start as u64..self.offset + source.end as u64);
                // The first byte of a wider character cannot be shown alone.
                letters.extend(
                    self.text[source]
                        .iter()
                        .map(|&byte| if byte.is_ascii() { byte } else { b'?' }),
                );
            });
    }
}

/// Bases of the current record that end where the current batch starts.
#[derive(Default)]
pub struct History {
    start: u64,
    letters: Vec<u8>,
    offsets: Vec<u64>,
}

impl History {
    /// Appends the letters at `positions` to `letters`, and returns the offset of the first.
    pub fn read(&self, view: &View, positions: Range<u64>, letters: &mut Vec<u8>) -> u64 {
        let mut first = None;
        if positions.start < view.position {
            let held = (positions.start - self.start) as usize
                ..(positions.end.min(view.position) - self.start) as usize;
            first = Some(self.offsets[held.start]);
            letters.extend_from_slice(&self.letters[held]);
        }
        view.read(positions, letters, |offsets| {
            first = first.or(Some(offsets.start))
        });
        first.unwrap_or(0)
    }

    /// Moves past `view`, keeping the bases from `from` on.
    pub fn keep(&mut self, view: &View, from: u64) {
        let dropped = from
            .saturating_sub(self.start)
            .min(self.letters.len() as u64) as usize;
        // Dropping only when that halves what is held keeps a long match from costing quadratic time.
        if from >= view.position || dropped > self.letters.len() / 2 {
            self.letters.drain(..dropped);
            self.offsets.drain(..dropped);
            self.start = from;
        }
        view.read(from..view.end(), &mut self.letters, |offsets| {
            self.offsets.extend(offsets)
        });
    }
}
