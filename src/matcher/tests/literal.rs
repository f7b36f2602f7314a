//! The matchers for fixed strings, and their prefilters.

use super::common::{
    all_hits, assert_finds, encode_bases, naive_exact_search, naive_search, needles, planted_text,
    random_case, random_patterns, unchanged,
};
use crate::locale::{Charset, Locale};
use crate::matcher::literal::dotted::{ANY, Dotted};
use crate::matcher::literal::kmers::{KmerList, Kmers};
use crate::matcher::literal::needle_set::NeedleSet;
use crate::matcher::literal::textbook::Algorithm;
use crate::matcher::literal::whole_lines::WholeLines;
use crate::matcher::literal::words::Words;
use crate::matcher::{Case, Hit, Matcher, collect_into, literal};
use crate::simd::Level;
use crate::syntax::Dialect;
use crate::testing::{cuttings, for_seeds, pick, random_text, small_tuning};
use fastrand::Rng;

#[test]
fn every_algorithm_agrees_with_the_table() {
    // Each is a pattern, a text, and the starts of the hits.
    let table: [(&str, &str, &[u64]); 9] = [
        ("amor", "E' o amor", &[5]),
        ("bb", "abbba", &[1, 2]),
        ("a", "banana", &[1, 3, 5]),
        ("abab", "abababab", &[0, 2, 4]),
        ("abaabca", "abaabaabca", &[3]),
        ("aab", "aaaaaab", &[4]),
        ("baa", "aaabaaa", &[3]),
        ("long", "lon", &[]),
        ("x", "", &[]),
    ];
    for (pattern, text, starts) in table {
        let expected: Vec<Hit> = starts
            .iter()
            .map(|&start| Hit::exact(start, start + pattern.len() as u64, 0))
            .collect();

        let needles = needles(Case::Exact, &[pattern]);
        let mut matchers = Vec::new();
        for level in Level::available() {
            matchers.push(literal::build(needles.clone(), small_tuning(level)));
        }
        for (_, algorithm) in Algorithm::ALL {
            matchers.push(algorithm.matcher(needles.clone(), small_tuning(Level::best())));
        }

        for matcher in matchers {
            let mut rng = Rng::with_seed(0);
            assert_finds(&*matcher, text.as_bytes(), &expected, &mut rng);
        }
    }
}

#[test]
fn every_algorithm_agrees_with_a_naive_search() {
    for_seeds(150, |rng| {
        let case = random_case(rng);
        let length = pick(rng, &[8, 200]);
        let count = rng.usize(1..4);
        let patterns = random_patterns(rng, count, b"aaabB", 1..8);
        let text = planted_text(rng, b"aabAB", &patterns, length, unchanged);
        let expected = naive_exact_search(case, &patterns, &text);
        for (_, algorithm) in Algorithm::ALL {
            let matcher = algorithm.matcher(needles(case, &patterns), small_tuning(Level::best()));
            assert_finds(&*matcher, &text, &expected, rng);
        }
    });
}

#[test]
fn no_prefilter_ever_hides_a_match() {
    const ALPHABETS: [&[u8]; 4] = [
        b"ab",
        b"ACGT",
        b"0123456789.",
        b"abcdefghijklmnopqrstuvwxyzABC \n\xC3\xA9\0",
    ];
    let sometimes_flip_case = |rng: &mut Rng, byte: u8| {
        if rng.u8(..40) == 0 {
            vec![byte ^ 0x20]
        } else {
            vec![byte]
        }
    };
    for_seeds(200, |rng| {
        // The alphabet, the lengths and the number of the patterns decide which prefilter is used.
        let alphabet = pick(rng, &ALPHABETS);
        let case = random_case(rng);
        let shortest = pick(rng, &[1, 3, 5, 8, 12, 30, 150]);
        let usual_count = pick(rng, &[1, 1, 2, 4, 12, 40, 300]);
        let count = if shortest > 4 && alphabet.len() > 4 && rng.u8(..10) == 0 {
            2500
        } else {
            usual_count.min(shortest * 20)
        };
        let patterns = random_patterns(rng, count, alphabet, shortest..shortest * 2 + 2);

        let longest_text = if count > 100 { 2000 } else { 12_000 };
        let length = pick(rng, &[7, 100, 700, longest_text]);
        let text = planted_text(rng, alphabet, &patterns, length, sometimes_flip_case);

        let expected = naive_exact_search(case, &patterns, &text);
        for level in Level::available() {
            let matcher = literal::build(needles(case, &patterns), small_tuning(level));
            assert_finds(&*matcher, &text, &expected, rng);
        }
    });
}

