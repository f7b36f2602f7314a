//! The sequential pass. It accepts the work that was done ahead, and reads and scans the text in
//! between.

use super::error::{Error, ParseError, Problem};
use super::find::{Resume, Stream};
use super::options::Unit;
use super::parser::{Batch, Parser, PlacedBatch};
use super::selection::Selection;
use crate::input::stream::BLOCK;
use crate::matcher::SearchResult;
use crate::sink::Precomputed;
use std::io;

/// The search of one input.
pub struct Search<'s, 'a> {
    pub selection: Selection<'s, 'a>,
    pub parser: Parser,
    pub batch: &'s mut Batch,
}

impl Search<'_, '_> {
    pub fn run(&mut self, stream: &mut Stream) -> SearchResult<()> {
        let mut ends_with_newline = false;
        while !self.is_done() {
            if !stream.advance()? {
                let lines = stream.lines_before() + stream.block().stats.lines;
                return self.finish(stream, lines + u64::from(!ends_with_newline));
            }
            let error = self.search_block(stream)?;
            self.check_selection(stream)?;
            if let Some(error) = error {
                let before_error = &stream.block().bytes()[..error.at];
                let lines = memchr::memchr_iter(b'\n', before_error).count() as u64;
                return self.fail(stream, stream.lines_before() + lines + 1, error.problem);
            }
            if let Some(&last) = stream.block().bytes().last() {
                ends_with_newline = last == b'\n';
            }
            self.leave_block(stream)?;
        }
        Ok(())
    }

    fn is_done(&self) -> bool {
        let selection = &self.selection;
        // A record that is counted may still be on its way out.
        let is_printing = selection.record.selected && selection.options.print;
        selection.results.room() == 0 && !is_printing
    }

    /// Ends the search if the scan has failed, after the records that were selected before.
    fn check_selection(&mut self, stream: &mut Stream) -> SearchResult<()> {
        let Some(error) = self.selection.error.take() else {
            return Ok(());
        };
        self.selection.print_records(stream)?;
        Err(error.into())
    }

    /// Searches the current block, up to the first error in it if there is one.
    fn search_block(&mut self, stream: &mut Stream) -> SearchResult<Option<ParseError>> {
        let mut at = stream.base();
        loop {
            let end = stream.next_precomputed_start().unwrap_or(stream.end());
            if let Err(error) = self.search_text(stream, at, end) {
                return Ok(Some(error));
            }
            let work = stream.take_precomputed_at(end);
            let Some(work) = work.filter(|_| self.selection.error.is_none()) else {
                return Ok(None);
            };
            at = self.take_precomputed(stream, work)?;
        }
    }

