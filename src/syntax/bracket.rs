//! Parses bracket expressions, such as `[^a-z[:digit:]]`. A range runs by code point, or by byte.

use super::cursor::{eat, take_valid_character};
use super::expr::Set;
use super::{Dialect, Error};
use crate::locale::{Charset, Class};
use bstr::ByteSlice;

/// One member of a bracket expression, or one end of a range.
enum Element {
    /// A character, written as itself or as `[.a.]`.
    Char(char),
    /// A byte of invalid UTF-8, which no bracket expression matches.
    Stray,
    /// A named class, such as `[:alpha:]`.
    Class(Class),
    /// An equivalence class, such as `[=a=]`.
    Equivalents(char),
}

/// Parses from just after the opening bracket, and leaves `rest` just after the closing one.
pub fn parse(rest: &mut &[u8], dialect: Dialect) -> Result<Set, Error> {
    let negated = eat(rest, b'^');
    if rest.is_empty() {
        return Err(Error::TrailingBracket);
    }
    let mut set = Set {
        negated,
        ..Set::default()
    };
    let start = *rest;
    let mut only_characters = true;
    // The first element is read before these checks, since `]` and `-` are ordinary there.
    loop {
        if matches!(rest, [b'[', b':' | b'.' | b'=', ..]) {
            only_characters = false;
        }
        let first = element(rest, dialect.charset)?;
        if starts_with_range_dash(rest) {
            only_characters = false;
            *rest = &rest[1..];
            let last = element(rest, dialect.charset)?;
            set.ranges.push(range(first, last, dialect)?);
        } else {
            add(&mut set, first, dialect);
        }

        if rest.starts_with(b"]") {
            break;
        }
        if starts_with_range_dash(rest) {
            return Err(Error::InvalidRange);
        }
    }
    let contents = &start[..start.len() - rest.len()];
    if only_characters && looks_like_class_name(contents) {
        return Err(Error::ClassOutsideBrackets);
    }
    *rest = &rest[1..];
    Ok(set)
}

/// Whether `text` starts with the `-` of a range. Just before the closing bracket, `-` is ordinary.
fn starts_with_range_dash(text: &[u8]) -> bool {
    matches!(text, [b'-', next, ..] if *next != b']')
}

/// Whether `contents` is like `:space:`, which means that the outer brackets were forgotten.
fn looks_like_class_name(contents: &[u8]) -> bool {
    contents.starts_with(b":")
        && contents.ends_with(b":")
        && contents.iter().any(|&byte| byte != b':')
}

/// Adds an element that is not part of a range.
fn add(set: &mut Set, element: Element, dialect: Dialect) {
    match element {
        Element::Char(c) => set.ranges.push((c, c)),
        Element::Stray => {}
        Element::Class(class) => set.classes.push(class),
        Element::Equivalents(c) if dialect.charset == Charset::Bytes => set.ranges.push((c, c)),
        Element::Equivalents(c) => {
            for equivalent in dialect.locale.equivalents(c) {
                set.ranges.push((equivalent, equivalent));
            }
        }
    }
}

/// The inclusive range between two elements.
fn range(first: Element, last: Element, dialect: Dialect) -> Result<(char, char), Error> {
    let (first, last) = match (first, last) {
        (Element::Char(first), Element::Char(last)) => (first, last),
        (Element::Stray, _) | (_, Element::Stray) => return Err(Error::InvalidCollatingElement),
        _ => return Err(Error::InvalidRange),
    };
    // Under `-i` the ends are compared in upper case, so `[a-Z]` is valid and `[Z-a]` is not.
    let fold = |c: char| {
        if dialect.ignore_case {
            c.to_ascii_uppercase()
        } else {
            c
        }
    };
    if fold(first) > fold(last) {
        Err(Error::InvalidRange)
    } else if first <= last {
        Ok((first, last))
    } else {
        Ok((fold(first), fold(last)))
    }
}

/// Takes the next element.
fn element(rest: &mut &[u8], charset: Charset) -> Result<Element, Error> {
    let (delimiter, inside) = match **rest {
        [] => return Err(Error::UnclosedBracket),
        [b'[', delimiter @ (b':' | b'.' | b'='), ref inside @ ..] => (delimiter, inside),
        _ => return Ok(take_valid_character(rest, charset).map_or(Element::Stray, Element::Char)),
    };
    let closing = [delimiter, b']'];
    let length = inside.find(closing).ok_or(Error::UnclosedBracket)?;
    let name = &inside[..length];
    *rest = &inside[length + closing.len()..];
    match delimiter {
        b':' => Class::named(name)
            .map(Element::Class)
            .ok_or(Error::UnknownClass),
        b'=' => collating_element(name, charset).map(Element::Equivalents),
        _ => collating_element(name, charset).map(Element::Char),
    }
}

/// The character named in `[.name.]` or `[=name=]`. Only a single character is a valid name.
fn collating_element(mut name: &[u8], charset: Charset) -> Result<char, Error> {
    match take_valid_character(&mut name, charset) {
        Some(c) if name.is_empty() => Ok(c),
        _ => Err(Error::InvalidCollatingElement),
    }
}
