//! The matcher for mismatches, edits and IUPAC codes, and the thinning of its hits.

use super::common::{
    assert_finds, encode_bases, naive_search, needles, one_hit_per_site, planted_text,
    random_patterns,
};
use crate::matcher::approximate::{Alphabet, Approximate, Metric, Rules};
use crate::matcher::{Case, Hit};
use crate::simd::Level;
use crate::syntax::iupac;
use crate::testing::{cuttings, distance, for_seeds, pick, small_tuning};
use fastrand::Rng;

/// An alphabet, and the symbols of it from which patterns and texts are drawn.
struct Symbols {
    alphabet: Alphabet,
    in_patterns: Vec<u8>,
    in_text: Vec<u8>,
}

impl Symbols {
    fn random(rng: &mut Rng) -> Symbols {
        match rng.u8(..4) {
            0 => Symbols {
                alphabet: Alphabet::Text(Case::Ignore),
                in_patterns: b"abcdq".to_vec(),
                in_text: b"abcdqABab\n".to_vec(),
            },
            1 => Symbols {
                alphabet: Alphabet::Bases,
                in_patterns: encode_bases(b"ACGTACGTACGTRYN"),
                in_text: encode_bases(b"ACGTACGTACGTACGTACGTRN-\n"),
            },
            _ => Symbols {
                alphabet: Alphabet::Bases,
                in_patterns: encode_bases(b"ACGT"),
                in_text: encode_bases(b"ACGTACGTACGTN"),
            },
        }
    }
}

/// Some patterns, and a text that holds near copies of them.
struct Example {
    rules: Rules,
    patterns: Vec<Vec<u8>>,
    text: Vec<u8>,
}

impl Example {
    /// `budget` is roughly the most that the length of the text, times that of all the patterns,
    /// may come to. It keeps the naive search quick.
    fn random(rng: &mut Rng, metric: Metric, budget: usize) -> Example {
        let allows_edits = metric != Metric::Mismatches;
        let symbols = Symbols::random(rng);
        let shortest = pick(rng, &[2, 4, 9, 20, 20, 70]);
        let fewest_errors = if allows_edits { 1 } else { 0 };
        let errors = rng.usize(fewest_errors..shortest.min(if allows_edits { 5 } else { 8 }));
        let count = pick(rng, &[1, 1, 2, 12]);
        let patterns = random_patterns(rng, count, &symbols.in_patterns, shortest..shortest + 4);

        let length = if shortest < 9 && rng.bool() {
            8
        } else {
            (budget / count / shortest).clamp(shortest * 2, 9000)
        };
        // Now and then a byte is replaced; with edits, it may also be dropped or doubled.
        let odds = pick(rng, &[shortest * 2, 2 + shortest / (errors + 1)]);
        let mutate = |rng: &mut Rng, byte: u8| {
            let draw = rng.usize(..odds);
            if draw == 0 {
                vec![pick(rng, &symbols.in_text)]
            } else if draw == 1 && allows_edits {
                vec![byte; rng.usize(..3)]
            } else {
                vec![byte]
            }
        };
        let text = planted_text(rng, &symbols.in_text, &patterns, length, mutate);

        let rules = Rules {
            metric,
            errors,
            alphabet: symbols.alphabet,
            separator: b'\n',
        };
        Example {
            rules,
            patterns,
            text,
        }
    }

    /// Whether `symbol` in a pattern matches `byte` in the text.
    fn accepts(&self, symbol: u8, byte: u8) -> bool {
        if self.rules.alphabet == Alphabet::Bases {
            iupac::accepts(symbol, byte)
        } else {
            symbol.eq_ignore_ascii_case(&byte)
        }
    }

    /// The matcher at each vector level.
    fn matchers(&self) -> Vec<Approximate> {
        let case = match self.rules.alphabet {
            Alphabet::Text(case) => case,
            Alphabet::Bases => Case::Exact,
        };
        let mut matchers = Vec::new();
        for level in Level::available() {
            let needles = needles(case, &self.patterns);
            matchers.push(Approximate::new(needles, self.rules, small_tuning(level)));
        }
        matchers
    }

