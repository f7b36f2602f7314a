//! Takes the blocks of one input in order: reads what no scout has, scans the seams, and opens and closes records.

use super::batch::{Batch, Opening};
use super::history::View;
use super::reader::{Fault, Format, Reader, State};
use super::records::{Due, Record};
use super::sites::Hits;
use super::{Notes, Options, Target, Unit};
use crate::events::{Report, SitePrinter};
use crate::input::stream::{BLOCK, InputStream};
use crate::list::Patterns;
use crate::matcher::known::Known;
use crate::matcher::{Case, EVERY_HIT, Hit, Scanner};
use crate::simd::Level;
use bstr::ByteSlice;
use std::io;

struct Scan<'a> {
    scanner: Box<dyn Scanner + 'a>,
    /// How much the scanner may be fed at once.
    step: usize,
    hits: Hits<'a>,
}

/// One thread's means to search input after input.
pub struct Locator<'a> {
    target: &'a Target,
    options: Options,
    level: Level,
    /// Missing when records are picked by name.
    scan: Option<Scan<'a>>,
    /// For names, how many records had each.
    seen: Vec<u64>,
    /// What raw bases are called.
    input_name: Vec<u8>,
    record: Record,
    /// How many codes have been scanned.
    position: u64,
    /// How many records have been selected.
    selected: u64,
    due: Due,
    found: Vec<Hit>,
    batch: Batch,
}

impl<'a> Locator<'a> {
    pub fn new(target: &'a Target, patterns: &'a Patterns, options: Options, level: Level) -> Self {
        let (scan, seen) = match target {
            Target::Motifs(motifs) => (
                Some(Scan {
                    scanner: motifs.matcher.scanner(),
                    step: motifs.matcher.max_chunk(),
                    hits: Hits::new(motifs, patterns, options),
                }),
                Vec::new(),
            ),
            Target::Names(_) => (None, vec![0; patterns.len()]),
        };
        let (input_name, record, due, found, batch) = Default::default();
        Locator {
            target,
            options,
            level,
            scan,
            seen,
            input_name,
            record,
            position: 0,
            selected: 0,
            due,
            found,
            batch,
        }
    }

    /// By pattern, the hits tallied or the records that had the name.
    pub fn take_counts(&mut self) -> Vec<u64> {
        std::mem::take(
            self.scan
                .as_mut()
                .map_or(&mut self.seen, |scan| &mut scan.hits.counts),
        )
    }

    /// The report covers what was found before any error.
    pub fn search(
        &mut self,
        tape: &mut InputStream<Notes>,
        name: &[u8],
        printer: &mut impl SitePrinter,
    ) -> (Report, io::Result<()>) {
        (
            self.input_name,
            self.record,
            self.position,
            self.selected,
            self.due,
        ) = (name.to_vec(), Record::default(), 0, 0, Due::default());
        if let Some(Scan { scanner, hits, .. }) = &mut self.scan {
            scanner.reset(0);
            hits.begin_input();
        }
        let outcome = self.run(tape, printer);
        let opened_group = self.options.unit != Unit::Hits && self.count() > 0;
        (
            Report {
                count: self.count(),
                opened_group,
                ..Report::default()
            },
            outcome,
        )
    }

    fn count(&self) -> u64 {
        match (&self.scan, self.options.unit) {
            (Some(Scan { hits, .. }), Unit::Hits) => hits.count,
            _ => self.selected,
        }
    }

    fn is_done(&self) -> bool {
        // A record that is counted may still be on its way out.
        self.count() >= self.options.max_count && !(self.record.counted && self.options.print)
    }

