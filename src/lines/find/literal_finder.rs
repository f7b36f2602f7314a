//! Steps one matcher of fixed strings through a line, and hands out its hits in order.

use super::bounds;
use crate::matcher::Hit;
use crate::matcher::collector::Collector;
use crate::matcher::hit_queue::HitQueue;
use crate::matcher::line::Line;
use crate::plan::text::{LiteralPart, Options};
use crate::sizes::Sizes;
use crate::syntax::Bounds;
use std::collections::HashMap;
use std::io;

/// Which matches of a line are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Any one, to know whether the line matches. Its place means nothing.
    Any,
    /// Those that `-o` prints: the longest at the leftmost start, and so on from its end. Empty
    /// matches are among them.
    Leftmost,
    /// Every occurrence of every pattern.
    Occurrences,
}

/// The result of searching a little further.
pub enum Step {
    Found(Hit),
    /// No match that is yet to be found starts before this offset.
    NoneBefore(u64),
    /// The line has no more matches.
    Done,
}

pub struct LiteralFinder<'a> {
    part: &'a LiteralPart,
    options: Options,
    collector: Collector<'a>,
    line_ended: bool,
    /// The hits that are within their bounds.
    queue: HitQueue,
    /// For patterns whose occurrences may not overlap, where the last of each ended.
    last_ends: HashMap<u32, u64, foldhash::fast::FixedState>,
    scratch: Vec<u8>,
}

impl<'a> LiteralFinder<'a> {
    pub fn new(part: &'a LiteralPart, options: Options, sizes: Sizes) -> Self {
        LiteralFinder {
            part,
            options,
            collector: Collector::new(&*part.matcher, sizes.collected_hits),
            line_ended: true,
            queue: options.method.hit_queue(),
            last_ends: HashMap::default(),
            scratch: Vec::new(),
        }
    }

    /// Lets the scanner count its hits and not report them, if each is an occurrence.
    pub fn count_only(&mut self) {
        let every_hit_counts = self.part.bounds == Bounds::Anything
            && self.part.overlaps
            && !self.options.method.clusters_hits();
        if every_hit_counts {
            self.collector.scanner.count_only();
        }
    }

    pub fn take_counts(&mut self, visit: &mut dyn FnMut(u32, u64)) {
        self.collector.scanner.take_counts(visit);
    }

    /// Turns to the line that starts at `start`.
    pub fn begin(&mut self, start: u64) {
        self.collector.reset(start);
        self.line_ended = false;
        self.queue.clear();
        self.last_ends.clear();
    }

    /// Looks for the next hit, reading at most one more piece of the line. For
    /// [`Goal::Leftmost`], the hit must start at `from` or later.
    pub fn step(&mut self, line: &mut dyn Line, goal: Goal, from: u64) -> io::Result<Step> {
        if let Some(hit) = self.take(goal, from) {
            return Ok(Step::Found(hit));
        }
        if self.line_ended {
            return Ok(Step::Done);
        }
        self.scan_piece(line, goal)?;

        let bounds = self.part.bounds;
        let dialect = self.options.dialect;
        for hit in self.collector.hits.drain(..) {
            let accepted = bounds == Bounds::Anything
                || bounds::accepts_in_line(bounds, dialect, line, hit, &mut self.scratch)?;
            if accepted {
                if goal == Goal::Any {
                    return Ok(Step::Found(hit));
                }
                self.queue.push(hit);
            }
        }
        self.queue.settle(if self.line_ended {
            u64::MAX
        } else {
            self.collector.scanner.settled()
        });

        Ok(match self.take(goal, from) {
            Some(hit) => Step::Found(hit),
            None if self.line_ended => Step::Done,
            None => Step::NoneBefore(self.queue.settled()),
        })
    }

    fn scan_piece(&mut self, line: &mut dyn Line, goal: Goal) -> io::Result<()> {
        let piece = line.piece(self.collector.position())?;
        let scanned = if goal == Goal::Any && self.part.bounds == Bounds::Anything {
            self.collector.feed_for_one_hit(piece.bytes);
            piece.bytes.len()
        } else {
            self.collector.feed_some(piece.bytes)
        };
        if piece.last && scanned == piece.bytes.len() {
            self.collector.finish();
            self.line_ended = true;
        }
        Ok(())
    }

    /// The next hit in the queue that suits `goal`, if it is certain.
    fn take(&mut self, goal: Goal, from: u64) -> Option<Hit> {
        if goal == Goal::Leftmost {
            self.take_leftmost(from)
        } else {
            self.take_occurrence()
        }
    }

    fn take_leftmost(&mut self, from: u64) -> Option<Hit> {
        loop {
            // At the settled offset itself, a longer match may yet come.
            if self.queue.peek()?.start >= self.queue.settled() {
                return None;
            }
            let mut hit = self.queue.pop()?;
            while let Some(longer) = self.queue.peek()
                && longer.start == hit.start
            {
                hit = longer;
                self.queue.pop();
            }
            if hit.start >= from {
                return Some(hit);
            }
        }
    }

    fn take_occurrence(&mut self) -> Option<Hit> {
        loop {
            let hit = self.queue.pop()?;
            if self.part.overlaps {
                return Some(hit);
            }
            let last_end = self.last_ends.entry(hit.pattern).or_default();
            if *last_end <= hit.start {
                *last_end = hit.end;
                return Some(hit);
            }
        }
    }
}
