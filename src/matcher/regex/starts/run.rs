//! Executes the steps of a [`StartFinder`] over a haystack.

use super::compile::{StartFinder, Step};
use crate::simd::streams::{self, MAX_SHIFT};
use crate::simd::{Level, WIDTH};
use regex_syntax::hir::Look;
use std::mem;

/// A group that repeats more often than this in some match is left to a DFA.
const MAX_ROUNDS: usize = 24;

type Stream = Vec<u64>;

/// The memory in which one thread finds starts, for any number of regexes.
#[derive(Default)]
pub struct Streams {
    /// By the index of a class.
    classes: Vec<Stream>,
    /// Which of `classes` have been made for the current text.
    is_made: Vec<bool>,
    spare: Vec<Stream>,
    starts: Stream,
}

impl Streams {
    /// The stream of the offsets in `text` at which a match may start, or `None` if that takes too
    /// long to find. `text` must be whole lines, each with its terminator.
    pub fn find(&mut self, finder: &StartFinder, text: &[u8], level: Level) -> Option<&[u64]> {
        let class_count = finder.classes.len();
        self.classes
            .resize_with(class_count.max(self.classes.len()), Stream::new);
        self.is_made.clear();
        self.is_made.resize(class_count, false);

        let words = streams::words_for(text.len());
        let mut marks = mem::take(&mut self.starts);
        marks.clear();
        marks.resize(text.len() / WIDTH, u64::MAX);
        marks.push((1 << (text.len() % WIDTH)) - 1);
        marks.resize(words, 0);

        let mut pass = Pass {
            finder,
            text,
            level,
            words,
            streams: self,
        };
        let outcome = pass.take_steps(&finder.steps, &mut marks);
        self.starts = marks;
        match outcome {
            Ok(()) => Some(&self.starts),
            Err(Stop::NoMarks) => Some(&[]),
            Err(Stop::TooManyRounds) => None,
        }
    }
}

/// Why the remaining steps are not taken. The marks then mean nothing.
enum Stop {
    NoMarks,
    TooManyRounds,
}

fn stop_unless(any_marks: bool) -> Result<(), Stop> {
    if any_marks {
        Ok(())
    } else {
        Err(Stop::NoMarks)
    }
}

/// One regex's pass over one text.
struct Pass<'a> {
    finder: &'a StartFinder,
    text: &'a [u8],
    level: Level,
    /// The length of every stream.
    words: usize,
    streams: &'a mut Streams,
}

