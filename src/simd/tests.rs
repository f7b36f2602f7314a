//! Checks each kernel against a plain loop, at each level that the CPU has.

use super::buckets::{self, Buckets};
use super::grams::{self, Grams};
use super::lanes::Lanes;
use super::pack::Packed;
use super::pairs::{self, Pairs};
use super::probes::{self, Probe};
use super::shapes::{self, Anchors};
use super::stats::ByteStats;
use super::{Level, WIDTH, bits};
use crate::testing::{distance, for_seeds, pick, random_text};

/// The masks that compare bytes exactly, and without regard to case.
const CASE_MASKS: [u8; 2] = [0xFF, 0xDF];

/// The starts that are marked, in order.
fn marked_starts(marks: &[u64]) -> Vec<usize> {
    let mut starts = Vec::new();
    for (index, &word) in marks.iter().enumerate() {
        for bit in bits(word) {
            starts.push(index * WIDTH + bit);
        }
    }
    starts
}

#[test]
fn byte_stats_see_every_byte_at_every_alignment() {
    for level in Level::available() {
        for length in 1..140 {
            for byte in [b'\n', 0, b'\r', 0x80] {
                let expected = ByteStats {
                    lines: if byte == b'\n' { 1 } else { 0 },
                    nul: byte == 0,
                    carriage_return: byte == b'\r',
                    ascii: byte < 0x80,
                };
                for at in 0..length {
                    let mut text = vec![b'x'; length];
                    text[at] = byte;
                    assert_eq!(ByteStats::of(level, &text, b'\n'), expected);
                }
            }
        }
    }
}

#[test]
fn probes_mark_exactly_the_starts_with_few_enough_failures() {
    for_seeds(300, |rng| {
        let haystack = random_text(rng, b"aAb\xE1", 500..501);
        let max_failures = pick(rng, &[0, 0, 1, 2]);
        let mut chosen = Vec::new();
        for _ in 0..9 {
            chosen.push(Probe {
                offset: rng.usize(..100),
                mask: pick(rng, &CASE_MASKS),
                value: pick(rng, b"aAb\xE1"),
            });
        }
        chosen.truncate(rng.usize(1..10));

        let failures_at = |start: usize| {
            let fails = |probe: &&Probe| {
                let byte = haystack[start + probe.offset];
                (byte ^ probe.value) & probe.mask != 0
            };
            chosen.iter().filter(fails).count()
        };
        let expected: Vec<usize> = (0..384)
            .filter(|&start| failures_at(start) <= max_failures)
            .collect();

        for level in Level::available() {
            let mut marks = [0; 6];
            let any_marked =
                probes::mark(level, &chosen, max_failures as u8, &haystack, &mut marks);
            assert_eq!(any_marked, !expected.is_empty());
            assert_eq!(marked_starts(&marks), expected);
        }
    });
}

#[test]
fn pairs_mark_exactly_the_starts_at_which_their_six_bytes_match() {
    for_seeds(200, |rng| {
        let haystack = random_text(rng, b"aAb", 400..401);
        let bytes = std::array::from_fn(|_| pick(rng, b"ab"));
        let pairs = Pairs {
            offset: rng.usize(..50),
            bytes,
            mask: pick(rng, &CASE_MASKS),
        };

        let is_candidate = |start: usize| {
            let mut compared = if start.is_multiple_of(2) {
                1..pairs::LENGTH
            } else {
                0..pairs::LENGTH - 1
            };
            compared.all(|at| (haystack[start + pairs.offset + at] ^ bytes[at]) & pairs.mask == 0)
        };
        let expected: Vec<usize> = (0..320).filter(|&start| is_candidate(start)).collect();

        for level in Level::available() {
            let mut marks = [0; 5];
            let any_marked = pairs.mark(level, &haystack, &mut marks);
            assert_eq!(any_marked, !expected.is_empty());
            assert_eq!(marked_starts(&marks), expected);
        }
    });
}

#[test]
fn buckets_mark_every_match_and_little_else() {
    for_seeds(100, |rng| {
        let haystack: Vec<u8> = (0..300).map(|_| rng.u8(..)).collect();
        let starts: [usize; 8] = std::array::from_fn(|_| rng.usize(..256));
        let mut buckets = Buckets::default();
        for (bucket, start) in starts.into_iter().enumerate() {
            for position in 0..buckets::DEPTH {
                buckets.allow(bucket, position, haystack[start + position]);
            }
        }

        for level in Level::available() {
            for depth in [3, 4, 6, 8] {
                let mut marks = [0; 4];
                assert!(buckets.mark(level, depth, &haystack, &mut marks));
                let marked = marked_starts(&marks);
                assert!(starts.iter().all(|start| marked.contains(start)));
                assert!(marked.len() < 12);
            }
        }
    });
}

