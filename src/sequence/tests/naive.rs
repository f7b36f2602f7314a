//! What every kind of pattern must give, from a plain reading of each strand's own letters.

use super::common::{Record, SITES, Tester, as_printed, random_records, text_of};
use crate::plan::sequences::MotifOptions;
use crate::sequence::{Options, Unit};
use crate::syntax::iupac::Strand;
use crate::testing::pick;
use bstr::ByteSlice;
use fastrand::Rng;
use std::collections::BTreeSet;

const LETTERS: &[u8] = b"ACGTRYSWKMBDHVN";
const COMPLEMENTS: &[u8] = b"TGCAYRSWMKVHDBN";
const MEANINGS: [&str; 15] = [
    "A", "C", "G", "T", "AG", "CT", "CG", "AT", "GT", "AC", "CGT", "AGT", "ACT", "ACG", "ACGT",
];

/// The bases that a capital letter stands for.
pub fn meaning(letter: u8) -> &'static [u8] {
    let index = LETTERS.find_byte(letter);
    index.map_or(b"", |index| MEANINGS[index].as_bytes())
}

/// Whether every base that `letter` may be is one of `bases`.
pub fn is_among(letter: u8, bases: &[u8]) -> bool {
    !meaning(letter).is_empty() && meaning(letter).iter().all(|base| bases.contains(base))
}

pub fn mismatches(pattern: &[u8], text: &[u8]) -> usize {
    let differs = |&(&wanted, &letter): &(&u8, &u8)| !is_among(letter, meaning(wanted));
    pattern.iter().zip(text).filter(differs).count()
}

pub fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let complement = |&letter: &u8| {
        LETTERS
            .find_byte(letter)
            .map_or(letter, |at| COMPLEMENTS[at])
    };
    letters.iter().rev().map(complement).collect()
}

/// A hit on one strand, counted along that strand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub start: usize,
    pub end: usize,
    pub errors: usize,
}

/// One strand of a record, in capitals. That of a circle is written out twice.
pub struct StrandText {
    pub letters: Vec<u8>,
    pub length: usize,
}

impl StrandText {
    /// The letters that a hit which starts at `start` may take.
    pub fn from(&self, start: usize) -> &[u8] {
        &self.letters[start..self.letters.len().min(start + self.length)]
    }
}

/// A search, and what it should find.
pub struct Case<'a> {
    pub patterns: Vec<Vec<u8>>,
    pub matching: MotifOptions,
    /// The hits of a pattern on a strand.
    pub find: &'a dyn Fn(usize, &StrandText) -> Vec<Place>,
    /// Whether a pattern's hits at one place on both strands are one row.
    pub joins_strands: &'a dyn Fn(usize) -> bool,
}

