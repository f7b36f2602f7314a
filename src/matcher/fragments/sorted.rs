//! The index for long needles, such as a genome: a suffix array of the needles written backwards.
//!
//! It takes about six bytes for each byte of the needles, where the automaton takes fifty. A match
//! grows at its end, which is the front of a string that is written backwards. So the longest match
//! that ends at some place in the text is found by one binary search.

use crate::matcher::Needles;
use crate::matcher::suffix_array::{common_prefix, suffix_array};
use crate::simd::prefetch;
use std::ops::Range;

/// The code between needles, and of any byte that no needle has.
pub const NO_CODE: u8 = 0;
/// The directory has about one entry for this many suffixes.
const SUFFIXES_PER_ENTRY: usize = 4;
const MAX_PREFETCHED: usize = 32;

pub struct SortedNeedles {
    /// By byte. The bytes of the needles are numbered from 1, so that a key holds many of them.
    codes: [u8; 256],
    /// The codes of each needle from its last to its first, and then [`NO_CODE`].
    pub text: Vec<u8>,
    /// Where each needle starts in `text`, and its id.
    needles: Vec<(u32, u32)>,
    suffixes: Vec<u32>,
    keys: Keys,
    /// For each key, how many suffixes have a lesser one. It spares most steps of a search.
    directory: Vec<u32>,
}

/// Makes a number of the first few codes of a string. The numbers are in the order of the strings.
#[derive(Clone, Copy)]
struct Keys {
    bits_per_code: u32,
    codes: usize,
}

impl Keys {
    fn count(self) -> usize {
        1 << (self.bits_per_code as usize * self.codes)
    }

    /// The key of `code` followed by a string whose key is `rest`.
    #[inline]
    fn prepend(self, code: u8, rest: usize) -> usize {
        if code == NO_CODE {
            return 0;
        }
        (usize::from(code - 1) * self.count() + rest) >> self.bits_per_code
    }

    #[inline]
    fn of(self, string: &[u8]) -> usize {
        let first_codes = string.iter().take(self.codes);
        first_codes
            .rev()
            .fold(0, |rest, &code| self.prepend(code, rest))
    }
}

impl SortedNeedles {
    /// Some byte must be in no needle, as the one that ends lines or records is.
    pub fn new(needles: Needles) -> SortedNeedles {
        let alphabet = needles.alphabet();
        let mut codes = [NO_CODE; 256];
        let mut letters = 0;
        for byte in (0..256).filter(|&byte| alphabet[byte]) {
            letters += 1;
            codes[byte] = letters;
        }
        for byte in 0..=u8::MAX {
            codes[usize::from(byte)] = codes[usize::from(needles.case.fold(byte))];
        }

        let mut text = Vec::with_capacity(needles.bytes().len() + needles.len());
        let mut starts = Vec::new();
        for (id, needle) in needles.entries() {
            starts.push((text.len() as u32, id));
            text.extend(needle.iter().rev().map(|&byte| codes[usize::from(byte)]));
            text.push(NO_CODE);
        }
        drop(needles);

        let bits_per_code = usize::from(letters.max(2)).next_power_of_two().ilog2();
        let key_bits = (1 + text.len() / SUFFIXES_PER_ENTRY).ilog2();
        let keys = Keys {
            bits_per_code,
            codes: (key_bits / bits_per_code) as usize,
        };
        let suffixes = suffix_array(&text);
        let mut directory = vec![0; keys.count() + 1];
        let mut key = 0;
        for &code in text.iter().rev() {
            key = keys.prepend(code, key);
            directory[key + 1] += 1;
        }
        for key in 1..directory.len() {
            directory[key] += directory[key - 1];
        }
        SortedNeedles {
            codes,
            text,
            needles: starts,
            suffixes,
            keys,
            directory,
        }
    }

    #[inline]
    pub fn code(&self, byte: u8) -> u8 {
        self.codes[usize::from(byte)]
    }

    /// A place in `text` that holds the longest prefix of `query`, which must not have [`NO_CODE`].
    pub fn longest_prefix(&self, query: &[u8]) -> Range<usize> {
        let rank = self.rank(query);
        let neighbours = &self.suffixes[rank.saturating_sub(1)..self.suffixes.len().min(rank + 1)];
        let shared = neighbours.iter().map(|&start| {
            let start = start as usize;
            start..start + common_prefix(&self.text[start..], query)
        });
        shared.max_by_key(Range::len).unwrap_or_default()
    }

    /// The id of the first needle that holds what is at `place` in `text`.
    pub fn first_needle_holding(&self, place: Range<usize>) -> u32 {
        let mut first_start = place.start as u32;
        if self.needle_at(first_start) > 0 {
            let string = &self.text[place];
            let from_first = &self.suffixes[self.rank(string)..];
            let holds = |&start: &u32| self.text[start as usize..].starts_with(string);
            // Most strings occur once or twice, so the end of their run is sought from near by.
            let mut bound = 1;
            while from_first.get(bound).is_some_and(holds) {
                bound *= 2;
            }
            let unknown = &from_first[bound / 2 + 1..bound.min(from_first.len())];
            let run = &from_first[..bound / 2 + 1 + unknown.partition_point(holds)];
            first_start = run.iter().copied().fold(first_start, u32::min);
        }
        self.needles[self.needle_at(first_start)].1
    }

    fn needle_at(&self, offset: u32) -> usize {
        self.needles.partition_point(|&(start, _)| start <= offset) - 1
    }

    /// How many suffixes are less than `query`.
    #[inline]
    fn rank(&self, query: &[u8]) -> usize {
        let key = self.keys.of(query);
        let first = self.directory[key] as usize;
        let same_key = &self.suffixes[first..self.directory[key + 1] as usize];
        // Each step of the search would otherwise wait for memory in turn.
        if same_key.len() <= MAX_PREFETCHED {
            same_key
                .iter()
                .for_each(|&start| prefetch(&self.text, start as usize));
        }
        first + same_key.partition_point(|&start| &self.text[start as usize..] < query)
    }

    pub fn memory(&self) -> usize {
        self.text.len()
            + size_of_val(self.suffixes.as_slice())
            + size_of_val(self.directory.as_slice())
    }
}
