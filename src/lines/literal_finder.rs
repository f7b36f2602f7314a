//! Steps one fixed-string machine through a line, and hands out its hits in order.

use super::bounds;
use super::line_finder::{Goal, Step};
use crate::matcher::hit_queue::HitQueue;
use crate::matcher::line::Line;
use crate::matcher::{EVERY_HIT, Hit, NO_MORE, Scanner};
use crate::plan::text::{LiteralPart, Options};
use crate::syntax::Bounds;
use std::collections::HashMap;
use std::io;

pub struct StringSearch<'a> {
    part: &'a LiteralPart,
    options: Options,
    pub scanner: Box<dyn Scanner + 'a>,
    /// Whether workers' notes are for this machine, and may be used.
    pub takes_notes: bool,
    max_chunk: usize,
    /// `None` once the line has ended.
    position: Option<u64>,
    unchecked: Vec<Hit>,
    rows: HitQueue,
    /// For patterns whose occurrences may not overlap, where the last of each ended.
    ends: HashMap<u32, u64, foldhash::fast::FixedState>,
    scratch: Vec<u8>,
}

impl<'a> StringSearch<'a> {
    pub fn new(part: &'a LiteralPart, options: Options, takes_notes: bool) -> Self {
        let (scanner, max_chunk, rows) = (
            part.matcher.scanner(),
            part.matcher.max_chunk(),
            HitQueue::new(options.method.clusters_hits()),
        );
        let (unchecked, ends, scratch) = Default::default();
        StringSearch {
            part,
            options,
            scanner,
            takes_notes,
            max_chunk,
            position: None,
            unchecked,
            rows,
            ends,
            scratch,
        }
    }

    /// Whether every hit of the machine is an occurrence.
    pub fn is_plain(&self) -> bool {
        self.part.bounds == Bounds::Anything
            && self.part.overlaps
            && !self.options.method.clusters_hits()
    }

    pub fn begin(&mut self, start: u64) {
        self.scanner.reset(start);
        self.position = Some(start);
        self.rows.clear();
        self.ends.clear();
    }

    /// The next hit that starts at `from` or later, if reading at most one more piece shows it.
    pub fn step(&mut self, line: &mut dyn Line, goal: Goal, from: u64) -> io::Result<Step> {
        if let Some(hit) = self.take(goal, from) {
            return Ok(Step::Found(hit));
        }
        let Some(position) = self.position else {
            return Ok(Step::Done);
        };
        let one_is_enough = goal == Goal::Any && self.part.bounds == Bounds::Anything;
        self.read(line, position, one_is_enough)?;
        for hit in self.unchecked.drain(..) {
            if self.part.bounds == Bounds::Anything
                || bounds::accepts_in(
                    self.part.bounds,
                    self.options.dialect,
                    line,
                    hit,
                    &mut self.scratch,
                )?
            {
                if goal == Goal::Any {
                    return Ok(Step::Found(hit));
                }
                self.rows.push(hit);
            }
        }
        self.rows.settle(if self.position.is_some() {
            self.scanner.settled()
        } else {
            u64::MAX
        });
        Ok(match self.take(goal, from) {
            Some(hit) => Step::Found(hit),
            None if self.position.is_none() => Step::Done,
            None => Step::NoneBefore(self.rows.settled()),
        })
    }

    fn read(&mut self, line: &mut dyn Line, position: u64, one_is_enough: bool) -> io::Result<()> {
        let piece = line.piece(position)?;
        let sink = &mut |hit| {
            if !one_is_enough || self.unchecked.is_empty() {
                self.unchecked.push(hit);
            }
            if one_is_enough { NO_MORE } else { EVERY_HIT }
        };
        let mut length = piece.bytes.len();
        if let Some(known) = piece.known.filter(|_| self.takes_notes) {
            known.feed(&mut *self.scanner, piece.bytes, position, sink);
        } else {
            length = length.min(self.max_chunk);
            self.scanner.feed(&piece.bytes[..length], sink);
        }
        self.position = Some(position + length as u64);
        if piece.last && length == piece.bytes.len() {
            self.scanner.finish(sink);
            self.position = None;
        }
        Ok(())
    }

    fn take(&mut self, goal: Goal, from: u64) -> Option<Hit> {
        loop {
            // At the settled offset, a longer match may yet come.
            self.rows
                .peek()
                .filter(|next| goal != Goal::Leftmost || next.start < self.rows.settled())?;
            let mut hit = self.rows.pop()?;
            if goal == Goal::Leftmost {
                while let Some(longer) = self.rows.peek().filter(|next| next.start == hit.start) {
                    hit = longer;
                    self.rows.pop();
                }
                if hit.start >= from {
                    return Some(hit);
                }
            } else if self.part.overlaps {
                return Some(hit);
            } else if self
                .ends
                .get(&hit.pattern)
                .is_none_or(|&end| end <= hit.start)
            {
                self.ends.insert(hit.pattern, hit.end);
                return Some(hit);
            }
        }
    }
}
