//! Compiles each kind of pattern for text into its part of a matcher.

use super::Method;
use super::classify::{FEW, Sorter, sort};
use super::literals::{self, Setting};
use super::required::{self, Choices};
use crate::list::Patterns;
use crate::locale::Charset;
use crate::matcher::Tuning;
use crate::matcher::adapter::recode;
use crate::matcher::approximate::Alphabet;
use crate::matcher::literal::dotted::Dotted;
use crate::matcher::literal::knuth_morris_pratt;
use crate::matcher::literal::needle_set::NeedleSet;
use crate::matcher::literal::whole_lines::WholeLines;
use crate::matcher::regex::Regex;
use crate::matcher::{Case, Explanation, Matcher, Needles};
use crate::syntax::Bounds;
use crate::syntax::Dialect;
use crate::syntax::expr::{Expr, Look};
use bstr::ByteSlice;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy)]
pub struct Options {
    pub dialect: Dialect,
    pub bounds: Bounds,
    pub method: Method,
    /// Each pattern's own occurrences are wanted, so none may be merged with another.
    pub keep_apart: bool,
    pub tuning: Tuning,
}

pub struct LiteralPart {
    pub matcher: Box<dyn Matcher>,
    pub bounds: Bounds,
    /// Whether occurrences of one pattern may overlap, as those of a regular expression may not.
    pub overlaps: bool,
}

pub struct RegexPart {
    pub regex: Regex,
    /// The first pattern in it; the only one if they are kept apart.
    pub pattern: u32,
}

/// All the patterns, compiled. A line matches if any part does.
pub struct TextPlan {
    pub options: Options,
    pub literals: Vec<LiteralPart>,
    pub regexes: Vec<RegexPart>,
    /// How many of `regexes`, from the first, match only where `sieve` has a hit with their index.
    pub prefiltered: usize,
    pub prefilter: Option<Box<dyn Matcher>>,
    /// Whether each pattern is a fixed string just as it was typed.
    verbatim: bool,
}

/// Compiles the patterns, or says what is wrong with each bad one.
pub fn compile(
    patterns: &Patterns,
    options: Options,
    warnings: &mut Vec<String>,
) -> Result<TextPlan, Vec<String>> {
    TextPlan::new(sort(patterns, options, warnings)?).map_err(|error| vec![error])
}

impl TextPlan {
    fn new(sorter: Sorter) -> Result<TextPlan, String> {
        let Sorter {
            patterns,
            options,
            literals,
            dotted,
            exprs,
            perl,
            ..
        } = sorter;
        let Options {
            dialect,
            method,
            tuning,
            ..
        } = options;
        let mut lengths = vec![
            0;
            if method == Method::Auto {
                0
            } else {
                patterns.len()
            }
        ];
        for (id, text) in literals.entries().take(lengths.len()) {
            let by_characters = dialect.charset == Charset::Utf8 && method.allows_errors();
            lengths[id as usize] = if by_characters {
                text.chars().count()
            } else {
                text.len()
            };
        }
        literals::check(patterns, method, |index| lengths[index])?;
        let verbatim = literals.len() == patterns.len()
            && literals.bytes().len() == patterns.texts.bytes().len();
        let mut matcher = TextPlan {
            options,
            literals: Vec::new(),
            regexes: Vec::new(),
            prefiltered: 0,
            prefilter: None,
            verbatim,
        };
        if !literals.is_empty() {
            matcher.add_literals(literals)?;
        }
        if !dotted.is_empty() {
            let invalid = if dialect.charset == Charset::Utf8 {
                recode::INVALID
            } else {
                dialect.terminator
            };
            let build = |needles| {
                Box::new(Dotted::new(needles, [dialect.terminator, invalid], tuning))
                    as Box<dyn Matcher>
            };
            let dotted = literals::by_characters(dotted, dialect, build)?;
            matcher.literals.push(LiteralPart {
                matcher: dotted,
                bounds: options.bounds,
                overlaps: false,
            });
        }
        matcher.add_regexes(group(exprs, options).chain(perl).collect());
        matcher
            .regexes
            .iter()
            .take(FEW)
            .try_for_each(|part| part.regex.prepare())
            .map_err(|error| error.to_string())?;
        Ok(matcher)
    }

