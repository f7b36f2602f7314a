//! Runs line mode at many cuts, and draws its options.

use crate::lines::{Binary, Context, Extras, LineSearcher, Options, Resume, Show};
use crate::locale::{Charset, Encoding, Locale};
use crate::output::{Format, Layout, Style, Summary};
use crate::patterns::{PatternLookup, Patterns};
use crate::plan::query::{Conditions, Query};
use crate::plan::{Method, text};
use crate::simd::Level;
use crate::syntax::{Bounds, Dialect, Syntax};
use crate::testing::chunked::{ChunkedSearch, Transcript, plain_style};
use crate::testing::{pick, small_sizes, small_tuning};
use bstr::{BString, ByteSlice};
use fastrand::Rng;
use std::cell::Cell;

pub const PLAIN: Options = Options {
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
    strips_crlf: false,
    numbered: true,
    columns: false,
};

/// A search for extended regular expressions.
#[derive(Debug)]
pub struct Case {
    pub patterns: Vec<BString>,
    pub conditions: Conditions,
    pub ignore_accents: bool,
    pub charset: Charset,
    pub bounds: Bounds,
    pub method: Method,
    pub options: Options,
}

/// How many pieces of work of each kind the tests have seen.
#[derive(Default)]
pub struct WorkSeen {
    pub of_lines: Cell<u64>,
    pub inside_lines: Cell<u64>,
}

impl Case {
    pub fn plain(patterns: Vec<BString>, options: Options) -> Case {
        Case {
            patterns,
            conditions: Conditions::default(),
            ignore_accents: false,
            charset: Charset::Bytes,
            bounds: Bounds::Anything,
            method: Method::Auto,
            options,
        }
    }

    /// What the search gives. That must be the same for each of `cuttings`, with and without
    /// work done ahead.
    pub fn run(&self, cuttings: &[Vec<&[u8]>], seen: &WorkSeen, rng: &mut Rng) -> Transcript {
        let options = self.options;
        let mut patterns = Patterns::default();
        patterns.begin_source(Syntax::Extended, None);
        for pattern in &self.patterns {
            patterns.push(pattern, b"").unwrap();
        }
        let matching = text::Options {
            dialect: Dialect {
                locale: Locale::default(),
                charset: self.charset,
                ignore_case: false,
                terminator: b'\n',
            },
            encoding: Encoding::Utf8,
            ignore_accents: self.ignore_accents,
            bounds: self.bounds,
            method: self.method,
            keep_apart: options.names
                || matches!(options.show, Show::Occurrences { .. } | Show::Tally),
            tuning: small_tuning(pick(rng, &Level::available())),
        };
        let syntax = Syntax::Extended;
        let query = Query::compile(
            &patterns,
            &self.conditions,
            syntax,
            matching,
            &mut Vec::new(),
        )
        .unwrap();
        let sizes = small_sizes(rng);
        let new_searcher = || LineSearcher::new(&query, options, sizes);
        let search = ChunkedSearch {
            new_searcher: &new_searcher,
            patterns: PatternLookup {
                main: &patterns,
                conditions: Some(&query.conditions),
            },
            style: style_for(options.show),
            sizes,
        };

        let mut note_work = |state: &Resume| match state {
            Resume::Lines { .. } => seen.of_lines.update(|count| count + 1),
            Resume::InsideLine { .. } => seen.inside_lines.update(|count| count + 1),
        };
        let expected = search.sequentially(&cuttings[0]);
        for chunks in cuttings {
            let shown: Vec<_> = chunks.iter().map(|chunk| chunk.as_bstr()).collect();
            assert_eq!(search.sequentially(chunks), expected, "{self:?} {shown:?}");
            let with_work_ahead = search.with_work_ahead(chunks, &mut note_work);
            assert_eq!(
                with_work_ahead, expected,
                "{self:?} with work ahead in {shown:?}"
            );
        }
        expected
    }
}

fn style_for(show: Show) -> Style {
    let mut style = plain_style(Layout::Lines, true);
    match show {
        Show::Lines(extras) if extras.occurrences => style.format = Format::Json,
        Show::Occurrences { printed: true } => style.layout = Layout::Rows,
        Show::Occurrences { printed: false } => style.summary = Summary::Count,
        Show::Tally => style.summary = Summary::Tally { per_input: false },
        _ => {}
    }
    style
}

/// Up to `length` words, drawn from `words`.
pub fn random_words(rng: &mut Rng, words: &[&str], length: usize) -> String {
    (0..rng.usize(..=length))
        .map(|_| pick(rng, words))
        .collect()
}

pub fn random_options(rng: &mut Rng) -> Options {
    let extras = Extras {
        highlights: rng.bool(),
        occurrences: rng.u8(..4) == 0,
        excerpt_above: None,
    };
    let abridged = Extras {
        excerpt_above: Some(30),
        ..extras
    };
    let shows = [
        Show::Nothing,
        Show::Lines(extras),
        Show::Lines(extras),
        Show::Lines(abridged),
        Show::Matches,
        Show::Excerpts(3),
        Show::Occurrences { printed: true },
        Show::Tally,
    ];
    let mut options = Options {
        show: pick(rng, &shows),
        ..PLAIN
    };
    if options.show != Show::Tally {
        options.max_count = pick(rng, &[u64::MAX, u64::MAX, 1, 3]);
    }
    if matches!(options.show, Show::Lines(_) | Show::Matches) {
        options.names = rng.u8(..5) == 0;
        options.invert = rng.u8(..3) == 0;
        options.context = rng.bool().then(|| Context {
            before: rng.u64(..3),
            after: rng.u64(..3),
        });
    } else if options.show == Show::Nothing {
        options.invert = rng.u8(..3) == 0;
        options.first_only = rng.u8(..3) == 0;
    }
    options
}

pub fn random_bounds(rng: &mut Rng) -> Bounds {
    let choices = [
        Bounds::Anything,
        Bounds::Anything,
        Bounds::Words,
        Bounds::Line,
    ];
    pick(rng, &choices)
}
