//! Chooses which of a plan's regexes are worth trying on a line.

use crate::matcher::regex::{Lines, SetScanner};
use crate::matcher::{EVERY_HIT, Scanner};
use crate::plan::text::TextPlan;
use std::io;
use std::ops::Range;

/// A regex is given by its index in the plan.
pub struct RegexFilter<'a> {
    plan: &'a TextPlan,
    /// Finds the strings that the first `plan.prefiltered` regexes require.
    strings: Option<Box<dyn Scanner + 'a>>,
    /// Finds which of the others may match, if they are many.
    pub set: Option<SetScanner<'a>>,
    /// By regex, the value of `lines_seen` when it was last offered.
    last_offered: Vec<u64>,
    lines_seen: u64,
}

impl<'a> RegexFilter<'a> {
    pub fn new(plan: &'a TextPlan) -> Self {
        RegexFilter {
            plan,
            strings: plan.prefilter.as_ref().map(|matcher| matcher.scanner()),
            set: plan.set_scanner(),
            last_offered: vec![0; plan.prefiltered],
            lines_seen: 0,
        }
    }

    /// Whether there are so many regexes that it pays to choose among them.
    pub fn has_choice(&self) -> bool {
        self.plan.prefiltered > 1 || self.set.is_some()
    }

    /// A scanner that has a hit in every match of `regex`, if there is one.
    pub fn strings_of(&mut self, regex: usize) -> Option<&mut (dyn Scanner + 'a)> {
        self.strings
            .as_deref_mut()
            .filter(|_| regex < self.plan.prefiltered)
    }

    /// Offers each line, without its terminator, with each regex that requires a string in it.
    /// `offer` answers with the offset before which it wants no more.
    #[inline]
    pub fn by_strings(&mut self, lines: Lines, mut offer: impl FnMut(Range<usize>, usize) -> u64) {
        let Some(strings) = &mut self.strings else {
            return;
        };
        let mut wanted_from = EVERY_HIT;
        let mut line = 0..0;
        strings.reset(0);
        strings.feed(lines.text, &mut |hit| {
            if hit.start < wanted_from {
                return wanted_from;
            }
            if hit.start as usize >= line.end {
                line = lines.line_around(line.end, hit.start as usize..hit.end as usize);
                self.lines_seen += 1;
            }
            let regex = hit.pattern as usize;
            if std::mem::replace(&mut self.last_offered[regex], self.lines_seen) != self.lines_seen
            {
                wanted_from = offer(line.clone(), regex);
            }
            wanted_from
        });
    }

    /// Adds to `found` the regexes that require no string and may match in a whole line.
    pub fn others_in(&mut self, line: &[u8], found: &mut Vec<usize>) -> io::Result<()> {
        let first = self.plan.prefiltered;
        match &mut self.set {
            Some(set) => found.extend(set.candidates(line)?.iter().map(|index| first + index)),
            None => found.extend(first..self.plan.regexes.len()),
        }
        Ok(())
    }

    /// Adds to `found` all the regexes that may match in a whole line.
    pub fn all_in(&mut self, line: &[u8], found: &mut Vec<usize>) -> io::Result<()> {
        let lines = Lines {
            text: line,
            terminator: self.plan.options.dialect.terminator,
            ascii: false,
        };
        self.by_strings(lines, |_, regex| {
            found.push(regex);
            EVERY_HIT
        });
        self.others_in(line, found)
    }
}
