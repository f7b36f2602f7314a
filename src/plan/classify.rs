//! Classifies the patterns for text by the kind of matcher that they need: literals, literals with
//! dots, POSIX regexes and Perl regexes.

use super::error::{Error, PatternError};
use super::options::{FEW, Options};
use super::regexes::{ParsedPattern, PlannedRegex, RegexPart, bounded};
use super::{Method, accents, required, unicode};
use crate::convert::{Conversion, Converted};
use crate::locale::Charset;
use crate::matcher::Needles;
use crate::matcher::literal::dotted;
use crate::matcher::regex::{Perl, Regex};
use crate::patterns::Patterns;
use crate::syntax::expr::Expr;
use crate::syntax::perl::{self, Outline, Purpose};
use crate::syntax::{Bounds, Syntax, Warning, posix};
use bstr::ByteSlice;
use std::collections::BTreeSet;

/// A literal is given to a DFA only if it has fewer bytes than this.
const DFA_LITERAL_LIMIT: usize = 1000;

/// The patterns, by kind. Each keeps its index among all the patterns as its id.
pub struct Classified {
    /// Literals, including those that simple regexes expand to.
    pub literals: Needles,
    /// Strings whose only operator is `.`, which has become [`dotted::ANY`].
    pub dotted: Needles,
    pub posix: Vec<ParsedPattern>,
    pub perl: Vec<PlannedRegex>,
}

/// Classifies the patterns other than indicators, or says what is wrong with each bad one. A bad
/// pattern that is repeated is reported once.
pub fn classify(
    patterns: &Patterns,
    options: Options,
    warnings: &mut Vec<Warning>,
) -> Result<Classified, Vec<Error>> {
    let case = unicode::ascii_case(options.dialect);
    let mut classifier = Classifier {
        patterns,
        options,
        warnings,
        classified: Classified {
            literals: Needles::new(case),
            dotted: Needles::new(case),
            posix: Vec::new(),
            perl: Vec::new(),
        },
    };
    let mut errors = Vec::new();
    let mut reported = BTreeSet::new();
    for index in patterns.indexes_except_indicators() {
        let Err(problem) = classifier.add(index) else {
            continue;
        };
        let is_new = reported.insert(patterns.text(index));
        if is_new {
            let place = patterns.place(index);
            errors.push(Error::BadPattern { place, problem });
        }
    }
    if errors.is_empty() {
        Ok(classifier.classified)
    } else {
        Err(errors)
    }
}

/// Which metacharacters a pattern holds. Knowing this spares most patterns of a long list from
/// being parsed.
#[derive(Default)]
struct Specials {
    dots: bool,
    /// Any metacharacter other than the dot.
    operators: bool,
}

impl Specials {
    fn of(text: &[u8], syntax: Syntax) -> Specials {
        let mut specials = Specials::default();
        if syntax == Syntax::Fixed {
            return specials;
        }
        let extended = syntax != Syntax::Basic;
        // This sees every byte of every pattern, so it is written without branches.
        for &byte in text {
            let always_special = matches!(byte, b'\\' | b'[' | b'*' | b'^' | b'$');
            let special_if_extended = matches!(byte, b'(' | b')' | b'{' | b'|' | b'+' | b'?');
            specials.dots |= byte == b'.';
            specials.operators |= always_special | (extended & special_if_extended);
        }
        specials
    }
}

struct Classifier<'a> {
    patterns: &'a Patterns,
    options: Options,
    warnings: &'a mut Vec<Warning>,
    classified: Classified,
}

