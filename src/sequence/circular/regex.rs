//! Matches of expressions that cross the origin of a circular record.
//!
//! Such a match may have any length. So the *head* of the record is kept for as long as some match
//! could run on into it. When the record ends, the bases that matches in progress have taken are
//! scanned again, followed by the head. A row within the head may turn out to lie inside a match
//! across the origin, so it waits, and the rows after it do too.

use crate::input::stream::Spool;
use crate::matcher::motif_regex::{MotifRegexes, UnfinishedMatches};
use crate::matcher::{EVERY_HIT, Hit, Matcher, Scanner};
use crate::sequence::error::Limit;
use crate::sequence::find::history::History;
use crate::sequence::parser::batch::PlacedBatch;
use crate::sequence::print::rows::Found;
use crate::sink::events::Pieces;
use crate::sizes::Sizes;
use crate::syntax::iupac::{self, Molecule};
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::ops::Range;

/// How many bases at a time are tried as part of the head.
const HEAD_STEP: u64 = 256;

/// The longest circle that is searched again as a whole, when a match would go right round it.
const LONGEST_WHOLE_CIRCLE: u64 = 1 << 20;

/// How many numbers stand for a waiting row. Its letters follow them.
const ROW_NUMBERS: usize = 6;

/// What is remembered of the current record until its end is known.
pub struct ExpressionCircle<'a> {
    expressions: &'a MotifRegexes,
    scanner: Box<dyn Scanner + 'a>,
    molecule: Molecule,
    /// The matches that may run on past the head so far; `None` once the head is complete.
    unfinished: Option<UnfinishedMatches<'a>>,
    /// The letters of the head.
    pub head: Spool,
    /// The offset of the first base.
    pub first_offset: u64,
    waiting: Spool,
}

/// By the number of a hit, what the matches across the origin cover.
pub struct Crossings {
    covered: BTreeMap<u32, Range<u64>>,
    record: Range<u64>,
}

impl Crossings {
    pub fn new(hits: &[Hit], record: Range<u64>) -> Crossings {
        let mut covered: BTreeMap<u32, Range<u64>> = BTreeMap::new();
        for hit in hits {
            let range = covered.entry(hit.pattern).or_insert(hit.start..hit.end);
            *range = range.start.min(hit.start)..range.end.max(hit.end);
        }
        Crossings { covered, record }
    }

    /// What is left of a row, without the hits that lie inside a match across the origin.
    pub fn uncovered(&self, found: Found) -> Option<Found> {
        let length = self.record.end - self.record.start;
        found.filter(|hit| {
            let is_outside =
                |range: &Range<u64>| hit.start < range.start && hit.end + length > range.end;
            hit.end > self.record.end || self.covered.get(&hit.pattern).is_none_or(is_outside)
        })
    }
}

impl<'a> ExpressionCircle<'a> {
    pub fn new(
        expressions: &'a MotifRegexes,
        molecule: Molecule,
        may_spill: bool,
        sizes: Sizes,
    ) -> Self {
        ExpressionCircle {
            expressions,
            scanner: expressions.scanner(),
            molecule,
            unfinished: Some(expressions.unfinished_matches()),
            head: Spool::new(may_spill, sizes),
            first_offset: 0,
            waiting: Spool::new(may_spill, sizes),
        }
    }

    /// Gets ready for a new record.
    pub fn clear(&mut self) {
        self.unfinished = Some(self.expressions.unfinished_matches());
        self.head.clear();
        self.waiting.clear();
    }

