//! Searches the inside of one block ahead of its turn.
//!
//! Where a block starts in the format, and in which record, is known only once the block before
//! has been parsed. So that threads need not wait for that, the work has three steps:
//!
//! 1. [`Ahead::parse_speculatively`] parses nearly all the block, on a guess at its state.
//! 2. [`Ahead::confirm`] takes the true parser from the block before, checks the guess, and
//!    gives the parser on. Only this is done in order, and with a right guess it is very short.
//! 3. [`BlockSearch::run`] searches the block's whole records, and the insides of the records at
//!    its two ends.

use super::error::ParseError;
use super::find::{Resume, Stream};
use super::parser::{Batch, Format, Opening, Parser, PlacedBatch, Settings, State, is_line_end};
use super::selection::{Selection, Selector};
use crate::input::stream::{BLOCK, Block};
use crate::sink::{InputInfo, Precomputed, Sink};
use std::ops::Range;

/// How many lines at the start of a block are tried as the header of a FASTQ record.
const GUESSED_LINES: u64 = 8;

/// What one thread keeps between the steps.
pub struct Ahead {
    settings: Settings,
    /// The block, from near its start to its end or until this is full.
    batch: Batch,
    /// For the parts of the block that are parsed only to move the parser on.
    scratch: Batch,
    guess: Option<Guess>,
    /// The true parser where `batch` starts, if it may be searched ahead.
    parser_at_start: Option<Parser>,
    /// The format of the input, as of the last block that was confirmed.
    format: Format,
    /// How many codes of a block are searched. It shrinks while their output does not fit.
    max_codes: usize,
}

/// A guess, and what came of it.
struct Guess {
    format: Format,
    state: State,
    /// The part of the block that was read.
    bytes: Range<usize>,
    parser_at_end: Parser,
}

impl Ahead {
    pub fn new(settings: Settings) -> Ahead {
        Ahead {
            settings,
            batch: Batch::default(),
            scratch: Batch::default(),
            guess: None,
            parser_at_start: None,
            format: Format::Unknown,
            max_codes: 2 * BLOCK,
        }
    }

    pub fn parse_speculatively(&mut self, block: &Block) {
        let (start, mut format, state) = guess(block);
        if self.format == Format::Flat && !block.is_first() {
            format = Format::Flat;
        }
        // In long reads, a block may show no sign of FASTQ. Qualities are slow to read as bases.
        if self.format == Format::Fastq && format != Format::Fastq {
            return;
        }
        let mut parser = Parser::guessing(self.settings, format, state);
        // An error may come of a wrong guess, so it means nothing yet.
        let end = parser.read(block.bytes(), start, &mut self.batch).ok();
        self.guess = end.map(|end| Guess {
            format,
            state,
            bytes: start..end,
            parser_at_end: parser,
        });
    }

    /// Takes the parser at the start of the block, and returns it at the end. If the block has
    /// an error, this and all later blocks are left to the sequential pass.
    pub fn confirm(&mut self, block: &Block, mut parser: Parser) -> Result<Parser, ParseError> {
        let text = block.bytes();
        let guess = self.guess.take();
        let start = guess.as_ref().map_or(0, |guess| guess.bytes.start);
        self.read_through(&mut parser, &text[..start], 0)?;

        let parser_at_start = parser.clone();
        let end = match guess {
            Some(guess) if parser.is_at(guess.format, guess.state) => {
                parser.catch_up_with(guess.parser_at_end);
                guess.bytes.end
            }
            _ => parser.read(text, start, &mut self.batch)?,
        };
        self.read_through(&mut parser, text, end)?;
        parser.leave_block(text.len());

        self.format = parser.format();
        // Input with no header may yet be refused, and then none of it may be printed.
        self.parser_at_start = (!parser.is_judging()).then_some(parser_at_start);
        Ok(parser)
    }

