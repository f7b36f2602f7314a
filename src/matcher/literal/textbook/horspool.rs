//! Horspool: compare the window, then slide it until its last byte meets the same byte of the pattern.

use super::{Needles, Textbook};

pub struct Horspool {
    shifts: [usize; 256],
}

impl Textbook for Horspool {
    const NAME: &str = "Horspool";

    fn prepare(needles: &Needles) -> Self {
        let pattern = needles.get(0);
        let mut shifts = [pattern.len(); 256];
        for (at, &byte) in pattern[..pattern.len() - 1].iter().enumerate() {
            shifts[usize::from(byte)] = pattern.len() - 1 - at;
        }
        Horspool { shifts }
    }

    fn search(&self, needles: &Needles, text: &[u8], mut found: impl FnMut(usize, usize)) {
        let (pattern, case) = (needles.get(0), needles.case);
        let mut start = 0;
        while let Some(window) = text.get(start..start + pattern.len()) {
            if window
                .iter()
                .zip(pattern)
                .rev()
                .all(|(&byte, &wanted)| case.fold(byte) == wanted)
            {
                found(start, 0);
            }
            start += self.shifts[usize::from(case.fold(window[pattern.len() - 1]))];
        }
    }

    fn memory(&self) -> usize {
        size_of::<Self>()
    }
}
