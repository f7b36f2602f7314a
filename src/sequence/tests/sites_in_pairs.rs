//! Hits that are two sites: a guide and its PAM, or the two primers of a product.

use super::common::{SITES, Tester};
use super::naive::{Case, Place, StrandText, mismatches, random_strand, reverse_complement};
use crate::matcher::approximate::Pams;
use crate::plan::Method;
use crate::plan::sequences::MotifOptions;
use crate::syntax::iupac::{self, BASES, Molecule};
use crate::testing::{distance, for_seeds, pick, random_text};
use fastrand::Rng;
use std::cell::Cell;

/// What comes before a guide, and what comes after.
const PAMS: [(&str, &str); 5] = [("", "NGG"), ("", "W"), ("TV", ""), ("N", ""), ("W", "NR")];

fn pams(before: &str, after: &str) -> Option<Pams> {
    let encode = |pam: &str| {
        pam.bytes()
            .map(|letter| iupac::code(&BASES, letter))
            .collect()
    };
    Some(Pams {
        before: encode(before),
        after: encode(after),
    })
}

fn random_matching(rng: &mut Rng, allowed: usize) -> MotifOptions {
    MotifOptions {
        method: Method::Mismatches(allowed),
        strand: random_strand(rng),
        circular: rng.u8(..3) == 0,
        ..MotifOptions::new(Molecule::Dna)
    }
}

/// The errors of `pattern` at the start of `text`, if there is room for it.
fn errors_at(pattern: &[u8], text: &[u8]) -> Option<usize> {
    Some(mismatches(pattern, text.get(..pattern.len())?))
}

#[test]
fn a_guide_may_have_mismatches_and_its_pam_may_not() {
    let tester = Tester::default();
    let rows = Cell::new(0);
    for_seeds(80, |rng| {
        let allowed = rng.usize(..4);
        let (before, after) = pick(rng, &PAMS);
        let letters = pick::<&[u8]>(rng, &[b"ACGT", b"AATTCGRN"]);
        let count = pick(rng, &[1, 3, 20]);
        let lengths = allowed + 1..2 * allowed + 5;
        let guides = Vec::from_iter((0..count).map(|_| random_text(rng, letters, lengths.clone())));
        let find = |guide: usize, strand: &StrandText| {
            let guide = &guides[guide];
            let place_at = |start: usize| {
                let text = strand.from(start);
                let pam_start = before.len() + guide.len();
                let in_pams = errors_at(before.as_bytes(), text)?
                    + errors_at(after.as_bytes(), text.get(pam_start..)?)?;
                let errors = errors_at(guide, &text[before.len()..])?;
                let end = start + pam_start + after.len();
                (in_pams == 0 && errors <= allowed).then_some(Place { start, end, errors })
            };
            (0..strand.length).filter_map(place_at).collect()
        };
        let case = Case {
            patterns: guides.clone(),
            matching: MotifOptions {
                pams: pams(before, after),
                ..random_matching(rng, allowed)
            },
            find: &find,
            joins_strands: &|_| false,
        };
        rows.set(rows.get() + case.check(&tester, rng));
    });
    assert!(rows.get() > 600);
    tester.assert_worked_ahead();
}

#[test]
fn with_edits_each_row_has_its_pam_and_each_such_place_overlaps_a_row_as_good() {
    let tester = Tester::default();
    let row_count = Cell::new(0);
    for_seeds(200, |rng| {
        let allowed = rng.usize(1..5);
        let (before, after) = pick(rng, &PAMS);
        let guide = random_text(rng, b"ACGT", 2 * allowed + 2..4 * allowed + 6);
        let mut text = random_text(rng, b"ACGT", 50..200);
        text.splice(20..20, [b"TA", &guide[1..], b"AGG"].concat());
        if rng.bool() {
            text = reverse_complement(&text);
        }
        let matching = MotifOptions {
            method: Method::Edits(allowed),
            pams: pams(before, after),
            ..MotifOptions::new(Molecule::Dna)
        };
        let found = tester.search_with(&[&guide], &matching, SITES, &text, rng);

        for sign in ["+", "-"] {
            let errors_in = |start: usize, end: usize| {
                let mut site = text[start..end].to_vec();
                if sign == "-" {
                    site = reverse_complement(&site);
                }
                let pam_start = site.len().checked_sub(after.len())?;
                let middle = site.get(before.len()..pam_start)?;
                let in_pams = mismatches(before.as_bytes(), &site)
                    + mismatches(after.as_bytes(), &site[pam_start..]);
                (in_pams == 0).then(|| distance(&guide, middle, |a, b| a == b))
            };
            let columns = found.lines().map(|row| Vec::from_iter(row.split(' ')));
            let rows: Vec<[usize; 3]> = columns
                .filter(|columns| columns[5] == sign)
                .map(|columns| [1, 2, 4].map(|index| columns[index].parse().unwrap()))
                .collect();
            for &[start, end, errors] in &rows {
                assert!(errors <= allowed && errors_in(start, end) == Some(errors));
            }
            for start in 0..text.len() {
                for end in start + 1..=text.len().min(start + guide.len() + 8) {
                    let Some(errors) = errors_in(start, end).filter(|&errors| errors <= allowed)
                    else {
                        continue;
                    };
                    let is_as_good =
                        |row: &[usize; 3]| row[0] < end && start < row[1] && row[2] <= errors;
                    assert!(rows.iter().any(is_as_good), "{start}..{end} in {found}");
                }
            }
            row_count.set(row_count.get() + rows.len());
        }
    });
    assert!(row_count.get() > 200);
}

#[test]
fn a_product_lies_between_two_primers_that_face_each_other() {
    let tester = Tester::default();
    let rows = Cell::new(0);
    for_seeds(160, |rng| {
        let allowed = rng.usize(..2);
        let longest = pick(rng, &[10, 25, 25, 1000]);
        let letters = pick::<&[u8]>(rng, &[b"ACGT", b"AATTCGRN"]);
        let count = rng.usize(1..3);
        let mut primer = || random_text(rng, letters, 2 + 2 * allowed..4 + 2 * allowed);
        let pairs = Vec::from_iter((0..count).map(|_| [primer(), primer()]));
        let find = |pair: usize, strand: &StrandText| {
            let [first, second] = &pairs[pair];
            let facing = reverse_complement(second);
            let is_near = |errors: &usize| *errors <= allowed;
            let mut places = Vec::new();
            for start in 0..strand.length {
                let text = strand.from(start);
                let Some(left) = errors_at(first, text).filter(is_near) else {
                    continue;
                };
                for length in first.len() + second.len()..=text.len().min(longest) {
                    let right = errors_at(&facing, &text[length - facing.len()..]);
                    places.extend(right.filter(is_near).map(|right| Place {
                        start,
                        end: start + length,
                        errors: left + right,
                    }));
                }
            }
            places
        };
        let case = Case {
            patterns: pairs.iter().map(|pair| bstr::join("+", pair)).collect(),
            matching: MotifOptions {
                longest_product: Some(longest),
                ..random_matching(rng, allowed)
            },
            find: &find,
            joins_strands: &|pair| pairs[pair][0] == pairs[pair][1],
        };
        rows.set(rows.get() + case.check(&tester, rng));
    });
    assert!(rows.get() > 600);
    tester.assert_worked_ahead();
}
