//! Tests each fast path against the plain engines, which the tests in `lines` and the differential
//! tests compare with grep.

use super::backtrack::Backtracker;
use super::lower::TextKind;
use super::pike_vm::PikeVm;
use super::program::{Engine, Program};
use super::{
    BlockScanner, Lines, Perl, Progress, Regex, RegexScanner, RegexSet, SetScanner, Streams, Want,
};
use crate::locale::{Charset, Locale};
use crate::matcher::Tuning;
use crate::matcher::line::SliceLine;
use crate::simd::Level;
use crate::syntax::expr::Expr;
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

fn random_dialect(rng: &mut Rng) -> Dialect {
    Dialect {
        locale: Locale::default(),
        charset: pick(rng, &[Charset::Bytes, Charset::Utf8]),
        ignore_case: rng.u8(..4) == 0,
        terminator: pick(rng, b"\n\n\n\0"),
    }
}

fn parse(pattern: &[u8], dialect: Dialect) -> Option<Expr> {
    posix::parse(pattern, Syntax::Extended, dialect, &mut Vec::new()).ok()
}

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

fn lines_of(text: &[u8], dialect: Dialect) -> Lines<'_> {
    Lines {
        text,
        terminator: dialect.terminator,
        ascii: text.is_ascii(),
    }
}

type Ranges = Vec<Range<usize>>;

/// The matching lines and the matches, unless an engine gives up.
fn search(regex: &Regex, lines: Lines, tuning: Tuning) -> Option<(Ranges, Ranges)> {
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
        let dialect = random_dialect(rng);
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
        let lines = lines_of(&text, dialect);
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
        Some(Regex::posix(parse(pattern, dialect)?, dialect, tuning))
    });
}

#[test]
fn dead_ends_hide_no_match() {
    const PATTERNS: [&str; 5] = [
        "a|a*b",
        "(aa)*b|a",
        "a(.{7})*b|a",
        "a|a[^b]*c$",
        "a.*bc|aa?",
    ];
    for_seeds(300, |rng| {
        let dialect = random_dialect(rng);
        let tuning = small_tuning(Level::available()[0]);
        let pattern = parse(pick(rng, &PATTERNS).as_bytes(), dialect).unwrap();
        let regex = Regex::posix(pattern, dialect, tuning);
        let mut text = vec![b'a'; rng.usize(1..1500)];
        for _ in 0..rng.usize(..4) {
            let at = rng.usize(..text.len());
            text[at] = pick(rng, b"bc");
        }
        let line = 0..text.len();
        text.push(dialect.terminator);

        let mut scanner = RegexScanner::new(&regex);
        let mut find_all = |forgets: bool| {
            let mut found = Ranges::new();
            loop {
                if forgets || found.is_empty() {
                    scanner.start_whole_line(&text[line.clone()]);
                }
                let from = found.last().map_or(0, |last| last.end);
                match scanner.find(&text, line.clone(), from).unwrap() {
                    Some(next) => found.push(next),
                    None => return found,
                }
            }
        };
        let expected = find_all(true);
        assert_eq!(find_all(false), expected);
        let lines = lines_of(&text, dialect);
        assert_eq!(search(&regex, lines, tuning).unwrap().1, expected);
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

/// The first match in `line`, by the program's own engine with no prefilter or fast path.
fn find_plainly(program: &Program, dialect: Dialect, line: &[u8]) -> Option<Range<usize>> {
    match &program.engine {
        Engine::Dfa => unreachable!("the pattern is beyond a DFA"),
        Engine::Backtracker(nfa) => Backtracker::new(nfa, dialect)
            .find(line, 0, Want::Position)
            .unwrap(),
        Engine::PikeVm(nfa) => {
            let mut pike_vm = PikeVm::new(nfa, dialect);
            let line = &mut SliceLine {
                bytes: line,
                start: 0,
            };
            pike_vm.begin(0);
            loop {
                match pike_vm.step(line, Want::Position).unwrap() {
                    Progress::Found(found) => {
                        return Some(found.start as usize..found.end as usize);
                    }
                    Progress::Done => return None,
                    Progress::NoneBefore(_) => {}
                }
            }
        }
    }
}

#[test]
fn word_boundaries_and_references_match_where_their_own_engines_say() {
    // Each has two random patterns in place of its letters.
    const FRAMES: [&str; 6] = [
        r"\bXY",
        r"\<XY\>",
        r"XY\B",
        r"(X)Y\1",
        r"\b(X)Y\1+\b",
        r"((X)|b)Y\2",
    ];
    for_seeds(400, |rng| {
        let pattern = pick(rng, &FRAMES)
            .replace('X', &random_pattern(rng, &["a"], 0))
            .replace('Y', &random_pattern(rng, &["b"], 0));
        let mut dialect = random_dialect(rng);
        if !pattern.contains('(') {
            dialect.charset = Charset::Utf8;
        }
        let Some(expr) = parse(pattern.as_bytes(), dialect) else {
            return;
        };
        // Large counts of classes that cover Unicode would take long to compile.
        if pattern.contains("{66}") || pattern.contains("70}") {
            return;
        }
        let program = Program::new(&expr, dialect, TextKind::Any).unwrap();
        let regex = Regex::posix(expr, dialect, Tuning::default());
        let mut scanner = RegexScanner::new(&regex);
        let text = random_lines(rng, dialect.terminator, 3);
        for line in text.split(|&byte| byte == dialect.terminator) {
            let expected = find_plainly(&program, dialect, line);
            let context = format!("{pattern} {dialect:?} {:?}", line.as_bstr());
            assert_eq!(
                scanner.is_match(line, 0).unwrap(),
                expected.is_some(),
                "{context}"
            );
            assert_eq!(
                scanner.find(line, 0..line.len(), 0).unwrap(),
                expected,
                "{context}"
            );
        }
    });
}

#[test]
fn a_set_rules_out_only_regexes_that_do_not_match() {
    for_seeds(60, |rng| {
        let dialect = random_dialect(rng);
        let tuning = small_tuning(Level::best());
        let patterns = (0..8).map(|_| random_pattern(rng, POSIX_ATOMS, 0));
        let regexes: Vec<Regex> = patterns
            .filter(|pattern| !pattern.contains("{66}") && !pattern.contains("70}"))
            .filter_map(|pattern| parse(pattern.as_bytes(), dialect))
            .map(|expr| Regex::posix(expr, dialect, tuning))
            .collect();
        let set = RegexSet::default();
        let mut scanner =
            SetScanner::new(&set, regexes.iter().collect(), dialect.terminator, tuning);
        let text = random_lines(rng, dialect.terminator, 3);
        let lines = lines_of(&text, dialect);
        let mut candidate_lines = Vec::new();
        let are_certain = scanner
            .candidate_lines(lines, &mut candidate_lines)
            .unwrap()
            .unwrap();

        let mut start = 0;
        for end in memchr::memchr_iter(dialect.terminator, &text) {
            let line = &text[start..end];
            let matches = |&index: &usize| {
                RegexScanner::new(&regexes[index])
                    .is_match(line, 0)
                    .unwrap()
            };
            let matching: Vec<usize> = (0..regexes.len()).filter(matches).collect();
            let candidates = scanner.candidates(line).unwrap();
            assert!(matching.iter().all(|index| candidates.contains(index)));
            if are_certain || !matching.is_empty() {
                assert_eq!(
                    candidate_lines.contains(&(start..end)),
                    !matching.is_empty()
                );
            }
            start = end + 1;
        }
    });
}
