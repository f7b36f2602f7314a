//! Runs a search at every cut, and makes records of every format at random.

use crate::output::{self, Style, Summary};
use crate::patterns::{PatternLookup, Patterns};
use crate::plan::Method;
use crate::plan::sequences::{MotifOptions, Motifs, Target};
use crate::sequence::find::Resume;
use crate::sequence::{Options, SequenceSearcher, Unit};
use crate::simd::Level;
use crate::syntax::Syntax;
use crate::syntax::iupac::Molecule;
use crate::testing::chunked::{ChunkedSearch, Transcript, plain_style};
use crate::testing::{cuttings, pick, random_text, small_sizes, small_tuning};
use bstr::ByteSlice;
use fastrand::Rng;
use std::cell::Cell;

pub const SITES: Options = Options {
    molecule: Molecule::Dna,
    unit: Unit::Sites,
    print: true,
    letters: true,
    highlights: false,
    tally: true,
    max_count: u64::MAX,
    circular: false,
    spill: true,
};

pub const CIRCULAR: Options = Options {
    circular: true,
    ..SITES
};

/// Runs searches, and counts the pieces of work of each kind that they do ahead.
#[derive(Default)]
pub struct Tester {
    of_records: Cell<u64>,
    inside_records: Cell<u64>,
}

impl Tester {
    pub fn search(
        &self,
        motifs: &[impl AsRef<[u8]>],
        method: Method,
        options: Options,
        text: &[u8],
        rng: &mut Rng,
    ) -> String {
        let matching = MotifOptions {
            method,
            ..MotifOptions::new(options.molecule)
        };
        self.search_with(motifs, &matching, options, text, rng)
    }

    /// What is printed, with spaces for tabs in rows, and then any error. That must be the same
    /// however `text` is cut, with and without work done ahead. If nothing is printed, it is the tally.
    pub fn search_with(
        &self,
        motifs: &[impl AsRef<[u8]>],
        matching: &MotifOptions,
        mut options: Options,
        text: &[u8],
        rng: &mut Rng,
    ) -> String {
        options.tally &= options.max_count == u64::MAX;
        options.letters &= options.unit == Unit::Sites;
        let mut patterns = Patterns::default();
        patterns.begin_source(Syntax::Fixed, None);
        for motif in motifs {
            patterns.push(motif.as_ref(), b"").unwrap();
        }
        let level = pick(rng, &Level::available());
        let tuning = small_tuning(level);
        let motifs = Motifs::new(&patterns, matching, tuning);
        let target = Target::Motifs(motifs.unwrap());
        let mut sizes = small_sizes(rng);
        if sizes.precomputed_output < 1000 {
            sizes.precomputed_output = 200;
        }
        let cuttings = cuttings(text, rng);
        let run = |options: Options| {
            let new_searcher =
                || SequenceSearcher::new(&target, patterns.len(), options, level, sizes);
            let search = ChunkedSearch {
                new_searcher: &new_searcher,
                patterns: PatternLookup {
                    main: &patterns,
                    conditions: None,
                },
                style: style_for(options),
                sizes,
            };
            self.run_each(&search, text, &cuttings)
        };
        let expected = run(options);
        if options.print && options.tally && options.unit == Unit::Sites {
            let tallied = run(Options {
                print: false,
                letters: false,
                ..options
            });
            assert_eq!(tallied.tally.iter().sum::<u64>(), expected.count);
        }

        let mut printed = expected.output.to_string();
        if options.unit == Unit::Sites {
            printed = printed.replace('\t', " ");
        }
        if !options.print {
            printed = format!("{:?}", expected.tally);
        }
        printed + &expected.error.unwrap_or_default()
    }

    fn run_each(
        &self,
        search: &ChunkedSearch<SequenceSearcher>,
        text: &[u8],
        cuttings: &[Vec<&[u8]>],
    ) -> Transcript {
        let mut note_work = |resume: &Resume| match resume {
            Resume::Records { .. } => self.of_records.update(|count| count + 1),
            Resume::InsideRecord { .. } => self.inside_records.update(|count| count + 1),
        };
        let expected = search.sequentially(&[text]);
        for chunks in cuttings {
            let shown: Vec<_> = chunks.iter().map(|chunk| chunk.as_bstr()).collect();
            assert_eq!(search.sequentially(chunks), expected, "{shown:?}");
            let with_work_ahead = search.with_work_ahead(chunks, &mut note_work);
            assert_eq!(with_work_ahead, expected, "with work ahead in {shown:?}");
        }
        expected
    }

