//! Finds the matches within one line, of any length, across all the parts of the plan.
//!
//! Each part, be it a matcher of fixed strings or a regular expression, has a cursor in the
//! line. The cursor that is furthest behind always moves next, by one piece. So matches come
//! out in order, and the text behind the last cursor can be let go.

use super::literal_finder::{Goal, LiteralFinder, Step};
use crate::locale::LONGEST_CHARACTER;
use crate::matcher::line::Line;
use crate::matcher::regex::{LiteralPrefilter, Progress, RegexScanner, SetScanner, Want};
use crate::matcher::{EVERY_HIT, Hit, NO_MORE, Scanner};
use crate::plan::text::TextPlan;
use crate::sizes::Sizes;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io;

pub struct LineFinder<'a> {
    plan: &'a TextPlan,
    literals: Vec<LiteralFinder<'a>>,
    regexes: Vec<RegexScanner<'a>>,
    /// Finds the strings that the first `plan.prefiltered` expressions require.
    prefilter: Option<Box<dyn Scanner + 'a>>,
    /// Finds which of the others may match, if they are many.
    set: Option<SetScanner<'a>>,
    /// The expressions that may match in the current line.
    candidates: Vec<usize>,
    /// A line shorter than this may be copied, to prefilter all the expressions at once.
    short_line: usize,
    cursors: CursorQueue,
    goal: Goal,
    /// For [`Goal::Leftmost`], where the next match may start.
    from: u64,
    /// How many bytes before a match the caller will ask for.
    margin: u64,
    scratch: Vec<u8>,
}

/// Where one part of the plan stands. In the derived order, a cursor that may still find
/// something at an offset comes before those that have.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cursor {
    offset: u64,
    found: Option<Found>,
    /// An index into the literals, and on from their end into the regular expressions.
    part: usize,
    /// Whether a regular expression must start a new search at the offset.
    restart: bool,
}

/// A match that starts at a cursor's offset.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Found {
    /// Of the matches at one offset, that with the least rank comes first.
    rank: u64,
    hit: Hit,
}

impl Cursor {
    fn restarting(part: usize, offset: u64) -> Cursor {
        Cursor {
            offset,
            found: None,
            part,
            restart: true,
        }
    }
}

/// A priority queue that costs next to nothing with one cursor, as there usually is.
#[derive(Default)]
struct CursorQueue {
    /// The cursor, when there are no others.
    only: Option<Cursor>,
    several: BinaryHeap<Reverse<Cursor>>,
}

impl CursorQueue {
    fn clear(&mut self) {
        self.only = None;
        self.several.clear();
    }

    #[inline]
    fn push(&mut self, cursor: Cursor) {
        if self.only.is_none() && self.several.is_empty() {
            self.only = Some(cursor);
            return;
        }
        if let Some(other) = self.only.take() {
            self.several.push(Reverse(other));
        }
        self.several.push(Reverse(cursor));
    }

    #[inline]
    fn pop(&mut self) -> Option<Cursor> {
        if self.only.is_some() {
            return self.only.take();
        }
        self.several.pop().map(|Reverse(cursor)| cursor)
    }
}

impl<'a> LineFinder<'a> {
    pub fn new(plan: &'a TextPlan, sizes: Sizes) -> Self {
        let literal_finder = |part| LiteralFinder::new(part, plan.options, sizes);
        LineFinder {
            plan,
            literals: plan.literals.iter().map(literal_finder).collect(),
            regexes: plan
                .regexes
                .iter()
                .map(|part| RegexScanner::new(&part.regex))
                .collect(),
            prefilter: plan.prefilter.as_ref().map(|matcher| matcher.scanner()),
            set: plan.set_scanner(),
            candidates: Vec::new(),
            short_line: sizes.window / 4,
            cursors: CursorQueue::default(),
            goal: Goal::Any,
            from: 0,
            margin: 0,
            scratch: Vec::new(),
        }
    }

    /// Lets the matchers that can do so count their occurrences, and not report them.
    pub fn count_only(&mut self) {
        for literal in &mut self.literals {
            literal.count_only();
        }
    }

    /// Adds the occurrences that were counted and not reported to `counts`.
    pub fn take_counts(&mut self, counts: &mut [u64]) {
        for literal in &mut self.literals {
            literal.take_counts(counts);
        }
    }

    pub fn is_match(&mut self, line: &mut dyn Line) -> io::Result<bool> {
        self.begin(line, Goal::Any, 0)?;
        Ok(self.next(line)?.is_some())
    }

    pub fn visit_occurrences(
        &mut self,
        line: &mut dyn Line,
        mut visit: impl FnMut(Hit),
    ) -> io::Result<()> {
        self.begin(line, Goal::Occurrences, 0)?;
        while let Some(hit) = self.next(line)? {
            visit(hit);
        }
        Ok(())
    }

