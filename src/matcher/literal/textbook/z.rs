//! The Z algorithm: at each start, how much of the pattern matches, reusing the rightmost match so far.

use super::{Needles, Textbook};
use std::ops::Range;

pub struct Z {
    lengths: Vec<usize>,
}

/// For each place in `pattern`, the length of the prefix of `pattern` that starts there.
pub fn z_array(pattern: &[u8]) -> Vec<usize> {
    let mut lengths = vec![pattern.len(); pattern.len()];
    let mut rightmost = 0..0;
    for start in 1..pattern.len() {
        lengths[start] = match_length(pattern, &lengths, &mut rightmost, start, |at| {
            pattern.get(at).copied()
        });
    }
    lengths
}

/// `rightmost` is the stretch of text, equal to a prefix of the pattern, that ends furthest on.
#[inline]
fn match_length(
    pattern: &[u8],
    lengths: &[usize],
    rightmost: &mut Range<usize>,
    start: usize,
    text: impl Fn(usize) -> Option<u8>,
) -> usize {
    let mut length = if start < rightmost.end {
        lengths[start - rightmost.start].min(rightmost.end - start)
    } else {
        0
    };
    if start + length >= rightmost.end {
        while length < pattern.len() && text(start + length) == Some(pattern[length]) {
            length += 1;
        }
        *rightmost = start..start + length;
    }
    length
}

impl Textbook for Z {
    const NAME: &str = "Z algorithm";

    fn prepare(needles: &Needles) -> Self {
        Z {
            lengths: z_array(needles.get(0)),
        }
    }

    fn search(&self, needles: &Needles, text: &[u8], mut found: impl FnMut(usize, usize)) {
        let (pattern, mut rightmost) = (needles.get(0), 0..0);
        let byte = |at: usize| text.get(at).map(|&byte| needles.case.fold(byte));
        for start in 0..text.len() {
            if match_length(pattern, &self.lengths, &mut rightmost, start, byte) == pattern.len() {
                found(start, 0);
            }
        }
    }

    fn memory(&self) -> usize {
        size_of_val(self.lengths.as_slice())
    }
}
