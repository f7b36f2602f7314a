//! Sorts the patterns for text into fixed strings, dotted strings and regular expressions, and compiles each kind.

use super::fixed::{self, Setting};
use super::required::{self, Choices};
use super::{Method, Patterns, Syntax, perl, posix};
use crate::locale::Charset;
use crate::machine::dotted::{self, Dotted};
use crate::machine::near::Alphabet;
use crate::machine::regex::{Dialect, Expr, Look, Perl, Regex};
use crate::machine::set::NeedleSet;
use crate::machine::whole::WholeLines;
use crate::machine::{Case, Machine, Needles, Plan, kmp, recode};
use crate::simd::Level;
use bstr::ByteSlice;
use std::collections::{BTreeMap, BTreeSet};

/// Up to this many patterns of a kind are not worth a machine or an automaton of their own.
const FEW: usize = 16;

/// What must lie on either side of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bounds {
    Anything,
    /// Not the rest of a character, which a pattern that is not UTF-8 could otherwise split.
    Characters,
    Words,
    Line,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub dialect: Dialect,
    pub bounds: Bounds,
    pub method: Method,
    /// Each pattern's own occurrences are wanted, so none may be merged with another.
    pub apart: bool,
    pub level: Level,
}

pub struct FixedPart {
    pub machine: Box<dyn Machine>,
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
pub struct Matcher {
    pub options: Options,
    pub fixed: Vec<FixedPart>,
    pub regexes: Vec<RegexPart>,
    /// How many of `regexes`, from the first, match only where `sieve` has a hit with their index.
    pub sieved: usize,
    pub sieve: Option<Box<dyn Machine>>,
    /// Whether each pattern is a fixed string just as it was typed.
    verbatim: bool,
}

struct Sorter<'a> {
    patterns: &'a Patterns,
    options: Options,
    warnings: &'a mut Vec<String>,
    literals: Needles,
    dotted: Needles,
    exprs: Vec<(u32, Expr)>,
    /// Each with the strings that it requires.
    perl: Vec<(RegexPart, Choices)>,
}

impl Sorter<'_> {
    fn add_literal(&mut self, id: u32, text: &[u8]) {
        let Options { dialect, method, apart, .. } = self.options;
        // A DFA behind a sieve is far quicker than folding every letter of the text, but finds no overlaps.
        let suits_a_dfa = || {
            fixed::folds_wide_letters(dialect)
                && !apart
                && method == Method::Auto
                && self.patterns.len() <= FEW
                && text.len() < 1000
        };
        if text.is_empty() || !text.is_ascii() && suits_a_dfa() && text.is_utf8() {
            self.exprs.push((id, Expr::Concat(text.chars().map(Expr::Char).collect())));
        } else if !text.contains(&self.options.dialect.terminator) {
            self.literals.push(id, text);
        }
    }

    fn add(&mut self, index: usize, many: bool) -> Result<(), String> {
        let (id, text, syntax) = (index as u32, self.patterns.text(index), self.patterns.source(index).syntax);
        let Options { dialect, method, apart, .. } = self.options;
        let (mut dots, mut operators) = (false, false);
        for &byte in if syntax == Syntax::Fixed { &[] } else { text } {
            dots |= byte == b'.';
            operators |= matches!(byte, b'\\' | b'[' | b'*' | b'^' | b'$')
                | (syntax != Syntax::Basic) & matches!(byte, b'(' | b')' | b'{' | b'|' | b'+' | b'?');
        }
        if !dots && !operators && (syntax != Syntax::Perl || text.is_ascii() && !dialect.ignore_case && !many) {
            self.add_literal(id, text);
            return Ok(());
        }
        if syntax == Syntax::Perl && method == Method::Auto {
            let regex = Regex::Perl(Perl::new(perl::source(text, dialect, self.options.bounds)?, dialect)?);
            self.perl.push((RegexPart { regex, pattern: id }, perl::required(text, dialect).into_iter().collect()));
            return Ok(());
        }
        if many
            && !operators
            && method == Method::Auto
            && text.is_ascii()
            && text.iter().any(|&byte| byte != b'.')
            && !text.contains(&0)
        {
            self.dotted.push(id, &text.replace(b".", [dotted::ANY]));
            return Ok(());
        }
        let expr = posix::parse(text, syntax != Syntax::Basic, dialect, self.warnings)?;
        let plain = !expr.any(&|expr| matches!(expr, Expr::Repeat { .. } | Expr::Either(_) | Expr::Set(_)));
        match required::language(&expr, dialect.charset) {
            Some(strings) if plain || !apart && method == Method::Auto => {
                strings.iter().for_each(|text| self.add_literal(id, text))
            }
            _ if method == Method::Auto => self.exprs.push((id, expr)),
            _ => {
                let (option, pattern) = (method.option(), self.patterns.quote(index));
                return Err(format!(
                    "{option} takes fixed strings, and {pattern} is a regular expression; -F takes it as it stands"
                ));
            }
        }
        Ok(())
    }
}

/// Compiles the patterns, or says what is wrong with each bad one.
pub fn compile(patterns: &Patterns, options: Options, warnings: &mut Vec<String>) -> Result<Matcher, Vec<String>> {
    let needles = Needles::new(fixed::case(options.dialect));
    let (literals, dotted) = (needles.clone(), needles);
    let mut sorter = Sorter { patterns, options, warnings, literals, dotted, exprs: Vec::new(), perl: Vec::new() };
    let (mut errors, mut bad) = (Vec::new(), BTreeSet::new());
    for index in 0..patterns.len() {
        if let Err(message) = sorter.add(index, patterns.len() > FEW)
            && bad.insert(patterns.text(index))
        {
            errors.push(patterns.locate(index, &message));
        }
    }
    if errors.is_empty() { Matcher::new(sorter).map_err(|error| vec![error]) } else { Err(errors) }
}

