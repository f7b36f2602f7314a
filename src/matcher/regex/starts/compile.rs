//! Turns a regex into steps over bit streams.

use crate::locale::{LONGEST_CHARACTER, MAX_CONTINUATION_BYTES};
use crate::matcher::regex::lower::HirOutline;
use crate::simd::streams::{ByteClass, MAX_SHIFT};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Look, Repetition};
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

/// Costs are counted in shifts of a stream. Above this one, a DFA is about as fast.
const MAX_COST: usize = 400;
const CLASS_PASS_COST: usize = 7;
const SPREAD_COST: usize = 12;
/// For its cost, a group with unbounded repetition is assumed to repeat this many times.
const USUAL_ROUNDS: usize = 4;

/// A class with more multi-byte UTF-8 sequences than this is approximated by every character that
/// has one of the same lead bytes.
const MAX_UTF8_SEQUENCES: usize = 4;

type Members = [bool; 256];

/// Moves the marks back over one part of a regex. A class is given by its index.
#[derive(Clone)]
pub enum Step {
    /// From `min` to `max` bytes of a class.
    Run {
        class: usize,
        min: u32,
        max: Option<u32>,
    },
    /// An assertion about the terminator or about words, whichever `class` holds.
    Look { look: Look, class: usize },
    /// Any one of these branches.
    Alternation(Vec<Vec<Step>>),
    /// These steps, any number of times.
    Loop(Vec<Step>),
}

/// The steps that find where a regex's matches start.
pub struct StartFinder {
    /// Those for the end of the regex come first.
    pub(super) steps: Vec<Step>,
    pub(super) classes: Vec<ByteClass>,
    /// Whether there are no false positives. There are never false negatives.
    pub exact: bool,
}

impl StartFinder {
    /// Returns `None` if the steps would cost too much. No class may contain the terminator.
    pub fn new(outline: &HirOutline, terminator: u8) -> Option<StartFinder> {
        let mut compiler = Compiler {
            terminator,
            members: Vec::new(),
            classes: Vec::new(),
            cost: 0,
            exact: outline.exact,
        };
        let steps = compiler.steps(&outline.hir, true)?;
        Some(StartFinder {
            steps,
            classes: compiler.classes,
            exact: compiler.exact,
        })
    }

    pub fn class_count(&self) -> usize {
        self.classes.len()
    }
}

/// Each of its methods returns `None` once the cost is too high.
struct Compiler {
    terminator: u8,
    /// The members of each of `classes`.
    members: Vec<Members>,
    classes: Vec<ByteClass>,
    cost: usize,
    exact: bool,
}

impl Compiler {
    /// `is_last` says that nothing follows `hir`, so that the marks are still at every offset.
    fn steps(&mut self, hir: &Hir, is_last: bool) -> Option<Vec<Step>> {
        match hir.kind() {
            HirKind::Empty => Some(Vec::new()),
            HirKind::Literal(literal) => {
                self.byte_ranges(literal.0.iter().map(|&byte| (byte, byte)))
            }
            HirKind::Class(class) => self.repeated_class(class, 1, Some(1)),
            &HirKind::Look(look) => Some(vec![self.look(look)?]),
            HirKind::Capture(capture) => self.steps(&capture.sub, is_last),
            HirKind::Repetition(repetition) => self.repetition(repetition, is_last),
            HirKind::Concat(items) => {
                let mut steps = Vec::new();
                for item in items.iter().rev() {
                    steps.extend(self.steps(item, is_last && steps.is_empty())?);
                }
                Some(steps)
            }
            HirKind::Alternation(branches) => {
                let branches = branches.iter().map(|branch| self.steps(branch, is_last));
                let branches = branches.collect::<Option<_>>()?;
                self.alternation(branches)
            }
        }
    }

    fn repetition(&mut self, repetition: &Repetition, is_last: bool) -> Option<Vec<Step>> {
        let Repetition { min, ref sub, .. } = *repetition;
        // What may follow a match does not change where it starts.
        let max = if is_last { Some(min) } else { repetition.max };
        match sub.kind() {
            _ if max == Some(0) => return Some(Vec::new()),
            HirKind::Class(class) => return self.repeated_class(class, min, max),
            HirKind::Literal(literal) if literal.0.len() == 1 => {
                let byte = literal.0[0];
                return Some(vec![self.run(&members([(byte, byte)]), min, max)?]);
            }
            _ => {}
        }

        let mut steps = Vec::new();
        if let Some(max) = max {
            for _ in min..max {
                let once = self.steps(sub, false)?;
                steps.extend(self.alternation(vec![once, Vec::new()])?);
            }
        } else {
            let cost_before = self.cost;
            steps.push(Step::Loop(self.steps(sub, false)?));
            self.spend((self.cost - cost_before + 2) * USUAL_ROUNDS)?;
        }
        for _ in 0..min {
            self.spend(1)?;
            steps.extend(self.steps(sub, is_last && steps.is_empty())?);
        }
        Some(steps)
    }

