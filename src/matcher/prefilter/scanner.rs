//! Runs an automaton from candidate to candidate.
//!
//! The automaton only ever moves forward, so the worst case stays linear whatever the filter says.

use super::{Prefilter, TOP_EFFORT};
use crate::matcher::{Scanner, Sink};
use crate::simd::{WIDTH, bits};
use std::ops::Range;

/// Words of marks in a stretch, which is what a filter judges at once.
pub const WORDS: usize = 64;
/// A filter earns a credit for each byte that it judges, up to this many, and spends them on alarms.
const MAX_CREDIT: usize = 16 << 10;
/// The end of a chunk is judged in a padded copy, if it fits in this.
const PADDED: usize = 384;

/// A machine's state as it takes one byte at a time.
pub trait Automaton {
    fn restart(&mut self);

    /// Takes a byte, and says whether a pattern ends with it.
    fn step(&mut self, byte: u8) -> bool;

    /// How far back a match in progress may have started.
    fn depth(&self) -> usize;

    /// The same, but exact: a match that is complete and cannot grow is not in progress.
    fn live_depth(&self) -> usize {
        self.depth()
    }

    /// Reports the patterns that end with the last byte, and returns the sink's answer.
    fn report(&mut self, end: u64, sink: &mut Sink) -> u64;

    fn count_only(&mut self) -> bool {
        false
    }

    fn take_counts(&mut self, _counts: &mut [u64]) {}
}

/// A filter's progress through one chunk.
struct Cursor<'a> {
    prefilter: &'a Prefilter,
    /// The starts that were judged last.
    stretch: Range<usize>,
    /// The candidates in `stretch`, from its start.
    marks: [u64; WORDS],
    /// A bit for each word of `marks` that is not zero.
    occupied: u64,
    /// Every start before this one is a candidate, unjudged.
    resting_until: usize,
    effort: usize,
    /// Candidates of late, beyond the few that any stretch may have.
    alarms: usize,
    credit: usize,
}

impl Cursor<'_> {
    /// The next run of candidates from `from` on, which never decreases. It is empty at the end of the chunk.
    #[inline]
    fn next(&mut self, chunk: &[u8], mut from: usize) -> Range<usize> {
        loop {
            if from < self.stretch.end {
                let (word, bit) = (
                    (from - self.stretch.start) / WIDTH,
                    (from - self.stretch.start) % WIDTH,
                );
                let (here, later) = (self.marks[word] >> bit, self.occupied >> word >> 1);
                let start = if here != 0 {
                    from + here.trailing_zeros() as usize
                } else if later != 0 {
                    let word = word + 1 + later.trailing_zeros() as usize;
                    self.stretch.start + word * WIDTH + self.marks[word].trailing_zeros() as usize
                } else {
                    self.stretch.end
                };
                if start < self.stretch.end {
                    return start..start + 1;
                }
                from = self.stretch.end;
            }
            if from < self.resting_until {
                return from..self.resting_until;
            }
            if !self.judge(chunk, from) {
                return from..chunk.len();
            }
        }
    }

    /// Judges a stretch from `from` on, unless too little of the chunk is left.
    fn judge(&mut self, chunk: &[u8], from: usize) -> bool {
        let (prefilter, text) = (self.prefilter, &chunk[from..]);
        if self.occupied != 0 {
            (self.marks, self.occupied) = ([0; WORDS], 0);
        }
        let mut starts = (text.len().saturating_sub(prefilter.overread) / WIDTH).min(WORDS) * WIDTH;
        let mut work = 0;
        let any = if starts > 0 {
            prefilter.mark(
                self.effort,
                text,
                text,
                &mut self.marks[..starts / WIDTH],
                &mut work,
            )
        } else if text.len() >= prefilter.span && text.len() + WIDTH + prefilter.overread <= PADDED
        {
            starts = text.len() + 1 - prefilter.span;
            let mut padded = [0; PADDED];
            padded[..text.len()].copy_from_slice(text);
            prefilter.mark(
                self.effort,
                text,
                &padded,
                &mut self.marks[..starts.div_ceil(WIDTH)],
                &mut work,
            )
        } else {
            return false;
        };
        self.stretch = from..from + starts;
        self.alarms = self.alarms.saturating_sub(starts / 1365);
        if any {
            work += self.take_stock();
        }
        self.credit = (self.credit + starts)
            .min(MAX_CREDIT)
            .saturating_sub(work * prefilter.alarm_cost);
        if self.credit == 0 && self.effort < TOP_EFFORT {
            (self.effort, self.credit) = (self.effort + 1, MAX_CREDIT);
        } else if self.credit == 0 {
            (self.resting_until, self.credit) =
                (self.stretch.end + prefilter.pause, MAX_CREDIT / 4);
        }
        true
    }

    /// Notes where the marks are, works harder if they keep coming, and returns how many there are.
    fn take_stock(&mut self) -> usize {
        let marks = &self.marks[..self.stretch.len().div_ceil(WIDTH)];
        self.occupied = marks
            .iter()
            .rev()
            .fold(0, |occupied, &word| occupied << 1 | u64::from(word != 0));
        self.alarms += self.occupied.count_ones() as usize;
        if self.alarms > 4 * WORDS {
            (self.effort, self.alarms) = (TOP_EFFORT.min(self.effort + 1), 0);
        }
        bits(self.occupied)
            .map(|word| marks[word].count_ones() as usize)
            .sum()
    }
}

