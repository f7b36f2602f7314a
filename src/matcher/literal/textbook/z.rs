//! The Z algorithm: at each start, find how long a prefix of the needle matches there.
//!
//! It remembers the match that reaches furthest to the right. Within that, the haystack is a copy
//! of the needle's first bytes, so the answer can be read from a table of how the needle matches
//! itself. Only bytes beyond it are compared, which makes the time linear.

use super::slice_search::SliceSearch;
use crate::matcher::Needles;
use std::ops::Range;

pub struct Z {
    /// The needle's [`z_array`].
    lengths: Vec<usize>,
}

/// For each place in `needle`, the length of the longest prefix of `needle` that starts there.
///
/// This is the search itself, run over the needle. A step reads only entries that are filled in.
pub fn z_array(needle: &[u8]) -> Vec<usize> {
    let byte_at = |at: usize| needle.get(at).copied();
    let mut lengths = vec![needle.len(); needle.len()];
    let mut rightmost = 0..0;
    for start in 1..needle.len() {
        lengths[start] = match_length(needle, &lengths, &mut rightmost, start, byte_at);
    }
    lengths
}

/// The length of the longest prefix of `needle` that matches at `start`, in the haystack that
/// `byte_at` reads.
///
/// `rightmost` is the match of a prefix, from an earlier start, that ends furthest on. It is kept
/// up to date.
#[inline]
fn match_length(
    needle: &[u8],
    lengths: &[usize],
    rightmost: &mut Range<usize>,
    start: usize,
    byte_at: impl Fn(usize) -> Option<u8>,
) -> usize {
    let mut length = if start < rightmost.end {
        let within_needle = lengths[start - rightmost.start];
        within_needle.min(rightmost.end - start)
    } else {
        0
    };
    // Nothing is known of the haystack past `rightmost`, so a match that gets there may go on.
    if start + length >= rightmost.end {
        while length < needle.len() && byte_at(start + length) == Some(needle[length]) {
            length += 1;
        }
        *rightmost = start..start + length;
    }
    length
}

impl SliceSearch for Z {
    const NAME: &str = "Z algorithm";

    fn prepare(needles: &Needles) -> Self {
        Z {
            lengths: z_array(needles.get(0)),
        }
    }

    fn search(&self, needles: &Needles, haystack: &[u8], mut found: impl FnMut(usize, usize)) {
        let needle = needles.get(0);
        let byte_at = |at: usize| haystack.get(at).map(|&byte| needles.case.fold(byte));
        let mut rightmost = 0..0;
        for start in 0..haystack.len() {
            let length = match_length(needle, &self.lengths, &mut rightmost, start, byte_at);
            if length == needle.len() {
                found(start, 0);
            }
        }
    }

    fn memory(&self) -> usize {
        size_of_val(self.lengths.as_slice())
    }
}
