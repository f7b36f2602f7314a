//! Boyer-Moore: compare from the right, and slide by the better of the bad-character and good-suffix rules.

use super::z::z_array;
use super::{Needles, Textbook};

pub struct BoyerMoore {
    /// One more than the last place of each byte in the pattern, or 0.
    after_last: [usize; 256],
    /// The least safe shift once a suffix of each length has matched and the byte before it has not.
    good_suffix: Vec<usize>,
}

impl Textbook for BoyerMoore {
    const NAME: &str = "Boyer-Moore";

    fn prepare(needles: &Needles) -> Self {
        let pattern = needles.get(0);
        let mut after_last = [0; 256];
        for (at, &byte) in pattern.iter().enumerate() {
            after_last[usize::from(byte)] = at + 1;
        }
        // How long a suffix of the pattern still matches when the pattern has slid by each distance.
        let length = pattern.len();
        let agreed = z_array(&pattern.iter().rev().copied().collect::<Vec<_>>());
        let mut good_suffix = vec![length; length + 1];
        for shift in (1..length).rev() {
            good_suffix[agreed[shift]] = shift;
        }
        // A shift that leaves a border of the pattern in place also suits any longer suffix.
        let mut by_border = length;
        for (matched, best) in good_suffix.iter_mut().enumerate().skip(1) {
            if matched < length && agreed[length - matched] == matched {
                by_border = length - matched;
            }
            *best = by_border.min(*best);
        }
        BoyerMoore {
            after_last,
            good_suffix,
        }
    }

    fn search(&self, needles: &Needles, text: &[u8], mut found: impl FnMut(usize, usize)) {
        let (pattern, case) = (needles.get(0), needles.case);
        let mut start = 0;
        while let Some(window) = text.get(start..start + pattern.len()) {
            match window
                .iter()
                .zip(pattern)
                .rposition(|(&byte, &wanted)| case.fold(byte) != wanted)
            {
                None => {
                    found(start, 0);
                    start += self.good_suffix[pattern.len()];
                }
                Some(at) => {
                    let bad_character = (at + 1)
                        .saturating_sub(self.after_last[usize::from(case.fold(window[at]))]);
                    start += bad_character.max(self.good_suffix[pattern.len() - 1 - at]);
                }
            }
        }
    }

    fn memory(&self) -> usize {
        size_of::<Self>() + size_of_val(self.good_suffix.as_slice())
    }
}
