//! Perl-compatible expressions (`-P`), which PCRE2 matches in whole lines.

use super::lower::{HirOutline, TextKind};
use crate::locale::{self, Charset, MAX_CONTINUATION_BYTES};
use crate::syntax::Dialect;
use crate::syntax::perl::Outline;
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};
use regex_syntax::hir::Hir;
use std::ops::Range;
use std::sync::OnceLock;
use std::{fmt, io};

/// The most stack that PCRE2's compiled code may use.
const MAX_JIT_STACK_BYTES: usize = 256 << 20;

/// The strict regex checks a line's encoding again for each match in it, so a line longer than this
/// goes to the tolerant one even if it is valid.
const LONGEST_STRICT_LINE: usize = 4096;

/// A compiled Perl expression.
pub struct Perl {
    source: String,
    pub(super) dialect: Dialect,
    /// In a UTF-8 locale, this takes only valid text.
    strict: Regex,
    /// The same expression for lines that may not be valid UTF-8, compiled when it is first needed.
    tolerant: OnceLock<Option<Regex>>,
    /// The same for ASCII lines, which spares them the check of their encoding. It too is compiled
    /// when it is first needed.
    for_ascii: OnceLock<Option<Regex>>,
    outline: Option<Outline>,
}

/// One thread's working memory for each form of a [`Perl`] that needs it.
#[derive(Default)]
pub struct PerlScratch {
    strict: Option<CaptureLocations>,
    for_ascii: Option<CaptureLocations>,
}

impl Perl {
    pub fn new(
        source: String,
        dialect: Dialect,
        outline: Option<Outline>,
    ) -> Result<Perl, PerlError> {
        let strict = builder(dialect).build(&source).map_err(PerlError)?;
        Ok(Perl {
            source,
            dialect,
            strict,
            tolerant: OnceLock::new(),
            for_ascii: OnceLock::new(),
            outline,
        })
    }

    /// Which form of the outline suits text that is known to be `ascii`, or is not.
    pub(super) fn kind_of(&self, ascii: bool) -> TextKind {
        if ascii && self.dialect.charset == Charset::Utf8 {
            TextKind::Ascii
        } else {
            TextKind::Any
        }
    }

    pub(super) fn outline(&self, kind: TextKind) -> HirOutline {
        let Some(outline) = &self.outline else {
            return HirOutline {
                hir: Hir::empty(),
                exact: false,
            };
        };
        // The outline has the cases of its letters spelled out.
        let dialect = Dialect {
            ignore_case: false,
            ..self.dialect
        };
        let mut lowered = HirOutline::of(&outline.expr, dialect, kind);
        lowered.exact &= outline.exact && kind == self.kind_of(true);
        lowered
    }

    /// The ASCII characters that a pattern for one character matches.
    pub fn ascii_members(source: &str, dialect: Dialect) -> Option<Vec<char>> {
        let regex = builder(dialect)
            .jit_if_available(false)
            .build(source)
            .ok()?;
        let is_member = |&byte: &u8| regex.is_match(&[byte]).unwrap_or(true);
        Some((0..0x80).filter(is_member).map(char::from).collect())
    }

    /// The first match in `line` that starts at `from` or later. `ascii` promises that the line is
    /// all ASCII. An error holds a [`PerlLimitError`].
    pub fn find(
        &self,
        scratch: &mut PerlScratch,
        line: &[u8],
        ascii: bool,
        from: usize,
    ) -> io::Result<Option<Range<usize>>> {
        let search = |regex: &Regex, scratch: &mut Option<CaptureLocations>, from| {
            let scratch = scratch.get_or_insert_with(|| regex.capture_locations());
            regex.captures_read_at(scratch, line, from)
        };
        let from = self.next_character_start(line, from);
        let outcome = if ascii && let Some(for_ascii) = self.for_ascii() {
            search(for_ascii, &mut scratch.for_ascii, from)
        } else if self.needs_tolerance(line)
            && let Some(tolerant) = self.tolerant()
        {
            tolerant.find_at(line, from)
        } else {
            search(&self.strict, &mut scratch.strict, from)
        };
        match outcome {
            Ok(found) => Ok(found.map(|found| found.start()..found.end())),
            Err(error) => Err(io::Error::other(PerlLimitError(error))),
        }
    }

    /// Moves `at` past the rest of any character that it splits, where PCRE2 would refuse to start.
    fn next_character_start(&self, line: &[u8], at: usize) -> usize {
        if self.dialect.charset != Charset::Utf8 {
            return at;
        }
        let continuation_bytes = line[at..]
            .iter()
            .take(MAX_CONTINUATION_BYTES)
            .take_while(|&&byte| locale::is_continuation(byte));
        at + continuation_bytes.count()
    }

    fn needs_tolerance(&self, line: &[u8]) -> bool {
        let is_valid = || line.is_ascii() || str::from_utf8(line).is_ok();
        self.dialect.charset == Charset::Utf8 && (line.len() > LONGEST_STRICT_LINE || !is_valid())
    }

    /// A pattern that has an outline holds nothing that would match otherwise in bytes, unless it
    /// has characters beyond ASCII.
    #[inline]
    fn for_ascii(&self) -> Option<&Regex> {
        let build = || {
            let is_alike = self.outline.is_some() && self.source.is_ascii();
            is_alike.then(|| builder(self.dialect).utf(false).build(&self.source).ok())?
        };
        self.for_ascii.get_or_init(build).as_ref()
    }

    fn tolerant(&self) -> Option<&Regex> {
        // The `pcre2` crate tolerates invalid text only together with Unicode classes, which `(?a)`
        // turns off again. A system's PCRE2 may be too old for `(?a)`, whatever version the crate
        // reports, so the expression is also tried without it.
        let build = |prefix: &str| {
            let source = format!("{prefix}{}", self.source);
            builder(self.dialect).ucp(true).build(&source).ok()
        };
        self.tolerant
            .get_or_init(|| build("(?a)").or_else(|| build("")))
            .as_ref()
    }
}

fn builder(dialect: Dialect) -> RegexBuilder {
    let mut builder = RegexBuilder::new();
    builder
        .caseless(dialect.ignore_case)
        .utf(dialect.charset == Charset::Utf8)
        .jit_if_available(true)
        .max_jit_stack_size(Some(MAX_JIT_STACK_BYTES));
    builder
}

/// PCRE2 refused to compile a pattern.
#[derive(Debug)]
pub struct PerlError(pcre2::Error);

impl fmt::Display for PerlError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&pcre2_message(&self.0))
    }
}

impl std::error::Error for PerlError {}

/// PCRE2 met one of its limits during a search. As in grep, that ends the whole run.
#[derive(Debug)]
pub struct PerlLimitError(pcre2::Error);

impl fmt::Display for PerlLimitError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match pcre2_message(&self.0).as_str() {
            "match limit exceeded" => formatter.write_str("exceeded PCRE's backtracking limit"),
            other => write!(formatter, "exceeded a limit of PCRE: {other}"),
        }
    }
}

impl std::error::Error for PerlLimitError {}

/// PCRE2's own words. The crate puts two phrases before them, as in `PCRE2: error matching: `.
fn pcre2_message(error: &pcre2::Error) -> String {
    let message = error.to_string();
    let own_words = message.splitn(3, ": ").last().unwrap_or_default();
    own_words.to_owned()
}
