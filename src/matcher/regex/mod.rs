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

mod backtrack;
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
mod walker;

pub use perl::{Perl, PerlError, PerlLimitError};
pub use progress::{LiteralPrefilter, Progress, Want};
pub use scanner::RegexScanner;

use super::{Explanation, Tuning};
use crate::syntax::Dialect;
use crate::syntax::expr::Expr;
use posix::Posix;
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

    pub fn explain(&self, explanation: &mut Explanation) -> io::Result<()> {
        match self {
            Regex::Posix(posix) => posix.explain(explanation),
            Regex::Perl(_) => {
                explanation.add_fact("machine", "PCRE2, on whole lines");
                Ok(())
            }
        }
    }
}
