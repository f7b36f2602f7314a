//! Looks up each word of the haystack, for `-w` with many short strings.
//!
//! Such strings occur inside most words, so an automaton would report many hits only for the caller
//! to reject them. This matcher reports an occurrence if it starts and ends at word boundaries. It
//! treats the edge of a chunk as one too, so the caller must still check the bounds.

use super::needle_set::NeedleSet;
use crate::locale::Charset;
use crate::matcher::adapter::lookback::Lookback;
use crate::matcher::{Case, EVERY_HIT, Explanation, Hit, Matcher, Needles, OnHit, Scanner};
use crate::syntax::Dialect;
use bstr::ByteSlice;
use std::ops::Range;

const MAX_NEEDLE_BYTES: usize = 64;
/// A needle may be a phrase of this many words, or a word such as `don't` that has parts.
const MAX_WORDS: usize = 4;

pub struct Words {
    set: NeedleSet,
    splitter: Splitter,
    /// The bytes that some needle has just before its second word, or a later one.
    joiners: [bool; 256],
    /// The most words in a needle.
    most_words: usize,
}

impl Words {
    /// Whether `needles` would occur by chance so often that looking up every word is faster.
    pub fn is_faster_for(needles: &Needles) -> bool {
        // In prose, each letter of a string makes it about eight times as rare. A few very short
        // strings are not enough, since a prefilter finds those quickly.
        let chance = |needle: &[u8]| 0.125f64.powi(needle.len().clamp(3, 12) as i32);
        needles.iter().map(chance).sum::<f64>() > 1.0 / 16.0
    }

    /// Divides `needles` into those that this matcher can take, and the others.
    pub fn divide(needles: &Needles, dialect: Dialect) -> (Needles, Needles) {
        let splitter = Splitter::new(dialect);
        let mut taken = Needles::new(needles.case);
        let mut others = Needles::new(needles.case);
        for (id, needle) in needles.entries() {
            let is_taken = needle.len() <= MAX_NEEDLE_BYTES
                && (dialect.charset == Charset::Bytes || needle.is_utf8())
                && dialect.starts_with_word(needle)
                && dialect.ends_with_word(needle)
                && splitter.words(needle).count() <= MAX_WORDS;
            if is_taken { &mut taken } else { &mut others }.push(id, needle);
        }
        (taken, others)
    }

    /// The needles must be among those that [`Words::divide`] gives to this matcher.
    pub fn new(needles: Needles, dialect: Dialect) -> Words {
        let splitter = Splitter::new(dialect);
        let mut joiners = [false; 256];
        let mut most_words = 1;
        for needle in needles.iter() {
            for (index, word) in splitter.words(needle).enumerate().skip(1) {
                joiners[usize::from(needle[word.start - 1])] = true;
                most_words = most_words.max(index + 1);
            }
        }
        Words {
            set: NeedleSet::new(needles),
            splitter,
            joiners,
            most_words,
        }
    }

    /// Reports the hits that lie within `haystack`.
    fn search(&self, haystack: &[u8], on_hit: &mut OnHit) {
        // Where the last few words start, the latest first, as far back as they could be joined.
        let mut starts = [0; MAX_WORDS];
        let mut joined = 0;
        let mut from = 0;
        while let Some(word) = self.splitter.next_word(haystack, from) {
            let follows_joiner =
                word.start > 0 && self.joiners[usize::from(haystack[word.start - 1])];
            joined = if follows_joiner {
                self.most_words.min(joined + 1)
            } else {
                1
            };
            starts.copy_within(..MAX_WORDS - 1, 1);
            starts[0] = word.start;

            let mut wanted_from = EVERY_HIT;
            for &start in &starts[..joined] {
                self.look_up(&haystack[start..word.end], |id| {
                    wanted_from = on_hit(Hit::exact(start as u64, word.end as u64, id));
                });
            }
            from = word.end;
            if wanted_from > from as u64 {
                from = wanted_from.min(haystack.len() as u64) as usize;
                joined = 0;
            }
        }
    }

    #[inline]
    fn look_up(&self, text: &[u8], visit: impl FnMut(u32)) {
        if text.len() > self.set.needles.longest() {
            return;
        }
        if self.set.needles.case == Case::Ignore && text.iter().any(u8::is_ascii_uppercase) {
            let folded = &mut [0; MAX_NEEDLE_BYTES][..text.len()];
            folded.copy_from_slice(text);
            folded.make_ascii_lowercase();
            self.set.find(folded, visit);
        } else {
            self.set.find(text, visit);
        }
    }
}

impl Matcher for Words {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let search = |haystack: &[u8], on_hit: &mut OnHit| self.search(haystack, on_hit);
        Box::new(Lookback::new(self.reach(), search))
    }

    fn reach(&self) -> usize {
        self.set.needles.longest()
    }

    fn density(&self) -> usize {
        self.most_words * self.set.most_copies()
    }

    fn explain(&self, explanation: &mut Explanation) {
        let count = self.set.needles.len();
        let name = format_args!("hash set of {count} strings, in which each word is looked up");
        explanation.add_part("machine", name, self.set.memory());
    }
}

/// Finds the words of a text. An incomplete UTF-8 character is not a word character.
struct Splitter {
    dialect: Dialect,
    /// Which single bytes are word characters.
    is_in_word: [bool; 256],
}

impl Splitter {
    fn new(dialect: Dialect) -> Splitter {
        let is_in_word = std::array::from_fn(|byte| dialect.starts_with_word(&[byte as u8]));
        Splitter {
            dialect,
            is_in_word,
        }
    }

    fn words(&self, text: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let first = self.next_word(text, 0);
        std::iter::successors(first, move |word| self.next_word(text, word.end))
    }

    #[inline]
    fn next_word(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let start = self.skip::<false>(text, from);
        (start < text.len()).then(|| start..self.skip::<true>(text, start))
    }

    /// The end of the run of characters at `at` that are `IN_WORD`, or are not.
    #[inline]
    fn skip<const IN_WORD: bool>(&self, text: &[u8], mut at: usize) -> usize {
        while let Some(&byte) = text.get(at) {
            if byte.is_ascii() {
                if self.is_in_word[usize::from(byte)] != IN_WORD {
                    break;
                }
                at += 1;
            } else if self.dialect.starts_with_word(&text[at..]) != IN_WORD {
                break;
            } else {
                // The first byte of a character has as many leading one bits as the character has
                // bytes.
                at += if IN_WORD {
                    byte.leading_ones() as usize
                } else {
                    1
                };
            }
        }
        at
    }
}
