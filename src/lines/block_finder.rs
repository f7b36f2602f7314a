//! Finds the selected lines that lie wholly within one block. The whole block is searched at once, and line ends are
//! looked for only round a hit.

use super::line_finder::{Finder, Goal};
use super::prepared::Prepared;
use super::{Extras, Options, Show, bounds};
use crate::input::stream::Block;
use crate::matcher::known::Known;
use crate::matcher::regex::RegexScanner;
use crate::matcher::{EVERY_HIT, Hit, NO_MORE, Scanner};
use crate::plan::text::TextPlan;
use memchr::{memchr, memchr_iter, memrchr};
use std::io;
use std::ops::Range;

/// The lines after this many runs in a block are left to the selector, which bounds the size of the notes.
const MAX_RUNS: usize = if cfg!(test) { 4 } else { 16_384 };

/// Adjacent selected lines, with their terminators.
pub struct Run {
    pub bytes: Range<u32>,
    /// How many lines there are in it.
    pub lines: u32,
    /// How many whole lines of the block come before it, if lines are numbered.
    pub preceding: u32,
}

pub struct WholeLines {
    pub bytes: Range<usize>,
    pub lines: u64,
    pub selected: Vec<Run>,
    pub prepared: Option<Prepared>,
}

#[derive(Default)]
pub struct Notes {
    /// Missing if there are none, or if matching failed; the selector then meets the failure in its place.
    pub whole_lines: Option<WholeLines>,
    /// For a block within one long line, the hits of the first fixed-string machine.
    pub known: Option<Known>,
}

/// The lines of one block that some part of the matcher has matched, in order for each part.
struct Matched<'a> {
    text: &'a [u8],
    terminator: u8,
    lines: &'a mut Vec<Range<u32>>,
    /// How many more lines are worth finding for the current part.
    wanted: u64,
}

impl Matched<'_> {
    /// The line that holds the stretch from `start` to `end`, without its terminator. It starts at `floor` or later.
    #[inline]
    fn line_around(&self, floor: usize, start: usize, end: usize) -> Range<usize> {
        let first =
            memrchr(self.terminator, &self.text[floor..start]).map_or(floor, |at| floor + at + 1);
        first..memchr(self.terminator, &self.text[end..]).map_or(self.text.len(), |at| end + at)
    }

    /// Returns where to search on from.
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

    /// Adds the lines from `from` on that `searcher` matches.
    fn by_regex(
        &mut self,
        searcher: &mut RegexScanner,
        mut from: usize,
        ascii: bool,
    ) -> io::Result<()> {
        let mut found = Vec::new();
        while from < self.text.len() && self.wanted > 0 {
            // A part at a time, so that little is wasted when few lines are wanted.
            let end = self
                .line_around(from, from, (from + (32 << 10)).min(self.text.len() - 1))
                .end
                + 1;
            searcher.matching_lines(&self.text[from..end], self.terminator, ascii, &mut found)?;
            for line in found.iter().take(self.wanted.min(u32::MAX.into()) as usize) {
                self.add(from + line.start..from + line.end);
            }
            from = end;
        }
        Ok(())
    }
}

pub struct Scout<'a> {
    matcher: &'a TextPlan,
    options: Options,
    fixed: Vec<Box<dyn Scanner + 'a>>,
    prefilter: Option<Box<dyn Scanner + 'a>>,
    searchers: Vec<RegexScanner<'a>>,
    matched: Vec<Range<u32>>,
    /// For when the selector will want matches within the lines, and which.
    finder: Option<(Finder<'a>, Goal)>,
}

impl<'a> Scout<'a> {
    pub fn new(matcher: &'a TextPlan, options: Options) -> Self {
        let goal = match options.show {
            _ if options.invert => None,
            Show::Matches
            | Show::Excerpts(_)
            | Show::Lines(Extras {
                highlights: true, ..
            }) => Some(Goal::Leftmost),
            Show::Occurrences { .. }
            | Show::Lines(Extras {
                occurrences: true, ..
            }) => Some(Goal::Occurrences),
            // Fixed strings are tallied by state, which is quicker than listing their hits.
            Show::Tally => (!matcher.regexes.is_empty()).then_some(Goal::Occurrences),
            _ => options.names.then_some(Goal::Occurrences),
        };
        Scout {
            finder: goal.map(|goal| (Finder::new(matcher), goal)),
            matcher,
            options,
            fixed: matcher
                .literals
                .iter()
                .map(|part| part.matcher.scanner())
                .collect(),
            prefilter: matcher
                .prefilter
                .as_ref()
                .map(|prefilter| prefilter.scanner()),
            searchers: matcher
                .regexes
                .iter()
                .map(|part| RegexScanner::new(&part.regex))
                .collect(),
            matched: Vec::new(),
        }
    }

