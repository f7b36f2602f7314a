//! Narrows a search for one regex to the lines that hold a string that it requires.
//!
//! Those lines are copied side by side, since a regex is many times quicker over a block of
//! lines than over each alone.

use crate::matcher::regex::Lines;
use crate::matcher::{NO_MORE, Scanner, SearchResult};
use crate::offset_map::OffsetMap;
use std::ops::Range;

/// Copying stops paying once it has taken one part in this many of the text, and the allowance.
const MAX_SHARE: usize = 3;
const ALLOWANCE: usize = 512;

#[derive(Default)]
pub struct Gatherer {
    text: Vec<u8>,
    /// Has an anchor at the start of each line in `text`.
    offsets: OffsetMap<usize>,
}

impl Gatherer {
    /// Has `search` add to `found` for all the lines in which `prefilter` has a hit, and perhaps
    /// for others. What it adds is then moved to its place in `lines`.
    pub fn search(
        &mut self,
        prefilter: Option<&mut (dyn Scanner + '_)>,
        lines: Lines,
        found: &mut Vec<Range<usize>>,
        mut search: impl FnMut(Lines, &mut Vec<Range<usize>>) -> SearchResult<()>,
    ) -> SearchResult<()> {
        let Some(prefilter) = prefilter else {
            return search(lines, found);
        };
        let rest = self.gather(prefilter, lines);
        let mut first_new = found.len();
        search(
            Lines {
                text: &self.text,
                ..lines
            },
            found,
        )?;
        for range in &mut found[first_new..] {
            let shift = self.offsets.original(range.start) - range.start;
            *range = range.start + shift..range.end + shift;
        }

        first_new = found.len();
        search(lines.part(rest..lines.text.len()), found)?;
        for range in &mut found[first_new..] {
            *range = range.start + rest..range.end + rest;
        }
        Ok(())
    }

    /// Copies the lines that have a hit. Returns the start of those that are left, if hits are too
    /// many to go on.
    fn gather(&mut self, prefilter: &mut dyn Scanner, lines: Lines) -> usize {
        self.text.clear();
        self.offsets.clear();
        let mut from = 0;
        let mut rest = None;
        prefilter.reset(0);
        prefilter.feed(lines.text, &mut |hit| {
            if rest.is_none() && hit.start >= from as u64 {
                let start = lines.line_start(from, hit.start as usize);
                from = lines.line_end(hit.end as usize) + 1;
                let gathered = self.text.len() + from - start;
                if gathered > from / MAX_SHARE + ALLOWANCE {
                    rest = Some(start);
                } else {
                    self.offsets.add_anchor(self.text.len(), start);
                    self.text.extend_from_slice(&lines.text[start..from]);
                }
            }
            if rest.is_some() { NO_MORE } else { from as u64 }
        });
        rest.unwrap_or(lines.text.len())
    }
}
