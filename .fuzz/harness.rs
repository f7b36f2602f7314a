//! What the fuzz targets call. This is a module of sgrep when it is built for fuzzing, so that it
//! can reach the parsers.
//!
//! The first byte of the data chooses options. Besides never panicking, a search must give the
//! same results whole as in short reads, with and without work done ahead.

#[path = "../src/testing/chunked.rs"]
mod chunked;

use crate::input::archive::{self, Content};
use crate::input::decode::{Decoding, Reader, decode_all};
use crate::input::names::NameRules;
use crate::list::entries::ListReader;
use crate::list::file::Contents;
use crate::list::indicators::FeedReader;
use crate::list::{ColumnChoice, ColumnName, EntryKind, Notices};
use crate::locale::{Charset, Encoding, Locale};
use crate::matcher::indicators::Indicators;
use crate::matcher::{Case, EVERY_HIT, Hit, Matcher, Tuning};
use crate::output::Layout;
use crate::patterns::{PatternLookup, Patterns};
use crate::plan::query::{Conditions, Query};
use crate::plan::sequences::{MotifOptions, Motifs, Target};
use crate::plan::{Method, text};
use crate::searcher::Searcher;
use crate::sequence::Unit;
use crate::sizes::Sizes;
use crate::syntax::indicator::{Kind, split_url};
use crate::syntax::iupac::Molecule;
use crate::syntax::motif::Notation;
use crate::syntax::{Bounds, Dialect, Syntax};
use crate::{lines, sequence};
use bstr::ByteSlice;
use chunked::{ChunkedSearch, plain_style};
use std::io::{self, Read};
use std::ops::ControlFlow;

/// The bits of the data's first byte, used up one choice at a time.
struct Choices(usize);

impl Choices {
    /// The choices, and the rest of the data.
    fn split(data: &[u8]) -> (Choices, &[u8]) {
        match data.split_first() {
            Some((&first, rest)) => (Choices(usize::from(first)), rest),
            None => (Choices(0), data),
        }
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        let index = self.0 % options.len();
        self.0 /= options.len();
        options[index]
    }
}

fn check_cuts<M: Searcher>(search: ChunkedSearch<M>, text: &[u8]) {
    let expected = search.sequentially(&[text]);
    // Raw bases are searched as they come, so a short read may give hits before they are refused.
    let error = expected.error.as_ref();
    if error.is_some_and(|error| error.contains("not FASTA")) {
        return;
    }
    for chunk_length in [3, 41] {
        let chunks: Vec<_> = text.chunks(chunk_length).collect();
        assert_eq!(search.sequentially(&chunks), expected);
        assert_eq!(search.with_work_ahead(&chunks, &mut |_| {}), expected);
    }
}

/// A POSIX pattern, a newline, and text to search.
pub fn regex(data: &[u8]) {
    check_pattern(data, [Syntax::Extended, Syntax::Basic]);
}

/// The same with a Perl pattern.
pub fn perl(data: &[u8]) {
    check_pattern(data, [Syntax::Perl; 2]);
}

fn check_pattern(data: &[u8], syntaxes: [Syntax; 2]) {
    let (mut choices, rest) = Choices::split(data);
    let (pattern, text) = rest.split_once_str("\n").unwrap_or((rest, b""));
    let mut patterns = Patterns::default();
    let syntax = choices.pick(&syntaxes);
    patterns.begin_source(syntax, None);
    patterns.push(pattern, b"").unwrap();
    let matching = text::Options {
        dialect: Dialect {
            locale: Locale::default(),
            charset: choices.pick(&[Charset::Utf8, Charset::Bytes]),
            ignore_case: choices.pick(&[false, true]),
            terminator: b'\n',
        },
        encoding: Encoding::Utf8,
        ignore_accents: syntax != Syntax::Perl && choices.pick(&[false, true]),
        bounds: choices.pick(&[Bounds::Anything, Bounds::Words, Bounds::Line]),
        method: Method::Auto,
        keep_apart: choices.pick(&[false, true]),
        tuning: Tuning::default(),
    };
    let whole_lines = lines::Show::Lines(lines::Extras::default());
    let show = choices.pick(&[whole_lines, lines::Show::Matches]);
    check_lines(&patterns, matching, show, text);
}