    /// Turns to a line. The `margin` bytes before each match will be held with it.
    pub fn begin(&mut self, line: &mut dyn Line, goal: Goal, margin: u64) -> io::Result<()> {
        let start = line.start();
        self.goal = goal;
        self.from = start;
        self.margin = margin;
        self.cursors.clear();
        for (part, literal) in self.literals.iter_mut().enumerate() {
            literal.begin(start);
            self.cursors.push(Cursor::restarting(part, start));
        }

        self.find_candidates(line)?;
        for &regex in &self.candidates {
            self.regexes[regex].start_line(line)?;
            let part = self.literals.len() + regex;
            self.cursors.push(Cursor::restarting(part, start));
        }
        Ok(())
    }

    /// The next match. Its text, with the margin, is held until the next call.
    pub fn next(&mut self, line: &mut dyn Line) -> io::Result<Option<Hit>> {
        while let Some(cursor) = self.cursors.pop() {
            let hit = match cursor.found {
                Some(Found { hit, .. }) => self.pass_match(cursor.part, hit),
                None => self.move_on(line, &cursor)?,
            };
            if hit.is_some() {
                return Ok(hit);
            }
        }
        Ok(None)
    }

    /// Lists the expressions that may match. That is all of them if they are few, or the line is
    /// long.
    fn find_candidates(&mut self, line: &mut dyn Line) -> io::Result<()> {
        let prefiltered = self.plan.prefiltered;
        let candidates = &mut self.candidates;
        candidates.clear();
        let mut is_short = false;
        if prefiltered > 1 || self.set.is_some() {
            let start = line.start();
            line.copy(start..start + self.short_line as u64, &mut self.scratch)?;
            is_short = self.scratch.len() < self.short_line;
        }

        match &mut self.prefilter {
            Some(prefilter) if is_short => {
                prefilter.reset(0);
                prefilter.feed(&self.scratch, &mut |hit| {
                    candidates.push(hit.pattern as usize);
                    EVERY_HIT
                });
                candidates.sort_unstable();
                candidates.dedup();
            }
            _ => candidates.extend(0..prefiltered),
        }
        match &mut self.set {
            Some(set) if is_short => {
                let in_set = set.candidates(&self.scratch)?;
                candidates.extend(in_set.iter().map(|index| prefiltered + index));
            }
            _ => candidates.extend(prefiltered..self.regexes.len()),
        }
        Ok(())
    }

    /// Moves the cursor that is furthest behind. A match that it finds waits in the queue for
    /// its turn, unless any match will do; then it is returned.
    #[inline]
    fn move_on(&mut self, line: &mut dyn Line, cursor: &Cursor) -> io::Result<Option<Hit>> {
        let held = self.margin.saturating_add(LONGEST_CHARACTER as u64);
        line.release(cursor.offset.saturating_sub(held));

        let step = match cursor.part.checked_sub(self.literals.len()) {
            None => self.literals[cursor.part].step(line, self.goal, self.from)?,
            Some(regex) => self.step_regex(line, regex, cursor)?,
        };
        let (offset, found) = match step {
            Step::Found(hit) => {
                let rank = match self.goal {
                    Goal::Any => return Ok(Some(hit)),
                    Goal::Leftmost => u64::MAX - hit.end,
                    Goal::Occurrences => hit.end,
                };
                (hit.start, Some(Found { rank, hit }))
            }
            Step::NoneBefore(offset) => (offset, None),
            Step::Done => return Ok(None),
        };
        self.cursors.push(Cursor {
            offset,
            found,
            part: cursor.part,
            restart: false,
        });
        Ok(None)
    }

    /// Sends a part on past the match whose turn has come, and returns that if it is wanted.
    #[inline]
    fn pass_match(&mut self, part: usize, hit: Hit) -> Option<Hit> {
        let mut resume = hit.end.max(hit.start + 1);
        let wanted;
        if self.goal == Goal::Leftmost {
            // A match that starts inside the last one is dropped.
            wanted = hit.start >= self.from;
            if wanted {
                self.from = resume;
            }
            resume = self.from;
        } else {
            wanted = hit.start < hit.end;
        }
        // A matcher of fixed strings keeps its own place, and may have more hits at this one.
        if part < self.literals.len() {
            resume = hit.start;
        }
        self.cursors.push(Cursor::restarting(part, resume));
        wanted.then_some(hit)
    }

    fn step_regex(
        &mut self,
        line: &mut dyn Line,
        regex: usize,
        cursor: &Cursor,
    ) -> io::Result<Step> {
        let scanner = &mut self.regexes[regex];
        if cursor.restart {
            // After an empty match at the end of the line, the cursor is past that end.
            if cursor.offset > line.start() && line.piece(cursor.offset - 1)?.bytes.is_empty() {
                return Ok(Step::Done);
            }
            scanner.begin(line, cursor.offset)?;
        }

        let want = if self.goal == Goal::Any {
            Want::Any
        } else {
            Want::Position
        };
        let progress = match &mut self.prefilter {
            Some(prefilter) if regex < self.plan.prefiltered => {
                let skip: &mut LiteralPrefilter = &mut |bytes| first_end(&mut **prefilter, bytes);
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
