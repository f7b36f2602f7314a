//! Each machine against a naive search, at every cut of small inputs and at each vector level.

use super::adapter::recode::{Recoded, Recoding};
use super::approximate::{Alphabet, Approximate, Metric, Rules};
use super::fragments::Fragments;
use super::hit_queue::HitQueue;
use super::known::Known;
use super::literal;
use super::literal::dotted::{ANY, Dotted};
use super::literal::kmers::Kmers;
use super::literal::needle_set::NeedleSet;
use super::literal::textbook::Algorithm;
use super::literal::whole_lines::WholeLines;
use super::{Case, EVERY_HIT, Hit, Matcher, Needles};
use crate::simd::Level;
use crate::syntax::iupac;
use crate::testing::{cuttings, distance, for_seeds, pick, random_text, small_tuning};
use fastrand::Rng;

fn needles(case: Case, patterns: &[impl AsRef<[u8]>]) -> Needles {
    let mut needles = Needles::new(case);
    (0..)
        .zip(patterns)
        .for_each(|(id, pattern)| needles.push(id, pattern.as_ref()));
    needles
}

/// The rows for `chunks`, checking on the way that hits come by their ends and that `settled` holds.
fn rows(matcher: &dyn Matcher, chunks: &[&[u8]], sites: bool, scouted: bool) -> Vec<Hit> {
    let (mut scanner, mut scout, mut rows, mut all) = (
        matcher.scanner(),
        matcher.scanner(),
        HitQueue::new(sites),
        Vec::new(),
    );
    let (mut position, mut settled, mut last_end) = (0, 0, 0);
    scanner.reset(0);
    for chunk in chunks.iter().map(Some).chain([None]) {
        let sink = &mut |hit: Hit| {
            assert!(
                hit.start >= settled && hit.end >= std::mem::replace(&mut last_end, hit.end),
                "{hit:?}"
            );
            rows.push(hit);
            EVERY_HIT
        };
        match chunk.map(|chunk| {
            (
                chunk,
                scouted
                    .then(|| Known::find(matcher, &mut *scout, chunk))
                    .flatten(),
            )
        }) {
            Some((chunk, Some(known))) => known.feed(&mut *scanner, chunk, position, sink),
            Some((chunk, None)) => scanner.feed(chunk, sink),
            None => scanner.finish(sink),
        }
        position += chunk.map_or(0, |chunk| chunk.len() as u64);
        settled = if chunk.is_some() {
            scanner.settled()
        } else {
            u64::MAX
        };
        rows.settle(settled);
        all.extend(std::iter::from_fn(|| rows.pop()));
    }
    all
}

fn assert_finds(matcher: &dyn Matcher, text: &[u8], expected: &[Hit], rng: &mut Rng) {
    for chunks in cuttings(text, rng) {
        assert_eq!(
            rows(matcher, &chunks, false, rng.bool()),
            expected,
            "in {:?}",
            bstr::BStr::new(text)
        );
    }
}

/// The hits for which `errors` gives a count, given a pattern and as much text.
fn naive(
    patterns: &[Vec<u8>],
    text: &[u8],
    errors: impl Fn(&[u8], &[u8]) -> Option<usize>,
) -> Vec<Hit> {
    let mut hits = Vec::new();
    for (id, pattern) in (0..).zip(patterns) {
        for (start, window) in (0..).zip(text.windows(pattern.len())) {
            let hit = Hit::exact(start, start + pattern.len() as u64, id);
            hits.extend(errors(pattern, window).map(|errors| Hit {
                errors: errors as u16,
                ..hit
            }));
        }
    }
    hits.sort_unstable();
    hits
}

/// Random text with copies of the patterns in it, each byte of which goes through `mutate`.
fn planted(
    rng: &mut Rng,
    alphabet: &[u8],
    patterns: &[Vec<u8>],
    length: usize,
    mutate: impl Fn(&mut Rng, u8) -> Vec<u8>,
) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < length {
        text.extend(random_text(rng, alphabet, ..length / 4 + 2));
        patterns[rng.usize(..patterns.len())]
            .iter()
            .for_each(|&byte| text.extend(mutate(rng, byte)));
    }
    text.truncate(length);
    text
}