fn check_lines(patterns: &Patterns, matching: text::Options, show: lines::Show, text: &[u8]) {
    let conditions = Conditions::default();
    let compiled = Query::compile(
        patterns,
        &conditions,
        Syntax::Extended,
        matching,
        &mut Vec::new(),
    );
    let Ok(query) = compiled else {
        return;
    };
    let options = lines::Options {
        show,
        names: false,
        invert: false,
        max_count: u64::MAX,
        first_only: false,
        context: None,
        binary: lines::Binary::Text,
        strips_crlf: false,
        numbered: true,
        columns: false,
    };
    let sizes = Sizes::default();
    let layout = match show {
        lines::Show::Occurrences { .. } => Layout::Rows,
        _ => Layout::Lines,
    };
    let new_searcher = || lines::LineSearcher::new(&query, options, sizes);
    let search = ChunkedSearch {
        new_searcher: &new_searcher,
        patterns: PatternLookup {
            main: patterns,
            conditions: None,
        },
        style: plain_style(layout, false),
        sizes,
    };
    check_cuts(search, text);
}

fn contents(bytes: &[u8]) -> Option<Contents> {
    let decoded = decode_all(bytes, 1 << 20).ok()?;
    Contents::new(decoded, "file").ok()
}

/// The bytes of a feed, which is then searched for its own indicators.
pub fn indicators(data: &[u8]) {
    let (mut choices, bytes) = Choices::split(data);
    let Some(contents) = contents(bytes) else {
        return;
    };
    let mut patterns = Patterns::default();
    let mut reader = FeedReader::new(choices.pick(&[false, true]));
    let file = choices.pick(&["feed", "feed.csv"]);
    let mut feed = reader.feed(&mut patterns);
    feed.read_contents(file, &contents).unwrap();

    // Whatever is taken must be found where it is written in its plain form.
    let matcher = Indicators::new(patterns.indicators(), Case::Exact, Tuning::default());
    let mut scanner = matcher.scanner();
    for (id, kind, plain) in patterns.indicators() {
        let mut is_found = false;
        let on_hit = &mut |hit: Hit| {
            is_found |= hit.pattern == id;
            EVERY_HIT
        };
        scanner.reset(0);
        scanner.feed(plain, on_hit);
        scanner.finish(on_hit);
        // An IPv6 address may be written with no digit, as a name in a program is.
        let host = split_url(plain).0;
        let is_like_name = host.contains(&b':') && !host.iter().any(u8::is_ascii_digit);
        let is_exempt = is_like_name || kind == Kind::Network;
        assert!(is_found || is_exempt, "{:?}", plain.as_bstr());
    }

    let matching = text::Options {
        dialect: Dialect {
            locale: Locale::default(),
            charset: Charset::Utf8,
            ignore_case: choices.pick(&[false, true]),
            terminator: b'\n',
        },
        encoding: Encoding::Utf8,
        ignore_accents: false,
        bounds: choices.pick(&[Bounds::Anything, Bounds::Words]),
        method: Method::Auto,
        keep_apart: true,
        tuning: Tuning::default(),
    };
    let show = choices.pick(&[
        lines::Show::Occurrences { printed: true },
        lines::Show::Lines(lines::Extras::default()),
        lines::Show::Matches,
    ]);
    check_lines(&patterns, matching, show, bytes);
}

/// The bytes of a list.
pub fn list(data: &[u8]) {
    let (mut choices, bytes) = Choices::split(data);
    let Some(contents) = contents(bytes) else {
        return;
    };
    let kind = choices.pick(&[
        EntryKind::Text,
        EntryKind::RecordNames,
        EntryKind::Sequences(Molecule::Dna),
        EntryKind::Sequences(Molecule::Protein),
        EntryKind::Motifs(
            Notation::Extended,
            MotifOptions::new(Molecule::Dna).lettering,
        ),
        EntryKind::Motifs(
            Notation::Prosite,
            MotifOptions::new(Molecule::Protein).lettering,
        ),
    ]);
    let file = choices.pick(&["list", "list.csv"]);
    let mut patterns = Patterns::default();
    let columns = ColumnChoice {
        pattern: ColumnName::Index(1),
        name: None,
    };
    let reader = ListReader {
        file,
        kind,
        choice: choices.pick(&[None, Some(&columns)]),
        pairs: kind == EntryKind::Sequences(Molecule::Dna) && choices.pick(&[false, true]),
        patterns: &mut patterns,
        notices: &mut Notices::new(false),
    };
    if reader.read(&contents).is_err() {
        return;
    }
    assert!(!patterns.is_empty() || kind == EntryKind::RecordNames);
    for pattern in patterns.texts() {
        assert!(!pattern.is_empty() && !pattern.contains(&b'\n'));
    }
}

