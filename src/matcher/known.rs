//! Lets one thread scan a chunk for another.
//!
//! A worker cannot know the state in which the stream reaches its chunk, but that matters only to the first
//! `reach` bytes. The stream's own scanner then reads just the two edges, and takes the rest on trust.

use super::{EVERY_HIT, Hit, Matcher, NO_MORE, Scanner, Sink};

/// More hits than this are not held; the stream's own scanner finds them again.
const MAX_HITS: usize = 8192;

/// The hits in the interior of a chunk.
pub struct Known {
    /// At offsets from the chunk's start. Each ends more than `reach` bytes in.
    hits: Vec<Hit>,
    reach: usize,
}

impl Known {
    /// Returns nothing if the chunk is too short or too full of hits for this to save work.
    pub fn find(matcher: &dyn Matcher, scanner: &mut dyn Scanner, chunk: &[u8]) -> Option<Known> {
        let (reach, mut hits) = (matcher.reach(), Vec::new());
        if chunk.len() < 4 * (reach + 1) {
            return None;
        }
        scanner.reset(0);
        scanner.feed(chunk, &mut |hit| {
            if hits.len() == MAX_HITS {
                return NO_MORE;
            }
            hits.push(hit);
            EVERY_HIT
        });
        let complete = hits.len() < MAX_HITS;
        hits.retain(|hit| hit.end > reach as u64);
        complete.then_some(Known { hits, reach })
    }

    /// Has the effect of `scanner.feed(chunk, sink)`, for a scanner that has come to `base`.
    pub fn feed(&self, scanner: &mut dyn Scanner, chunk: &[u8], base: u64, sink: &mut Sink) {
        // A scanner may report a hit one character after its end.
        let edge = self.reach + 4;
        scanner.feed(&chunk[..edge], &mut |hit| {
            if hit.end <= base + self.reach as u64 {
                sink(hit)
            } else {
                EVERY_HIT
            }
        });
        for hit in &self.hits {
            sink(hit.shifted(base));
        }
        let tail = chunk.len() - edge;
        scanner.reset(base + tail as u64);
        scanner.feed(&chunk[tail..], &mut |_| EVERY_HIT);
    }
}
