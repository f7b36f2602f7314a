//! Approximates a Perl pattern by its *outline*: a plain regex that matches wherever the pattern
//! does.
//!
//! Whether a match starts at an offset does not depend on the order in which Perl tries
//! alternatives. So most patterns have an outline that is exact. What no automaton can do, such as
//! lookaround, is left out, and the outline then matches in more places.

use super::class::{self, Class, Item, members};
use crate::locale::Charset;
use crate::syntax::Dialect;
use crate::syntax::cursor::take_valid_character;
use crate::syntax::expr::{Expr, Look, Set};
use bstr::ByteSlice;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// The ASCII letters that PCRE2 gives a third case in UTF-8: the Kelvin sign and the long s.
const THIRD_CASES: [(char, char); 2] = [('k', '\u{212A}'), ('s', '\u{17F}')];

pub struct Outline {
    /// Its sets are spelled out, in every case that they match.
    pub expr: Expr,
    /// Whether the pattern matches wherever `expr` does. In UTF-8, this applies only to ASCII text.
    pub exact: bool,
    /// Whether any part of the pattern ignores case.
    pub ignores_case: bool,
}

/// What an outline is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To find where matches start.
    Starts,
    /// To find strings that a matching line must hold. Positive lookaheads and lookbehinds are
    /// kept. Where case is ignored, an ASCII letter is kept only in lower case.
    Strings,
}

/// Gives the ASCII characters that a pattern for one character matches, in a dialect.
pub type AsciiMembers = fn(&str, Dialect) -> Option<Vec<char>>;

/// Returns `None` if the pattern has syntax that is not known here. PCRE2 must have accepted it.
pub fn outline(
    pattern: &[u8],
    dialect: Dialect,
    purpose: Purpose,
    ascii_members: AsciiMembers,
) -> Option<Outline> {
    let mut parser = Parser {
        rest: pattern,
        dialect,
        purpose,
        ascii_members,
        flags: Flags {
            ignore_case: dialect.ignore_case,
            dot_matches_newline: false,
        },
        exact: true,
        ignores_case: false,
    };
    let expr = parser.alternation()?;
    parser.rest.is_empty().then_some(Outline {
        expr,
        exact: parser.exact,
        ignores_case: parser.ignores_case,
    })
}

#[derive(Clone, Copy)]
struct Flags {
    ignore_case: bool,
    dot_matches_newline: bool,
}

struct Parser<'a> {
    rest: &'a [u8],
    dialect: Dialect,
    purpose: Purpose,
    ascii_members: AsciiMembers,
    flags: Flags,
    exact: bool,
    ignores_case: bool,
}

