//! Has PCRE2 find where the first match of an expression with back-references starts.
//!
//! PCRE2 compiles to machine code, and is many times quicker than the backtracker. It does not find
//! the longest match, but where a match starts does not depend on that.

use super::lower::REFERENCE_BASE;
use crate::syntax::expr::Expr;
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};
use regex_syntax::hir::{Class, Hir, HirKind, Look};

/// PCRE2 can take exponential time where the backtracker does not, so it is stopped early.
const MATCH_LIMIT: &str = "(*LIMIT_MATCH=200000)";

pub struct Locator(Regex);

impl Locator {
    /// `hir` is `expr`, with its references, for text in which each byte is a character. Returns
    /// `None` if PCRE2 might disagree with the backtracker.
    pub fn new(expr: &Expr, hir: &Hir, ignore_case: bool) -> Option<Locator> {
        // They differ on what a group holds after a repetition of it that is empty.
        let repeats_referenced_group = expr.any(&|outer| {
            matches!(outer, Expr::Repeat { .. })
                && outer.any(&|inner| {
                    matches!(inner, &Expr::Group(number, _) if expr.any(&|other| *other == Expr::Reference(number)))
                })
        });
        if repeats_referenced_group {
            return None;
        }
        let source = format!("{MATCH_LIMIT}{}", source(hir)?);
        // The classes have their cases spelled out, so the flag changes only the references.
        let mut builder = RegexBuilder::new();
        builder.caseless(ignore_case).jit_if_available(true);
        builder.build(&source).ok().map(Locator)
    }

    pub fn scratch(&self) -> CaptureLocations {
        self.0.capture_locations()
    }

    /// Where the first match starts, at `from` or later. It is an error if PCRE2 gives up.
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

/// `hir` in Perl's syntax.
fn source(hir: &Hir) -> Option<String> {
    let each = |items: &[Hir]| items.iter().map(source).collect::<Option<Vec<_>>>();
    Some(match hir.kind() {
        HirKind::Empty => String::new(),
        HirKind::Literal(literal) => literal
            .0
            .iter()
            .map(|byte| format!("\\x{byte:02X}"))
            .collect(),
        HirKind::Class(class) => {
            let bytes = match class {
                Class::Bytes(bytes) => bytes.clone(),
                Class::Unicode(characters) => characters.to_byte_class()?,
            };
            let ranges = bytes
                .iter()
                .map(|range| format!("\\x{:02X}-\\x{:02X}", range.start(), range.end()));
            let ranges: String = ranges.collect();
            if ranges.is_empty() {
                r"[^\x00-\xFF]".to_owned()
            } else {
                format!("[{ranges}]")
            }
        }
        HirKind::Look(look) => match look {
            Look::StartLF => r"\A",
            Look::EndLF => r"\z",
            Look::WordAscii => r"\b",
            Look::WordAsciiNegate => r"\B",
            Look::WordStartAscii => r"\b(?=\w)",
            Look::WordEndAscii => r"\b(?<=\w)",
            Look::WordStartHalfAscii => r"(?<!\w)",
            Look::WordEndHalfAscii => r"(?!\w)",
            _ => return None,
        }
        .to_owned(),
        HirKind::Repetition(repetition) => {
            let max = repetition
                .max
                .map(|max| max.to_string())
                .unwrap_or_default();
            let mut sub = source(&repetition.sub)?;
            // PCRE2 repeats a class far more quickly than a group.
            if !matches!(repetition.sub.kind(), HirKind::Class(_)) {
                sub = format!("(?:{sub})");
            }
            format!("{sub}{{{},{max}}}", repetition.min)
        }
        HirKind::Capture(capture) => match capture.index.checked_sub(REFERENCE_BASE) {
            Some(group) => format!("\\k<g{group}>"),
            None => format!("(?<g{}>{})", capture.index, source(&capture.sub)?),
        },
        HirKind::Concat(items) => each(items)?.concat(),
        HirKind::Alternation(branches) => format!("(?:{})", each(branches)?.join("|")),
    })
}