    /// Every stretch of the text that is within the mismatches allowed of a pattern.
    fn matches_by_mismatches(&self) -> Vec<Hit> {
        naive_search(&self.patterns, &self.text, |pattern, window| {
            let pairs = pattern.iter().zip(window);
            let errors = pairs
                .filter(|&(&symbol, &byte)| !self.accepts(symbol, byte))
                .count();
            let is_match = errors <= self.rules.errors && !window.contains(&b'\n');
            is_match.then_some(errors)
        })
    }

    /// Every stretch of the text that is within the edits allowed of a pattern.
    fn matches_by_edits(&self) -> Vec<Hit> {
        let allowed = self.rules.errors;
        let accepts = |symbol, byte| self.accepts(symbol, byte);
        let mut matches = Vec::new();
        for (id, pattern) in (0..).zip(&self.patterns) {
            for length in pattern.len() - allowed..=pattern.len() + allowed {
                for (start, window) in (0..).zip(self.text.windows(length)) {
                    if window.contains(&b'\n') {
                        continue;
                    }
                    let errors = distance(pattern, window, accepts);
                    if errors <= allowed {
                        let mut hit = Hit::exact(start, start + length as u64, id);
                        hit.errors = errors as u16;
                        matches.push(hit);
                    }
                }
            }
        }
        matches.sort_unstable();
        matches
    }
}

#[test]
fn mismatches_agree_with_a_naive_count() {
    for_seeds(150, |rng| {
        let example = Example::random(rng, Metric::Mismatches, 200_000);
        let expected = example.matches_by_mismatches();
        for matcher in example.matchers() {
            assert_finds(&matcher, &example.text, &expected, rng);
        }
    });
}

#[test]
fn each_thinned_hit_is_a_match_and_each_match_overlaps_one_as_good() {
    for_seeds(150, |rng| {
        let example = Example::random(rng, Metric::Edits, 15_000);
        let matches = example.matches_by_edits();

        // The thinned hits depend neither on the vector level nor on the cuts.
        let mut results = Vec::new();
        for matcher in example.matchers() {
            for chunks in cuttings(&example.text, &mut rng.fork()) {
                results.push(one_hit_per_site(&matcher, &chunks));
            }
        }
        let output = &results[0];
        for other in &results {
            assert_eq!(other, output);
        }

        assert!(output.is_sorted());
        for kept in output {
            let without_slack = Hit { slack: 0, ..*kept };
            let is_match = matches.binary_search(&without_slack).is_ok();
            assert!(is_match, "{kept:?} is not a match");
        }
        for hit in &matches {
            let is_covered = output.iter().any(|kept| {
                let overlaps = kept.start < hit.end && hit.start < kept.end;
                overlaps && kept.pattern == hit.pattern && kept.errors <= hit.errors
            });
            assert!(is_covered, "{hit:?} overlaps no kept hit as good");
        }
    });
}

#[test]
fn every_start_is_reported_when_asked_for() {
    for_seeds(40, |rng| {
        let example = Example::random(rng, Metric::EditsAtEveryStart, 5000);
        let expected = example.matches_by_edits();
        for matcher in example.matchers() {
            assert_finds(&matcher, &example.text, &expected, rng);
        }
    });
}

#[test]
fn one_site_gives_one_hit() {
    let rules = Rules {
        metric: Metric::Edits,
        errors: 2,
        alphabet: Alphabet::Text(Case::Exact),
        separator: b'\n',
    };
    let needles = needles(Case::Exact, &["pattern"]);
    let matcher = Approximate::new(needles, rules, small_tuning(Level::best()));
    let output = one_hit_per_site(&matcher, &[b"a pattern, a pattren and a patern"]);
    let starts_and_errors: Vec<_> = output
        .iter()
        .map(|kept| (kept.start, kept.errors))
        .collect();
    assert_eq!(starts_and_errors, [(2, 0), (13, 2), (27, 1)]);
}