    /// Reads and scans the current block from one offset to another.
    fn search_text(&mut self, stream: &Stream, start: u64, end: u64) -> Result<(), ParseError> {
        let offset = stream.base();
        let text = &stream.block().bytes()[..(end - offset) as usize];
        let mut at = (start - offset) as usize;
        while at < text.len() && self.selection.error.is_none() {
            let outcome = self.parser.read(text, at, self.batch);
            let batch = PlacedBatch {
                batch: self.batch,
                text,
                offset,
                position: self.selection.position,
            };
            self.selection.scan_batch(&batch);
            match outcome {
                Ok(next) => at = next,
                Err(error) => {
                    self.keep_whole_record_before(&error, offset);
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    /// Ends the scan where precomputed work starts, and accepts that unless it must be done again.
    /// Returns the offset to go on from.
    fn take_precomputed(
        &mut self,
        stream: &mut Stream,
        work: Precomputed<Resume>,
    ) -> SearchResult<u64> {
        let selection = &mut self.selection;
        let bytes = work.bytes.clone();
        let no_codes = empty_batch(self.batch, selection.position);
        match work.resume {
            Resume::Records { .. } => selection.end_record(&no_codes, bytes.start),
            Resume::InsideRecord { .. } => selection.cut_record(&no_codes),
        }
        let fits = selection.results.has_room_for(work.report.count);
        if !fits || selection.has_waiting_sites() || selection.error.is_some() {
            selection.restart_scan(selection.position);
            return Ok(bytes.start);
        }

        selection.print_records(stream)?;
        match selection.results.accept(work)? {
            Resume::Records { records, format } => {
                self.parser.skip_records(format);
                selection.records_opened += records;
                selection.restart_scan(selection.position);
            }
            Resume::InsideRecord { bases, has_hit } => {
                self.parser.skip_bases(bases);
                selection.record.has_hit |= has_hit;
                selection.restart_scan(selection.position + bases);
            }
        }
        Ok(bytes.end)
    }

    /// Prints what is due at the end of a block, and releases the text that is not needed.
    fn leave_block(&mut self, stream: &mut Stream) -> SearchResult<()> {
        self.parser.leave_block(stream.block().bytes().len());
        let pending_header = self.parser.pending_header().unwrap_or(0);
        let record_end = stream.end().saturating_add_signed(pending_header);

        if let Some(offset) = self.decided_up_to(stream, record_end) {
            self.selection.decide_record(offset);
        }

        let selection = &mut self.selection;
        let prints_records = selection.options.unit != Unit::Sites && selection.options.print;
        stream.release(if prints_records {
            let held_from = selection.print_queue.held_from;
            held_from.unwrap_or(selection.record.handled_to)
        } else {
            u64::MAX
        });
        Ok(selection.print_records(stream)?)
    }

    /// How much of the current record, which has been read up to `end`, can be printed or passed
    /// over before it is closed.
    fn decided_up_to(&mut self, stream: &mut Stream, end: u64) -> Option<u64> {
        let selection = &mut self.selection;
        let options = selection.options;
        if !selection.record.is_open {
            return Some(end);
        }
        if matches!(options.unit, Unit::Verdicts { .. }) || !selection.is_record_decided() {
            return None;
        }
        // A short record waits until it is whole, so that one with an error is not printed in
        // part. A long one goes as soon as its fate is known.
        let is_long = end - selection.record.header_offset > BLOCK as u64;
        if !options.highlights {
            return (is_long || self.parser.is_between_records()).then_some(end);
        }
        // Colour needs every hit, and the last of a circle may cover its first bases.
        if !is_long || (options.circular && stream.try_enable_overflow()) {
            return None;
        }
        let no_codes = empty_batch(self.batch, selection.position);
        let settled = selection.unsettled_offset(&no_codes).unwrap_or(end);
        Some(settled.max(selection.record.handled_to))
    }

    /// Takes the end of the input, whose last line has the number `last_line`.
    fn finish(&mut self, stream: &mut Stream, last_line: u64) -> SearchResult<()> {
        let outcome = self.parser.finish(self.batch);
        let selection = &mut self.selection;
        // The input may end in the name of one more record.
        let batch = PlacedBatch {
            batch: self.batch,
            text: &[],
            offset: stream.end(),
            position: selection.position,
        };
        selection.scan_batch(&batch);
        self.check_selection(stream)?;
        if let Err(problem) = outcome {
            return self.fail(stream, last_line, problem);
        }
        let selection = &mut self.selection;
        let no_codes = empty_batch(self.batch, selection.position);
        selection.end_record(&no_codes, stream.end());
        selection.print_records(stream)?;
        self.check_selection(stream)
    }

    /// Closes the record before a parse error, if nothing of it is missing. The block is at `offset`.
    fn keep_whole_record_before(&mut self, error: &ParseError, offset: u64) {
        let record_end = match self.parser.pending_header() {
            Some(header) => header.min(error.at as i64),
            None if self.parser.is_between_records() => error.at as i64,
            None => return,
        };
        let record_end = offset.saturating_add_signed(record_end);
        if self.selection.error.is_none() {
            let no_codes = empty_batch(self.batch, self.selection.position);
            self.selection.end_record(&no_codes, record_end);
        }
    }

    /// Ends the search at a parse error. The sites so far still stand, and so do the whole records.
    fn fail(&mut self, stream: &mut Stream, line: u64, problem: Problem) -> SearchResult<()> {
        let selection = &mut self.selection;
        let no_codes = empty_batch(self.batch, selection.position);
        selection.abandon_record(&no_codes);
        selection.print_records(stream)?;
        // A search that has all it wants need not have read this far.
        if selection.results.room() == 0 {
            return Ok(());
        }
        let name = &selection.record.name;
        let has_name = selection.records_opened > 0 && *name != selection.input_name;
        let error = Error {
            line,
            record: has_name.then(|| (selection.records_opened, name.clone())),
            problem,
        };
        Err(io::Error::from(error).into())
    }
}

/// Empties `batch` and places it at `position`, so that all letters come from the history.
fn empty_batch(batch: &mut Batch, position: u64) -> PlacedBatch<'_> {
    batch.reset(0);
    PlacedBatch {
        batch,
        text: &[],
        offset: 0,
        position,
    }
}
