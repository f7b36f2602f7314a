//! Patterns with a letter for each position: exact, near and in fragments.

use super::common::{CIRCULAR, Record, SITES, Tester, as_printed, random_records, text_of};
use crate::plan::Method;
use crate::sequence::{Options, Unit};
use crate::syntax::iupac::{self, BASES};
use crate::testing::{distance, for_seeds, pick, random_text};
use bstr::ByteSlice;
use fastrand::Rng;
use std::cell::Cell;

/// The codes of a pattern on each strand that it is sought on, with the strand's sign.
fn strands(pattern: &[u8]) -> Vec<(char, Vec<u8>)> {
    let code = |&letter: &u8| iupac::code(&BASES, letter);
    let forward: Vec<u8> = pattern.iter().map(code).collect();
    let backward = forward.iter().rev().copied();
    let reverse: Vec<u8> = backward.map(iupac::complement).collect();
    if forward == reverse {
        vec![('.', forward)]
    } else {
        vec![('+', forward), ('-', reverse)]
    }
}

fn naive_rows(record: &Record, patterns: &[Vec<u8>], allowed: usize, circular: bool) -> String {
    let length = record.bases.len();
    let mut rows = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        for start in 0..length {
            let end = start + pattern.len();
            if pattern.len() > length || end > length && !circular {
                continue;
            }
            let letters: Vec<u8> = (start..end).map(|at| record.bases[at % length].0).collect();
            for (strand, codes) in strands(pattern) {
                let differs = |&(&code, &letter): &(&u8, &u8)| {
                    !iupac::accepts(code, iupac::code(&BASES, letter))
                };
                let errors = codes.iter().zip(&letters).filter(differs).count();
                if errors <= allowed {
                    let row = format!(
                        "{} {start} {end} {} {errors} {strand} {} {}\n",
                        record.name,
                        pattern.as_bstr(),
                        record.bases[start].1,
                        letters.as_bstr()
                    );
                    rows.push(((start, end, index), row));
                }
            }
        }
    }
    rows.sort_by_key(|(order, _)| *order);
    rows.into_iter().map(|(_, row)| row).collect()
}

#[test]
fn sites_and_records_are_those_of_a_naive_search() {
    let tester = Tester::default();
    for_seeds(500, |rng| {
        let records = random_records(rng);
        let text = text_of(&records);
        let letters = pick::<&[u8]>(rng, &[b"ACGT", b"ATATCGRYNu"]);
        let patterns: Vec<Vec<u8>> = (0..rng.usize(1..4))
            .map(|_| random_text(rng, letters, 2..6))
            .collect();
        let choices = [
            (0, Method::Auto),
            (0, Method::Auto),
            (1, Method::Mismatches(1)),
        ];
        let (allowed, method) = pick(rng, &choices);
        let circular = rng.u8(..3) == 0;
        let rows: Vec<String> = records
            .iter()
            .map(|record| naive_rows(record, &patterns, allowed, circular))
            .collect();

        let max_count = pick(rng, &[u64::MAX, u64::MAX, 10]);
        let options = Options {
            circular,
            max_count,
            ..SITES
        };
        let all_rows = rows.concat();
        let expected: String = all_rows
            .split_inclusive('\n')
            .take(max_count as usize)
            .collect();
        let found = tester.search(&patterns, method, options, text.as_bytes(), rng);
        assert_eq!(found, expected, "in {text:?}");

        for invert in [false, true] {
            let options = Options {
                unit: Unit::Records { invert },
                max_count: pick(rng, &[u64::MAX, 1]),
                ..options
            };
            let selected = records
                .iter()
                .zip(&rows)
                .filter(|(_, rows)| rows.is_empty() == invert)
                .map(|(record, _)| record)
                .take(options.max_count as usize);
            let found = tester.search(&patterns, method, options, text.as_bytes(), rng);
            assert_eq!(found, as_printed(selected));
        }
    });
    tester.assert_worked_ahead();
}

#[test]
fn edits_and_fragments_do_not_depend_on_the_cuts() {
    let tester = Tester::default();
    for_seeds(400, |rng| {
        let mut text = text_of(&random_records(rng));
        if text.starts_with('>') {
            text += &format!(">long\n{}", random_text(rng, b"ACGT", 1000..3000).as_bstr());
        }
        let pattern = random_text(rng, b"ACGT", 5..12);
        let methods = [Method::Edits(1), Method::Edits(2), Method::Fragments(4)];
        let method = pick(rng, &methods);
        let options = pick(rng, &[SITES, CIRCULAR]);
        let found = tester.search(&[pattern], method, options, text.as_bytes(), rng);
        assert!(!found.contains("line"), "{found}");
    });
    tester.assert_worked_ahead();
}

#[test]
fn damaged_input_gives_the_same_results_and_error_with_work_ahead() {
    let tester = Tester::default();
    let errors = Cell::new(0);
    for_seeds(400, |rng| {
        let mut records = random_records(rng);
        while records[0].name == "raw" {
            records = random_records(rng);
        }
        let mut text = text_of(&records).into_bytes();
        let at = rng.usize(text.len() / 2..text.len());
        text[at] = pick(rng, b"\x01\n@+");
        let found = tester.search(&["ACGTA"], Method::Auto, SITES, &text, rng);
        errors.update(|count| count + u64::from(found.contains("line")));
    });
    assert!(errors.get() > 100);
    tester.assert_worked_ahead();
}

