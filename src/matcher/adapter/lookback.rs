//! Makes a search that looks back over a slice resumable, by keeping less than one match between chunks.

use crate::matcher::{EVERY_HIT, Hit, Scanner, Sink};

pub struct Lookback<S> {
    /// Reports every hit that lies within a slice, at offsets from the slice's start, in the order of their ends.
    search: S,
    /// One less than the longest hit.
    keep: usize,
    /// The last `keep` bytes of the stream, or all of it if it is shorter.
    tail: Vec<u8>,
    position: u64,
}

impl<S: FnMut(&[u8], &mut Sink)> Lookback<S> {
    pub fn new(reach: usize, search: S) -> Self {
        Lookback {
            search,
            keep: reach - 1,
            tail: Vec::new(),
            position: 0,
        }
    }
}

/// Reports the hits in `text`, which is at `base`, that end after its first `seen` bytes.
fn report_new(
    search: &mut impl FnMut(&[u8], &mut Sink),
    text: &[u8],
    base: u64,
    seen: usize,
    sink: &mut Sink,
) {
    search(text, &mut |hit: Hit| match hit.end > seen as u64 {
        true => sink(hit.shifted(base)).saturating_sub(base),
        false => EVERY_HIT,
    });
}

impl<S: FnMut(&[u8], &mut Sink)> Scanner for Lookback<S> {
    fn reset(&mut self, at: u64) {
        self.tail.clear();
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], sink: &mut Sink) {
        let held = self.tail.len();
        let joined = if held == 0 {
            0
        } else {
            chunk.len().min(self.keep)
        };
        if joined > 0 {
            self.tail.extend_from_slice(&chunk[..joined]);
            report_new(
                &mut self.search,
                &self.tail,
                self.position - held as u64,
                held,
                sink,
            );
        }
        if chunk.len() > joined {
            report_new(&mut self.search, chunk, self.position, joined, sink);
            self.tail.clear();
            self.tail
                .extend_from_slice(&chunk[chunk.len().saturating_sub(self.keep)..]);
        }
        self.tail.drain(..self.tail.len().saturating_sub(self.keep));
        self.position += chunk.len() as u64;
    }

    fn settled(&self) -> u64 {
        self.position - self.tail.len() as u64
    }
}
