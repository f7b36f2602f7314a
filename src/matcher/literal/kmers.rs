//! Many short strings of one length, such as k-mers.
//!
//! K-mers from a genome hit its repeats millions of times, and walking a large trie for each hit
//! misses the cache at every base. With one length there is only one string to look up at each
//! candidate, so a hash set takes the place of the trie.

use super::needle_set::NeedleSet;
use crate::matcher::adapter::lookback::Lookback;
use crate::matcher::{Case, Explanation, Hit, Matcher, Needles, Scanner, Sink};
use crate::simd::grams::{self, Grams};
use crate::simd::{Level, WIDTH, bits};
use std::ops::RangeInclusive;

/// Up to this many needles are left to Aho-Corasick.
const FEW_NEEDLES: usize = 64;
/// The lengths that are long enough to prefilter well, and short enough that hashing a needle's
/// worth of text at every start would still be quick.
const LENGTHS: RangeInclusive<usize> = 15..=64;
/// The words of candidates that the prefilter fills at once. Each has a bit for `WIDTH` starts.
const BATCH_WORDS: usize = 64;

/// The matcher: a prefilter that picks candidates, and a hash set that confirms them.
pub struct Kmers {
    set: NeedleSet,
    prefilter: Grams,
    level: Level,
}

impl Kmers {
    /// Whether this matcher can take these needles, and is the best for them.
    pub fn suits(needles: &Needles) -> bool {
        let has_one_length = needles.bytes().len() == needles.len() * needles.longest();
        needles.len() > FEW_NEEDLES
            && has_one_length
            && LENGTHS.contains(&needles.longest())
            && needles.case == Case::Exact
    }

    /// The needles must be such as [`Kmers::suits`] accepts.
    pub fn new(needles: Needles, level: Level) -> Kmers {
        // The prefilter hashes one window in every `stride`, so a needle must hold a whole window
        // at each of its first `stride` offsets. The longer stride is for needles that can do so
        // with the widest window.
        let length = needles.longest();
        let stride = if length >= grams::WIDEST + 7 { 8 } else { 4 };
        let window = grams::WIDEST.min(length + 1 - stride);
        let mut prefilter = Grams::new(needles.len(), window, stride, Case::Exact.mask());
        for needle in needles.iter() {
            prefilter.insert(needle);
        }
        Kmers {
            set: NeedleSet::new(needles),
            prefilter,
            level,
        }
    }

    /// Reports every hit that lies within `haystack`.
    fn search(&self, haystack: &[u8], sink: &mut Sink) {
        let length = self.set.needles.longest();
        let mut try_candidate = |start: usize| {
            let end = start + length;
            self.set.find(&haystack[start..end], |id| {
                sink(Hit::exact(start as u64, end as u64, id));
            });
        };

        // The prefilter takes whole words of starts, and reads some way past each.
        let margin = length.max(grams::OVERREAD);
        let prefiltered_end = haystack.len().saturating_sub(margin) / WIDTH * WIDTH;
        let mut at = 0;
        while at < prefiltered_end {
            let words = ((prefiltered_end - at) / WIDTH).min(BATCH_WORDS);
            let candidates = &mut [0; BATCH_WORDS][..words];
            self.prefilter.mark(self.level, &haystack[at..], candidates);
            for &word in candidates.iter() {
                for bit in bits(word) {
                    try_candidate(at + bit);
                }
                at += WIDTH;
            }
        }

        // The few starts that are left are all candidates.
        let starts_end = (haystack.len() + 1).saturating_sub(length);
        for start in prefiltered_end..starts_end {
            try_candidate(start);
        }
    }
}

impl Matcher for Kmers {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let search = |haystack: &[u8], sink: &mut Sink| self.search(haystack, sink);
        Box::new(Lookback::new(self.reach(), search))
    }

    fn reach(&self) -> usize {
        self.set.needles.longest()
    }

    fn density(&self) -> usize {
        self.set.most_copies()
    }

    fn explain(&self, explanation: &mut Explanation) {
        let count = self.set.needles.len();
        let name = format_args!("hash set of {count} strings of one length");
        explanation.add_part("machine", name, self.set.memory());

        let window = self.prefilter.window();
        let stride = self.prefilter.stride();
        let name = format_args!("hashes of {window} bytes at stride {stride}");
        explanation.add_part("filter", name, self.prefilter.memory());
    }
}
