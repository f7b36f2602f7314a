//! The letters and offsets of the bases that a hit may still need, once their block has gone.

use crate::input::stream::Spool;
use crate::sequence::parser::PlacedBatch;
use crate::sizes::Sizes;
use std::io;
use std::ops::Range;

/// The bytes of an entry in `runs`.
const RUN: u64 = 2 * size_of::<u64>() as u64;

/// Bases of the current record that end where the current batch starts.
pub struct History {
    /// The position of the first.
    start: u64,
    letters: Spool,
    /// For each run of bases that are side by side in the input, its position and its offset.
    runs: Spool,
    /// The letters that were last taken from a batch.
    recent: Vec<u8>,
}

impl History {
    pub fn new(may_spill: bool, sizes: Sizes) -> History {
        History {
            start: 0,
            letters: Spool::new(may_spill, sizes),
            runs: Spool::new(may_spill, sizes),
            recent: Vec::new(),
        }
    }

    /// Forgets everything. The next batch starts at `position`.
    pub fn restart(&mut self, position: u64) {
        self.start = position;
        self.letters.clear();
        self.runs.clear();
    }

    /// No base before this position can be read.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// Appends the letters at `positions` to `letters`, and returns the offset of the first.
    #[inline]
    pub fn read(
        &mut self,
        batch: &PlacedBatch,
        positions: Range<u64>,
        letters: &mut Vec<u8>,
    ) -> u64 {
        let mut first_offset = None;
        if positions.start < batch.position {
            first_offset = Some(self.offset_of(batch, positions.start));
            let append = &mut |piece: &[u8]| letters.extend_from_slice(piece);
            self.visit_kept(batch, positions.clone(), append);
        }
        batch.read_letters(positions, letters, |offsets| {
            first_offset.get_or_insert(offsets.start);
        });
        first_offset.unwrap_or(0)
    }

    /// Visits the letters at `positions` in pieces, however many they are.
    pub fn visit(
        &mut self,
        batch: &PlacedBatch,
        positions: Range<u64>,
        visit: &mut dyn FnMut(&[u8]),
    ) {
        if positions.start < batch.position {
            self.visit_kept(batch, positions.clone(), visit);
        }
        self.recent.clear();
        batch.read_letters(positions, &mut self.recent, |_| {});
        visit(&self.recent);
    }

    pub fn offset_of(&mut self, batch: &PlacedBatch, position: u64) -> u64 {
        if let Some(code) = position.checked_sub(batch.position) {
            return batch.offset + batch.batch.source(code as usize) as u64;
        }
        let run = self.run_of(position);
        let [run_position, run_offset] = self.runs.numbers_at(run * RUN);
        run_offset + (position - run_position)
    }

    /// Moves past `batch`, keeping the bases from the position `from` on.
    pub fn keep(&mut self, batch: &PlacedBatch, from: u64) {
        if from >= batch.position {
            self.restart(from);
        } else if from > self.start {
            let run = self.run_of(from);
            self.runs.drop_first(run * RUN);
            self.letters.drop_first(from - self.start);
            self.start = from;
        }

        let mut position = from.max(batch.position);
        let mut runs = Vec::new();
        let mut last_end = None;
        self.recent.clear();
        batch.read_letters(position..batch.end(), &mut self.recent, |offsets| {
            if last_end != Some(offsets.start) {
                runs.extend([position, offsets.start]);
            }
            last_end = Some(offsets.end);
            position += offsets.end - offsets.start;
        });
        self.letters.push(&self.recent);
        self.runs.push_numbers(&runs);
    }

    pub fn take_error(&mut self) -> Option<io::Error> {
        let errors = [self.letters.take_error(), self.runs.take_error()];
        errors.into_iter().flatten().next()
    }

    /// Visits those of `positions` that are before the batch.
    fn visit_kept(
        &mut self,
        batch: &PlacedBatch,
        positions: Range<u64>,
        visit: &mut dyn FnMut(&[u8]),
    ) {
        let end = positions.end.min(batch.position);
        let indexes = positions.start - self.start..end - self.start;
        self.letters.visit(indexes, visit);
    }

    /// The index of the run that holds `position`.
    fn run_of(&mut self, position: u64) -> u64 {
        let mut runs = 0..self.runs.len() / RUN;
        while runs.end - runs.start > 1 {
            let middle = runs.start.midpoint(runs.end);
            let [run_position] = self.runs.numbers_at(middle * RUN);
            if run_position <= position {
                runs.start = middle;
            } else {
                runs.end = middle;
            }
        }
        runs.start
    }
}
