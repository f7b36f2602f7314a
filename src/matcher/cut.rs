//! Finds offsets at which a long line or sequence can be split into parts that are searched
//! independently.
//!
//! An offset is a safe cut if no hit crosses it: searching each side separately then gives exactly
//! the hits of the whole. The same ones are printed too, since that depends only on how hits
//! overlap. A hit depends on at most a matcher's `reach`, so scanning a small window shows whether
//! a cut is safe.

use super::{EVERY_HIT, NO_MORE, Scanner};
use crate::locale::LONGEST_CHARACTER;
use crate::sizes::Sizes;
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Cutter {
    /// The greatest reach of the scanners.
    pub reach: usize,
    /// No hit may come nearer to a cut than this.
    pub clearance: usize,
    pub sizes: Sizes,
}

impl Cutter {
    /// The part of `text` between a cut near its start and one near its end.
    ///
    /// More than `reach` bytes are left outside at each end. There is no such part if the text is
    /// too short to be worth cutting, or if hits are too dense at either end.
    pub fn inner_part<'s>(
        &self,
        scanners: &mut [&mut (dyn Scanner + 's)],
        text: &[u8],
    ) -> Option<Range<usize>> {
        if self.clearance > text.len() {
            return None;
        }
        let window = self.sizes.cut_candidates + 2 * self.radius();
        if text.len() < 3 * window {
            return None;
        }
        let last_window = text.len() - window;
        let start = self.cut_in(scanners, &text[..window])?;
        let end = last_window + self.cut_in(scanners, &text[last_window..])?;
        Some(start..end)
    }

    /// How many bytes on each side of a cut affect whether it is safe.
    fn radius(&self) -> usize {
        self.reach + self.clearance + LONGEST_CHARACTER
    }

    /// The first safe cut in `window` that is at least a radius from both its ends.
    fn cut_in<'s>(&self, scanners: &mut [&mut (dyn Scanner + 's)], window: &[u8]) -> Option<usize> {
        let max_hits = self.sizes.collected_hits;
        let mut hits = Vec::new();
        let mut last_cut = window.len() - self.radius();
        for scanner in scanners {
            if let Some(scanner) = scanner.long_hits()
                && scanner.may_exceed_reach(&window[..self.reach])
            {
                return None;
            }
            let mut on_hit = |hit| {
                if hits.len() == max_hits {
                    return NO_MORE;
                }
                hits.push(hit);
                EVERY_HIT
            };
            scanner.reset(0);
            scanner.feed(window, &mut on_hit);
            // A match that is still in progress may still cross any later offset.
            last_cut = last_cut.min(scanner.settled().try_into().unwrap_or(usize::MAX));
            scanner.finish(&mut on_hit);
        }
        if hits.len() == max_hits {
            return None;
        }

        hits.sort_unstable();
        let mut cut = self.radius();
        for hit in hits {
            if hit.start as usize >= cut + self.clearance {
                break;
            }
            cut = cut.max(hit.end as usize + self.clearance);
        }
        (cut <= last_cut).then_some(cut)
    }
}
