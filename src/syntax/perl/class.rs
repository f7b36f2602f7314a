//! Reads the parts of a Perl pattern that match one character. Each function returns `None` for
//! syntax that it does not know.

use crate::locale::{self, Locale};
use crate::syntax::Dialect;
use crate::syntax::cursor::{eat, take_valid_character};
use bstr::ByteSlice;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

type Ranges = &'static [(char, char)];

const DIGIT: Ranges = &[('0', '9')];
const LETTER: Ranges = &[('A', 'Z'), ('a', 'z')];
const WORD: Ranges = &[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')];
const SPACE: Ranges = &[('\t', '\r'), (' ', ' ')];
const HORIZONTAL_SPACE: Ranges = &[
    ('\t', '\t'),
    (' ', ' '),
    ('\u{A0}', '\u{A0}'),
    ('\u{1680}', '\u{1680}'),
    ('\u{180E}', '\u{180E}'),
    ('\u{2000}', '\u{200A}'),
    ('\u{202F}', '\u{202F}'),
    ('\u{205F}', '\u{205F}'),
    ('\u{3000}', '\u{3000}'),
];
const VERTICAL_SPACE: Ranges = &[('\n', '\r'), ('\u{85}', '\u{85}'), ('\u{2028}', '\u{2029}')];

/// What an escape, or one item of a class, stands for.
pub enum Item {
    Character(char),
    /// A class with a name or a letter, which is the same whether or not case is ignored.
    Named(ClassUnicode),
    /// The escape for a Unicode property, whose members only PCRE2 knows.
    Property(String),
}

/// A class, before case is taken into account.
pub struct Class {
    pub negated: bool,
    /// The characters and ranges that are written out.
    pub listed: ClassUnicode,
    pub named: ClassUnicode,
    /// The escapes of the Unicode properties in it.
    pub properties: Vec<String>,
}

impl Class {
    fn empty() -> Class {
        Class {
            negated: false,
            listed: ClassUnicode::empty(),
            named: ClassUnicode::empty(),
            properties: Vec::new(),
        }
    }

    pub fn of(item: Item) -> Class {
        let mut class = Class::empty();
        class.add(item);
        class
    }

    fn add(&mut self, item: Item) {
        match item {
            Item::Character(c) => self.listed.push(ClassUnicodeRange::new(c, c)),
            Item::Named(members) => self.named.union(&members),
            Item::Property(escape) => self.properties.push(escape),
        }
    }
}

pub fn members(ranges: &[(char, char)], negated: bool) -> ClassUnicode {
    let ranges = ranges.iter();
    let mut class = ClassUnicode::new(ranges.map(|&(a, b)| ClassUnicodeRange::new(a, b)));
    if negated {
        class.negate();
    }
    class
}

/// The class `name`: `ranges`, and any non-ASCII bytes that a single-byte locale adds to it.
fn named_in_locale(ranges: Ranges, name: &[u8], negated: bool, locale: Locale) -> Item {
    let mut ranges = ranges.to_vec();
    if let Some(class) = locale::Class::named(name) {
        let bytes = high_bytes_where(locale, |character| locale.is_in(class, character));
        ranges.extend(bytes.map(|byte| (char::from(byte), char::from(byte))));
    }
    Item::Named(members(&ranges, negated))
}

/// The non-ASCII bytes whose characters pass `test`. There are none unless the locale is
/// single-byte.
pub fn high_bytes_where(locale: Locale, test: impl Fn(char) -> bool) -> impl Iterator<Item = u8> {
    let has_any = locale.is_single_byte();
    (0x80..=0xFF).filter(move |&byte| has_any && locale.character_of_byte(byte).is_some_and(&test))
}

/// Takes an escape, whose backslash has been taken.
pub fn escape(rest: &mut &[u8], dialect: Dialect) -> Option<Item> {
    let letter = take_valid_character(rest, dialect.charset)?;
    let negated = letter.is_ascii_uppercase();
    let named = |ranges| Some(Item::Named(members(ranges, negated)));
    let in_locale = |ranges, name| Some(named_in_locale(ranges, name, negated, dialect.locale));
    let c = match letter {
        'd' | 'D' => return named(DIGIT),
        'w' | 'W' => return in_locale(WORD, b"alnum"),
        's' | 'S' => return in_locale(SPACE, b"space"),
        'h' | 'H' => return named(HORIZONTAL_SPACE),
        'v' | 'V' => return named(VERTICAL_SPACE),
        'p' | 'P' => {
            let name = argument(rest, 1)?.to_str().ok()?;
            return Some(Item::Property(format!("\\{letter}{{{name}}}")));
        }
        'x' => {
            let digits = argument(rest, 2)?;
            if !digits.iter().all(u8::is_ascii_hexdigit) {
                return None;
            }
            char::from_u32(u32::from_str_radix(digits.to_str().ok()?, 16).ok()?)?
        }
        'a' => '\x07',
        'e' => '\x1B',
        'f' => '\x0C',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        _ if letter.is_ascii_alphanumeric() => return None,
        _ => letter,
    };
    Some(Item::Character(c))
}

/// Takes what is between braces, or if there are none, `length` bytes.
fn argument<'a>(rest: &mut &'a [u8], length: usize) -> Option<&'a [u8]> {
    let (argument, after) = if eat(rest, b'{') {
        rest.split_once_str("}")?
    } else {
        rest.split_at_checked(length)?
    };
    *rest = after;
    Some(argument)
}