impl Matcher {
    fn new(sorter: Sorter) -> Result<Matcher, String> {
        let Sorter { patterns, options, literals, dotted, exprs, perl, .. } = sorter;
        let Options { dialect, method, level, .. } = options;
        let mut lengths = vec![0; if method == Method::Auto { 0 } else { patterns.len() }];
        for (id, text) in literals.entries().take(lengths.len()) {
            let by_characters = dialect.charset == Charset::Utf8 && method.allows_errors();
            lengths[id as usize] = if by_characters { text.chars().count() } else { text.len() };
        }
        fixed::check(patterns, method, |index| lengths[index])?;
        let verbatim = literals.len() == patterns.len() && literals.bytes().len() == patterns.texts.bytes().len();
        let mut matcher = Matcher { options, fixed: Vec::new(), regexes: Vec::new(), sieved: 0, sieve: None, verbatim };
        if !literals.is_empty() {
            matcher.add_literals(literals)?;
        }
        if !dotted.is_empty() {
            let invalid = if dialect.charset == Charset::Utf8 { recode::INVALID } else { dialect.terminator };
            let build =
                |needles| Box::new(Dotted::new(needles, [dialect.terminator, invalid], level)) as Box<dyn Machine>;
            let machine = fixed::by_characters(dotted, dialect, build)?;
            matcher.fixed.push(FixedPart { machine, bounds: options.bounds, overlaps: false });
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
        let Options { dialect, method, level, mut bounds, .. } = self.options;
        if bounds == Bounds::Anything
            && dialect.charset == Charset::Utf8
            && !literals.bytes().is_ascii()
            && literals.iter().any(|text| !text.is_utf8())
        {
            bounds = Bounds::Characters;
        }
        let (alphabet, separator) = (Alphabet::Text(literals.case), dialect.terminator);
        let setting =
            Setting { method, alphabet, separator, bounded: matches!(bounds, Bounds::Words | Bounds::Line), level };
        let machine = match method {
            Method::Auto if bounds == Bounds::Line && literals.len() > FEW => {
                bounds = Bounds::Anything;
                fixed::folding(literals, dialect, |needles| {
                    Box::new(WholeLines { set: NeedleSet::new(needles), terminator: separator })
                })
            }
            Method::Mismatches(1..) | Method::Edits(1..) => {
                fixed::by_characters(literals, dialect, |needles| setting.machine(needles))?
            }
            _ => fixed::folding(literals, dialect, |needles| setting.machine(needles)),
        };
        self.fixed.push(FixedPart { machine, bounds, overlaps: true });
        Ok(())
    }

    /// Puts first those that require strings, and builds the sieve of those strings.
    fn add_regexes(&mut self, mut regexes: Vec<(RegexPart, Choices)>) {
        let Options { dialect, level, .. } = self.options;
        let mut sieve = Needles::new(fixed::case(dialect));
        regexes.sort_by_key(|(_, strings)| strings.is_empty());
        for (index, (part, strings)) in (0..).zip(regexes) {
            self.sieved += usize::from(!strings.is_empty());
            strings.iter().for_each(|string| sieve.push(index, string));
            self.regexes.push(part);
        }
        self.sieve = (!sieve.is_empty()).then(|| fixed::sieve(sieve, dialect, level));
    }

    pub fn explain(&self, patterns: &Patterns, plan: &mut Plan) -> std::io::Result<()> {
        self.fixed.iter().for_each(|part| part.machine.explain(plan));
        self.regexes.iter().take(FEW).try_for_each(|part| part.regex.explain(plan))?;
        if self.regexes.len() > FEW {
            plan.state("machine", format!("{} more automata, each built when first needed", self.regexes.len() - FEW));
        }
        if let Some(sieve) = &self.sieve {
            plan.state("filter", "strings that a match must hold, found as follows");
            sieve.explain(plan);
        }
        if self.verbatim {
            explain_strings(patterns.texts(), fixed::case(self.options.dialect), plan);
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
        let alone = (options.apart || expr.has_references()).then_some(id);
        let group = groups.entry((strings.is_empty(), alone, (!few).then(|| strings.clone()))).or_default();
        group.first.get_or_insert(id);
        group.strings.extend(strings);
        group.branches.push(expr);
    }
    groups.into_values().map(move |Group { first, strings, branches }| {
        let either = Expr::Either(branches);
        let expr = match options.bounds {
            Bounds::Words => {
                Expr::Concat(vec![Expr::Look(Look::WordStartHalfAscii), either, Expr::Look(Look::WordEndHalfAscii)])
            }
            Bounds::Line => Expr::Concat(vec![Expr::Look(Look::StartLF), either, Expr::Look(Look::EndLF)]),
            _ => either,
        };
        (
            RegexPart { regex: Regex::posix(expr, options.dialect), pattern: first.unwrap_or(0) },
            strings.into_iter().collect(),
        )
    })
}

/// States the borders of one string, or the common prefix of several.
pub fn explain_strings<'a>(mut strings: impl Iterator<Item = &'a [u8]>, case: Case, plan: &mut Plan) {
    let Some(first) = strings.next().filter(|first| !first.is_empty()) else { return };
    match strings
        .map(|other| first.iter().zip(other).take_while(|&(&a, &b)| case.fold(a) == case.fold(b)).count())
        .min()
    {
        None => kmp::explain_borders(&first.iter().map(|&byte| case.fold(byte)).collect::<Vec<_>>(), plan),
        Some(0) => plan.state("common prefix", "(none)"),
        Some(length) => plan.state("common prefix", first[..length].to_str_lossy()),
    }
}