impl Parser<'_> {
    fn eat(&mut self, prefix: &str) -> bool {
        let after = self.rest.strip_prefix(prefix.as_bytes());
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn alternation(&mut self) -> Option<Expr> {
        let mut branches = vec![self.concatenation()?];
        while self.eat("|") {
            branches.push(self.concatenation()?);
        }
        Some(Expr::Alternation(branches))
    }

    fn concatenation(&mut self) -> Option<Expr> {
        let mut items = Vec::new();
        while !matches!(self.rest.first(), None | Some(b'|' | b')')) {
            if self.eat("\\Q") {
                while !self.rest.is_empty() && !self.eat("\\E") {
                    items.push(self.literal()?);
                }
            } else if self.is_at_quantifier() {
                let sub = items.pop()?;
                items.push(self.repetition(sub)?);
            } else {
                items.push(self.atom()?);
            }
        }
        Some(Expr::Concat(items))
    }

    /// This includes forms, such as `{,3}`, that only some versions of PCRE2 read as a quantifier.
    fn is_at_quantifier(&self) -> bool {
        match self.rest {
            [b'*' | b'+' | b'?', ..] => true,
            [b'{', inside @ ..] => {
                let after_counts = inside.iter().find(|byte| !b"0123456789, \t".contains(byte));
                after_counts == Some(&b'}')
            }
            _ => false,
        }
    }

    fn repetition(&mut self, sub: Expr) -> Option<Expr> {
        let (min, max) = if self.eat("*") {
            (0, None)
        } else if self.eat("+") {
            (1, None)
        } else if self.eat("?") {
            (0, Some(1))
        } else {
            let (counts, after) = self.rest[1..].split_once_str("}")?;
            self.rest = after;
            let number = |digits: &[u8]| digits.to_str().ok()?.parse::<u32>().ok();
            match counts.split_once_str(",") {
                None => (number(counts)?, number(counts)),
                Some((min, b"")) => (number(min)?, None),
                Some((min, max)) => (number(min)?, Some(number(max)?)),
            }
        };
        // A lazy repetition matches in the same places, and a possessive one in fewer.
        if !self.eat("?") && self.eat("+") {
            self.exact = false;
        }
        let sub = Box::new(sub);
        Some(Expr::Repeat { min, max, sub })
    }

    fn atom(&mut self) -> Option<Expr> {
        if self.eat("(") {
            self.group()
        } else if self.eat("[") {
            let class = class::bracket(&mut self.rest, self.dialect, self.flags.ignore_case)?;
            self.set(class)
        } else if self.eat(".") {
            let newline = [('\n', '\n')];
            let unmatched = if self.flags.dot_matches_newline {
                &[][..]
            } else {
                &newline
            };
            self.set(Class::of(Item::Named(members(unmatched, true))))
        } else if self.eat("^") {
            Some(self.line_anchor(Look::StartLF))
        } else if self.eat("$") || self.eat("\\Z") {
            Some(self.line_anchor(Look::EndLF))
        } else if self.eat("\\") {
            self.escape()
        } else {
            self.literal()
        }
    }

    fn literal(&mut self) -> Option<Expr> {
        let c = take_valid_character(&mut self.rest, self.dialect.charset)?;
        self.set(Class::of(Item::Character(c)))
    }

    /// An anchor that may also hold at a newline, which under `-z` can be within a line.
    fn line_anchor(&mut self, look: Look) -> Expr {
        if self.dialect.terminator == b'\n' {
            return Expr::Look(look);
        }
        self.exact = false;
        nothing()
    }

    fn escape(&mut self) -> Option<Expr> {
        let expr = match self.rest {
            [b'A', ..] => Expr::Look(Look::StartLF),
            [b'z', ..] => Expr::Look(Look::EndLF),
            [b'b', ..] => Expr::Look(Look::WordAscii),
            [b'B', ..] => Expr::Look(Look::WordAsciiNegate),
            // This changes what is shown of a match, and not where it is found.
            [b'K', ..] => nothing(),
            [b'1'..=b'9', b'0'..=b'9', ..] => return None,
            [b'1'..=b'9', ..] => {
                self.exact = false;
                anything()
            }
            _ => {
                let item = class::escape(&mut self.rest, self.dialect)?;
                return self.set(Class::of(item));
            }
        };
        self.rest = &self.rest[1..];
        Some(expr)
    }

    /// Takes a group, whose opening parenthesis has been taken.
    fn group(&mut self) -> Option<Expr> {
        let outer_flags = self.flags;
        let is_positive = self.eat("?=") || self.eat("?<=");
        let is_lookaround = is_positive || self.eat("?!") || self.eat("?<!");
        if is_lookaround || self.eat("?>") {
            self.exact = false;
        } else if self.eat("?<") || self.eat("?P<") {
            // `(?<*` is a non-atomic lookbehind, not a named group.
            let (name, after) = self.rest.split_once_str(">")?;
            (!name.starts_with(b"*")).then_some(())?;
            self.rest = after;
        } else if self.eat("?") {
            self.take_flags();
            // Flags without a group of their own last to the end of the enclosing group.
            if self.eat(")") {
                return Some(nothing());
            }
            self.eat(":").then_some(())?;
        }

        let inside = self.alternation()?;
        self.eat(")").then_some(())?;
        self.flags = outer_flags;
        Some(if is_positive && self.purpose == Purpose::Strings {
            Expr::Concat(vec![anything(), inside, anything()])
        } else if is_lookaround {
            nothing()
        } else {
            inside
        })
    }

    /// Takes the flags that are known, and leaves any other.
    fn take_flags(&mut self) {
        let mut value = true;
        while let Some((flag, after)) = self.rest.split_first() {
            match flag {
                b'-' => value = false,
                b'i' => self.flags.ignore_case = value,
                b's' => self.flags.dot_matches_newline = value,
                b'm' | b'U' => {}
                _ => return,
            }
            self.rest = after;
        }
    }

    fn set(&mut self, class: Class) -> Option<Expr> {
        let mut set = class.listed;
        if self.flags.ignore_case {
            self.ignores_case = true;
            self.add_cases(&mut set, class.negated);
        }
        let mut named = class.named;
        for escape in &class.properties {
            named.union(&self.property(escape, class.negated)?);
        }
        set.union(&named);
        if class.negated {
            set.negate();
        }
        if self.flags.ignore_case && self.purpose == Purpose::Strings && !class.negated {
            let mut listed_capitals = members(&[('A', 'Z')], false);
            listed_capitals.difference(&named);
            set.difference(&listed_capitals);
        }
        let terminator = char::from(self.dialect.terminator);
        set.difference(&members(&[(terminator, terminator)], false));
        Some(Expr::Set(Box::new(Set {
            ranges: set
                .iter()
                .map(|range| (range.start(), range.end()))
                .collect(),
            ..Set::default()
        })))
    }

    /// The members of a Unicode property. Beyond ASCII this is a superset, or a subset if the set
    /// is to be `negated`.
    fn property(&mut self, escape: &str, negated: bool) -> Option<ClassUnicode> {
        self.exact &= self.dialect.charset == Charset::Utf8;
        let dialect = Dialect {
            ignore_case: self.flags.ignore_case,
            ..self.dialect
        };
        let ascii = (self.ascii_members)(escape, dialect)?.into_iter();
        let mut set = ClassUnicode::new(ascii.map(|c| ClassUnicodeRange::new(c, c)));
        if !negated {
            set.union(&members(&[('\0', '\x7F')], true));
        }
        Some(set)
    }

    /// Adds the other cases of the letters in `set`. Beyond ASCII the result is a superset, or a
    /// subset if the set is to be `negated`.
    fn add_cases(&mut self, set: &mut ClassUnicode, negated: bool) {
        let mut letters = members(&[('A', 'Z'), ('a', 'z')], false);
        letters.intersect(set);
        let other_case = |c: char| char::from(c as u8 ^ 0x20);
        for range in letters.iter() {
            set.push(ClassUnicodeRange::new(
                other_case(range.start()),
                other_case(range.end()),
            ));
        }
        if self.dialect.charset == Charset::Bytes {
            return;
        }
        if !set.is_ascii() {
            self.exact = false;
            if !negated {
                set.union(&members(&[('\0', '\x7F')], true));
                set.union(&members(
                    &[('K', 'K'), ('S', 'S'), ('k', 'k'), ('s', 's')],
                    false,
                ));
            }
        }
        for (letter, third_case) in THIRD_CASES {
            let has_letter = set
                .iter()
                .any(|range| (range.start()..=range.end()).contains(&letter));
            if has_letter && !negated {
                set.push(ClassUnicodeRange::new(third_case, third_case));
            }
        }
    }
}

/// The expression that matches only the empty string.
fn nothing() -> Expr {
    Expr::Concat(Vec::new())
}

/// The expression that matches any run of characters.
fn anything() -> Expr {
    let any_character = Expr::Set(Box::new(Set {
        negated: true,
        ..Set::default()
    }));
    Expr::Repeat {
        min: 0,
        max: None,
        sub: Box::new(any_character),
    }
}