    pub fn assert_worked_ahead(&self) {
        assert!(self.of_records.get() > 50);
        assert!(self.inside_records.get() > 50);
    }
}

fn style_for(options: Options) -> Style {
    let layout = match options.unit {
        Unit::Sites => output::Layout::Rows,
        _ => output::Layout::Records,
    };
    let mut style = plain_style(layout, options.highlights);
    if !options.print {
        style.summary = Summary::Tally { per_input: false };
    }
    style
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Fasta,
    Fastq,
    GenBank,
    Embl,
    Raw,
}

pub struct Record {
    pub name: String,
    /// Each base with its offset, not counting CRs.
    pub bases: Vec<(u8, usize)>,
    pub text: String,
}

/// A record that starts at `offset`, with lines of `width` bases.
fn random_record(
    rng: &mut Rng,
    layout: Layout,
    name: String,
    length: usize,
    width: usize,
    offset: usize,
) -> Record {
    let description = pick(rng, &["", " ACGT", "\t>x"]);
    let mut text = match layout {
        Layout::Fasta => format!(">{name}{description}\n"),
        Layout::Fastq => format!("@{name}{description}\n"),
        Layout::GenBank => {
            format!("LOCUS  x {length} bp\nVERSION {name}\n  /a=\"ACGT\"\nORIGIN\n 1 ")
        }
        Layout::Embl => format!("ID   {name}; AT.\nXX\nSQ   Sequence {length} BP;\n"),
        Layout::Raw => String::new(),
    };
    let mut bases = Vec::new();
    for index in 0..length {
        if index > 0 && index % width == 0 {
            let has_comment = matches!(layout, Layout::Fasta | Layout::Raw) && rng.u8(..4) == 0;
            text += if has_comment { " 10\n\n;AT\n" } else { "\n" };
        }
        let base = pick(rng, b"ACGTACGTAATTacgtUNR-");
        bases.push((base, offset + text.len()));
        text.push(base.into());
    }
    text += match layout {
        Layout::GenBank | Layout::Embl => pick(rng, &["\n//\n", " 60\n//\n\n", "\n//"]),
        // A file that lacks its final newline may be joined to the next.
        Layout::Fasta if length > 0 => pick(rng, &["\n", "\n", "\n", ""]),
        _ => "\n",
    };
    if layout == Layout::Fastq {
        text += &format!("+{}\n", pick(rng, &["", &name]));
        for line in random_text(rng, b"@>+ACGT", length..=length).chunks(width) {
            text += &format!("{}\n", line.as_bstr());
        }
    }
    Record { name, bases, text }
}

pub fn random_records(rng: &mut Rng) -> Vec<Record> {
    use Layout::{Embl, Fasta, Fastq, GenBank, Raw};
    let layout = pick(rng, &[Fasta, Fasta, Fastq, Fastq, GenBank, Embl, Raw]);
    let line_end = pick(rng, &["\n", "\n", "\r\n"]);
    let longest = pick(rng, &[3, 30, 400]);
    let width = pick(rng, &[1, 7, 60, 1000]);

    let mut records = Vec::new();
    if layout == Raw {
        let length = rng.usize(1..4 * longest);
        records.push(random_record(rng, Raw, "raw".into(), length, width, 0));
    } else {
        let mut offset = 0;
        for number in 0..rng.usize(1..6) {
            let length = rng.usize(..longest);
            let record = random_record(rng, layout, format!("r{number}"), length, width, offset);
            offset += record.text.len();
            records.push(record);
        }
    }
    for record in &mut records {
        record.text = record.text.replace('\n', line_end);
    }
    records
}

pub fn text_of<'a>(records: impl IntoIterator<Item = &'a Record>) -> String {
    records.into_iter().map(|record| &*record.text).collect()
}

/// What `--records` prints of these.
pub fn as_printed<'a>(records: impl IntoIterator<Item = &'a Record>) -> String {
    let mut printed = String::new();
    for record in records {
        if !printed.is_empty() && !printed.ends_with('\n') {
            printed.push('\n');
        }
        printed += &record.text;
    }
    printed
}
