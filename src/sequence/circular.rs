//! Hits that cross the origin of a circular record.
//!
//! When a record ends, its last bases are scanned again followed by its first. A near match or a fragment that
//! crosses the origin may also show in part at the record's start, so rows wait while such a part is in doubt.

use super::history::{History, View};
use crate::matcher::hit_queue::covers;
use crate::matcher::{EVERY_HIT, Hit, Scanner};
use crate::plan::Method;
use crate::plan::sequences::Motifs;
use crate::syntax::iupac::{self, Molecule};
use std::collections::VecDeque;
use std::ops::Range;

/// The most rows that wait for the end of a record. Past that they are printed, and a site may get two.
const MAX_WAITING: usize = 1 << 15;

/// A row, with what it needs of the input.
pub struct Row {
    pub hit: Hit,
    pub offset: u64,
    pub letters: Vec<u8>,
}

pub struct Circle<'a> {
    scanner: Box<dyn Scanner + 'a>,
    method: Method,
    molecule: Molecule,
    pub reach: u64,
    /// The record's first letters.
    pub head: Vec<u8>,
    /// The rows that start within reach of the origin.
    early: Vec<Hit>,
    waiting: Vec<Row>,
    /// Under edit distance, every hit near the start of the record, and near what may be its end.
    first_hits: Vec<Hit>,
    last_hits: VecDeque<Hit>,
}

impl<'a> Circle<'a> {
    pub fn new(motifs: &'a Motifs, molecule: Molecule) -> Self {
        let (scanner, reach) = (motifs.matcher.scanner(), motifs.matcher.reach() as u64);
        let (head, early, waiting, first_hits, last_hits) = Default::default();
        Circle {
            scanner,
            method: motifs.method,
            molecule,
            reach,
            head,
            early,
            waiting,
            first_hits,
            last_hits,
        }
    }

    pub fn open(&mut self) {
        self.head.clear();
        self.early.clear();
        self.waiting.clear();
        self.first_hits.clear();
        self.last_hits.clear();
    }

    /// Notes a hit in the record that starts at `first`, before hits are thinned to rows.
    pub fn note(&mut self, hit: Hit, first: u64) {
        if self.method.clusters_hits() {
            self.first_hits
                .extend(Some(hit).filter(|hit| hit.start < first + 2 * self.reach));
            self.last_hits.push_back(hit);
            while self
                .last_hits
                .pop_front_if(|old| old.end + 3 * self.reach < hit.start)
                .is_some()
            {}
        }
    }

    /// Notes the first letters among the bases of `record` so far.
    pub fn observe(&mut self, history: &History, view: &View, record: Range<u64>) {
        let wanted =
            record.start + self.head.len() as u64..record.end.min(record.start + self.reach);
        if !wanted.is_empty() {
            history.read(view, wanted, &mut self.head);
        }
    }

    /// The hits that cross the origin of `record`, which has ended.
    pub fn crossing(&mut self, history: &History, view: &View, record: Range<u64>) -> Vec<Hit> {
        self.observe(history, view, record.clone());
        let (length, mut letters, mut hits) = (record.end - record.start, Vec::new(), Vec::new());
        if length == 0 {
            return hits;
        }
        let from = record.end - length.min(self.reach);
        history.read(view, from..record.end, &mut letters);
        letters.extend(self.head.iter().take(length as usize - 1));
        letters
            .iter_mut()
            .for_each(|letter| *letter = iupac::code(self.molecule.codes(), *letter));
        let fragments = matches!(self.method, Method::Fragments(_));
        let sink = &mut |mut hit: Hit| {
            // No hit goes round more than once.
            hit.end = if fragments {
                hit.end.min(hit.start + length)
            } else {
                hit.end
            };
            let long_enough = !matches!(self.method, Method::Fragments(shortest) if hit.end - hit.start < shortest as u64);
            hits.extend(Some(hit).filter(|hit| {
                hit.start < record.end
                    && (record.end + 1..=hit.start + length).contains(&hit.end)
                    && long_enough
            }));
            EVERY_HIT
        };
        self.scanner.reset(from);
        self.scanner.feed(&letters, sink);
        self.scanner.finish(sink);
        hits
    }

    /// Takes the next row of the record that starts at `first`, and returns the rows that can be printed now.
    pub fn admit(&mut self, row: Row, first: u64) -> Vec<Row> {
        let in_doubt = match self.method {
            Method::Edits(errors) => row.hit.errors > 0 && row.hit.start <= first + errors as u64,
            Method::Fragments(_) => row.hit.start == first,
            _ => false,
        };
        self.early.extend(
            Some(row.hit)
                .filter(|hit| hit.start < first + self.reach && self.method.clusters_hits()),
        );
        let waits = in_doubt || (1..MAX_WAITING).contains(&self.waiting.len());
        self.waiting.push(row);
        if waits {
            Vec::new()
        } else {
            std::mem::take(&mut self.waiting)
        }
    }

    /// Takes the last rows of `record`, and returns all that are left to print, with one for each site.
    pub fn close(&mut self, last: Vec<Row>, record: Range<u64>) -> Vec<Row> {
        let mut rows = std::mem::take(&mut self.waiting);
        rows.extend(last);
        // A hit as it lies on this turn of the circle, and on the next.
        let turns = |hit: &Hit| [*hit, hit.shifted(record.end - record.start)];
        if let Method::Fragments(_) = self.method {
            let crossing: Vec<Hit> = rows
                .iter()
                .map(|row| row.hit)
                .filter(|hit| hit.end > record.end)
                .collect();
            let holds = |whole: &Hit, part: &Hit| {
                whole.pattern % 2 == part.pattern % 2
                    && whole.start <= part.start
                    && part.end <= whole.end
            };
            rows.retain(|Row { hit, .. }| {
                hit.end > record.end
                    || !crossing
                        .iter()
                        .any(|whole| turns(hit).iter().any(|part| holds(whole, part)))
            });
        } else if self.method.clusters_hits() {
            let stands_for = |row: &Hit, hit: &Hit| {
                let (rows, hits) = (turns(row), turns(hit));
                row.pattern == hit.pattern
                    && row.errors <= hit.errors
                    && (covers(row, hit) || covers(&rows[1], hit) || covers(row, &hits[1]))
            };
            let at_origin =
                |hit: &Hit| hit.start < record.start + self.reach || hit.end > record.end;
            let mut kept: Vec<Hit> = rows
                .iter()
                .map(|row| row.hit)
                .filter(at_origin)
                .chain(self.early.iter().copied())
                .collect();
            // A row goes only if the others stand for every hit that it stood for.
            rows.retain(|Row { hit: row, .. }| {
                let others = || kept.iter().filter(|other| *other != row);
                let mut hits = self
                    .first_hits
                    .iter()
                    .chain(&self.last_hits)
                    .filter(|hit| stands_for(row, hit));
                let needed = !at_origin(row)
                    || hits.any(|hit| !others().any(|other| stands_for(other, hit)));
                if !needed {
                    kept.retain(|other| other != row);
                }
                needed
            });
        }
        rows
    }
}
