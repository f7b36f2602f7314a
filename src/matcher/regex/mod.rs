//! Regular expressions, matched leftmost-longest in a line of any length.
//!
//! A [`Regex`] is immutable and shared by threads. Each thread searches with a [`RegexScanner`] of
//! its own, which picks the engine:
//!
//! | Expression                                          | Engine    | Needs the whole line |
//! |-----------------------------------------------------|-----------|----------------------|
//! | Most                                                | Lazy DFA  | No                   |
//! | Word boundaries or stray bytes, in non-ASCII UTF-8  | Pike VM   | No                   |
//! | Back-references                                     | Backtrack | Yes                  |
//! | `-P`                                                | PCRE2     | Yes                  |
//!
//! Whole lines that are in memory go to a [`BlockScanner`], which first finds where matches start
//! with bit streams (`starts`). For most expressions that alone selects the lines.

mod backtrack;
mod block;
mod dfa;
mod error;
mod extent;
mod line_scan;
mod lower;
mod nfa;
mod perl;
mod pike_vm;
mod posix;
mod program;
mod progress;
mod scanner;
mod starts;
mod walker;

pub use block::{BlockScanner, Lines};
pub use perl::{Perl, PerlError, PerlLimitError};
pub use progress::{LiteralPrefilter, Progress, Want};
pub use scanner::RegexScanner;
pub use starts::Streams;

use super::{Explanation, Tuning};
use crate::syntax::Dialect;
use crate::syntax::expr::Expr;
use lower::TextKind;
use posix::Posix;
use starts::StartFinder;
use std::io;

/// One regular expression.
pub enum Regex {
    Posix(Posix),
    Perl(Perl),
}

impl Regex {
    /// A basic or extended expression. Nothing is compiled until it is needed.
    pub fn posix(expr: Expr, dialect: Dialect, tuning: Tuning) -> Regex {
        Regex::Posix(Posix::new(expr, dialect, tuning))
    }

    /// Compiles now, so that an expression that is too big is refused before any input is read.
    pub fn compile(&self) -> io::Result<()> {
        match self {
            Regex::Posix(posix) => posix.compile(),
            Regex::Perl(_) => Ok(()),
        }
    }

    /// Which form of the expression suits text that is known to be `ascii`, or is not.
    #[inline]
    fn kind_of(&self, ascii: bool) -> TextKind {
        match self {
            Regex::Posix(posix) => posix.kind_of(ascii),
            Regex::Perl(perl) => perl.kind_of(ascii),
        }
    }

    fn start_finder(&self, kind: TextKind) -> Option<&StartFinder> {
        match self {
            Regex::Posix(posix) => posix
                .start_finders
                .get(&posix.expr, posix.dialect, kind, true),
            Regex::Perl(perl) => perl.start_finder(kind),
        }
    }

    pub fn explain(&self, explanation: &mut Explanation) -> io::Result<()> {
        match self {
            Regex::Posix(posix) => posix.explain(explanation)?,
            Regex::Perl(_) => explanation.add_fact("machine", "PCRE2, on whole lines"),
        }
        if let Some(finder) = self.start_finder(self.kind_of(true)) {
            let count = finder.class_count();
            let verb = if finder.exact { "start" } else { "may start" };
            let fact = format!("bit streams of {count} classes, which show where matches {verb}");
            explanation.add_fact("filter", fact);
        }
        Ok(())
    }
}
