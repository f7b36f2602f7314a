//! Maps offsets in rewritten text back to the original.

use std::ops::{Add, Sub};

/// The offsets of the two texts advance together, from 0 and from each anchor to the next. A text
/// that is known to be short can have an `Offset` of half the size.
#[derive(Default)]
pub struct OffsetMap<Offset> {
    /// In order.
    anchors: Vec<Anchor<Offset>>,
}

/// One place, in both texts.
struct Anchor<Offset> {
    rewritten: Offset,
    original: Offset,
}

impl<Offset: Copy + Ord + Add<Output = Offset> + Sub<Output = Offset>> OffsetMap<Offset> {
    #[inline]
    pub fn clear(&mut self) {
        self.anchors.clear();
    }

    /// Notes that two offsets are the same place, which is not before any anchor so far.
    #[inline]
    pub fn add_anchor(&mut self, rewritten: Offset, original: Offset) {
        self.anchors.push(Anchor {
            rewritten,
            original,
        });
    }

    /// Drops the anchors that only offsets before `rewritten` need.
    #[inline]
    pub fn forget_before(&mut self, rewritten: Offset) {
        let first_needed = self.anchors_up_to(rewritten).saturating_sub(1);
        self.anchors.drain(..first_needed);
    }

    #[inline]
    pub fn original(&self, rewritten: Offset) -> Offset {
        match self.anchors[..self.anchors_up_to(rewritten)].last() {
            Some(anchor) => anchor.original + (rewritten - anchor.rewritten),
            None => rewritten,
        }
    }

    #[inline]
    fn anchors_up_to(&self, rewritten: Offset) -> usize {
        self.anchors
            .partition_point(|anchor| anchor.rewritten <= rewritten)
    }
}
