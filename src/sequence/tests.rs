//! The whole of sequence mode against a naive search, through short reads, a window of a few
//! bytes, and spans.

use super::{Options, Searcher, SpanState, Target, Unit};
use crate::events::Strand;
use crate::list::Patterns;
use crate::plan::Method;
use crate::plan::sequences::Motifs;
use crate::simd::Level;
use crate::syntax::Syntax;
use crate::syntax::iupac::{self, BASES, Molecule};
use crate::testing::chunked::ChunkedSearch;
use crate::testing::{cuttings, distance, for_seeds, pick, random_text, small_sizes, small_tuning};
use bstr::ByteSlice;
use fastrand::Rng;
use std::cell::Cell;

const SITES: Options = Options {
    molecule: Molecule::Dna,
    unit: Unit::Sites,
    print: true,
    letters: true,
    tally: true,
    max_count: u64::MAX,
    circular: false,
};

const CIRCULAR: Options = Options {
    circular: true,
    ..SITES
};

/// Runs searches, and counts the spans of each kind that they make.
#[derive(Default)]
struct Tester {
    spans_of_records: Cell<u64>,
    spans_inside_records: Cell<u64>,
}

impl Tester {
    /// What is printed, with spaces for tabs in rows, and then any error. That must be the same
    /// however `text` is cut, with and without spans.
    fn search(
        &self,
        motifs: &[impl AsRef<[u8]>],
        method: Method,
        mut options: Options,
        text: &[u8],
        rng: &mut Rng,
    ) -> String {
        options.tally &= options.max_count == u64::MAX;
        let mut patterns = Patterns::default();
        patterns.begin_source(Syntax::Fixed, None);
        for motif in motifs {
            patterns.push(motif.as_ref(), b"").unwrap();
        }
        let level = pick(rng, &Level::available());
        let tuning = small_tuning(level);
        let motifs = Motifs::new(&patterns, options.molecule, Strand::Both, method, tuning);
        let target = Target::Motifs(motifs.unwrap());
        let mut sizes = small_sizes(rng);
        // The command line never both prints and tallies, so what is tallied always fits.
        if sizes.span_output < 1000 {
            options.tally = false;
            sizes.span_output = 200;
        }
        let new_searcher = || Searcher::new(&target, &patterns, options, level, sizes);
        let search = ChunkedSearch {
            new_searcher: &new_searcher,
            block_options: new_searcher().block_options(),
            sizes,
            colored: false,
        };

        let mut note_span = |state: &SpanState| match state {
            SpanState::Records { .. } => self.spans_of_records.update(|count| count + 1),
            SpanState::InsideRecord { .. } => self.spans_inside_records.update(|count| count + 1),
        };
        let expected = search.in_order(&[text]);
        for chunks in cuttings(text, rng) {
            let shown: Vec<_> = chunks.iter().map(|chunk| chunk.as_bstr()).collect();
            assert_eq!(search.in_order(&chunks), expected, "{shown:?}");
            let with_spans = search.with_spans(&chunks, &mut note_span);
            assert_eq!(with_spans, expected, "with spans in {shown:?}");
        }
        let mut printed = expected.output.to_string();
        if options.unit == Unit::Sites {
            printed = printed.replace('\t', " ");
        }
        printed + &expected.error.unwrap_or_default()
    }

    fn assert_made_spans(&self) {
        assert!(self.spans_of_records.get() > 50);
        assert!(self.spans_inside_records.get() > 50);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Fasta,
    Fastq,
    GenBank,
    Embl,
    Raw,
}

struct Record {
    name: String,
    /// Each base with its offset, not counting CRs.
    bases: Vec<(u8, usize)>,
    text: String,
}

/// A record that starts at `offset`, with lines of `width` bases.
fn random_record(
    rng: &mut Rng,
    layout: Layout,
    name: String,
    length: usize,
    width: usize,
    offset: usize,
) -> Record {
    let description = pick(rng, &["", " ACGT", "\t>x"]);
    let mut text = match layout {
        Layout::Fasta => format!(">{name}{description}\n"),
        Layout::Fastq => format!("@{name}{description}\n"),
        Layout::GenBank => {
            format!("LOCUS  x {length} bp\nVERSION {name}\n  /a=\"ACGT\"\nORIGIN\n 1 ")
        }
        Layout::Embl => format!("ID   {name}; AT.\nXX\nSQ   Sequence {length} BP;\n"),
        Layout::Raw => String::new(),
    };
    let mut bases = Vec::new();
    for index in 0..length {
        if index > 0 && index % width == 0 {
            let has_comment = matches!(layout, Layout::Fasta | Layout::Raw) && rng.u8(..4) == 0;
            text += if has_comment { " 10\n\n;AT\n" } else { "\n" };
        }
        let base = pick(rng, b"ACGTACGTAATTacgtUNR-");
        bases.push((base, offset + text.len()));
        text.push(base.into());
    }
    text += match layout {
        Layout::GenBank | Layout::Embl => pick(rng, &["\n//\n", " 60\n//\n\n", "\n//"]),
        // A file that lacks its final newline may be joined to the next.
        Layout::Fasta if length > 0 => pick(rng, &["\n", "\n", "\n", ""]),
        _ => "\n",
    };
    if layout == Layout::Fastq {
        text += &format!("+{}\n", pick(rng, &["", &name]));
        for line in random_text(rng, b"@>+ACGT", length..=length).chunks(width) {
            text += &format!("{}\n", line.as_bstr());
        }
    }
    Record { name, bases, text }
}

fn random_records(rng: &mut Rng) -> Vec<Record> {
    use Layout::{Embl, Fasta, Fastq, GenBank, Raw};
    let layout = pick(rng, &[Fasta, Fasta, Fastq, Fastq, GenBank, Embl, Raw]);
    let line_end = pick(rng, &["\n", "\n", "\r\n"]);
    let longest = pick(rng, &[3, 30, 400]);
    let width = pick(rng, &[1, 7, 60, 1000]);

    let mut records = Vec::new();
    if layout == Raw {
        let length = rng.usize(1..4 * longest);
        records.push(random_record(rng, Raw, "raw".into(), length, width, 0));
    } else {
        let mut offset = 0;
        for number in 0..rng.usize(1..6) {
            let length = rng.usize(..longest);
            let record = random_record(rng, layout, format!("r{number}"), length, width, offset);
            offset += record.text.len();
            records.push(record);
        }
    }
    for record in &mut records {
        record.text = record.text.replace('\n', line_end);
    }
    records
}

fn text_of<'a>(records: impl IntoIterator<Item = &'a Record>) -> String {
    records.into_iter().map(|record| &*record.text).collect()
}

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
            let mut expected = String::new();
            for record in selected {
                if !expected.is_empty() && !expected.ends_with('\n') {
                    expected.push('\n');
                }
                expected += &record.text;
            }
            assert_eq!(found, expected);
        }
    });
    tester.assert_made_spans();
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
    tester.assert_made_spans();
}

#[test]
fn damaged_input_gives_the_same_results_and_error_with_spans() {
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
    tester.assert_made_spans();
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
