//! Uses PCRE2 to find where the first match of a regex with back-references starts.
//!
//! PCRE2 compiles to machine code, and is many times faster than the backtracker. It does not find
//! the longest match, but where a match starts does not depend on that.

use super::lower::{Lowering, REFERENCE_BASE};
use crate::locale::{self, Charset};
use crate::syntax::expr::{Expr, Set};
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};
use regex_syntax::hir::{Class, Hir, HirKind, Look};

/// PCRE2 can take exponential time where the backtracker does not, so it is stopped early.
const MATCH_LIMIT: &str = "(*LIMIT_MATCH=200000)";

pub struct Locator(Regex);

impl Locator {
    /// `lowering` must keep references. Returns `None` if PCRE2 might disagree with the
    /// backtracker.
    pub fn new(expr: &Expr, lowering: Lowering) -> Option<Locator> {
        let dialect = lowering.dialect;
        let utf8 = lowering.has_multibyte_characters();
        let pairs_cases_alike =
            dialect.charset == Charset::Bytes || !utf8 && dialect.locale.ascii_cases_are_plain();
        if repeats_referenced_group(expr)
            || expr.has_strays()
            || dialect.ignore_case && !pairs_cases_alike
        {
            return None;
        }
        let mut writer = Writer { utf8, word: None };
        if utf8 && expr.has_word_looks() {
            let word = Expr::Set(Box::new(Set {
                negated: false,
                ranges: vec![('_', '_')],
                classes: vec![locale::Class::ALNUM],
            }));
            writer.word = Some(writer.source(&lowering.lower(&word))?);
        }
        let source = format!("{MATCH_LIMIT}{}", writer.source(&lowering.lower(expr))?);
        // The classes have their cases spelled out, so the flag changes only the references.
        let mut builder = RegexBuilder::new();
        builder
            .utf(utf8)
            .caseless(dialect.ignore_case)
            .jit_if_available(true);
        builder.build(&source).ok().map(Locator)
    }

    pub fn scratch(&self) -> CaptureLocations {
        self.0.capture_locations()
    }

    /// Where the first match starts, at `from` or later. It is an error if PCRE2 gives up, or if it
    /// is in UTF mode and the line is not valid UTF-8.
    pub fn first_start(
        &self,
        scratch: &mut CaptureLocations,
        line: &[u8],
        from: usize,
    ) -> Result<Option<usize>, pcre2::Error> {
        let found = self.0.captures_read_at(scratch, line, from)?;
        Ok(found.map(|found| found.start()))
    }
}

/// The two engines differ on what a group holds after a repetition of it that is empty.
fn repeats_referenced_group(expr: &Expr) -> bool {
    let is_referenced_group = |inner: &Expr| match *inner {
        Expr::Group(number, _) => expr.any(&|other| *other == Expr::Reference(number)),
        _ => false,
    };
    expr.any(&|outer| matches!(outer, Expr::Repeat { .. }) && outer.any(&is_referenced_group))
}

/// Prints an HIR in PCRE2's syntax.
struct Writer {
    utf8: bool,
    /// The class of word characters, if it differs from PCRE2's `\w`.
    word: Option<String>,
}

impl Writer {
    fn source(&self, hir: &Hir) -> Option<String> {
        let each = |items: &[Hir]| {
            items
                .iter()
                .map(|item| self.source(item))
                .collect::<Option<Vec<_>>>()
        };
        Some(match hir.kind() {
            HirKind::Empty => String::new(),
            HirKind::Literal(literal) if self.utf8 => str::from_utf8(&literal.0)
                .ok()?
                .chars()
                .map(escape)
                .collect(),
            HirKind::Literal(literal) => literal.0.iter().copied().map(escape).collect(),
            HirKind::Class(class) => class_source(class),
            &HirKind::Look(look) => self.look(look)?,
            HirKind::Repetition(repetition) => {
                let max = repetition
                    .max
                    .map(|max| max.to_string())
                    .unwrap_or_default();
                let mut sub = self.source(&repetition.sub)?;
                // PCRE2 repeats a class far more quickly than a group.
                if !sub.starts_with('[') || !matches!(repetition.sub.kind(), HirKind::Class(_)) {
                    sub = format!("(?:{sub})");
                }
                format!("{sub}{{{},{max}}}", repetition.min)
            }
            HirKind::Capture(capture) => match capture.index.checked_sub(REFERENCE_BASE) {
                Some(group) => format!("\\k<g{group}>"),
                None => format!("(?<g{}>{})", capture.index, self.source(&capture.sub)?),
            },
            HirKind::Concat(items) => each(items)?.concat(),
            HirKind::Alternation(branches) => format!("(?:{})", each(branches)?.join("|")),
        })
    }

    fn look(&self, look: Look) -> Option<String> {
        let word = self.word.as_deref().unwrap_or(r"\w");
        Some(match look {
            Look::StartLF => r"\A".to_owned(),
            Look::EndLF => r"\z".to_owned(),
            Look::WordAscii if self.word.is_none() => r"\b".to_owned(),
            Look::WordAscii => format!("(?(?<={word})(?!{word})|(?={word}))"),
            Look::WordAsciiNegate => format!("(?(?<={word})(?={word})|(?!{word}))"),
            Look::WordStartAscii => format!("(?<!{word})(?={word})"),
            Look::WordEndAscii => format!("(?<={word})(?!{word})"),
            Look::WordStartHalfAscii => format!("(?<!{word})"),
            Look::WordEndHalfAscii => format!("(?!{word})"),
            _ => return None,
        })
    }
}

fn class_source(class: &Class) -> String {
    let range = |first: String, last: String| format!("{first}-{last}");
    let ranges: String = match class {
        Class::Bytes(bytes) => bytes
            .iter()
            .map(|r| range(escape(r.start()), escape(r.end())))
            .collect(),
        Class::Unicode(characters) => characters
            .iter()
            .map(|r| range(escape(r.start()), escape(r.end())))
            .collect(),
    };
    if ranges.is_empty() {
        "(?!)".to_owned()
    } else {
        format!("[{ranges}]")
    }
}

fn escape(code: impl Into<u32>) -> String {
    format!("\\x{{{:X}}}", code.into())
}
