//! Finds which of the whole lines in a block match.
//!
//! All the lines are searched at once, and line ends are looked for only round a hit, so text
//! without hits goes by at the speed of the prefilter.

use super::bounds;
use crate::matcher::cut::Cutter;
use crate::matcher::regex::RegexScanner;
use crate::matcher::{EVERY_HIT, Hit, NO_MORE, Scanner};
use crate::plan::text::TextPlan;
use memchr::{memchr, memrchr};
use std::io;
use std::ops::Range;

/// A regular expression is given about this much at a time, so that little is wasted when few
/// lines are wanted.
const REGEX_CHUNK: usize = 32 << 10;

/// A lone expression's prefilter is dropped for the rest of a block once the lines that it has
/// passed are a quarter of the text, and this much more.
const PREFILTER_ALLOWANCE: usize = 4096;

pub struct BlockFinder<'a> {
    plan: &'a TextPlan,
    literals: Vec<Box<dyn Scanner + 'a>>,
    regexes: Vec<RegexScanner<'a>>,
    /// Finds the strings that the first `plan.prefiltered` expressions require.
    prefilter: Option<Box<dyn Scanner + 'a>>,
    lines: Vec<Range<u32>>,
}

impl<'a> BlockFinder<'a> {
    pub fn new(plan: &'a TextPlan) -> Self {
        let literals = plan.literals.iter().map(|part| part.matcher.scanner());
        BlockFinder {
            plan,
            literals: literals.collect(),
            regexes: plan.regex_scanners(),
            prefilter: plan.prefilter.as_ref().map(|matcher| matcher.scanner()),
            lines: Vec::new(),
        }
    }

    /// The lines of `text` that match, in order and with their terminators. Only the first
    /// `wanted` are sure to be there.
    ///
    /// `text` must be whole lines. `ascii` promises that it has no other bytes.
    pub fn matching_lines(
        &mut self,
        text: &[u8],
        ascii: bool,
        wanted: u64,
    ) -> io::Result<&[Range<u32>]> {
        let plan = self.plan;
        let dialect = plan.options.dialect;
        self.lines.clear();
        let mut matches = Matches {
            text,
            ascii,
            terminator: dialect.terminator,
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
                    from = matches.add(matches.line_around(found, from));
                }
                from as u64
            });
        }
        let (prefiltered, others) = self.regexes.split_at_mut(plan.prefiltered);
        if let Some(prefilter) = &mut self.prefilter {
            matches.wanted = wanted;
            matches.add_by_prefilter(&mut **prefilter, prefiltered)?;
        }
        for regex in others {
            matches.wanted = wanted;
            matches.add_by_regex(regex, 0)?;
        }

        if plan.literals.len() + plan.regexes.len() > 1 {
            self.lines.sort_by_key(|line| line.start);
            self.lines.dedup();
        }
        Ok(&self.lines)
    }

    /// The part of `text` between two places that no fixed string comes near.
    pub fn inner_part(&mut self, cutter: Cutter, text: &[u8]) -> Option<Range<usize>> {
        let mut scanners: Vec<_> = self.literals.iter_mut().map(Box::as_mut).collect();
        cutter.inner_part(&mut scanners, text)
    }
}

/// Gathers the matching lines of some text. Each part of the plan adds its own in order.
struct Matches<'a> {
    text: &'a [u8],
    ascii: bool,
    terminator: u8,
    lines: &'a mut Vec<Range<u32>>,
    /// How many more lines are worth finding with the current part.
    wanted: u64,
}

impl Matches<'_> {
    /// The line that holds `found`, without its terminator. It starts at `floor` or later.
    #[inline]
    fn line_around(&self, found: Range<usize>, floor: usize) -> Range<usize> {
        let start = match memrchr(self.terminator, &self.text[floor..found.start]) {
            Some(index) => floor + index + 1,
            None => floor,
        };
        start..self.line_end(found.end)
    }

    #[inline]
    fn line_end(&self, from: usize) -> usize {
        match memchr(self.terminator, &self.text[from..]) {
            Some(index) => from + index,
            None => self.text.len(),
        }
    }

    /// Adds a line, given without its terminator, and returns where to search on from.
    #[inline]
    fn add(&mut self, line: Range<usize>) -> usize {
        self.lines.push(line.start as u32..line.end as u32 + 1);
        self.wanted -= 1;
        if self.wanted == 0 {
            self.text.len()
        } else {
            line.end + 1
        }
    }

    /// Adds the lines from `from` on that `regex` matches.
    fn add_by_regex(&mut self, regex: &mut RegexScanner, mut from: usize) -> io::Result<()> {
        let mut found = Vec::new();
        while from < self.text.len() && self.wanted > 0 {
            let end = self.line_end((from + REGEX_CHUNK).min(self.text.len() - 1)) + 1;
            let chunk = &self.text[from..end];
            regex.matching_lines(chunk, self.terminator, self.ascii, &mut found)?;
            found.truncate(self.wanted.min(found.len() as u64) as usize);
            for line in &found {
                self.add(from + line.start..from + line.end);
            }
            from = end;
        }
        Ok(())
    }

    /// Tries each expression only on the lines that hold a string that it requires. A hit's
    /// pattern is the index of its expression.
    fn add_by_prefilter(
        &mut self,
        prefilter: &mut dyn Scanner,
        regexes: &mut [RegexScanner],
    ) -> io::Result<()> {
        let text = self.text;
        let is_alone = regexes.len() == 1;
        // Everything before `from` is decided. `line` is that of the last hit.
        let mut from = 0;
        let mut line = 0..0;
        let mut tried_on_line = Vec::new();
        let mut bytes_passed = 0;
        let mut passes_too_much = false;
        let mut error = None;

        prefilter.reset(0);
        prefilter.feed(text, &mut |hit| {
            let found = hit.start as usize..hit.end as usize;
            if passes_too_much || error.is_some() {
                return NO_MORE;
            }
            if found.start < from {
                return from as u64;
            }
            if found.start >= line.end {
                line = self.line_around(found, from.max(line.end));
                tried_on_line.clear();
                bytes_passed += line.len();
            }
            if tried_on_line.contains(&hit.pattern) {
                return EVERY_HIT;
            }
            tried_on_line.push(hit.pattern);
            match regexes[hit.pattern as usize].is_match(&text[line.clone()]) {
                Ok(true) => from = self.add(line.clone()),
                Ok(false) if is_alone => from = line.end + 1,
                Ok(false) => {}
                Err(cause) => error = Some(cause),
            }
            passes_too_much = is_alone && bytes_passed > line.end / 4 + PREFILTER_ALLOWANCE;
            from as u64
        });

        match error {
            Some(error) => Err(error),
            None if passes_too_much => self.add_by_regex(&mut regexes[0], from),
            None => Ok(()),
        }
    }
}
