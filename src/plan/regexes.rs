//! Decides which POSIX regexes share an automaton, and which literals its prefilter searches for.

use super::options::Options;
use super::required::{self, Choices};
use crate::matcher::regex::Regex;
use crate::syntax::Bounds;
use crate::syntax::expr::{Expr, Look};
use std::collections::{BTreeMap, BTreeSet};

/// Up to this many regexes share an automaton, whatever literals they require.
const MAX_SHARING: usize = 64;

/// A pattern that is to be compiled as a POSIX regex.
pub struct ParsedPattern {
    /// Its index among all the patterns.
    pub id: u32,
    pub expr: Expr,
}

/// A regex that stands for one pattern or for several.
pub struct RegexPart {
    pub regex: Regex,
    /// The first pattern in it; the only one if they are kept apart.
    pub pattern: u32,
}

/// A regex, with what a prefilter needs to know of it.
pub struct PlannedRegex {
    pub part: RegexPart,
    /// Every match contains one of these literals. Empty if no prefilter can be used.
    pub required: Choices,
    /// Whether those literals ignore ASCII case, whatever the dialect says.
    pub ignores_ascii_case: bool,
}

/// Regexes whose keys are equal share an automaton. The derived order is the order in which groups
/// are tried.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct GroupKey {
    /// One regex with no required literal would cost a whole group its prefilter.
    requires_nothing: bool,
    /// The id of a pattern that must have an automaton to itself.
    alone: Option<u32>,
    /// The required literals, if there are many regexes. A prefilter hit then runs only a small
    /// automaton.
    required: Option<Choices>,
}

/// Regexes that share an automaton.
struct RegexGroup {
    first_pattern: u32,
    required: BTreeSet<Vec<u8>>,
    branches: Vec<Expr>,
}

impl RegexGroup {
    fn into_regex(self, options: Options) -> PlannedRegex {
        let expr = bounded(Expr::Alternation(self.branches), options.bounds);
        PlannedRegex {
            part: RegexPart {
                regex: Regex::posix(expr, options.dialect, options.tuning),
                pattern: self.first_pattern,
            },
            required: self.required.into_iter().collect(),
            ignores_ascii_case: false,
        }
    }
}

/// Joins regexes that are few, or that require the same literals, so that they share an automaton.
pub fn group(patterns: Vec<ParsedPattern>, options: Options) -> Vec<PlannedRegex> {
    let are_many = patterns.len() > MAX_SHARING;
    let mut groups = BTreeMap::new();
    for ParsedPattern { id, expr } in patterns {
        let required = required::required(&expr, options.dialect.charset).unwrap_or_default();
        // Back-references name groups by number, and the numbers of two patterns would clash.
        let must_be_alone = options.keep_apart || expr.has_references();
        let key = GroupKey {
            requires_nothing: required.is_empty(),
            alone: must_be_alone.then_some(id),
            required: are_many.then(|| required.clone()),
        };
        let group = groups.entry(key).or_insert_with(|| RegexGroup {
            first_pattern: id,
            required: BTreeSet::new(),
            branches: Vec::new(),
        });
        group.required.extend(required);
        group.branches.push(expr);
    }
    groups
        .into_values()
        .map(|group| group.into_regex(options))
        .collect()
}

/// `expr` between the assertions that `-w` or `-x` asks for.
pub fn bounded(expr: Expr, bounds: Bounds) -> Expr {
    let between = |start, expr, end| Expr::Concat(vec![Expr::Look(start), expr, Expr::Look(end)]);
    match bounds {
        Bounds::Words => between(Look::WordStartHalfAscii, expr, Look::WordEndHalfAscii),
        Bounds::Line => between(Look::StartLF, expr, Look::EndLF),
        Bounds::Anything | Bounds::Characters => expr,
    }
}
