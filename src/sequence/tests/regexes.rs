//! `-E` and `--literal`.

use super::common::{SITES, Tester};
use super::naive::{Case, Place, StrandText, is_among, meaning, random_strand, reverse_complement};
use crate::plan::Method;
use crate::plan::sequences::MotifOptions;
use crate::syntax::iupac::Molecule;
use crate::syntax::motif::Notation;
use crate::testing::{for_seeds, pick, random_text};
use bstr::ByteSlice;
use fastrand::Rng;
use std::cell::Cell;
use std::collections::BTreeSet;

enum Expr {
    /// Letters, and whether they are negated.
    Set(Vec<u8>, bool),
    Start,
    End,
    Repeat(Box<Expr>, usize, Option<usize>),
    Concat(Vec<Expr>),
    Either(Box<Expr>, Box<Expr>),
}

impl Expr {
    fn random(rng: &mut Rng, depth: usize, letters: &[u8]) -> Expr {
        let sub = |rng: &mut Rng| Box::new(Expr::random(rng, depth - 1, letters));
        match rng.u8(..if depth == 0 { 6 } else { 14 }) {
            0 => Expr::Set(Vec::new(), true),
            1 => Expr::Set(random_text(rng, b"ACG", 1..3), rng.bool()),
            2..6 => Expr::Set(vec![pick(rng, letters)], false),
            6..9 => {
                let min = rng.usize(..4);
                let max = pick(rng, &[None, Some(min.max(1)), Some(min + 3)]);
                Expr::Repeat(sub(rng), min, max)
            }
            9 => Expr::Either(sub(rng), sub(rng)),
            _ => Expr::Concat((0..rng.usize(2..5)).map(|_| *sub(rng)).collect()),
        }
    }

    fn text(&self) -> String {
        match self {
            Expr::Set(letters, false) if letters.len() == 1 => letters.as_bstr().to_string(),
            Expr::Set(letters, _) if letters.is_empty() => ".".to_owned(),
            Expr::Set(letters, false) => format!("[{}]", letters.as_bstr()),
            Expr::Set(letters, true) => format!("[^{}]", letters.as_bstr()),
            Expr::Start => "^".to_owned(),
            Expr::End => "$".to_owned(),
            Expr::Repeat(sub, min, None) => format!("({}){{{min},}}", sub.text()),
            Expr::Repeat(sub, min, Some(max)) => format!("({}){{{min},{max}}}", sub.text()),
            Expr::Concat(items) => items.iter().map(Expr::text).collect(),
            Expr::Either(first, second) => format!("({}|{})", first.text(), second.text()),
        }
    }

    /// Where matches end that start at any of `starts`.
    fn ends(&self, starts: BTreeSet<usize>, text: &[u8], literal: bool) -> BTreeSet<usize> {
        match self {
            Expr::Set(letters, negated) => {
                let is_listed =
                    |base: &u8| letters.iter().any(|&letter| meaning(letter).contains(base));
                let bases = Vec::from_iter(
                    b"ACGT"
                        .iter()
                        .copied()
                        .filter(|base| is_listed(base) != *negated),
                );
                let accepts = |&letter: &u8| {
                    if literal {
                        letters.contains(&letter) != *negated
                    } else {
                        is_among(letter, &bases)
                    }
                };
                let taken = starts
                    .into_iter()
                    .filter(|&at| text.get(at).is_some_and(accepts));
                taken.map(|at| at + 1).collect()
            }
            Expr::Start => &starts & &BTreeSet::from([0]),
            Expr::End => &starts & &BTreeSet::from([text.len()]),
            Expr::Concat(items) => {
                let step = |starts, item: &Expr| item.ends(starts, text, literal);
                items.iter().fold(starts, step)
            }
            Expr::Either(first, second) => {
                &first.ends(starts.clone(), text, literal) | &second.ends(starts, text, literal)
            }
            Expr::Repeat(sub, min, max) => {
                let mut ends = (0..*min).fold(starts, |starts, _| sub.ends(starts, text, literal));
                let mut newest = ends.clone();
                for _ in *min..max.unwrap_or(usize::MAX) {
                    newest = &sub.ends(newest, text, literal) - &ends;
                    if newest.is_empty() {
                        break;
                    }
                    ends.extend(&newest);
                }
                ends
            }
        }
    }

