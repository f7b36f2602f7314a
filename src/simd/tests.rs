//! Each kernel against a plain loop, at each level that this processor has.

use super::buckets::{self, Buckets};
use super::grams::{self, Grams};
use super::lanes::Lanes;
use super::pack::Packed;
use super::pairs::{Pairs, SPAN};
use super::probes::{self, Probe};
use super::stats::ByteStats;
use super::{Level, bits};
use crate::testing::{distance, for_seeds, pick, random_text};

fn marked(marks: &[u64]) -> Vec<usize> {
    marks
        .iter()
        .enumerate()
        .flat_map(|(word, &marks)| bits(marks).map(move |bit| word * 64 + bit))
        .collect()
}

#[test]
fn a_survey_sees_every_byte_at_every_alignment() {
    for level in Level::available() {
        for (length, byte) in
            (1..140).flat_map(|length| [b'\n', 0, b'\r', 0x80].map(|byte| (length, byte)))
        {
            for at in 0..length {
                let mut text = vec![b'x'; length];
                text[at] = byte;
                let expected = ByteStats {
                    lines: (byte == b'\n').into(),
                    nul: byte == 0,
                    carriage_return: byte == b'\r',
                    ascii: byte < 0x80,
                };
                assert_eq!(ByteStats::of(level, &text, b'\n'), expected);
            }
        }
    }
}

#[test]
fn probes_mark_exactly_the_starts_with_few_enough_failures() {
    for_seeds(300, |rng| {
        let (text, failures) = (
            random_text(rng, b"aAb\xE1", 500..501),
            pick(rng, &[0, 0, 1, 2]),
        );
        let probe = |_| Probe {
            offset: rng.usize(..100),
            mask: pick(rng, &[0xFF, 0xDF]),
            value: pick(rng, b"aAb\xE1"),
        };
        let all: Vec<Probe> = (0..9).map(probe).collect();
        let chosen = &all[..rng.usize(1..10)];
        let failed = |start: usize| {
            chosen
                .iter()
                .filter(|probe| (text[start + probe.offset] ^ probe.value) & probe.mask != 0)
                .count()
        };
        let expected: Vec<usize> = (0..384)
            .filter(|&start| failed(start) <= failures)
            .collect();
        for level in Level::available() {
            let mut marks = [0; 6];
            assert_eq!(
                probes::mark(level, chosen, failures as u8, &text, &mut marks),
                !expected.is_empty()
            );
            assert_eq!(marked(&marks), expected);
        }
    });
}

#[test]
fn pairs_mark_exactly_the_starts_at_which_their_six_bytes_match() {
    for_seeds(200, |rng| {
        let (text, bytes) = (
            random_text(rng, b"aAb", 400..401),
            [(); SPAN].map(|()| pick(rng, b"ab")),
        );
        let pairs = Pairs {
            offset: rng.usize(..50),
            bytes,
            mask: pick(rng, &[0xFF, 0xDF]),
        };
        let agrees = |start: usize, at: usize| {
            (text[start + pairs.offset + at] ^ bytes[at]) & pairs.mask == 0
        };
        let expected: Vec<usize> = (0..320)
            .filter(|&start| (1..SPAN).all(|at| agrees(start, at - start % 2)))
            .collect();
        for level in Level::available() {
            let mut marks = [0; 5];
            assert_eq!(pairs.mark(level, &text, &mut marks), !expected.is_empty());
            assert_eq!(marked(&marks), expected);
        }
    });
}

#[test]
fn buckets_mark_every_match_and_little_else() {
    for_seeds(100, |rng| {
        let text: Vec<u8> = (0..300).map(|_| rng.u8(..)).collect();
        let (starts, mut buckets) = ([(); 8].map(|()| rng.usize(..256)), Buckets::default());
        for (bucket, start) in starts.into_iter().enumerate() {
            (0..buckets::DEPTH)
                .for_each(|position| buckets.allow(bucket, position, text[start + position]));
        }
        for (level, depth) in Level::available()
            .into_iter()
            .flat_map(|level| [3, 4, 6, 8].map(|depth| (level, depth)))
        {
            let mut marks = [0; 4];
            assert!(buckets.mark(level, depth, &text, &mut marks));
            assert!(
                starts.iter().all(|start| marked(&marks).contains(start))
                    && marked(&marks).len() < 12
            );
        }
    });
}