#[test]
fn every_algorithm_agrees_with_the_table() {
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
        let plain = Algorithm::ALL.map(|(_, algorithm)| {
            algorithm.matcher(
                needles(Case::Exact, &[pattern]),
                small_tuning(Level::best()),
            )
        });
        for matcher in Level::available()
            .into_iter()
            .map(|level| literal::build(needles(Case::Exact, &[pattern]), small_tuning(level)))
            .chain(plain)
        {
            assert_finds(
                &*matcher,
                text.as_bytes(),
                &expected,
                &mut Rng::with_seed(0),
            );
        }
    }
}

#[test]
fn every_algorithm_agrees_with_a_naive_search() {
    for_seeds(150, |rng| {
        let (case, length) = (
            pick(rng, &[Case::Exact, Case::Ignore]),
            pick(rng, &[8, 200]),
        );
        let patterns: Vec<Vec<u8>> = (0..rng.usize(1..4))
            .map(|_| random_text(rng, b"aaabB", 1..8))
            .collect();
        let text = planted(rng, b"aabAB", &patterns, length, |_, byte| vec![byte]);
        let expected = naive(&patterns, &text, |pattern, window| {
            case.equal(window, pattern).then_some(0)
        });
        for (_, algorithm) in Algorithm::ALL {
            assert_finds(
                &*algorithm.matcher(needles(case, &patterns), small_tuning(Level::best())),
                &text,
                &expected,
                rng,
            );
        }
    });
}

#[test]
fn no_filter_ever_hides_a_match() {
    for_seeds(200, |rng| {
        let alphabet = pick::<&[u8]>(
            rng,
            &[
                b"ab",
                b"ACGT",
                b"0123456789.",
                b"abcdefghijklmnopqrstuvwxyzABC \n\xC3\xA9\0",
            ],
        );
        let (case, shortest, count) = (
            pick(rng, &[Case::Exact, Case::Ignore]),
            pick(rng, &[1, 3, 5, 8, 12, 30, 150]),
            pick(rng, &[1, 1, 2, 4, 12, 40, 300]),
        );
        let count = if shortest > 4 && alphabet.len() > 4 && rng.u8(..10) == 0 {
            2500
        } else {
            count.min(shortest * 20)
        };
        let patterns: Vec<Vec<u8>> = (0..count)
            .map(|_| random_text(rng, alphabet, shortest..shortest * 2 + 2))
            .collect();
        let length = pick(rng, &[7, 100, 700, if count > 100 { 2000 } else { 12_000 }]);
        let text = planted(rng, alphabet, &patterns, length, |rng, byte| {
            vec![if rng.u8(..40) == 0 { byte ^ 0x20 } else { byte }]
        });
        let expected = naive(&patterns, &text, |pattern, window| {
            case.equal(window, pattern).then_some(0)
        });
        for level in Level::available() {
            assert_finds(
                &*literal::build(needles(case, &patterns), small_tuning(level)),
                &text,
                &expected,
                rng,
            );
        }
    });
}

#[test]
fn kmers_agree_with_a_naive_search() {
    for_seeds(40, |rng| {
        let (length, alphabet) = (
            rng.usize(15..=64),
            pick::<&[u8]>(rng, &[b"AAAAAAAAAAAAC", b"ACGT"]),
        );
        let patterns: Vec<Vec<u8>> = (0..70)
            .map(|_| random_text(rng, alphabet, length..=length))
            .collect();
        let size = pick(rng, &[length, 200, 9000]);
        let text = planted(rng, alphabet, &patterns, size, |_, byte| vec![byte]);
        let expected = naive(&patterns, &text, |pattern, window| {
            (pattern == window).then_some(0)
        });
        for level in Level::available() {
            assert_finds(
                &Kmers::new(needles(Case::Exact, &patterns), level),
                &text,
                &expected,
                rng,
            );
        }
    });
}

#[test]
fn a_filter_that_rests_takes_up_again() {
    let text = [vec![b'a'; 100_000], vec![b'x'; 100_000], b"aaaa".to_vec()].concat();
    for level in Level::available() {
        assert_eq!(
            rows(
                &*literal::build(needles(Case::Exact, &["aaa"]), small_tuning(level)),
                &[&text],
                false,
                false
            )
            .len(),
            99_998 + 2
        );
    }
}

