//! Draws the patterns and options of a search in lines.

use super::case::Case;
use super::options;
use super::text::{self, COMMON_WORDS, RARE_WORDS};
use crate::patterns::{Feature, PatternGenerator, Syntax};
use crate::random::Draw;
use bstr::ByteSlice;
use fastrand::Rng;

/// What to print. Plain lines are drawn by leaving this out.
#[rustfmt::skip]
const FORMATS: &[&str] = &[
    "-o", "-o", "-o", "-c", "-c", "--offsets", "--offsets", "--tally", "--tally", "--which",
    "--which", "--excerpt", "--excerpt=3", "--json", "--json", "-C1", "-A2", "-B3",
];

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    "-i", "-i", "-i", "-y", "--no-ignore-case", "-w", "-w", "-x", "-v", "-v", "-v", "-c", "-l",
    "-L", "-q", "-o", "--which", "--no-excerpt", "--json", "--json", "-n", "-n", "-n", "-n", "-b",
    "-b", "-b", "-H", "-h", "-T", "-Z", "--color=always", "--color=always", "-A1", "-B1", "-C0",
    "-2", "-A5000", "-B5000", "--group-separator=::", "--no-group-separator", "-z", "-a", "-a",
    "-I", "--binary-files=text", "--binary-files=without-match", "--binary-files=binary", "--column",
    "--ignore-accents", "-H",
];

/// Expressions for the words of `text`, valid as both extended and Perl syntax. Unlike random
/// expressions, they take little time on long lines.
#[rustfmt::skip]
const EXPRESSIONS: &[&str] = &[
    "ne+dle", "needle|segfault", "[A-Z][a-z]+[0-9]+", "[A-Z]{5,}", "^ ?needle", "needle ?$",
    "needle.*error", "the.{0,20}needle", r"\bZebra[0-9]{2}\b", "seg[a-z]+ at [0-9a-f]+", "иг.лка",
    "(needle|Zebra42) [a-z]+", "n..dle", r"[0-9]+\.[0-9]+\.[0-9.]+", r"user=\w+", "^error",
    "closed$", "^$", "^", "^.{70,}$", "(ab)+ a+", r"caf. \w+", "timeout (for|from|in)", "[0-9]+ms",
    "^[^e]*$", "^.*needle", "[^ -~]{6}", "x*",
];
const PERL_EXPRESSIONS: &[&str] = &[
    r"user=\K\w+",
    r"(?<=needle )\w+",
    r"(?i)zebra\d+",
    r"e(e)dl\1",
];

/// The lines of a feed, of which most stand for something that `text` plants.
#[rustfmt::skip]
const FEED: &[&str] = &[
    "10.0.0.1", "10.0.0.0/30", "203.0.113.0/28", "203.0.113[.]9", "2001:db8::/32", "example[.]net",
    "hxxps://example.org/a?b=1", "5F1D7A0C9BE2436D88A1C07E3B94F6D2", "198.51.100.7", "no indicator",
];

const ENTRY_STARTS: &[&str] = &["^[a-e]", "^INFO", "^[^ ]{5} ", "needle", "^$", "^a"];

pub fn add_search(rng: &mut Rng, case: &mut Case, haystack: &[u8]) {
    match rng.u8(..20) {
        0 => add_subsequences(rng, case, haystack),
        1 | 2 => add_indicators(rng, case),
        3..12 => add_literals(rng, case, haystack),
        _ => add_expressions(rng, case, haystack),
    }
    if rng.one_in(5) {
        add_conditions(rng, case);
    }
    if !rng.one_in(4) {
        options::add_some(rng, case, FORMATS, 1);
    }
    let count = rng.usize(..5);
    options::add_some(rng, case, OPTIONS, count);
}

/// Adds `--and`, `--not` or `--entry`, or several of them.
fn add_conditions(rng: &mut Rng, case: &mut Case) {
    for _ in 0..rng.usize(1..4) {
        let word = rng.pick(&["e", "a", "b", "the", "error", "closed", "needle", "café"]);
        case.push(match rng.u8(..3) {
            0 => format!("--and={word}"),
            1 => format!("--not={word}"),
            _ => format!("--entry={}", rng.pick(ENTRY_STARTS)),
        });
    }
}

fn add_indicators(rng: &mut Rng, case: &mut Case) {
    let lines: Vec<&str> = (0..rng.usize(1..8)).map(|_| rng.pick(FEED)).collect();
    case.write_file("feed", lines.join("\n"));
    case.push("--indicators=feed");
    if rng.one_in(4) {
        case.push("--url-hosts");
    }
}

fn add_subsequences(rng: &mut Rng, case: &mut Case, haystack: &[u8]) {
    let patterns: Vec<String> = (0..rng.usize(1..4))
        .map(|_| literal(rng, case, haystack))
        .collect();
    let length = patterns[0].chars().count();
    case.push(format!("--lcs={}", rng.usize(length * 2 / 3..=length)));
    add_patterns(rng, case, &patterns);
}

