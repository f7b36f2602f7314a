//! A parsed regular expression, and its translation to `regex-syntax`'s HIR.

use crate::locale::{self, Charset, Class};
use regex_syntax::hir::{self, Capture, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, Look};

/// A reference to group `n` is compiled as an empty group numbered `REFERENCE + n`.
pub const REFERENCE: u32 = 10;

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

/// What gives an expression its meaning, beside its syntax.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub charset: Charset,
    pub ignore_case: bool,
    pub terminator: u8,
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

fn is_about_words(look: Look) -> bool {
    !matches!(look, Look::StartLF | Look::EndLF)
}

#[derive(Clone, Copy)]
pub struct Lowering {
    pub dialect: Dialect,
    /// The text is known to be ASCII.
    pub ascii: bool,
    /// Keep groups and references; otherwise a reference matches anything.
    pub references: bool,
    /// Keep looks at words; otherwise they always hold.
    pub words: bool,
}

impl Lowering {
    pub fn lower(self, expr: &Expr) -> Hir {
        let capture = |index, sub| Hir::capture(Capture { index, name: None, sub: Box::new(sub) });
        let repeat = |min, max, sub| Hir::repetition(hir::Repetition { min, max, greedy: true, sub: Box::new(sub) });
        match expr {
            &Expr::Char(c) => self.set(&Set { ranges: vec![(c, c)], ..Set::default() }),
            &Expr::Stray(byte) => Hir::literal([byte]),
            Expr::Set(set) => self.set(set),
            &Expr::Look(look) if self.words || !is_about_words(look) => Hir::look(look),
            Expr::Look(_) => Hir::empty(),
            Expr::Group(index, sub) if self.references => capture(*index, self.lower(sub)),
            Expr::Group(_, sub) => self.lower(sub),
            // The byte keeps the translation from taking the reference for something that is always empty.
            Expr::Reference(index) if self.references => {
                capture(REFERENCE + index, repeat(0, Some(1), Hir::literal([0])))
            }
            Expr::Reference(_) => repeat(0, None, Hir::dot(hir::Dot::AnyByteExcept(self.dialect.terminator))),
            Expr::Repeat { min, max, sub } => repeat(*min, *max, self.lower(sub)),
            Expr::Concat(subs) => Hir::concat(subs.iter().map(|sub| self.lower(sub)).collect()),
            Expr::Either(subs) => Hir::alternation(subs.iter().map(|sub| self.lower(sub)).collect()),
        }
    }

    fn set(self, set: &Set) -> Hir {
        let Dialect { charset, ignore_case, terminator } = self.dialect;
        let wide = charset == Charset::Utf8 && !self.ascii;
        let mut ranges = set.ranges.clone();
        if ignore_case {
            for c in set.ranges.iter().flat_map(|&(first, last)| first..=last) {
                match charset {
                    Charset::Bytes => ranges.extend([c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| (c, c))),
                    Charset::Utf8 => ranges.extend(locale::cases(c).into_iter().map(|c| (c, c))),
                }
            }
        }
        for &class in &set.classes {
            let class = if ignore_case && [Class::LOWER, Class::UPPER].contains(&class) { Class::ALPHA } else { class };
            ranges.extend(('\0'..='\x7F').filter(|&c| class.holds(c)).map(|c| (c, c)));
            ranges.extend(if wide { class.wide_ranges() } else { &[] });
        }
        let mut members =
            ClassUnicode::new(ranges.into_iter().map(|(first, last)| ClassUnicodeRange::new(first, last)));
        if set.negated {
            members.negate();
        }
        members.difference(&ClassUnicode::new([ClassUnicodeRange::new(terminator.into(), terminator.into())]));
        if wide {
            return Hir::class(hir::Class::Unicode(members));
        }
        members
            .intersect(&ClassUnicode::new([ClassUnicodeRange::new('\0', if self.ascii { '\x7F' } else { '\u{FF}' })]));
        let bytes = members.iter().map(|range| ClassBytesRange::new(range.start() as u8, range.end() as u8));
        Hir::class(hir::Class::Bytes(ClassBytes::new(bytes)))
    }
}

/// Whether `look` holds between `before` and `after`, each of which is empty only at that end of the line.
pub fn holds(look: Look, charset: Charset, before: &[u8], after: &[u8]) -> bool {
    match look {
        Look::StartLF => before.is_empty(),
        Look::EndLF => after.is_empty(),
        _ if charset == Charset::Utf8 && locale::splits_character(before, after) => false,
        _ => match (look, charset.ends_with_word(before), charset.starts_with_word(after)) {
            (Look::WordStartAscii, before, after) => !before && after,
            (Look::WordEndAscii, before, after) => before && !after,
            (Look::WordStartHalfAscii, before, _) => !before,
            (Look::WordEndHalfAscii, _, after) => !after,
            (Look::WordAsciiNegate, before, after) => before == after,
            (_, before, after) => before != after,
        },
    }
}