    /// The non-empty matches that lie inside no other.
    fn hits(&self, strand: &StrandText, literal: bool) -> Vec<Place> {
        let length = strand.length;
        let longest_from = |start: usize| {
            let text = &strand.letters[..start + strand.from(start).len()];
            let end = *self.ends(BTreeSet::from([start]), text, literal).last()?;
            (start < end).then_some(Place {
                start,
                end,
                errors: 0,
            })
        };
        let matches: Vec<Place> = (0..length).filter_map(longest_from).collect();
        let is_inside = |inner: &Place, outer: &Place| {
            let is_within =
                |shift| outer.start <= inner.start + shift && inner.end + shift <= outer.end;
            inner != outer && (is_within(0) || is_within(length))
        };
        let is_outermost = |inner: &Place| !matches.iter().any(|outer| is_inside(inner, outer));
        matches.iter().copied().filter(is_outermost).collect()
    }
}

#[test]
fn hits_are_the_matches_that_lie_inside_no_other() {
    let tester = Tester::default();
    let rows = Cell::new(0);
    for_seeds(160, |rng| {
        let mut matching = MotifOptions {
            notation: Notation::Extended,
            circular: rng.u8(..3) == 0,
            ..MotifOptions::new(Molecule::Dna)
        };
        let literal = rng.u8(..4) == 0;
        matching.lettering.literal = literal;
        let letters = pick::<&[u8]>(rng, &[b"ACGT", b"AATTCGWRN"]);
        let mut random_expr = || {
            let mut items =
                Vec::from_iter((0..rng.usize(1..4)).map(|_| Expr::random(rng, 2, letters)));
            match rng.u8(..8) {
                0 if !matching.circular => items.insert(0, Expr::Start),
                1 if !matching.circular => items.push(Expr::End),
                _ => {}
            }
            Expr::Concat(items)
        };
        let exprs = [random_expr(), random_expr()];
        let exprs = &exprs[..rng.usize(1..3)];
        let case = Case {
            patterns: exprs.iter().map(|expr| expr.text().into()).collect(),
            matching,
            find: &|pattern, strand| exprs[pattern].hits(strand, literal),
            joins_strands: &|_| true,
        };
        rows.set(rows.get() + case.check(&tester, rng));
    });
    assert!(rows.get() > 4000);
    tester.assert_worked_ahead();
}

#[test]
fn literal_letters_stand_for_themselves() {
    let tester = Tester::default();
    let rows = Cell::new(0);
    for_seeds(50, |rng| {
        let allowed = rng.usize(..2);
        let mut matching = MotifOptions {
            method: pick(rng, &[Method::Auto, Method::Mismatches(allowed)]),
            strand: random_strand(rng),
            circular: rng.bool(),
            ..MotifOptions::new(Molecule::Dna)
        };
        matching.lettering.literal = true;
        let allowed = if matching.method == Method::Auto {
            0
        } else {
            allowed
        };
        let patterns = Vec::from_iter((0..2).map(|_| random_text(rng, b"AATNRY-", allowed + 1..4)));
        let find = |pattern: usize, strand: &StrandText| {
            let pattern = &patterns[pattern];
            let place_at = |start: usize| {
                let text = strand.from(start).get(..pattern.len())?;
                let errors = text.iter().zip(pattern).filter(|(a, b)| a != b).count();
                let end = start + pattern.len();
                (errors <= allowed).then_some(Place { start, end, errors })
            };
            (0..strand.length).filter_map(place_at).collect()
        };
        let case = Case {
            patterns: patterns.clone(),
            matching,
            find: &find,
            joins_strands: &|pattern| patterns[pattern] == reverse_complement(&patterns[pattern]),
        };
        rows.set(rows.get() + case.check(&tester, rng));
    });
    assert!(rows.get() > 300);
}

#[test]
fn prosite_patterns_find_what_their_expressions_do() {
    let table = [
        ("N-{P}-[ST]-{P}.", "N[^P][ST][^P]"),
        ("<M-x(1,3)-[ST]", "^M.{1,3}[ST]"),
        ("S-x(2)-[PN>]", "S..([PN]|$)"),
        ("[<M]-N(2)", "(^|M)NN"),
        ("T-x*-P-S>", "T.*PS$"),
    ];
    let tester = Tester::default();
    let rows = Cell::new(0);
    for_seeds(200, |rng| {
        let text = format!(">p\n{}\n", random_text(rng, b"MNPSTX", 1..40).as_bstr());
        let (prosite, extended) = pick(rng, &table);
        let mut search = |pattern: &str, notation| {
            let mut options = SITES;
            options.molecule = Molecule::Protein;
            let mut matching = MotifOptions::new(Molecule::Protein);
            matching.notation = notation;
            let found = tester.search_with(&[pattern], &matching, options, text.as_bytes(), rng);
            found.replace(pattern, "")
        };
        let found = search(prosite, Notation::Prosite);
        assert_eq!(found, search(extended, Notation::Extended));
        rows.set(rows.get() + found.lines().count());
    });
    assert!(rows.get() > 20);
}