    fn read_through(
        &mut self,
        parser: &mut Parser,
        text: &[u8],
        mut at: usize,
    ) -> Result<(), ParseError> {
        while at < text.len() {
            at = parser.read(text, at, &mut self.scratch)?;
        }
        Ok(())
    }
}

/// An index in the block, with the format and state that the parser is likely to have there.
fn guess(block: &Block) -> (usize, Format, State) {
    if block.is_first() {
        return (0, Format::Unknown, State::Between);
    }
    let text = block.bytes();
    let line_starts: Vec<usize> = memchr::memchr_iter(b'\n', text)
        .map(|end| end + 1)
        .take(block.stats.lines.min(GUESSED_LINES) as usize)
        .collect();
    // A quality line may start with `@` too, but then the next line but one is of bases, and
    // does not start with `+`.
    for lines in line_starts.windows(3) {
        if text[lines[0]] == b'@' && text.get(lines[2]) == Some(&b'+') {
            return (lines[0], Format::Fastq, State::Between);
        }
    }
    match line_starts.first() {
        Some(&start) if start < text.len() / 2 => (start, Format::Fasta, State::LineStart),
        // Most of the block is one line, which is likely to be of bases.
        _ => (0, Format::Fasta, State::Bases),
    }
}

/// The search of one block that has been confirmed. The scanning and printing are those of the
/// sequential pass.
pub struct BlockSearch<'s, 'a, 'i> {
    pub ahead: &'s mut Ahead,
    pub selector: &'s mut Selector<'a>,
    /// A stream of the one block.
    pub stream: &'s mut Stream<'i>,
    pub input: InputInfo<'s>,
    pub sink: &'s mut dyn Sink,
}

/// A part of the batch that may be searched by itself.
enum Part {
    /// The records from one opening up to another, given by their indexes.
    Records(Range<usize>),
    /// Some codes of the record with this opening, or of the one that the batch starts in.
    InsideRecord(Option<usize>, Range<usize>),
}