#[test]
fn counting_by_state_gives_the_number_of_hits() {
    for_seeds(100, |rng| {
        let patterns: Vec<Vec<u8>> = (0..40).map(|_| random_text(rng, b"ab", 1..9)).collect();
        let (text, matcher) = (
            random_text(rng, b"aab", ..2000),
            literal::build(needles(Case::Exact, &patterns), small_tuning(Level::best())),
        );
        let (mut scanner, mut counts, mut expected) = (matcher.scanner(), vec![0; 40], vec![0; 40]);
        assert!(scanner.count_only());
        text.chunks(77)
            .for_each(|chunk| scanner.feed(chunk, &mut |hit| panic!("{hit:?} was reported")));
        scanner.take_counts(&mut counts);
        naive(&patterns, &text, |pattern, window| {
            (pattern == window).then_some(0)
        })
        .iter()
        .for_each(|hit| expected[hit.pattern as usize] += 1);
        assert_eq!(counts, expected);
    });
}

struct NearCase {
    rules: Rules,
    patterns: Vec<Vec<u8>>,
    text: Vec<u8>,
}

impl NearCase {
    fn draw(rng: &mut Rng, metric: Metric, budget: usize) -> NearCase {
        let encode = |letters: &[u8]| {
            letters
                .iter()
                .map(|&letter| {
                    if letter == b'\n' {
                        letter
                    } else {
                        iupac::code(&iupac::BASES, letter)
                    }
                })
                .collect()
        };
        let (alphabet, in_patterns, in_text): (_, Vec<u8>, Vec<u8>) = match rng.u8(..4) {
            0 => (
                Alphabet::Text(Case::Ignore),
                b"abcdq".into(),
                b"abcdqABab\n".into(),
            ),
            1 => (
                Alphabet::Bases,
                encode(b"ACGTACGTACGTRYN"),
                encode(b"ACGTACGTACGTACGTACGTRN-\n"),
            ),
            _ => (Alphabet::Bases, encode(b"ACGT"), encode(b"ACGTACGTACGTN")),
        };
        let shortest = pick(rng, &[2, 4, 9, 20, 20, 70]);
        let (errors, count) = (
            rng.usize(usize::from(metric != Metric::Mismatches)..shortest.min(5)),
            pick(rng, &[1, 1, 2, 12]),
        );
        let patterns: Vec<Vec<u8>> = (0..count)
            .map(|_| random_text(rng, &in_patterns, shortest..shortest + 4))
            .collect();
        let length = if shortest < 9 && rng.bool() {
            8
        } else {
            (budget / count / shortest).clamp(shortest * 2, 9000)
        };
        let text = planted(rng, &in_text, &patterns, length, |rng, byte| {
            match rng.usize(..shortest * 2) {
                0 => vec![pick(rng, &in_text)],
                1 if metric != Metric::Mismatches => vec![byte; rng.usize(..3)],
                _ => vec![byte],
            }
        });
        NearCase {
            rules: Rules {
                metric,
                errors,
                alphabet,
                separator: b'\n',
            },
            patterns,
            text,
        }
    }

    fn accepts(&self, symbol: u8, byte: u8) -> bool {
        if self.rules.alphabet == Alphabet::Bases {
            iupac::accepts(symbol, byte)
        } else {
            symbol.eq_ignore_ascii_case(&byte)
        }
    }

    fn matchers(&self) -> impl Iterator<Item = Approximate> {
        let case = if let Alphabet::Text(case) = self.rules.alphabet {
            case
        } else {
            Case::Exact
        };
        Level::available().into_iter().map(move |level| {
            Approximate::new(
                needles(case, &self.patterns),
                self.rules,
                small_tuning(level),
            )
        })
    }

