//! Reads FASTA, FASTQ, GenBank, EMBL and raw bases by their structure, and can stop and go on at
//! any byte.
//!
//! To add a format:
//!
//! 1. Give it a [`Format`], and recognise its first line in `formats.rs`.
//! 2. Add a [`State`] for each part of its records that no present one describes, and read those in
//!    a file of their own, like `flat.rs`. They must call `open_record` at each record, and put the
//!    bases in the batch.
//! 3. Say where a record may end in `finish`, what ends its bases in `read_other`, and where parsing
//!    resumes in `skip_records`.
//! 4. Name its errors in `error.rs`.

mod annotation;
mod batch;
mod fastq;
mod flat;
pub mod formats;
mod header;
mod oddities;

pub use batch::{Batch, Opening, PlacedBatch};

use super::error::{OtherData, ParseError, Problem};
use crate::locale::is_continuation;
use crate::simd::Level;
use crate::syntax::iupac::{self, Molecule};
use annotation::Annotation;
use formats::Start;
use memchr::memchr2;
use oddities::Oddities;

/// Input with no header is judged by this many symbols.
const JUDGED_SYMBOLS: u64 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Unknown,
    /// Raw bases too, which are one record that has no header.
    Fasta,
    Fastq,
    /// GenBank or EMBL, whose publishers call them flat files.
    Flat,
}

/// Which part of a record the next byte is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Before the first record, or after a whole record of a format that marks their ends.
    Between,
    Comment,
    Name,
    /// The rest of the header.
    Description,
    /// Among the bases, at the start of a line.
    LineStart,
    Bases,
    /// In a `+` line, which has repeated this much of the name.
    Plus(usize),
    /// The rest of the `+` line.
    PlusDescription,
    Quality,
    /// In the lines of a flat file before a record's bases.
    Annotation,
    /// After the first half of the `//` that ends its record.
    Slash,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub molecule: Molecule,
    pub level: Level,
    /// Whether a batch gets the whole header of each record, in place of its name.
    pub keeps_headers: bool,
}

#[derive(Clone)]
pub struct Parser {
    settings: Settings,
    format: Format,
    state: State,
    /// The name in the last header, if there has been one.
    name: Vec<u8>,
    has_read_header: bool,
    /// The index in the current block at which the last header started.
    header: i64,
    /// How many bases and quality letters the current record has so far.
    bases: u64,
    qualities: u64,
    /// While input with no header is being judged, how many of its symbols are no bases.
    foreign_symbols: Option<u64>,
    /// Whether the last header started in the middle of a line.
    is_header_joined: bool,
    annotation: Annotation,
    pub oddities: Oddities,
}

pub fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// As in C, this includes the vertical tab.
fn is_space(byte: u8) -> bool {
    byte == b' ' || (b'\t'..=b'\r').contains(&byte)
}

fn find_line_end(text: &[u8], at: usize) -> Option<usize> {
    memchr2(b'\n', b'\r', &text[at..]).map(|distance| at + distance)
}

impl Parser {
    /// A parser at the start of an input.
    pub fn new(settings: Settings) -> Parser {
        Parser {
            settings,
            format: Format::Unknown,
            state: State::Between,
            name: Vec::new(),
            has_read_header: false,
            header: 0,
            bases: 0,
            qualities: 0,
            foreign_symbols: None,
            is_header_joined: false,
            annotation: Annotation::default(),
            oddities: Oddities::default(),
        }
    }

    /// A parser that starts in the middle of an input, on a guess at its format and state.
    pub fn guessing(settings: Settings, format: Format, state: State) -> Parser {
        Parser {
            format,
            state,
            ..Parser::new(settings)
        }
    }

    /// Whether a parser that guessed this format and state would read on as this one would.
    pub fn is_at(&self, format: Format, state: State) -> bool {
        self.format == format && self.state == state && !self.is_judging()
    }

    /// Takes over the state of `later`, which began at this parser's place and guessed its state
    /// correctly.
    pub fn catch_up_with(&mut self, mut later: Parser) {
        if !later.has_read_header {
            later.name = std::mem::take(&mut self.name);
            later.has_read_header = self.has_read_header;
            later.bases += self.bases;
        }
        *self = later;
    }

    /// Passes over whole records in `format` that were read elsewhere, to the next header.
    pub fn skip_records(&mut self, format: Format) {
        self.format = format;
        self.foreign_symbols = None;
        self.state = match format {
            Format::Fasta => State::LineStart,
            Format::Fastq | Format::Flat | Format::Unknown => State::Between,
        };
    }

