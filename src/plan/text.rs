//! Compiles the patterns for text into a plan: a matcher for each kind of pattern, and a prefilter
//! for the regexes.

pub use super::options::Options;
pub use super::regexes::RegexPart;

use super::classify::{Classified, classify};
use super::explain::explain_strings;
use super::literals::{self, MatcherSettings};
use super::options::FEW;
use super::regexes::{self, PlannedRegex};
use super::{Error, Method, narrow, unicode};
use crate::convert::{self, Conversion};
use crate::locale::Charset;
use crate::matcher::adapter::recode;
use crate::matcher::adapter::union::Union;
use crate::matcher::adapter::whole_characters::WholeCharacters;
use crate::matcher::approximate::{Alphabet, CharacterMatcher};
use crate::matcher::indicators::Indicators;
use crate::matcher::literal::dotted::Dotted;
use crate::matcher::literal::needle_set::NeedleSet;
use crate::matcher::literal::whole_lines::WholeLines;
use crate::matcher::literal::words::Words;
use crate::matcher::regex::{RegexSet, SetScanner};
use crate::matcher::{Case, Explanation, Matcher, Needles};
use crate::patterns::Patterns;
use crate::syntax::{Bounds, Warning};
use bstr::ByteSlice;
use std::io;

/// A matcher for literals, for literals with dots, or for indicators (IOCs).
pub struct LiteralPart {
    pub matcher: Box<dyn Matcher>,
    /// What must lie beside a hit for it to count. The matcher leaves this to its caller.
    pub bounds: Bounds,
    /// Whether occurrences of one pattern may overlap, as those of a regex may not.
    pub overlaps: bool,
    /// Whether a long line can be cut between its hits, and searched in parts.
    pub allows_cuts: bool,
    /// Whether every hit is final, with no later one to supersede it, and hits come in the order of
    /// their ends.
    pub hits_are_plain: bool,
}

/// All the patterns, compiled. A line matches if any part does.
pub struct TextPlan {
    pub options: Options,
    /// What the characters of the text are narrowed to, if they are.
    alphabet: Option<convert::Alphabet>,
    pub literals: Vec<LiteralPart>,
    pub regexes: Vec<RegexPart>,
    /// How many of `regexes`, from the first, match only where `prefilter` has a hit with their
    /// index.
    pub prefiltered: usize,
    /// Finds the literals that those regexes require.
    pub prefilter: Option<Box<dyn Matcher>>,
    /// Finds which of the other regexes may match, if those are many.
    set: Option<RegexSet>,
    /// Whether each pattern is a literal just as it was typed.
    verbatim: bool,
}

/// Compiles the patterns, or says what is wrong with each bad one. Warnings are appended to
/// `warnings`. `shares_text` says that other plans will search the same converted text.
pub fn compile(
    patterns: &Patterns,
    options: Options,
    shares_text: bool,
    warnings: &mut Vec<Warning>,
) -> Result<TextPlan, Vec<Error>> {
    let mut classified = classify(patterns, options, warnings)?;
    let mut alphabet = None;
    if !shares_text && patterns.indicators().next().is_none() {
        alphabet = narrow::narrow(&mut classified, options.dialect);
    }
    let Classified {
        literals,
        dotted,
        posix,
        perl,
    } = classified;
    if options.method != Method::Auto {
        let lengths = pattern_lengths(patterns, &literals, options);
        literals::check(patterns, options.method, lengths.into_iter())
            .map_err(|error| vec![error])?;
    }
    let verbatim =
        literals.len() == patterns.len() && literals.bytes().len() == patterns.total_bytes();
    let mut plan = TextPlan {
        options,
        alphabet,
        literals: Vec::new(),
        regexes: Vec::new(),
        prefiltered: 0,
        prefilter: None,
        set: None,
        verbatim,
    };
    if !literals.is_empty() {
        plan.literals.push(literal_part(literals, options));
    }
    if !dotted.is_empty() {
        plan.literals.push(dotted_part(dotted, options));
    }
    if patterns.indicators().next().is_some() {
        plan.literals.push(indicator_part(patterns, options));
    }
    let mut regexes = regexes::group(posix, options);
    regexes.extend(perl);
    plan.add_regexes(regexes);
    // The first few are built now, so that one that is too big is refused before any input is
    // read. The rest are built when they are first needed.
    for part in plan.regexes.iter().take(FEW) {
        part.regex
            .compile()
            .map_err(|error| vec![Error::Automaton(error)])?;
    }
    Ok(plan)
}