/// The bytes of a compressed file or an archive.
pub fn archive(data: &[u8]) {
    /// A few bytes can stand for any amount of text.
    const MOST_TEXT: u64 = 1 << 20;
    let (mut choices, bytes) = Choices::split(data);
    let options = archive::Options {
        decoding: choices.pick(&[Decoding::Text(None), Decoding::LikeGzip]),
        opens_archives: choices.pick(&[true, false]),
        file_rules: NameRules::default(),
        directory_rules: NameRules::default(),
        escape_name: <[u8]>::to_vec,
    };
    let mut room = MOST_TEXT;
    let visit = &mut |_: &[u8], content: Content<Reader>| {
        if let Content::Text(reader) = content {
            let mut text = reader.take(room);
            let _ = io::copy(&mut text, &mut io::sink());
            room = text.limit();
        }
        if room == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    archive::unpack(Box::new(bytes), &options, true, visit);
}

/// The bytes of a file of sequences.
pub fn sequence(data: &[u8]) {
    let (mut choices, text) = Choices::split(data);
    let mut patterns = Patterns::default();
    patterns.begin_source(Syntax::Fixed, None);
    let (notation, lines) = choices.pick(&[
        (Notation::Letters, "ACG\nAAAAT"),
        (Notation::Extended, "AC+G?\n(AT|C.){2,}"),
    ]);
    patterns.push_lines(lines.as_bytes()).unwrap();
    let molecule = choices.pick(&[Molecule::Dna, Molecule::Protein]);
    let method = choices.pick(&[
        Method::Auto,
        Method::Mismatches(1),
        Method::Edits(1),
        Method::Fragments(2),
    ]);
    let tuning = Tuning::default();
    let motif_options = MotifOptions {
        notation,
        method: if notation == Notation::Letters {
            method
        } else {
            Method::Auto
        },
        ..MotifOptions::new(molecule)
    };
    let motifs = Motifs::new(&patterns, &motif_options, tuning).unwrap();
    check_records(&patterns, motifs, molecule, choices, text);
}

/// A regex or a pattern of PROSITE, a newline, and the letters of a record.
pub fn motif(data: &[u8]) {
    let (mut choices, rest) = Choices::split(data);
    let (pattern, letters) = rest.split_once_str("\n").unwrap_or((rest, b""));
    let mut patterns = Patterns::default();
    patterns.begin_source(Syntax::Fixed, None);
    patterns.push(pattern, b"").unwrap();
    let (notation, molecule) = choices.pick(&[
        (Notation::Extended, Molecule::Dna),
        (Notation::Extended, Molecule::Protein),
        (Notation::Prosite, Molecule::Protein),
    ]);
    let mut options = MotifOptions {
        notation,
        ..MotifOptions::new(molecule)
    };
    options.lettering.literal = choices.pick(&[false, true]);
    if let Ok(motifs) = Motifs::new(&patterns, &options, Tuning::default()) {
        let text = [b">r\n", letters].concat();
        // A circle refuses anchors, so the motifs would have to be compiled for one.
        let linear = Choices(choices.0 % 3);
        check_records(&patterns, motifs, molecule, linear, &text);
    }
}

fn check_records(
    patterns: &Patterns,
    motifs: Motifs,
    molecule: Molecule,
    mut choices: Choices,
    text: &[u8],
) {
    let level = Tuning::default().level;
    let target = Target::Motifs(motifs);

    let options = sequence::Options {
        molecule,
        unit: choices.pick(&[
            Unit::Sites,
            Unit::Records { invert: false },
            Unit::Records { invert: true },
        ]),
        print: true,
        letters: true,
        highlights: false,
        tally: false,
        max_count: u64::MAX,
        circular: choices.pick(&[false, true]),
        spill: true,
    };
    let sizes = Sizes::default();
    let layout = match options.unit {
        Unit::Sites => Layout::Rows,
        _ => Layout::Records,
    };
    let new_searcher =
        || sequence::SequenceSearcher::new(&target, patterns.len(), options, level, sizes);
    let search = ChunkedSearch {
        new_searcher: &new_searcher,
        patterns: PatternLookup {
            main: patterns,
            conditions: None,
        },
        style: plain_style(layout, false),
        sizes,
    };
    check_cuts(search, text);
}
