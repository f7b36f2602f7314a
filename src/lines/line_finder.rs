//! Finds the matches within one line, of any length, across all the parts of the matcher.
//!
//! The part that is furthest behind always moves next, by one piece. Matches so come out in order, and the text
//! behind the slowest part can be let go.

use super::bounds::NEIGHBOUR;
use super::literal_finder::StringSearch;
use super::prepared::Prepared;
use crate::input::stream::WINDOW;
use crate::matcher::line::Line;
use crate::matcher::regex::{LiteralPrefilter, Progress, RegexScanner, Want};
use crate::matcher::{EVERY_HIT, Hit, NO_MORE, Scanner};
use crate::plan::text::TextPlan;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Whether the line matches. The hit has no meaningful place.
    Any,
    /// What `-o` prints, and the empty matches between: the longest at the leftmost start, and so on from its end.
    Leftmost,
    /// Every occurrence of every pattern.
    Occurrences,
}

pub enum Step {
    Found(Hit),
    NoneBefore(u64),
    Done,
}

/// A part's next move. At one offset, the parts that may still find something there come first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    offset: u64,
    /// A match at the offset, after its rank among those there.
    found: Option<(u64, Hit)>,
    /// An index into the fixed parts, and on into the regular expressions.
    part: usize,
    /// A regular expression must begin again at the offset.
    restart: bool,
}

/// A priority queue that costs next to nothing with one part, as there usually is.
#[derive(Default)]
struct Turns {
    /// The only turn, when there are no others.
    only: Option<Turn>,
    several: BinaryHeap<Reverse<Turn>>,
}

impl Turns {
    #[inline]
    fn push(&mut self, turn: Turn) {
        if self.only.is_none() && self.several.is_empty() {
            self.only = Some(turn);
        } else {
            self.several
                .extend(self.only.take().into_iter().chain([turn]).map(Reverse));
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<Turn> {
        self.only.take().or_else(|| Some(self.several.pop()?.0))
    }
}

pub struct Finder<'a> {
    matcher: &'a TextPlan,
    strings: Vec<StringSearch<'a>>,
    searchers: Vec<RegexScanner<'a>>,
    prefilter: Option<Box<dyn Scanner + 'a>>,
    goal: Goal,
    turns: Turns,
    /// For `Goal::Leftmost`, the end of the last match.
    from: u64,
    /// How many bytes before a match its caller will ask for.
    margin: u64,
    scratch: Vec<u8>,
    pub prepared: Option<Prepared>,
    /// If the current line is among the prepared, its hits yet to be given.
    replay: Option<std::ops::Range<u32>>,
}

impl<'a> Finder<'a> {
    pub fn new(matcher: &'a TextPlan) -> Self {
        let strings = matcher
            .literals
            .iter()
            .enumerate()
            .map(|(index, part)| StringSearch::new(part, matcher.options, index == 0));
        Finder {
            matcher,
            strings: strings.collect(),
            searchers: matcher
                .regexes
                .iter()
                .map(|part| RegexScanner::new(&part.regex))
                .collect(),
            prefilter: matcher
                .prefilter
                .as_ref()
                .map(|prefilter| prefilter.scanner()),
            goal: Goal::Any,
            turns: Turns::default(),
            from: 0,
            margin: 0,
            scratch: Vec::new(),
            prepared: None,
            replay: None,
        }
    }

    /// Lets the machines that can do so count their occurrences and not report them.
    pub fn count_only(&mut self) {
        for search in self.strings.iter_mut().filter(|search| search.is_plain()) {
            search.takes_notes &= !search.scanner.count_only();
        }
    }

    pub fn take_counts(&mut self, counts: &mut [u64]) {
        self.strings
            .iter_mut()
            .for_each(|search| search.scanner.take_counts(counts));
    }

    pub fn matches(&mut self, line: &mut dyn Line) -> io::Result<bool> {
        self.begin(line, Goal::Any, 0)?;
        Ok(self.next(line)?.is_some())
    }

    pub fn begin(&mut self, line: &mut dyn Line, goal: Goal, margin: u64) -> io::Result<()> {
        let (start, fixed) = (line.start(), self.strings.len());
        self.replay = self
            .prepared
            .as_mut()
            .and_then(|prepared| prepared.find(start, goal));
        if self.replay.is_some() {
            return Ok(());
        }
        (self.goal, self.from, self.margin) = (goal, start, margin);
        self.turns.only = None;
        self.turns.several.clear();
        self.strings
            .iter_mut()
            .for_each(|search| search.begin(start));
        let sifted = self.sift(line)?;
        let unsifted = if sifted.is_some() {
            self.matcher.prefiltered
        } else {
            0
        }..self.searchers.len();
        for part in (0..fixed).chain(
            sifted
                .into_iter()
                .flatten()
                .chain(unsifted)
                .map(|regex| fixed + regex),
        ) {
            if let Some(regex) = part.checked_sub(fixed) {
                self.searchers[regex].enter(line)?;
            }
            self.turns.push(Turn {
                offset: start,
                found: None,
                part,
                restart: true,
            });
        }
        Ok(())
    }

