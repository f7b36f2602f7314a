//! What the fuzz targets call. This is a module of sgrep when it is built for fuzzing, so it can reach the parsers.
//!
//! The first byte of the data chooses options. Besides never panicking, a search must give the same results whole
//! as in short reads.

use crate::events::Strand;
use crate::input::decode::decode_all;
use crate::input::stream::{Block, BlockReader, Blocks, Cleaning, InputStream, Overflow};
use crate::list::Patterns;
use crate::list::entries::{self, Entries};
use crate::locale::Charset;
use crate::output::grep::GrepPrinter;
use crate::output::rows::SiteRows;
use crate::output::{Format, InputInfo, Style, Writer};
use crate::plan::sequences::Motifs;
use crate::plan::{Method, text};
use crate::simd::Level;
use crate::syntax::iupac::Molecule;
use crate::syntax::{Bounds, Dialect, Syntax};
use crate::{lines, sequence};
use std::cell::RefCell;
use std::io::{self, Cursor, Read};

const ORIGIN: InputInfo = InputInfo {
    name: b"-",
    shown: false,
    size: None,
};

struct ShortReads(Cursor<Vec<u8>>, usize);

impl Read for ShortReads {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

fn check_cuts<N: Default>(
    text: &[u8],
    crlf: bool,
    mut scout: impl FnMut(&Block) -> N,
    mut search: impl FnMut(&mut InputStream<N>, &RefCell<Writer>, &Style) -> io::Result<()>,
) {
    let style = Style {
        format: Format::Plain,
        colors: Default::default(),
        terminator: b'\n',
        line_numbers: true,
        byte_offsets: true,
        initial_tab: false,
        nul_after_name: false,
        group_separator: None,
        invert: false,
        errors: false,
        bed: false,
        terminal: false,
    };
    let results = [usize::MAX, 3, 41].map(|size| {
        let mut stream = BlockReader::new(Box::new(ShortReads(Cursor::new(text.to_vec()), size)));
        let blocks = Blocks::new(Cleaning {
            terminator: b'\n',
            nuls: false,
            crlf,
            level: Level::best(),
        });
        let supply = &mut || {
            Some(
                stream
                    .next(&blocks)?
                    .map(|block| (scout(&block), block))
                    .map(|(notes, block)| (block, notes)),
            )
        };
        let out = RefCell::new(Writer::memory(usize::MAX));
        let outcome = search(
            &mut InputStream::new(supply, Overflow::Forbidden),
            &out,
            &style,
        );
        outcome
            .map(|()| String::from_utf8_lossy(&out.into_inner().into_bytes().unwrap()).into_owned())
            .ok()
    });
    assert!(
        results.iter().all(|result| *result == results[0]),
        "{results:#?}"
    );
}

/// A pattern, a newline, and text to search.
pub fn regex(data: &[u8]) {
    let Some((&choice, rest)) = data.split_first() else {
        return;
    };
    let (pattern, input) = bstr::ByteSlice::split_once_str(rest, b"\n").unwrap_or((rest, b""));
    let bit = |index: u8| choice >> index & 1 == 1;
    let mut patterns = Patterns::default();
    patterns.open(
        if bit(0) {
            Syntax::Basic
        } else {
            Syntax::Extended
        },
        None,
    );
    patterns.push(pattern, b"").unwrap();
    let charset = if bit(1) {
        Charset::Bytes
    } else {
        Charset::Utf8
    };
    let dialect = Dialect {
        charset,
        ignore_case: bit(2),
        terminator: b'\n',
    };
    let bounds = [
        Bounds::Anything,
        Bounds::Anything,
        Bounds::Words,
        Bounds::Line,
    ][usize::from(choice >> 6)];
    let matching = text::Options {
        dialect,
        bounds,
        method: Method::Auto,
        keep_apart: bit(3),
        level: Level::best(),
    };
    let Ok(matcher) = text::compile(&patterns, matching, &mut Vec::new()) else {
        return;
    };
    let options = lines::Options {
        show: if bit(4) {
            lines::Show::Matches
        } else {
            lines::Show::Lines(Default::default())
        },
        names: false,
        invert: false,
        max_count: u64::MAX,
        first_only: false,
        context: None,
        binary: lines::Binary::Text,
        numbered: true,
    };
    let (mut scout, mut selector) = (
        lines::Scout::new(&matcher, options),
        lines::Selector::new(&matcher, &patterns, options),
    );
    check_cuts(
        input,
        false,
        |block| scout.notes(block),
        |tape, out, style| {
            selector
                .search(tape, &mut GrepPrinter::new(out, style, ORIGIN), false)
                .1
        },
    );
}

/// The bytes of a list.
pub fn list(data: &[u8]) {
    let Some((&choice, bytes)) = data.split_first() else {
        return;
    };
    let Ok(text) = decode_all(Cursor::new(bytes.to_vec()), 1 << 20) else {
        return;
    };
    let kinds = [
        Entries::Text,
        Entries::RecordNames,
        Entries::Sequences(Molecule::Dna),
        Entries::Sequences(Molecule::Protein),
    ];
    let mut patterns = Patterns::default();
    if entries::read(
        &text,
        if choice & 4 == 0 { "list" } else { "list.csv" },
        kinds[usize::from(choice & 3)],
        &mut patterns,
    )
    .is_ok()
    {
        assert!(
            !patterns.is_empty()
                && patterns
                    .texts()
                    .all(|text| !text.is_empty() && !text.contains(&b'\n'))
        );
    }
}

/// The bytes of a FASTA or FASTQ file.
pub fn sequence(data: &[u8]) {
    let Some((&choice, input)) = data.split_first() else {
        return;
    };
    let bit = |index: u8| choice >> index & 1 == 1;
    let mut patterns = Patterns::default();
    [&b"ACG"[..], b"AAAAT"]
        .iter()
        .for_each(|pattern| patterns.push(pattern, b"").unwrap());
    let molecule = if bit(0) {
        Molecule::Protein
    } else {
        Molecule::Dna
    };
    let method = [
        Method::Auto,
        Method::Mismatches(1),
        Method::Edits(1),
        Method::Fragments(2),
    ][usize::from(choice >> 6)];
    let target = sequence::Target::Motifs(
        Motifs::new(&patterns, molecule, Strand::Both, method, Level::best()).unwrap(),
    );
    let unit = if bit(1) {
        sequence::Unit::Records { invert: bit(2) }
    } else {
        sequence::Unit::Hits
    };
    let options = sequence::Options {
        molecule,
        unit,
        print: true,
        letters: true,
        tally: false,
        max_count: u64::MAX,
        circular: bit(3),
    };
    let mut scout = sequence::Scout::new(&target, options, Level::best());
    let mut locator = sequence::Locator::new(&target, &patterns, options, Level::best());
    check_cuts(
        input,
        !bit(1),
        |block| scout.notes(block),
        |tape, out, style| {
            locator
                .search(
                    tape,
                    b"-",
                    &mut SiteRows {
                        out,
                        style,
                        input_info: ORIGIN,
                    },
                )
                .1
        },
    );
}
