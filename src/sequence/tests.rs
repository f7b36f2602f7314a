//! The whole of sequence mode against a naive search, through short reads and a window of a few bytes.

use super::{Locator, Options, Scout, Target, Unit};
use crate::events::{Site, SitePrinter, Strand};
use crate::input::stream::Cleaning;
use crate::list::Patterns;
use crate::plan::Method;
use crate::plan::sequences::Motifs;
use crate::simd::Level;
use crate::syntax::iupac::{self, Molecule};
use crate::testing::{cuttings, distance, for_seeds, on_tape, pick, random_text, small_tuning};
use bstr::ByteSlice;
use fastrand::Rng;

#[derive(Default)]
struct Transcript(String);

impl SitePrinter for Transcript {
    fn site(
        &mut self,
        Site {
            record,
            start,
            end,
            name,
            errors,
            strand,
            offset,
            matched,
        }: Site,
    ) {
        self.0 += &format!(
            "{} {start} {end} {} {errors} {strand:?} {offset} {}\n",
            record.as_bstr(),
            name.as_bstr(),
            matched.as_bstr()
        );
    }

    fn record(&mut self, bytes: &[u8], _: bool) {
        self.0 += &bytes.to_str_lossy();
    }

    fn check(&self) -> std::io::Result<()> {
        Ok(())
    }
}

const HITS: Options = Options {
    molecule: Molecule::Dna,
    unit: Unit::Hits,
    print: true,
    letters: true,
    tally: false,
    max_count: u64::MAX,
    circular: false,
};

/// What is printed, and then any error. It must be the same however `text` is cut.
fn search(
    texts: &[impl AsRef<[u8]>],
    method: Method,
    options: Options,
    text: &[u8],
    rng: &mut Rng,
) -> String {
    let (mut patterns, level) = (Patterns::default(), pick(rng, &Level::available()));
    texts
        .iter()
        .for_each(|text| patterns.push(text.as_ref(), b"").unwrap());
    let target = Target::Motifs(
        Motifs::new(
            &patterns,
            options.molecule,
            Strand::Both,
            method,
            small_tuning(level),
        )
        .unwrap(),
    );
    let (mut scout, mut locator) = (
        Scout::new(&target, options, level),
        Locator::new(&target, &patterns, options, level),
    );
    let cleaning = Cleaning {
        terminator: b'\n',
        nuls: false,
        crlf: options.unit == Unit::Hits,
        level,
    };
    let mut all = cuttings(text, rng).into_iter().map(|chunks| {
        let mut transcript = Transcript::default();
        let (_, outcome) = on_tape(
            &chunks,
            cleaning,
            |block| scout.notes(block),
            |tape| locator.search(tape, b"raw", &mut transcript),
        );
        transcript.0
            + &outcome
                .err()
                .map(|error| error.to_string())
                .unwrap_or_default()
    });
    let first = all.next().unwrap();
    all.for_each(|transcript| assert_eq!(transcript, first, "in {:?}", text.as_bstr()));
    first
}

struct Record {
    name: String,
    /// Each base with its offset, not counting CRs.
    bases: Vec<(u8, usize)>,
    bytes: String,
}

