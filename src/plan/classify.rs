//! Sorts the patterns for text into fixed strings, strings with dots, and regular expressions.

use super::required::{self, Choices};
use super::text::{Options, RegexPart};
use super::{Method, literals};
use crate::list::Patterns;
use crate::matcher::Needles;
use crate::matcher::literal::dotted;
use crate::matcher::regex::{Perl, Regex};
use crate::syntax::expr::Expr;
use crate::syntax::{Bounds, Syntax, perl, posix};
use bstr::ByteSlice;
use std::collections::BTreeSet;

/// Up to this many patterns of a kind are not worth a machine or an automaton of their own.
pub const FEW: usize = 16;

pub struct Sorter<'a> {
    pub patterns: &'a Patterns,
    pub options: Options,
    warnings: &'a mut Vec<String>,
    pub literals: Needles,
    pub dotted: Needles,
    pub exprs: Vec<(u32, Expr)>,
    /// Each with the strings that it requires.
    pub perl: Vec<(RegexPart, Choices)>,
}

impl Sorter<'_> {
    fn add_literal(&mut self, id: u32, text: &[u8]) {
        let Options {
            dialect,
            method,
            keep_apart,
            ..
        } = self.options;
        // A DFA behind a sieve is far quicker than folding every letter of the text, but finds no overlaps.
        let suits_a_dfa = || {
            literals::folds_wide_letters(dialect)
                && !keep_apart
                && method == Method::Auto
                && self.patterns.len() <= FEW
                && text.len() < 1000
        };
        if text.is_empty() || !text.is_ascii() && suits_a_dfa() && text.is_utf8() {
            self.exprs
                .push((id, Expr::Concat(text.chars().map(Expr::Char).collect())));
        } else if !text.contains(&self.options.dialect.terminator) {
            self.literals.push(id, text);
        }
    }

    fn add(&mut self, index: usize) -> Result<(), String> {
        let (id, text, syntax) = (
            index as u32,
            self.patterns.text(index),
            self.patterns.source(index).syntax,
        );
        let Options {
            dialect,
            method,
            keep_apart,
            bounds,
            ..
        } = self.options;
        let (mut dots, mut operators) = (false, false);
        for &byte in if syntax == Syntax::Fixed { &[] } else { text } {
            dots |= byte == b'.';
            operators |= matches!(byte, b'\\' | b'[' | b'*' | b'^' | b'$')
                | (syntax != Syntax::Basic)
                    & matches!(byte, b'(' | b')' | b'{' | b'|' | b'+' | b'?');
        }
        // Perl has its own idea of cases and of words.
        let means_the_same = syntax != Syntax::Perl
            || text.is_ascii() && !dialect.ignore_case && bounds != Bounds::Words;
        if !dots && !operators && means_the_same {
            self.add_literal(id, text);
            return Ok(());
        }
        if syntax == Syntax::Perl && method == Method::Auto {
            let regex = Regex::Perl(Perl::new(perl::source(text, dialect, bounds)?, dialect)?);
            self.perl.push((
                RegexPart { regex, pattern: id },
                perl::required(text, dialect).into_iter().collect(),
            ));
            return Ok(());
        }
        if self.patterns.len() > FEW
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
        let plain =
            !expr.any(&|expr| matches!(expr, Expr::Repeat { .. } | Expr::Either(_) | Expr::Set(_)));
        match required::language(&expr, dialect.charset) {
            Some(strings) if plain || !keep_apart && method == Method::Auto => {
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

/// Sorts the patterns, or says what is wrong with each bad one.
pub fn sort<'a>(
    patterns: &'a Patterns,
    options: Options,
    warnings: &'a mut Vec<String>,
) -> Result<Sorter<'a>, Vec<String>> {
    let needles = Needles::new(literals::case(options.dialect));
    let (literals, dotted) = (needles.clone(), needles);
    let mut sorter = Sorter {
        patterns,
        options,
        warnings,
        literals,
        dotted,
        exprs: Vec::new(),
        perl: Vec::new(),
    };
    let (mut errors, mut bad) = (Vec::new(), BTreeSet::new());
    for index in 0..patterns.len() {
        if let Err(message) = sorter.add(index)
            && bad.insert(patterns.text(index))
        {
            errors.push(patterns.locate(index, &message));
        }
    }
    if errors.is_empty() {
        Ok(sorter)
    } else {
        Err(errors)
    }
}
