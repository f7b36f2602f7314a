//! The index for long needles, such as a genome: a suffix array of the needles written backwards.
//!
//! It takes about six bytes for each byte of the needles, where the automaton takes fifty. A match
//! grows at its end, which is the front of a string that is written backwards. So the longest match
//! that ends at some offset in the haystack is found by one search.
//!
//! A directory divides the array into *buckets* by the first few bytes of each suffix. A small
//! bucket is read whole, and so need not be in order. Unless the needles repeat themselves a good
//! deal, nearly all buckets are small, and filling them is several times faster than a full sort.

use crate::matcher::Needles;
use crate::matcher::suffix_array::{common_prefix, suffix_array};
use crate::simd::prefetch;
use std::ops::Range;

/// The code between needles, and of any byte that no needle has.
pub const NO_CODE: u8 = 0;
/// The directory has about one entry for this many suffixes.
const SUFFIXES_PER_ENTRY: usize = 4;
/// The most suffixes in a small bucket.
const SMALL_BUCKET: usize = 24;
/// Larger buckets get a comparison sort, provided that they hold at most one suffix in this many,
/// and that no two suffixes share a prefix of this many bytes.
const MAX_COMPARED_SHARE: usize = 4;
const MAX_COMPARED_BYTES: usize = 8192;

pub struct SortedNeedles {
    /// The code of each byte. The bytes of the needles are numbered from 1, so that a key holds
    /// many of them.
    codes: [u8; 256],
    /// The codes of each needle from its last to its first, and then [`NO_CODE`].
    pub text: Vec<u8>,
    /// Where each needle starts in `text`, and its id.
    needles: Vec<(u32, u32)>,
    suffixes: Vec<u32>,
    keys: Keys,
    /// For each key, how many suffixes have a lesser one.
    directory: Vec<u32>,
}

/// Packs the first few codes of a string into an integer key. Keys sort as their strings do.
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

    /// Visits the start and the key of each suffix.
    #[inline]
    fn for_each_suffix(self, text: &[u8], mut visit: impl FnMut(usize, usize)) {
        let mut key = 0;
        for (start, &code) in text.iter().enumerate().rev() {
            key = self.prepend(code, key);
            visit(start, key);
        }
    }

    #[inline]
    fn of(self, string: &[u8]) -> usize {
        let first_codes = string.iter().take(self.codes);
        first_codes
            .rev()
            .fold(0, |rest, &code| self.prepend(code, rest))
    }
}

/// The suffixes by bucket, and in order within each that is not small. Returns `None` if that would
/// be slower than a full sort. `directory` is left as it was.
fn fill_buckets(text: &[u8], keys: Keys, directory: &mut [u32]) -> Option<Vec<u32>> {
    let buckets = directory
        .array_windows()
        .map(|&[start, end]| start as usize..end as usize);
    let large: Vec<_> = buckets
        .filter(|bucket| bucket.len() > SMALL_BUCKET)
        .collect();
    if large.iter().map(Range::len).sum::<usize>() > text.len() / MAX_COMPARED_SHARE {
        return None;
    }

    // Each directory entry is the write cursor of its bucket, and ends up at the start of the next.
    // The slots for a batch of suffixes are found before any is written, so that the cache misses
    // overlap.
    const BATCH: usize = 256;
    let mut suffixes = vec![0; text.len()];
    let mut slots = [0; BATCH];
    keys.for_each_suffix(text, |start, key| {
        slots[start % BATCH] = key;
        prefetch(directory, key);
        if start % BATCH == 0 {
            let slots = &mut slots[..BATCH.min(text.len() - start)];
            for slot in slots.iter_mut() {
                let next = &mut directory[*slot];
                *slot = *next as usize;
                *next += 1;
                prefetch(&suffixes, *slot);
            }
            for (start, &slot) in (start as u32..).zip(slots.iter()) {
                suffixes[slot] = start;
            }
        }
    });
    directory.rotate_right(1);
    directory[0] = 0;

    let front = |start: u32| {
        let suffix = &text[start as usize..];
        &suffix[..suffix.len().min(MAX_COMPARED_BYTES)]
    };
    for bucket in large {
        let bucket = &mut suffixes[bucket];
        bucket.sort_unstable_by_key(|&start| front(start));
        if bucket.array_windows().any(|&[a, b]| front(a) == front(b)) {
            return None;
        }
    }
    Some(suffixes)
}

