//! Finds which of the whole lines in a block match, or all the matches in them.
//!
//! All the lines are searched at once, and line ends are looked for only round a hit, so text
//! without hits goes by at the speed of the prefilter.

use super::bounds;
use super::gather::Gatherer;
use super::regex_filter::RegexFilter;
use crate::convert::Converted;
use crate::matcher::cut::Cutter;
use crate::matcher::regex::{BlockScanner, Lines, Streams};
use crate::matcher::{EVERY_HIT, Hit, NO_MORE, Scanner, SearchResult};
use crate::plan::text::TextPlan;
use std::ops::Range;

/// A regex is given about this much at a time, so that little is wasted when few
/// lines are wanted.
const REGEX_CHUNK: usize = 32 << 10;

pub struct BlockFinder<'a> {
    plan: &'a TextPlan,
    literals: Vec<Box<dyn Scanner + 'a>>,
    regexes: Vec<BlockScanner<'a>>,
    filter: RegexFilter<'a>,
    scratch: Scratch,
    lines: Vec<Range<u32>>,
    matches: Vec<Range<usize>>,
    /// The text as the matchers see it, if it has to be converted.
    converted: Converted,
}

/// The memory that all the regexes share.
#[derive(Default)]
struct Scratch {
    streams: Streams,
    gatherer: Gatherer,
}

/// The matches in the first lines of some text.
pub struct FirstMatches<'m> {
    /// Those that `-o` would print, and the empty ones between them.
    pub matches: &'m [Range<usize>],
    /// Where those lines end.
    pub end: usize,
}

impl<'a> BlockFinder<'a> {
    pub fn new(plan: &'a TextPlan) -> Self {
        let literals = plan.literals.iter().map(|part| part.matcher.scanner());
        let regexes = plan.regexes.iter();
        let tuning = plan.options.tuning;
        BlockFinder {
            plan,
            literals: literals.collect(),
            regexes: regexes
                .map(|part| BlockScanner::new(&part.regex, tuning))
                .collect(),
            filter: RegexFilter::new(plan),
            scratch: Scratch::default(),
            lines: Vec::new(),
            matches: Vec::new(),
            converted: Converted::default(),
        }
    }

    /// Whether [`BlockFinder::first_matches`] can be used. With several parts, which match is next
    /// depends on them all.
    pub fn finds_matches(&self) -> bool {
        match (&self.plan.literals[..], &self.regexes[..]) {
            ([part], []) => part.hits_are_plain,
            ([], [_]) => true,
            _ => false,
        }
    }

    /// The matches in the first lines of `lines`. It takes few enough that they stay in the cache
    /// until they are printed.
    pub fn first_matches(&mut self, lines: Lines) -> SearchResult<FirstMatches<'_>> {
        let end = chunk_end(lines, 0);
        if self.search_converted(lines.part(0..end), Self::find_matches)? {
            let converted = &self.converted;
            for found in &mut self.matches {
                *found = converted.original(found.start)..converted.original(found.end);
            }
        }
        let matches = &self.matches;
        Ok(FirstMatches { matches, end })
    }

    /// The lines that match, in order and with their terminators. Only the first `wanted` are sure
    /// to be there.
    pub fn matching_lines(&mut self, lines: Lines, wanted: u64) -> SearchResult<&[Range<u32>]> {
        if self.search_converted(lines, |finder, lines| finder.find_lines(lines, wanted))? {
            let original = |at: u32| self.converted.original_line_start(at as usize) as u32;
            for line in &mut self.lines {
                *line = original(line.start)..original(line.end);
            }
        }
        Ok(&self.lines)
    }

    /// Has `search` go through `lines`, as the matchers are to see them. Says whether they
    /// had to be converted, so that what was found is at offsets in `self.converted`.
    fn search_converted(
        &mut self,
        lines: Lines,
        search: impl FnOnce(&mut Self, Lines) -> SearchResult<()>,
    ) -> SearchResult<bool> {
        let conversion = self.plan.conversion();
        if lines.ascii || !conversion.changes_text() {
            search(self, lines)?;
            return Ok(false);
        }
        let mut converted = std::mem::take(&mut self.converted);
        converted.convert(lines.text, conversion);
        let text = converted.text();
        let ascii = text.is_ascii();
        let outcome = search(
            self,
            Lines {
                text,
                ascii,
                ..lines
            },
        );
        self.converted = converted;
        outcome.map(|()| true)
    }

    fn find_matches(&mut self, lines: Lines) -> SearchResult<()> {
        self.matches.clear();
        if let [part] = &self.plan.literals[..] {
            let dialect = self.plan.options.dialect;
            self.literals[0].reset(0);
            self.literals[0].feed(lines.text, &mut |hit| {
                let found = hit.start as usize..hit.end as usize;
                if bounds::accepts(part.bounds, dialect, lines.text, found.clone()) {
                    keep_if_leftmost(&mut self.matches, found);
                }
                EVERY_HIT
            });
        } else {
            let Scratch { streams, gatherer } = &mut self.scratch;
            let regex = &mut self.regexes[0];
            gatherer.search(
                self.filter.strings_of(0),
                lines,
                &mut self.matches,
                |lines, found| regex.matches(lines, streams, found),
            )?;
        }
        Ok(())
    }

    fn find_lines(&mut self, lines: Lines, wanted: u64) -> SearchResult<()> {
        let plan = self.plan;
        let dialect = plan.options.dialect;
        let text = lines.text;
        self.lines.clear();
        let mut matches = Matches {
            all: lines,
            lines: &mut self.lines,
            wanted,
        };

        for (part, scanner) in plan.literals.iter().zip(&mut self.literals) {
            let mut from = 0;
            matches.wanted = wanted;
            scanner.reset(0);
            scanner.feed(text, &mut |hit: Hit| {
                let found = hit.start as usize..hit.end as usize;
                if found.start >= from && bounds::accepts(part.bounds, dialect, text, found.clone())
                {
                    from = matches.add(lines.line_around(from, found));
                }
                from as u64
            });
        }
        matches.wanted = wanted;
        if plan.prefiltered == 1 {
            let strings = self.filter.strings_of(0);
            matches.add_by_regex(&mut self.regexes[0], strings, &mut self.scratch, 0)?;
        } else {
            matches.add_by_strings(&mut self.filter, &mut self.regexes)?;
        }
        matches.wanted = wanted;
        let rest = matches.add_by_set(&mut self.filter, &mut self.regexes)?;
        let others = &mut self.regexes[plan.prefiltered..];
        for regex in others.iter_mut().take_while(|_| rest < text.len()) {
            matches.wanted = wanted;
            matches.add_by_regex(regex, None, &mut self.scratch, rest)?;
        }

        if plan.literals.len() + plan.regexes.len() > 1 {
            self.lines.sort_by_key(|line| line.start);
            self.lines.dedup();
        }
        Ok(())
    }

    /// The part of `text` between two places that no fixed string comes near.
    pub fn inner_part(&mut self, cutter: Cutter, text: &[u8]) -> Option<Range<usize>> {
        let mut scanners: Vec<_> = self.literals.iter_mut().map(Box::as_mut).collect();
        cutter.inner_part(&mut scanners, text)
    }
}

