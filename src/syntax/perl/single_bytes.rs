//! Spells out the classes and cases of non-ASCII bytes in a single-byte locale, such as Latin-1.
//!
//! Here, as in all patterns of bytes, a `char` stands for the byte whose value is its code point.

use super::class::{self, Class, Item, members};
use crate::locale::Locale;
use crate::syntax::Dialect;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// What to write for one byte, escape or class of a pattern, if the locale affects it.
pub fn spell_out(item: &[u8], dialect: Dialect, ignore_case: bool) -> Option<String> {
    let word = || spell_out(b"\\w", dialect, false);
    let class = match item {
        b"\\b" => return word().map(|word| format!("(?(?<={word})(?!{word})|(?={word}))")),
        b"\\B" => return word().map(|word| format!("(?(?<={word})(?={word})|(?!{word}))")),
        [b'[', inside @ ..] => class::bracket(&mut &*inside, dialect, ignore_case)?,
        [b'\\', escape @ ..] => Class::of(class::escape(&mut &*escape, dialect)?),
        &[byte @ 0x80..=0xFF] => Class::of(Item::Character(byte.into())),
        _ => return None,
    };
    let mut set = class.named;
    set.union(&class.listed);
    if ignore_case {
        set.union(&other_cases(&class.listed, dialect.locale));
    }
    set.intersect(&members(&[('\0', '\u{FF}')], false));

    let mut spelled = String::from(if class.negated { "[^" } else { "[" });
    for range in set.iter() {
        let (first, last) = (u32::from(range.start()), u32::from(range.end()));
        spelled += &format!("\\x{first:02X}-\\x{last:02X}");
    }
    spelled.extend(class.properties);
    (!spelled.ends_with(['[', '^'])).then(|| spelled + "]")
}

fn other_cases(set: &ClassUnicode, locale: Locale) -> ClassUnicode {
    let bytes = set.iter().flat_map(|range| range.start()..=range.end());
    let folded: Vec<char> = bytes
        .filter_map(|byte| locale.character_of_byte(u8::try_from(byte).ok()?))
        .map(|character| locale.fold(character))
        .collect();
    let cases =
        class::high_bytes_where(locale, |character| folded.contains(&locale.fold(character)));
    ClassUnicode::new(cases.map(|byte| ClassUnicodeRange::new(byte.into(), byte.into())))
}
