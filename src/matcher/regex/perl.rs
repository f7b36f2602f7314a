//! Perl-compatible regexes (`-P`), which PCRE2 matches in whole lines.

use super::lower::{HirOutline, TextKind};
use crate::locale::{self, Charset, MAX_CONTINUATION_BYTES};
use crate::matcher::{SearchError, SearchResult};
use crate::os;
use crate::syntax::Dialect;
use crate::syntax::perl::{Outline, Source};
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};
use regex_syntax::hir::Hir;
use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

/// The most stack that PCRE2's JIT may use.
const MAX_JIT_STACK_BYTES: usize = 256 << 20;

/// PCRE2's error code for a JIT stack overflow.
const JIT_STACK_LIMIT: i32 = -46;

/// PCRE2's error code for too much backtracking.
const MATCH_LIMIT: i32 = -47;

/// The strict regex checks a line's encoding again for each match in it, so a line longer than this
/// goes to the tolerant one even if it is valid.
const LONGEST_STRICT_LINE: usize = 4096;

/// The haystacks that one compiled form of a regex accepts.
#[derive(Clone, Copy)]
enum Form {
    /// In a UTF-8 locale, only valid text.
    Strict,
    /// Lines that may not be valid UTF-8.
    Tolerant,
    /// Lines of ASCII, which skip the UTF-8 check.
    Ascii,
}

/// How much stack a search may use for backtracking.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    /// PCRE2's small default stack.
    Shallow,
    Deep,
}

/// Indexed by [`Form`], and then by [`Depth`].
type ByForm<T> = [[T; 2]; 3];

/// A compiled Perl regex.
pub struct Perl {
    source: Source,
    pub(super) dialect: Dialect,
    /// Each is compiled when it is first needed. `None` records that there is no such form.
    regexes: ByForm<OnceLock<Option<Regex>>>,
    outline: Option<Outline>,
}

/// One thread's working memory for each form of a [`Perl`] that it has used.
#[derive(Default)]
pub struct PerlScratch(ByForm<Option<CaptureLocations>>);

impl Perl {
    pub fn new(
        source: Source,
        dialect: Dialect,
        outline: Option<Outline>,
    ) -> Result<Perl, PerlError> {
        let whole = format!("{}{}", source.settings, source.body);
        let strict = builder(dialect).build(&whole).map_err(PerlError)?;
        let mut regexes = ByForm::<OnceLock<_>>::default();
        regexes[Form::Strict as usize][Depth::Shallow as usize] = Some(strict).into();
        Ok(Perl {
            source,
            dialect,
            regexes,
            outline,
        })
    }

    /// The version of the PCRE2 that is linked. The crate knows only the one that it bundles.
    pub fn library_version() -> Option<String> {
        let is_linked = |version: &String| {
            let regex = Regex::new(&format!("(?(VERSION={version})|(*FAIL))"));
            regex.is_ok_and(|regex| regex.is_match(b"").unwrap_or(false))
        };
        let versions = (1000..1200).map(|number| format!("{}.{:02}", number / 100, number % 100));
        versions.into_iter().find(is_linked)
    }

    /// Which form of the outline to use, given whether the haystack is known to be ASCII.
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
    /// all ASCII.
    pub fn find(
        &self,
        scratch: &mut PerlScratch,
        line: &[u8],
        ascii: bool,
        from: usize,
    ) -> SearchResult<Option<Range<usize>>> {
        let from = self.next_character_start(line, from);
        let is_compiled = |form| self.regex(form, Depth::Shallow).is_some();
        let form = if ascii && is_compiled(Form::Ascii) {
            Form::Ascii
        } else if self.needs_tolerance(line) && is_compiled(Form::Tolerant) {
            Form::Tolerant
        } else {
            Form::Strict
        };
        let mut outcome = Ok(None);
        for depth in [Depth::Shallow, Depth::Deep] {
            if let Some(regex) = self.regex(form, depth) {
                let scratch = &mut scratch.0[form as usize][depth as usize];
                let scratch = scratch.get_or_insert_with(|| regex.capture_locations());
                outcome = regex.captures_read_at(scratch, line, from);
            }
            if !matches!(&outcome, Err(error) if error.code() == JIT_STACK_LIMIT) {
                break;
            }
        }
        match outcome {
            Ok(found) => Ok(found.map(|found| found.start()..found.end())),
            Err(error) => Err(SearchError::PerlLimit(Box::new(PerlLimitError(error)))),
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

    #[inline]
    fn regex(&self, form: Form, depth: Depth) -> Option<&Regex> {
        let regex = &self.regexes[form as usize][depth as usize];
        regex.get_or_init(|| self.compile(form, depth)).as_ref()
    }

    fn compile(&self, form: Form, depth: Depth) -> Option<Regex> {
        let Source { settings, body } = &self.source;
        let mut builder = builder(self.dialect);
        if depth == Depth::Deep && os::has_memory_limit() {
            // A JIT stack is reserved whole, and the crate panics if that fails. The interpreter
            // takes memory as it goes.
            builder.jit_if_available(false);
        } else if depth == Depth::Deep {
            builder.max_jit_stack_size(Some(MAX_JIT_STACK_BYTES));
        }
        let build = |builder: &RegexBuilder, flags: &str| {
            builder.build(&format!("{settings}{flags}{body}")).ok()
        };
        match form {
            Form::Strict => build(&builder, ""),
            // An ASCII pattern that has an outline matches ASCII lines the same way with UTF mode
            // off.
            Form::Ascii if self.outline.is_some() && body.is_ascii() => {
                build(builder.utf(false), "")
            }
            Form::Ascii => None,
            Form::Tolerant if settings.contains("(*UCP)") => build(builder.ucp(true), ""),
            // The crate tolerates invalid text only together with Unicode classes, which `(?a)`
            // turns off again. A system's PCRE2 may be too old for that.
            Form::Tolerant => build(builder.ucp(true), "(?a)").or_else(|| build(&builder, "")),
        }
    }
}

fn builder(dialect: Dialect) -> RegexBuilder {
    let mut builder = RegexBuilder::new();
    builder
        .caseless(dialect.ignore_case)
        .utf(dialect.charset == Charset::Utf8)
        .jit_if_available(true);
    builder
}

/// PCRE2 refused to compile a pattern.
#[derive(Debug, thiserror::Error)]
#[error("{}", pcre2_message(.0))]
pub struct PerlError(pcre2::Error);

/// PCRE2 met one of its limits during a search.
#[derive(Debug, thiserror::Error)]
pub struct PerlLimitError(pcre2::Error);

impl fmt::Display for PerlLimitError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.0.code() {
            MATCH_LIMIT => formatter.write_str("exceeded PCRE's backtracking limit"),
            JIT_STACK_LIMIT => write!(
                formatter,
                "-P passes the limit of {} MiB for the places that it may have to go back to",
                MAX_JIT_STACK_BYTES >> 20
            ),
            _ => write!(
                formatter,
                "exceeded a limit of PCRE: {}",
                pcre2_message(&self.0)
            ),
        }
    }
}

/// PCRE2's own message. The crate puts two phrases before them, as in `PCRE2: error matching: `.
fn pcre2_message(error: &pcre2::Error) -> String {
    let message = error.to_string();
    let own_words = message.splitn(3, ": ").last().unwrap_or_default();
    own_words.to_owned()
}
