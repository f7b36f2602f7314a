//! Compiles the patterns of `--lcs`, for text or for sequences.

use super::Error;
use super::options::Options;
use crate::convert::Unit;
use crate::locale::Charset;
use crate::matcher::Explanation;
use crate::matcher::subsequence::{Comparisons, MAX_LENGTH, Pattern};
use crate::patterns::Patterns;
use std::ops::Range;

/// In UTF-8, the symbol of an invalid byte is the byte plus this offset.
const STRAY: u32 = char::MAX as u32 + 1;

pub struct Subsequences {
    patterns: Vec<Pattern>,
    /// The fewest characters that are worth reporting.
    shortest: usize,
}

/// The characters of a pattern, each with the symbols that match it.
pub type Characters<'p> = Vec<(&'p [u8], Vec<u32>)>;

impl Subsequences {
    /// `characters_of` takes the index of a pattern.
    pub fn new<'p>(
        patterns: &'p Patterns,
        shortest: usize,
        mut characters_of: impl FnMut(usize) -> Result<Characters<'p>, Error>,
    ) -> Result<Subsequences, Error> {
        let mut compiled = Vec::new();
        for index in 0..patterns.len() {
            let too_long = || Error::TooLongForSubsequences {
                pattern: patterns.quote(index),
                limit: MAX_LENGTH,
            };
            // Reject a huge pattern before decoding it. This allows 16 bytes for a character with
            // its accents.
            if patterns.text(index).len() > 16 * MAX_LENGTH {
                return Err(too_long());
            }
            let characters = characters_of(index)?;
            if characters.len() > MAX_LENGTH {
                return Err(too_long());
            }
            compiled.push(Pattern::new(&characters));
        }
        Ok(Subsequences {
            patterns: compiled,
            shortest,
        })
    }

    pub fn for_text(
        patterns: &Patterns,
        shortest: usize,
        options: Options,
    ) -> Result<Subsequences, Error> {
        Subsequences::new(patterns, shortest, |index| {
            let text = patterns.text(index);
            let mut starts = Vec::new();
            visit_symbols(text, options, |symbol, bytes| {
                starts.push((bytes.start, matching_symbols(symbol, options)));
            });
            // A character runs to the next, and so includes any diacritics that are ignored.
            let ends: Vec<usize> = starts.iter().skip(1).map(|&(start, _)| start).collect();
            let characters = starts.into_iter().zip(ends.into_iter().chain([text.len()]));
            Ok(characters
                .map(|((start, symbols), end)| (&text[start..end], symbols))
                .collect())
        })
    }

    pub fn comparisons(&self, spells: bool) -> Comparisons<'_> {
        Comparisons::new(&self.patterns, self.shortest, spells)
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        let machine = "bit-parallel longest common subsequence, for each pattern";
        explanation.add_fact("machine", machine);
    }
}

/// Visits the symbol of each character of `text` that is not ignored, and its bytes.
#[inline]
pub fn visit_symbols(text: &[u8], options: Options, mut visit: impl FnMut(u32, Range<usize>)) {
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        let (unit, size) = if !byte.is_ascii() && has_characters(options) {
            options.conversion().first_unit(&text[at..])
        } else {
            (Unit::Character(byte.into()), 1)
        };
        match unit {
            Unit::Character(character) => visit(character.into(), at..at + size),
            Unit::Stray(byte) => visit(STRAY + u32::from(byte), at..at + size),
            Unit::Nothing => {}
        }
        at += size;
    }
}

fn has_characters(options: Options) -> bool {
    options.dialect.charset == Charset::Utf8 || options.ignore_accents
}

/// The symbols of the text that match `symbol` in a pattern.
fn matching_symbols(symbol: u32, options: Options) -> Vec<u32> {
    let has_cases =
        |c: &char| options.dialect.ignore_case && (c.is_ascii() || has_characters(options));
    match char::from_u32(symbol).filter(has_cases) {
        Some(c) => options
            .dialect
            .locale
            .cases(c)
            .into_iter()
            .map(u32::from)
            .collect(),
        None => vec![symbol],
    }
}