    fn run(
        &mut self,
        tape: &mut InputStream<Notes>,
        printer: &mut impl SitePrinter,
    ) -> io::Result<()> {
        let mut reader = Reader::new(
            self.options.molecule,
            self.level,
            Format::Unknown,
            State::Between,
        );
        let (mut batch, mut lines) = (std::mem::take(&mut self.batch), 1);
        let mut ends_line = false;
        let fault = loop {
            if self.is_done() {
                return Ok(());
            }
            if !tape.advance()? {
                tape.notes = None;
                let outcome = reader.finish(&mut batch);
                self.take(
                    &View {
                        batch: &batch,
                        text: &[],
                        offset: tape.end(),
                        position: self.position,
                    },
                    None,
                    printer,
                );
                break outcome
                    .err()
                    .map(|fault| (lines - u64::from(ends_line), fault.message));
            }
            if let Err(Fault { at, message }) =
                self.read_block(tape, &mut reader, &mut batch, printer)
            {
                break Some((
                    lines + memchr::memchr_iter(b'\n', &tape.block.bytes()[..at]).count() as u64,
                    message,
                ));
            }
            lines += tape.block.stats.lines;
            ends_line = tape
                .block
                .bytes()
                .last()
                .map_or(ends_line, |&byte| byte == b'\n');
            reader.leave_block(tape.block.bytes().len());
            self.pass_on(tape, &reader);
            self.due.print(tape, printer)?;
            printer.check()?;
        };
        // After a fault, the hits so far still stand, and so do the whole records.
        batch.reset(0);
        let view = &View {
            batch: &batch,
            text: &[],
            offset: 0,
            position: self.position,
        };
        self.finish_scan(fault.is_some(), view, printer);
        if fault.is_none() {
            self.close(view, self.position, tape.end(), printer);
        }
        self.due.print(tape, printer)?;
        self.batch = batch;
        match fault {
            Some(_) if self.count() >= self.options.max_count => Ok(()),
            Some((line, message))
                if self.record.number == 0 || self.record.name == self.input_name =>
            {
                Err(io::Error::other(format!("line {line}: {message}")))
            }
            Some((line, message)) => {
                let Record { number, name, .. } = &self.record;
                Err(io::Error::other(format!(
                    "line {line}, record {number} ({:.80}): {message}",
                    name.to_str_lossy()
                )))
            }
            None => Ok(()),
        }
    }

    fn read_block(
        &mut self,
        tape: &mut InputStream<Notes>,
        reader: &mut Reader,
        batch: &mut Batch,
        printer: &mut impl SitePrinter,
    ) -> Result<(), Fault> {
        let (mut guess, text, offset, mut at) =
            (tape.notes.take(), tape.block.bytes(), tape.base, 0);
        while at < text.len() {
            let position = self.position;
            let right = guess
                .take_if(|guess| guess.bytes.start == at)
                .filter(|guess| reader.is_at(guess.format, guess.state));
            if let Some(guess) = right {
                self.take(
                    &View {
                        batch: &guess.batch,
                        text,
                        offset,
                        position,
                    },
                    guess.known.as_ref(),
                    printer,
                );
                (*reader, at) = (guess.reader, guess.bytes.end);
            } else {
                let outcome = reader.read(
                    &text[..guess.as_ref().map_or(text.len(), |guess| guess.bytes.start)],
                    at,
                    batch,
                );
                self.take(
                    &View {
                        batch,
                        text,
                        offset,
                        position,
                    },
                    None,
                    printer,
                );
                // The record before a fault is whole if nothing of it is missing.
                if let (Err(fault), Some(header)) = (
                    &outcome,
                    reader
                        .pending_header()
                        .or(reader.is_between_records().then_some(i64::MAX)),
                ) {
                    self.decide(offset.saturating_add_signed(header.min(fault.at as i64)));
                }
                at = outcome?;
            }
        }
        Ok(())
    }

    /// Scans a batch, closing and opening records as the scan passes them.
    fn take(&mut self, view: &View, known: Option<&Known>, printer: &mut impl SitePrinter) {
        let (codes, mut openings) = (
            view.batch.packed.codes(),
            view.batch.openings.iter().peekable(),
        );
        let step = self
            .scan
            .as_ref()
            .filter(|_| known.is_none())
            .map_or(usize::MAX, |scan| scan.step);
        let mut found = std::mem::take(&mut self.found);
        for piece in codes.chunks(step) {
            let sink = &mut |hit| {
                found.push(hit);
                EVERY_HIT
            };
            match (&mut self.scan, known) {
                (Some(Scan { scanner, .. }), Some(known)) => {
                    known.feed(&mut **scanner, piece, self.position, sink)
                }
                (Some(Scan { scanner, .. }), None) => scanner.feed(piece, sink),
                (None, _) => {}
            }
            self.position += piece.len() as u64;
            for hit in found.drain(..).map(Some).chain([None]) {
                let reached = hit.map_or(self.position, |hit| hit.start);
                while let Some(opening) =
                    openings.next_if(|opening| view.position + opening.first as u64 <= reached)
                {
                    self.open(view, opening, printer);
                }
                hit.into_iter().for_each(|hit| self.take_hit(hit));
            }
            if let Some(Scan { scanner, hits, .. }) = &mut self.scan {
                hits.settle(
                    view,
                    &self.record,
                    self.position,
                    scanner.settled(),
                    printer,
                );
            }
        }
        self.found = found;
        if let (Some(Scan { hits, .. }), false) = (&mut self.scan, codes.is_empty()) {
            hits.leave(view, &self.record);
        }
    }

