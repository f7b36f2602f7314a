//! Holds the search with bit streams to the engines that take one line at a time.

use crate::locale::Charset;
use crate::matcher::Tuning;
use crate::matcher::regex::{BlockScanner, Lines, Perl, Regex, Streams};
use crate::simd::Level;
use crate::syntax::perl::{self, Purpose};
use crate::syntax::{Bounds, Dialect, Syntax, posix};
use crate::testing::{for_seeds, pick, small_tuning};
use bstr::ByteSlice;
use fastrand::Rng;
use std::ops::Range;

const ATOMS: &[&str] = &[
    "a",
    "a",
    "b",
    "k",
    "S",
    " ",
    "1",
    "é",
    ".",
    "[ab]",
    "[^a]",
    "[a-k1_]",
    "[é1]",
    r"\w",
    r"\W",
    r"\s",
    "[[:upper:]]",
    "[[:punct:]]",
    "^",
    "$",
    r"\b",
    r"\B",
];
const POSIX_ATOMS: &[&str] = &[r"\<", r"\>", r"(a|b)\1"];
const PERL_ATOMS: &[&str] = &[
    r"\d",
    r"\D",
    r"\h",
    r"\V",
    r"[^\W1]",
    r"[\x00-\x7F]",
    r"[^\x00-\x7F]",
    r"[]a-]",
    r"\x{61}",
    r"\A",
    r"\z",
    r"\Z",
    r"\K",
    r"\pL",
    r"\p{Lu}",
    r"[^\p{Ll}1]",
    r"[\P{L}a]",
    r"\Qa.\E",
    "(?i)",
    "(?-i)",
    "(?s)",
    "(?m)",
    "(?i:aé)",
    "(?=a)",
    "(?!b)",
    "(?<=a)",
    "(?<!b )",
    "(?>a|ab)",
    r"(a|b)\1",
    "a++",
    "b*?",
    "{",
    r"\n",
    "[[:^lower:]]",
    "[^k]",
];
const COUNTS: &[&str] = &[
    "", "", "", "", "", "*", "+", "?", "{2}", "{3,}", "{1,4}", "{0,6}", "{5,70}", "{66}",
];
const LETTERS: &[&str] = &[
    "a", "a", "a", "b", "b", " ", "1", "_", "K", "s", ".", "\n", "\0",
];
const WIDE_LETTERS: &[&str] = &["é", "É", "\u{212A}", "ſ", "\u{A0}", "𝄞"];

fn random_pattern(rng: &mut Rng, own_atoms: &[&str], depth: u32) -> String {
    let mut pattern = String::new();
    for _ in 0..rng.u8(1..4) {
        match rng.u8(..8) {
            0 if depth > 0 => {
                let first = random_pattern(rng, own_atoms, depth - 1);
                let second = random_pattern(rng, own_atoms, depth - 1);
                pattern += &format!("({first}|{second})");
            }
            1 if depth > 0 => pattern += &format!("({})", random_pattern(rng, own_atoms, 0)),
            2 => pattern += pick(rng, own_atoms),
            _ => pattern += pick(rng, ATOMS),
        }
        let is_group = pattern.ends_with(')');
        pattern += pick(rng, if is_group { &COUNTS[..10] } else { COUNTS });
    }
    pattern
}

/// Has long runs of one letter, which cross from one word of a stream to the next.
fn random_lines(rng: &mut Rng, terminator: u8, run_length: usize) -> Vec<u8> {
    let wide_in_100 = pick(rng, &[0, 0, 1, 20]);
    let mut text = Vec::new();
    for _ in 0..rng.usize(..200) {
        let is_wide = rng.u8(..100) < wide_in_100;
        let letter = pick(rng, if is_wide { WIDE_LETTERS } else { LETTERS });
        let times = if rng.u8(..40) == 0 { run_length } else { 1 };
        text.extend(letter.repeat(times).bytes());
        if is_wide && rng.u8(..8) == 0 {
            text.pop();
        }
    }
    text.push(terminator);
    text
}

type Found = Vec<Range<usize>>;

/// The matching lines and the matches, unless an engine gives up.
fn search(regex: &Regex, lines: Lines, tuning: Tuning) -> Option<(Found, Found)> {
    let mut scanner = BlockScanner::new(regex, tuning);
    let streams = &mut Streams::default();
    let mut matching = Vec::new();
    let mut matches = Vec::new();
    scanner.matching_lines(lines, streams, &mut matching).ok()?;
    scanner.matches(lines, streams, &mut matches).ok()?;
    Some((matching, matches))
}

fn assert_streams_change_nothing(
    own_atoms: &[&str],
    compile: impl Fn(&[u8], Dialect, Tuning) -> Option<Regex>,
) {
    for_seeds(1500, |rng| {
        let dialect = Dialect {
            charset: pick(rng, &[Charset::Bytes, Charset::Utf8]),
            ignore_case: rng.u8(..4) == 0,
            terminator: pick(rng, b"\n\n\n\0"),
        };
        let tuning = small_tuning(pick(rng, &Level::available()));
        let pattern = random_pattern(rng, own_atoms, 2);
        let Some(regex) = compile(pattern.as_bytes(), dialect, tuning) else {
            return;
        };
        // Backtracking would take too long over a long run.
        let backtracks =
            pattern.contains(r"\1") || own_atoms == PERL_ATOMS && pattern.contains('(');
        let run_length = if backtracks { 3 } else { rng.usize(..140) };
        let text = random_lines(rng, dialect.terminator, run_length);
        let lines = Lines {
            text: &text,
            terminator: dialect.terminator,
            ascii: text.is_ascii(),
        };
        let without_streams = Tuning {
            shortest_stream: usize::MAX,
            ..tuning
        };
        if let Some(expected) = search(&regex, lines, without_streams) {
            let found = search(&regex, lines, tuning);
            assert_eq!(
                found,
                Some(expected),
                "{pattern} {dialect:?} {:?}",
                text.as_bstr()
            );
        }
    });
}

#[test]
fn streams_find_what_the_automata_do() {
    assert_streams_change_nothing(POSIX_ATOMS, |pattern, dialect, tuning| {
        let expr = posix::parse(pattern, Syntax::Extended, dialect, &mut Vec::new()).ok()?;
        Some(Regex::posix(expr, dialect, tuning))
    });
}

#[test]
fn an_outline_finds_what_pcre2_does() {
    assert_streams_change_nothing(PERL_ATOMS, |pattern, dialect, _| {
        let source = perl::source(pattern, dialect, Bounds::Anything).ok()?;
        let outline = perl::outline(pattern, dialect, Purpose::Starts, Perl::ascii_members);
        Perl::new(source, dialect, outline).ok().map(Regex::perl)
    });
}
