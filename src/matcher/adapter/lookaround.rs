//! Builds a scanner from a slice search whose hits depend on the text on both sides of them.
//!
//! Whether a hit starts at some place is *decided* once it is followed by enough text or by a
//! control character. The scanner keeps the *tail* of the stream, which is what is undecided and a
//! little before it. It searches twice for each chunk: first a copy of the tail joined to the
//! chunk's first bytes, then the chunk where it lies.

use crate::matcher::{Hit, OnHit, Scanner};
use std::ops::Range;

/// A search of one slice, which treats the ends of the slice as the ends of the haystack.
pub trait LocalSearch {
    /// Reports the hits that start within `starts`, at offsets in `text`.
    fn search(&mut self, text: &[u8], starts: Range<usize>, on_hit: &mut OnHit);
}

/// How much context decides whether a hit starts at some offset. Nothing after the next control
/// character affects it.
#[derive(Clone, Copy)]
pub struct Margins {
    pub before: usize,
    /// Counted from the start of the hit.
    pub after: usize,
}

/// The scanner.
pub struct Lookaround<S> {
    search: S,
    margins: Margins,
    /// The bytes before `position`, from the margin before `decided` or the start of the stream.
    tail: Vec<u8>,
    /// Every hit that starts before this offset has been reported.
    decided: u64,
    /// The offset of the next byte.
    position: u64,
}

impl<S: LocalSearch> Lookaround<S> {
    pub fn new(margins: Margins, search: S) -> Self {
        Lookaround {
            search,
            margins,
            tail: Vec::new(),
            decided: 0,
            position: 0,
        }
    }

    /// The offset up to which hits will be decided once `chunk` has been fed.
    fn decided_by(&self, chunk: &[u8]) -> u64 {
        let end = self.position + chunk.len() as u64;
        let last_bytes = chunk.iter().rev().take(self.margins.after);
        let undecided = last_bytes
            .enumerate()
            .find(|(_, byte)| byte.is_ascii_control())
            .map_or(self.margins.after, |(distance, _)| distance);
        self.decided.max(end.saturating_sub(undecided as u64))
    }
}

/// Searches `text`, which is at offset `base` of the stream, for hits that start within `starts`.
fn search_at(
    search: &mut impl LocalSearch,
    text: &[u8],
    base: u64,
    starts: Range<u64>,
    on_hit: &mut OnHit,
) {
    if starts.is_empty() {
        return;
    }
    let starts = (starts.start - base) as usize..(starts.end - base) as usize;
    search.search(text, starts, &mut |hit: Hit| {
        let wanted_from = on_hit(hit.shifted(base));
        wanted_from.saturating_sub(base)
    });
}

impl<S: LocalSearch> Scanner for Lookaround<S> {
    fn reset(&mut self, at: u64) {
        self.tail.clear();
        self.decided = at;
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit) {
        let Margins { before, after } = self.margins;
        let decided = self.decided_by(chunk);
        let tail_start = self.position - self.tail.len() as u64;
        let old_tail = self.tail.len();

        // From here on, a hit does not depend on the tail.
        let mut clear_of_tail = self.decided;
        if old_tail > 0 {
            clear_of_tail = decided.min(self.position + before as u64);
            let joined = &chunk[..chunk.len().min(before + after)];
            self.tail.extend_from_slice(joined);
            let starts = self.decided..clear_of_tail;
            search_at(&mut self.search, &self.tail, tail_start, starts, on_hit);
            self.tail.truncate(old_tail);
        }
        let starts = clear_of_tail..decided;
        search_at(&mut self.search, chunk, self.position, starts, on_hit);

        let keep_from = decided.saturating_sub(before as u64).max(tail_start);
        let dropped = (keep_from - tail_start) as usize;
        self.tail.drain(..dropped.min(old_tail));
        self.tail
            .extend_from_slice(&chunk[dropped.saturating_sub(old_tail)..]);
        self.decided = decided;
        self.position += chunk.len() as u64;
    }

    fn finish(&mut self, on_hit: &mut OnHit) {
        let tail_start = self.position - self.tail.len() as u64;
        let starts = self.decided..self.position;
        search_at(&mut self.search, &self.tail, tail_start, starts, on_hit);
        self.decided = self.position;
    }

    fn settled(&self) -> u64 {
        self.decided
    }
}