impl Classifier<'_> {
    fn add(&mut self, index: usize) -> Result<(), PatternError> {
        let id = index as u32;
        let mut text = self.patterns.text(index);
        let syntax = self.patterns.syntax(index);
        let in_utf8;
        if self.options.encoding.is_legacy() {
            let conversion = Conversion {
                strips_accents: false,
                ..self.options.conversion()
            };
            in_utf8 = Converted::of(text, conversion);
            text = in_utf8.text();
        }
        let has_accents = self.options.ignore_accents && !text.is_ascii();
        let stripped;
        if has_accents {
            stripped = accents::strip_text(text, syntax, self.options.dialect.charset)?;
            text = &stripped;
        }
        let specials = Specials::of(text, syntax);
        let is_literal = !specials.dots
            && !specials.operators
            && (syntax != Syntax::Perl || self.perl_agrees_on_literal(text));
        if is_literal && has_accents {
            let plain = accents::strip_text(text, Syntax::Fixed, self.options.dialect.charset)?;
            self.add_literal(id, &plain);
        } else if is_literal {
            self.add_literal(id, text);
        } else if syntax == Syntax::Perl && self.options.method == Method::Auto {
            self.add_perl(id, text)?;
        } else if !specials.operators && self.suits_dotted_matcher(text) {
            let needle = text.replace(b".", [dotted::ANY]);
            self.classified.dotted.push(id, &needle);
        } else {
            let mut expr = posix::parse(text, syntax, self.options.dialect, self.warnings)?;
            if has_accents && self.options.dialect.charset == Charset::Utf8 {
                accents::strip_expression(&mut expr);
            }
            self.add_parsed(id, expr)?;
        }
        Ok(())
    }

    /// Whether Perl would match `text` just as a literal is matched. PCRE2 has its own case folding
    /// and word characters.
    fn perl_agrees_on_literal(&self, text: &[u8]) -> bool {
        text.is_ascii() && !self.options.dialect.ignore_case && self.options.bounds != Bounds::Words
    }

    /// Whether `text`, whose only operators are dots, should go to the matcher for many such
    /// strings.
    fn suits_dotted_matcher(&self, text: &[u8]) -> bool {
        self.patterns.len() > FEW
            && self.options.method == Method::Auto
            && text.is_ascii()
            && text.iter().any(|&byte| byte != b'.')
            && !text.contains(&0)
    }

    /// Whether a literal is better compiled as a regex. To ignore case beyond ASCII, a DFA behind a
    /// prefilter is far quicker than folding every letter of the text, but it finds no overlaps.
    fn suits_dfa(&self, text: &[u8]) -> bool {
        !text.is_ascii()
            && unicode::folds_beyond_ascii(self.options.dialect)
            && !self.options.keep_apart
            && self.options.method == Method::Auto
            && self.patterns.len() <= FEW
            && text.len() < DFA_LITERAL_LIMIT
            && text.is_utf8()
    }

    /// Adds a literal. One that holds the line terminator can never match, and is left out.
    fn add_literal(&mut self, id: u32, text: &[u8]) {
        // The matchers for literals do not accept an empty needle.
        if text.is_empty() || self.suits_dfa(text) {
            let expr = Expr::Concat(text.chars().map(Expr::Char).collect());
            self.classified.posix.push(ParsedPattern { id, expr });
        } else if !text.contains(&self.options.dialect.terminator) {
            self.classified.literals.push(id, text);
        }
    }

    fn add_perl(&mut self, id: u32, text: &[u8]) -> Result<(), PatternError> {
        let dialect = self.options.dialect;
        let bounds = self.options.bounds;
        if bounds == Bounds::Line {
            // Check the bare pattern first: `a)(b` would be valid once wrapped in a group.
            Perl::new(
                perl::source(text, dialect, Bounds::Anything)?,
                dialect,
                None,
            )?;
        }
        let source = perl::source(text, dialect, bounds)?;
        // An outline has word characters and case folding only for ASCII and UTF-8.
        let outline = |purpose| {
            let is_known = !dialect.locale.is_single_byte();
            is_known.then(|| perl::outline(text, dialect, purpose, Perl::ascii_members))?
        };
        let starts = outline(Purpose::Starts).map(|outline| Outline {
            expr: bounded(outline.expr, bounds),
            ..outline
        });
        let compiled = Perl::new(source, dialect, starts)?;
        let strings = outline(Purpose::Strings);
        let required = strings
            .as_ref()
            .and_then(|strings| required::required(&strings.expr, dialect.charset));
        self.classified.perl.push(PlannedRegex {
            part: RegexPart {
                regex: Regex::perl(compiled),
                pattern: id,
            },
            required: required.unwrap_or_default(),
            ignores_ascii_case: strings.is_some_and(|strings| strings.ignores_case),
        });
        Ok(())
    }

    /// Adds a parsed pattern: as literals if it expands to a few, and otherwise as a regex.
    fn add_parsed(&mut self, id: u32, expr: Expr) -> Result<(), PatternError> {
        let method = self.options.method;
        let has_choices = expr.any(&|expr| {
            matches!(
                expr,
                Expr::Repeat { .. } | Expr::Alternation(_) | Expr::Set(_)
            )
        });
        // Several literals can replace a regex only in an exact search that does not report each
        // pattern's own matches.
        let may_expand = !has_choices || (!self.options.keep_apart && method == Method::Auto);
        if may_expand && let Some(strings) = required::language(&expr, self.options.dialect.charset)
        {
            for string in &strings {
                self.add_literal(id, string);
            }
        } else if method == Method::Auto {
            self.classified.posix.push(ParsedPattern { id, expr });
        } else {
            let pattern = self.patterns.quote(id as usize);
            return Err(PatternError::NotFixed { method, pattern });
        }
        Ok(())
    }
}