fn add_literals(rng: &mut Rng, case: &mut Case, haystack: &[u8]) {
    let count = rng.pick(&[1, 1, 1, 1, 2, 3, 8, 40, 300]);
    let mut literals: Vec<String> = (0..count.min(8))
        .map(|_| literal(rng, case, haystack))
        .collect();
    // The rest of a long list is mostly absent, as in real lists.
    while literals.len() < count {
        let word = rng.pick(COMMON_WORDS).replace('\t', " ");
        literals.push(format!("{word} {}", rng.u16(..9000)));
    }
    let shortest = literals
        .iter()
        .map(|literal| literal.trim().chars().count())
        .min()
        .unwrap();
    let errors = rng.usize(..=shortest.min(8) / 4);
    match rng.u8(..12) {
        0 | 1 if count <= 8 => case.push(format!("-k{errors}")),
        2 if count <= 8 => case.push(format!("--mismatches={errors}")),
        3 => case.push(format!(
            "--fragments={}",
            shortest.clamp(if case.large { 9 } else { 1 }, 14)
        )),
        4 => options::add_algorithm(rng, case, count),
        _ => {}
    }
    if rng.one_in(4) {
        add_list(rng, case, &literals);
    } else {
        case.push(rng.pick(&["-F", "-F", "-F", "-Xfgrep"]));
        add_patterns(rng, case, &literals);
    }
}

fn literal(rng: &mut Rng, case: &Case, haystack: &[u8]) -> String {
    let lengths: &[usize] = if case.large {
        &[6, 12, 20, 30, 70]
    } else {
        &[1, 2, 3, 5, 8, 20]
    };
    match rng.u8(..8) {
        0 => rng.pick(COMMON_WORDS).to_owned(),
        1 => rng.pick(RARE_WORDS).to_owned(),
        2..5 if case.large => rng.pick(RARE_WORDS).to_owned(),
        _ => {
            let length = rng.pick(lengths);
            text::excerpt(rng, haystack, length)
        }
    }
}

fn add_expressions(rng: &mut Rng, case: &mut Case, haystack: &[u8]) {
    let has_words = haystack.len() > 1000 || haystack.contains_str("e");
    let mut syntax = Syntax::draw(rng);
    if has_words && syntax != Syntax::Perl {
        syntax = Syntax::Extended;
    }
    let count = match syntax {
        Syntax::Perl => 1,
        _ if rng.one_in(12) => 40,
        _ if case.large => rng.pick(&[1, 1, 1, 2, 3]),
        _ => rng.pick(&[1, 1, 2, 3, 12]),
    };
    let patterns: Vec<String> = if !has_words {
        let mut generator = PatternGenerator {
            feature: Feature::draw(rng),
            non_ascii: !haystack.is_ascii(),
            start_with_letter: false,
            syntax,
            rng,
        };
        (0..count).map(|_| generator.pattern()).collect()
    } else if syntax == Syntax::Perl && rng.one_in(3) {
        vec![rng.pick(PERL_EXPRESSIONS).to_owned()]
    } else {
        (0..count)
            .map(|_| rng.pick(EXPRESSIONS).to_owned())
            .collect()
    };
    if syntax != Syntax::Basic || rng.bool() {
        case.push(syntax.option());
    }
    add_patterns(rng, case, &patterns);
}

fn add_patterns(rng: &mut Rng, case: &mut Case, patterns: &[String]) {
    if patterns.len() > 8 || rng.one_in(8) {
        case.write_file("patterns", patterns.join("\n") + "\n");
        case.push("-fpatterns");
    } else if patterns.len() == 1 && !patterns[0].starts_with('-') && rng.bool() {
        case.operands.insert(0, patterns[0].clone());
    } else {
        for pattern in patterns {
            case.push(format!("--regexp={pattern}"));
        }
    }
}

/// Adds `--list`, with a plain list, a table with names, or a CSV file with a header.
fn add_list(rng: &mut Rng, case: &mut Case, literals: &[String]) {
    let name = rng.pick(&["list.txt", "list.tsv", "list.csv"]);
    let mut list = String::from(if name == "list.csv" {
        "name,pattern\r\n"
    } else {
        "# a comment\n"
    });
    for (number, literal) in literals.iter().enumerate() {
        list += &match name {
            "list.csv" => format!("n{number},\"{}\"\r\n", literal.replace('"', "\"\"")),
            "list.tsv" => format!("{literal}\tn{number}\n"),
            _ => format!("{literal}\n"),
        };
    }
    case.write_file(name, list);
    case.push(format!("--list={name}"));
    if name == "list.csv" && rng.one_in(3) {
        case.push(rng.pick(&["--list-columns=2,1", "--list-columns=pattern"]));
    }
}
