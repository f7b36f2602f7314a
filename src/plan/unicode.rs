//! Adapts the matchers for literals, which know only bytes, to UTF-8 text.
//!
//! To ignore case beyond ASCII, or to count in characters, a matcher is wrapped in an adapter that
//! recodes the haystack, and its needles are recoded to agree.

use crate::locale::{Charset, Locale};
use crate::matcher::adapter::recode::{MAX_CHARACTERS, Recoded, Recoding};
use crate::matcher::adapter::union::Union;
use crate::matcher::{Case, Matcher, Needles, Tuning, literal};
use crate::syntax::Dialect;
use bstr::ByteSlice;
use std::collections::BTreeSet;

/// The most case variants of one needle that a prefilter searches for.
const MAX_CASE_VARIANTS: usize = 24;

/// The ASCII letters that have a case beyond ASCII: the dotless i and the long s.
const LETTERS_WITH_NON_ASCII_CASES: &[u8] = b"is";

/// How matchers are to treat the case of ASCII letters. In a locale such as Turkish, where those do
/// not pair up as usual, matchers are exact even under `-i`, and all folding is left to the
/// adapter.
pub fn ascii_case(dialect: Dialect) -> Case {
    let pairs_as_usual =
        dialect.charset == Charset::Bytes || dialect.locale.ascii_cases_are_plain();
    if dialect.ignore_case && pairs_as_usual {
        Case::Ignore
    } else {
        Case::Exact
    }
}

/// Whether letters beyond ASCII are to be folded, and by the usual rules.
pub fn folds_beyond_ascii(dialect: Dialect) -> bool {
    dialect.charset == Charset::Utf8 && ascii_case(dialect) == Case::Ignore
}

/// The matcher that `build` makes, wrapped if need be so that it ignores the case of letters beyond
/// ASCII.
pub fn folding_case(
    needles: Needles,
    dialect: Dialect,
    build: impl FnOnce(Needles) -> Box<dyn Matcher>,
) -> Box<dyn Matcher> {
    if !dialect.ignore_case || dialect.charset == Charset::Bytes {
        return build(needles);
    }
    let bytes = needles.bytes();
    if !bytes.is_ascii() || needles.case == Case::Exact {
        recode_both(
            &needles,
            Recoding::Fold {
                locale: dialect.locale,
                ascii_patterns: false,
            },
            build,
        )
    } else {
        folding_to_ascii(needles, dialect.locale, build)
    }
}

/// The matcher that `build` makes, wrapped if need be so that ASCII letters match their cases
/// beyond ASCII.
fn folding_to_ascii(
    needles: Needles,
    locale: Locale,
    build: impl FnOnce(Needles) -> Box<dyn Matcher>,
) -> Box<dyn Matcher> {
    if needles
        .bytes()
        .find_byteset(LETTERS_WITH_NON_ASCII_CASES)
        .is_some()
    {
        Box::new(Recoded {
            inner: build(needles),
            recoding: Recoding::Fold {
                locale,
                ascii_patterns: true,
            },
        })
    } else {
        build(needles)
    }
}

/// A matcher for `needles` that may give false positives. Rather than fold the whole haystack, it
/// searches for every case variant of a prefix of each needle.
pub fn prefilter(needles: Needles, dialect: Dialect, tuning: Tuning) -> Box<dyn Matcher> {
    if !folds_beyond_ascii(dialect) || needles.bytes().is_ascii() {
        return folding_case(needles, dialect, |needles| literal::build(needles, tuning));
    }
    let mut prefixes = Needles::new(needles.case);
    for (id, needle) in needles.entries() {
        for variant in prefix_variants(needle, dialect.locale) {
            prefixes.push(id, variant.as_bytes());
        }
    }
    folding_to_ascii(prefixes, dialect.locale, |prefixes| {
        literal::build(prefixes, tuning)
    })
}

