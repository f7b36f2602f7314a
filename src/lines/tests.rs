//! The whole of line mode, through short reads and a window of a few bytes.

use super::{Binary, Context, Extras, Options, Scout, Selector, Show};
use crate::events::{LineHead, LinePrinter, Occurrence, Role};
use crate::input::stream::Cleaning;
use crate::list::Patterns;
use crate::locale::Charset;
use crate::plan::{Method, text};
use crate::simd::Level;
use crate::syntax::{Bounds, Dialect, Syntax};
use crate::testing::{cuttings, for_seeds, on_tape, pick, random_text, small_tuning};
use bstr::{BString, ByteSlice};
use std::io::Write;

/// Prints much as `grep -nb` does, with matches in brackets.
#[derive(Default)]
struct Transcript(Vec<u8>);

impl LinePrinter for Transcript {
    fn separator(&mut self) {
        self.text(b"--\n");
    }

    fn begin(
        &mut self,
        LineHead {
            role,
            number,
            offset,
            ..
        }: LineHead,
    ) {
        write!(
            self.0,
            "{number}:{offset}{}",
            if role == Role::Selected { ':' } else { '-' }
        )
        .unwrap();
    }

    fn names(&mut self, names: &mut dyn Iterator<Item = &[u8]>) {
        names.for_each(|name| self.text(name));
    }

