//! Regexes for motifs in sequences. A hit is a non-empty match that lies inside no other.
//!
//! Bit streams find where matches may start (`starts`). From there an NFA (`nfa`) is simulated over
//! the sequence (`threads`), which gives the earliest start for each end. `scanner` keeps the
//! matches that no later one contains.
//!
//! The contract is looser than that of other matchers. A hit is reported only once nothing can
//! contain it, so hits come in order only from record to record; and [`Matcher::reach`] is only an
//! estimate, which [`super::LongHitScanner::may_exceed_reach`] checks.

mod nfa;
mod scanner;
mod starts;
mod threads;

use super::{Explanation, Hit, Matcher, Scanner, Tuning};
use crate::syntax::motif::{self, Motif};
use nfa::Nfa;
use scanner::MotifScanner;
use starts::{CandidateFinder, StartPrefilter};
use threads::Threads;

/// For a regex with no maximum length, or a very great one, [`Matcher::reach`] allows this many
/// bytes beyond its shortest matches.
const USUAL_STRETCH: u64 = 256;
const MAX_REACH: u64 = 4096;

/// The most steps allowed for a circular sequence in which each start is tried separately.
const MAX_STEPS_ROUND_CIRCLE: usize = 1 << 30;

/// One motif, on one strand.
struct MotifRegex {
    id: u32,
    nfa: Nfa,
    prefilter: Option<StartPrefilter>,
    /// The length of the longest match, or `u64::MAX`.
    longest: u64,
}

pub struct MotifRegexes {
    list: Vec<MotifRegex>,
    reach: u64,
    tuning: Tuning,
}

impl MotifRegexes {
    pub fn new(tuning: Tuning) -> MotifRegexes {
        MotifRegexes {
            list: Vec::new(),
            reach: 1,
            tuning,
        }
    }

    /// Adds a motif, whose hits will have this `id`.
    pub fn push(&mut self, id: u32, motif: &Motif) -> Result<(), motif::Error> {
        let longest = motif.longest();
        self.list.push(MotifRegex {
            id,
            nfa: Nfa::new(motif)?,
            prefilter: StartPrefilter::new(motif),
            longest,
        });
        let usual = motif.longest_completion().saturating_add(USUAL_STRETCH);
        let reach = if longest <= MAX_REACH { longest } else { usual };
        self.reach = self.reach.max(reach.min(MAX_REACH));
        Ok(())
    }

    /// The length of the longest match, or `u64::MAX`.
    pub fn longest(&self) -> u64 {
        let lengths = self.list.iter().map(|regex| regex.longest);
        lengths.max().unwrap_or(0)
    }

    /// Every match that could be in progress, whatever came before.
    pub fn unfinished_matches(&self) -> UnfinishedMatches<'_> {
        let nfas = self.list.iter().map(|regex| &regex.nfa);
        UnfinishedMatches {
            threads: nfas.map(Threads::everywhere).collect(),
        }
    }

    /// The hits with this `id` that cross the origin of a circular sequence, and are no longer than
    /// it. Returns `None` if that would take too long.
    pub fn hits_across_origin(&self, id: u32, circle: &[u8]) -> Option<Vec<Hit>> {
        let regex = self.list.iter().find(|regex| regex.id == id)?;
        let mut starts = Vec::new();
        let mut finder = CandidateFinder::new(self.tuning);
        finder.load(circle, std::slice::from_ref(regex));
        finder.find(regex, &mut starts);
        if starts.len().saturating_mul(circle.len()) > MAX_STEPS_ROUND_CIRCLE {
            return None;
        }

        let twice = circle.repeat(2);
        let mut threads = Threads::new(&regex.nfa);
        let mut hits = Vec::new();
        for start in starts.into_iter().map(|start| start as usize) {
            let length = threads.longest_match(&twice[start..][..circle.len()]);
            let hit = Hit::exact(start as u64, (start + length) as u64, id);
            let ends_later = hits.last().is_none_or(|last: &Hit| last.end < hit.end);
            if start + length > circle.len() && ends_later {
                hits.push(hit);
            }
        }
        Some(hits)
    }
}

/// Follows the matches that may have begun before a text, to see how far into it they run.
pub struct UnfinishedMatches<'a> {
    /// The threads of each regex that still has some.
    threads: Vec<Threads<'a>>,
}

impl UnfinishedMatches<'_> {
    /// Reads on, and returns how many of `codes` some match may cover.
    pub fn feed(&mut self, codes: &[u8]) -> usize {
        let mut furthest = 0;
        self.threads.retain_mut(|threads| {
            furthest = furthest.max(threads.run_out(codes));
            !threads.is_idle()
        });
        furthest
    }

    pub fn is_empty(&self) -> bool {
        self.threads.is_empty()
    }
}

impl Matcher for MotifRegexes {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(MotifScanner::new(&self.list, self.tuning))
    }

    fn reach(&self) -> usize {
        self.reach as usize
    }

    fn density(&self) -> usize {
        self.list.len()
    }

    fn explain(&self, explanation: &mut Explanation) {
        let count = self.list.len();
        let nfas = self.list.iter().map(|regex| &regex.nfa);
        explanation.add_part(
            "machine",
            format_args!("automata that keep the earliest start, for {count} expressions"),
            nfas.map(Nfa::memory).sum(),
        );
        let prefilters = self.list.iter().filter_map(|one| one.prefilter.as_ref());
        let level = self.tuning.level.name();
        let count = prefilters.count();
        let fact = format!("bit streams for {count} expressions, {level}");
        explanation.add_fact("filter", fact);
    }
}
