//! Boyer-Moore: compare the needle with a window of the haystack from the right, and on a mismatch
//! slide it by the greater of two safe shifts.
//!
//! - The *bad-character* rule slides until the byte of the haystack that did not match meets its
//!   last occurrence in the needle.
//! - The *good-suffix* rule slides until the bytes that did match agree with the needle again.

use super::slice_search::SliceSearch;
use super::z::z_array;
use crate::matcher::Needles;

pub struct BoyerMoore {
    /// For each byte, one more than its last place in the needle, or 0 if it has none.
    after_last: [usize; 256],
    /// By the length of a suffix, the least safe shift once that suffix has matched and the byte
    /// before it has not.
    good_suffix: Vec<usize>,
}

fn good_suffix_shifts(needle: &[u8]) -> Vec<usize> {
    let length = needle.len();
    // By shift, how long a suffix of the needle agrees with a copy that has slid that far.
    let reversed: Vec<u8> = needle.iter().rev().copied().collect();
    let agreeing = z_array(&reversed);

    // A shift suits the suffix that it agrees with exactly, since it then brings a different byte
    // to the mismatch. The least shift is written last.
    let mut shifts = vec![length; length + 1];
    for shift in (1..length).rev() {
        shifts[agreeing[shift]] = shift;
    }

    // A shift that leaves only a border of the needle in the window also suits any longer suffix.
    let mut border_shift = length;
    for (matched, shift) in shifts.iter_mut().enumerate().skip(1) {
        let is_border = matched < length && agreeing[length - matched] == matched;
        if is_border {
            border_shift = length - matched;
        }
        *shift = border_shift.min(*shift);
    }
    shifts
}

impl SliceSearch for BoyerMoore {
    const NAME: &str = "Boyer-Moore";

    fn prepare(needles: &Needles) -> Self {
        let needle = needles.get(0);
        let mut after_last = [0; 256];
        for (at, &byte) in needle.iter().enumerate() {
            after_last[usize::from(byte)] = at + 1;
        }
        BoyerMoore {
            after_last,
            good_suffix: good_suffix_shifts(needle),
        }
    }

    fn search(&self, needles: &Needles, haystack: &[u8], mut found: impl FnMut(usize, usize)) {
        let needle = needles.get(0);
        let case = needles.case;
        let mut start = 0;
        while let Some(window) = haystack.get(start..start + needle.len()) {
            let mut pairs = window.iter().zip(needle);
            let last_mismatch = pairs.rposition(|(&byte, &wanted)| case.fold(byte) != wanted);
            match last_mismatch {
                None => {
                    found(start, 0);
                    start += self.good_suffix[needle.len()];
                }
                Some(at) => {
                    let bad_byte = usize::from(case.fold(window[at]));
                    let bad_character_shift = (at + 1).saturating_sub(self.after_last[bad_byte]);
                    let matched = needle.len() - 1 - at;
                    start += bad_character_shift.max(self.good_suffix[matched]);
                }
            }
        }
    }

    fn memory(&self) -> usize {
        size_of::<Self>() + size_of_val(self.good_suffix.as_slice())
    }
}
