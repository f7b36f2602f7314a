//! What the fuzz targets call. This is a module of sgrep when it is built for fuzzing, so that it
//! can reach the parsers.
//!
//! The first byte of the data chooses options. Besides never panicking, a search must give the
//! same results whole as in short reads, with and without spans.

#[path = "../src/testing/chunked.rs"]
mod chunked;

use crate::events::Strand;
use crate::input::decode::decode_all;
use crate::list::{EntryKind, Patterns, entries};
use crate::locale::Charset;
use crate::matcher::Tuning;
use crate::pipeline::ModeSearcher;
use crate::plan::sequences::Motifs;
use crate::plan::{Method, text};
use crate::sequence::{Target, Unit};
use crate::sizes::Sizes;
use crate::syntax::iupac::Molecule;
use crate::syntax::{Bounds, Dialect, Syntax};
use crate::{lines, sequence};
use bstr::ByteSlice;
use chunked::ChunkedSearch;
use std::io::Cursor;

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

fn check_cuts<M: ModeSearcher>(search: ChunkedSearch<M>, text: &[u8]) {
    let expected = search.in_order(&[text]);
    for chunk_length in [3, 41] {
        let chunks: Vec<_> = text.chunks(chunk_length).collect();
        assert_eq!(search.in_order(&chunks), expected);
        assert_eq!(search.with_spans(&chunks, &mut |_| {}), expected);
    }
}

/// A pattern, a newline, and text to search.
pub fn regex(data: &[u8]) {
    let (mut choices, rest) = Choices::split(data);
    let (pattern, text) = rest.split_once_str("\n").unwrap_or((rest, b""));
    let mut patterns = Patterns::default();
    patterns.begin_source(choices.pick(&[Syntax::Extended, Syntax::Basic]), None);
    patterns.push(pattern, b"").unwrap();
    let matching = text::Options {
        dialect: Dialect {
            charset: choices.pick(&[Charset::Utf8, Charset::Bytes]),
            ignore_case: choices.pick(&[false, true]),
            terminator: b'\n',
        },
        bounds: choices.pick(&[Bounds::Anything, Bounds::Words, Bounds::Line]),
        method: Method::Auto,
        keep_apart: choices.pick(&[false, true]),
        tuning: Tuning::default(),
    };
    let Ok(plan) = text::compile(&patterns, matching, &mut Vec::new()) else {
        return;
    };

    let whole_lines = lines::Show::Lines(lines::Extras::default());
    let options = lines::Options {
        show: choices.pick(&[whole_lines, lines::Show::Matches]),
        names: false,
        invert: false,
        max_count: u64::MAX,
        first_only: false,
        context: None,
        binary: lines::Binary::Text,
        numbered: true,
    };
    let sizes = Sizes::default();
    let new_searcher = || lines::Searcher::new(&plan, &patterns, options, sizes);
    let search = ChunkedSearch {
        new_searcher: &new_searcher,
        block_options: new_searcher().block_options(),
        sizes,
        colored: false,
    };
    check_cuts(search, text);
}

/// The bytes of a list.
pub fn list(data: &[u8]) {
    let (mut choices, bytes) = Choices::split(data);
    let Ok(text) = decode_all(Cursor::new(bytes.to_vec()), 1 << 20) else {
        return;
    };
    let kind = choices.pick(&[
        EntryKind::Text,
        EntryKind::RecordNames,
        EntryKind::Sequences(Molecule::Dna),
        EntryKind::Sequences(Molecule::Protein),
    ]);
    let file = choices.pick(&["list", "list.csv"]);
    let mut patterns = Patterns::default();
    if entries::read(&text, file, kind, &mut patterns).is_err() {
        return;
    }
    assert!(!patterns.is_empty());
    for pattern in patterns.texts() {
        assert!(!pattern.is_empty() && !pattern.contains(&b'\n'));
    }
}

/// The bytes of a FASTA or FASTQ file.
pub fn sequence(data: &[u8]) {
    let (mut choices, text) = Choices::split(data);
    let mut patterns = Patterns::default();
    patterns.push_lines(b"ACG\nAAAAT").unwrap();
    let molecule = choices.pick(&[Molecule::Dna, Molecule::Protein]);
    let method = choices.pick(&[
        Method::Auto,
        Method::Mismatches(1),
        Method::Edits(1),
        Method::Fragments(2),
    ]);
    let tuning = Tuning::default();
    let motifs = Motifs::new(&patterns, molecule, Strand::Both, method, tuning).unwrap();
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
        tally: false,
        max_count: u64::MAX,
        circular: choices.pick(&[false, true]),
    };
    let sizes = Sizes::default();
    let new_searcher = || sequence::Searcher::new(&target, &patterns, options, tuning.level, sizes);
    let search = ChunkedSearch {
        new_searcher: &new_searcher,
        block_options: new_searcher().block_options(),
        sizes,
        colored: false,
    };
    check_cuts(search, text);
}
