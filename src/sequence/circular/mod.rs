//! `--circular`: hits that cross the origin of a record.
//!
//! The first bases of a record, its *head*, are kept until it ends. Its last bases are then scanned
//! again, followed by the head. A site near the start may turn out to be part of a hit across the
//! origin, so it waits, and the sites after it do too.
//!
//! [`Circle`] holds the head and those sites. `origin` is the interface to the search itself, which
//! is in `literal` for patterns of letters, and in `regex` for regexes.

mod literal;
mod origin;
mod regex;

use super::error::Limit;
use super::find::{History, SiteHit};
use super::options::Options;
use super::parser::PlacedBatch;
use crate::input::stream::Spool;
use crate::matcher::Hit;
use crate::plan::sequences::Motifs;
use crate::sink::Pieces;
use crate::sizes::Sizes;
use literal::LiteralOrigin;
use origin::OriginSearch;
use regex::RegexOrigin;
use std::io;
use std::ops::Range;

/// How many numbers stand for a waiting site. Its letters follow them.
const SITE_NUMBERS: usize = 6;

/// What is remembered of the current record until its end is known.
pub struct Circle<'a> {
    pub origin: Box<dyn OriginSearch + 'a>,
    /// The letters of the head.
    pub head: Spool,
    /// The offset of the first base.
    pub first_offset: u64,
    waiting: Spool,
    /// Whether each waiting site has its letters.
    has_letters: bool,
    /// A buffer for the letters that may join the head.
    letters: Vec<u8>,
}

impl<'a> Circle<'a> {
    pub fn new(motifs: &'a Motifs, options: Options, mut sizes: Sizes) -> Self {
        let origin: Box<dyn OriginSearch> = match &motifs.regexes {
            Some(regexes) => Box::new(RegexOrigin::new(regexes, options.molecule)),
            None => Box::new(LiteralOrigin::new(motifs, options.molecule)),
        };
        // What bounded hits need is bounded too, and so stays in memory.
        if origin.reach().is_some() {
            sizes.window = usize::MAX;
        }
        Circle {
            origin,
            head: Spool::new(options.spill, sizes),
            first_offset: 0,
            has_letters: options.letters,
            letters: Vec::new(),
            waiting: Spool::new(options.spill, sizes),
        }
    }

    /// Gets ready for a new record.
    pub fn clear(&mut self) {
        self.origin.clear();
        self.head.clear();
        self.waiting.clear();
    }

    pub fn has_waiting_sites(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// The error of a temporary file.
    pub fn take_error(&mut self) -> Option<io::Error> {
        let errors = [self.head.take_error(), self.waiting.take_error()];
        errors.into_iter().flatten().next()
    }

    /// Adds to the head, from the positions of `record` that have been read.
    pub fn read_head(&mut self, history: &mut History, batch: &PlacedBatch, record: Range<u64>) {
        loop {
            let from = record.start + self.head.len();
            let to = record
                .end
                .min(from + self.origin.wanted_for_head(self.head.len()));
            // A scan that starts inside a record starts where no hit across the origin can reach.
            if to <= from || from < history.start() {
                return;
            }
            let letters = &mut self.letters;
            letters.clear();
            let offset = history.read(batch, from..to, letters);
            if from == record.start {
                self.first_offset = offset;
            }
            let taken = self.origin.extend_head(letters);
            self.head.push(&letters[..taken]);
            // Only a history that has failed gives no letters.
            if letters.is_empty() {
                return;
            }
        }
    }

    /// Takes the next site of the record that starts at `first`, and says whether it must wait.
    pub fn must_wait(&mut self, hit: Hit, first: u64) -> bool {
        self.origin.must_wait(hit, first..first + self.head.len())
    }

    /// Keeps a site for later.
    pub fn hold(&mut self, site: SiteHit, offset: u64, letters: &mut Pieces) {
        let hit = site.hit;
        let numbers: [u64; SITE_NUMBERS] = [
            hit.start,
            hit.end,
            hit.pattern.into(),
            hit.errors.into(),
            offset,
            site.is_on_both_strands.into(),
        ];
        self.waiting.push_numbers(&numbers);
        letters(&mut |piece| self.waiting.push(piece));
    }

    /// Takes out each waiting site, with its offset and its letters.
    pub fn release(&mut self, mut take: impl FnMut(SiteHit, u64, &mut Pieces)) {
        let numbers_end = size_of::<[u64; SITE_NUMBERS]>() as u64;
        while self.has_waiting_sites() {
            let [start, end, number, errors, offset, is_on_both_strands] =
                self.waiting.numbers_at(0);
            if self.waiting.has_failed() {
                return;
            }
            let site = SiteHit {
                hit: Hit {
                    errors: errors as u16,
                    ..Hit::exact(start, end, number as u32)
                },
                is_on_both_strands: is_on_both_strands != 0,
            };
            let site_end = numbers_end + if self.has_letters { end - start } else { 0 };
            take(site, offset, &mut |visit| {
                self.waiting.visit(numbers_end..site_end, visit);
            });
            self.waiting.drop_first(site_end);
        }
    }

    /// The hits that cross the origin of `record`, which has ended. They end past its end.
    pub fn crossing_hits(
        &mut self,
        history: &mut History,
        batch: &PlacedBatch,
        record: Range<u64>,
    ) -> Result<Vec<Hit>, Limit> {
        self.read_head(history, batch, record.clone());
        self.origin
            .crossing_hits(history, batch, &mut self.head, record)
    }
}
