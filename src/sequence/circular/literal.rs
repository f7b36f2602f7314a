//! Hits that cross the origin of a circular record.
//!
//! When a record ends, its last bases are scanned again, followed by its first. A near match
//! or a fragment that crosses the origin may also show in part at the record's start, so rows
//! wait while such a part is in doubt.

use crate::matcher::hit_queue::covers;
use crate::matcher::{EVERY_HIT, Hit, Scanner};
use crate::plan::Method;
use crate::plan::sequences::Motifs;
use crate::sequence::find::history::History;
use crate::sequence::parser::batch::PlacedBatch;
use crate::syntax::iupac::{self, Molecule};
use std::collections::VecDeque;
use std::ops::Range;

/// The most rows that wait for the end of a record. Past that they are printed, and a site may
/// get two rows.
const MAX_WAITING: usize = 1 << 15;

/// A hit that is to be printed, with what it needs of the input.
pub struct Row {
    pub hit: Hit,
    pub offset: u64,
    pub letters: Vec<u8>,
}

/// What is remembered of the current record until its end is known.
pub struct Circle<'a> {
    scanner: Box<dyn Scanner + 'a>,
    method: Method,
    molecule: Molecule,
    pub reach: u64,
    /// The record's first letters, up to `reach` of them.
    pub first_letters: Vec<u8>,
    /// The offset of the first of them.
    pub first_offset: u64,
    /// The rows that are in doubt, and those after them.
    waiting: Vec<Row>,
    /// Under edit distance, the rows that start within reach of the origin.
    early_rows: Vec<Hit>,
    /// Under edit distance, every hit near the start of the record.
    first_hits: Vec<Hit>,
    /// Under edit distance, every hit near what may be the end of the record.
    last_hits: VecDeque<Hit>,
}

impl<'a> Circle<'a> {
    pub fn new(motifs: &'a Motifs, molecule: Molecule) -> Self {
        Circle {
            scanner: motifs.matcher.scanner(),
            method: motifs.method,
            molecule,
            reach: motifs.matcher.reach() as u64,
            first_letters: Vec::new(),
            first_offset: 0,
            waiting: Vec::new(),
            early_rows: Vec::new(),
            first_hits: Vec::new(),
            last_hits: VecDeque::new(),
        }
    }

    /// Gets ready for a new record.
    pub fn clear(&mut self) {
        self.first_letters.clear();
        self.waiting.clear();
        self.early_rows.clear();
        self.first_hits.clear();
        self.last_hits.clear();
    }

