//! The ways to judge a record as a whole: by its name, by its header, or by what it has in common
//! with the patterns.

use super::record_hits::RecordHits;
use crate::lines::LineFinder;
use crate::list::entries::record_name;
use crate::matcher::subsequence::Comparison;
use crate::patterns::Patterns;
use crate::plan::sequences::Names;
use crate::sequence::options::Target;
use crate::sequence::print::records::Record;
use crate::sink::events::{SitePrinter, Subsequence};
use crate::sizes::Sizes;
use std::io;

pub enum RecordJudge<'a> {
    Names(&'a Names),
    Headers(Box<LineFinder<'a>>),
    Subsequences(RecordSubsequences<'a>),
}

impl<'a> RecordJudge<'a> {
    /// There is none for motifs.
    pub fn new(
        target: &'a Target,
        patterns: &'a Patterns,
        prints_rows: bool,
        sizes: Sizes,
    ) -> Option<Self> {
        Some(match target {
            Target::Motifs(_) => return None,
            Target::Names(names) => RecordJudge::Names(names),
            Target::Headers(query) => RecordJudge::Headers(Box::new(LineFinder::new(query, sizes))),
            Target::Subsequences(subsequences) => RecordJudge::Subsequences(RecordSubsequences {
                comparisons: subsequences.comparisons(prints_rows),
                shortest: subsequences.shortest,
                patterns,
                prints_rows,
                spelling: Vec::new(),
            }),
        })
    }

    /// Judges a record that has just been opened, as far as its header allows.
    pub fn open(
        &mut self,
        record: &mut Record,
        header: Option<&[u8]>,
        hits: &mut RecordHits,
    ) -> io::Result<()> {
        match (self, header) {
            (RecordJudge::Names(names), _) => names.find(&record.name, |pattern| {
                hits.add(pattern);
                record.has_hit = true;
            }),
            (RecordJudge::Headers(finder), Some(header)) => {
                record_name(header).clone_into(&mut record.name);
                record.has_hit = hits.search_header(finder, header)?;
            }
            (RecordJudge::Headers(_), None) => {}
            (RecordJudge::Subsequences(subsequences), _) => {
                let comparisons = &mut subsequences.comparisons;
                comparisons.iter_mut().for_each(Comparison::reset);
            }
        }
        Ok(())
    }

    /// Takes the next codes of the current record.
    pub fn feed(&mut self, codes: &[u8]) {
        if let RecordJudge::Subsequences(subsequences) = self {
            for comparison in &mut subsequences.comparisons {
                comparison.feed(codes);
            }
        }
    }
}

pub struct RecordSubsequences<'a> {
    /// By pattern.
    comparisons: Vec<Comparison<'a>>,
    shortest: usize,
    patterns: &'a Patterns,
    prints_rows: bool,
    spelling: Vec<u8>,
}

impl RecordSubsequences<'_> {
    /// Takes up to `limit` subsequences that are long enough from a record that has ended, and
    /// says how many there were.
    pub fn close(
        &mut self,
        record: &mut Record,
        hits: &mut RecordHits,
        limit: u64,
        printer: &mut impl SitePrinter,
    ) -> u64 {
        let mut count = 0;
        for (pattern, comparison) in self.comparisons.iter().enumerate() {
            let length = comparison.length();
            if length < self.shortest || count == limit {
                continue;
            }
            count += 1;
            record.has_hit = true;
            hits.add(pattern as u32);
            if self.prints_rows {
                comparison.spell(&mut self.spelling);
                let subsequence = Subsequence {
                    length: length as u64,
                    pattern: self.patterns.info(pattern),
                    text: &self.spelling,
                };
                printer.subsequence(&record.name, subsequence);
            }
        }
        count
    }
}
