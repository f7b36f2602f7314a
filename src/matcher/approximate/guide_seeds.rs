//! The seed index for guide RNAs: finds which of them may match the bases just before a PAM.
//!
//! The PAM fixes where a match ends, so each window of a guide can lie at only a few offsets, and
//! only the words at those offsets are looked up. That makes it affordable to allow more edits in a
//! window than usual.

use super::rules::{Metric, Rules};
use super::windows::{WORD_COUNT, WORD_LENGTH, Window, Windows};
use super::word_index::WordIndex;
use crate::matcher::{Explanation, Needles};
use crate::syntax::iupac::{self, PACKED_BASES};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

const MAX_WINDOW_ERRORS: usize = 2;

/// A guide that would be a candidate at a greater fraction of PAMs than this gets no seeds, and is
/// verified at every PAM.
const MAX_CANDIDATE_RATE: f64 = 0.1;
/// No more guides are seeded once the expected number of candidates for each PAM reaches this. That
/// bounds memory, since each expected candidate takes about a million seeds.
const MAX_TOTAL_RATE: f64 = 64.0;

/// The windows that lie equally far from the ends of their guides.
struct SeedTable {
    /// How many bases of the haystack may lie between such a window and the PAM.
    following: RangeInclusive<usize>,
    guides: WordIndex<u32>,
}

pub struct GuideSeeds {
    tables: Vec<SeedTable>,
    unseeded: Vec<u32>,
}

/// The part of a guide that its seeds are taken from.
fn seeded_part(guide: &[u8], rules: Rules) -> &[u8] {
    let longest = PACKED_BASES.saturating_sub(rules.max_indels());
    &guide[guide.len().saturating_sub(longest)..]
}

/// The windows of `part`, if they are selective enough and each lies within the packed bases.
fn useful_windows(part: &[u8], rules: Rules) -> Option<Windows> {
    if part.len() <= rules.errors {
        return None;
    }
    let most_errors = MAX_WINDOW_ERRORS + usize::from(rules.metric == Metric::Mismatches);
    let windows = Windows::best_within(part, rules, most_errors);
    let furthest = part.len() - windows.list[0].range.end + rules.max_indels();
    let fits = furthest + WORD_LENGTH <= PACKED_BASES;
    (fits && windows.candidate_rate() <= MAX_CANDIDATE_RATE).then_some(windows)
}

impl GuideSeeds {
    pub fn new(guides: &Needles, rules: Rules) -> GuideSeeds {
        let mut by_following: BTreeMap<usize, Vec<(u32, Window)>> = BTreeMap::new();
        let mut unseeded = Vec::new();
        let mut total_rate = 0.0;
        for (index, guide) in (0..).zip(guides.iter()) {
            let part = seeded_part(guide, rules);
            match useful_windows(part, rules) {
                Some(windows) if total_rate < MAX_TOTAL_RATE => {
                    total_rate += windows.candidate_rate();
                    for window in windows.list {
                        let alike = by_following.entry(part.len() - window.range.end);
                        alike.or_default().push((index, window));
                    }
                }
                _ => unseeded.push(index),
            }
        }

        let new_table = |(following, windows): (usize, Vec<(u32, Window)>)| {
            // The last window ends exactly at the PAM, since any indels there count as its own.
            let shift = if following == 0 {
                0
            } else {
                rules.max_indels()
            };
            SeedTable {
                following: following.saturating_sub(shift)..=following + shift,
                guides: WordIndex::new(|visit| {
                    let mut words = Vec::new();
                    for (index, window) in &windows {
                        let part = seeded_part(guides.get(*index as usize), rules);
                        window.list_words(part, rules.metric, &mut words);
                        words.iter().for_each(|&word| visit(word as usize, *index));
                    }
                }),
            }
        };
        GuideSeeds {
            tables: by_following.into_iter().map(new_table).collect(),
            unseeded,
        }
    }

    /// Replaces `candidates` with the indexes of the guides that may match the end of `text`.
    #[inline(always)]
    pub fn find(&self, text: &[u8], candidates: &mut Vec<u32>) {
        let bases = match text.last_chunk::<PACKED_BASES>() {
            Some(last) if iupac::are_plain_bases(last) => iupac::pack(last),
            _ => {
                let last = &text[text.len().saturating_sub(PACKED_BASES)..];
                last.iter().copied().fold(0, iupac::shift_in)
            }
        };
        candidates.clear();
        for table in &self.tables {
            for following in table.following.clone() {
                let word = (bases >> (2 * following)) as usize % WORD_COUNT;
                if table.guides.has(word) {
                    candidates.extend(table.guides.values_of_rank(table.guides.rank(word)));
                }
            }
        }
        if candidates.len() > 1 {
            candidates.sort_unstable();
            candidates.dedup();
        }
        candidates.extend(&self.unseeded);
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        let indexes = self.tables.iter().map(|table| &table.guides);
        let seeds: usize = indexes.clone().map(WordIndex::value_count).sum();
        let unseeded = self.unseeded.len();
        explanation.add_part(
            "filter",
            format_args!("the PAM, then {seeds} seeds beside it; none for {unseeded} guides"),
            indexes.map(WordIndex::memory).sum(),
        );
    }
}
