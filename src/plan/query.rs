//! All that decides whether text is selected: the main patterns, `--and`, `--not` and `--entry`.

use super::subsequences::Subsequences;
use super::text::{self, Options, TextPlan};
use super::{Error, Method};
use crate::locale::Encoding;
use crate::matcher::Explanation;
use crate::patterns::Patterns;
use crate::syntax::{Bounds, Dialect, Syntax, Warning};
use std::io;

/// The conditions besides the main patterns, as they were typed. Each value holds a pattern on each
/// of its lines.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    pub and: Vec<Vec<u8>>,
    pub not: Vec<Vec<u8>>,
    /// Extended regexes, any of which starts an entry.
    pub entry_starts: Vec<Vec<u8>>,
    /// The value of `--lcs`.
    pub shortest_subsequence: Option<usize>,
}

/// Some patterns, of which any one may match.
pub struct Term {
    pub plan: TextPlan,
    /// Whether a match rules the text out. Otherwise one is required.
    pub excludes: bool,
    /// What is added to the ids in `plan`, so that each pattern of the query has its own.
    pub first_id: u32,
}

pub struct Query {
    /// The main term, then those of `--and`, and last those of `--not`.
    pub terms: Vec<Term>,
    /// The patterns of all the terms but the main one.
    pub conditions: Patterns,
    pub entry_start: Option<TextPlan>,
    /// Under `--lcs` the main patterns are here, and the main term matches every line.
    pub subsequences: Option<Subsequences>,
}

impl Query {
    /// Compiles `patterns`, and the `conditions`, which are in `syntax`.
    pub fn compile(
        patterns: &Patterns,
        conditions: &Conditions,
        syntax: Syntax,
        options: Options,
        warnings: &mut Vec<Warning>,
    ) -> Result<Query, Vec<Error>> {
        if syntax == Syntax::Perl && !options.keep_apart && patterns.has_several_in(Syntax::Perl) {
            return Err(vec![Error::SeveralPerlPatterns]);
        }
        if syntax == Syntax::Perl && matches!(options.encoding, Encoding::MultiByte(_)) {
            return Err(vec![Error::PerlInMultiByteLocale]);
        }
        let subsequences = conditions
            .shortest_subsequence
            .map(|shortest| Subsequences::for_text(patterns, shortest, options))
            .transpose()
            .map_err(|error| vec![error])?;
        // All the terms search the same converted line, so none may have its own alphabet.
        let shares_text = !conditions.and.is_empty() || !conditions.not.is_empty();
        let plan = match subsequences {
            Some(_) => text::compile(
                &typed(&[Vec::new()], Syntax::Fixed)?,
                options,
                shares_text,
                warnings,
            )?,
            None => text::compile(patterns, options, shares_text, warnings)?,
        };
        let mut terms = vec![Term {
            plan,
            excludes: false,
            first_id: 0,
        }];
        let mut first_id = patterns.len() as u32;
        for (values, excludes) in [(&conditions.and, false), (&conditions.not, true)] {
            let option = if excludes { "--not" } else { "--and" };
            let options = Options {
                method: Method::Auto,
                keep_apart: options.keep_apart && !excludes,
                ..options
            };
            for value in values {
                let patterns = typed(std::slice::from_ref(value), syntax)?;
                let count = patterns.len() as u32;
                terms.push(Term {
                    plan: compile_value(option, &patterns, options, true, warnings)?,
                    excludes,
                    first_id,
                });
                first_id += count;
            }
        }

        let mut entry_start = None;
        if !conditions.entry_starts.is_empty() {
            let patterns = typed(&conditions.entry_starts, Syntax::Extended)?;
            let options = entry_options(options);
            entry_start = Some(compile_value(
                "--entry", &patterns, options, false, warnings,
            )?);
        }
        Ok(Query {
            terms,
            conditions: typed(&[&conditions.and[..], &conditions.not].concat(), syntax)?,
            entry_start,
            subsequences,
        })
    }

    /// The plan of the main patterns.
    pub fn main(&self) -> &TextPlan {
        &self.terms[0].plan
    }

    /// How many terms, from the first, must match.
    pub fn required_terms(&self) -> usize {
        self.terms.partition_point(|term| !term.excludes)
    }

    /// Whether selection depends on more than a match of the main patterns in a line.
    pub fn is_compound(&self) -> bool {
        self.terms.len() > 1 || self.entry_start.is_some()
    }

    /// States what `--explain` says of this query. `main` are the main patterns.
    pub fn explain(&self, main: &Patterns, explanation: &mut Explanation) -> io::Result<()> {
        match &self.subsequences {
            Some(subsequences) => subsequences.explain(explanation),
            None => self.main().explain(main, explanation)?,
        }
        for term in &self.terms[1..] {
            let subject = if term.excludes { "not" } else { "and" };
            let first = term.first_id as usize - main.len();
            explanation.add_fact(subject, self.conditions.quote(first));
            term.plan.explain_matchers(explanation)?;
        }
        if let Some(plan) = &self.entry_start {
            explanation.add_fact("entry", "its first line is found as follows");
            plan.explain_matchers(explanation)?;
        }
        Ok(())
    }
}

/// The patterns on the lines of `values`.
fn typed(values: &[Vec<u8>], syntax: Syntax) -> Result<Patterns, Vec<Error>> {
    let mut patterns = Patterns::default();
    patterns.begin_source(syntax, None);
    for value in values {
        patterns
            .push_lines(value)
            .map_err(|limit| vec![limit.into()])?;
    }
    Ok(patterns)
}

/// Compiles the patterns of an option, and names it in any error.
fn compile_value(
    option: &'static str,
    patterns: &Patterns,
    options: Options,
    shares_text: bool,
    warnings: &mut Vec<Warning>,
) -> Result<TextPlan, Vec<Error>> {
    let in_option = |cause| Error::InOption {
        option,
        cause: Box::new(cause),
    };
    text::compile(patterns, options, shares_text, warnings)
        .map_err(|errors| errors.into_iter().map(in_option).collect())
}

/// The start of an entry depends on the log's format, so options such as `-i` and `-w` do not apply
/// to it.
fn entry_options(options: Options) -> Options {
    Options {
        dialect: Dialect {
            ignore_case: false,
            ..options.dialect
        },
        ignore_accents: false,
        bounds: Bounds::Anything,
        method: Method::Auto,
        keep_apart: false,
        ..options
    }
}