#[test]
fn hashed_windows_mark_every_match_and_little_else() {
    for_seeds(200, |rng| {
        let text: Vec<u8> = (0..256 + grams::OVERREAD).map(|_| rng.u8(..)).collect();
        let (starts, mask) = (
            [(); 10].map(|()| rng.usize(..256)),
            pick(rng, &[0xFF, 0xDF]),
        );
        let mut grams = Grams::new(
            starts.len(),
            rng.usize(3..=grams::WIDEST),
            pick(rng, &[1, 2, 4, 8]),
            mask,
        );
        starts.iter().for_each(|&start| {
            grams.insert(
                &text[start..]
                    .iter()
                    .map(|byte| byte ^ !mask)
                    .collect::<Vec<_>>(),
            )
        });
        for level in Level::available() {
            let mut marks = [0; 4];
            grams.mark(level, &text, &mut marks);
            assert!(
                starts.iter().all(|start| marked(&marks).contains(start))
                    && marked(&marks).len() < 20
            );
        }
    });
}

#[test]
fn packing_keeps_the_letters_and_stops_at_any_other_symbol() {
    let table = std::array::from_fn(|index| index as u8 + 100);
    for_seeds(500, |rng| {
        let alphabet = pick::<&[u8]>(rng, &[b"ACGTacgtZzACGTACGTACGT\n", b"Aa\r\n 09"]);
        let (mut text, from) = (random_text(rng, alphabet, 5..300), rng.usize(..5));
        let stop = rng.usize(from..=text.len());
        text.splice(stop..stop, random_text(rng, b">@[`{/:\t\0\xC1", 0..2));
        let stop = (from..text.len())
            .find(|&at| !alphabet.contains(&text[at]))
            .unwrap_or(text.len());
        let letters: Vec<usize> = (from..stop)
            .filter(|&at| text[at].is_ascii_alphabetic())
            .collect();
        for level in Level::available() {
            let mut packed = Packed::default();
            packed.reset(text.len());
            assert_eq!(packed.extend(level, &table, &text, from), stop);
            assert_eq!(
                packed.codes(),
                letters
                    .iter()
                    .map(|&at| table[usize::from(text[at] & 31)])
                    .collect::<Vec<_>>()
            );
            let sources = packed
                .origins
                .iter()
                .flat_map(|origin| bits(origin.kept).map(|bit| origin.source as usize + bit));
            assert_eq!(sources.collect::<Vec<_>>(), letters);
        }
    });
}

#[test]
fn lanes_cover_every_end_of_a_near_match_and_not_all_others() {
    for_seeds(40, |rng| {
        let (mut text, pattern, errors) = (
            random_text(rng, b"ACGT", 600..900),
            random_text(rng, b"ACGT", 14..=32),
            rng.usize(..4),
        );
        for _ in 0..3 {
            let at = rng.usize(..=text.len());
            text.splice(at..at, pattern.iter().copied().filter(|_| rng.u8(..20) > 0));
        }
        let lanes = Lanes::new(pattern.len(), errors, |at, byte| pattern[at] == byte);
        let matches = |&end: &usize| {
            let mut starts = (pattern.len() - errors..=pattern.len() + errors)
                .filter_map(|length| end.checked_sub(length));
            starts.any(|start| distance(&pattern, &text[start..end], |a, b| a == b) <= errors)
        };
        let ends: Vec<usize> = (0..=text.len()).filter(matches).collect();
        for level in Level::available() {
            let mut found = Vec::new();
            lanes.find(level, &text, &mut found);
            assert!(
                ends.iter()
                    .all(|end| found.iter().any(|range| range.contains(end)))
            );
            assert!(found.len() <= 2 * ends.len() + 1);
        }
    });
}
