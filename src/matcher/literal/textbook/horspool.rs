//! Horspool: compare the needle with a window of the haystack, then slide it until the window's
//! last byte meets the same byte in the needle.

use super::slice_search::SliceSearch;
use crate::matcher::Needles;

pub struct Horspool {
    /// By the last byte of the window, how far to slide. A byte that is not in the needle, or only
    /// at its end, lets it slide by its whole length.
    shifts: [usize; 256],
}

impl SliceSearch for Horspool {
    const NAME: &str = "Horspool";

    fn prepare(needles: &Needles) -> Self {
        let needle = needles.get(0);
        let last = needle.len() - 1;
        let mut shifts = [needle.len(); 256];
        for (at, &byte) in needle[..last].iter().enumerate() {
            shifts[usize::from(byte)] = last - at;
        }
        Horspool { shifts }
    }

    fn search(&self, needles: &Needles, haystack: &[u8], mut found: impl FnMut(usize, usize)) {
        let needle = needles.get(0);
        let case = needles.case;
        let mut start = 0;
        while let Some(window) = haystack.get(start..start + needle.len()) {
            let mut from_the_right = window.iter().zip(needle).rev();
            if from_the_right.all(|(&byte, &wanted)| case.fold(byte) == wanted) {
                found(start, 0);
            }
            let last_byte = case.fold(window[needle.len() - 1]);
            start += self.shifts[usize::from(last_byte)];
        }
    }

    fn memory(&self) -> usize {
        size_of::<Self>()
    }
}