impl Case<'_> {
    /// Holds sites, records, their tally and their colour to the naive search, in random records.
    /// Returns how many rows there were.
    pub fn check(&self, tester: &Tester, rng: &mut Rng) -> usize {
        let records = random_records(rng);
        let text = text_of(&records);
        let rows: Vec<Vec<Row>> = records.iter().map(|record| self.rows(record)).collect();
        let with_rows = || records.iter().zip(&rows);
        let sites = Options {
            circular: self.matching.circular,
            ..SITES
        };
        let invert = rng.bool();
        let mut check = |options: Options, expected: String| {
            let found = tester.search_with(
                &self.patterns,
                &self.matching,
                options,
                text.as_bytes(),
                rng,
            );
            let patterns: Vec<_> = self.patterns.iter().map(|text| text.as_bstr()).collect();
            assert_eq!(found, expected, "{patterns:?} in {text:?} with {options:?}");
        };

        let printed =
            with_rows().flat_map(|(record, rows)| rows.iter().map(|row| self.print(record, row)));
        check(sites, printed.collect());

        let selected = with_rows().filter(|(_, rows)| rows.is_empty() == invert);
        let unit = Unit::Records { invert };
        check(
            Options { unit, ..sites },
            as_printed(selected.map(|(record, _)| record)),
        );

        let hit_records = Options {
            unit: Unit::Records { invert: false },
            ..sites
        };
        let records_hit = |pattern| {
            let has_pattern = |rows: &&Vec<Row>| rows.iter().any(|row| row.pattern == pattern);
            rows.iter().filter(has_pattern).count()
        };
        let tally = Vec::from_iter((0..self.patterns.len()).map(records_hit));
        let print = false;
        check(
            Options {
                print,
                ..hit_records
            },
            format!("{tally:?}"),
        );

        // The offsets of the bases leave out CRs.
        if !text.contains('\r') {
            let with_hits = with_rows().filter(|(_, rows)| !rows.is_empty());
            let colored: Vec<Record> = with_hits
                .map(|(record, rows)| color(record, rows, &text))
                .collect();
            let highlights = true;
            check(
                Options {
                    highlights,
                    ..hit_records
                },
                as_printed(&colored),
            );
        }
        rows.iter().map(Vec::len).sum()
    }

    fn rows(&self, record: &Record) -> Vec<Row> {
        let capital = |&(letter, _): &(u8, usize)| match letter.to_ascii_uppercase() {
            b'U' => b'T',
            capital => capital,
        };
        let forward: Vec<u8> = record.bases.iter().map(capital).collect();
        let length = forward.len();
        let turns = if self.matching.circular { 2 } else { 1 };
        let [forward, reverse] =
            [forward.clone(), reverse_complement(&forward)].map(|letters| StrandText {
                letters: letters.repeat(turns),
                length,
            });
        let turn_round = |place: Place| {
            let start = (2 * length - place.end) % length;
            let end = start + place.end - place.start;
            Place {
                start,
                end,
                ..place
            }
        };

        let mut rows = Vec::new();
        for pattern in 0..self.patterns.len() {
            let plus = BTreeSet::from_iter((self.find)(pattern, &forward));
            let minus = (self.find)(pattern, &reverse).into_iter().map(turn_round);
            let minus = BTreeSet::from_iter(minus);
            for &place in plus.union(&minus) {
                let strands = match (plus.contains(&place), minus.contains(&place)) {
                    (true, true) if (self.joins_strands)(pattern) => ".",
                    (true, true) => "+-",
                    (true, false) => "+",
                    (false, _) => "-",
                };
                let is_wanted = |strand: &char| match self.matching.strand {
                    Strand::Both => true,
                    Strand::Forward => *strand != '-',
                    Strand::Reverse => *strand != '+',
                };
                rows.extend(strands.chars().filter(is_wanted).map(|strand| Row {
                    place,
                    pattern,
                    strand,
                }));
            }
        }
        rows.sort_by_key(|row| (row.place.start, row.place.end, row.pattern, row.strand));
        rows
    }

    fn print(&self, record: &Record, row: &Row) -> String {
        let Place { start, end, errors } = row.place;
        let letter = |at: usize| char::from(record.bases[at % record.bases.len()].0);
        format!(
            "{} {start} {end} {} {errors} {} {} {}\n",
            record.name,
            self.patterns[row.pattern].as_bstr(),
            row.strand,
            record.bases[start].1,
            String::from_iter((start..end).map(letter)),
        )
    }
}

pub fn random_strand(rng: &mut Rng) -> Strand {
    pick(
        rng,
        &[Strand::Both, Strand::Both, Strand::Forward, Strand::Reverse],
    )
}

struct Row {
    place: Place,
    pattern: usize,
    strand: char,
}

/// The record, which is part of `text`, with the bases of its rows in colour.
fn color(record: &Record, rows: &[Row], text: &str) -> Record {
    let record_offset = text.find(&record.text).unwrap();
    let positions = rows.iter().flat_map(|row| row.place.start..row.place.end);
    let offsets: BTreeSet<usize> = positions
        .map(|at| record.bases[at % record.bases.len()].1 - record_offset)
        .collect();
    let mut colored = String::new();
    for (at, symbol) in record.text.char_indices() {
        let is_hit = offsets.contains(&at);
        if is_hit && !offsets.contains(&at.wrapping_sub(1)) {
            colored += "\x1B[1m\x1B[K";
        }
        colored.push(symbol);
        if is_hit && !offsets.contains(&(at + 1)) {
            colored += "\x1B[m\x1B[K";
        }
    }
    Record {
        name: String::new(),
        bases: Vec::new(),
        text: colored,
    }
}
