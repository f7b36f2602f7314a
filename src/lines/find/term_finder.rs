//! Steps each part of one plan through a line: its matchers of fixed strings, and its regexes
//! behind their prefilters.

use super::literal_finder::{Goal, LiteralFinder, Step};
use super::regex_filter::RegexFilter;
use crate::matcher::line::Line;
use crate::matcher::regex::{LiteralPrefilter, Progress, RegexScanner, Want};
use crate::matcher::{Hit, NO_MORE, Scanner, SearchResult};
use crate::plan::text::TextPlan;
use crate::sizes::Sizes;

/// A *part* is an index into the literals, and on from their end into the regexes.
pub struct TermFinder<'a> {
    plan: &'a TextPlan,
    pub literals: Vec<LiteralFinder<'a>>,
    regexes: Vec<RegexScanner<'a>>,
    filter: RegexFilter<'a>,
    /// The regexes that may match in the current line.
    candidates: Vec<usize>,
    /// A line shorter than this may be copied, to prefilter all the regexes at once.
    short_line: usize,
    scratch: Vec<u8>,
}

impl<'a> TermFinder<'a> {
    pub fn new(plan: &'a TextPlan, sizes: Sizes) -> Self {
        let literal_finder = |part| LiteralFinder::new(part, plan.options, sizes);
        TermFinder {
            plan,
            literals: plan.literals.iter().map(literal_finder).collect(),
            regexes: plan
                .regexes
                .iter()
                .map(|part| RegexScanner::new(&part.regex))
                .collect(),
            filter: RegexFilter::new(plan),
            candidates: Vec::new(),
            short_line: sizes.window / 4,
            scratch: Vec::new(),
        }
    }

    /// Turns to a line, and gives `add_part` each part that may match in it.
    #[inline]
    pub fn begin(
        &mut self,
        line: &mut dyn Line,
        mut add_part: impl FnMut(usize),
    ) -> SearchResult<()> {
        for (part, literal) in self.literals.iter_mut().enumerate() {
            literal.begin(line.start());
            add_part(part);
        }
        self.find_candidates(line)?;
        for &regex in &self.candidates {
            self.regexes[regex].start_line(line)?;
            add_part(self.literals.len() + regex);
        }
        Ok(())
    }

    /// Lists the regexes that may match. That is all of them if they are few, or the line is long.
    fn find_candidates(&mut self, line: &mut dyn Line) -> SearchResult<()> {
        self.candidates.clear();
        if self.filter.has_choice() {
            let start = line.start();
            line.copy(start..start + self.short_line as u64, &mut self.scratch)?;
            if self.scratch.len() < self.short_line {
                return Ok(self.filter.all_in(&self.scratch, &mut self.candidates)?);
            }
        }
        self.candidates.extend(0..self.regexes.len());
        Ok(())
    }

    /// Moves a regex on. It starts a new search at `restart`, if that is given.
    pub fn step_regex(
        &mut self,
        line: &mut dyn Line,
        regex: usize,
        goal: Goal,
        restart: Option<u64>,
    ) -> SearchResult<Step> {
        let scanner = &mut self.regexes[regex];
        if let Some(offset) = restart {
            // After an empty match at the end of the line, the offset is past that end.
            if offset > line.start() && line.piece(offset - 1)?.bytes.is_empty() {
                return Ok(Step::Done);
            }
            scanner.begin(line, offset)?;
        }

        let want = if goal == Goal::Any {
            Want::Any
        } else {
            Want::Position
        };
        let progress = match self.filter.strings_of(regex) {
            Some(prefilter) => {
                let skip: &mut LiteralPrefilter = &mut |bytes| first_end(prefilter, bytes);
                scanner.step(line, want, Some(skip))?
            }
            _ => scanner.step(line, want, None)?,
        };
        Ok(match progress {
            Progress::Found(bytes) => {
                let pattern = self.plan.regexes[regex].pattern;
                Step::Found(Hit::exact(bytes.start, bytes.end, pattern))
            }
            Progress::NoneBefore(offset) => Step::NoneBefore(offset),
            Progress::Done => Step::Done,
        })
    }
}

/// Where the first hit of `scanner` in `bytes` ends, or their length if there is none.
fn first_end(scanner: &mut dyn Scanner, bytes: &[u8]) -> usize {
    let mut end = bytes.len();
    scanner.reset(0);
    scanner.feed(bytes, &mut |hit| {
        end = end.min(hit.end as usize);
        NO_MORE
    });
    end
}
