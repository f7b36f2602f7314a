//! A parsed regex, and the meaning of its assertions.

use super::Dialect;
use crate::locale::{self, Charset, Class};

pub use regex_syntax::hir::Look;

/// The syntax tree of a POSIX regex.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// A character. In a single-byte locale, it is the character whose code point is the byte's
    /// value.
    Char(char),
    /// In UTF-8, a byte that is not part of a valid character.
    Stray(u8),
    Set(Box<Set>),
    /// A zero-width assertion, such as `^` or `\b`. The variants named for ASCII stand for the
    /// locale's idea of a word.
    Look(Look),
    /// One of the first nine groups, which a back-reference can name, with its number.
    Group(u32, Box<Expr>),
    /// A back-reference to the group with this number.
    Reference(u32),
    Repeat {
        min: u32,
        /// `None` if there is no limit.
        max: Option<u32>,
        sub: Box<Expr>,
    },
    Concat(Vec<Expr>),
    Alternation(Vec<Expr>),
}

/// A set of characters: a bracket expression, an escape such as `\w`, or `.`, which is the empty
/// set negated.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Set {
    pub negated: bool,
    /// Inclusive ranges.
    pub ranges: Vec<(char, char)>,
    pub classes: Vec<Class>,
}

impl Expr {
    /// Whether `test` holds for this expression or any within it.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        if test(self) {
            return true;
        }
        match self {
            Expr::Group(_, sub) | Expr::Repeat { sub, .. } => sub.any(test),
            Expr::Concat(subs) | Expr::Alternation(subs) => subs.iter().any(|sub| sub.any(test)),
            _ => false,
        }
    }

    /// Visits each character and each set.
    pub fn visit_characters(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        match self {
            Expr::Char(_) | Expr::Set(_) => visit(self),
            Expr::Group(_, sub) | Expr::Repeat { sub, .. } => sub.visit_characters(visit),
            Expr::Concat(subs) | Expr::Alternation(subs) => {
                for sub in subs {
                    sub.visit_characters(visit);
                }
            }
            Expr::Stray(_) | Expr::Look(_) | Expr::Reference(_) => {}
        }
    }

    pub fn has_references(&self) -> bool {
        self.any(&|expr| matches!(expr, Expr::Reference(_)))
    }

    pub fn has_word_looks(&self) -> bool {
        self.any(&|expr| matches!(expr, Expr::Look(look) if is_about_words(*look)))
    }

    pub fn has_strays(&self) -> bool {
        self.any(&|expr| matches!(expr, Expr::Stray(_)))
    }

    /// Whether any set is negated or has a named class, and so may cover much of Unicode.
    pub fn has_wide_sets(&self) -> bool {
        self.any(&|expr| matches!(expr, Expr::Set(set) if set.negated || !set.classes.is_empty()))
    }
}

/// Whether `look` tests for a word boundary, rather than an end of the line.
pub fn is_about_words(look: Look) -> bool {
    !matches!(look, Look::StartLF | Look::EndLF)
}

/// Whether `look` holds between `before` and `after`, each of which is empty only at that end of
/// the line.
pub fn holds(look: Look, dialect: Dialect, before: &[u8], after: &[u8]) -> bool {
    match look {
        Look::StartLF => return before.is_empty(),
        Look::EndLF => return after.is_empty(),
        _ => {}
    }
    if dialect.charset == Charset::Utf8 && locale::splits_character(before, after) {
        return false;
    }
    let word_before = dialect.ends_with_word(before);
    let word_after = dialect.starts_with_word(after);
    match look {
        Look::WordStartAscii => !word_before && word_after,
        Look::WordEndAscii => word_before && !word_after,
        Look::WordStartHalfAscii => !word_before,
        Look::WordEndHalfAscii => !word_after,
        Look::WordAsciiNegate => word_before == word_after,
        _ => word_before != word_after,
    }
}
