//! Approximate matching for one needle that has too many distinct characters to recode as bytes.
//!
//! It aligns the needle backwards from every character of the haystack, and gives up as soon as
//! there are too many errors. Its hits are those that [`Approximate`](super::Approximate) would
//! give.

use super::rules::{Metric, Rules};
use super::verify::{Alignment, best_of};
use crate::locale::{self, LONGEST_CHARACTER, Locale};
use crate::matcher::adapter::recode::characters;
use crate::matcher::{Explanation, Hit, Matcher, OnHit, Scanner};
use std::collections::VecDeque;

/// A character, or `None` for a byte that is not UTF-8.
type Symbol = Option<char>;

pub struct CharacterMatcher {
    /// The needle, last character first.
    reversed: Vec<Symbol>,
    id: u32,
    rules: Rules,
    fold: Option<Locale>,
}

impl CharacterMatcher {
    pub fn new(id: u32, needle: &[u8], rules: Rules, fold: Option<Locale>) -> Self {
        let symbols = characters(needle).map(|(character, _)| symbol(character, fold));
        let mut reversed: Vec<Symbol> = symbols.collect();
        reversed.reverse();
        CharacterMatcher {
            reversed,
            id,
            rules,
            fold,
        }
    }

    /// In characters.
    fn longest_match(&self) -> usize {
        self.reversed.len() + self.rules.max_indels()
    }
}

fn symbol(character: Result<char, u8>, fold: Option<Locale>) -> Symbol {
    let c = character.ok()?;
    Some(fold.map_or(c, |locale| locale.fold(c)))
}

impl Matcher for CharacterMatcher {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(CharacterScanner {
            matcher: self,
            recent: VecDeque::new(),
            position: 0,
            pending: Vec::new(),
            column: Vec::new(),
            alignments: Vec::new(),
        })
    }

    fn reach(&self) -> usize {
        LONGEST_CHARACTER * (self.longest_match() + 2)
    }

    fn density(&self) -> usize {
        2 * self.rules.max_indels() + 1
    }

    fn explain(&self, explanation: &mut Explanation) {
        let errors = self.rules.errors;
        let fact = format!("alignment of characters with up to {errors} errors, at every end");
        explanation.add_fact("machine", fact);
    }
}

struct CharacterScanner<'a> {
    matcher: &'a CharacterMatcher,
    /// The last characters of the line with their offsets, the latest first.
    recent: VecDeque<(Symbol, u64)>,
    /// The offset after the latest.
    position: u64,
    /// Bytes that are not decoded yet. Between chunks, at most the start of one character.
    pending: Vec<u8>,
    /// A column of the dynamic-programming table: the edit distance between the last few characters
    /// read and each suffix of the needle.
    column: Vec<usize>,
    /// With lengths in characters, the shortest first.
    alignments: Vec<Alignment>,
}

impl CharacterScanner<'_> {
    /// Decodes and searches the first `length` bytes of `pending`.
    fn take(&mut self, length: usize, on_hit: &mut OnHit) {
        let matcher = self.matcher;
        let mut pending = std::mem::take(&mut self.pending);
        for (character, size) in characters(&pending[..length]) {
            let start = self.position;
            self.position += size as u64;
            if character == Ok(matcher.rules.separator.into()) {
                self.recent.clear();
                continue;
            }
            self.recent.truncate(matcher.longest_match() - 1);
            self.recent
                .push_front((symbol(character, matcher.fold), start));
            self.align();
            self.report(on_hit);
        }
        pending.drain(..length);
        self.pending = pending;
    }

    /// Finds the alignments that end with the latest character. Only a band of cells round the
    /// diagonal can be within the errors allowed.
    fn align(&mut self) {
        let needle = &self.matcher.reversed;
        let rules = self.matcher.rules;
        let band = rules.max_indels();
        let too_many = rules.errors + 1;
        let column = &mut self.column;
        column.clear();
        column.extend(0..=band);
        self.alignments.clear();
        for (length, &(symbol, _)) in (1usize..).zip(&self.recent) {
            column.push(too_many);
            let first = length.saturating_sub(band).max(1);
            let last = (length + band).min(needle.len());
            let mut above = if length <= band { length } else { too_many };
            let mut diagonal = std::mem::replace(&mut column[first - 1], above);
            let mut fewest = above;
            for row in first..=last {
                let substituted = diagonal + usize::from(needle[row - 1] != symbol);
                above = substituted.min(above + 1).min(column[row] + 1);
                diagonal = std::mem::replace(&mut column[row], above);
                fewest = fewest.min(above);
            }
            if fewest > rules.errors {
                break;
            }
            if last == needle.len() && above <= rules.errors {
                let errors = above;
                self.alignments.push(Alignment { length, errors });
            }
        }
    }

    fn report(&self, on_hit: &mut OnHit) {
        let matcher = self.matcher;
        let hit_of = |alignment: Alignment| {
            let (_, start) = self.recent[alignment.length - 1];
            Hit {
                errors: alignment.errors as u16,
                ..Hit::exact(start, self.position, matcher.id)
            }
        };
        if matcher.rules.metric == Metric::EditsAtEveryStart {
            for &alignment in self.alignments.iter().rev() {
                on_hit(hit_of(alignment));
            }
        } else if let Some(best) = best_of(&self.alignments, matcher.reversed.len()) {
            let mut hit = hit_of(best);
            hit.slack = (hit_of(self.alignments[0]).start - hit.start) as u16;
            on_hit(hit);
        }
    }
}

impl Scanner for CharacterScanner<'_> {
    fn reset(&mut self, at: u64) {
        self.recent.clear();
        self.pending.clear();
        self.position = at;
    }

    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit) {
        self.pending.extend_from_slice(chunk);
        let partial = locale::partial_character_len(&self.pending);
        self.take(self.pending.len() - partial, on_hit);
    }

    fn finish(&mut self, on_hit: &mut OnHit) {
        self.take(self.pending.len(), on_hit);
    }

    fn settled(&self) -> u64 {
        self.recent
            .back()
            .map_or(self.position, |&(_, start)| start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matcher::approximate::{Alphabet, Approximate};
    use crate::matcher::{Case, Needles, Tuning, collect_into};
    use crate::testing::{for_seeds, pick, random_text};

    fn sorted_hits(matcher: &dyn Matcher, text: &[u8]) -> Vec<Hit> {
        let mut hits = Vec::new();
        matcher.scanner().feed(text, &mut collect_into(&mut hits));
        hits.sort_unstable();
        hits
    }

    #[test]
    fn hits_are_those_of_the_matcher_for_bytes() {
        for_seeds(500, |rng| {
            let needle = random_text(rng, b"abc", 4..12);
            let text = random_text(rng, b"aaabbbccc\n", ..200);
            let metrics = [Metric::Mismatches, Metric::Edits, Metric::EditsAtEveryStart];
            let rules = Rules {
                metric: pick(rng, &metrics),
                errors: rng.usize(1..4),
                alphabet: Alphabet::Text(Case::Exact),
                separator: b'\n',
            };
            let mut needles = Needles::new(Case::Exact);
            needles.push(0, &needle);
            let for_bytes = Approximate::new(needles, rules, Tuning::default());
            let for_characters = CharacterMatcher::new(0, &needle, rules, None);
            let expected = sorted_hits(&for_bytes, &text);
            assert_eq!(sorted_hits(&for_characters, &text), expected);
        });
    }
}