    /// Passes over bases of the current record that were read elsewhere, to the next base.
    pub fn skip_bases(&mut self, bases: u64) {
        self.bases += bases;
        self.foreign_symbols = None;
        self.state = State::Bases;
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// The name of the record whose bases are being read, unless they are raw.
    pub fn record_name(&self) -> Option<&[u8]> {
        self.has_read_header.then_some(&self.name)
    }

    /// How many bases of that record have been read.
    pub fn bases(&self) -> u64 {
        self.bases
    }

    /// Whether the input has no header, and may yet be refused as no sequence.
    pub fn is_judging(&self) -> bool {
        self.foreign_symbols.is_some()
    }

    /// Whether the last record has all that it needs.
    pub fn is_between_records(&self) -> bool {
        self.state == State::Between
    }

    /// The index in the block of a header whose record is not open yet.
    pub fn pending_header(&self) -> Option<i64> {
        matches!(self.state, State::Name | State::Annotation).then_some(self.header)
    }

    /// Says that the next text is that of the block after one of this `length`.
    pub fn leave_block(&mut self, length: usize) {
        self.header -= length as i64;
    }

    /// Reads `text` from `at` until it ends or the batch is full, and returns where it stopped.
    /// After an error, the batch holds what came before.
    pub fn read(
        &mut self,
        text: &[u8],
        mut at: usize,
        batch: &mut Batch,
    ) -> Result<usize, ParseError> {
        batch.reset(text.len() - at);
        while at < text.len() && !batch.is_full() {
            at = match self.state {
                State::Between => self.read_between(text, at, batch)?,
                State::Name if self.settings.keeps_headers => self.read_header(text, at, batch)?,
                State::Name => self.read_name(text, at, batch)?,
                State::LineStart | State::Bases => self.read_bases(text, at, batch)?,
                State::Plus(matched) => self.read_plus(text, at, matched)?,
                State::Quality => self.read_quality(text, at)?,
                State::Annotation => self.read_annotation(text, at, batch)?,
                State::Slash => self.read_second_slash(text, at, batch)?,
                State::Comment | State::Description | State::PlusDescription => {
                    self.skip_line(text, at)
                }
            };
        }
        Ok(at)
    }

    /// Takes the end of the input.
    pub fn finish(&mut self, batch: &mut Batch) -> Result<(), Problem> {
        batch.reset(0);
        match self.state {
            State::Name => self.open_record(batch),
            State::Annotation => self.finish_annotation(batch)?,
            _ => {}
        }
        self.judge(batch)?;
        let is_complete = match self.state {
            State::Between => true,
            State::Plus(_) | State::PlusDescription | State::Quality => {
                self.qualities == self.bases
            }
            _ => matches!(self.format, Format::Fasta | Format::Unknown),
        };
        if is_complete {
            Ok(())
        } else {
            Err(Problem::CutShort)
        }
    }

    fn read_between(
        &mut self,
        text: &[u8],
        at: usize,
        batch: &mut Batch,
    ) -> Result<usize, ParseError> {
        let start = match (self.format, text[at]) {
            (_, byte) if is_space(byte) => return Ok(at + 1),
            (Format::Unknown, _) => formats::recognise(&text[at..], self.settings.molecule),
            (Format::Flat, _) => Start::Flat,
            (_, b'@') => Start::Fastq,
            _ => {
                let problem = Problem::NoHeader;
                return Err(ParseError { at, problem });
            }
        };
        match start {
            Start::Fasta => self.begin_header(Format::Fasta, at),
            Start::Fastq => self.begin_header(Format::Fastq, at),
            Start::Comment => self.state = State::Comment,
            Start::Flat => {
                self.begin_annotation(at);
                return Ok(at);
            }
            Start::RawBases => {
                self.format = Format::Fasta;
                self.state = State::Bases;
                self.header = at as i64;
                self.foreign_symbols = Some(0);
                self.open_record(batch);
                return Ok(at);
            }
            Start::Other(data) => {
                let problem = Problem::NotSequence(data);
                return Err(ParseError { at, problem });
            }
        }
        Ok(at + 1)
    }

    /// Skips the rest of a line that holds nothing of use.
    fn skip_line(&mut self, text: &[u8], at: usize) -> usize {
        // Most such lines have nothing left, and are not worth a search.
        let line_end = if is_line_end(text[at]) {
            Some(at)
        } else {
            find_line_end(text, at)
        };
        let Some(line_end) = line_end else {
            return text.len();
        };
        self.state = match self.state {
            State::Comment if self.format == Format::Unknown => State::Between,
            State::PlusDescription if self.bases == 0 => State::Between,
            State::PlusDescription => State::Quality,
            _ => State::LineStart,
        };
        line_end + 1
    }

    /// Reads letters, across lines, and then one byte that is something else.
    fn read_bases(
        &mut self,
        text: &[u8],
        from: usize,
        batch: &mut Batch,
    ) -> Result<usize, ParseError> {
        // Input with no header is judged at the same symbol however it is cut into blocks.
        let mut text = text;
        if self.is_judging() {
            let unjudged = (JUDGED_SYMBOLS - self.bases) as usize;
            text = &text[..text.len().min(from + unjudged)];
        }

        let codes_before = batch.codes().len();
        let table = self.settings.molecule.codes();
        let at = batch.packed.extend(self.settings.level, table, text, from);
        let at_line_start = if at > from {
            is_line_end(text[at - 1])
        } else {
            self.state == State::LineStart
        };
        self.state = State::Bases;
        let mut took_gap = false;
        match text.get(at) {
            Some(&byte) => took_gap = self.read_other(byte, at, at_line_start, batch)?,
            None if at_line_start => self.state = State::LineStart,
            None => {}
        }

        let codes = &batch.codes()[codes_before..];
        self.bases += codes.len() as u64;
        if let Some(foreign_symbols) = &mut self.foreign_symbols {
            let is_foreign = |code: &&u8| !self.settings.molecule.has_code(**code);
            let others = codes.iter().filter(is_foreign).count();
            *foreign_symbols += (others - usize::from(took_gap)) as u64;
            if self.bases >= JUDGED_SYMBOLS || self.state == State::Name {
                self.judge(batch)
                    .map_err(|problem| ParseError { at, problem })?;
            }
        }
        Ok(text.len().min(at + 1))
    }

    /// Reads a byte among the bases that is no letter. Says whether it is a gap or a stop,
    /// which matches nothing but belongs in a sequence.
    #[inline]
    fn read_other(
        &mut self,
        byte: u8,
        at: usize,
        at_line_start: bool,
        batch: &mut Batch,
    ) -> Result<bool, ParseError> {
        let starts_fasta_line = at_line_start && self.format == Format::Fasta;
        let starts_fastq_line = at_line_start && self.format == Format::Fastq;
        match byte {
            b'>' if starts_fasta_line => self.begin_header(Format::Fasta, at),
            b'>' if self.format == Format::Fasta && !self.is_judging() => {
                self.begin_header(Format::Fasta, at);
                self.is_header_joined = true;
            }
            b';' | b'#' if starts_fasta_line => self.state = State::Comment,
            b'+' if starts_fastq_line => self.state = State::Plus(0),
            b'@' if starts_fastq_line => {
                let problem = Problem::NoPlusLine;
                return Err(ParseError { at, problem });
            }
            0..=8 => {
                let problem = self.refuse(OtherData::Binary, batch);
                return Err(ParseError { at, problem });
            }
            _ if is_space(byte) || is_continuation(byte) => {}
            b'/' if self.format == Format::Flat => self.state = State::Slash,
            // Punctuation shows that the bases have run on into the lines of the next record.
            _ if self.format == Format::Flat && !b"-.*?~".contains(&byte) => {
                let problem = Problem::NoTerminator;
                return Err(ParseError { at, problem });
            }
            _ => {
                if matches!(byte, b'"' | b'=') && !self.is_judging() {
                    self.oddities.with_text.add_once(&self.name);
                    batch.has_oddities = true;
                }
                batch.packed.push(iupac::sign_code(byte), Some(at));
                let is_gap = matches!(byte, b'-' | b'.') && self.settings.molecule == Molecule::Dna;
                return Ok(is_gap || byte == b'*');
            }
        }
        Ok(false)
    }

    /// Decides whether input with no header is a sequence.
    fn judge(&mut self, batch: &mut Batch) -> Result<(), Problem> {
        // Nearly every letter is an amino acid, so in a protein punctuation has to tell.
        let tolerated = match self.settings.molecule {
            Molecule::Dna => self.bases / 4,
            Molecule::Protein => self.bases / 25,
        };
        if self.foreign_symbols > Some(tolerated.max(2)) {
            return Err(self.refuse(OtherData::Text, batch));
        }
        self.foreign_symbols = None;
        Ok(())
    }

    /// Refuses the input. If none of it has passed for a sequence, none is searched.
    fn refuse(&self, data: OtherData, batch: &mut Batch) -> Problem {
        if self.is_judging() {
            batch.reset(0);
        }
        Problem::NotSequence(data)
    }
}
