//! Maps *inner* offsets, in the recoded text, back to *outer* offsets, in the original.

use crate::matcher::Hit;
use std::collections::VecDeque;

/// One place, in both texts. From here the two offsets advance together, until the next anchor.
#[derive(Clone, Copy)]
struct Anchor {
    inner: u64,
    outer: u64,
}

/// Has an anchor after each character whose size the recoding changed.
pub struct OffsetMap {
    /// In order. The first is at or before any offset that will still be asked for.
    anchors: VecDeque<Anchor>,
}

impl OffsetMap {
    /// The map for a stream that starts at offset 0.
    pub fn new() -> OffsetMap {
        OffsetMap {
            anchors: VecDeque::from([Anchor { inner: 0, outer: 0 }]),
        }
    }

    /// Starts a new stream, in which both offsets begin at `at`.
    #[inline]
    pub fn reset(&mut self, at: u64) {
        self.anchors.clear();
        self.add_anchor(at, at);
    }

    /// Notes that `inner` and `outer` are the same place, which is past every anchor so far.
    #[inline]
    pub fn add_anchor(&mut self, inner: u64, outer: u64) {
        self.anchors.push_back(Anchor { inner, outer });
    }

    /// Drops the anchors that only offsets before `inner` need.
    #[inline]
    pub fn forget_before(&mut self, inner: u64) {
        let first_needed = self.anchor_for(inner);
        self.anchors.drain(..first_needed);
    }

    /// The index of the last anchor at or before `inner`.
    #[inline]
    fn anchor_for(&self, inner: u64) -> usize {
        self.anchors.partition_point(|anchor| anchor.inner <= inner) - 1
    }

    pub fn outer_offset(&self, inner: u64) -> u64 {
        let anchor = self.anchors[self.anchor_for(inner)];
        anchor.outer + (inner - anchor.inner)
    }

    /// The hit in the original text that `hit` in the recoded text stands for.
    pub fn outer_hit(&self, hit: Hit) -> Hit {
        let start = self.outer_offset(hit.start);
        let end = self.outer_offset(hit.end);
        let latest_start = self.outer_offset(hit.start + u64::from(hit.slack));
        Hit {
            start,
            end,
            slack: (latest_start - start) as u16,
            ..hit
        }
    }
}