fn random_records(rng: &mut Rng) -> Vec<Record> {
    let (format, line_end, longest) = (
        pick(rng, &['>', '>', '@', '@', ' ']),
        pick(rng, &["\n", "\n", "\r\n"]),
        pick(rng, &[3, 30, 400]),
    );
    let (width, mut offset) = (pick(rng, &[1, 7, 60, 1000]), 0);
    let record = |number| {
        let (name, mut bases) = (
            if format == ' ' {
                "raw".to_owned()
            } else {
                format!("r{number}")
            },
            Vec::new(),
        );
        let mut bytes = if format == ' ' {
            String::new()
        } else {
            format!("{format}{name}{}\n", pick(rng, &["", " ACGT", "\t>x"]))
        };
        for (index, base) in random_text(
            rng,
            b"ACGTACGTAATTacgtUNR-",
            usize::from(format == ' ')..longest,
        )
        .into_iter()
        .enumerate()
        {
            bytes += if index > 0 && index % width == 0 {
                pick(
                    rng,
                    &[
                        "\n",
                        "\n",
                        "\n",
                        if format == '@' { "\n" } else { " 10\n\n;AT\n" },
                    ],
                )
            } else {
                ""
            };
            bases.push((base, offset + bytes.len()));
            bytes.push(base.into());
        }
        bytes += "\n";
        if format == '@' {
            bytes += &format!("+{}\n", pick(rng, &["", &name]));
            random_text(rng, b"@>+ACGT", bases.len()..=bases.len())
                .chunks(width)
                .for_each(|line| bytes += &format!("{}\n", line.as_bstr()));
        }
        offset += bytes.len();
        Record {
            name,
            bases,
            bytes: bytes.replace('\n', line_end),
        }
    };
    (0..if format == ' ' { 1 } else { 1 + longest % 7 })
        .map(record)
        .collect()
}

fn naive_rows(record: &Record, patterns: &[Vec<u8>], allowed: usize, circular: bool) -> String {
    let (mut rows, length) = (Vec::new(), record.bases.len());
    for (id, pattern) in patterns
        .iter()
        .enumerate()
        .filter(|(_, pattern)| pattern.len() <= length)
    {
        let forward: Vec<u8> = pattern
            .iter()
            .map(|&letter| iupac::code(&iupac::BASES, letter))
            .collect();
        let reverse: Vec<u8> = forward
            .iter()
            .rev()
            .map(|&code| iupac::complement(code))
            .collect();
        let strands = if forward == reverse {
            vec![("Both", forward)]
        } else {
            vec![("Forward", forward), ("Reverse", reverse)]
        };
        for (start, (strand, codes)) in (0..if circular {
            length
        } else {
            length + 1 - pattern.len()
        })
            .flat_map(|start| strands.iter().map(move |strand| (start, strand)))
        {
            let (end, letters) = (
                start + codes.len(),
                (0..codes.len())
                    .map(|at| record.bases[(start + at) % length].0)
                    .collect::<Vec<u8>>(),
            );
            let errors = codes
                .iter()
                .zip(&letters)
                .filter(|&(&code, &letter)| {
                    !iupac::accepts(code, iupac::code(&iupac::BASES, letter))
                })
                .count();
            let row = format!(
                "{} {start} {end} {} {errors} {strand} {} {}\n",
                record.name,
                pattern.as_bstr(),
                record.bases[start].1,
                letters.as_bstr()
            );
            rows.extend((errors <= allowed).then_some((start, end, id, row)));
        }
    }
    rows.sort_by_key(|row| (row.0, row.1, row.2));
    rows.into_iter().map(|row| row.3).collect()
}

#[test]
fn hits_and_records_are_those_of_a_naive_search() {
    for_seeds(500, |rng| {
        let (records, letters) = (
            random_records(rng),
            pick::<&[u8]>(rng, &[b"ACGT", b"ATATCGRYNu"]),
        );
        let patterns: Vec<Vec<u8>> = (0..rng.usize(1..4))
            .map(|_| random_text(rng, letters, 2..6))
            .collect();
        let (allowed, circular) = (pick(rng, &[0, 0, 1]), rng.u8(..3) == 0);
        let (text, method) = (
            records
                .iter()
                .map(|record| record.bytes.as_str())
                .collect::<String>(),
            if allowed > 0 {
                Method::Mismatches(1)
            } else {
                Method::Auto
            },
        );
        let rows: Vec<String> = records
            .iter()
            .map(|record| naive_rows(record, &patterns, allowed, circular))
            .collect();
        assert_eq!(
            search(
                &patterns,
                method,
                Options { circular, ..HITS },
                text.as_bytes(),
                rng
            ),
            rows.concat(),
            "in {text:?}"
        );
        for invert in [false, true] {
            let max_count = pick(rng, &[u64::MAX, 1]);
            let chosen = records
                .iter()
                .zip(&rows)
                .filter(|(_, rows)| rows.is_empty() == invert)
                .take(max_count as usize);
            let options = Options {
                circular,
                unit: Unit::Records { invert },
                max_count,
                ..HITS
            };
            assert_eq!(
                search(&patterns, method, options, text.as_bytes(), rng),
                chosen
                    .map(|(record, _)| record.bytes.as_str())
                    .collect::<String>()
            );
        }
    });
}

