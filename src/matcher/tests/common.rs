//! What the tests of all matchers share: random inputs, the naive search, and checks of the
//! contract that every matcher keeps.

use crate::matcher::hit_queue::HitQueue;
use crate::matcher::{Case, EVERY_HIT, Hit, Matcher, Needles, collect_into};
use crate::syntax::iupac;
use crate::testing::{cuttings, pick, random_text};
use bstr::BStr;
use fastrand::Rng;
use std::ops::{Range, RangeBounds};

/// The patterns as needles, each with its index for its id.
pub fn needles(case: Case, patterns: &[impl AsRef<[u8]>]) -> Needles {
    let mut needles = Needles::new(case);
    for (id, pattern) in (0..).zip(patterns) {
        needles.push(id, pattern.as_ref());
    }
    needles
}

/// The codes of IUPAC letters. A newline stays as it is, to be the separator.
pub fn encode_bases(letters: &[u8]) -> Vec<u8> {
    let mut codes = Vec::new();
    for &letter in letters {
        if letter == b'\n' {
            codes.push(letter);
        } else {
            codes.push(iupac::code(&iupac::BASES, letter));
        }
    }
    codes
}

pub fn random_case(rng: &mut Rng) -> Case {
    pick(rng, &[Case::Exact, Case::Ignore])
}

pub fn random_patterns(
    rng: &mut Rng,
    count: usize,
    alphabet: &[u8],
    lengths: impl RangeBounds<usize> + Clone,
) -> Vec<Vec<u8>> {
    (0..count)
        .map(|_| random_text(rng, alphabet, lengths.clone()))
        .collect()
}

/// Random text with copies of the patterns planted in it. Each byte of a copy is replaced by what
/// `mutate` makes of it.
pub fn planted_text(
    rng: &mut Rng,
    alphabet: &[u8],
    patterns: &[Vec<u8>],
    length: usize,
    mutate: impl Fn(&mut Rng, u8) -> Vec<u8>,
) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < length {
        text.extend(random_text(rng, alphabet, ..length / 4 + 2));
        let pattern = &patterns[rng.usize(..patterns.len())];
        for &byte in pattern {
            text.extend(mutate(rng, byte));
        }
    }
    text.truncate(length);
    text
}

/// The mutation that plants exact copies.
pub fn unchanged(_: &mut Rng, byte: u8) -> Vec<u8> {
    vec![byte]
}

/// Tries each pattern at each start, and returns the hits in the order of output. `errors` is given
/// a pattern and as much text, and returns the number of errors if they match.
pub fn naive_search(
    patterns: &[Vec<u8>],
    text: &[u8],
    errors: impl Fn(&[u8], &[u8]) -> Option<usize>,
) -> Vec<Hit> {
    let mut hits = Vec::new();
    for (id, pattern) in (0..).zip(patterns) {
        for (start, window) in (0..).zip(text.windows(pattern.len())) {
            if let Some(errors) = errors(pattern, window) {
                let mut hit = Hit::exact(start, start + pattern.len() as u64, id);
                hit.errors = errors as u16;
                hits.push(hit);
            }
        }
    }
    hits.sort_unstable();
    hits
}

/// The naive search for fixed strings.
pub fn naive_exact_search(case: Case, patterns: &[Vec<u8>], text: &[u8]) -> Vec<Hit> {
    naive_search(patterns, text, |pattern, window| {
        case.equal(window, pattern).then_some(0)
    })
}

/// Asserts that `matcher` finds just `expected` in `text`, and keeps its contract, however the text
/// is cut.
pub fn assert_finds(matcher: &dyn Matcher, text: &[u8], expected: &[Hit], rng: &mut Rng) {
    for chunks in cuttings(text, rng) {
        let found = all_hits(matcher, &chunks);
        assert_eq!(found, expected, "in {:?}", BStr::new(text));
    }
}

/// Every hit in `chunks`, in the order of output.
pub fn all_hits(matcher: &dyn Matcher, chunks: &[&[u8]]) -> Vec<Hit> {
    scan_and_check(matcher, chunks, HitQueue::default())
}

/// The same, thinned to one hit for each site.
pub fn one_hit_per_site(matcher: &dyn Matcher, chunks: &[&[u8]]) -> Vec<Hit> {
    scan_and_check(matcher, chunks, HitQueue::thinning())
}

/// Scans `chunks` and returns the hits that come out of `queue`. On the way it checks that hits
/// come in the order of their ends, and that `settled` and `reach` hold.
fn scan_and_check(matcher: &dyn Matcher, chunks: &[&[u8]], mut queue: HitQueue) -> Vec<Hit> {
    let mut scanner = matcher.scanner();
    let mut reported: Vec<Hit> = Vec::new();
    let mut output = Vec::new();
    let mut settled = 0;
    scanner.reset(0);
    // There is a turn for each chunk, and one more to finish the stream.
    for turn in 0..=chunks.len() {
        let on_hit = &mut |hit: Hit| {
            assert!(hit.start >= settled, "{hit:?} starts before {settled}");
            if let Some(previous) = reported.last() {
                assert!(hit.end >= previous.end, "{hit:?} follows {previous:?}");
            }
            reported.push(hit);
            queue.push(hit);
            EVERY_HIT
        };
        if let Some(chunk) = chunks.get(turn) {
            scanner.feed(chunk, on_hit);
            settled = scanner.settled();
        } else {
            scanner.finish(on_hit);
            settled = u64::MAX;
        }
        queue.settle(settled);
        while let Some(kept) = queue.pop() {
            output.push(kept);
        }
    }
    assert_reach_holds(matcher, chunks, &reported);
    output
}

/// Asserts that a hit depends on at most `reach` bytes before its end, and one after: wherever a
/// chunk holds all those bytes, scanning it alone gives the same hits as scanning the whole stream.
fn assert_reach_holds(matcher: &dyn Matcher, chunks: &[&[u8]], in_stream: &[Hit]) {
    let mut scanner = matcher.scanner();
    let mut chunk_start = 0;
    for chunk in chunks {
        let chunk_end = chunk_start + chunk.len() as u64;
        let ends = chunk_start + matcher.reach() as u64..chunk_end;
        if !ends.is_empty() {
            let mut in_chunk = Vec::new();
            scanner.reset(chunk_start);
            scanner.feed(chunk, &mut collect_into(&mut in_chunk));
            assert_eq!(
                ending_within(&in_chunk, &ends),
                ending_within(in_stream, &ends),
                "in the chunk at {chunk_start}, {:?}",
                BStr::new(chunk)
            );
        }
        chunk_start = chunk_end;
    }
}

/// Of `hits`, which are in the order of their ends, those that end within `ends`, sorted.
fn ending_within(hits: &[Hit], ends: &Range<u64>) -> Vec<Hit> {
    let first = hits.partition_point(|hit| hit.end < ends.start);
    let last = hits.partition_point(|hit| hit.end < ends.end);
    let mut within = hits[first..last].to_vec();
    within.sort_unstable();
    within
}
