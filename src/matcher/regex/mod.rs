//! Regexes, matched leftmost-longest in a line of any length.
//!
//! A [`Regex`] is immutable and shared by threads. Each thread searches with a [`RegexScanner`] of
//! its own, which picks the engine:
//!
//! | Regex                                               | Engine    | Needs the whole line |
//! |-----------------------------------------------------|-----------|----------------------|
//! | Most                                                | Lazy DFA  | No                   |
//! | Word boundaries or invalid bytes in non-ASCII UTF-8 | Pike VM   | No                   |
//! | Back-references                                     | Backtrack | Yes                  |
//! | `-P`                                                | PCRE2     | Yes                  |
//!
//! Whole lines that are in memory go to a [`BlockScanner`], which first finds where matches start
//! with bit streams (`starts`). For most regexes, Perl's included, that alone selects the lines.
//!
//! The slow engines each have a fast path that is tried first: `edges` for the Pike VM, and
//! `locate` for the backtracker. A [`RegexSet`] tells which of many regexes are worth trying on a
//! line.

mod backtrack;
mod block;
mod compiled;
mod dead_ends;
mod dfa;
mod edges;
mod error;
mod extent;
mod line_scan;
mod lines;
mod locate;
mod lower;
mod nfa;
mod perl;
mod pike_vm;
mod posix;
mod program;
mod progress;
mod scanner;
mod set;
mod starts;
#[cfg(test)]
mod tests;
mod walker;

pub use block::BlockScanner;
pub use compiled::Regex;
pub use lines::Lines;
pub use lower::{HirOutline, members_of, repeat};
pub use perl::{Perl, PerlError, PerlLimitError};
pub use progress::{LiteralPrefilter, Progress, Want};
pub use scanner::RegexScanner;
pub use set::{RegexSet, SetScanner};
pub use starts::{StartFinder, Streams};
