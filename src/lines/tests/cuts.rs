//! grep's own options give the same results wherever the input is cut.

use super::common::{Case, PLAIN, WorkSeen, random_bounds, random_options, random_words};
use crate::lines::{Binary, Options, Show};
use crate::locale::Charset;
use crate::plan::Method;
use crate::testing::{cut, cuttings, for_seeds, pick, random_text};
use bstr::{BString, ByteSlice};

/// The start, end and pattern of each occurrence in a line, in order.
fn naive_occurrences(line: &[u8], patterns: &[BString]) -> Vec<(usize, usize, usize)> {
    let mut found = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        for start in 0..line.len() {
            if line[start..].starts_with(pattern) {
                found.push((start, start + pattern.len(), index));
            }
        }
    }
    found.sort_unstable();
    found
}

#[test]
fn lines_and_occurrences_of_fixed_strings_are_those_of_a_naive_search() {
    let seen = WorkSeen::default();
    for_seeds(200, |rng| {
        let patterns: Vec<BString> = (0..rng.usize(1..4))
            .map(|_| random_text(rng, b"ab", 1..4).into())
            .collect();
        let kinds: [(&[u8], usize); 3] = [
            (b"aab\n", 8),
            (b"aab\n", 150),
            (b"aaabbbxxxxxxxxxxxxxxxxxxxxxxxxxxxx\n", 400),
        ];
        let (alphabet, length) = pick(rng, &kinds);
        let text = random_text(rng, alphabet, ..=length);
        let invert = rng.bool();

        let mut lines = Vec::new();
        let mut rows = Vec::new();
        let mut offset = 0;
        for (number, line) in (1..).zip(text.lines()) {
            let found = naive_occurrences(line, &patterns);
            if found.is_empty() == invert {
                lines.push(format!("{number}:{offset}:{}\n", line.as_bstr()));
            }
            for (start, end, pattern) in found {
                let range = offset + start..offset + end;
                let name = &patterns[pattern];
                rows.push(format!(
                    "{number}\t{}\t{}\t{name}\n",
                    range.start, range.end
                ));
            }
            offset += line.len() + 1;
        }

        let cuttings = cuttings(&text, rng);
        let show = Show::Occurrences { printed: true };
        let searches = [
            (Options { invert, ..PLAIN }, lines),
            (Options { show, ..PLAIN }, rows),
        ];
        for (options, expected) in searches {
            let case = Case::plain(patterns.clone(), options);
            let mut found = case.run(&cuttings, &seen, rng);
            found.output = found.output.replace("\x1B[1m\x1B[K", "").into();
            found.output = found.output.replace("\x1B[m\x1B[K", "").into();
            assert_eq!(found.output, expected.concat());
            assert_eq!(found.count, expected.len() as u64);
        }
    });
    assert!(seen.of_lines.get() > 1000);
}

#[test]
fn where_the_input_is_cut_changes_nothing() {
    const PATTERNS: [&str; 19] = [
        "a",
        "ab",
        "aba",
        "é",
        "",
        "a*",
        "a+b",
        "a.*b",
        "^a",
        "b$",
        "[^a]+",
        "(a|ab)(c|bcd)?",
        "\\<a",
        "b\\b.",
        "(.)\\1",
        "x{2,3}|é.",
        "a[[:alpha:]]",
        "ab.{1,3}b",
        ".{0,2}ba?.$",
    ];
    const TEXTS: [(&[&str], usize); 3] = [
        (&["a", "b", " ", "\n"], 7),
        (&["a", "b", "c", " ", "\n", "\n", "é"], 60),
        (&["a", "b", "x", "x", "x", "x", "x", " ", "é"], 69),
    ];
    let seen = WorkSeen::default();
    for_seeds(1200, |rng| {
        let case = Case {
            patterns: (0..pick(rng, &[1, 1, 2, 4]))
                .map(|_| pick(rng, &PATTERNS).into())
                .collect(),
            charset: pick(rng, &[Charset::Bytes, Charset::Utf8]),
            bounds: random_bounds(rng),
            ..Case::plain(Vec::new(), random_options(rng))
        };
        let (words, length) = pick(rng, &TEXTS);
        let parts = if length < 10 { 1 } else { 3 };
        let parts: Vec<_> = (0..parts)
            .map(|_| random_words(rng, words, length))
            .collect();
        let text = parts.join("\n");
        case.run(&cuttings(text.as_bytes(), rng), &seen, rng);
    });
    assert!(seen.of_lines.get() > 1000);
}

#[test]
fn work_ahead_inside_long_lines_changes_nothing() {
    const PATTERNS: [&str; 5] = ["abab", "abba", "bab", "aaa", "b ab"];
    const FILLER: &str = "xxxxxxxxxxxx";
    let seen = WorkSeen::default();
    for_seeds(600, |rng| {
        let methods = [
            Method::Auto,
            Method::Auto,
            Method::Auto,
            Method::Mismatches(1),
            Method::Edits(1),
            Method::Fragments(3),
        ];
        let method = pick(rng, &methods);
        let mut case = Case {
            patterns: (0..rng.usize(1..4))
                .map(|_| pick(rng, &PATTERNS).into())
                .collect(),
            charset: pick(rng, &[Charset::Bytes, Charset::Utf8]),
            method,
            ..Case::plain(Vec::new(), random_options(rng))
        };
        if method == Method::Auto {
            case.bounds = random_bounds(rng);
        }
        let rare = pick(rng, &["x", "é", "aaaaaaa"]);
        let mut words = vec!["a", "b", "ab", " ", rare];
        words.extend(vec![FILLER; pick(rng, &[1, 1, 30])]);
        let lines: Vec<_> = (0..3).map(|_| random_words(rng, &words, 300)).collect();
        let text = lines.join("\n");

        let block = rng.usize(100..500);
        let cuttings = [
            cut(text.as_bytes(), |_| false),
            cut(text.as_bytes(), |end| end % block == 0),
            cut(text.as_bytes(), |_| rng.usize(..400) == 0),
        ];
        case.run(&cuttings, &seen, rng);
    });
    assert!(seen.inside_lines.get() > 1000);
}

/// Binary data starts with a block, so here only one cutting is compared, with and without
/// work done ahead.
#[test]
fn work_ahead_changes_nothing_round_binary_data_and_bad_encoding() {
    let seen = WorkSeen::default();
    for_seeds(1500, |rng| {
        let mut case = Case {
            charset: Charset::Utf8,
            ..Case::plain(vec!["ab".into()], random_options(rng))
        };
        case.options.binary = match case.options.show {
            Show::Nothing | Show::Lines(_) | Show::Matches if rng.bool() => Binary::Report,
            _ => pick(rng, &[Binary::Skip, Binary::Text]),
        };
        let mut text = random_text(rng, b"aabbx\n\n", 100..300);
        for _ in 0..rng.usize(1..12) {
            let at = rng.usize(..text.len());
            text[at] = 0xFF;
        }
        if rng.bool() {
            let at = rng.usize(text.len() / 2..text.len());
            text[at] = 0;
        }
        let chunks = cut(&text, |_| rng.usize(..40) == 0);
        case.run(&[chunks], &seen, rng);
    });
    assert!(seen.of_lines.get() > 1000);
}