/// Every case variant of the longest prefix of `needle` that has at most [`MAX_CASE_VARIANTS`].
fn prefix_variants(needle: &[u8], locale: Locale) -> Vec<String> {
    let mut variants = vec![String::new()];
    for c in needle.chars() {
        let folded = locale.fold(c);
        // The matcher itself ignores the case of ASCII letters, so one variant covers those.
        let cases = if folded.is_ascii() {
            vec![folded]
        } else {
            locale.cases(c)
        };
        if variants.len() * cases.len() > MAX_CASE_VARIANTS {
            break;
        }
        let mut longer = Vec::new();
        for variant in &variants {
            for case in &cases {
                longer.push(format!("{variant}{case}"));
            }
        }
        variants = longer;
    }
    variants
}

/// Divides the needles into those that [`by_characters`] takes, and those that have too many
/// different characters.
pub fn set_aside_wide(needles: Needles, dialect: Dialect) -> (Needles, Needles) {
    let mut wide = Needles::new(needles.case);
    if dialect.charset == Charset::Bytes || needles.longest() <= MAX_CHARACTERS {
        return (needles, wide);
    }
    let mut others = Needles::new(needles.case);
    for (id, needle) in needles.entries() {
        if non_ascii_characters(needle, dialect).len() > MAX_CHARACTERS {
            wide.push(id, needle);
        } else {
            others.push(id, needle);
        }
    }
    (others, wide)
}

/// The matcher that `build` makes, wrapped if need be so that it treats each character as one
/// symbol.
pub fn by_characters(
    needles: Needles,
    dialect: Dialect,
    build: impl Fn(Needles) -> Box<dyn Matcher>,
) -> Box<dyn Matcher> {
    if dialect.charset == Charset::Bytes {
        return build(needles);
    }
    let mut matchers = Vec::new();
    for group in group_by_characters(needles, dialect) {
        let recoding = Recoding::narrow(
            group.characters,
            dialect.ignore_case.then_some(dialect.locale),
        );
        matchers.push(recode_both(&group.needles, recoding, &build));
    }
    Union::of(matchers)
}

/// Needles that can share a matcher, because each of their characters can have a byte of its own.
struct CharacterGroup {
    needles: Needles,
    /// Their characters beyond ASCII, of which there are at most [`MAX_CHARACTERS`].
    characters: BTreeSet<char>,
}

impl CharacterGroup {
    fn new(case: Case) -> CharacterGroup {
        CharacterGroup {
            needles: Needles::new(case),
            characters: BTreeSet::new(),
        }
    }

    fn has_room_for(&self, characters: &BTreeSet<char>) -> bool {
        characters.is_empty() || self.characters.union(characters).count() <= MAX_CHARACTERS
    }
}

/// Divides the needles, in order, starting a new group whenever the current one has no room for
/// more characters.
fn group_by_characters(needles: Needles, dialect: Dialect) -> Vec<CharacterGroup> {
    let mut groups = Vec::new();
    let mut current = CharacterGroup::new(needles.case);
    for (id, needle) in needles.entries() {
        let characters = non_ascii_characters(needle, dialect);
        if !current.has_room_for(&characters) {
            groups.push(current);
            current = CharacterGroup::new(needles.case);
        }
        current.needles.push(id, needle);
        current.characters.extend(characters);
    }
    groups.push(current);
    groups
}

/// The characters of `needle` that are beyond ASCII, after folding if case is ignored.
fn non_ascii_characters(needle: &[u8], dialect: Dialect) -> BTreeSet<char> {
    let fold = |c| {
        if dialect.ignore_case {
            dialect.locale.fold(c)
        } else {
            c
        }
    };
    needle.chars().map(fold).filter(|c| !c.is_ascii()).collect()
}

/// Recodes the needles, has `build` make a matcher of them, and recodes its haystack in the same
/// way.
fn recode_both(
    needles: &Needles,
    recoding: Recoding,
    build: impl FnOnce(Needles) -> Box<dyn Matcher>,
) -> Box<dyn Matcher> {
    let mut recoded = Needles::new(needles.case);
    let mut buffer = Vec::new();
    for (id, needle) in needles.entries() {
        recoding.apply(needle, &mut buffer);
        recoded.push(id, &buffer);
    }
    let inner = build(recoded);
    Box::new(Recoded { inner, recoding })
}
