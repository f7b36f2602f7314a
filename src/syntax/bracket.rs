//! Parses bracket expressions. A range runs by code point, or by byte.

use super::Dialect;
use super::expr::{Expr, Set};
use super::posix::{Parsed, take_character};
use crate::locale::{self, Charset, Class};
use bstr::ByteSlice;

const UNMATCHED: &str = "Unmatched [, [^, [:, [., or [=";
const BAD_RANGE: &str = "Invalid range end";

enum Element {
    Char(char),
    /// A byte that is no part of a character, which no bracket expression matches.
    Stray,
    Class(Class),
    Equivalents(char),
}

/// Parses from just after the opening bracket.
pub fn parse(rest: &mut &[u8], dialect: Dialect) -> Parsed<Set> {
    let mut set = Set {
        negated: rest.strip_prefix(b"^").map(|after| *rest = after).is_some(),
        ..Set::default()
    };
    if rest.is_empty() {
        return Err("Invalid regular expression");
    }
    let (whole, mut only_characters) = (*rest, true);
    while rest.len() == whole.len() || !rest.starts_with(b"]") {
        let opens_range = |text: &[u8]| matches!(text, [b'-', next, ..] if *next != b']');
        if rest.len() < whole.len() && opens_range(rest) {
            return Err(BAD_RANGE);
        }
        only_characters &= !matches!(rest, [b'[', b':' | b'.' | b'=', ..]);
        match element(rest, dialect.charset)? {
            first if opens_range(rest) => {
                *rest = &rest[1..];
                only_characters = false;
                set.ranges
                    .push(range(first, element(rest, dialect.charset)?, dialect)?);
            }
            Element::Char(c) => set.ranges.push((c, c)),
            Element::Stray => {}
            Element::Class(class) => set.classes.push(class),
            Element::Equivalents(c) if dialect.charset == Charset::Bytes => set.ranges.push((c, c)),
            Element::Equivalents(c) => set
                .ranges
                .extend(locale::equivalents(c).into_iter().map(|c| (c, c))),
        }
    }
    let inside = &whole[..whole.len() - rest.len()];
    if only_characters
        && inside.starts_with(b":")
        && inside.ends_with(b":")
        && inside.iter().any(|&byte| byte != b':')
    {
        return Err("character class syntax is [[:space:]], not [:space:]");
    }
    *rest = &rest[1..];
    Ok(set)
}

fn range(first: Element, last: Element, dialect: Dialect) -> Parsed<(char, char)> {
    let rank = |c: char| {
        if dialect.ignore_case {
            c.to_ascii_uppercase()
        } else {
            c
        }
    };
    match (first, last) {
        (Element::Char(first), Element::Char(last)) if rank(first) <= rank(last) => {
            Ok(if first <= last {
                (first, last)
            } else {
                (rank(first), rank(last))
            })
        }
        (Element::Stray, _) | (_, Element::Stray) => Err("Invalid collation character"),
        _ => Err(BAD_RANGE),
    }
}

fn element(rest: &mut &[u8], charset: Charset) -> Parsed<Element> {
    let character = |text: &mut &[u8]| match take_character(text, charset) {
        Expr::Char(c) => Element::Char(c),
        _ => Element::Stray,
    };
    let (kind, inside) = match **rest {
        [] => return Err(UNMATCHED),
        [b'[', kind @ (b':' | b'.' | b'='), ref inside @ ..] => (kind, inside),
        _ => return Ok(character(rest)),
    };
    let length = inside.find([kind, b']']).ok_or(UNMATCHED)?;
    let mut name = &inside[..length];
    *rest = &inside[length + 2..];
    if kind == b':' {
        return Class::named(name)
            .map(Element::Class)
            .ok_or("Invalid character class name");
    }
    match (!name.is_empty()).then(|| character(&mut name)) {
        Some(Element::Char(c)) if name.is_empty() && kind == b'=' => Ok(Element::Equivalents(c)),
        Some(Element::Char(c)) if name.is_empty() => Ok(Element::Char(c)),
        _ => Err("Invalid collation character"),
    }
}
