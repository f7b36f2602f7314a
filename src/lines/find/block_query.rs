//! Finds which of the whole lines or entries in a block meet the query.
//!
//! Only the rarest of the required terms is sought in all the text. What it leaves is copied side
//! by side for the next term, so that each runs at the speed of its prefilter on ever less text.

use super::block_finder::BlockFinder;
use crate::matcher::SearchResult;
use crate::matcher::regex::Lines;
use crate::plan::query::Query;
use std::ops::Range;

/// The terms are put in order again each time this much text has gone by.
const REORDER_BYTES: usize = 2 << 20;
/// About how much text they are all tried on for that.
const SAMPLE_BYTES: usize = 32 << 10;

pub struct BlockQuery<'a> {
    query: &'a Query,
    /// By term.
    finders: Vec<BlockFinder<'a>>,
    entry_start: Option<BlockFinder<'a>>,
    /// The indexes of the terms, in the order in which they are sought. A required one is first.
    order: Vec<usize>,
    /// By term, how many lines it has matched in samples. Old samples count for less.
    sampled_lines: Vec<usize>,
    bytes_to_reorder: usize,
    /// All the entries of the text.
    entries: Vec<Range<u32>>,
    /// The lines or entries that no term has ruled out.
    candidates: Vec<Range<u32>>,
    gathered: Vec<u8>,
}

/// What is selected from the whole entries of some text.
pub struct SelectedEntries<'s> {
    pub selected: &'s [Range<u32>],
    /// Where the last entry starts. That one may not be whole, so it is left out.
    pub end: usize,
}

impl<'a> BlockQuery<'a> {
    pub fn new(query: &'a Query) -> Self {
        let finders = query.terms.iter().map(|term| BlockFinder::new(&term.plan));
        BlockQuery {
            query,
            finders: finders.collect(),
            entry_start: query.entry_start.as_ref().map(BlockFinder::new),
            order: (0..query.terms.len()).collect(),
            sampled_lines: vec![0; query.terms.len()],
            bytes_to_reorder: 0,
            entries: Vec::new(),
            candidates: Vec::new(),
            gathered: Vec::new(),
        }
    }

    /// The finder of the main patterns.
    pub fn main(&mut self) -> &mut BlockFinder<'a> {
        &mut self.finders[0]
    }

    /// The lines that match, in order and with their terminators. Only the first `wanted` are sure
    /// to be there.
    pub fn matching_lines(&mut self, lines: Lines, wanted: u64) -> SearchResult<&[Range<u32>]> {
        if self.finders.len() == 1 {
            return self.finders[0].matching_lines(lines, wanted);
        }
        self.reorder_if_due(lines)?;
        let found = self.finders[self.order[0]].matching_lines(lines, u64::MAX)?;
        found.clone_into(&mut self.candidates);
        self.apply_later_terms(lines)?;
        Ok(&self.candidates)
    }

    /// Whether a term matches in any of `lines`.
    pub fn has_match(&mut self, term: usize, lines: Lines) -> SearchResult<bool> {
        Ok(!self.finders[term].matching_lines(lines, 1)?.is_empty())
    }

    /// Where the first of `lines` that starts an entry is.
    pub fn first_entry_start(&mut self, lines: Lines) -> SearchResult<Option<usize>> {
        let Some(finder) = &mut self.entry_start else {
            return Ok(Some(0));
        };
        let starts = finder.matching_lines(lines, 1)?;
        Ok(starts.first().map(|line| line.start as usize))
    }

    /// The entries that match, or if `invert` those that do not. `lines` must start with an entry.
    pub fn select_entries(
        &mut self,
        lines: Lines,
        invert: bool,
    ) -> SearchResult<SelectedEntries<'_>> {
        let end = self.find_entries(lines)?;
        self.candidates.clear();
        if end > 0 {
            let lines = lines.part(0..end);
            self.reorder_if_due(lines)?;
            let found = self.finders[self.order[0]].matching_lines(lines, u64::MAX)?;
            let mut found = Matching(found);
            let entries = self.entries.iter().cloned();
            self.candidates
                .extend(entries.filter(|entry| found.take_before(entry.end)));
            self.apply_later_terms(lines)?;
        }
        let mut selected = &self.candidates;
        if invert {
            let mut matching = Matching(&self.candidates);
            self.entries
                .retain(|entry| !matching.take_before(entry.end));
            selected = &self.entries;
        }
        Ok(SelectedEntries { selected, end })
    }

    /// Lists the entries but the last, and returns where that starts.
    fn find_entries(&mut self, lines: Lines) -> SearchResult<usize> {
        self.entries.clear();
        let mut start = 0;
        if let Some(finder) = &mut self.entry_start {
            for line in finder.matching_lines(lines, u64::MAX)? {
                if line.start > 0 {
                    self.entries.push(start..line.start);
                    start = line.start;
                }
            }
        }
        Ok(start as usize)
    }

    /// Drops the candidates that any term but the first rules out.
    fn apply_later_terms(&mut self, lines: Lines) -> SearchResult<()> {
        for &term in &self.order[1..] {
            if self.candidates.is_empty() {
                break;
            }
            self.gathered.clear();
            for candidate in &self.candidates {
                let text = &lines.text[candidate.start as usize..candidate.end as usize];
                self.gathered.extend_from_slice(text);
            }
            let gathered = Lines {
                text: &self.gathered,
                ..lines
            };
            let mut found = Matching(self.finders[term].matching_lines(gathered, u64::MAX)?);
            let excludes = self.query.terms[term].excludes;
            let mut end = 0;
            self.candidates.retain(|candidate| {
                end += candidate.end - candidate.start;
                found.take_before(end) != excludes
            });
        }
        Ok(())
    }

    /// Puts the required terms in order of how seldom they match.
    fn reorder_if_due(&mut self, lines: Lines) -> SearchResult<()> {
        let required = self.query.required_terms();
        let length = lines.text.len();
        self.bytes_to_reorder = self.bytes_to_reorder.saturating_sub(length);
        if required == 1 || self.bytes_to_reorder > 0 {
            return Ok(());
        }
        self.bytes_to_reorder = REORDER_BYTES;
        let sample = lines.part(0..lines.line_end(SAMPLE_BYTES.min(length - 1)) + 1);
        for term in 0..required {
            let found = self.finders[term].matching_lines(sample, u64::MAX)?;
            let sampled = &mut self.sampled_lines[term];
            *sampled = *sampled - *sampled / 8 + found.len();
        }
        self.order[..required].sort_by_key(|&term| self.sampled_lines[term]);
        Ok(())
    }
}

/// Matching lines or entries, in order, that are yet to be accounted for.
struct Matching<'m>(&'m [Range<u32>]);

impl Matching<'_> {
    /// Takes those that start before `end`, and says whether there were any.
    #[inline]
    fn take_before(&mut self, end: u32) -> bool {
        let count = self.0.iter().take_while(|found| found.start < end).count();
        self.0 = &self.0[count..];
        count > 0
    }
}
