//! Answers what is asked of one line, of any length: where its matches are, whether it meets the
//! query, and whether it starts an entry.

use super::block_query::BlockQuery;
use super::converted_line::LineConverter;
use super::literal_finder::Goal;
use super::merge::{Merger, TermHit};
use super::term_finder::TermFinder;
use crate::matcher::line::Line;
use crate::matcher::regex::Lines;
use crate::matcher::{Hit, SearchResult};
use crate::plan::query::Query;
use crate::plan::text::TextPlan;
use crate::sizes::Sizes;

/// Whose matches are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terms {
    Main,
    /// Those of `--and` as well.
    Required,
}

pub struct LineFinder<'a> {
    query: &'a Query,
    /// Has the terms of the query.
    merger: Merger<'a>,
    /// Has one term, which matches the first line of an entry.
    entry_start: Option<(Merger<'a>, LineConverter<'a>)>,
    /// Under `--entry`, takes the inner lines of a long entry many at a time.
    block_query: Option<BlockQuery<'a>>,
    /// How many terms, from the first, must match.
    required: usize,
    /// By term, whether it has matched in the entry that is being judged.
    has_matched: Vec<bool>,
    converter: LineConverter<'a>,
}

impl<'a> LineFinder<'a> {
    pub fn new(query: &'a Query, sizes: Sizes) -> Self {
        let term_finder = |plan| TermFinder::new(plan, sizes);
        let terms = query.terms.iter().map(|term| term_finder(&term.plan));
        let converter =
            |plan: &'a TextPlan| LineConverter::new(plan.conversion(), sizes.largest_page);
        LineFinder {
            query,
            merger: Merger::new(terms.collect()),
            entry_start: query
                .entry_start
                .as_ref()
                .map(|plan| (Merger::new(vec![term_finder(plan)]), converter(plan))),
            block_query: query.entry_start.is_some().then(|| BlockQuery::new(query)),
            required: query.required_terms(),
            has_matched: vec![false; query.terms.len()],
            converter: converter(query.main()),
        }
    }

    /// Lets the matchers that can do so count their occurrences, and not report them. The query
    /// must not be compound, since they would count in lines that are not selected.
    pub fn count_only(&mut self) {
        for literal in &mut self.merger.terms[0].literals {
            literal.count_only();
        }
    }

    /// Visits each pattern whose occurrences were counted and not reported, with their number.
    pub fn take_counts(&mut self, visit: &mut dyn FnMut(u32, u64)) {
        for literal in &mut self.merger.terms[0].literals {
            literal.take_counts(visit);
        }
    }

    #[inline]
    pub fn has_entries(&self) -> bool {
        self.entry_start.is_some()
    }

    #[inline]
    pub fn is_compound(&self) -> bool {
        self.query.is_compound()
    }

    /// Without `--entry`, every line starts one.
    pub fn starts_entry(&mut self, line: &mut dyn Line) -> SearchResult<bool> {
        let Some((merger, converter)) = &mut self.entry_start else {
            return Ok(true);
        };
        converter.begin(line)?;
        converter.with(line, |line| {
            merger.begin(line, 0..1, Goal::Any, 0)?;
            Ok(merger.next(line)?.is_some())
        })
    }

    /// Where the first of `lines` that starts an entry is.
    pub fn first_entry_start(&mut self, lines: Lines) -> SearchResult<Option<usize>> {
        match &mut self.block_query {
            Some(block_query) => block_query.first_entry_start(lines),
            None => Ok(Some(0)),
        }
    }

    /// Whether a line, taken by itself, meets the query.
    pub fn is_match(&mut self, line: &mut dyn Line) -> SearchResult<bool> {
        self.begin_entry();
        let verdict = self.judge(line)?;
        Ok(verdict.unwrap_or_else(|| self.has_all_required()))
    }

    /// Forgets the lines that were judged.
    pub fn begin_entry(&mut self) {
        self.has_matched.fill(false);
    }

    /// Takes in one more line of an entry. As soon as no later text can change it, returns whether
    /// the entry meets the query.
    pub fn judge(&mut self, line: &mut dyn Line) -> SearchResult<Option<bool>> {
        let Self {
            merger,
            has_matched,
            required,
            ..
        } = self;
        self.converter.begin(line)?;
        self.converter.with(line, |line| {
            let unmatched = (0..has_matched.len()).filter(|&term| !has_matched[term]);
            merger.begin(line, unmatched, Goal::Any, 0)?;
            while let Some(TermHit { term, .. }) = merger.next(line)? {
                if let Some(verdict) = note_match(has_matched, *required, term) {
                    return Ok(Some(verdict));
                }
                merger.drop_term(term);
            }
            Ok(None)
        })
    }

    /// The same for many whole lines of an entry.
    pub fn judge_lines(&mut self, lines: Lines) -> SearchResult<Option<bool>> {
        for term in 0..self.has_matched.len() {
            if let Some(block_query) = &mut self.block_query
                && !self.has_matched[term]
                && block_query.has_match(term, lines)?
                && let Some(verdict) = note_match(&mut self.has_matched, self.required, term)
            {
                return Ok(Some(verdict));
            }
        }
        Ok(None)
    }

    /// Whether the entry meets the query, once all its lines are judged and there is no verdict.
    pub fn has_all_required(&self) -> bool {
        !self.has_matched[..self.required].contains(&false)
    }

    /// Visits the occurrences of the main patterns.
    #[inline]
    pub fn visit_occurrences(
        &mut self,
        line: &mut dyn Line,
        mut visit: impl FnMut(Hit),
    ) -> SearchResult<()> {
        self.begin(line, Terms::Main, Goal::Occurrences, 0)?;
        while let Some(hit) = self.next(line)? {
            visit(hit);
        }
        Ok(())
    }

    /// The first match that `-o` would print, or an empty one before it.
    pub fn first_match(&mut self, line: &mut dyn Line) -> SearchResult<Option<Hit>> {
        self.begin(line, Terms::Required, Goal::Leftmost, 0)?;
        self.next(line)
    }

    /// Turns to a line. The `margin` bytes before each match will be held with it.
    pub fn begin(
        &mut self,
        line: &mut dyn Line,
        terms: Terms,
        goal: Goal,
        margin: u64,
    ) -> SearchResult<()> {
        let terms = match terms {
            Terms::Main => 0..1,
            Terms::Required => 0..self.required,
        };
        self.converter.begin(line)?;
        self.converter
            .with(line, |line| self.merger.begin(line, terms, goal, margin))
    }

    /// The next match. Its text, with the margin, is held until the next call.
    #[inline]
    pub fn next(&mut self, line: &mut dyn Line) -> SearchResult<Option<Hit>> {
        let found = self.converter.with(line, |line| self.merger.next(line))?;
        let Some(TermHit { term, mut hit }) = found else {
            return Ok(None);
        };
        if let Some(mut converted) = self.converter.of(line) {
            hit.start = converted.original(hit.start)?;
            hit.end = converted.original(hit.end)?;
        }
        hit.pattern += self.query.terms[term].first_id;
        Ok(Some(hit))
    }
}

/// Notes that a term has matched, and returns the verdict if that settles it. The first `required`
/// terms must match, and the others must not.
fn note_match(has_matched: &mut [bool], required: usize, term: usize) -> Option<bool> {
    if term >= required {
        return Some(false);
    }
    has_matched[term] = true;
    (!has_matched.contains(&false)).then_some(true)
}