impl SortedNeedles {
    /// At least one byte value must occur in no needle, such as the line or record terminator. No
    /// string shorter than `shortest` may be given to [`Self::first_needle_holding`].
    pub fn new(needles: Needles, shortest: usize) -> SortedNeedles {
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
            codes: shortest.min((key_bits / bits_per_code) as usize),
        };
        let mut directory = vec![0; keys.count() + 1];
        keys.for_each_suffix(&text, |_, key| directory[key + 1] += 1);
        for key in 1..directory.len() {
            directory[key] += directory[key - 1];
        }
        let suffixes =
            fill_buckets(&text, keys, &mut directory).unwrap_or_else(|| suffix_array(&text));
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
        let bucket = self.bucket(query);
        let longest = self.longest_among(bucket.clone(), query);
        if longest.len() >= self.keys.codes {
            return longest;
        }
        // A prefix that is shorter than a key may be in the nearest non-empty bucket on either
        // side.
        let ranks_beside = [bucket.start.wrapping_sub(1), bucket.end];
        let starts = ranks_beside
            .iter()
            .filter_map(|&rank| self.suffixes.get(rank));
        let beside = starts
            .map(|&start| self.longest_among(self.bucket(&self.text[start as usize..]), query));
        beside
            .chain([longest])
            .max_by_key(Range::len)
            .unwrap_or_default()
    }

    /// The longest prefix of `query` that a suffix in one bucket begins with.
    #[inline]
    fn longest_among(&self, bucket: Range<usize>, query: &[u8]) -> Range<usize> {
        let mut starts = &self.suffixes[bucket];
        if starts.len() > SMALL_BUCKET {
            let rank = self.count_less(starts, query);
            starts = &starts[rank.saturating_sub(1)..starts.len().min(rank + 1)];
        }
        for &start in starts {
            prefetch(&self.text, start as usize);
        }
        let shared = starts.iter().map(|&start| {
            let start = start as usize;
            start..start + common_prefix(&self.text[start..], query)
        });
        shared.max_by_key(Range::len).unwrap_or_default()
    }

    /// The id of the first needle that contains the string at `place` in `text`.
    pub fn first_needle_holding(&self, place: Range<usize>) -> u32 {
        let mut first_start = place.start as u32;
        if self.needle_at(first_start) > 0 {
            let string = &self.text[place];
            let holds = |start: &u32| self.text[*start as usize..].starts_with(string);
            let starts = &self.suffixes[self.bucket(string)];
            first_start = if starts.len() > SMALL_BUCKET {
                let from_first = &starts[self.count_less(starts, string)..];
                let run = &from_first[..from_first.partition_point(holds)];
                run.iter().copied().fold(first_start, u32::min)
            } else {
                starts
                    .iter()
                    .copied()
                    .filter(holds)
                    .fold(first_start, u32::min)
            };
        }
        self.needles[self.needle_at(first_start)].1
    }

    fn needle_at(&self, offset: u32) -> usize {
        self.needles.partition_point(|&(start, _)| start <= offset) - 1
    }

    /// The ranks of the suffixes that have the same key as `string`.
    #[inline]
    fn bucket(&self, string: &[u8]) -> Range<usize> {
        let key = self.keys.of(string);
        self.directory[key] as usize..self.directory[key + 1] as usize
    }

    /// How many of the suffixes at `starts`, which are in order, are less than `string`.
    fn count_less(&self, starts: &[u32], string: &[u8]) -> usize {
        starts.partition_point(|&start| &self.text[start as usize..] < string)
    }

    pub fn memory(&self) -> usize {
        self.text.len()
            + size_of_val(self.suffixes.as_slice())
            + size_of_val(self.directory.as_slice())
    }
}