impl TextPlan {
    /// Puts the regexes that have required literals first, and builds the prefilter for those
    /// literals.
    fn add_regexes(&mut self, mut regexes: Vec<PlannedRegex>) {
        let mut dialect = self.options.dialect;
        // PCRE2 has its own case folding, whatever the locale, and its literals already allow for
        // that.
        dialect.ignore_case &= regexes.iter().any(|regex| regex.part.regex.is_posix());
        let mut needles = if regexes.iter().any(|regex| regex.ignores_ascii_case) {
            Needles::new(Case::Ignore)
        } else {
            Needles::new(unicode::ascii_case(dialect))
        };
        regexes.sort_by_key(|regex| regex.required.is_empty());
        for (index, regex) in (0..).zip(regexes) {
            if !regex.required.is_empty() {
                self.prefiltered += 1;
            }
            for string in &regex.required {
                needles.push(index, string);
            }
            self.regexes.push(regex.part);
        }
        if self.regexes.len() - self.prefiltered > FEW {
            self.set = Some(RegexSet::default());
        }
        if !needles.is_empty() {
            self.prefilter = Some(unicode::prefilter(needles, dialect, self.options.tuning));
        }
    }

    /// The conversion to apply to the text before these matchers see it.
    #[inline]
    pub fn conversion(&self) -> Conversion<'_> {
        Conversion {
            alphabet: self.alphabet.as_ref(),
            ..self.options.conversion()
        }
    }

    /// A scanner for all the regexes after the first `prefiltered`, if those are many.
    pub fn set_scanner(&self) -> Option<SetScanner<'_>> {
        let set = self.set.as_ref()?;
        let regexes = self.regexes[self.prefiltered..]
            .iter()
            .map(|part| &part.regex);
        let terminator = self.options.dialect.terminator;
        Some(SetScanner::new(
            set,
            regexes.collect(),
            terminator,
            self.options.tuning,
        ))
    }

    /// States what `--explain` says of this plan, which was compiled from `patterns`.
    pub fn explain(&self, patterns: &Patterns, explanation: &mut Explanation) -> io::Result<()> {
        self.explain_matchers(explanation)?;
        if self.verbatim {
            let case = unicode::ascii_case(self.options.dialect);
            explain_strings(patterns.texts(), case, explanation);
        }
        Ok(())
    }

    pub fn explain_matchers(&self, explanation: &mut Explanation) -> io::Result<()> {
        for part in &self.literals {
            part.matcher.explain(explanation);
        }
        for part in self.regexes.iter().take(FEW) {
            part.regex.explain(explanation)?;
        }
        if self.regexes.len() > FEW {
            let unbuilt = self.regexes.len() - FEW;
            let fact = format!("{unbuilt} more automata, each built when first needed");
            explanation.add_fact("machine", fact);
        }
        if let Some(prefilter) = &self.prefilter {
            explanation.add_fact("filter", "strings that a match must hold, found as follows");
            prefilter.explain(explanation);
        }
        if self.set.is_some() {
            let count = self.regexes.len() - self.prefiltered;
            let fact = format!("one lazy DFA for the {count} expressions that require no string");
            explanation.add_fact("filter", fact);
        }
        Ok(())
    }
}

/// The length of each pattern, in characters where errors are counted in them and otherwise in
/// bytes. A pattern that is not among `literals` has length 0.
fn pattern_lengths(patterns: &Patterns, literals: &Needles, options: Options) -> Vec<usize> {
    let in_characters = options.dialect.charset == Charset::Utf8 && options.method.allows_errors();
    let mut lengths = vec![0; patterns.len()];
    for (id, text) in literals.entries() {
        lengths[id as usize] = if in_characters {
            text.chars().count()
        } else {
            text.len()
        };
    }
    lengths
}

