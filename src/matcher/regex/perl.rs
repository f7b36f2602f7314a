//! `-P`, through PCRE2.

use crate::locale::Charset;
use crate::syntax::Dialect;
use pcre2::bytes::{CaptureLocations, Regex, RegexBuilder};
use std::io;
use std::ops::Range;
use std::sync::OnceLock;

/// PCRE2 met one of its limits. As in grep, that ends the whole run.
#[derive(Debug)]
pub struct GaveUp(String);

impl std::fmt::Display for GaveUp {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.0.as_str() {
            "match limit exceeded" => formatter.write_str("exceeded PCRE's backtracking limit"),
            other => write!(formatter, "exceeded a limit of PCRE: {other}"),
        }
    }
}

impl std::error::Error for GaveUp {}

/// The most stack that PCRE2's compiled code may use.
const MAX_STACK: usize = 256 << 20;

/// PCRE2 would check the encoding of a longer line again for each match in it.
const CHECKED: usize = 4096;

pub struct Perl {
    source: String,
    dialect: Dialect,
    regex: Regex,
    /// The same, for lines that are not known to be valid UTF-8.
    tolerant: OnceLock<Option<Regex>>,
}

fn builder(dialect: Dialect) -> RegexBuilder {
    let mut builder = RegexBuilder::new();
    builder
        .caseless(dialect.ignore_case)
        .utf(dialect.charset == Charset::Utf8);
    builder
        .jit_if_available(true)
        .max_jit_stack_size(Some(MAX_STACK));
    builder
}

/// PCRE2's own words, without those that the crate puts before them.
fn diagnosis(error: &pcre2::Error) -> String {
    let message = error.to_string();
    message
        .splitn(3, ": ")
        .last()
        .unwrap_or_default()
        .to_owned()
}

impl Perl {
    pub fn new(source: String, dialect: Dialect) -> Result<Perl, String> {
        let regex = builder(dialect)
            .build(&source)
            .map_err(|error| diagnosis(&error))?;
        Ok(Perl {
            source,
            dialect,
            regex,
            tolerant: OnceLock::new(),
        })
    }

    pub fn scratch(&self) -> CaptureLocations {
        self.regex.capture_locations()
    }

    fn tolerant(&self) -> Option<&Regex> {
        // The crate tolerates invalid text only together with Unicode classes, which `(?a)` turns off again.
        // A system's PCRE2 may be too old for that, whatever version the crate reports.
        let build = |prefix| {
            builder(self.dialect)
                .ucp(true)
                .build(&format!("{prefix}{}", self.source))
                .ok()
        };
        self.tolerant
            .get_or_init(|| build("(?a)").or_else(|| build("")))
            .as_ref()
    }

    pub fn find(
        &self,
        scratch: &mut CaptureLocations,
        line: &[u8],
        mut from: usize,
    ) -> io::Result<Option<Range<usize>>> {
        let utf8 = self.dialect.charset == Charset::Utf8;
        from += line[from..]
            .iter()
            .take(3)
            .take_while(|&&byte| utf8 && crate::locale::is_continuation(byte))
            .count();
        let needs_tolerance =
            utf8 && (line.len() > CHECKED || !line.is_ascii() && str::from_utf8(line).is_err());
        let found = match needs_tolerance.then(|| self.tolerant()).flatten() {
            Some(tolerant) => tolerant.find_at(line, from),
            None => self.regex.captures_read_at(scratch, line, from),
        };
        found
            .map(|found| found.map(|found| found.start()..found.end()))
            .map_err(|error| io::Error::other(GaveUp(diagnosis(&error))))
    }
}