    pub fn has_waiting_rows(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Notes a hit, before hits are thinned to rows. The record starts at `first`.
    pub fn note_hit(&mut self, hit: Hit, first: u64) {
        if !self.method.clusters_hits() {
            return;
        }
        if hit.start < first + 2 * self.reach {
            self.first_hits.push(hit);
        }
        self.last_hits.push_back(hit);
        let is_far_behind = |old: &mut Hit| old.end + 3 * self.reach < hit.start;
        while self.last_hits.pop_front_if(is_far_behind).is_some() {}
    }

    /// Notes the first letters among the positions of `record` that have been read.
    pub fn note_letters(&mut self, history: &mut History, batch: &PlacedBatch, record: Range<u64>) {
        let known = record.start + self.first_letters.len() as u64;
        let wanted = known..record.end.min(record.start + self.reach);
        if !wanted.is_empty() {
            let offset = history.read(batch, wanted, &mut self.first_letters);
            if known == record.start {
                self.first_offset = offset;
            }
        }
    }

    /// The hits that cross the origin of `record`, which has ended. They end past its end.
    pub fn crossing_hits(
        &mut self,
        history: &mut History,
        batch: &PlacedBatch,
        record: Range<u64>,
    ) -> Vec<Hit> {
        self.note_letters(history, batch, record.clone());
        let length = record.end - record.start;
        if length == 0 {
            return Vec::new();
        }
        let from = record.end - length.min(self.reach);
        let mut codes = Vec::new();
        history.read(batch, from..record.end, &mut codes);
        codes.extend(self.first_letters.iter().take(length as usize - 1));
        for letter in &mut codes {
            *letter = iupac::code(self.molecule.codes(), *letter);
        }

        let method = self.method;
        let mut hits = Vec::new();
        let on_hit = &mut |mut hit: Hit| {
            // No hit goes round more than once. A fragment that would is cut short.
            let one_turn_on = hit.start + length;
            if let Method::Fragments(shortest) = method {
                hit.end = hit.end.min(one_turn_on);
                if hit.end - hit.start < shortest as u64 {
                    return EVERY_HIT;
                }
            }
            if hit.start < record.end && record.end < hit.end && hit.end <= one_turn_on {
                hits.push(hit);
            }
            EVERY_HIT
        };
        self.scanner.reset(from);
        self.scanner.feed(&codes, on_hit);
        self.scanner.finish(on_hit);
        hits
    }

    /// Takes the next row of the record that starts at `first`, and returns the rows that can
    /// be printed now.
    pub fn admit(&mut self, row: Row, first: u64) -> Vec<Row> {
        let hit = row.hit;
        if self.method.clusters_hits() && hit.start < first + self.reach {
            self.early_rows.push(hit);
        }
        let in_doubt = match self.method {
            Method::Edits(errors) => hit.errors > 0 && hit.start <= first + errors as u64,
            Method::Fragments(_) => hit.start == first,
            _ => false,
        };
        let must_wait = in_doubt || (1..MAX_WAITING).contains(&self.waiting.len());
        self.waiting.push(row);
        if must_wait {
            Vec::new()
        } else {
            std::mem::take(&mut self.waiting)
        }
    }

    /// Takes the last rows of `record`, and returns all that are left to print, one for each
    /// site.
    pub fn remaining_rows(&mut self, last: Vec<Row>, record: Range<u64>) -> Vec<Row> {
        let mut rows = std::mem::take(&mut self.waiting);
        rows.extend(last);
        if let Method::Fragments(_) = self.method {
            drop_parts_of_crossing_fragments(&mut rows, record);
        } else if self.method.clusters_hits() {
            self.drop_repeated_sites(&mut rows, record);
        }
        rows
    }

    /// Drops a row near the origin if every hit that it covers is covered by another row with no
    /// more errors.
    fn drop_repeated_sites(&self, rows: &mut Vec<Row>, record: Range<u64>) {
        let length = record.end - record.start;
        // Shifting by the record's length compares hits across the origin.
        let covers_in_circle = |row: &Hit, hit: &Hit| {
            let overlaps = covers(row, hit)
                || covers(&row.shifted(length), hit)
                || covers(row, &hit.shifted(length));
            row.pattern == hit.pattern && row.errors <= hit.errors && overlaps
        };
        let at_origin = |hit: &Hit| hit.start < record.start + self.reach || hit.end > record.end;

        let mut kept: Vec<Hit> = rows.iter().map(|row| row.hit).filter(at_origin).collect();
        kept.extend(&self.early_rows);
        rows.retain(|Row { hit: row, .. }| {
            if !at_origin(row) {
                return true;
            }
            let has_other_row = |hit: &Hit| {
                kept.iter()
                    .any(|other| other != row && covers_in_circle(other, hit))
            };
            let mut hits = self.first_hits.iter().chain(&self.last_hits);
            let is_needed = hits.any(|hit| covers_in_circle(row, hit) && !has_other_row(hit));
            if !is_needed {
                kept.retain(|other| other != row);
            }
            is_needed
        });
    }
}

/// Drops the fragments that lie within one across the origin on the same strand.
fn drop_parts_of_crossing_fragments(rows: &mut Vec<Row>, record: Range<u64>) {
    let length = record.end - record.start;
    let crosses = |hit: &Hit| hit.end > record.end;
    let contains = |whole: &Hit, part: &Hit| {
        // Odd pattern numbers are reverse strands.
        let same_strand = whole.pattern % 2 == part.pattern % 2;
        same_strand && whole.start <= part.start && part.end <= whole.end
    };
    let crossing: Vec<Hit> = rows.iter().map(|row| row.hit).filter(crosses).collect();
    rows.retain(|Row { hit, .. }| {
        let is_part_of =
            |whole: &Hit| contains(whole, hit) || contains(whole, &hit.shifted(length));
        crosses(hit) || !crossing.iter().any(is_part_of)
    });
}