    fn add_literals(&mut self, literals: Needles) -> Result<(), String> {
        let Options {
            dialect,
            method,
            tuning,
            mut bounds,
            ..
        } = self.options;
        if bounds == Bounds::Anything
            && dialect.charset == Charset::Utf8
            && !literals.bytes().is_ascii()
            && literals.iter().any(|text| !text.is_utf8())
        {
            bounds = Bounds::Characters;
        }
        let (alphabet, separator) = (Alphabet::Text(literals.case), dialect.terminator);
        let setting = Setting {
            method,
            alphabet,
            separator,
            bounded: matches!(bounds, Bounds::Words | Bounds::Line),
            tuning,
        };
        let matcher = match method {
            Method::Auto if bounds == Bounds::Line && literals.len() > FEW => {
                bounds = Bounds::Anything;
                literals::folding(literals, dialect, |needles| {
                    Box::new(WholeLines {
                        set: NeedleSet::new(needles),
                        terminator: separator,
                    })
                })
            }
            Method::Mismatches(1..) | Method::Edits(1..) => {
                literals::by_characters(literals, dialect, |needles| setting.matcher(needles))?
            }
            _ => literals::folding(literals, dialect, |needles| setting.matcher(needles)),
        };
        self.literals.push(LiteralPart {
            matcher,
            bounds,
            overlaps: true,
        });
        Ok(())
    }

    /// Puts first those that require strings, and builds the sieve of those strings.
    fn add_regexes(&mut self, mut regexes: Vec<(RegexPart, Choices)>) {
        let Options {
            dialect, tuning, ..
        } = self.options;
        let mut prefilter = Needles::new(literals::case(dialect));
        regexes.sort_by_key(|(_, strings)| strings.is_empty());
        for (index, (part, strings)) in (0..).zip(regexes) {
            self.prefiltered += usize::from(!strings.is_empty());
            strings
                .iter()
                .for_each(|string| prefilter.push(index, string));
            self.regexes.push(part);
        }
        self.prefilter =
            (!prefilter.is_empty()).then(|| literals::prefilter(prefilter, dialect, tuning));
    }

    pub fn explain(
        &self,
        patterns: &Patterns,
        explanation: &mut Explanation,
    ) -> std::io::Result<()> {
        self.literals
            .iter()
            .for_each(|part| part.matcher.explain(explanation));
        self.regexes
            .iter()
            .take(FEW)
            .try_for_each(|part| part.regex.explain(explanation))?;
        if self.regexes.len() > FEW {
            explanation.state(
                "machine",
                format!(
                    "{} more automata, each built when first needed",
                    self.regexes.len() - FEW
                ),
            );
        }
        if let Some(prefilter) = &self.prefilter {
            explanation.state("filter", "strings that a match must hold, found as follows");
            prefilter.explain(explanation);
        }
        if self.verbatim {
            explain_strings(
                patterns.texts(),
                literals::case(self.options.dialect),
                explanation,
            );
        }
        Ok(())
    }
}

/// Joins expressions that are few, or that require the same strings, so that they share an automaton.
fn group(exprs: Vec<(u32, Expr)>, options: Options) -> impl Iterator<Item = (RegexPart, Choices)> {
    #[derive(Default)]
    struct Group {
        first: Option<u32>,
        strings: BTreeSet<Vec<u8>>,
        branches: Vec<Expr>,
    }
    let (few, mut groups) = (exprs.len() <= FEW, BTreeMap::<_, Group>::new());
    for (id, expr) in exprs {
        let strings = required::required(&expr, options.dialect.charset).unwrap_or_default();
        let alone = (options.keep_apart || expr.has_references()).then_some(id);
        let group = groups
            .entry((strings.is_empty(), alone, (!few).then(|| strings.clone())))
            .or_default();
        group.first.get_or_insert(id);
        group.strings.extend(strings);
        group.branches.push(expr);
    }
    groups.into_values().map(
        move |Group {
                  first,
                  strings,
                  branches,
              }| {
            let either = Expr::Either(branches);
            let expr = match options.bounds {
                Bounds::Words => Expr::Concat(vec![
                    Expr::Look(Look::WordStartHalfAscii),
                    either,
                    Expr::Look(Look::WordEndHalfAscii),
                ]),
                Bounds::Line => Expr::Concat(vec![
                    Expr::Look(Look::StartLF),
                    either,
                    Expr::Look(Look::EndLF),
                ]),
                _ => either,
            };
            (
                RegexPart {
                    regex: Regex::posix(expr, options.dialect, options.tuning),
                    pattern: first.unwrap_or(0),
                },
                strings.into_iter().collect(),
            )
        },
    )
}

/// States the borders of one string, or the common prefix of several.
pub fn explain_strings<'a>(
    mut strings: impl Iterator<Item = &'a [u8]>,
    case: Case,
    explanation: &mut Explanation,
) {
    let Some(first) = strings.next().filter(|first| !first.is_empty()) else {
        return;
    };
    match strings
        .map(|other| {
            first
                .iter()
                .zip(other)
                .take_while(|&(&a, &b)| case.fold(a) == case.fold(b))
                .count()
        })
        .min()
    {
        None => knuth_morris_pratt::explain_borders(
            &first
                .iter()
                .map(|&byte| case.fold(byte))
                .collect::<Vec<_>>(),
            explanation,
        ),
        Some(0) => explanation.state("common prefix", "(none)"),
        Some(length) => explanation.state("common prefix", first[..length].to_str_lossy()),
    }
}
