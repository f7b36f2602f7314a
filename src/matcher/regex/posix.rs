//! A POSIX basic or extended regex, and the programs that are compiled from it on demand.
//!
//! Sets such as `.` and `\w` are costly to compile for all of Unicode, and a DFA cannot match
//! Unicode word boundaries. A regex that has either gets a program just for ASCII text. Its general
//! program is compiled only when other text first calls for it.

use super::lower::TextKind;
use super::program::{self, Engine, Program};
use crate::locale::Charset;
use crate::matcher::{Explanation, Tuning};
use crate::syntax::Dialect;
use crate::syntax::expr::Expr;
use std::io;
use std::sync::OnceLock;

/// A parsed POSIX regex with its programs.
pub struct Posix {
    pub(super) expr: Expr,
    pub(super) dialect: Dialect,
    pub(super) tuning: Tuning,
    /// Whether ASCII text has a program of its own.
    has_ascii_program: bool,
    /// Indexed by [`TextKind`]. `None` records that the program was too big.
    programs: [OnceLock<Option<Box<Program>>>; TextKind::COUNT],
}

impl Posix {
    pub(super) fn new(expr: Expr, dialect: Dialect, tuning: Tuning) -> Posix {
        // Some ASCII letters have a case beyond ASCII.
        let has_ascii_program = dialect.charset == Charset::Utf8
            && (dialect.ignore_case || expr.has_wide_sets() || expr.has_word_looks());
        Posix {
            expr,
            dialect,
            tuning,
            has_ascii_program,
            programs: Default::default(),
        }
    }

    /// Which program to use, given whether the haystack is known to be ASCII.
    #[inline]
    pub(super) fn kind_of(&self, ascii: bool) -> TextKind {
        if ascii && self.has_ascii_program {
            TextKind::Ascii
        } else {
            TextKind::Any
        }
    }

    /// The program for one kind of text, which the first call compiles.
    pub(super) fn program(&self, kind: TextKind) -> io::Result<&Program> {
        let compile = || Program::new(&self.expr, self.dialect, kind).map(Box::new);
        let program = self.programs[kind as usize].get_or_init(compile);
        program.as_deref().ok_or_else(program::too_big)
    }

    /// Describes the program that searches ASCII text.
    pub(super) fn explain(&self, explanation: &mut Explanation) -> io::Result<()> {
        let program = self.program(self.kind_of(true))?;
        let nfa = program.forward.get_nfa();
        explanation.add_part(
            "machine",
            format_args!("lazy DFA over an NFA of {} states", nfa.states().len()),
            nfa.memory_usage(),
        );
        let cache_bytes = program.forward.get_config().get_cache_capacity();
        explanation.add_fact(
            "states",
            format!("built when reached, up to {cache_bytes} bytes kept by each thread"),
        );
        if let Engine::Backtracker(nfa) = &program.engine {
            if program.locator.is_some() {
                explanation.add_fact("filter", "PCRE2, which finds where a match starts");
            }
            explanation.add_part(
                "machine",
                "backtracking, on the whole lines that the DFA accepts",
                nfa.memory_usage(),
            );
        }
        Ok(())
    }
}
