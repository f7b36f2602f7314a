//! The public library, which must also work without the `cli` feature.

use fastrand::Rng;
use sgrep::{Error, Match, Matcher, Stream};
use std::collections::{HashSet, VecDeque};
use std::io::{self, ErrorKind, Read};

/// The end, the start and the pattern of a match.
type Found = (u64, u64, usize);

fn parts(found: Match) -> Found {
    (found.end, found.start, found.pattern)
}

fn naive_search(patterns: &[Vec<u8>], text: &[u8]) -> Vec<Found> {
    let mut found = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        for start in (0..text.len()).filter(|&start| text[start..].starts_with(pattern)) {
            found.push(((start + pattern.len()) as u64, start as u64, index));
        }
    }
    found.sort_unstable();
    found
}

fn random_bytes(rng: &mut Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| b"ab\n\0\xFF"[rng.usize(..5)]).collect()
}

/// Gives one of these results for each read, and then the end.
struct ScriptedReader(VecDeque<io::Result<&'static [u8]>>);

impl Read for ScriptedReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.pop_front().unwrap_or(Ok(b""))?.read(buffer)
    }
}

#[test]
fn a_stream_finds_what_a_naive_search_does_in_the_order_of_the_ends_however_it_is_cut() {
    let mut total = 0;
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let count = [1, 2, 10, 300][rng.usize(..4)];
        let mut patterns = Vec::new();
        for _ in 0..count {
            let length = rng.usize(1..7);
            patterns.push(random_bytes(rng, length));
        }
        let text = random_bytes(rng, 600);
        let expected = naive_search(&patterns, &text);
        total += expected.len();

        let matcher = Matcher::new(&patterns).unwrap();
        for chunk_length in [1, 7, 200, text.len()] {
            let mut stream = matcher.stream();
            let mut found = Vec::new();
            for chunk in text.chunks(chunk_length) {
                stream.feed(chunk, |hit| found.push(parts(hit)));
                stream.feed(b"", |hit| panic!("{hit:?} ends in an empty chunk"));
            }
            assert!(found.is_sorted_by_key(|&(end, ..)| end), "seed {seed}");
            found.sort_unstable();
            assert_eq!(found, expected, "seed {seed}");
        }
    }
    assert!(total > 10_000);
}

#[test]
fn a_reader_is_searched_to_its_end_past_any_buffer() {
    let text = b"needle".repeat(100_000);
    let mut starts = Vec::new();
    let matcher = Matcher::new(["needle"]).unwrap();
    matcher
        .search(&text[..], |hit| starts.push(hit.start))
        .unwrap();
    assert!(starts.into_iter().eq((0..600_000).step_by(6)));
}

#[test]
fn an_interrupted_read_is_tried_again_and_a_failed_one_comes_after_the_matches_before_it() {
    let reads = [
        Ok(&b"xGA"[..]),
        Err(ErrorKind::Interrupted.into()),
        Ok(b"GC"),
        Err(ErrorKind::TimedOut.into()),
        Ok(b"GAGC"),
    ];
    let mut found = Vec::new();
    let matcher = Matcher::new(["GAGC"]).unwrap();
    let outcome = matcher.search(ScriptedReader(reads.into()), |hit| found.push(parts(hit)));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::TimedOut);
    assert_eq!(found, [(5, 1, 0)]);
}

#[test]
fn one_matcher_serves_many_threads() {
    let matcher = &Matcher::new(["ab", "ba"]).unwrap();
    std::thread::scope(|scope| {
        for repeats in 1..5 {
            scope.spawn(move || {
                let mut found = HashSet::new();
                let text = b"ab".repeat(repeats);
                matcher
                    .stream()
                    .feed(&text, |hit| assert!(found.insert(hit)));
                assert_eq!(found.len(), 2 * repeats - 1);
            });
        }
    });
}

#[test]
fn each_refusal_says_its_cause() {
    let too_long = vec![0; (512 << 20) + 1];
    let cases: [(&[&[u8]], &str); 3] = [
        (&[], "there are no patterns"),
        (&[b"a", b""], "pattern 1 is empty"),
        (
            &[&too_long],
            "the patterns pass the limit of 50000000, or of 512 MiB",
        ),
    ];
    for (patterns, message) in cases {
        let error: Error = Matcher::new(patterns).unwrap_err();
        assert_eq!(
            format!("{:?}", error.clone()),
            format!("Error({message:?})")
        );
        let error: Box<dyn std::error::Error + Send + Sync> = error.into();
        assert_eq!(error.to_string(), message);
    }
}

#[test]
fn debugging_shows_no_insides() {
    let matcher = Matcher::new(["a"]).unwrap();
    let stream: Stream = matcher.stream();
    assert_eq!(
        format!("{matcher:?} {stream:?}"),
        "Matcher { .. } Stream { .. }"
    );
}