    fn take_hit(&mut self, hit: Hit) {
        self.record.has_hit = true;
        if let (Some(Scan { hits, .. }), Unit::Hits) = (&mut self.scan, self.options.unit) {
            hits.push(hit, &self.record);
        }
    }

    fn finish_scan(&mut self, broken: bool, view: &View, printer: &mut impl SitePrinter) {
        let mut last = Vec::new();
        if let Some(Scan { scanner, .. }) = &mut self.scan {
            scanner.finish(&mut |hit| {
                last.push(hit);
                EVERY_HIT
            });
        }
        last.into_iter().for_each(|hit| self.take_hit(hit));
        if let (Some(Scan { hits, .. }), true) = (&mut self.scan, broken) {
            hits.break_off(view, &self.record, printer);
        }
    }

    #[inline]
    fn open(&mut self, view: &View, opening: &Opening, printer: &mut impl SitePrinter) {
        let (first, start) = (
            view.position + opening.first as u64,
            view.offset.saturating_add_signed(opening.source),
        );
        self.close(view, first - 1, start, printer);
        let mut name = std::mem::take(&mut self.record.name);
        name.clear();
        name.extend_from_slice(
            opening
                .name
                .clone()
                .map_or(&self.input_name[..], |name| &view.batch.names[name]),
        );
        let mut has_hit = false;
        if let Target::Names(names) = self.target {
            let folded = (names.needles.case == Case::Ignore).then(|| name.to_ascii_lowercase());
            names.find(folded.as_ref().unwrap_or(&name), |id| {
                self.seen[id as usize] += 1;
                has_hit = true;
            });
        }
        self.record = Record {
            number: self.record.number + 1,
            name,
            first,
            start,
            passed: start,
            has_hit,
            counted: false,
        };
    }

    /// Ends the current record at the position `end` and the offset `offset`.
    #[inline]
    fn close(&mut self, view: &View, end: u64, offset: u64, printer: &mut impl SitePrinter) {
        if let Some(Scan { hits, .. }) = self
            .scan
            .as_mut()
            .filter(|_| self.record.has_hit || self.options.circular)
        {
            self.record.has_hit |= hits.close(view, &self.record, end, printer);
        }
        self.decide(offset);
    }

    /// Counts the current record if it is selected, and has it printed up to `offset`.
    #[inline]
    fn decide(&mut self, offset: u64) {
        let (Unit::Records { invert }, record) = (self.options.unit, &mut self.record) else {
            return;
        };
        if record.number > 0
            && record.has_hit != invert
            && !record.counted
            && self.selected < self.options.max_count
        {
            (self.selected, record.counted) = (self.selected + 1, true);
        }
        if record.counted && self.options.print {
            self.due
                .add(record.passed, offset, record.passed == record.start);
        }
        record.passed = offset;
    }

    /// At the end of a block, lets go of the current record if its fate is known and it is whole or long.
    fn pass_on(&mut self, tape: &mut InputStream<Notes>, reader: &Reader) {
        let end = tape
            .end()
            .saturating_add_signed(reader.pending_header().unwrap_or(0));
        let known = self.record.has_hit || self.scan.is_none() || self.record.number == 0;
        let whole_or_long = reader.is_between_records()
            || end - self.record.start > BLOCK as u64
            || self.record.number == 0;
        if known && whole_or_long {
            self.decide(end);
        }
        tape.release(if self.options.unit != Unit::Hits && self.options.print {
            self.record.passed
        } else {
            u64::MAX
        });
    }
}
