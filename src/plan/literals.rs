//! Chooses the machine for fixed strings, in text and in sequences alike.

use super::Method;
use crate::list::Patterns;
use crate::locale::{self, Charset};
use crate::matcher::Tuning;
use crate::matcher::adapter::recode::{MAX_CHARACTERS, Recoded, Recoding};
use crate::matcher::adapter::union::Union;
use crate::matcher::approximate::{Alphabet, Approximate, MAX_ERRORS, Metric, Rules};
use crate::matcher::fragments::Fragments;
use crate::matcher::{Case, Matcher, Needles, literal};
use crate::syntax::Dialect;
use bstr::ByteSlice;
use std::collections::BTreeSet;

/// The most bytes of patterns, in all, that `--fragments` takes.
const MAX_FRAGMENT_BYTES: usize = 16 << 20;

/// Refuses what `method` cannot do. `length` gives the symbols in a pattern.
pub fn check(
    patterns: &Patterns,
    method: Method,
    length: impl Fn(usize) -> usize,
) -> Result<(), String> {
    let option = method.option();
    match method {
        Method::Mismatches(errors) | Method::Edits(errors) => {
            match (0..patterns.len()).find(|&index| length(index) <= errors) {
                Some(index) => {
                    let (pattern, length) = (patterns.quote(index), length(index));
                    Err(format!(
                        "{option}={errors} must be less than the length of each pattern, and {pattern} has length {length}"
                    ))
                }
                None if errors > MAX_ERRORS => Err(format!(
                    "{option}={errors} passes the limit of {MAX_ERRORS}"
                )),
                None => Ok(()),
            }
        }
        Method::Fragments(_)
            if (0..patterns.len()).map(length).sum::<usize>() > MAX_FRAGMENT_BYTES =>
        {
            Err(format!(
                "the patterns pass the limit of {} MiB for {option}",
                MAX_FRAGMENT_BYTES >> 20
            ))
        }
        Method::Algorithm(algorithm) if patterns.len() > 1 && !algorithm.takes_several() => Err(
            format!("this {option} takes one pattern; aho-corasick and karp-rabin take several"),
        ),
        _ => Ok(()),
    }
}

/// What a machine needs to know beside its needles.
#[derive(Clone, Copy)]
pub struct Setting {
    pub method: Method,
    pub alphabet: Alphabet,
    pub separator: u8,
    /// Matches will be refused by what is beside them, so the best is not enough.
    pub bounded: bool,
    pub tuning: Tuning,
}

impl Setting {
    /// The machine that takes each byte for a symbol.
    pub fn matcher(self, needles: Needles) -> Box<dyn Matcher> {
        match self.method {
            Method::Auto | Method::Mismatches(0) | Method::Edits(0) => {
                literal::build(needles, self.tuning)
            }
            Method::Algorithm(algorithm) => algorithm.matcher(needles, self.tuning),
            Method::Fragments(shortest) => Box::new(Fragments::new(&needles, shortest)),
            Method::Mismatches(errors) => self.near(needles, Metric::Mismatches, errors),
            Method::Edits(errors) if self.bounded => {
                self.near(needles, Metric::EditsAtEveryStart, errors)
            }
            Method::Edits(errors) => self.near(needles, Metric::Edits, errors),
        }
    }

    pub fn near(self, needles: Needles, metric: Metric, errors: usize) -> Box<dyn Matcher> {
        Box::new(Approximate::new(
            needles,
            Rules {
                metric,
                errors,
                alphabet: self.alphabet,
                separator: self.separator,
            },
            self.tuning,
        ))
    }
}

fn recoded(
    needles: &Needles,
    recoding: Recoding,
    build: impl FnOnce(Needles) -> Box<dyn Matcher>,
) -> Box<dyn Matcher> {
    let (mut converted, mut bytes) = (Needles::new(needles.case), Vec::new());
    for (id, needle) in needles.entries() {
        recoding.apply(needle, &mut bytes);
        converted.push(id, &bytes);
    }
    Box::new(Recoded {
        inner: build(converted),
        recoding,
    })
}

