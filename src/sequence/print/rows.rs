//! Counts the rows of sites, and prints them.

use super::records::Record;
use crate::matcher::Hit;
use crate::patterns::Patterns;
use crate::plan::sequences::Motifs;
use crate::sequence::options::Options;
use crate::sink::events::{Pieces, Site, SitePrinter, Strand};

/// What makes one row.
#[derive(Clone, Copy)]
pub struct Found {
    pub hit: Hit,
    /// Whether the reverse strand has a hit just here too. That one has the next number.
    pub is_on_both_strands: bool,
}

impl From<Hit> for Found {
    #[inline]
    fn from(hit: Hit) -> Found {
        Found {
            hit,
            is_on_both_strands: false,
        }
    }
}

impl Found {
    /// What is left of the row, with only the hits for which `stands` is true.
    pub fn filter(self, stands: impl Fn(&Hit) -> bool) -> Option<Found> {
        let twin = Some(twin_of(self.hit)).filter(|twin| self.is_on_both_strands && stands(twin));
        if !stands(&self.hit) {
            return twin.map(Found::from);
        }
        Some(Found {
            is_on_both_strands: twin.is_some(),
            ..self
        })
    }
}

/// The hit on the reverse strand that has the place and the pattern of `hit`.
pub fn twin_of(hit: Hit) -> Hit {
    Hit {
        pattern: hit.pattern | 1,
        ..hit
    }
}

pub struct Rows<'a> {
    motifs: &'a Motifs,
    patterns: &'a Patterns,
    options: Options,
    /// The rows of this input or span so far.
    pub count: u64,
    /// By pattern, the rows of all inputs and spans; empty unless they are tallied.
    pub tally: Vec<u64>,
}

impl<'a> Rows<'a> {
    pub fn new(motifs: &'a Motifs, patterns: &'a Patterns, options: Options) -> Self {
        let tallied = if options.tallies_sites() {
            patterns.len()
        } else {
            0
        };
        Rows {
            motifs,
            patterns,
            options,
            count: 0,
            tally: vec![0; tallied],
        }
    }

    #[inline]
    pub fn count_row(&mut self, hit: Hit) {
        self.count += 1;
        if self.options.tally {
            self.tally[Motifs::pattern_of(hit.pattern)] += 1;
        }
    }

    /// Counts a row, and prints it if rows are printed, unless the limit has been reached.
    #[inline]
    pub fn select(
        &mut self,
        record: &Record,
        found: Found,
        offset: u64,
        letters: &mut Pieces,
        printer: &mut impl SitePrinter,
    ) {
        if self.count >= self.options.max_count {
            return;
        }
        let hit = found.hit;
        self.count_row(hit);
        if self.options.print {
            let (pattern, mut strand) = self.motifs.identify(hit.pattern);
            if found.is_on_both_strands {
                strand = Strand::Both;
            }
            let site = Site {
                record: &record.name,
                start: hit.start - record.first_base,
                end: hit.end - record.first_base,
                pattern: self.patterns.info(pattern),
                errors: hit.errors,
                strand,
                offset,
            };
            printer.site(site, letters);
        }
    }
}