/// Takes a class, whose opening bracket has been taken.
pub fn bracket(rest: &mut &[u8], dialect: Dialect, ignore_case: bool) -> Option<Class> {
    let mut class = Class::empty();
    class.negated = eat(rest, b'^');
    // A bracket that comes first is a member.
    loop {
        let first = item(rest, dialect, ignore_case)?;
        if rest.starts_with(b"-") && !rest.starts_with(b"-]") {
            eat(rest, b'-');
            let last = item(rest, dialect, ignore_case)?;
            let (Item::Character(first), Item::Character(last)) = (first, last) else {
                return None;
            };
            class.listed.push(ClassUnicodeRange::new(first, last));
        } else {
            class.add(first);
        }
        if eat(rest, b']') {
            return Some(class);
        }
    }
}

fn item(rest: &mut &[u8], dialect: Dialect, ignore_case: bool) -> Option<Item> {
    if eat(rest, b'\\') {
        return escape(rest, dialect);
    }
    let Some(inside) = rest.strip_prefix(b"[:") else {
        return take_valid_character(rest, dialect.charset).map(Item::Character);
    };
    let (mut name, after) = inside.split_once_str(":]")?;
    *rest = after;
    let negated = eat(&mut name, b'^');
    if ignore_case && matches!(name, b"lower" | b"upper") {
        name = b"alpha";
    }
    let ranges: Ranges = match name {
        b"alpha" => LETTER,
        b"lower" => &[('a', 'z')],
        b"upper" => &[('A', 'Z')],
        b"digit" => DIGIT,
        b"xdigit" => &[('0', '9'), ('A', 'F'), ('a', 'f')],
        b"alnum" => &[('0', '9'), ('A', 'Z'), ('a', 'z')],
        b"word" => WORD,
        b"space" => SPACE,
        b"blank" => &[('\t', '\t'), (' ', ' ')],
        b"punct" => &[('!', '/'), (':', '@'), ('[', '`'), ('{', '~')],
        b"graph" => &[('!', '~')],
        b"print" => &[(' ', '~')],
        b"cntrl" => &[('\0', '\x1F'), ('\x7F', '\x7F')],
        b"ascii" => &[('\0', '\x7F')],
        _ => return None,
    };
    let name = if name == b"word" { b"alnum" } else { name };
    Some(named_in_locale(ranges, name, negated, dialect.locale))
}
