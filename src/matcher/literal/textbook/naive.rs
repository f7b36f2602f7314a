//! The naive search: compare the needle with the haystack at every start.

use super::slice_search::SliceSearch;
use crate::matcher::Needles;

pub struct Naive;

impl SliceSearch for Naive {
    const NAME: &str = "naive search";

    fn prepare(_: &Needles) -> Self {
        Naive
    }

    fn search(&self, needles: &Needles, haystack: &[u8], mut found: impl FnMut(usize, usize)) {
        let needle = needles.get(0);
        for (start, window) in haystack.windows(needle.len()).enumerate() {
            let mut pairs = window.iter().zip(needle);
            if pairs.all(|(&byte, &wanted)| needles.case.fold(byte) == wanted) {
                found(start, 0);
            }
        }
    }

    fn memory(&self) -> usize {
        0
    }
}
