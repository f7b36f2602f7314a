//! Translates an expression to `regex-syntax`'s HIR.

use crate::locale::{self, Charset, Class};
use crate::syntax::Dialect;
use crate::syntax::expr::{Expr, Set, is_about_words};
use regex_syntax::hir::{
    self, Capture, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir,
};

/// A reference to group `n` is compiled as an empty group numbered `REFERENCE + n`.
pub const REFERENCE: u32 = 10;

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
        let capture = |index, sub| {
            Hir::capture(Capture {
                index,
                name: None,
                sub: Box::new(sub),
            })
        };
        let repeat = |min, max, sub| {
            Hir::repetition(hir::Repetition {
                min,
                max,
                greedy: true,
                sub: Box::new(sub),
            })
        };
        match expr {
            &Expr::Char(c) => self.set(&Set {
                ranges: vec![(c, c)],
                ..Set::default()
            }),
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
            Expr::Reference(_) => repeat(
                0,
                None,
                Hir::dot(hir::Dot::AnyByteExcept(self.dialect.terminator)),
            ),
            Expr::Repeat { min, max, sub } => repeat(*min, *max, self.lower(sub)),
            Expr::Concat(subs) => Hir::concat(subs.iter().map(|sub| self.lower(sub)).collect()),
            Expr::Either(subs) => {
                Hir::alternation(subs.iter().map(|sub| self.lower(sub)).collect())
            }
        }
    }

    fn set(self, set: &Set) -> Hir {
        let Dialect {
            charset,
            ignore_case,
            terminator,
        } = self.dialect;
        let wide = charset == Charset::Utf8 && !self.ascii;
        let mut ranges = set.ranges.clone();
        if ignore_case {
            for c in set.ranges.iter().flat_map(|&(first, last)| first..=last) {
                match charset {
                    Charset::Bytes => ranges
                        .extend([c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| (c, c))),
                    Charset::Utf8 => ranges.extend(locale::cases(c).into_iter().map(|c| (c, c))),
                }
            }
        }
        for &class in &set.classes {
            let class = if ignore_case && [Class::LOWER, Class::UPPER].contains(&class) {
                Class::ALPHA
            } else {
                class
            };
            ranges.extend(('\0'..='\x7F').filter(|&c| class.holds(c)).map(|c| (c, c)));
            ranges.extend(if wide { class.wide_ranges() } else { &[] });
        }
        let mut members = ClassUnicode::new(
            ranges
                .into_iter()
                .map(|(first, last)| ClassUnicodeRange::new(first, last)),
        );
        if set.negated {
            members.negate();
        }
        members.difference(&ClassUnicode::new([ClassUnicodeRange::new(
            terminator.into(),
            terminator.into(),
        )]));
        if wide {
            return Hir::class(hir::Class::Unicode(members));
        }
        members.intersect(&ClassUnicode::new([ClassUnicodeRange::new(
            '\0',
            if self.ascii { '\x7F' } else { '\u{FF}' },
        )]));
        let bytes = members
            .iter()
            .map(|range| ClassBytesRange::new(range.start() as u8, range.end() as u8));
        Hir::class(hir::Class::Bytes(ClassBytes::new(bytes)))
    }
}