pub struct Prefiltered<'a, A> {
    automaton: A,
    cursor: Option<Cursor<'a>>,
    position: u64,
}

impl<'a, A: Automaton> Prefiltered<'a, A> {
    pub fn new(automaton: A, prefilter: Option<&'a Prefilter>) -> Self {
        let cursor = prefilter.map(|prefilter| Cursor {
            prefilter,
            stretch: 0..0,
            marks: [0; WORDS],
            occupied: 0,
            resting_until: 0,
            effort: 0,
            alarms: 0,
            credit: MAX_CREDIT,
        });
        Prefiltered {
            automaton,
            cursor,
            position: 0,
        }
    }
}

impl<A: Automaton> Scanner for Prefiltered<'_, A> {
    fn reset(&mut self, at: u64) {
        self.automaton.restart();
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], sink: &mut Sink) {
        let (automaton, base) = (&mut self.automaton, self.position);
        self.position += chunk.len() as u64;
        let mut at = 0;
        while at < chunk.len() {
            let candidates = match (&mut self.cursor, at.checked_sub(automaton.depth())) {
                (Some(cursor), Some(earliest)) => cursor.next(chunk, earliest),
                (Some(_), None) => 0..0,
                (None, _) => 0..chunk.len(),
            };
            if candidates.start > at {
                automaton.restart();
                at = candidates.start;
            }
            // The filter is asked again as soon as the automaton's depth no longer reaches back to a candidate.
            while let Some(&byte) = chunk.get(at) {
                at += 1;
                if automaton.step(byte) {
                    let wanted = automaton.report(base + at as u64, sink);
                    if wanted >= base + at as u64 {
                        automaton.restart();
                        at = (wanted - base).min(chunk.len() as u64) as usize;
                        break;
                    }
                }
                if at >= candidates.end + automaton.depth() {
                    break;
                }
            }
        }
        if let Some(cursor) = &mut self.cursor {
            (cursor.stretch, cursor.resting_until) =
                (0..0, cursor.resting_until.saturating_sub(chunk.len()));
        }
    }

    fn settled(&self) -> u64 {
        self.position - self.automaton.live_depth() as u64
    }

    fn count_only(&mut self) -> bool {
        self.automaton.count_only()
    }

    fn take_counts(&mut self, counts: &mut [u64]) {
        self.automaton.take_counts(counts);
    }
}