    /// Every stretch of text within the edits allowed.
    fn places(&self) -> Vec<Hit> {
        let (mut places, allowed) = (Vec::new(), self.rules.errors);
        for (id, pattern) in (0..).zip(&self.patterns) {
            for length in pattern.len() - allowed..=pattern.len() + allowed {
                for (start, window) in (0..)
                    .zip(self.text.windows(length))
                    .filter(|(_, window)| !window.contains(&b'\n'))
                {
                    let errors =
                        distance(pattern, window, |symbol, byte| self.accepts(symbol, byte));
                    places.extend((errors <= allowed).then_some(Hit {
                        errors: errors as u16,
                        ..Hit::exact(start, start + length as u64, id)
                    }));
                }
            }
        }
        places.sort_unstable();
        places
    }
}

#[test]
fn mismatches_agree_with_a_naive_count() {
    for_seeds(150, |rng| {
        let case = NearCase::draw(rng, Metric::Mismatches, 200_000);
        let expected = naive(&case.patterns, &case.text, |pattern, window| {
            let errors = pattern
                .iter()
                .zip(window)
                .filter(|&(&symbol, &byte)| !case.accepts(symbol, byte))
                .count();
            (errors <= case.rules.errors && !window.contains(&b'\n')).then_some(errors)
        });
        case.matchers()
            .for_each(|matcher| assert_finds(&matcher, &case.text, &expected, rng));
    });
}

#[test]
fn each_row_is_exact_and_each_near_place_overlaps_a_row_as_good() {
    for_seeds(150, |rng| {
        let case = NearCase::draw(rng, Metric::Edits, 15_000);
        let (places, mut first) = (case.places(), None);
        for (matcher, chunks) in case
            .matchers()
            .map(|matcher| (matcher, cuttings(&case.text, &mut rng.fork())))
        {
            for found in chunks
                .iter()
                .map(|chunks| rows(&matcher, chunks, true, chunks.len() % 2 == 0))
            {
                assert_eq!(&found, first.get_or_insert_with(|| found.clone()));
            }
        }
        let found = first.unwrap();
        assert!(
            found.is_sorted()
                && found
                    .iter()
                    .all(|row| places.binary_search(&Hit { slack: 0, ..*row }).is_ok())
        );
        let covered = |place: &Hit| {
            found.iter().any(|row| {
                row.pattern == place.pattern
                    && row.errors <= place.errors
                    && row.start < place.end
                    && place.start < row.end
            })
        };
        assert_eq!(places.iter().find(|place| !covered(place)), None);
    });
}

#[test]
fn every_start_is_reported_when_asked_for() {
    for_seeds(40, |rng| {
        let case = NearCase::draw(rng, Metric::EditsAtEveryStart, 5000);
        case.matchers()
            .for_each(|matcher| assert_finds(&matcher, &case.text, &case.places(), rng));
    });
}

#[test]
fn one_site_gives_one_row() {
    let rules = Rules {
        metric: Metric::Edits,
        errors: 2,
        alphabet: Alphabet::Text(Case::Exact),
        separator: b'\n',
    };
    let matcher = Approximate::new(
        needles(Case::Exact, &["pattern"]),
        rules,
        small_tuning(Level::best()),
    );
    let found = rows(
        &matcher,
        &[b"a pattern, a pattren and a patern"],
        true,
        false,
    );
    assert_eq!(
        found
            .iter()
            .map(|row| (row.start, row.errors))
            .collect::<Vec<_>>(),
        [(2, 0), (13, 2), (27, 1)]
    );
}

#[test]
fn fragments_are_the_stretches_that_cannot_be_extended() {
    for_seeds(300, |rng| {
        let (alphabet, shortest, length) = (
            pick::<&[u8]>(rng, &[b"ab", b"abcdefg"]),
            pick(rng, &[1, 2, 4, 7, 12, 18]),
            pick(rng, &[8, 300]),
        );
        let patterns: Vec<Vec<u8>> = (0..rng.usize(1..5))
            .map(|_| random_text(rng, alphabet, 1..25))
            .collect();
        let text = planted(rng, alphabet, &patterns, length, |rng, byte| {
            vec![if rng.u8(..9) == 0 { b'x' } else { byte }]
        });
        let holder = |start: usize, end: usize| {
            let stretch = text.get(start..end)?;
            patterns
                .iter()
                .position(|pattern| pattern.windows(stretch.len()).any(|part| part == stretch))
        };
        let stretches = (0..text.len())
            .flat_map(|start| (start + shortest..start + 25).map(move |end| (start, end)));
        let maximal = stretches.filter(|&(start, end)| {
            holder(start, end + 1).is_none() && (start == 0 || holder(start - 1, end).is_none())
        });
        let expected: Vec<Hit> = maximal
            .filter_map(|(start, end)| {
                Some(Hit::exact(
                    start as u64,
                    end as u64,
                    holder(start, end)? as u32,
                ))
            })
            .collect();
        assert_finds(
            &Fragments::new(&needles(Case::Exact, &patterns), shortest),
            &text,
            &expected,
            rng,
        );
    });
}

