//! Builds a scanner from a function that can only search a slice.
//!
//! Such a function would miss the hits that cross from one chunk to the next. So the scanner keeps
//! the *tail* of the stream, one byte less than the longest hit, and searches twice for each chunk:
//! first a copy of the tail joined to the chunk's first bytes, then the chunk where it lies.

use crate::matcher::{EVERY_HIT, Hit, OnHit, Scanner};

/// The scanner.
pub struct Lookback<S> {
    /// Reports every hit that lies within a slice, at offsets from the slice's start, in the order
    /// of their ends.
    search: S,
    /// One less than the longest hit.
    max_tail: usize,
    /// The last `max_tail` bytes of the stream, or all of it if it is shorter.
    tail: Vec<u8>,
    /// The offset of the next byte.
    position: u64,
}

impl<S: FnMut(&[u8], &mut OnHit)> Lookback<S> {
    /// No hit of `search` may be longer than `reach`, which is at least 1.
    pub fn new(reach: usize, search: S) -> Self {
        Lookback {
            search,
            max_tail: reach - 1,
            tail: Vec::new(),
            position: 0,
        }
    }
}

/// Searches `haystack`, which is at offset `base` of the stream. The hits that end within its first
/// `seen` bytes have been reported before, and are left out.
fn report_new_hits(
    search: &mut impl FnMut(&[u8], &mut OnHit),
    haystack: &[u8],
    base: u64,
    seen: usize,
    on_hit: &mut OnHit,
) {
    search(haystack, &mut |hit: Hit| {
        if hit.end > seen as u64 {
            let wanted_from = on_hit(hit.shifted(base));
            wanted_from.saturating_sub(base)
        } else {
            EVERY_HIT
        }
    });
}

impl<S: FnMut(&[u8], &mut OnHit)> Scanner for Lookback<S> {
    fn reset(&mut self, at: u64) {
        self.tail.clear();
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit) {
        let old_tail = self.tail.len();
        // A hit that starts in the tail ends within this many bytes of the chunk.
        let joined = if old_tail == 0 {
            0
        } else {
            chunk.len().min(self.max_tail)
        };
        if joined > 0 {
            self.tail.extend_from_slice(&chunk[..joined]);
            let tail_start = self.position - old_tail as u64;
            report_new_hits(&mut self.search, &self.tail, tail_start, old_tail, on_hit);
        }
        if chunk.len() > joined {
            report_new_hits(&mut self.search, chunk, self.position, joined, on_hit);
            let new_tail = &chunk[chunk.len().saturating_sub(self.max_tail)..];
            self.tail.clear();
            self.tail.extend_from_slice(new_tail);
        }
        // A short chunk has been joined whole, and may have made the tail too long.
        let excess = self.tail.len().saturating_sub(self.max_tail);
        self.tail.drain(..excess);
        self.position += chunk.len() as u64;
    }

    fn settled(&self) -> u64 {
        self.position - self.tail.len() as u64
    }
}
