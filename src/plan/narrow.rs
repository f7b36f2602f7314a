//! Keeps the automaton small for a regex such as `\w{1,255}` in UTF-8.
//!
//! A Unicode class takes hundreds of NFA states, and a counted repetition copies them all. So the
//! text is converted to a few representative characters, and the classes cut down to those.

use super::classify::Classified;
use crate::convert::Alphabet;
use crate::locale::{Charset, Class};
use crate::matcher::regex::members_of;
use crate::syntax::Dialect;
use crate::syntax::expr::{Expr, Set};

/// Up to this many copies of named classes take a few megabytes, and are left as they are.
const MAX_COPIES: usize = 24;
/// The work of finding an alphabet grows with the square of the number of different sets.
const MAX_SETS: usize = 256;

/// Narrows the regexes, if that is needed and can be done. Returns the alphabet that the text must
/// then be converted to.
pub fn narrow(classified: &mut Classified, dialect: Dialect) -> Option<Alphabet> {
    let exprs = || classified.posix.iter().map(|pattern| &pattern.expr);
    // Only sets can be narrowed, and a back-reference tells all characters apart.
    if dialect.charset != Charset::Utf8
        || exprs().all(|expr| copies_of_classes(expr) <= MAX_COPIES)
        || exprs().any(|expr| expr.has_references() || expr.has_strays())
        || !classified.perl.is_empty()
        || !classified.literals.bytes().is_ascii()
    {
        return None;
    }

    // Word boundaries still need the word characters, and literals the non-ASCII cases of `i` and
    // `s`.
    let word = Set {
        classes: vec![Class::ALNUM],
        ..Set::default()
    };
    let mut sets = vec![word, only('i'), only('s')];
    for pattern in &mut classified.posix {
        pattern.expr.visit_characters(&mut |expr| {
            if let Some(set) = set_of(expr).filter(|set| !sets.contains(set)) {
                sets.push(set);
            }
        });
        if sets.len() > MAX_SETS {
            return None;
        }
    }
    let members: Vec<_> = sets.iter().map(|set| members_of(set, dialect)).collect();
    let alphabet = Alphabet::new(&members);
    for pattern in &mut classified.posix {
        pattern.expr.visit_characters(&mut |expr| {
            let index = set_of(expr).and_then(|set| sets.iter().position(|other| *other == set));
            if let Some(index) = index {
                *expr = Expr::Set(Box::new(Set {
                    ranges: alphabet.narrow(&members[index]),
                    ..Set::default()
                }));
            }
        });
    }
    Some(alphabet)
}

/// `expr` as a set, if it is a set or a non-ASCII character.
fn set_of(expr: &Expr) -> Option<Set> {
    match expr {
        Expr::Set(set) => Some((**set).clone()),
        &Expr::Char(c) if !c.is_ascii() => Some(only(c)),
        _ => None,
    }
}

fn only(c: char) -> Set {
    Set {
        ranges: vec![(c, c)],
        ..Set::default()
    }
}

/// How many copies of large Unicode classes the NFA would hold.
fn copies_of_classes(expr: &Expr) -> usize {
    match expr {
        Expr::Set(set) => usize::from(set.classes.iter().any(|class| class.is_large())),
        Expr::Group(_, sub) => copies_of_classes(sub),
        Expr::Repeat { min, max, sub } => {
            let copies = max.unwrap_or(*min).max(1) as usize;
            copies.saturating_mul(copies_of_classes(sub))
        }
        Expr::Concat(subs) | Expr::Alternation(subs) => {
            let copies = subs.iter().map(copies_of_classes);
            copies.fold(0, usize::saturating_add)
        }
        _ => 0,
    }
}
