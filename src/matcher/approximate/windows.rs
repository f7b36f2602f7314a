//! Chooses the windows of a DNA needle that its seeds come from, and lists each window's
//! neighbourhood: the words that match it within its errors.
//!
//! A *word* is a 10-mer, packed at two bits a base. Share one more than the errors allowed among
//! the pieces of a needle: in every match, some piece then has fewer errors than its share. So
//! there is a choice between many short pieces that must be exact, and a few long ones that need
//! not be. Twenty bases with four mismatches are best seeded as two halves, one with up to two
//! mismatches and the other with one.

use super::pieces::pieces;
use super::rules::{Metric, Rules};
use crate::syntax::iupac;
use std::ops::Range;

/// The bases in a word.
pub const WORD_LENGTH: usize = 10;
/// How many different words there are.
pub const WORD_COUNT: usize = 1 << (2 * WORD_LENGTH);

/// With more errors than these, a window matches too many words to be selective.
const MAX_WINDOW_MISMATCHES: usize = 3;
const MAX_WINDOW_EDITS: usize = 1;

/// A part of a needle that is no longer than a word.
pub struct Window {
    pub range: Range<usize>,
    /// The most errors that it may have, which is less than its length.
    pub errors: usize,
}

/// A window from each piece of a needle.
pub struct Windows {
    pub list: Vec<Window>,
    /// About how many words they allow, in all.
    word_count: f64,
}

impl Windows {
    /// The windows that allow the fewest words.
    pub fn best(needle: &[u8], rules: Rules) -> Windows {
        let most_errors = match rules.metric {
            Metric::Mismatches => MAX_WINDOW_MISMATCHES,
            Metric::Edits | Metric::EditsAtEveryStart => MAX_WINDOW_EDITS,
        };
        Windows::best_within(needle, rules, most_errors)
    }

    /// The same, among those with up to `most_errors` each, which must be no more than three.
    pub fn best_within(needle: &[u8], rules: Rules, most_errors: usize) -> Windows {
        let shares = rules.errors + 1;
        let mut best = Windows::new(needle, rules, shares);
        for errors in 1..=most_errors.min(rules.errors) {
            let other = Windows::new(needle, rules, shares.div_ceil(errors + 1));
            let are_useful = other
                .list
                .iter()
                .all(|window| window.errors < window.range.len());
            if are_useful && other.word_count < best.word_count {
                best = other;
            }
        }
        best
    }

    /// Takes the least ambiguous window from each of `piece_count` pieces.
    fn new(needle: &[u8], rules: Rules, piece_count: usize) -> Windows {
        let words_in = |window: &Window| window.count_words(needle, rules.metric);
        let least_ambiguous = |(piece, share): (Range<usize>, Range<usize>)| {
            let width = piece.len().min(WORD_LENGTH);
            let window_at = |start| Window {
                range: start..start + width,
                errors: share.len() - 1,
            };
            let windows = (piece.start..=piece.end - width).map(window_at);
            windows
                .min_by_key(|window| words_in(window) as u64)
                .expect("the piece holds a window")
        };
        let shared_out =
            pieces(needle.len(), piece_count).zip(pieces(rules.errors + 1, piece_count));
        let list: Vec<Window> = shared_out.map(least_ambiguous).collect();
        Windows {
            word_count: list.iter().map(words_in).sum(),
            list,
        }
    }

    /// The expected number of candidates for each base of a random haystack.
    pub fn candidate_rate(&self) -> f64 {
        self.word_count / WORD_COUNT as f64
    }
}

impl Window {
    fn count_words(&self, needle: &[u8], metric: Metric) -> f64 {
        // By the number of errors, how many strings match the window so far.
        let mut ways = [0.0; MAX_WINDOW_MISMATCHES + 1];
        ways[0] = 1.0;
        for &code in &needle[self.range.clone()] {
            let accepted = f64::from(iupac::base_bits(code).count_ones());
            // A deletion makes room for any base at the front of the word.
            let indels = if metric == Metric::Mismatches {
                0.0
            } else {
                6.0
            };
            for errors in (1..=self.errors).rev() {
                ways[errors] =
                    ways[errors] * accepted + ways[errors - 1] * (4.0 - accepted + indels);
            }
            ways[0] *= accepted;
        }
        ways.iter().sum::<f64>() * 4f64.powi((WORD_LENGTH - self.range.len()) as i32)
    }

    /// Replaces `words` with every word that can end where a match of the window ends.
    pub fn list_words(&self, needle: &[u8], metric: Metric, words: &mut Vec<u32>) {
        words.clear();
        let codes = &needle[self.range.clone()];
        if self.errors == 0 && codes.len() == WORD_LENGTH && iupac::are_plain_bases(codes) {
            words.push(iupac::pack(codes) as u32);
            return;
        }
        let allows_indels = metric != Metric::Mismatches;
        Speller {
            allows_indels,
            words,
        }
        .spell(0, 0, codes, self.errors);
        if allows_indels {
            words.sort_unstable();
            words.dedup();
        }
    }
}

/// Enumerates a window's words, building each from its last base to their first.
struct Speller<'a> {
    allows_indels: bool,
    words: &'a mut Vec<u32>,
}

impl Speller<'_> {
    /// Adds each word that ends with the `length` bases of `ending`, and has before them a match of
    /// `codes` with up to `errors` errors.
    fn spell(&mut self, ending: u32, length: usize, codes: &[u8], errors: usize) {
        if length == WORD_LENGTH {
            self.words.push(ending);
            return;
        }
        let with_base = |base: u32| ending | base << (2 * length);
        let Some((&code, earlier)) = codes.split_last() else {
            // Any bases may come before the window.
            let beginnings = 0..1 << (2 * (WORD_LENGTH - length));
            self.words.extend(beginnings.map(with_base));
            return;
        };
        for base in 0..4 {
            let is_mismatch = iupac::base_bits(code) >> base & 1 == 0;
            if let Some(errors_left) = errors.checked_sub(usize::from(is_mismatch)) {
                self.spell(with_base(base), length + 1, earlier, errors_left);
            }
        }
        if self.allows_indels && errors > 0 {
            self.spell(ending, length, earlier, errors - 1);
            for base in 0..4 {
                self.spell(with_base(base), length + 1, codes, errors - 1);
            }
        }
    }
}