#[test]
fn hashed_windows_mark_every_match_and_little_else() {
    for_seeds(200, |rng| {
        let haystack: Vec<u8> = (0..256 + grams::OVERREAD).map(|_| rng.u8(..)).collect();
        let starts: [usize; 10] = std::array::from_fn(|_| rng.usize(..256));
        let mask = pick(rng, &CASE_MASKS);
        let window = rng.usize(3..=grams::WIDEST);
        let stride = pick(rng, &[1, 2, 4, 8]);
        let mut grams = Grams::new(starts.len(), window, stride, mask);
        for start in starts {
            // The needle differs from the haystack in every bit that does not count.
            let needle: Vec<u8> = haystack[start..].iter().map(|byte| byte ^ !mask).collect();
            grams.insert(&needle);
        }

        for level in Level::available() {
            let mut marks = [0; 4];
            grams.mark(level, &haystack, &mut marks);
            let marked = marked_starts(&marks);
            assert!(starts.iter().all(|start| marked.contains(start)));
            assert!(marked.len() < 20);
        }
    });
}

#[test]
fn packing_keeps_the_letters_and_stops_at_any_other_symbol() {
    let table = std::array::from_fn(|index| index as u8 + 100);
    for_seeds(500, |rng| {
        let alphabet = pick::<&[u8]>(rng, &[b"ACGTacgtZzACGTACGTACGT\n", b"Aa\r\n 09"]);
        let mut text = random_text(rng, alphabet, 5..300);
        let from = rng.usize(..5);
        let insert_at = rng.usize(from..=text.len());
        let other_symbol = random_text(rng, b">@[`{/:\t\0\xC1", 0..2);
        text.splice(insert_at..insert_at, other_symbol);

        let stop = (from..text.len())
            .find(|&at| !alphabet.contains(&text[at]))
            .unwrap_or(text.len());
        let letter_offsets: Vec<usize> = (from..stop)
            .filter(|&at| text[at].is_ascii_alphabetic())
            .collect();
        let codes: Vec<u8> = letter_offsets
            .iter()
            .map(|&at| table[usize::from(text[at] & 31)])
            .collect();

        for level in Level::available() {
            let mut packed = Packed::default();
            packed.reset(text.len());
            assert_eq!(packed.extend(level, &table, &text, from), stop);
            assert_eq!(packed.codes(), codes);

            let mut sources = Vec::new();
            for origin in &packed.origins {
                for bit in bits(origin.kept) {
                    sources.push(origin.source as usize + bit);
                }
            }
            assert_eq!(sources, letter_offsets);
        }
    });
}

/// Whether `haystack` ends with something that is within `errors` edits of `pattern`.
fn ends_with_near_match(haystack: &[u8], pattern: &[u8], errors: usize) -> bool {
    for length in pattern.len() - errors..=pattern.len() + errors {
        if let Some(start) = haystack.len().checked_sub(length)
            && distance(pattern, &haystack[start..], |a, b| a == b) <= errors
        {
            return true;
        }
    }
    false
}

#[test]
fn lanes_cover_every_end_of_a_near_match_and_not_all_others() {
    for_seeds(40, |rng| {
        let mut haystack = random_text(rng, b"ACGT", 600..900);
        let pattern = random_text(rng, b"ACGT", 14..=32);
        let errors = rng.usize(..4);
        for _ in 0..3 {
            let at = rng.usize(..=haystack.len());
            let with_deletions = pattern.iter().copied().filter(|_| rng.u8(..20) > 0);
            haystack.splice(at..at, with_deletions);
        }
        let lanes = Lanes::new(pattern.len(), errors, |at, byte| pattern[at] == byte);
        let ends: Vec<usize> = (0..=haystack.len())
            .filter(|&end| ends_with_near_match(&haystack[..end], &pattern, errors))
            .collect();

        for level in Level::available() {
            let mut found = Vec::new();
            lanes.find(level, &haystack, &mut found);
            for end in &ends {
                assert!(found.iter().any(|range| range.contains(end)));
            }
            assert!(found.len() <= 2 * ends.len() + 1);
        }
    });
}

#[test]
fn every_shape_has_its_anchor_at_every_alignment_and_prose_has_none() {
    type Mask = fn(&Anchors) -> u64;
    let shapes: [(&str, Mask); 6] = [
        ("1.2.3.4", |anchors| anchors.ipv4),
        ("100.200.250.255", |anchors| anchors.ipv4),
        ("1::", |anchors| anchors.ipv6),
        ("1:2:3:4:a:B:c:d", |anchors| anchors.ipv6),
        ("a.рф", |anchors| anchors.host),
        ("0123456789abcdef0123456789ABCDEF", |anchors| anchors.hash),
    ];
    let mut found = Vec::new();
    for level in Level::available() {
        for (shape, mask) in shapes {
            for start in 0..2 * WIDTH {
                let text = format!("{}{shape}", " ".repeat(start));
                shapes::find_anchors(level, text.as_bytes(), &mut found);
                let marks: Vec<u64> = found.iter().map(mask).collect();
                let first = marked_starts(&marks).first().copied();
                assert!(first.is_some_and(|at| at >= start), "{shape} at {start}");
            }
        }
        shapes::find_anchors(
            level,
            b"At 9:30. Version 1.2 is done: 0123abcd.",
            &mut found,
        );
        assert_eq!(found, [Anchors::default()]);
    }
}
