//! Regular expressions, matched leftmost-longest in a line of any length.
//!
//! Only back-references and `-P` need a whole line in memory. Sets such as `.` and `\w` are costly to compile for
//! all of Unicode, so an expression that has them gets a second program, when text beyond ASCII first calls for it.

mod backtrack;
mod dfa;
mod line_scan;
mod lower;
mod perl;
mod pike_vm;
mod program;
mod scanner;

pub use perl::{GaveUp, Perl};
pub use scanner::RegexScanner;

use super::{Explanation, Tuning};
use crate::locale::Charset;
use crate::syntax::Dialect;
use crate::syntax::expr::{Expr, Look};
use program::{Judge, Program};
use std::io;
use std::ops::Range;
use std::sync::OnceLock;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    /// Only whether there is a match. What is found has no meaningful place, and no text is kept to find one.
    Any,
    Position,
}

/// Given some text, the first end of a string that every match holds, or else the length of the text.
pub type LiteralPrefilter<'a> = dyn FnMut(&[u8]) -> usize + 'a;

/// The outcome of searching one more piece of a line.
pub enum Progress {
    Found(Range<u64>),
    NoneBefore(u64),
    Done,
}

pub enum Regex {
    Posix(Posix),
    Perl(Perl),
}

pub struct Posix {
    expr: Expr,
    dialect: Dialect,
    tuning: Tuning,
    /// Whether ASCII text has a program of its own.
    two_programs: bool,
    /// For any text, and for ASCII.
    programs: [OnceLock<Option<Box<Program>>>; 2],
}

impl Posix {
    fn program(&self, ascii: bool) -> io::Result<&Program> {
        let compile = || Program::new(&self.expr, self.dialect, ascii).map(Box::new);
        self.programs[usize::from(ascii)]
            .get_or_init(compile)
            .as_deref()
            .ok_or_else(program::too_big)
    }
}

fn hir_look(look: regex_automata::util::look::Look) -> Look {
    Look::from_repr(look.as_repr()).unwrap_or(Look::StartLF)
}

impl Regex {
    /// Compiles nothing yet.
    pub fn posix(expr: Expr, dialect: Dialect, tuning: Tuning) -> Regex {
        let two_programs =
            dialect.charset == Charset::Utf8 && (expr.has_wide_sets() || expr.has_word_looks());
        Regex::Posix(Posix {
            expr,
            dialect,
            tuning,
            two_programs,
            programs: Default::default(),
        })
    }

    /// Compiles now, so that an expression that is too big is refused before any input is read.
    pub fn prepare(&self) -> io::Result<()> {
        match self {
            Regex::Posix(posix) => posix.program(posix.two_programs).map(drop),
            Regex::Perl(_) => Ok(()),
        }
    }

    pub fn explain(&self, explanation: &mut Explanation) -> io::Result<()> {
        let Regex::Posix(posix) = self else {
            explanation.state("machine", "PCRE2, on whole lines");
            return Ok(());
        };
        let program = posix.program(posix.two_programs)?;
        let (nfa, cache) = (
            program.forward.get_nfa(),
            program.forward.get_config().get_cache_capacity(),
        );
        explanation.part(
            "machine",
            format_args!("lazy DFA over an NFA of {} states", nfa.states().len()),
            nfa.memory_usage(),
        );
        explanation.state(
            "states",
            format!("built when reached, up to {cache} bytes kept by each thread"),
        );
        if let Judge::Backtracking(nfa) = &program.judge {
            explanation.part(
                "machine",
                "backtracking, on the whole lines that the DFA accepts",
                nfa.memory_usage(),
            );
        }
        Ok(())
    }
}