impl Pass<'_> {
    fn take_steps(&mut self, steps: &[Step], marks: &mut Stream) -> Result<(), Stop> {
        steps.iter().try_for_each(|step| match *step {
            Step::Run { class, min, max } => self.run(class, min, max, marks),
            Step::Look { look, class } => self.look(look, class, marks),
            Step::Alternation(ref branches) => self.alternation(branches, marks),
            Step::Loop(ref steps) => self.repeat(steps, marks),
        })
    }

    /// Moves the marks back by `min` to `max` bytes of a class.
    ///
    /// `runs` has the places at which `length` such bytes begin. That length doubles at each turn,
    /// so a count takes a step or two for each of its bits.
    fn run(
        &mut self,
        class: usize,
        min: u32,
        max: Option<u32>,
        marks: &mut Stream,
    ) -> Result<(), Stop> {
        self.make_class(class);
        let mut doubled = self.new_stream();
        let mut out = self.new_stream();
        let level = self.level;
        let class = &self.streams.classes[class];
        if max.is_none() {
            streams::spread_back(level, marks, class, &mut out);
        }

        let mut needed = min;
        let mut optional = max.map_or(0, |max| max - min);
        let mut length = 1;
        let mut any_marks = true;
        while any_marks {
            let runs = if length == 1 { class } else { &doubled };
            let is_longest = length == MAX_SHIFT;
            let needed_steps = if is_longest { needed } else { needed & length } / length;
            for _ in 0..needed_steps {
                any_marks = streams::step_back(level, marks, runs, length, &mut out);
                mem::swap(marks, &mut out);
                needed -= length;
            }
            // At least one optional step of each length is taken, so that their sums leave no gap.
            let optional_steps = match optional / length {
                count if is_longest || count == 0 => count,
                count => 2 - count % 2,
            };
            for _ in 0..optional_steps {
                streams::maybe_step_back(level, marks, runs, length, &mut out);
                mem::swap(marks, &mut out);
                optional -= length;
            }
            if needed + optional == 0 {
                break;
            }
            streams::step_back(level, runs, runs, length, &mut out);
            mem::swap(&mut doubled, &mut out);
            length *= 2;
        }
        self.streams.spare.extend([doubled, out]);
        stop_unless(any_marks)
    }

    fn look(&mut self, look: Look, class: usize, marks: &mut Stream) -> Result<(), Stop> {
        self.make_class(class);
        let class = &self.streams.classes[class];
        // Each rule is a closure of its own, so that it is compiled into the loop.
        macro_rules! keep {
            ($rule:expr) => {
                streams::keep_edges(self.level, marks, class, look == Look::StartLF, $rule)
            };
        }
        stop_unless(match look {
            Look::StartLF => keep!(|before, _| before),
            Look::EndLF => keep!(|_, after| after),
            Look::WordStartAscii => keep!(|before, after| !before & after),
            Look::WordEndAscii => keep!(|before, after| before & !after),
            Look::WordStartHalfAscii => keep!(|before, _| !before),
            Look::WordEndHalfAscii => keep!(|_, after| !after),
            Look::WordAsciiNegate => keep!(|before, after| !(before ^ after)),
            _ => keep!(|before, after| before ^ after),
        })
    }

    fn alternation(&mut self, branches: &[Vec<Step>], marks: &mut Stream) -> Result<(), Stop> {
        let mut gathered = self.new_stream();
        gathered.fill(0);
        let mut moved = self.new_stream();
        let mut any_marks = false;
        for branch in branches {
            moved.copy_from_slice(marks);
            match self.take_steps(branch, &mut moved) {
                Ok(()) => any_marks = true,
                Err(Stop::NoMarks) => continue,
                Err(Stop::TooManyRounds) => return Err(Stop::TooManyRounds),
            }
            for (gathered, moved) in gathered.iter_mut().zip(&moved) {
                *gathered |= moved;
            }
        }
        mem::swap(marks, &mut gathered);
        self.streams.spare.extend([gathered, moved]);
        stop_unless(any_marks)
    }

    /// Takes `steps` again from the marks that are new, until there are none.
    fn repeat(&mut self, steps: &[Step], marks: &mut Stream) -> Result<(), Stop> {
        let mut newest = self.new_stream();
        newest.copy_from_slice(marks);
        for _ in 0..MAX_ROUNDS {
            let mut all_new = 0;
            match self.take_steps(steps, &mut newest) {
                Ok(()) => {
                    for (word, new) in marks.iter_mut().zip(&mut newest) {
                        *new &= !*word;
                        *word |= *new;
                        all_new |= *new;
                    }
                }
                Err(Stop::NoMarks) => {}
                Err(Stop::TooManyRounds) => break,
            }
            if all_new == 0 {
                self.streams.spare.push(newest);
                return Ok(());
            }
        }
        Err(Stop::TooManyRounds)
    }

    /// Makes the stream of a class when a step first needs it, which in most text few ever do.
    fn make_class(&mut self, class: usize) {
        if !mem::replace(&mut self.streams.is_made[class], true) {
            let stream = &mut self.streams.classes[class];
            stream.resize(self.words, 0);
            streams::mark_class(self.level, &self.finder.classes[class], self.text, stream);
        }
    }

    /// A stream whose contents are arbitrary, except that its last word is zero.
    fn new_stream(&mut self) -> Stream {
        let mut stream = self.streams.spare.pop().unwrap_or_default();
        stream.resize(self.words, 0);
        stream[self.words - 1] = 0;
        stream
    }
}
