//! A Bloom filter of every window of the patterns. No fragment can hold a window that is not in it.

use crate::matcher::{Case, Needles};
use foldhash::fast::FixedState;
use std::hash::{BuildHasher, Hasher};

const WIDEST: usize = 32;

pub struct Windows {
    pub width: usize,
    case: Case,
    bloom: Vec<u64>,
}

impl Windows {
    /// The narrower the window, the further an absent one lets the scan jump, but it must be wide enough to be rare.
    pub fn new(needles: &Needles, shortest: usize) -> Windows {
        let (total, letters) = (
            needles.bytes().len().max(1),
            needles.alphabet().iter().filter(|&&used| used).count(),
        );
        let rare = (total.ilog2() + 7).div_ceil(letters.clamp(2, 8).ilog2()) as usize;
        let width = rare.max(shortest / 2).min(shortest).min(WIDEST);
        let mut windows = Windows {
            width,
            case: needles.case,
            bloom: vec![0; (total / 4).next_power_of_two().max(64)],
        };
        for window in needles.iter().flat_map(|needle| needle.windows(width)) {
            let (word, bits) = windows.signature(window);
            windows.bloom[word] |= bits;
        }
        windows
    }

    #[inline]
    fn signature(&self, window: &[u8]) -> (usize, u64) {
        let mut hasher = FixedState::default().build_hasher();
        match self.case {
            Case::Exact => hasher.write(window),
            Case::Ignore => window
                .iter()
                .for_each(|byte| hasher.write_u8(byte.to_ascii_lowercase())),
        }
        let hash = hasher.finish();
        (
            hash as usize & (self.bloom.len() - 1),
            [40, 46, 52, 58]
                .iter()
                .fold(0, |bits, shift| bits | 1 << (hash >> shift & 63)),
        )
    }

    #[inline]
    pub fn may_hold(&self, window: &[u8]) -> bool {
        let (word, bits) = self.signature(window);
        self.bloom[word] & bits == bits
    }

    pub fn memory(&self) -> usize {
        size_of_val(self.bloom.as_slice())
    }
}