    pub fn notes(&mut self, block: &Block) -> Notes {
        let (bytes, terminator) = (block.bytes(), self.matcher.options.dialect.terminator);
        if block.stats.lines == 0 {
            let first = self
                .matcher
                .literals
                .first()
                .zip(self.fixed.first_mut())
                .filter(|_| !block.is_first());
            let known = first
                .and_then(|(part, scanner)| Known::find(&*part.matcher, &mut **scanner, bytes));
            return Notes {
                whole_lines: None,
                known,
            };
        }
        let after = |found: Option<usize>| found.map_or(0, |at| at + 1);
        let mut whole = if block.is_first() {
            0
        } else {
            after(memchr(terminator, bytes))
        }..after(memrchr(terminator, bytes));
        if whole.is_empty()
            || self
                .match_lines(&bytes[whole.clone()], block.stats.ascii)
                .is_err()
        {
            return Notes::default();
        }
        let text = &bytes[whole.clone()];
        let prepared = self
            .finder
            .as_mut()
            .map(|(finder, goal)| Prepared::new(finder, *goal, text, &self.matched));
        let (selected, mut lines) = (
            self.runs(text),
            block.stats.lines - u64::from(!block.is_first()),
        );
        if let Some(last) = selected.get(MAX_RUNS - 1) {
            whole.end = whole.start + last.bytes.end as usize;
            lines = memchr_iter(terminator, &bytes[whole.clone()]).count() as u64;
        }
        Notes {
            whole_lines: Some(WholeLines {
                selected,
                bytes: whole,
                lines,
                prepared,
            }),
            known: None,
        }
    }

    fn match_lines(&mut self, text: &[u8], ascii: bool) -> io::Result<()> {
        let (
            Options {
                invert,
                first_only,
                max_count,
                ..
            },
            matcher,
        ) = (self.options, self.matcher);
        // A line whose only matches are empty has no occurrences to count.
        let most = if invert || matches!(self.options.show, Show::Occurrences { .. }) {
            u64::MAX
        } else {
            max_count.clamp(1, if first_only { 1 } else { u64::MAX })
        };
        let dialect = matcher.options.dialect;
        self.matched.clear();
        let mut matched = Matched {
            text,
            terminator: dialect.terminator,
            lines: &mut self.matched,
            wanted: most,
        };
        for (part, scanner) in matcher.literals.iter().zip(&mut self.fixed) {
            let mut from = 0;
            matched.wanted = most;
            scanner.reset(0);
            scanner.feed(text, &mut |hit: Hit| {
                let (start, end) = (hit.start as usize, hit.end as usize);
                if start >= from && bounds::accepts(part.bounds, dialect, text, start, end) {
                    from = matched.add(matched.line_around(from, start, end));
                }
                from as u64
            });
        }
        if let Some(prefilter) = &mut self.prefilter {
            matched.wanted = most;
            by_sieve(
                &mut matched,
                &mut **prefilter,
                &mut self.searchers[..matcher.prefiltered],
                ascii,
            )?;
        }
        for searcher in &mut self.searchers[matcher.prefiltered..] {
            matched.wanted = most;
            matched.by_regex(searcher, 0, ascii)?;
        }
        if matcher.literals.len() + matcher.regexes.len() > 1 {
            self.matched.sort_by_key(|line| line.start);
            self.matched.dedup();
        }
        Ok(())
    }

    /// Turns the matching lines into runs of selected ones, at offsets in `text`.
    fn runs(&self, text: &[u8]) -> Vec<Run> {
        let (
            Options {
                invert, numbered, ..
            },
            terminator,
        ) = (self.options, self.matcher.options.dialect.terminator);
        let count = |bytes: Range<u32>| {
            memchr_iter(terminator, &text[bytes.start as usize..bytes.end as usize]).count() as u32
        };
        let (mut runs, mut from, mut preceding) = (Vec::new(), 0, 0);
        let matching = self
            .matched
            .chunk_by(|a, b| a.end == b.start)
            .map(|run| (run[0].start..run[run.len() - 1].end, run.len() as u32));
        let end = text.len() as u32;
        for (bytes, lines) in matching.chain(invert.then_some((end..end, 0))) {
            let between = if invert || numbered {
                count(from..bytes.start)
            } else {
                0
            };
            if !invert {
                runs.push(Run {
                    bytes: bytes.clone(),
                    lines,
                    preceding: preceding + between,
                });
            } else if between > 0 {
                runs.push(Run {
                    bytes: from..bytes.start,
                    lines: between,
                    preceding,
                });
            }
            if runs.len() == MAX_RUNS {
                break;
            }
            (from, preceding) = (bytes.end, preceding + between + lines);
        }
        runs
    }
}

/// Tries each expression only on the lines that hold a string that it requires.
fn by_sieve(
    matched: &mut Matched,
    prefilter: &mut dyn Scanner,
    searchers: &mut [RegexScanner],
    ascii: bool,
) -> io::Result<()> {
    let (text, alone) = (matched.text, searchers.len() == 1);
    let (mut from, mut line, mut tried, mut checked, mut outcome) =
        (0, 0..0, Vec::new(), 0, Ok(true));
    prefilter.reset(0);
    prefilter.feed(text, &mut |hit| {
        if !matches!(outcome, Ok(true)) {
            return NO_MORE;
        }
        if (hit.start as usize) < from {
            return from as u64;
        }
        if hit.start as usize >= line.end {
            line = matched.line_around(from.max(line.end), hit.start as usize, hit.end as usize);
            tried.clear();
            checked += line.len();
        }
        if tried.contains(&hit.pattern) {
            return EVERY_HIT;
        }
        tried.push(hit.pattern);
        match searchers[hit.pattern as usize].is_match(&text[line.clone()]) {
            Ok(true) => from = matched.add(line.clone()),
            Ok(false) if alone => from = line.end + 1,
            Ok(false) => {}
            Err(error) => outcome = Err(error),
        }
        // Where many lines pass the sieve, it is quicker to do without.
        if alone && checked > 4096 + line.end / 4 && outcome.is_ok() {
            outcome = Ok(false);
        }
        from as u64
    });
    if outcome? {
        Ok(())
    } else {
        matched.by_regex(&mut searchers[0], from, ascii)
    }
}