impl BlockSearch<'_, '_, '_> {
    pub fn run(&mut self) -> Vec<Precomputed<Resume>> {
        let mut done = Vec::new();
        let Some(parser) = self.ahead.parser_at_start.take() else {
            return done;
        };
        if self.ahead.batch.has_oddities {
            return done;
        }
        let codes = self.ahead.batch.codes().len().min(self.ahead.max_codes);
        let mut output = 0;
        for part in self.parts(codes) {
            let work = match part {
                Part::Records(openings) => self.search_records(&parser, openings),
                Part::InsideRecord(opening, codes) => {
                    match self.inner_part(&parser, opening, codes) {
                        Some(codes) => self.search_inside(&parser, opening, codes),
                        None => continue,
                    }
                }
            };
            let Some(work) = work else {
                output = usize::MAX;
                break;
            };
            output += work.produced.stdout.len();
            done.push(work);
        }

        let limit = self.stream.sizes.precomputed_output;
        if output > limit {
            self.ahead.max_codes = (codes / 2).max(1);
        } else if output < limit / 4 {
            self.ahead.max_codes = self.ahead.max_codes.saturating_mul(2);
        }
        done
    }

    /// Divides the first `codes` codes of the batch into parts, in order.
    fn parts(&self, codes: usize) -> Vec<Part> {
        let openings = &self.ahead.batch.openings;
        let openings = &openings[..openings.partition_point(|opening| opening.first <= codes)];
        let (Some(first), Some(last)) = (openings.first(), openings.last()) else {
            return vec![Part::InsideRecord(None, 0..codes)];
        };
        let mut parts = vec![Part::InsideRecord(None, 0..first.first - 1)];

        let text = self.stream.block().bytes();
        let starts_line = |opening: &Opening| {
            let follows_line_end =
                opening.header > 0 && is_line_end(text[opening.header as usize - 1]);
            follows_line_end && opening.name.is_some()
        };
        if let Some(start) = openings.iter().position(starts_line)
            && let Some(end) = openings.iter().rposition(starts_line)
            && start < end
        {
            parts.push(Part::Records(start..end));
        }
        let last_index = openings.len() - 1;
        parts.push(Part::InsideRecord(Some(last_index), last.first..codes));
        parts
    }

    /// Searches whole records, unless their output does not fit.
    fn search_records(
        &mut self,
        parser: &Parser,
        indexes: Range<usize>,
    ) -> Option<Precomputed<Resume>> {
        let batch = place(&self.ahead.batch, self.stream, parser);
        let openings = &batch.batch.openings[indexes.clone()];
        let next = &batch.batch.openings[indexes.end];
        let bytes = batch.header_offset(&openings[0])..batch.header_offset(next);

        // The codes run from the first record's separator up to that of the next.
        let start = batch.first_base(&openings[0]) - 1;
        let mut selection = self.selector.begin(self.input, self.sink, start);
        selection.scan(&batch, batch.first_base(next) - 1, openings);
        if selection.error.is_none() {
            selection.end_record(&batch, bytes.end);
        }
        let resume = Resume::Records {
            records: openings.len() as u64,
            format: self.ahead.format,
        };
        finish(selection, self.stream, bytes, resume)
    }

    /// Most of `codes`, which are all of one record, if they can be cut near each end.
    fn inner_part(
        &mut self,
        parser: &Parser,
        opening: Option<usize>,
        codes: Range<usize>,
    ) -> Option<Range<usize>> {
        // Only the sequential pass knows the number by which a record with no name is called.
        if opening.is_none() && parser.record_name().is_some_and(<[u8]>::is_empty) {
            return None;
        }
        let text = &self.ahead.batch.codes()[codes.clone()];
        let inner = self.selector.inner_part(text, self.stream.sizes)?;
        Some(codes.start + inner.start..codes.start + inner.end)
    }

    /// Searches such `codes`, unless their output does not fit.
    fn search_inside(
        &mut self,
        parser: &Parser,
        opening: Option<usize>,
        codes: Range<usize>,
    ) -> Option<Precomputed<Resume>> {
        let batch = place(&self.ahead.batch, self.stream, parser);
        let (name, first_base) = match opening.map(|index| &batch.batch.openings[index]) {
            Some(opening) => (batch.batch.name(opening), batch.first_base(opening)),
            None => (parser.record_name(), 0),
        };
        let start = batch.position + codes.start as u64;
        let mut selection = self.selector.begin(self.input, self.sink, start);
        selection
            .record
            .open(name.unwrap_or(self.input.name), first_base);
        selection.scan(&batch, batch.position + codes.end as u64, &[]);
        if selection.error.is_none() {
            selection.cut_record(&batch);
        }

        let offset_of = |code| batch.offset + batch.batch.source(code) as u64;
        let bytes = offset_of(codes.start)..offset_of(codes.end);
        let resume = Resume::InsideRecord {
            bases: codes.len() as u64,
            has_hit: selection.record.has_hit,
        };
        finish(selection, self.stream, bytes, resume)
    }
}

/// Packs up the search of `bytes`, unless its output did not fit.
fn finish(
    mut selection: Selection,
    stream: &mut Stream,
    bytes: Range<u64>,
    resume: Resume,
) -> Option<Precomputed<Resume>> {
    let printed = selection.print_records(stream);
    let error = selection.error.take().map(Into::into);
    let work = selection.finish().into_precomputed(bytes, resume, error);
    work.filter(|_| printed.is_ok())
}

/// Places the batch so that position 0 is the first base of the record that it starts in.
fn place<'b>(batch: &'b Batch, stream: &'b Stream, parser_at_start: &Parser) -> PlacedBatch<'b> {
    PlacedBatch {
        batch,
        text: stream.block().bytes(),
        offset: stream.base(),
        position: parser_at_start.bases(),
    }
}