#[test]
fn edits_and_fragments_do_not_depend_on_the_cuts() {
    for_seeds(200, |rng| {
        let text: String = random_records(rng)
            .into_iter()
            .map(|record| record.bytes)
            .collect();
        let (pattern, method) = (
            random_text(rng, b"ACGT", 5..12),
            pick(
                rng,
                &[Method::Edits(1), Method::Edits(2), Method::Fragments(4)],
            ),
        );
        let found = search(
            &[pattern],
            method,
            Options {
                circular: rng.bool(),
                ..HITS
            },
            text.as_bytes(),
            rng,
        );
        assert!(!found.contains("line"), "{found}");
    });
}

#[test]
fn every_near_place_on_a_circle_overlaps_a_row_as_good() {
    for_seeds(600, |rng| {
        let (pattern, text) = (
            random_text(rng, b"AAC", 3..9),
            random_text(rng, b"AC", 24..50),
        );
        let (allowed, length, twice) = (rng.usize(1..3), text.len(), text.repeat(2));
        let found = search(
            &[&pattern],
            Method::Edits(allowed),
            Options {
                circular: true,
                ..HITS
            },
            &text,
            rng,
        );
        let numbers = |row: &str| {
            [1, 2, 4].map(|column| {
                row.split(' ')
                    .nth(column)
                    .unwrap()
                    .parse::<usize>()
                    .unwrap()
            })
        };
        let rows: Vec<[usize; 3]> = found
            .lines()
            .filter(|row| row.contains("Forward"))
            .map(numbers)
            .collect();
        let errors_in =
            |start: usize, end: usize| distance(&pattern, &twice[start..end], |a, b| a == b);
        assert!(
            rows.iter()
                .all(|&[start, end, errors]| errors_in(start, end) == errors)
        );
        for (start, end) in
            (0..length).flat_map(|start| (start + 1..start + 12).map(move |end| (start, end)))
        {
            let overlaps = |row: &[usize; 3]| {
                (row[0]..row[1]).any(|at| (start..end).any(|other| at % length == other % length))
            };
            let errors = errors_in(start, end);
            assert!(
                errors > allowed || rows.iter().any(|row| row[2] <= errors && overlaps(row)),
                "{start}..{end} in {found}"
            );
        }
    });
}

#[test]
fn a_site_across_the_origin_gets_one_row() {
    let (circular, rng) = (
        Options {
            circular: true,
            ..HITS
        },
        &mut Rng::with_seed(0),
    );
    let text = b">p\nACCACAGCAATTTTTTTTTTTTTTTTTTG\n";
    for method in [
        Method::Auto,
        Method::Edits(1),
        Method::Edits(2),
        Method::Fragments(8),
    ] {
        assert_eq!(
            search(&["GACCACAGCAA"], method, circular, text, rng),
            "p 28 39 GACCACAGCAA 0 Forward 31 GACCACAGCAA\n",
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
    for (rest, error) in table {
        let (text, rng) = (format!("{good}{rest}"), &mut Rng::with_seed(0));
        assert_eq!(
            search(&["AAC"], Method::Auto, HITS, text.as_bytes(), rng),
            format!("one 0 3 AAC 0 Forward 5 AAC\n{error}")
        );
        let records = Options {
            unit: Unit::Records { invert: false },
            ..HITS
        };
        assert_eq!(
            search(&["AAC"], Method::Auto, records, text.as_bytes(), rng),
            format!("{good}{error}")
        );
    }
}
