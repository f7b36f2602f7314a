//! Many short strings of one length, such as k-mers.
//!
//! K-mers from a genome hit its repeats millions of times, and walking a large trie for each hit misses the cache at
//! every base. With one length there is only one string to look up at each candidate, so a hash set is the judge.

use super::needle_set::NeedleSet;
use crate::matcher::adapter::lookback::Lookback;
use crate::matcher::{Case, Explanation, Hit, Matcher, Needles, Scanner, Sink};
use crate::simd::grams::{self, Grams};
use crate::simd::{Level, WIDTH, bits};

pub struct Kmers {
    set: NeedleSet,
    grams: Grams,
    level: Level,
}

impl Kmers {
    /// Whether the needles are many, of one length, long enough to filter well, and short enough that hashing one
    /// at every start would still be quick.
    pub fn suits(needles: &Needles) -> bool {
        let one_length = needles.bytes().len() == needles.len() * needles.longest();
        needles.len() > 64
            && one_length
            && (15..=64).contains(&needles.longest())
            && needles.case == Case::Exact
    }

    pub fn new(needles: Needles, level: Level) -> Kmers {
        let stride = if needles.longest() >= grams::WIDEST + 7 {
            8
        } else {
            4
        };
        let mut grams = Grams::new(
            needles.len(),
            grams::WIDEST.min(needles.longest() + 1 - stride),
            stride,
            0xFF,
        );
        needles.iter().for_each(|needle| grams.insert(needle));
        Kmers {
            set: NeedleSet::new(needles),
            grams,
            level,
        }
    }

    fn search(&self, text: &[u8], sink: &mut Sink) {
        let length = self.reach();
        let mut try_at = |start: usize| {
            self.set.find(&text[start..start + length], |id| {
                _ = sink(Hit::exact(start as u64, (start + length) as u64, id))
            });
        };
        let (filtered, mut from) = (
            text.len().saturating_sub(length.max(grams::OVERREAD)) / WIDTH * WIDTH,
            0,
        );
        while from < filtered {
            let marks = &mut [0; 64][..((filtered - from) / WIDTH).min(64)];
            self.grams.mark(self.level, &text[from..], marks);
            for &word in &*marks {
                bits(word).for_each(|bit| try_at(from + bit));
                from += WIDTH;
            }
        }
        (filtered..(text.len() + 1).saturating_sub(length)).for_each(try_at);
    }
}

impl Matcher for Kmers {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(Lookback::new(
            self.reach(),
            |text: &[u8], sink: &mut Sink| self.search(text, sink),
        ))
    }

    fn reach(&self) -> usize {
        self.set.needles.longest()
    }

    fn density(&self) -> usize {
        self.set.most_copies()
    }

    fn explain(&self, explanation: &mut Explanation) {
        let (count, window, stride) = (
            self.set.needles.len(),
            self.grams.window(),
            self.grams.stride(),
        );
        explanation.part(
            "machine",
            format_args!("hash set of {count} strings of one length"),
            self.set.memory(),
        );
        explanation.part(
            "filter",
            format_args!("hashes of {window} bytes at stride {stride}"),
            self.grams.memory(),
        );
    }
}
