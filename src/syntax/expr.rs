//! A parsed regular expression.

use crate::locale::{self, Charset, Class};

pub use regex_syntax::hir::Look;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// A character; in a locale of bytes, the character with a byte's number.
    Char(char),
    /// In UTF-8, a byte that is no part of a character.
    Stray(u8),
    Set(Box<Set>),
    /// The ASCII looks stand for the locale's idea of a word.
    Look(Look),
    /// One of the first nine groups.
    Group(u32, Box<Expr>),
    Reference(u32),
    Repeat {
        min: u32,
        max: Option<u32>,
        sub: Box<Expr>,
    },
    Concat(Vec<Expr>),
    Either(Vec<Expr>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Set {
    pub negated: bool,
    pub ranges: Vec<(char, char)>,
    pub classes: Vec<Class>,
}

impl Expr {
    /// Whether `test` holds for this expression or any within it.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self)
            || match self {
                Expr::Group(_, sub) | Expr::Repeat { sub, .. } => sub.any(test),
                Expr::Concat(subs) | Expr::Either(subs) => subs.iter().any(|sub| sub.any(test)),
                _ => false,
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

    pub fn has_wide_sets(&self) -> bool {
        self.any(&|expr| matches!(expr, Expr::Set(set) if set.negated || !set.classes.is_empty()))
    }
}

pub fn is_about_words(look: Look) -> bool {
    !matches!(look, Look::StartLF | Look::EndLF)
}

/// Whether `look` holds between `before` and `after`, each of which is empty only at that end of the line.
pub fn holds(look: Look, charset: Charset, before: &[u8], after: &[u8]) -> bool {
    match look {
        Look::StartLF => before.is_empty(),
        Look::EndLF => after.is_empty(),
        _ if charset == Charset::Utf8 && locale::splits_character(before, after) => false,
        _ => match (
            look,
            charset.ends_with_word(before),
            charset.starts_with_word(after),
        ) {
            (Look::WordStartAscii, before, after) => !before && after,
            (Look::WordEndAscii, before, after) => before && !after,
            (Look::WordStartHalfAscii, before, _) => !before,
            (Look::WordEndHalfAscii, _, after) => !after,
            (Look::WordAsciiNegate, before, after) => before == after,
            (_, before, after) => before != after,
        },
    }
}
