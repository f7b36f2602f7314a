//! Guesses which bytes of a needle are rare in the haystack, so that a prefilter can compare those.

use crate::matcher::Case;
use crate::simd::pairs::{self, Pairs};
use crate::simd::probes::Probe;
use bstr::ByteSlice;

/// Bytes of logs, prose and source code, from the commonest down. Any other ASCII byte is taken to
/// be rarer than these.
const COMMONEST: &[u8] = b" e0t1a2oirns.-:c3l54d9867/p_umh,fgb=ySv()EICkTAwRNOD[]LPMF\"x'BUHG;*\t";
const MAX_COMMONNESS: usize = COMMONEST.len();

/// Probes are chosen from this many bytes at the front of a needle. One further in would leave too
/// much at the end of each chunk to the automaton.
const PROBED_PREFIX: usize = 16 << 10;
/// What is added to a byte's commonness for each probe that has the same value.
const REPEAT_PENALTY: usize = MAX_COMMONNESS;
/// What is added to a byte's commonness for each probe that is next to it.
const NEIGHBOUR_PENALTY: usize = 8;

/// Pairs are chosen from this many bytes at the front of a needle.
const PAIRED_PREFIX: usize = 64;
/// Pairs are only for needles with no more distinct bytes than this in that prefix.
const MAX_LETTERS_FOR_PAIRS: usize = 5;
/// With fewer distinct pairs than this, the bytes are too repetitive to be rare.
const MIN_DISTINCT_PAIRS: usize = 4;

/// How common a byte is thought to be, from 0 to `MAX_COMMONNESS`.
pub fn commonness(byte: u8) -> usize {
    match byte {
        // In UTF-8 text of another script, every other byte is one of a few lead bytes.
        0xC2.. => MAX_COMMONNESS,
        // The continuation bytes vary more.
        0x80.. => MAX_COMMONNESS / 2,
        _ => match COMMONEST.iter().position(|&common| common == byte) {
            Some(rank) => MAX_COMMONNESS - rank,
            None => 0,
        },
    }
}

/// Up to `count` probes for `needle`, with those that should rule out the most starts first.
pub fn rarest_probes(needle: &[u8], case: Case, count: usize) -> Vec<Probe> {
    let needle = &needle[..needle.len().min(PROBED_PREFIX)];
    let commonness_at: Vec<usize> = needle.iter().map(|&byte| commonness(byte)).collect();
    let mut chosen: Vec<Probe> = Vec::new();
    while chosen.len() < count.min(needle.len()) {
        let is_unused = |&offset: &usize| chosen.iter().all(|probe| probe.offset != offset);
        let cost = |&offset: &usize| {
            commonness_at[offset] + redundancy_penalty(&chosen, offset, needle[offset])
        };
        let Some(offset) = (0..needle.len()).filter(is_unused).min_by_key(cost) else {
            break;
        };
        let value = needle[offset];
        let mask = if value.is_ascii_alphabetic() {
            case.mask()
        } else {
            0xFF
        };
        chosen.push(Probe {
            offset,
            mask,
            value,
        });
    }
    chosen
}

/// How much less a probe for `value` at `offset` would tell, given those already chosen. A value
/// that is probed already, or a neighbour of a probe, tells less than an unrelated byte.
#[inline]
fn redundancy_penalty(chosen: &[Probe], offset: usize, value: u8) -> usize {
    let repeats = chosen.iter().filter(|probe| probe.value == value).count();
    let neighbours = chosen
        .iter()
        .filter(|probe| probe.offset.abs_diff(offset) == 1)
        .count();
    repeats * REPEAT_PENALTY + neighbours * NEIGHBOUR_PENALTY
}

/// For a needle of few letters, such as DNA, where no byte is rare: its most varied run of adjacent
/// bytes, if that is varied enough.
pub fn varied_pairs(needle: &[u8], case: Case) -> Option<Pairs> {
    let prefix = &needle[..needle.len().min(PAIRED_PREFIX)];
    if distinct_windows(prefix, 1) > MAX_LETTERS_FOR_PAIRS {
        return None;
    }
    let variety = |bytes: &[u8]| distinct_windows(bytes, 1) + distinct_windows(bytes, 2);
    let (offset, bytes) = prefix
        .array_windows::<{ pairs::LENGTH }>()
        .enumerate()
        .max_by_key(|&(_, bytes)| variety(bytes))?;
    if distinct_windows(bytes, 2) < MIN_DISTINCT_PAIRS {
        return None;
    }
    Some(Pairs {
        offset,
        bytes: *bytes,
        mask: case.mask(),
    })
}

/// How many different substrings of `width` bytes there are in `bytes`.
fn distinct_windows(bytes: &[u8], width: usize) -> usize {
    let mut distinct = 0;
    for (at, window) in bytes.windows(width).enumerate() {
        let earlier_windows = &bytes[..at + width - 1];
        if !earlier_windows.contains_str(window) {
            distinct += 1;
        }
    }
    distinct
}
