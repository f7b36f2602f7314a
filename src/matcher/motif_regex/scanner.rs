//! Runs each regex from its candidates, and reports the matches that lie inside no other.

use super::MotifRegex;
use super::starts::CandidateFinder;
use super::threads::{RecordEdges, Threads};
use crate::matcher::{Hit, LongHitScanner, OnHit, Scanner, Tuning};
use crate::syntax::iupac::SEPARATOR;
use std::collections::VecDeque;

/// A chunk is searched a *segment* at a time. The bit streams of one this long fit in the L1 cache.
const LONGEST_SEGMENT: usize = 32 << 10;

/// The search for one regex.
struct Track<'a> {
    regex: &'a MotifRegex,
    threads: Threads<'a>,
    /// The matches that no other contains so far. Their starts rise, and so do their ends.
    outermost: VecDeque<Hit>,
    /// The candidates in the current segment.
    starts: Vec<u32>,
}

/// A part of a chunk, with its offset in the stream.
struct Segment<'c> {
    codes: &'c [u8],
    position: u64,
    /// Whether a separator came just before them.
    starts_record: bool,
}

impl Track<'_> {
    /// Reads a segment, but only where a match may be in progress.
    fn read(&mut self, segment: &Segment) {
        let mut next_candidate = 0;
        let mut at = 0;
        while at < segment.codes.len() {
            let candidate = self.starts.get(next_candidate).map(|&start| start as usize);
            if self.threads.is_idle() {
                let Some(candidate) = candidate else {
                    return;
                };
                at = candidate;
            }
            let position = segment.position + at as u64;
            if candidate == Some(at) {
                self.threads.begin(position);
                next_candidate += 1;
            }
            let code = segment.codes[at];
            let edges = RecordEdges {
                at_start: match at.checked_sub(1) {
                    Some(before) => segment.codes[before] == SEPARATOR,
                    None => segment.starts_record,
                },
                at_end: code == SEPARATOR,
            };
            self.read_code(code, edges, position);
            at += 1;
        }
    }

    #[inline]
    fn read_code(&mut self, code: u8, edges: RecordEdges, position: u64) {
        if let Some(start) = self.threads.read(code, edges)
            && start < position
        {
            let is_inside = |earlier: &mut Hit| earlier.start >= start;
            while self.outermost.pop_back_if(is_inside).is_some() {}
            let hit = Hit::exact(start, position, self.regex.id);
            self.outermost.push_back(hit);
        }
    }

    /// Moves to `hits` the matches that nothing can contain any more. Returns the earliest start of
    /// a hit still to come, if any has begun.
    fn release(&mut self, hits: &mut Vec<Hit>) -> Option<u64> {
        let earliest = self.threads.earliest_start();
        let is_final = |hit: &mut Hit| earliest.is_none_or(|earliest| hit.start < earliest);
        while let Some(hit) = self.outermost.pop_front_if(is_final) {
            hits.push(hit);
        }
        earliest
    }
}

pub struct MotifScanner<'a> {
    regexes: &'a [MotifRegex],
    tracks: Vec<Track<'a>>,
    finder: CandidateFinder,
    /// The hits of the current segment.
    hits: Vec<Hit>,
    /// How many codes are tried at once. It adapts to the density of recent candidates.
    segment_length: usize,
    position: u64,
    at_record_start: bool,
    /// The earliest start of a hit still to come.
    earliest_start: u64,
}

impl<'a> MotifScanner<'a> {
    pub fn new(regexes: &'a [MotifRegex], tuning: Tuning) -> Self {
        let new_track = |regex: &'a MotifRegex| Track {
            regex,
            threads: Threads::new(&regex.nfa),
            outermost: VecDeque::new(),
            starts: Vec::new(),
        };
        MotifScanner {
            regexes,
            tracks: regexes.iter().map(new_track).collect(),
            finder: CandidateFinder::new(tuning),
            hits: Vec::new(),
            segment_length: LONGEST_SEGMENT,
            position: 0,
            at_record_start: false,
            earliest_start: 0,
        }
    }

    /// Finds the candidates in a prefix of `chunk`, and returns that prefix. Each hit begins at a
    /// candidate of its own, so keeping to `max_candidates` bounds the hits.
    fn next_segment<'c>(&mut self, chunk: &'c [u8], max_candidates: usize) -> &'c [u8] {
        loop {
            let segment = &chunk[..chunk.len().min(self.segment_length)];
            self.finder.load(segment, self.regexes);
            let mut count = 0;
            let are_few_enough = self.tracks.iter_mut().all(|track| {
                track.starts.clear();
                self.finder.find(track.regex, &mut track.starts);
                count += track.starts.len();
                count <= max_candidates || segment.len() == 1
            });
            if are_few_enough {
                if count <= max_candidates / 4 {
                    self.segment_length = (2 * self.segment_length).min(LONGEST_SEGMENT);
                }
                return segment;
            }
            self.segment_length = segment.len().div_ceil(2);
        }
    }

    fn report(&mut self, on_hit: &mut OnHit) {
        let tracks = self.tracks.iter_mut();
        let begun = tracks.filter_map(|track| track.release(&mut self.hits));
        self.earliest_start = begun.fold(self.position, u64::min);
        self.hits.sort();
        for hit in self.hits.drain(..) {
            on_hit(hit);
        }
    }
}

impl Scanner for MotifScanner<'_> {
    fn reset(&mut self, at: u64) {
        for track in &mut self.tracks {
            track.threads.clear();
            track.outermost.clear();
        }
        self.position = at;
        self.earliest_start = at;
        self.at_record_start = false;
    }

    fn feed(&mut self, mut chunk: &[u8], on_hit: &mut OnHit) {
        while let length @ 1.. = self.feed_part(chunk, LONGEST_SEGMENT, on_hit) {
            chunk = &chunk[length..];
        }
    }

    fn long_hits(&mut self) -> Option<&mut dyn LongHitScanner> {
        Some(self)
    }

    /// Only a separator ends a record, so the end of the stream does not count as one.
    fn finish(&mut self, on_hit: &mut OnHit) {
        for track in &mut self.tracks {
            track.read_code(SEPARATOR, RecordEdges::NEITHER, self.position);
        }
        self.report(on_hit);
    }

    /// A hit that is reported late may be shorter than one with the same start that came before it.
    /// Subtracting one makes the hit queue hold both until they can be ordered.
    fn settled(&self) -> u64 {
        self.earliest_start.saturating_sub(1)
    }
}

impl LongHitScanner for MotifScanner<'_> {
    fn feed_part(&mut self, chunk: &[u8], max_hits: usize, on_hit: &mut OnHit) -> usize {
        if chunk.is_empty() {
            return 0;
        }
        // Each regex has a few candidates at the end of any segment.
        let max_candidates = max_hits + 8 * self.tracks.len();
        let segment = Segment {
            codes: self.next_segment(chunk, max_candidates),
            position: self.position,
            starts_record: self.at_record_start,
        };
        for track in &mut self.tracks {
            track.read(&segment);
        }
        self.position += segment.codes.len() as u64;
        self.at_record_start = segment.codes.last() == Some(&SEPARATOR);
        self.report(on_hit);
        segment.codes.len()
    }

    fn may_exceed_reach(&mut self, text: &[u8]) -> bool {
        self.tracks.iter_mut().any(|track| {
            if track.regex.longest <= text.len() as u64 {
                return false;
            }
            track.threads.begin_everywhere();
            track.threads.run_out(text) == text.len()
        })
    }

    fn held_hits(&self) -> usize {
        self.tracks.iter().map(|track| track.outermost.len()).sum()
    }
}