    /// Of the expressions that require a string, those whose string is in the line, unless the line is long.
    fn sift(&mut self, line: &mut dyn Line) -> io::Result<Option<Vec<usize>>> {
        let Some(prefilter) = self
            .prefilter
            .as_mut()
            .filter(|_| self.matcher.prefiltered > 1)
        else {
            return Ok(None);
        };
        line.copy(
            line.start()..line.start() + WINDOW as u64 / 4,
            &mut self.scratch,
        )?;
        if self.scratch.len() == WINDOW / 4 {
            return Ok(None);
        }
        let mut found = Vec::new();
        prefilter.reset(0);
        prefilter.feed(&self.scratch, &mut |hit| {
            found.push(hit.pattern as usize);
            EVERY_HIT
        });
        found.sort_unstable();
        found.dedup();
        Ok(Some(found))
    }

    /// The next match. Its text, with the margin, stays on the tape until the next call.
    pub fn next(&mut self, line: &mut dyn Line) -> io::Result<Option<Hit>> {
        if let (Some(replay), Some(prepared)) = (&mut self.replay, &self.prepared) {
            return Ok(replay.next().map(|index| prepared.hit(index)));
        }
        while let Some(turn) = self.turns.pop() {
            let Some((_, hit)) = turn.found else {
                line.release(
                    turn.offset
                        .saturating_sub(self.margin.saturating_add(NEIGHBOUR)),
                );
                let (offset, found) = match self.step(line, &turn)? {
                    Step::Found(hit) if self.goal == Goal::Any => return Ok(Some(hit)),
                    Step::Found(hit) => (
                        hit.start,
                        Some((
                            if self.goal == Goal::Leftmost {
                                !hit.end
                            } else {
                                hit.end
                            },
                            hit,
                        )),
                    ),
                    Step::NoneBefore(offset) => (offset, None),
                    Step::Done => continue,
                };
                self.turns.push(Turn {
                    offset,
                    found,
                    part: turn.part,
                    restart: false,
                });
                continue;
            };
            let (after, stale) = (hit.end.max(hit.start + 1), hit.start < self.from);
            if self.goal == Goal::Leftmost && !stale {
                self.from = after;
            }
            let offset = match self.goal {
                _ if turn.part < self.strings.len() => hit.start,
                Goal::Leftmost => self.from,
                _ => after,
            };
            self.turns.push(Turn {
                offset,
                found: None,
                part: turn.part,
                restart: true,
            });
            if !stale && (self.goal == Goal::Leftmost || hit.start < hit.end) {
                return Ok(Some(hit));
            }
        }
        Ok(None)
    }

    fn step(&mut self, line: &mut dyn Line, turn: &Turn) -> io::Result<Step> {
        let Some(regex) = turn.part.checked_sub(self.strings.len()) else {
            return self.strings[turn.part].step(line, self.goal, self.from);
        };
        let searcher = &mut self.searchers[regex];
        if turn.restart {
            // An empty match at the end of the line leaves nowhere to go on from.
            if turn.offset > line.start() && line.piece(turn.offset - 1)?.bytes.is_empty() {
                return Ok(Step::Done);
            }
            searcher.begin(line, turn.offset)?;
        }
        let mut prefilter = self
            .prefilter
            .as_mut()
            .filter(|_| regex < self.matcher.prefiltered)
            .map(|prefilter| {
                |bytes: &[u8]| {
                    let mut first = bytes.len();
                    prefilter.reset(0);
                    prefilter.feed(bytes, &mut |hit| {
                        first = first.min(hit.end as usize);
                        NO_MORE
                    });
                    first
                }
            });
        let want = if self.goal == Goal::Any {
            Want::Any
        } else {
            Want::Position
        };
        Ok(
            match searcher.step(
                line,
                want,
                prefilter
                    .as_mut()
                    .map(|prefilter| prefilter as &mut LiteralPrefilter),
            )? {
                Progress::Found(span) => Step::Found(Hit::exact(
                    span.start,
                    span.end,
                    self.matcher.regexes[regex].pattern,
                )),
                Progress::NoneBefore(offset) => Step::NoneBefore(offset),
                Progress::Done => Step::Done,
            },
        )
    }
}
