//! The ways to judge a record as a whole: by its name, by its header, or by what it has in common
//! with the patterns.

use super::record::Record;
use crate::lines::LineFinder;
use crate::matcher::SearchResult;
use crate::matcher::line::SliceLine;
use crate::matcher::subsequence::Comparisons;
use crate::plan::sequences::Names;
use crate::syntax::header::record_name;

pub enum RecordJudge<'a> {
    Names(&'a Names),
    Headers(Box<LineFinder<'a>>),
    Subsequences(Comparisons<'a>),
}

impl RecordJudge<'_> {
    /// Judges a record that has just been opened, as far as its header allows.
    pub fn open(&mut self, record: &mut Record, header: Option<&[u8]>) -> SearchResult<()> {
        match (self, header) {
            (RecordJudge::Names(names), _) => names.find(&record.name, |pattern| {
                record.has_hit = true;
                record.patterns.insert(pattern);
            }),
            (RecordJudge::Headers(finder), Some(header)) => {
                record_name(header).clone_into(&mut record.name);
                let line = &mut SliceLine {
                    bytes: header,
                    start: 0,
                };
                record.has_hit = finder.is_match(line)?;
                if record.has_hit && record.patterns.is_wanted() {
                    finder.visit_occurrences(line, |hit| record.add_hit(hit.pattern))?;
                }
            }
            (RecordJudge::Headers(_), None) => {}
            (RecordJudge::Subsequences(comparisons), _) => comparisons.reset(),
        }
        Ok(())
    }

    /// Takes the next codes of the current record.
    pub fn feed(&mut self, codes: &[u8]) {
        if let RecordJudge::Subsequences(comparisons) = self {
            comparisons.feed(codes);
        }
    }

    /// Whether the header alone settles the verdict, and the bases have no say.
    pub fn needs_only_header(&self) -> bool {
        !matches!(self, RecordJudge::Subsequences(_))
    }
}
