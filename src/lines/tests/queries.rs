//! `--and`, `--not`, `--entry`, `--column`, `--ignore-accents` and `--lcs`, held to a naive search.

use super::common::{Case, PLAIN, WorkSeen, random_bounds, random_options, random_words};
use crate::lines::{Binary, Context, Options, Show};
use crate::locale::Charset;
use crate::plan::Method;
use crate::plan::query::Conditions;
use crate::testing::{common_length, cut, cuttings, for_seeds, pick};
use bstr::{BString, ByteSlice};
use fastrand::Rng;
use std::ops::Range;

const STRINGS: [&str; 7] = ["a", "ab", "ba", "c", "bc", "é", "ex"];
/// The third is `a` and a combining acute accent.
const WORDS: [&str; 12] = [
    "a", "à", "a\u{301}", "b", "c", "ç", "é", "e", "xxxx", "\n", "\n", "\n#",
];

struct TextLine<'t> {
    number: usize,
    offset: usize,
    text: &'t str,
}

/// The letters of `text` as they are compared, each with its bytes.
fn letters(text: &str, ignore_accents: bool) -> Vec<(char, Range<usize>)> {
    let mut letters: Vec<(char, Range<usize>)> = Vec::new();
    for (start, c) in text.char_indices() {
        let bytes = start..start + c.len_utf8();
        match c {
            _ if !ignore_accents => letters.push((c, bytes)),
            '\u{301}' => letters.last_mut().unwrap().1.end = bytes.end,
            'à' => letters.push(('a', bytes)),
            'ç' => letters.push(('c', bytes)),
            'é' => letters.push(('e', bytes)),
            _ => letters.push((c, bytes)),
        }
    }
    letters
}

fn characters(text: &str, ignore_accents: bool) -> Vec<char> {
    let letters = letters(text, ignore_accents);
    letters.into_iter().map(|(c, _)| c).collect()
}

/// A search by fixed strings, in which `#` starts an entry.
struct Naive<'c> {
    case: &'c Case,
    output: String,
    count: u64,
    tally: Vec<u64>,
}

