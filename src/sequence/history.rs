//! The letters and offsets of the bases that a hit may still need, once their block has gone.

use super::batch::PlacedBatch;
use std::ops::Range;

/// Bases of the current record that end where the current batch starts.
#[derive(Default)]
pub struct History {
    /// The position of the first.
    start: u64,
    letters: Vec<u8>,
    offsets: Vec<u64>,
}

impl History {
    /// Forgets everything. The next batch starts at `position`.
    pub fn restart(&mut self, position: u64) {
        self.start = position;
        self.letters.clear();
        self.offsets.clear();
    }

    /// Appends the letters at `positions` to `letters`, and returns the offset of the first.
    pub fn read(&self, batch: &PlacedBatch, positions: Range<u64>, letters: &mut Vec<u8>) -> u64 {
        let mut first_offset = None;
        if positions.start < batch.position {
            let start = (positions.start - self.start) as usize;
            let end = (positions.end.min(batch.position) - self.start) as usize;
            first_offset = Some(self.offsets[start]);
            letters.extend_from_slice(&self.letters[start..end]);
        }
        batch.read_letters(positions, letters, |offsets| {
            first_offset.get_or_insert(offsets.start);
        });
        first_offset.unwrap_or(0)
    }

    /// Moves past `batch`, keeping the bases from the position `from` on.
    pub fn keep(&mut self, batch: &PlacedBatch, from: u64) {
        let from = from.max(self.start);
        let unwanted = (from - self.start).min(self.letters.len() as u64) as usize;
        // Dropping only when that halves what is held keeps a long match from costing
        // quadratic time.
        if from >= batch.position || unwanted > self.letters.len() / 2 {
            self.letters.drain(..unwanted);
            self.offsets.drain(..unwanted);
            self.start = from;
        }
        batch.read_letters(from..batch.end(), &mut self.letters, |offsets| {
            self.offsets.extend(offsets);
        });
    }
}