/// Where the lines that start at `from` are cut, so that they make about one [`REGEX_CHUNK`].
fn chunk_end(lines: Lines, from: usize) -> usize {
    lines.line_end((from + REGEX_CHUNK).min(lines.text.len() - 1)) + 1
}

/// Keeps `matches` as the longest at the leftmost start, and so on from its end. `found` ends no
/// earlier than any hit before it, so it covers whatever was dropped for those that it displaces.
#[inline]
fn keep_if_leftmost(matches: &mut Vec<Range<usize>>, found: Range<usize>) {
    let previous = matches.iter().rposition(|kept| kept.start < found.start);
    if previous.is_none_or(|index| matches[index].end <= found.start) {
        matches.truncate(previous.map_or(0, |index| index + 1));
        matches.push(found);
    }
}

/// Gathers the matching lines of some text. Each part of the plan adds its own in order.
struct Matches<'a> {
    all: Lines<'a>,
    lines: &'a mut Vec<Range<u32>>,
    /// How many more lines are worth finding with the current part.
    wanted: u64,
}

impl Matches<'_> {
    /// Adds a line, given without its terminator, and returns where to search on from.
    #[inline]
    fn add(&mut self, line: Range<usize>) -> usize {
        self.lines.push(line.start as u32..line.end as u32 + 1);
        self.wanted -= 1;
        if self.wanted == 0 {
            self.all.text.len()
        } else {
            line.end + 1
        }
    }

    /// Adds the lines from `from` on that `regex` matches. `prefilter` finds strings that it
    /// requires.
    fn add_by_regex(
        &mut self,
        regex: &mut BlockScanner,
        mut prefilter: Option<&mut (dyn Scanner + '_)>,
        scratch: &mut Scratch,
        mut from: usize,
    ) -> SearchResult<()> {
        let mut found = Vec::new();
        while from < self.all.text.len() && self.wanted > 0 {
            let end = chunk_end(self.all, from);
            let Scratch { streams, gatherer } = scratch;
            gatherer.search(
                prefilter.as_deref_mut(),
                self.all.part(from..end),
                &mut found,
                |lines, found| regex.matching_lines(lines, streams, found),
            )?;
            found.truncate(self.wanted.min(found.len() as u64) as usize);
            for line in found.drain(..) {
                self.add(from + line.start..from + line.end);
            }
            from = end;
        }
        Ok(())
    }

    /// Adds the lines that any regex in the filter's set matches. Returns the start of the lines
    /// that are left, if there is no set or its DFA is too big.
    fn add_by_set(
        &mut self,
        filter: &mut RegexFilter,
        regexes: &mut [BlockScanner],
    ) -> SearchResult<usize> {
        let length = self.all.text.len();
        let mut found = Vec::new();
        let mut candidates = Vec::new();
        let mut from = 0;
        while from < length && self.wanted > 0 {
            let Some(set) = &mut filter.set else {
                return Ok(from);
            };
            let part = self.all.part(from..chunk_end(self.all, from)).first_part();
            let Some(are_certain) = set.candidate_lines(part, &mut found)? else {
                return Ok(from);
            };
            found.sort_unstable_by_key(|line| line.start);
            for line in found.drain(..) {
                if self.wanted == 0 {
                    break;
                }
                let text = &part.text[line.clone()];
                let mut is_match = are_certain;
                if !are_certain {
                    filter.others_in(text, &mut candidates)?;
                }
                for regex in candidates.drain(..) {
                    is_match = is_match || regexes[regex].is_match(text)?;
                }
                if is_match {
                    self.add(from + line.start..from + line.end);
                }
            }
            from += part.text.len();
        }
        Ok(length)
    }

    /// Tries each regex only on the lines that hold a string that it requires.
    fn add_by_strings(
        &mut self,
        filter: &mut RegexFilter,
        regexes: &mut [BlockScanner],
    ) -> SearchResult<()> {
        let all = self.all;
        let mut outcome = Ok(());
        filter.by_strings(all, |line, regex| {
            match regexes[regex].is_match(&all.text[line.clone()]) {
                Ok(true) => self.add(line) as u64,
                Ok(false) => EVERY_HIT,
                Err(error) => {
                    outcome = Err(error);
                    NO_MORE
                }
            }
        });
        outcome
    }
}
