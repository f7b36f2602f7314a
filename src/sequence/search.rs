//! Goes through an input in order. It takes the spans that were searched ahead, and reads and
//! scans the text between them.

use super::error::{Error, Fault, Problem};
use super::find::resume::{SpanState, Stream};
use super::options::Unit;
use super::parser::Parser;
use super::parser::batch::{Batch, PlacedBatch};
use super::selection::Selection;
use crate::input::stream::BLOCK;
use crate::output::Writer;
use crate::sink::events::SitePrinter;
use crate::sink::precomputed::Span;
use std::cell::RefCell;
use std::io;

/// The search of one input.
pub struct Search<'s, 'a, P> {
    pub selection: &'s mut Selection<'a>,
    pub parser: Parser,
    pub batch: &'s mut Batch,
    pub printer: &'s mut P,
    /// What the printer writes to. The output of spans goes straight there.
    pub out: &'s RefCell<Writer>,
}

impl<P: SitePrinter> Search<'_, '_, P> {
    pub fn run(&mut self, stream: &mut Stream) -> io::Result<()> {
        let mut ends_with_newline = false;
        while !self.is_done() {
            if !stream.advance()? {
                let lines = stream.lines_before() + stream.block().stats.lines;
                return self.finish(stream, lines + u64::from(!ends_with_newline));
            }
            let fault = self.search_block(stream)?;
            self.check_selection(stream)?;
            if let Some(fault) = fault {
                let before_fault = &stream.block().bytes()[..fault.at];
                let lines = memchr::memchr_iter(b'\n', before_fault).count() as u64;
                return self.fail(stream, stream.lines_before() + lines + 1, fault.problem);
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
        selection.count() >= selection.options.max_count && !is_printing
    }

    /// Ends the search if the scan has failed, after the records that were selected before.
    fn check_selection(&mut self, stream: &mut Stream) -> io::Result<()> {
        let Some(error) = self.selection.error.take() else {
            return Ok(());
        };
        let queue = &mut self.selection.print_queue;
        queue.print(stream, self.printer, self.out)?;
        Err(error)
    }

    /// Searches the current block, up to the first fault in it if there is one.
    fn search_block(&mut self, stream: &mut Stream) -> io::Result<Option<Fault>> {
        let mut at = stream.base();
        loop {
            let end = stream.next_span_start().unwrap_or(stream.end());
            if let Err(fault) = self.search_text(stream, at, end) {
                return Ok(Some(fault));
            }
            let span = stream.take_span_at(end);
            let Some(span) = span.filter(|_| self.selection.error.is_none()) else {
                return Ok(None);
            };
            at = self.take_span(stream, span)?;
        }
    }

    /// Reads and scans the current block from one offset to another.
    fn search_text(&mut self, stream: &Stream, start: u64, end: u64) -> Result<(), Fault> {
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
            self.selection.scan_batch(&batch, self.printer);
            match outcome {
                Ok(next) => at = next,
                Err(fault) => {
                    self.keep_whole_record_before(&fault, offset);
                    return Err(fault);
                }
            }
        }
        Ok(())
    }

    /// Ends the scan where a span starts, and takes the span unless it must be searched again
    /// in order. Returns the offset to go on from.
    fn take_span(&mut self, stream: &mut Stream, span: Span<SpanState>) -> io::Result<u64> {
        let selection = &mut *self.selection;
        let no_codes = empty_batch(self.batch, selection.position);
        match span.state {
            SpanState::Records { .. } => {
                selection.end_record(&no_codes, span.bytes.start, self.printer);
            }
            SpanState::InsideRecord { .. } => selection.cut_record(&no_codes, self.printer),
        }
        let reaches_limit = selection.count() + span.report.count >= selection.options.max_count;
        if reaches_limit || selection.has_waiting_rows() || selection.error.is_some() {
            selection.restart_scan(selection.position);
            return Ok(span.bytes.start);
        }

        selection
            .print_queue
            .print(stream, self.printer, self.out)?;
        if span.report.opened_group {
            self.printer.begin_record();
        }
        self.out.borrow_mut().append(&span.output);
        selection.add_count(span.report.count);
        selection.error = span.error;
        match span.state {
            SpanState::Records {
                records,
                format,
                has_short_circle,
            } => {
                selection.has_short_circle |= has_short_circle;
                self.parser.skip_records(format);
                selection.records_opened += records;
                selection.restart_scan(selection.position);
            }
            SpanState::InsideRecord { bases, has_hit } => {
                self.parser.skip_bases(bases);
                selection.record.has_hit |= has_hit;
                selection.restart_scan(selection.position + bases);
            }
        }
        Ok(span.bytes.end)
    }

    /// Prints what is due at the end of a block, and releases the text that is not needed.
    fn leave_block(&mut self, stream: &mut Stream) -> io::Result<()> {
        self.parser.leave_block(stream.block().bytes().len());
        let pending_header = self.parser.pending_header().unwrap_or(0);
        let record_end = stream.end().saturating_add_signed(pending_header);

        if let Some(offset) = self.decided_up_to(stream, record_end) {
            self.selection.decide_record(offset);
        }

        let selection = &mut *self.selection;
        let prints_records = selection.options.unit != Unit::Sites && selection.options.print;
        stream.release(if prints_records {
            let held_from = selection.print_queue.held_from;
            held_from.unwrap_or(selection.record.handled_to)
        } else {
            u64::MAX
        });
        selection
            .print_queue
            .print(stream, self.printer, self.out)?;
        self.out.borrow().check()
    }

    /// How much of the current record, which has been read up to `end`, can be printed or passed
    /// over before it is closed.
    fn decided_up_to(&mut self, stream: &mut Stream, end: u64) -> Option<u64> {
        let selection = &mut *self.selection;
        let options = selection.options;
        if !selection.record.is_open {
            return Some(end);
        }
        if options.mates.is_some() || !selection.is_record_decided() {
            return None;
        }
        // A short record waits until it is whole, so that one with a fault is not printed in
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
    fn finish(&mut self, stream: &mut Stream, last_line: u64) -> io::Result<()> {
        let outcome = self.parser.finish(self.batch);
        let selection = &mut *self.selection;
        // The input may end in the name of one more record.
        let batch = PlacedBatch {
            batch: self.batch,
            text: &[],
            offset: stream.end(),
            position: selection.position,
        };
        selection.scan_batch(&batch, self.printer);
        self.check_selection(stream)?;
        if let Err(problem) = outcome {
            return self.fail(stream, last_line, problem);
        }
        let selection = &mut *self.selection;
        let no_codes = empty_batch(self.batch, selection.position);
        selection.end_record(&no_codes, stream.end(), self.printer);
        selection
            .print_queue
            .print(stream, self.printer, self.out)?;
        self.check_selection(stream)
    }

    /// Closes the record before a fault, if nothing of it is missing. The block is at `offset`.
    fn keep_whole_record_before(&mut self, fault: &Fault, offset: u64) {
        let record_end = match self.parser.pending_header() {
            Some(header) => header.min(fault.at as i64),
            None if self.parser.is_between_records() => fault.at as i64,
            None => return,
        };
        let record_end = offset.saturating_add_signed(record_end);
        if self.selection.error.is_none() {
            let no_codes = empty_batch(self.batch, self.selection.position);
            self.selection
                .end_record(&no_codes, record_end, self.printer);
        }
    }

    /// Ends the search at a fault. The sites so far still stand, and so do the whole records.
    fn fail(&mut self, stream: &mut Stream, line: u64, problem: Problem) -> io::Result<()> {
        let selection = &mut *self.selection;
        let no_codes = empty_batch(self.batch, selection.position);
        selection.abandon_record(&no_codes, self.printer);
        selection
            .print_queue
            .print(stream, self.printer, self.out)?;
        // A search that has all it wants need not have read this far.
        if selection.count() >= selection.options.max_count {
            return Ok(());
        }
        let name = &selection.record.name;
        let has_name = selection.records_opened > 0 && *name != selection.input_name;
        let error = Error {
            line,
            record: has_name.then(|| (selection.records_opened, name.clone())),
            problem,
        };
        Err(error.into())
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
