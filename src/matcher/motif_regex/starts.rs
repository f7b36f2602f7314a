//! The prefilter for regexes in sequences: bit streams that find where a match may start.
//!
//! A match may run on past the segment that is searched. So the segment is followed by wildcards,
//! which every set contains, and which complete any match that is in progress.

use super::MotifRegex;
use crate::matcher::Tuning;
use crate::matcher::regex::{HirOutline, StartFinder, Streams, repeat};
use crate::simd::{WIDTH, bits};
use crate::syntax::iupac::SEPARATOR;
use crate::syntax::motif::Motif;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, Look};

/// A byte that is not the code of any base or residue.
const WILDCARD: u8 = b'`';

/// A motif that is too costly for bit streams is cut to a prefix, of the first of these lengths
/// that works.
const BEGINNINGS: [u64; 3] = [48, 16, 6];
const MAX_WILDCARDS: u64 = 2048;

pub struct StartPrefilter {
    finder: StartFinder,
    /// How many wildcards it needs.
    wildcards: usize,
}

impl StartPrefilter {
    pub fn new(motif: &Motif) -> Option<StartPrefilter> {
        let of_beginning = |length| StartPrefilter::exact(&beginning(motif, length));
        StartPrefilter::exact(motif).or_else(|| BEGINNINGS.into_iter().find_map(of_beginning))
    }

    fn exact(motif: &Motif) -> Option<StartPrefilter> {
        let wildcards = motif.longest_completion();
        if wildcards > MAX_WILDCARDS {
            return None;
        }
        // An empty match is not a hit, and would make a candidate of every position.
        let hir = lower(&without_empty_match(motif));
        let outline = HirOutline { hir, exact: false };
        Some(StartPrefilter {
            finder: StartFinder::new(&outline, SEPARATOR)?,
            wildcards: wildcards as usize,
        })
    }
}

/// Turns `(CA)*` into `(CA)+`, and leaves any other motif as it is.
fn without_empty_match(motif: &Motif) -> Motif {
    let mut motif = motif.clone();
    if let Motif::Repeat { min: min @ 0, .. } = &mut motif {
        *min = 1;
    }
    motif
}

/// A motif that every match of `motif` starts with, and that takes about `length` positions.
fn beginning(motif: &Motif, mut length: u64) -> Motif {
    match motif {
        _ if motif.longest() <= length => motif.clone(),
        Motif::Alternation(branches) => {
            let branches = branches.iter().map(|branch| beginning(branch, length));
            Motif::Alternation(branches.collect())
        }
        Motif::Concat(items) => {
            let mut kept = Vec::new();
            for item in items {
                kept.push(beginning(item, length));
                match length.checked_sub(item.longest()) {
                    Some(left) => length = left,
                    None => break,
                }
            }
            Motif::Concat(kept)
        }
        Motif::Repeat { min: 1.., sub, .. } if sub.longest() > length => beginning(sub, length),
        &Motif::Repeat { min, ref sub, .. } => {
            let count = min.min((length / sub.longest()) as u32);
            Motif::Repeat {
                min: count,
                max: Some(count),
                sub: sub.clone(),
            }
        }
        _ => Motif::Concat(Vec::new()),
    }
}

fn lower(motif: &Motif) -> Hir {
    match motif {
        Motif::Set(set) => {
            let members = set.codes().chain([WILDCARD]);
            let ranges = members.map(|code| ClassBytesRange::new(code, code));
            Hir::class(Class::Bytes(ClassBytes::new(ranges)))
        }
        Motif::RecordStart => Hir::look(Look::StartLF),
        // The wildcards may stand for the end of the record, or for what comes before it.
        Motif::RecordEnd => {
            let wildcards = repeat(0, None, Hir::literal([WILDCARD]));
            Hir::concat(vec![wildcards, Hir::look(Look::EndLF)])
        }
        &Motif::Repeat { min, max, ref sub } => repeat(min, max, lower(sub)),
        Motif::Concat(items) => Hir::concat(items.iter().map(lower).collect()),
        Motif::Alternation(branches) => Hir::alternation(branches.iter().map(lower).collect()),
    }
}

/// Finds the candidates in one segment after another.
pub struct CandidateFinder {
    tuning: Tuning,
    streams: Streams,
    /// The segment, its wildcards and a separator.
    text: Vec<u8>,
    segment_length: usize,
}

impl CandidateFinder {
    pub fn new(tuning: Tuning) -> CandidateFinder {
        CandidateFinder {
            tuning,
            streams: Streams::default(),
            text: Vec::new(),
            segment_length: 0,
        }
    }

    /// Loads a segment, which can then be searched for any of `regexes`.
    pub fn load(&mut self, segment: &[u8], regexes: &[MotifRegex]) {
        let prefilters = regexes.iter().filter_map(|one| one.prefilter.as_ref());
        let wildcards = prefilters
            .map(|prefilter| prefilter.wildcards)
            .max()
            .unwrap_or(0);
        self.segment_length = segment.len();
        self.text.clear();
        self.text.extend_from_slice(segment);
        self.text.resize(segment.len() + wildcards, WILDCARD);
        self.text.push(SEPARATOR);
    }

    /// Appends each index in the segment at which a match may start.
    pub fn find(&mut self, regex: &MotifRegex, starts: &mut Vec<u32>) {
        let end = self.segment_length as u32;
        let prefilter = regex.prefilter.as_ref();
        let marks = prefilter
            .filter(|_| self.segment_length >= self.tuning.shortest_stream)
            .and_then(|prefilter| {
                let level = self.tuning.level;
                self.streams.find(&prefilter.finder, &self.text, level)
            });
        let Some(marks) = marks else {
            starts.extend(0..end);
            return;
        };
        for (index, &word) in marks.iter().enumerate().filter(|&(_, &word)| word != 0) {
            let marked = bits(word).map(|bit| (index * WIDTH + bit) as u32);
            starts.extend(marked.filter(|&start| start < end));
        }
    }
}