    pub fn has_waiting_rows(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn take_error(&mut self) -> Option<io::Error> {
        let errors = [self.head.take_error(), self.waiting.take_error()];
        errors.into_iter().flatten().next()
    }

    /// Adds to the head, from the positions of `record` that have been read.
    pub fn note_head(&mut self, history: &mut History, batch: &PlacedBatch, record: Range<u64>) {
        while let Some(unfinished) = &mut self.unfinished {
            let from = record.start + self.head.len();
            // A scan that starts inside a record starts where no match can run on to.
            if unfinished.are_over() || from < history.start() {
                self.unfinished = None;
                return;
            }
            if from >= record.end {
                return;
            }
            let mut letters = Vec::new();
            let offset = history.read(batch, from..record.end.min(from + HEAD_STEP), &mut letters);
            if from == record.start {
                self.first_offset = offset;
            }
            let taken = unfinished.feed(&encode(&letters, self.molecule));
            self.head.push(&letters[..taken]);
            // Only a history that has failed gives no letters.
            if letters.is_empty() {
                return;
            }
        }
    }

    /// Whether a row must wait for the end of the record that starts at `first`.
    pub fn must_wait(&self, hit: &Hit, first: u64) -> bool {
        self.has_waiting_rows() || hit.end <= first + self.head.len()
    }

    /// Keeps a row for later. It must have as many `letters` as its hit has bases, or none.
    pub fn hold(&mut self, found: Found, offset: u64, letters: Option<&mut Pieces>) {
        let hit = found.hit;
        let numbers: [u64; ROW_NUMBERS] = [
            hit.start,
            hit.end,
            hit.pattern.into(),
            found.is_on_both_strands.into(),
            offset,
            letters.is_some().into(),
        ];
        self.waiting.push_numbers(&numbers);
        if let Some(letters) = letters {
            letters(&mut |piece| self.waiting.push(piece));
        }
    }

    /// Takes out each waiting row, with its offset and its letters.
    pub fn release(&mut self, mut take: impl FnMut(Found, u64, &mut Pieces)) {
        let numbers_end = size_of::<[u64; ROW_NUMBERS]>() as u64;
        while self.has_waiting_rows() {
            let [start, end, number, is_on_both_strands, offset, has_letters] =
                self.waiting.numbers_at(0);
            if self.waiting.has_failed() {
                return;
            }
            let found = Found {
                hit: Hit::exact(start, end, number as u32),
                is_on_both_strands: is_on_both_strands != 0,
            };
            let row_end = numbers_end + has_letters * (end - start);
            take(found, offset, &mut |visit| {
                self.waiting.visit(numbers_end..row_end, visit);
            });
            self.waiting.drop_first(row_end);
        }
    }

    /// The hits that cross the origin of `record`, which has ended. They end past its end.
    pub fn crossing_hits(
        &mut self,
        history: &mut History,
        batch: &PlacedBatch,
        record: Range<u64>,
    ) -> Result<Vec<Hit>, Limit> {
        self.note_head(history, batch, record.clone());
        let length = record.end - record.start;
        let head = 0..self.head.len().min(length.saturating_sub(1));
        if head.is_empty() {
            return Ok(Vec::new());
        }
        let earliest = record.end.saturating_sub(self.expressions.longest());
        let tail = earliest.max(record.start).max(history.start())..record.end;

        let mut hits = Vec::new();
        let on_hit = &mut |hit: Hit| {
            if hit.start < record.end && record.end < hit.end {
                hits.push(hit);
            }
            EVERY_HIT
        };
        self.scanner.reset(tail.start);
        let feed = &mut |letters: &[u8]| self.scanner.feed(&encode(letters, self.molecule), on_hit);
        history.visit(batch, tail.clone(), feed);
        self.head.visit(head, feed);
        self.scanner.finish(on_hit);

        // A match that goes round more than once is no hit, but it hides those inside it.
        let too_long = hits.iter().filter(|hit| hit.end - hit.start > length);
        let hidden: BTreeSet<u32> = too_long.map(|hit| hit.pattern).collect();
        if hidden.is_empty() {
            return Ok(hits);
        }
        if length > LONGEST_WHOLE_CIRCLE {
            return Err(Limit::RoundCircle);
        }
        let mut circle = Vec::new();
        let append = &mut |letters: &[u8]| circle.extend(encode(letters, self.molecule));
        self.head.visit(0..tail.start - record.start, append);
        history.visit(batch, tail, append);
        hits.retain(|hit| !hidden.contains(&hit.pattern));
        for number in hidden {
            let found = self.expressions.hits_round_circle(number, &circle);
            let found = found.ok_or(Limit::RoundCircle)?;
            hits.extend(found.iter().map(|hit| hit.shifted(record.start)));
        }
        Ok(hits)
    }
}

fn encode(letters: &[u8], molecule: Molecule) -> Vec<u8> {
    let code = |&letter: &u8| iupac::code(molecule.codes(), letter);
    letters.iter().map(code).collect()
}
