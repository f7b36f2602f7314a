//! Filters name the places at which a match could start, so that a machine sees only a sliver of the text.
//!
//! A filter may give false alarms and never misses. This file chooses one for a set of needles.

mod confirm;

mod rarity;
mod scanner;

pub use rarity::rarest_probes;
pub use scanner::{Automaton, Prefiltered};

use super::Tuning;
use super::{Case, Explanation, Needles};
use crate::simd::buckets::{self, Buckets};
use crate::simd::grams::{self, Grams};
use crate::simd::pairs::{self, Pairs};
use crate::simd::probes::{self, Probe};
use crate::simd::{Level, WIDTH};
use confirm::Confirm;
use memchr::memmem::Finder;

/// A scan starts at effort 0, and compares more positions at each level that false alarms push it to.
const TOP_EFFORT: usize = 3;
const PROBES_BY_EFFORT: [usize; TOP_EFFORT + 1] = [2, 3, 4, 6];
const BUCKET_DEPTH_BY_EFFORT: [usize; TOP_EFFORT + 1] = [3, 4, 6, buckets::DEPTH];

/// One pass over the text, for some of the needles.
enum Pass {
    /// One needle, without our own vector code.
    Substring(Box<Finder<'static>>),
    /// One needle; the rarest bytes come first. At the top effort, any pairs take their place.
    Probes(Vec<Probe>, Option<Pairs>),
    /// A few needles, or those too short to hash.
    Buckets(Box<Buckets>, usize),
    /// Many needles.
    Hashes(Box<Grams>, Confirm, usize),
}

pub struct Prefilter {
    level: Level,
    pause: usize,
    passes: Vec<Pass>,
    /// The bytes that must follow a start, itself included, for it to be judged.
    span: usize,
    /// The bytes past a start that a kernel may read.
    overread: usize,
    /// The bytes that the machine could read in the time that one alarm takes.
    alarm_cost: usize,
}

impl Prefilter {
    pub fn new(needles: &Needles, tuning: Tuning) -> Prefilter {
        // A trie too large for the cache is slow enough to be worth sparing at almost any cost.
        let alarm_cost = if needles.bytes().len() < 200_000 {
            12
        } else {
            3
        };
        let mut prefilter = Prefilter {
            level: tuning.level,
            pause: tuning.prefilter_pause,
            passes: Vec::new(),
            span: 1,
            overread: 0,
            alarm_cost,
        };
        // With few letters, as in DNA, a window must be wider to be rare.
        let few_letters =
            needles.len() > 2 && needles.alphabet().iter().filter(|&&used| used).count() <= 5;
        if needles.len() <= if few_letters { 4 } else { 24 } {
            prefilter.add_few(
                &needles.iter().collect::<Vec<_>>(),
                needles.case,
                few_letters,
            );
            return prefilter;
        }
        let rare = match needles.len() {
            _ if few_letters => 12,
            0..=128 => 5,
            129..=4096 => 7,
            _ => 8,
        };
        // A few short needles get a pass of their own, so that they do not blunt the filter for the rest.
        let shorter_than = |length: usize| {
            needles
                .iter()
                .filter(|needle| needle.len() < length)
                .count()
        };
        let narrower = if needles.len() <= 200_000 {
            rare - 1
        } else {
            rare
        };
        // Each is a window, a stride, and how many needles may be too short for them.
        let choices = [
            (rare, 8, 0),
            (rare, 4, 16),
            (rare, 2, 64),
            (narrower, 2, 64),
            (rare, 1, 64),
        ];
        let chosen = choices
            .into_iter()
            .find(|&(window, stride, few)| shorter_than(window + stride - 1) <= few);
        let hashable = if few_letters { 6 } else { 4 };
        let groups = match chosen {
            Some((window, stride, _)) => vec![(window + stride - 1..usize::MAX, stride)],
            None if needles.len() <= 2048 => vec![(hashable..usize::MAX, 1)],
            None => vec![(hashable..rare + 1, 1), (rare + 1..usize::MAX, 2)],
        };
        let short: Vec<&[u8]> = needles
            .iter()
            .filter(|needle| needle.len() < groups[0].0.start)
            .collect();
        prefilter.add_few(&short, needles.case, few_letters);
        for (lengths, stride) in groups {
            let group = needles
                .iter()
                .filter(|needle| lengths.contains(&needle.len()));
            prefilter.add_hashes(group, stride, needles.case, few_letters);
        }
        prefilter
    }

    fn add(&mut self, pass: Pass, span: usize, overread: usize) {
        self.passes.push(pass);
        self.span = self.span.max(span);
        self.overread = self.overread.max(overread);
    }

    fn add_few(&mut self, needles: &[&[u8]], case: Case, few_letters: bool) {
        if needles.len() > if few_letters { 4 } else { 2 } {
            return self.add_buckets(needles, case);
        }
        for needle in needles {
            if matches!(self.level, Level::Portable) && case == Case::Exact && needle.len() <= WIDTH
            {
                self.add(
                    Pass::Substring(Box::new(Finder::new(needle).into_owned())),
                    needle.len(),
                    needle.len(),
                );
            } else {
                let probes = rarest_probes(needle, case, PROBES_BY_EFFORT[TOP_EFFORT]);
                let pairs = rarity::varied_pairs(needle, case);
                let offsets = probes
                    .iter()
                    .map(|probe| probe.offset)
                    .chain(pairs.map(|pairs| pairs.offset + pairs::LENGTH - 1));
                let furthest = offsets.max().unwrap_or(0);
                self.add(Pass::Probes(probes, pairs), furthest + 1, furthest);
            }
        }
    }