#[test]
fn a_circle_has_the_same_rows_wherever_it_stands_in_its_file() {
    let tester = Tester::default();
    let check = |pattern: &[u8], allowed: usize, bases: &[u8], rng: &mut Rng| {
        let text = format!(">same\n{}\n", bases.as_bstr()).repeat(2);
        let method = Method::Edits(allowed);
        let found = tester.search(&[pattern], method, CIRCULAR, text.as_bytes(), rng);
        let places: Vec<Vec<&str>> = found
            .lines()
            .map(|row| row.split(' ').take(6).collect())
            .collect();
        let (first, second) = places.split_at(places.len() / 2);
        assert_eq!(first, second, "{} in {text}", pattern.as_bstr());
        found
    };

    let bases = b"CCAACCCACACCAAACAACCCCAAAAAACCCCACAAACCCAAAAC";
    let found = check(b"AACCAAC", 1, bases, &mut Rng::with_seed(1));
    assert!(found.starts_with("same 2 9 AACCAAC 1 +"), "{found}");

    for_seeds(600, |rng| {
        let pattern = random_text(rng, b"AAC", 3..9);
        let bases = random_text(rng, b"AC", 5..60);
        check(&pattern, rng.usize(1..3), &bases, rng);
    });
}

#[test]
fn every_near_place_on_a_circle_overlaps_a_row_as_good() {
    struct Row {
        start: usize,
        end: usize,
        errors: usize,
    }
    let parse_row = |row: &str| {
        let column = |index| row.split(' ').nth(index).unwrap().parse().unwrap();
        Row {
            start: column(1),
            end: column(2),
            errors: column(4),
        }
    };

    let tester = Tester::default();
    for_seeds(600, |rng| {
        let pattern = random_text(rng, b"AAC", 3..9);
        let text = random_text(rng, b"AC", 24..50);
        let allowed = rng.usize(1..3);
        let found = tester.search(&[&pattern], Method::Edits(allowed), CIRCULAR, &text, rng);
        let forward_rows = found.lines().filter(|row| row.contains('+'));
        let rows: Vec<Row> = forward_rows.map(parse_row).collect();

        let length = text.len();
        let twice = text.repeat(2);
        let errors_in = |start, end| distance(&pattern, &twice[start..end], |a, b| a == b);
        for row in &rows {
            assert_eq!(errors_in(row.start, row.end), row.errors);
        }
        for start in 0..length {
            for end in start + 1..start + 12 {
                let is_inside = |at: usize| (start..end).any(|other| at % length == other % length);
                let errors = errors_in(start, end);
                let is_as_good =
                    |row: &Row| row.errors <= errors && (row.start..row.end).any(is_inside);
                assert!(
                    errors > allowed || rows.iter().any(is_as_good),
                    "{start}..{end} in {found}"
                );
            }
        }
    });
}

#[test]
fn a_site_across_the_origin_gets_one_row() {
    let rng = &mut Rng::with_seed(0);
    let text = b">p\nACCACAGCAATTTTTTTTTTTTTTTTTTG\n";
    let methods = [
        Method::Auto,
        Method::Edits(1),
        Method::Edits(2),
        Method::Fragments(8),
    ];
    for method in methods {
        assert_eq!(
            Tester::default().search(&["GACCACAGCAA"], method, CIRCULAR, text, rng),
            "p 28 39 GACCACAGCAA 0 + 31 GACCACAGCAA\n",
            "{method:?}"
        );
    }
}

#[test]
fn a_broken_record_is_an_error_after_the_hits_before_it() {
    let good = "@one\nAACC\n+\nIIII\n";
    let table = [
        (
            "@two\nGGG\n",
            "line 6, record 2 (two): the record is cut short",
        ),
        (
            "@two\nGGG\n+\nII",
            "line 8, record 2 (two): the record is cut short",
        ),
        ("@tw", "line 5, record 2 (tw): the record is cut short"),
        (
            "@two\nGGG\n@three\n",
            "line 7, record 2 (two): the record lacks its '+' line",
        ),
        (
            "@two\nGGG\n+\nIIII\n",
            "line 8, record 2 (two): the quality is not as long as the sequence of 3 bases",
        ),
        (
            "@two\nGGG\n+too\nIII\n",
            "line 7, record 2 (two): the '+' line names a different record",
        ),
        (
            "IIII\n",
            "line 5, record 1 (one): the record is followed by a line that does not start with '@'",
        ),
    ];
    let tester = Tester::default();
    let rng = &mut Rng::with_seed(0);
    let records = Options {
        unit: Unit::Records { invert: false },
        ..SITES
    };
    for (rest, error) in table {
        let text = format!("{good}{rest}");
        let mut search =
            |options| tester.search(&["AAC"], Method::Auto, options, text.as_bytes(), rng);
        assert_eq!(search(SITES), format!("one 0 3 AAC 0 + 5 AAC\n{error}"));
        assert_eq!(search(records), format!("{good}{error}"));
    }
}
