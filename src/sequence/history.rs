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

    /// The letter and offset of each base of this batch in `positions`, which lie within one record.
    fn bases(&self, positions: Range<u64>) -> impl Iterator<Item = (u8, u64)> {
        let index = |position: u64| (position.clamp(self.position, self.end()) - self.position) as usize;
        // The first byte of a wider character cannot be shown alone.
        let letter = |source: usize| Some(self.text[source]).filter(u8::is_ascii).unwrap_or(b'?');
        self.batch
            .sources(index(positions.start)..index(positions.end))
            .map(move |source| (letter(source), self.offset + source as u64))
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
            let held =
                (positions.start - self.start) as usize..(positions.end.min(view.position) - self.start) as usize;
            first = Some(self.offsets[held.start]);
            letters.extend_from_slice(&self.letters[held]);
        }
        for (letter, offset) in view.bases(positions) {
            first = first.or(Some(offset));
            letters.push(letter);
        }
        first.unwrap_or(0)
    }

    /// Moves past `view`, keeping the bases from `from` on.
    pub fn keep(&mut self, view: &View, from: u64) {
        let dropped = from.saturating_sub(self.start).min(self.letters.len() as u64) as usize;
        // Dropping only when that halves what is held keeps a long match from costing quadratic time.
        if from >= view.position || dropped > self.letters.len() / 2 {
            self.letters.drain(..dropped);
            self.offsets.drain(..dropped);
            self.start = from;
        }
        for (letter, offset) in view.bases(from..view.end()) {
            self.letters.push(letter);
            self.offsets.push(offset);
        }
    }
}