#[test]
fn a_dot_in_a_list_matches_any_byte_but_a_line_end() {
    for_seeds(40, |rng| {
        let (case, length) = (
            pick(rng, &[Case::Exact, Case::Ignore]),
            pick(rng, &[7, 300, 9000]),
        );
        let patterns: Vec<Vec<u8>> = (0..20)
            .map(|_| {
                [
                    random_text(rng, b"01a\n", ..16),
                    b"1".to_vec(),
                    random_text(rng, b"01\n", 2..4),
                ]
                .concat()
            })
            .collect();
        let text = planted(rng, b"01aA.x\n", &patterns, length, |rng, byte| {
            vec![if byte == ANY {
                pick(rng, b"..x1\n")
            } else {
                byte
            }]
        });
        let fits = |(&symbol, &byte): (&u8, &u8)| {
            if symbol == ANY {
                byte != b'\n'
            } else {
                case.fold(byte) == symbol
            }
        };
        let expected = naive(&patterns, &text, |pattern, window| {
            pattern.iter().zip(window).all(fits).then_some(0)
        });
        assert_finds(
            &Dotted::new(
                needles(case, &patterns),
                [b'\n'; 2],
                small_tuning(pick(rng, &Level::available())),
            ),
            &text,
            &expected,
            rng,
        );
    });
}

#[test]
fn whole_lines_match_only_from_end_to_end() {
    for_seeds(100, |rng| {
        let (case, length) = (
            pick(rng, &[Case::Exact, Case::Ignore]),
            pick(rng, &[9, 400]),
        );
        let patterns: Vec<Vec<u8>> = (0..6).map(|_| random_text(rng, b"aB", 1..4)).collect();
        let text = random_text(rng, b"aabB\n\n", length..=length);
        let mut expected = naive(&patterns, &text, |pattern, window| {
            case.equal(window, pattern).then_some(0)
        });
        expected.retain(|hit| {
            [hit.start.wrapping_sub(1), hit.end]
                .iter()
                .all(|&at| text.get(at as usize).is_none_or(|&byte| byte == b'\n'))
        });
        assert_finds(
            &WholeLines {
                set: NeedleSet::new(needles(case, &patterns)),
                terminator: b'\n',
            },
            &text,
            &expected,
            rng,
        );
    });
}

#[test]
fn recoded_hits_have_the_offsets_of_the_original_text() {
    for_seeds(150, |rng| {
        let (letters, length) = (['a', 'a', 'é', 'я', '€', '𝄞'], pick(rng, &[3, 60, 900]));
        let padding = "x".repeat(pick(rng, &[0, 300]));
        let mut draw = |length| (0..length).map(|_| pick(rng, &letters)).collect::<String>();
        let (pattern, text) = (draw(2), draw(length) + &padding + &draw(1));
        let (recoding, mut narrow) = (
            Recoding::narrow(pattern.chars().filter(|c| !c.is_ascii()).collect(), false),
            Vec::new(),
        );
        recoding.apply(pattern.as_bytes(), &mut narrow);
        let expected = naive(
            &[pattern.into_bytes()],
            text.as_bytes(),
            |pattern, window| (pattern == window).then_some(0),
        );
        assert_finds(
            &Recoded {
                recoding,
                inner: literal::build(needles(Case::Exact, &[narrow]), small_tuning(Level::best())),
            },
            text.as_bytes(),
            &expected,
            rng,
        );
    });
}
