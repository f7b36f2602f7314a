//! The matcher for fragments.

use super::common::{all_hits, assert_finds, needles, planted_text, random_case, random_patterns};
use crate::matcher::fragments::Fragments;
use crate::matcher::{Case, Hit, Tuning};
use crate::testing::{for_seeds, pick, random_text};
use fastrand::Rng;

const LONGEST_PATTERN: usize = 24;

/// Tries every stretch of `text` that has at least `shortest` bytes.
fn naive_fragments(patterns: &[Vec<u8>], text: &[u8], shortest: usize) -> Vec<Hit> {
    let first_pattern_holding = |start: usize, end: usize| {
        let stretch = text.get(start..end)?;
        patterns
            .iter()
            .position(|pattern| pattern.windows(stretch.len()).any(|part| part == stretch))
    };
    let mut fragments = Vec::new();
    for start in 0..text.len() {
        for end in start + shortest..=start + LONGEST_PATTERN {
            let Some(id) = first_pattern_holding(start, end) else {
                continue;
            };
            let extends_left = start > 0 && first_pattern_holding(start - 1, end).is_some();
            let extends_right = first_pattern_holding(start, end + 1).is_some();
            if !extends_left && !extends_right {
                fragments.push(Hit::exact(start as u64, end as u64, id as u32));
            }
        }
    }
    fragments
}

#[test]
fn fragments_are_the_stretches_that_cannot_be_extended() {
    let sometimes_replace = |rng: &mut Rng, byte: u8| {
        if rng.u8(..9) == 0 {
            vec![b'x']
        } else {
            vec![byte]
        }
    };
    for_seeds(300, |rng| {
        let alphabet = pick::<&[u8]>(rng, &[b"ab", b"abcdefg"]);
        let shortest = pick(rng, &[1, 2, 4, 7, 12, 18]);
        let length = pick(rng, &[8, 300]);
        let count = pick(rng, &[1, 2, 4, 20]);
        let patterns = random_patterns(rng, count, alphabet, 1..=LONGEST_PATTERN);
        let text = planted_text(rng, alphabet, &patterns, length, sometimes_replace);
        let expected = naive_fragments(&patterns, &text, shortest);
        let case = random_case(rng);
        let text = if case == Case::Ignore {
            text.to_ascii_uppercase()
        } else {
            text
        };
        for suffix_automaton_bytes in [0, usize::MAX] {
            let tuning = Tuning {
                suffix_automaton_bytes,
                ..Tuning::default()
            };
            let matcher = Fragments::new(needles(case, &patterns), shortest, tuning);
            assert_finds(&matcher, &text, &expected, rng);
        }
    });
}

#[test]
fn a_suffix_array_finds_what_the_automaton_does_in_long_patterns() {
    for_seeds(30, |rng| {
        // The commoner one letter is, the more buckets must be sorted.
        let alphabet = pick::<&[u8]>(rng, &[b"ACGT", b"AACGT", b"AAAAAACGT", b"abcdefghij"]);
        let mut patterns = random_patterns(rng, 3, alphabet, 1000..9000);
        patterns.push(patterns[0][500..].to_vec());
        patterns.push(patterns[1][..40].repeat(pick(rng, &[1, 30, 250])));
        let mut text = Vec::new();
        for _ in 0..100 {
            let pattern = &patterns[rng.usize(..patterns.len())];
            let start = rng.usize(..pattern.len());
            text.extend(pattern[start..].iter().take(rng.usize(..90)));
            text.extend(random_text(rng, alphabet, ..30));
        }
        let shortest = pick(rng, &[3, 8, 14, 31]);
        let matcher = |suffix_automaton_bytes| {
            let tuning = Tuning {
                suffix_automaton_bytes,
                ..Tuning::default()
            };
            Fragments::new(needles(Case::Exact, &patterns), shortest, tuning)
        };
        let expected = all_hits(&matcher(usize::MAX), &[&text]);
        assert_finds(&matcher(0), &text, &expected, rng);
    });
}
