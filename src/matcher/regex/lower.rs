//! Translates an [`Expr`] to `regex-syntax`'s HIR, from which the automata are built.

use crate::locale::{Charset, Class};
use crate::syntax::Dialect;
use crate::syntax::expr::{Expr, Set, is_about_words};
use regex_syntax::hir::{
    self, Capture, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir,
};

/// The HIR has no back-references, so a reference to group `n` becomes a placeholder: a group
/// numbered `REFERENCE_BASE + n`, which the backtracker recognises.
pub const REFERENCE_BASE: u32 = 10;

const LAST_ASCII: char = '\x7F';
/// In a locale of bytes, each byte stands for the character with its number.
const LAST_BYTE: char = '\u{FF}';

/// The haystacks on which a translation must be correct.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextKind {
    Any,
    Ascii,
}

impl TextKind {
    pub const COUNT: usize = 2;
}

/// How to translate. Leaving out references or word boundaries gives a regex that a DFA can run,
/// and that matches wherever the original does.
#[derive(Clone, Copy)]
pub struct Lowering {
    pub dialect: Dialect,
    pub text: TextKind,
    /// Whether to keep groups and back-references. Otherwise a reference matches anything.
    pub keep_references: bool,
    /// Whether to keep assertions about words. Otherwise they always hold.
    pub keep_word_looks: bool,
}

/// An over-approximation of a regex that a DFA or bit streams can run. It matches wherever the
/// regex does.
pub struct HirOutline {
    pub hir: Hir,
    /// Whether it has no false positives.
    pub exact: bool,
}

impl HirOutline {
    pub fn of(expr: &Expr, dialect: Dialect, text: TextKind) -> HirOutline {
        let lowering = Lowering::for_dfa(dialect, text);
        HirOutline {
            hir: lowering.lower(expr),
            exact: lowering.is_exact_for(expr),
        }
    }
}

impl Lowering {
    /// The translation that keeps all that a DFA can run.
    pub fn for_dfa(dialect: Dialect, text: TextKind) -> Lowering {
        Lowering {
            dialect,
            text,
            keep_references: false,
            keep_word_looks: text == TextKind::Ascii || dialect.charset == Charset::Bytes,
        }
    }

    /// Whether a DFA for the translation of `expr` matches only where `expr` does.
    pub fn is_exact_for(self, expr: &Expr) -> bool {
        let needs_characters = || expr.has_word_looks() || expr.has_strays();
        !(expr.has_references() || self.has_multibyte_characters() && needs_characters())
    }

    pub fn lower(self, expr: &Expr) -> Hir {
        match expr {
            &Expr::Char(c) => self.lower_set(&Set {
                ranges: vec![(c, c)],
                ..Set::default()
            }),
            &Expr::Stray(byte) => Hir::literal([byte]),
            Expr::Set(set) => self.lower_set(set),
            &Expr::Look(look) if self.keep_word_looks || !is_about_words(look) => Hir::look(look),
            Expr::Look(_) => Hir::empty(),
            Expr::Group(index, sub) if self.keep_references => capture(*index, self.lower(sub)),
            Expr::Group(_, sub) => self.lower(sub),
            &Expr::Reference(index) => self.lower_reference(index),
            Expr::Repeat { min, max, sub } => repeat(*min, *max, self.lower(sub)),
            Expr::Concat(subs) => Hir::concat(self.lower_each(subs)),
            Expr::Alternation(subs) => Hir::alternation(self.lower_each(subs)),
        }
    }

    fn lower_each(self, exprs: &[Expr]) -> Vec<Hir> {
        exprs.iter().map(|expr| self.lower(expr)).collect()
    }

    fn lower_reference(self, group: u32) -> Hir {
        if self.keep_references {
            // The optional byte is never matched. It is there because `regex-syntax` simplifies the
            // repetition of something that is always empty.
            let optional_byte = repeat(0, Some(1), Hir::literal([0]));
            capture(REFERENCE_BASE + group, optional_byte)
        } else {
            let any_byte = Hir::dot(hir::Dot::AnyByteExcept(self.dialect.terminator));
            repeat(0, None, any_byte)
        }
    }

    fn lower_set(self, set: &Set) -> Hir {
        let mut members = self.members(set);
        if self.has_multibyte_characters() {
            return Hir::class(hir::Class::Unicode(members));
        }

        let last = match self.text {
            TextKind::Ascii => LAST_ASCII,
            TextKind::Any => LAST_BYTE,
        };
        members.intersect(&class_of_range('\0', last));
        let bytes = members
            .iter()
            .map(|range| ClassBytesRange::new(range.start() as u8, range.end() as u8));
        Hir::class(hir::Class::Bytes(ClassBytes::new(bytes)))
    }

    fn members(self, set: &Set) -> ClassUnicode {
        let ranges = self.listed_ranges(set).into_iter();
        let mut members =
            ClassUnicode::new(ranges.map(|(first, last)| ClassUnicodeRange::new(first, last)));
        if set.negated {
            members.negate();
        }
        let terminator = char::from(self.dialect.terminator);
        members.difference(&class_of_range(terminator, terminator));
        members
    }

    /// The characters that a set lists, before any negation, with its named classes spelled out
    /// and the other cases of its letters added under `-i`.
    fn listed_ranges(self, set: &Set) -> Vec<(char, char)> {
        let ignore_case = self.dialect.ignore_case;
        let single = |c: char| (c, c);
        let mut ranges = set.ranges.clone();
        if ignore_case {
            for c in set.ranges.iter().flat_map(|&(first, last)| first..=last) {
                match self.dialect.charset {
                    Charset::Bytes => {
                        ranges.push(single(c.to_ascii_lowercase()));
                        ranges.push(single(c.to_ascii_uppercase()));
                    }
                    Charset::Utf8 => {
                        ranges.extend(self.dialect.locale.cases(c).into_iter().map(single))
                    }
                }
            }
        }
        for &class in &set.classes {
            let class = if ignore_case && [Class::LOWER, Class::UPPER].contains(&class) {
                Class::ALPHA
            } else {
                class
            };
            ranges.extend(
                ('\0'..=LAST_ASCII)
                    .filter(|&c| self.dialect.locale.is_in(class, c))
                    .map(single),
            );
            if self.has_multibyte_characters() {
                ranges.extend(self.dialect.locale.non_ascii_ranges(class));
            }
        }
        ranges
    }

    /// Whether a character of the text can be longer than one byte.
    pub fn has_multibyte_characters(self) -> bool {
        self.dialect.charset == Charset::Utf8 && self.text == TextKind::Any
    }
}

/// The characters that `set` matches, as inclusive ranges in order.
pub fn members_of(set: &Set, dialect: Dialect) -> Vec<(char, char)> {
    let members = Lowering::for_dfa(dialect, TextKind::Any).members(set);
    let ends = |range: &ClassUnicodeRange| (range.start(), range.end());
    members.iter().map(ends).collect()
}

fn capture(index: u32, sub: Hir) -> Hir {
    Hir::capture(Capture {
        index,
        name: None,
        sub: Box::new(sub),
    })
}

pub fn repeat(min: u32, max: Option<u32>, sub: Hir) -> Hir {
    Hir::repetition(hir::Repetition {
        min,
        max,
        greedy: true,
        sub: Box::new(sub),
    })
}

fn class_of_range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}