fn literal_part(needles: Needles, options: Options) -> LiteralPart {
    let dialect = options.dialect;
    let mut bounds = options.bounds;
    if bounds == Bounds::Anything && could_split_characters(&needles, dialect.charset) {
        bounds = Bounds::Characters;
    }
    let settings = MatcherSettings {
        method: options.method,
        alphabet: Alphabet::Text(needles.case),
        separator: dialect.terminator,
        bounded: matches!(bounds, Bounds::Words | Bounds::Line),
        tuning: options.tuning,
    };
    let matcher = match options.method {
        Method::Auto if bounds == Bounds::Line && needles.len() > FEW => {
            // This matcher finds only whole lines, which leaves no bounds to check.
            bounds = Bounds::Anything;
            unicode::folding_case(needles, dialect, |needles| {
                Box::new(WholeLines {
                    set: NeedleSet::new(needles),
                    terminator: dialect.terminator,
                })
            })
        }
        Method::Auto if bounds == Bounds::Words && Words::is_faster_for(&needles) => {
            unicode::folding_case(needles, dialect, |needles| {
                let (words, others) = Words::divide(&needles, dialect);
                let mut matchers: Vec<Box<dyn Matcher>> = Vec::new();
                if !words.is_empty() {
                    matchers.push(Box::new(Words::new(words, dialect)));
                }
                if !others.is_empty() {
                    matchers.push(settings.matcher(others));
                }
                Union::of(matchers)
            })
        }
        Method::Mismatches(1..) | Method::Edits(1..) => {
            let (needles, wide) = unicode::set_aside_wide(needles, dialect);
            let mut matchers = Vec::new();
            if !needles.is_empty() {
                let build = |needles| settings.matcher(needles);
                matchers.push(unicode::by_characters(needles, dialect, build));
            }
            for (id, needle) in wide.entries() {
                let rules = settings.rules();
                let matcher = CharacterMatcher::new(
                    id,
                    needle,
                    rules,
                    dialect.ignore_case.then_some(dialect.locale),
                );
                matchers.push(Box::new(matcher));
            }
            Union::of(matchers)
        }
        Method::Fragments(shortest) if has_wide_characters(&needles, dialect.charset) => {
            unicode::folding_case(needles, dialect, |needles| {
                Box::new(WholeCharacters {
                    fragments: settings.matcher(needles),
                    shortest,
                })
            })
        }
        _ => unicode::folding_case(needles, dialect, |needles| settings.matcher(needles)),
    };
    LiteralPart {
        matcher,
        bounds,
        overlaps: true,
        allows_cuts: true,
        hits_are_plain: !options.method.clusters_hits(),
    }
}

/// Whether some needle could match part of a character, as one that is not valid UTF-8 can.
fn could_split_characters(needles: &Needles, charset: Charset) -> bool {
    charset == Charset::Utf8
        && !needles.bytes().is_ascii()
        && needles.iter().any(|needle| !needle.is_utf8())
}

/// Whether the needles are valid text, with some character of several bytes.
fn has_wide_characters(needles: &Needles, charset: Charset) -> bool {
    charset == Charset::Utf8
        && !needles.bytes().is_ascii()
        && !could_split_characters(needles, charset)
}

fn dotted_part(needles: Needles, options: Options) -> LiteralPart {
    let dialect = options.dialect;
    // A dot matches neither the end of a line nor, in UTF-8, an invalid byte.
    let unmatched_by_dot = match dialect.charset {
        Charset::Utf8 => [dialect.terminator, recode::INVALID],
        Charset::Bytes => [dialect.terminator; 2],
    };
    let matcher = unicode::by_characters(needles, dialect, |needles| {
        Box::new(Dotted::new(needles, unmatched_by_dot, options.tuning))
    });
    LiteralPart {
        matcher,
        bounds: options.bounds,
        overlaps: false,
        allows_cuts: true,
        hits_are_plain: true,
    }
}

fn indicator_part(patterns: &Patterns, options: Options) -> LiteralPart {
    let case = if options.dialect.ignore_case {
        Case::Ignore
    } else {
        Case::Exact
    };
    LiteralPart {
        matcher: Box::new(Indicators::new(patterns.indicators(), case, options.tuning)),
        bounds: options.bounds,
        overlaps: true,
        // The two sides of a cut through a longer name could each look like a host name.
        allows_cuts: false,
        hits_are_plain: false,
    }
}