    fn add_buckets(&mut self, needles: &[&[u8]], case: Case) {
        // Needles that are alike share a bucket, which then lets through little that none of them would.
        let mut sorted = needles.to_vec();
        sorted.sort_unstable_by_key(|needle| (needle.len().min(buckets::DEPTH), *needle));
        let mut buckets = Box::<Buckets>::default();
        for (rank, needle) in sorted.iter().enumerate() {
            for position in 0..buckets::DEPTH {
                let allow = |byte| buckets.allow(rank * 8 / sorted.len(), position, byte);
                match needle.get(position) {
                    Some(&byte) if case == Case::Ignore => [byte, byte.to_ascii_uppercase()]
                        .into_iter()
                        .for_each(allow),
                    Some(&byte) => [byte].into_iter().for_each(allow),
                    None => (0..=255).for_each(allow),
                }
            }
        }
        self.add(
            Pass::Buckets(buckets, needles.len()),
            buckets::DEPTH,
            buckets::DEPTH,
        );
    }

    fn add_hashes<'a>(
        &mut self,
        group: impl Iterator<Item = &'a [u8]> + Clone,
        stride: usize,
        case: Case,
        wide: bool,
    ) {
        let Some(shortest) = group.clone().map(<[u8]>::len).min() else {
            return;
        };
        let window = (shortest + 1 - stride).min(if wide { grams::WIDEST } else { 8 });
        let count = group.clone().count();
        let mut grams = Grams::new(count, window, stride, case.mask());
        let mut confirm = Confirm::new(count, shortest, case);
        group.clone().for_each(|needle| grams.insert(needle));
        group.for_each(|needle| confirm.insert(needle));
        self.add(
            Pass::Hashes(Box::new(grams), confirm, count),
            window + stride - 1,
            grams::OVERREAD,
        );
    }

    /// Marks the candidates among the first `64 * marks.len()` starts of `text`, and says whether there may be any.
    /// `padded` is `text`, or a copy that is long enough for the kernels. Alarms that it dismisses itself are counted.
    fn mark(
        &self,
        effort: usize,
        text: &[u8],
        padded: &[u8],
        marks: &mut [u64],
        dismissed: &mut usize,
    ) -> bool {
        let mut any = false;
        for pass in &self.passes {
            any |= match pass {
                Pass::Substring(finder) => mark_substring(finder, padded, marks),
                Pass::Probes(_, Some(pairs)) if effort == TOP_EFFORT => {
                    pairs.mark(self.level, padded, marks)
                }
                Pass::Probes(all, _) => probes::mark(
                    self.level,
                    &all[..all.len().min(PROBES_BY_EFFORT[effort])],
                    0,
                    padded,
                    marks,
                ),
                Pass::Buckets(buckets, _) => {
                    buckets.mark(self.level, BUCKET_DEPTH_BY_EFFORT[effort], padded, marks)
                }
                Pass::Hashes(grams, confirm, _) => {
                    let unconfirmed = &mut [0; scanner::WORDS][..marks.len()];
                    grams.mark(self.level, padded, unconfirmed);
                    confirm.keep(text, unconfirmed, marks, dismissed)
                }
            };
        }
        any
    }

    pub fn explain(prefilter: Option<&Prefilter>, explanation: &mut Explanation) {
        let Some(Prefilter { level, passes, .. }) = prefilter else {
            return explanation.state("filter", "none");
        };
        let level = level.name();
        for pass in passes {
            let (name, memory) = match pass {
                Pass::Substring(finder) => (
                    "substring search".to_owned(),
                    size_of::<Finder>() + finder.needle().len(),
                ),
                Pass::Probes(probes, pairs) => {
                    let offsets: Vec<_> = probes
                        .iter()
                        .map(|probe| probe.offset.to_string())
                        .collect();
                    let fallback = pairs.map_or(String::new(), |pairs| {
                        format!(", or if those are common the six from {}", pairs.offset)
                    });
                    (
                        format!("the bytes at offsets {}{fallback}", offsets.join(" ")),
                        size_of_val(probes.as_slice()),
                    )
                }
                Pass::Buckets(buckets, count) => (
                    format!("the first bytes of {count} strings in 8 buckets"),
                    size_of_val(&**buckets),
                ),
                Pass::Hashes(grams, confirm, count) => (
                    format!(
                        "hashes of {} bytes at stride {} for {count} strings",
                        grams.window(),
                        grams.stride()
                    ),
                    grams.memory() + confirm.memory(),
                ),
            };
            explanation.part("filter", format_args!("{name}, {level}"), memory);
        }
    }
}

fn mark_substring(finder: &Finder, text: &[u8], marks: &mut [u64]) -> bool {
    let text = &text[..marks.len() * WIDTH + finder.needle().len() - 1];
    let mut from = 0;
    while let Some(start) = finder.find(&text[from..]).map(|found| from + found) {
        marks[start / WIDTH] |= 1 << (start % WIDTH);
        from = start + 1;
    }
    from > 0
}