impl Naive<'_> {
    /// The bytes and the pattern of each occurrence, in order.
    fn occurrences(&self, line: &str, patterns: &[impl AsRef<[u8]>]) -> Vec<(usize, usize, usize)> {
        let line = letters(line, self.case.ignore_accents);
        let mut found = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            let pattern = pattern.as_ref().to_str().unwrap();
            let pattern = characters(pattern, self.case.ignore_accents);
            for window in line.windows(pattern.len()) {
                if window.iter().map(|(c, _)| c).eq(&pattern) {
                    found.push((window[0].1.start, window[pattern.len() - 1].1.end, index));
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// What `-o` prints.
    fn matches(&self, line: &str) -> Vec<Range<usize>> {
        let mut found = self.occurrences(line, &self.case.patterns);
        found.extend(self.occurrences(line, &self.case.conditions.and));
        found.sort_by_key(|&(start, end, _)| (start, usize::MAX - end));
        let mut matches: Vec<Range<usize>> = Vec::new();
        for (start, end, _) in found {
            if matches.last().is_none_or(|last| last.end <= start) {
                matches.push(start..end);
            }
        }
        matches
    }

    fn is_selected(&self, entry: &[TextLine]) -> bool {
        let has = |pattern: &[u8]| {
            let is_in = |line: &TextLine| !self.occurrences(line.text, &[pattern]).is_empty();
            entry.iter().any(is_in)
        };
        let conditions = &self.case.conditions;
        let has_main = conditions.shortest_subsequence.is_some()
            || self.case.patterns.iter().any(|pattern| has(pattern));
        let is_match = has_main
            && conditions.and.iter().all(|pattern| has(pattern))
            && !conditions.not.iter().any(|pattern| has(pattern));
        is_match != self.case.options.invert
    }

    fn search(&mut self, text: &str) {
        let mut entries: Vec<Vec<TextLine>> = Vec::new();
        let mut offset = 0;
        for (number, text) in (1..).zip(text.lines()) {
            if number == 1 || self.case.conditions.entry_starts.is_empty() || text.starts_with('#')
            {
                entries.push(Vec::new());
            }
            let line = TextLine {
                number,
                offset,
                text,
            };
            entries.last_mut().unwrap().push(line);
            offset += text.len() + 1;
        }

        let options = self.case.options;
        let mut selected: Vec<usize> = (0..entries.len())
            .filter(|&index| self.is_selected(&entries[index]))
            .collect();
        if matches!(options.show, Show::Occurrences { .. } | Show::Tally) {
            for line in selected.iter().flat_map(|&index| &entries[index]) {
                self.add_rows(line);
            }
            return;
        }
        selected.truncate(options.max_count.min(1000) as usize);
        self.count = selected.len() as u64;

        let none = Context {
            before: 0,
            after: 0,
        };
        let Context { before, after } = options.context.unwrap_or(none);
        let mut last_shown = None;
        for (index, entry) in entries.iter().enumerate() {
            let near = index.saturating_sub(after as usize)..=index + before as usize;
            if options.show == Show::Nothing || !selected.iter().any(|at| near.contains(at)) {
                continue;
            }
            if options.context.is_some() && last_shown.is_some_and(|last| last + 1 < index) {
                self.output += "--\n";
            }
            last_shown = Some(index);
            for line in entry {
                self.add_line(line, selected.contains(&index));
            }
        }
    }

    fn add_line(&mut self, line: &TextLine, is_selected: bool) {
        let options = self.case.options;
        let mut matches = self.matches(line.text);
        if is_selected == options.invert {
            matches.clear();
        }
        let separator = if is_selected { ':' } else { '-' };
        let prefix = |first: Option<&Range<usize>>, offset: usize| {
            let column = first.filter(|_| options.columns);
            let column = column.map(|found| format!("{}{separator}", found.start + 1));
            let column = column.unwrap_or_default();
            format!("{}{separator}{column}{offset}{separator}", line.number)
        };
        if options.show == Show::Matches {
            for found in matches {
                self.output += &prefix(Some(&found), line.offset + found.start);
                self.output += &format!("{}\n", &line.text[found]);
            }
        } else {
            self.output += &format!("{}{}\n", prefix(matches.first(), line.offset), line.text);
        }
    }

    /// A row of `--lcs` is given without its last field.
    fn add_rows(&mut self, line: &TextLine) {
        let case = self.case;
        let mut rows = Vec::new();
        if let Some(shortest) = case.conditions.shortest_subsequence {
            let text = characters(line.text, case.ignore_accents);
            for (index, pattern) in case.patterns.iter().enumerate() {
                let pattern = characters(pattern.to_str().unwrap(), case.ignore_accents);
                let length = common_length(&pattern, &text);
                rows.extend((length >= shortest).then(|| (length.to_string(), index)));
            }
        } else {
            for (start, end, index) in self.occurrences(line.text, &case.patterns) {
                let mut fields = format!("{}\t{}", line.offset + start, line.offset + end);
                if case.options.columns {
                    fields = format!("{}\t{fields}", start + 1);
                }
                rows.push((fields, index));
            }
        }
        for (fields, index) in rows {
            if case.options.show == Show::Tally {
                self.tally[index] += 1;
            } else if self.count < case.options.max_count {
                self.count += 1;
                self.output += &format!("{}\t{fields}\t{}\n", line.number, case.patterns[index]);
            }
        }
    }
}

fn random_conditions(rng: &mut Rng, patterns: &[&str]) -> Conditions {
    let mut some = |counts: &[usize]| -> Vec<Vec<u8>> {
        let count = pick(rng, counts);
        (0..count).map(|_| pick(rng, patterns).into()).collect()
    };
    Conditions {
        and: some(&[0, 0, 1, 2]),
        not: some(&[0, 0, 0, 1, 2]),
        entry_starts: Vec::from_iter(rng.bool().then(|| b"^#".to_vec())),
        shortest_subsequence: None,
    }
}

fn random_case(rng: &mut Rng, patterns: &[&str], mut options: Options) -> Case {
    options.columns = rng.bool();
    let main = (0..rng.usize(1..3)).map(|_| pick(rng, patterns).into());
    let main = main.collect();
    Case {
        conditions: random_conditions(rng, patterns),
        ignore_accents: rng.bool(),
        charset: Charset::Utf8,
        ..Case::plain(main, options)
    }
}

/// Checks the case on a random text, after `simplify` has had each line of its output.
fn check(case: &Case, seen: &WorkSeen, rng: &mut Rng, simplify: fn(&str) -> &str) {
    let length = pick(rng, &[5, 40, 200]);
    let text = random_words(rng, &WORDS, length);
    let mut naive = Naive {
        case,
        output: String::new(),
        count: 0,
        tally: vec![0; case.patterns.len()],
    };
    naive.search(&text);

    let found = case.run(&cuttings(text.as_bytes(), rng), seen, rng);
    let mut output = found.output.to_string();
    for color in ["\x1B[1m\x1B[K", "\x1B[2m\x1B[K", "\x1B[m\x1B[K"] {
        output = output.replace(color, "");
    }
    let lines: Vec<_> = output.lines().map(simplify).collect();
    assert_eq!(
        lines,
        Vec::from_iter(naive.output.lines()),
        "{case:?} {text:?}"
    );
    if case.options.show == Show::Tally {
        assert_eq!(found.tally, naive.tally, "{case:?} {text:?}");
    } else {
        assert_eq!(found.count, naive.count, "{case:?} {text:?}");
    }
}

#[test]
fn terms_entries_columns_and_accents_are_those_of_a_naive_search() {
    let seen = WorkSeen::default();
    for_seeds(1500, |rng| {
        let mut options = random_options(rng);
        options.names = false;
        options.first_only = false;
        if matches!(options.show, Show::Lines(_) | Show::Excerpts(_)) {
            options.show = PLAIN.show;
        }
        check(&random_case(rng, &STRINGS, options), &seen, rng, |line| {
            line
        });
    });
    assert!(seen.of_lines.get() > 1000);
}

#[test]
fn subsequences_are_as_long_as_dynamic_programming_finds() {
    let seen = WorkSeen::default();
    for_seeds(300, |rng| {
        let mut options = Options {
            show: Show::Tally,
            ..PLAIN
        };
        if rng.u8(..4) > 0 {
            options.show = Show::Occurrences { printed: true };
            options.max_count = pick(rng, &[u64::MAX, 1, 4]);
        }
        let mut case = random_case(rng, &STRINGS, options);
        case.patterns[0] = random_words(rng, &WORDS[..9], 8).into();
        case.conditions.shortest_subsequence = Some(rng.usize(..4));
        check(&case, &seen, rng, |row| row.rsplit_once('\t').unwrap().0);
    });
}

#[test]
fn where_the_input_is_cut_changes_no_query() {
    const PATTERNS: [&str; 11] = [
        "a",
        "àb",
        "",
        "a*",
        "a.*b",
        "^a",
        "[àç]$",
        "[^é]+",
        "\\<a",
        "(.)\\1",
        "c.{0,2}ba?",
    ];
    let seen = WorkSeen::default();
    for_seeds(1000, |rng| {
        let options = random_options(rng);
        let mut case = random_case(rng, &PATTERNS, options);
        case.bounds = random_bounds(rng);
        if rng.u8(..4) == 0 {
            case.conditions.entry_starts = vec![pick(rng, &["c$", "^$", "b.*b"]).into()];
        }
        let mut words = vec![" ", "\u{301}", "xxxxxxxxxxxxxxxx"];
        words.extend(WORDS);
        let length = pick(rng, &[4, 150]);
        let text = random_words(rng, &words, length);
        case.run(&cuttings(text.as_bytes(), rng), &seen, rng);
    });
}

/// The alphabet is not narrowed beside another term, and this one rules nothing out.
#[test]
fn narrowing_the_alphabet_changes_nothing() {
    const PATTERNS: [&str; 5] = [
        r"\w{1,30}é",
        r"\<[[:upper:]]{0,30}[^я]",
        r"[^[:alpha:]à]{1,30}|[à-é]b",
        r"\W{1,30}.\b",
        "ab",
    ];
    let seen = WorkSeen::default();
    for_seeds(60, |rng| {
        let patterns = vec![
            pick(rng, &PATTERNS[..4]).into(),
            pick(rng, &PATTERNS).into(),
        ];
        let mut case = Case {
            charset: Charset::Utf8,
            bounds: random_bounds(rng),
            ..Case::plain(patterns, random_options(rng))
        };
        let words = [
            "a", "b", " ", "\n", "é", "à", "ç", "É", "я", "Ж", "€", "中", "𝄞",
        ];
        let text = random_words(rng, &words, 80);
        let chunks = [cut(text.as_bytes(), |_| rng.usize(..9) == 0)];
        let narrowed = case.run(&chunks, &seen, rng);
        case.conditions.not = vec![b"z".to_vec()];
        assert_eq!(case.run(&chunks, &seen, rng), narrowed, "{case:?} {text:?}");
    });
}

#[test]
fn spans_inside_long_lines_allow_for_accents() {
    let seen = WorkSeen::default();
    for_seeds(200, |rng| {
        let case = Case {
            ignore_accents: true,
            charset: Charset::Utf8,
            method: pick(rng, &[Method::Auto, Method::Edits(1)]),
            ..Case::plain(vec!["abàb".into()], random_options(rng))
        };
        let mut words = vec!["b\u{301}\u{301}\u{301}", "à"];
        words.extend(["a", "b", "ab", "xxxxxxxxxxxx"].repeat(10));
        let text = random_words(rng, &words, 600);
        let block = rng.usize(60..200);
        let blocks = cut(text.as_bytes(), |end| end % block == 0);
        case.run(&[cut(text.as_bytes(), |_| false), blocks], &seen, rng);
    });
    assert!(seen.inside_lines.get() > 50);
}

#[test]
fn entries_of_one_line_are_lines_even_round_bad_encoding() {
    let seen = WorkSeen::default();
    for_seeds(500, |rng| {
        let mut case = Case {
            charset: Charset::Utf8,
            ..Case::plain(vec!["ab".into()], random_options(rng))
        };
        if matches!(case.options.show, Show::Tally | Show::Occurrences { .. }) {
            case.options.binary = Binary::Text;
        }
        // As in grep, the context after a suppressed line depends on how much text is still held.
        case.options.context = None;
        let words = ["a", "b", "ab", "\n", "\n", "?"];
        let text = BString::from(random_words(rng, &words, 150)).replace("?", [0xFF]);
        let chunks = [cut(&text, |_| rng.usize(..40) == 0)];
        let as_lines = case.run(&chunks, &seen, rng);
        case.conditions.entry_starts = vec![Vec::new()];
        let mut as_entries = case.run(&chunks, &seen, rng);
        // JSON gives the first line of each entry, which here is the line itself.
        for number in 1..=text.lines().count() {
            let key = format!("\"entry\":{number},");
            as_entries.output = as_entries.output.replace(key, "").into();
        }
        assert_eq!(as_entries, as_lines, "{case:?} {text:?}");
    });
}