    fn text(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn highlight(&mut self, on: bool) {
        self.text(if on { b"[" } else { b"]" });
    }

    fn occurrence(
        &mut self,
        Occurrence {
            line,
            start,
            end,
            name,
            ..
        }: Occurrence,
    ) {
        writeln!(self.0, "{line} {start} {end} {}", name.as_bstr()).unwrap();
    }

    fn end(&mut self) {
        self.text(b"\n");
    }

    fn check(&self) -> std::io::Result<()> {
        Ok(())
    }
}

const PLAIN: Options = Options {
    show: Show::Lines(Extras {
        highlights: false,
        occurrences: false,
        excerpt_above: None,
    }),
    names: false,
    invert: false,
    max_count: u64::MAX,
    first_only: false,
    context: None,
    binary: Binary::Report,
    numbered: true,
};

/// What is printed, and last the count, for each cutting of `text`.
fn transcripts(
    texts: &[Vec<u8>],
    charset: Charset,
    bounds: Bounds,
    level: Level,
    options: Options,
    cuttings: &[Vec<&[u8]>],
) -> Vec<BString> {
    let mut patterns = Patterns::default();
    patterns.open(Syntax::Extended, None);
    texts
        .iter()
        .for_each(|text| patterns.push(text, b"").unwrap());
    let (dialect, keep_apart) = (
        Dialect {
            charset,
            ignore_case: false,
            terminator: b'\n',
        },
        options.names || matches!(options.show, Show::Occurrences { .. }),
    );
    let matcher = text::compile(
        &patterns,
        text::Options {
            dialect,
            bounds,
            method: Method::Auto,
            keep_apart,
            tuning: small_tuning(level),
        },
        &mut Vec::new(),
    )
    .unwrap();
    let (mut scout, mut selector) = (
        Scout::new(&matcher, options),
        Selector::new(&matcher, &patterns, options),
    );
    let cleaning = Cleaning {
        terminator: b'\n',
        nuls: true,
        crlf: false,
        level,
    };
    let search = |chunks: &Vec<&[u8]>| {
        let mut transcript = Transcript::default();
        let (report, outcome) = on_tape(
            chunks,
            cleaning,
            |block| scout.notes(block),
            |tape| selector.search(tape, &mut transcript, false),
        );
        outcome.unwrap();
        transcript.text(report.count.to_string().as_bytes());
        transcript.0.into()
    };
    cuttings.iter().map(search).collect()
}

#[test]
fn lines_and_occurrences_of_fixed_strings_are_those_of_a_naive_search() {
    for_seeds(200, |rng| {
        let patterns: Vec<Vec<u8>> = (0..rng.usize(1..4))
            .map(|_| random_text(rng, b"ab", 1..4))
            .collect();
        let (alphabet, length) = pick::<(&[u8], _)>(
            rng,
            &[
                (b"aab\n", 8),
                (b"aab\n", 150),
                (b"aaabbbxxxxxxxxxxxxxxxxxxxxxxxxxxxx\n", 400),
            ],
        );
        let (text, invert) = (random_text(rng, alphabet, ..=length), rng.bool());
        let (mut lines, mut rows, mut offset) = (Vec::new(), Vec::new(), 0);
        for (number, line) in (1..).zip(text.lines()) {
            let starts = |(id, pattern): (usize, &Vec<u8>)| {
                (0..line.len())
                    .filter(|&at| line[at..].starts_with(pattern))
                    .map(|at| (offset + at, offset + at + pattern.len(), id))
                    .collect::<Vec<_>>()
            };
            let mut found: Vec<_> = patterns.iter().enumerate().flat_map(starts).collect();
            found.sort_unstable();
            lines.extend(
                (found.is_empty() == invert)
                    .then(|| format!("{number}:{offset}:{}\n", line.as_bstr())),
            );
            rows.extend(found.iter().map(|&(start, end, id)| {
                format!("{number} {start} {end} {}\n", patterns[id].as_bstr())
            }));
            offset += line.len() + 1;
        }
        let (cuttings, level) = (cuttings(&text, rng), pick(rng, &Level::available()));
        for (options, expected) in [
            (Options { invert, ..PLAIN }, lines),
            (
                Options {
                    show: Show::Occurrences { rows: true },
                    ..PLAIN
                },
                rows,
            ),
        ] {
            for transcript in transcripts(
                &patterns,
                Charset::Bytes,
                Bounds::Anything,
                level,
                options,
                &cuttings,
            ) {
                assert_eq!(
                    transcript,
                    format!("{}{}", expected.concat(), expected.len())
                );
            }
        }
    });
}

#[test]
fn where_the_input_is_cut_changes_nothing() {
    let all = [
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
    for_seeds(1200, |rng| {
        let patterns: Vec<Vec<u8>> = (0..pick(rng, &[1, 1, 2, 4]))
            .map(|_| pick(rng, &all).into())
            .collect();
        let (letters, length) = pick::<(&[&str], _)>(
            rng,
            &[
                (&["a", "b", " ", "\n"], 7),
                (&["a", "b", "c", " ", "\n", "\n", "é"], 60),
                (&["a", "b", "x", "x", "x", "x", "x", " ", "é"], 200),
            ],
        );
        let text = (0..length)
            .map(|at| {
                if at % 70 == 69 {
                    "\n"
                } else {
                    pick(rng, letters)
                }
            })
            .collect::<String>();
        let extras = Extras {
            highlights: rng.bool(),
            occurrences: rng.u8(..4) == 0,
            excerpt_above: None,
        };
        let excerpting = Show::Lines(Extras {
            excerpt_above: Some(30),
            ..extras
        });
        let show = pick(
            rng,
            &[
                Show::Nothing,
                Show::Lines(extras),
                Show::Lines(extras),
                excerpting,
                Show::Matches,
                Show::Excerpts(3),
                Show::Occurrences { rows: true },
            ],
        );
        let like_grep = matches!(show, Show::Lines(_) | Show::Matches);
        let options = Options {
            show,
            names: like_grep && rng.u8(..5) == 0,
            invert: (like_grep || show == Show::Nothing) && rng.u8(..3) == 0,
            max_count: pick(rng, &[u64::MAX, u64::MAX, 1, 3]),
            context: (like_grep && rng.bool()).then(|| Context {
                before: rng.u64(..3),
                after: rng.u64(..3),
            }),
            ..PLAIN
        };
        let (charset, bounds) = (
            pick(rng, &[Charset::Bytes, Charset::Utf8]),
            pick(
                rng,
                &[
                    Bounds::Anything,
                    Bounds::Anything,
                    Bounds::Words,
                    Bounds::Line,
                ],
            ),
        );
        let all = transcripts(
            &patterns,
            charset,
            bounds,
            Level::best(),
            options,
            &cuttings(text.as_bytes(), rng),
        );
        all.iter().for_each(|transcript| {
            assert_eq!(
                transcript,
                &all[0],
                "{options:?} {bounds:?} {:?} in {text:?}",
                bstr::join(" ", &patterns).as_bstr()
            )
        });
    });
}