    fn repeated_class(&mut self, class: &Class, min: u32, max: Option<u32>) -> Option<Vec<Step>> {
        let bytes = match class {
            Class::Bytes(bytes) => bytes.clone(),
            Class::Unicode(characters) => match characters.to_byte_class() {
                Some(bytes) => bytes,
                None => return self.repeated_character(characters, min, max),
            },
        };
        let ranges = bytes.iter().map(|range| (range.start(), range.end()));
        Some(vec![self.run(&members(ranges), min, max)?])
    }

    /// A class of characters, some of which take several bytes.
    fn repeated_character(
        &mut self,
        class: &ClassUnicode,
        min: u32,
        max: Option<u32>,
    ) -> Option<Vec<Step>> {
        let sequences: Vec<Utf8Sequence> = class
            .iter()
            .flat_map(|range| Utf8Sequences::new(range.start(), range.end()))
            .collect();
        let mut steps = Vec::new();
        if max != Some(min) {
            // The characters that are optional are approximated by any run of their bytes.
            self.exact = false;
            let all_bytes = sequences.iter().flatten();
            let alphabet = members(all_bytes.map(|range| (range.start, range.end)));
            let most = max.map(|max| (max - min).saturating_mul(LONGEST_CHARACTER as u32));
            steps.push(self.run(&alphabet, 0, most)?);
        }
        for _ in 0..min {
            steps.extend(self.character(&sequences)?);
        }
        Some(steps)
    }

    fn character(&mut self, sequences: &[Utf8Sequence]) -> Option<Vec<Step>> {
        let first_byte = |sequence: &Utf8Sequence| {
            let range = sequence.as_slice()[0];
            (range.start, range.end)
        };
        let (ascii, others) = sequences.split_at(sequences.partition_point(|s| s.len() == 1));
        let mut branches = Vec::new();
        if !ascii.is_empty() {
            let ascii = members(ascii.iter().map(first_byte));
            branches.push(vec![self.run(&ascii, 1, Some(1))?]);
        }
        if others.len() <= MAX_UTF8_SEQUENCES {
            for sequence in others {
                let ranges = sequence.as_slice().iter();
                branches.push(self.byte_ranges(ranges.map(|range| (range.start, range.end)))?);
            }
        } else {
            self.exact = false;
            let continuations = members([(0x80, 0xBF)]);
            let first_bytes = members(others.iter().map(first_byte));
            branches.push(vec![
                self.run(&continuations, 1, Some(MAX_CONTINUATION_BYTES as u32))?,
                self.run(&first_bytes, 1, Some(1))?,
            ]);
        }
        self.alternation(branches)
    }

    /// One byte from each of `ranges`.
    fn byte_ranges(
        &mut self,
        ranges: impl DoubleEndedIterator<Item = (u8, u8)>,
    ) -> Option<Vec<Step>> {
        let ranges = ranges.rev();
        ranges
            .map(|range| self.run(&members([range]), 1, Some(1)))
            .collect()
    }

    fn alternation(&mut self, mut branches: Vec<Vec<Step>>) -> Option<Vec<Step>> {
        if branches.len() == 1 {
            return branches.pop();
        }
        self.spend(2 * branches.len())?;
        Some(vec![Step::Alternation(branches)])
    }

    fn run(&mut self, members: &Members, min: u32, max: Option<u32>) -> Option<Step> {
        // A count takes two shifts for each of its bits, and one for each of the longest shifts.
        let shifts = |count: u32| {
            let bits = u32::BITS - count.min(MAX_SHIFT).leading_zeros();
            ((2 * bits).saturating_sub(1) + count / MAX_SHIFT) as usize
        };
        self.spend(shifts(min) + max.map_or(SPREAD_COST, |max| shifts(max - min)))?;
        let class = self.class(members)?;
        Some(Step::Run { class, min, max })
    }

    fn look(&mut self, look: Look) -> Option<Step> {
        let members = match look {
            Look::StartLF | Look::EndLF => members([(self.terminator, self.terminator)]),
            _ => members([(b'0', b'9'), (b'A', b'Z'), (b'_', b'_'), (b'a', b'z')]),
        };
        self.spend(1)?;
        let class = self.class(&members)?;
        Some(Step::Look { look, class })
    }

    /// The index of the class with these members, which is added if it is new.
    fn class(&mut self, members: &Members) -> Option<usize> {
        if let Some(index) = self.members.iter().position(|known| known == members) {
            return Some(index);
        }
        let class = ByteClass::new(members);
        self.spend(CLASS_PASS_COST * class.passes())?;
        self.members.push(*members);
        self.classes.push(class);
        Some(self.classes.len() - 1)
    }

    fn spend(&mut self, cost: usize) -> Option<()> {
        self.cost += cost;
        (self.cost <= MAX_COST).then_some(())
    }
}

fn members(ranges: impl IntoIterator<Item = (u8, u8)>) -> Members {
    let mut members = [false; 256];
    for (first, last) in ranges {
        members[usize::from(first)..=usize::from(last)].fill(true);
    }
    members
}
