//! The naive search: try the pattern at every start.

use super::{Needles, Textbook};

pub struct Naive;

impl Textbook for Naive {
    const NAME: &str = "naive search";

    fn prepare(_: &Needles) -> Self {
        Naive
    }

    fn search(&self, needles: &Needles, text: &[u8], mut found: impl FnMut(usize, usize)) {
        let pattern = needles.get(0);
        for (start, window) in text.windows(pattern.len()).enumerate() {
            if window
                .iter()
                .zip(pattern)
                .all(|(&byte, &wanted)| needles.case.fold(byte) == wanted)
            {
                found(start, 0);
            }
        }
    }

    fn memory(&self) -> usize {
        0
    }
}