#[test]
fn a_prefilter_that_pauses_resumes_without_losing_a_hit() {
    let text = [vec![b'a'; 100_000], vec![b'x'; 100_000], b"aaaa".to_vec()].concat();
    for level in Level::available() {
        let matcher = literal::build(needles(Case::Exact, &["aaa"]), small_tuning(level));
        assert_eq!(all_hits(&*matcher, &[&text]).len(), 99_998 + 2);
    }
}

#[test]
fn counting_by_state_gives_the_number_of_hits() {
    for_seeds(100, |rng| {
        let patterns = random_patterns(rng, 40, b"ab", 1..9);
        let text = random_text(rng, b"aab", ..2000);
        let mut expected = vec![0; patterns.len()];
        for hit in naive_exact_search(Case::Exact, &patterns, &text) {
            expected[hit.pattern as usize] += 1;
        }

        let matcher = literal::build(needles(Case::Exact, &patterns), small_tuning(Level::best()));
        let mut scanner = matcher.scanner();
        scanner.count_only();
        for chunk in text.chunks(77) {
            scanner.feed(chunk, &mut |hit| panic!("{hit:?} was reported"));
        }
        let mut counts = vec![0; patterns.len()];
        scanner.take_counts(&mut |pattern, count| counts[pattern as usize] += count);
        assert_eq!(counts, expected);
    });
}

#[test]
fn kmers_agree_with_a_naive_search() {
    for_seeds(40, |rng| {
        let k = pick(rng, &[1, 5, 15, 24, 31, 32]);
        // Their number decides the prefilter.
        let count = if k >= 15 && rng.bool() { 20 } else { 40 };
        let alphabet = encode_bases(pick::<&[u8]>(rng, &[b"AAAAAAAAAAAAC", b"ACGT"]));
        let patterns = random_patterns(rng, count, &alphabet, k..=k);
        let length = pick(rng, &[k, 200, 3000]);
        let in_text = [&alphabet[..], &encode_bases(b"AAAAN-\n")].concat();
        let text = planted_text(rng, &in_text, &patterns, length, unchanged);
        let expected = naive_exact_search(Case::Exact, &patterns, &text);
        let mut list = KmerList::new(count, k, small_tuning(Level::best())).unwrap();
        for (id, pattern) in (0..).zip(&patterns) {
            assert!(list.try_push(id, pattern));
        }
        assert_finds(
            &Kmers::new(list, pick(rng, &Level::available())),
            &text,
            &expected,
            rng,
        );
    });
}

#[test]
fn a_dot_in_a_list_matches_any_byte_but_a_line_end() {
    let fill_in_dots = |rng: &mut Rng, byte: u8| {
        if byte == ANY {
            vec![pick(rng, b"..x1\n")]
        } else {
            vec![byte]
        }
    };
    for_seeds(40, |rng| {
        let case = random_case(rng);
        let length = pick(rng, &[7, 300, 9000]);
        // In a pattern, a newline is a dot. The `1` keeps it from being all dots.
        let mut patterns = Vec::new();
        for _ in 0..20 {
            let mut pattern = random_text(rng, b"01a\n", ..16);
            pattern.push(b'1');
            pattern.extend(random_text(rng, b"01\n", 2..4));
            patterns.push(pattern);
        }
        let text = planted_text(rng, b"01aA.x\n", &patterns, length, fill_in_dots);

        let accepts = |(&symbol, &byte): (&u8, &u8)| {
            if symbol == ANY {
                byte != b'\n'
            } else {
                case.fold(byte) == symbol
            }
        };
        let expected = naive_search(&patterns, &text, |pattern, window| {
            pattern.iter().zip(window).all(accepts).then_some(0)
        });

        let level = pick(rng, &Level::available());
        let matcher = Dotted::new(needles(case, &patterns), [b'\n'; 2], small_tuning(level));
        assert_finds(&matcher, &text, &expected, rng);
    });
}