/// How machines are to treat the case of ASCII letters.
pub fn case(dialect: Dialect) -> Case {
    let plain = dialect.charset == Charset::Bytes || locale::ascii_cases_are_plain();
    if dialect.ignore_case && plain {
        Case::Ignore
    } else {
        Case::Exact
    }
}

/// The machine that `build` makes, made to ignore the case of letters beyond ASCII if it must.
pub fn folding(
    needles: Needles,
    dialect: Dialect,
    build: impl FnOnce(Needles) -> Box<dyn Matcher>,
) -> Box<dyn Matcher> {
    if !dialect.ignore_case || dialect.charset == Charset::Bytes {
        build(needles)
    } else if !needles.bytes().is_ascii() || needles.case == Case::Exact {
        recoded(
            &needles,
            Recoding::Fold {
                ascii_patterns: false,
            },
            build,
        )
    } else if needles.bytes().find_byteset(b"is").is_some() {
        Box::new(Recoded {
            inner: build(needles),
            recoding: Recoding::Fold {
                ascii_patterns: true,
            },
        })
    } else {
        build(needles)
    }
}

/// Whether letters beyond ASCII are to be folded by the usual rules.
pub fn folds_wide_letters(dialect: Dialect) -> bool {
    dialect.charset == Charset::Utf8 && case(dialect) == Case::Ignore
}

/// A machine that hits wherever one of `needles` does, and perhaps elsewhere. Rather than fold all the text, it seeks
/// the first letters of each needle in all their cases.
pub fn prefilter(needles: Needles, dialect: Dialect, tuning: Tuning) -> Box<dyn Matcher> {
    const MAX_SPELLINGS: usize = 24;
    if !folds_wide_letters(dialect) || needles.bytes().is_ascii() {
        return folding(needles, dialect, |needles| literal::build(needles, tuning));
    }
    let mut all = Needles::new(needles.case);
    for (id, needle) in needles.entries() {
        let mut spellings = vec![String::new()];
        for cases in needle.chars().map(|c| {
            if locale::fold(c).is_ascii() {
                vec![locale::fold(c)]
            } else {
                locale::cases(c)
            }
        }) {
            if spellings.len() * cases.len() > MAX_SPELLINGS {
                break;
            }
            spellings = spellings
                .iter()
                .flat_map(|start| cases.iter().map(move |c| format!("{start}{c}")))
                .collect();
        }
        spellings
            .iter()
            .for_each(|spelling| all.push(id, spelling.as_bytes()));
    }
    Box::new(Recoded {
        inner: literal::build(all, tuning),
        recoding: Recoding::Fold {
            ascii_patterns: true,
        },
    })
}

/// The machine that `build` makes, made to take each character for one symbol.
pub fn by_characters(
    needles: Needles,
    dialect: Dialect,
    build: impl Fn(Needles) -> Box<dyn Matcher>,
) -> Result<Box<dyn Matcher>, String> {
    if dialect.charset == Charset::Bytes {
        return Ok(build(needles));
    }
    let fold = |c| {
        if dialect.ignore_case {
            locale::fold(c)
        } else {
            c
        }
    };
    // One machine tells only so many characters apart, so a varied list is shared among several.
    let mut groups = vec![(Needles::new(needles.case), BTreeSet::new())];
    for (id, needle) in needles.entries() {
        let own: BTreeSet<char> = needle.chars().map(fold).filter(|c| !c.is_ascii()).collect();
        if own.len() > MAX_CHARACTERS {
            return Err(format!(
                "a pattern passes the limit of {MAX_CHARACTERS} different characters beyond ASCII for near matches"
            ));
        }
        if !own.is_empty() && groups[groups.len() - 1].1.union(&own).count() > MAX_CHARACTERS {
            groups.push((Needles::new(needles.case), BTreeSet::new()));
        }
        let last = groups.len() - 1;
        groups[last].0.push(id, needle);
        groups[last].1.extend(own);
    }
    drop(needles);
    let matcher = |(needles, known)| {
        recoded(
            &needles,
            Recoding::narrow(known, dialect.ignore_case),
            &build,
        )
    };
    Ok(Union::of(groups.into_iter().map(matcher).collect()))
}