#[test]
fn a_list_that_hits_all_the_time_agrees_with_a_naive_search() {
    for_seeds(60, |rng| {
        let case = random_case(rng);
        let alphabet = b"0123456789abcdefAB";
        let longest = pick(rng, &[12, 15, 90]);
        let mut patterns = random_patterns(rng, 100, alphabet, 12..=longest);
        // Some are copies of others, or lie within them.
        for index in 0..30 {
            let start = rng
                .usize(..=patterns[index].len() - 12)
                .min(pick(rng, &[0, 80]));
            patterns.push(patterns[index][start..start + 12].to_vec());
        }
        let mut text = Vec::new();
        for _ in 0..300 {
            text.extend(&patterns[rng.usize(..patterns.len())]);
            text.extend(random_text(rng, b"0 xyz", ..9));
        }
        let expected = naive_exact_search(case, &patterns, &text);
        let matcher = literal::build(needles(case, &patterns), small_tuning(Level::best()));
        assert_finds(&*matcher, &text, &expected, rng);
    });
}

#[test]
fn looking_up_words_finds_every_occurrence_that_is_whole_words() {
    const LETTERS: [&str; 9] = ["a", "a", "B", "é", "1", " ", " ", "'", "«"];
    let random_string = |rng: &mut Rng, length: usize| -> Vec<u8> {
        (0..length)
            .flat_map(|_| pick(rng, &LETTERS).bytes())
            .collect()
    };
    for_seeds(100, |rng| {
        let case = random_case(rng);
        let dialect = Dialect {
            locale: Locale::default(),
            charset: pick(rng, &[Charset::Bytes, Charset::Utf8]),
            ignore_case: false,
            terminator: b'\n',
        };
        let patterns: Vec<Vec<u8>> = (0..60)
            .map(|index| random_string(rng, 1 + index % 8))
            .collect();
        let (taken, others) = Words::divide(&needles(case, &patterns), dialect);
        let matcher = Words::new(taken, dialect);
        let length = pick(rng, &[6, 400]);
        let text = random_string(rng, length);

        let mut occurrences = naive_exact_search(case, &patterns, &text);
        occurrences.retain(|hit| others.entries().all(|(id, _)| id != hit.pattern));
        let is_whole = |hit: &&Hit| {
            !dialect.ends_with_word(&text[..hit.start as usize])
                && !dialect.starts_with_word(&text[hit.end as usize..])
        };
        for chunks in cuttings(&text, rng) {
            let mut found = Vec::new();
            let mut scanner = matcher.scanner();
            for chunk in chunks {
                scanner.feed(chunk, &mut collect_into(&mut found));
            }
            assert!(found.is_sorted_by_key(|hit| hit.end));
            assert!(
                found
                    .iter()
                    .all(|hit| occurrences.binary_search(hit).is_ok())
            );
            found.sort_unstable();
            assert!(
                found
                    .iter()
                    .filter(is_whole)
                    .eq(occurrences.iter().filter(is_whole))
            );
        }
    });
}

#[test]
fn whole_lines_match_only_from_end_to_end() {
    for_seeds(100, |rng| {
        let case = random_case(rng);
        let length = pick(rng, &[9, 400]);
        let patterns = random_patterns(rng, 6, b"aB", 1..4);
        let text = random_text(rng, b"aabB\n\n", length..=length);

        let starts_line = |at: usize| at == 0 || text[at - 1] == b'\n';
        let ends_line = |at: usize| at == text.len() || text[at] == b'\n';
        let mut expected = naive_exact_search(case, &patterns, &text);
        expected.retain(|hit| starts_line(hit.start as usize) && ends_line(hit.end as usize));

        let matcher = WholeLines {
            set: NeedleSet::new(needles(case, &patterns)),
            terminator: b'\n',
        };
        assert_finds(&matcher, &text, &expected, rng);
    });
}
