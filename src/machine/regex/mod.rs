//! Regular expressions, matched leftmost-longest in a line of any length.
//!
//! Only back-references and `-P` need a whole line in memory. Sets such as `.` and `\w` are costly to compile for
//! all of Unicode, so an expression that has them gets a second program, when text beyond ASCII first calls for it.

mod backtrack;
mod dfa;
mod expr;
mod lines;
mod perl;
mod program;
mod threads;

pub use expr::{Dialect, Expr, Set, holds};
pub use perl::Perl;
pub use regex_syntax::hir::Look;

use super::Plan;
use super::line::{Line, WholeLine};
use crate::locale::Charset;
use backtrack::Backtracker;
use dfa::DfaSearch;
use program::{Judge, Program};
use std::io;
use std::ops::Range;
use std::sync::OnceLock;
use threads::Threads;

/// The longest line that back-references and `-P` take.
const LONGEST_LINE: usize = 512 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    /// Only whether there is a match. What is found has no meaningful place, and no text is kept to find one.
    Any,
    Span,
}

/// Given some text, the first end of a string that every match holds, or else the length of the text.
pub type Sieve<'a> = dyn FnMut(&[u8]) -> usize + 'a;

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
    /// Whether ASCII text has a program of its own.
    two_programs: bool,
    /// For any text, and for ASCII.
    programs: [OnceLock<Option<Box<Program>>>; 2],
}

impl Posix {
    fn program(&self, ascii: bool) -> io::Result<&Program> {
        let compile = || Program::new(&self.expr, self.dialect, ascii).map(Box::new);
        self.programs[usize::from(ascii)].get_or_init(compile).as_deref().ok_or_else(program::too_big)
    }
}

fn hir_look(look: regex_automata::util::look::Look) -> Look {
    Look::from_repr(look.as_repr()).unwrap_or(Look::StartLF)
}

impl Regex {
    /// Compiles nothing yet.
    pub fn posix(expr: Expr, dialect: Dialect) -> Regex {
        let two_programs = dialect.charset == Charset::Utf8 && (expr.has_wide_sets() || expr.has_word_looks());
        Regex::Posix(Posix { expr, dialect, two_programs, programs: Default::default() })
    }

    /// Compiles now, so that an expression that is too big is refused before any input is read.
    pub fn prepare(&self) -> io::Result<()> {
        match self {
            Regex::Posix(posix) => posix.program(posix.two_programs).map(drop),
            Regex::Perl(_) => Ok(()),
        }
    }

    pub fn explain(&self, plan: &mut Plan) -> io::Result<()> {
        let Regex::Posix(posix) = self else { return Ok(plan.state("machine", "PCRE2, on whole lines")) };
        let program = posix.program(posix.two_programs)?;
        let (nfa, cache) = (program.forward.get_nfa(), program.forward.get_config().get_cache_capacity());
        plan.part("machine", format_args!("lazy DFA over an NFA of {} states", nfa.states().len()), nfa.memory_usage());
        plan.state("states", format!("built when reached, up to {cache} bytes kept by each thread"));
        if let Judge::Backtracking(nfa) = &program.judge {
            plan.part("machine", "backtracking, on the whole lines that the DFA accepts", nfa.memory_usage());
        }
        Ok(())
    }
}

/// One thread's means to run one program.
struct Runner<'a> {
    dfa: DfaSearch<'a>,
    judge: Judging<'a>,
}

enum Judging<'a> {
    Dfa,
    Threads(Threads<'a>),
    Backtracking(Backtracker<'a>),
}

/// One thread's search for one expression.
pub struct Searcher<'a> {
    regex: &'a Regex,
    runners: [Option<Box<Runner<'a>>>; 2],
    perl_scratch: Option<pcre2::bytes::CaptureLocations>,
    /// Whether the current line is known to be ASCII.
    ascii: bool,
    from: u64,
    /// For the engines that need it, the line so far, unless it is in one piece; and whether that is all of it.
    gathered: (Vec<u8>, bool),
}

impl<'a> Searcher<'a> {
    pub fn new(regex: &'a Regex) -> Self {
        Searcher {
            regex,
            runners: [None, None],
            perl_scratch: None,
            ascii: false,
            from: 0,
            gathered: (Vec::new(), false),
        }
    }

    /// The runner that suits the current text, unless the expression is Perl's.
    #[inline]
    fn runner(&mut self) -> io::Result<Option<&mut Runner<'a>>> {
        let Regex::Posix(posix) = self.regex else { return Ok(None) };
        let ascii = self.ascii && posix.two_programs;
        let runner = &mut self.runners[usize::from(ascii)];
        if runner.is_none() {
            let program = posix.program(ascii)?;
            let judge = match &program.judge {
                Judge::Dfa => Judging::Dfa,
                Judge::Threads(nfa) => Judging::Threads(Threads::new(nfa)),
                Judge::Backtracking(nfa) => Judging::Backtracking(Backtracker::new(nfa, posix.dialect)),
            };
            *runner = Some(Box::new(Runner { dfa: DfaSearch::new(program), judge }));
        }
        Ok(runner.as_deref_mut())
    }

    /// Replaces `found` with the lines of `text` that match, in order and without the terminators that all have.
    pub fn matching_lines(
        &mut self,
        text: &[u8],
        terminator: u8,
        ascii: bool,
        found: &mut Vec<Range<usize>>,
    ) -> io::Result<()> {
        self.ascii = ascii;
        found.clear();
        if let Some(runner) = self.runner()? {
            runner.dfa.matching_lines(text, terminator, found)?;
            if let Judging::Dfa = runner.judge {
                return Ok(());
            }
        } else {
            let mut start = 0;
            found.extend(memchr::memchr_iter(terminator, text).map(|end| std::mem::replace(&mut start, end + 1)..end));
        }
        let mut outcome = Ok(());
        found.retain(|line| {
            outcome.is_ok() && self.is_match(&text[line.clone()]).map_err(|error| outcome = Err(error)) == Ok(true)
        });
        outcome
    }

    pub fn is_match(&mut self, bytes: &[u8]) -> io::Result<bool> {
        let line = &mut WholeLine { bytes, start: 0 };
        self.enter(line)?;
        if let Some(runner) = self.runner()? {
            let possible = runner.dfa.accepts(bytes)?;
            if !possible || matches!(runner.judge, Judging::Dfa) {
                return Ok(possible);
            }
        }
        self.begin(line, 0)?;
        loop {
            match self.step(line, Want::Any, None)? {
                Progress::NoneBefore(_) => {}
                outcome => return Ok(matches!(outcome, Progress::Found(_))),
            }
        }
    }

    /// Turns to a new line.
    pub fn enter(&mut self, line: &mut dyn Line) -> io::Result<()> {
        self.gathered = (Vec::new(), false);
        self.ascii = matches!(self.regex, Regex::Posix(posix) if posix.two_programs) && {
            let piece = line.piece(line.start())?;
            piece.last && piece.bytes.is_ascii()
        };
        Ok(())
    }

    /// Starts to look for the first match that starts at `from` or later, which is within the line or at its end.
    pub fn begin(&mut self, line: &mut dyn Line, from: u64) -> io::Result<()> {
        self.from = from;
        match self.runner()? {
            Some(Runner { dfa, judge: Judging::Dfa }) => dfa.begin(line, from)?,
            Some(Runner { judge: Judging::Threads(threads), .. }) => threads.begin(from),
            _ => {}
        }
        Ok(())
    }

    pub fn step(&mut self, line: &mut dyn Line, want: Want, sieve: Option<&mut Sieve>) -> io::Result<Progress> {
        match self.runner()? {
            Some(Runner { dfa, judge: Judging::Dfa }) => dfa.step(line, want, sieve),
            Some(Runner { judge: Judging::Threads(threads), .. }) => threads.step(line, want),
            _ => self.step_to_whole_line(line, want),
        }
    }

    fn step_to_whole_line(&mut self, line: &mut dyn Line, want: Want) -> io::Result<Progress> {
        let (start, (mut gathered, mut complete)) = (line.start(), std::mem::take(&mut self.gathered));
        if !complete {
            let piece = line.piece(start + gathered.len() as u64)?;
            if piece.last && gathered.is_empty() {
                return self.search_whole_line(piece.bytes, start, want);
            }
            if gathered.len() + piece.bytes.len() > LONGEST_LINE {
                let limit = LONGEST_LINE >> 20;
                return Err(io::Error::other(format!(
                    "a line passes the limit of {limit} MiB for back-references and -P"
                )));
            }
            if gathered.capacity() - gathered.len() < piece.bytes.len() {
                gathered.reserve_exact(piece.bytes.len() + gathered.len() / 4);
            }
            gathered.extend_from_slice(piece.bytes);
            complete = piece.last;
        }
        let progress = match (complete, want) {
            (true, _) => self.search_whole_line(&gathered, start, want),
            (false, Want::Any) => Ok(Progress::NoneBefore(start + gathered.len() as u64)),
            (false, Want::Span) => Ok(Progress::NoneBefore(self.from)),
        };
        self.gathered = (gathered, complete);
        progress
    }

    fn search_whole_line(&mut self, line: &[u8], start: u64, want: Want) -> io::Result<Progress> {
        let from = (self.from - start) as usize;
        let found = match (self.regex, self.runner()?) {
            (_, Some(Runner { dfa, judge: Judging::Backtracking(backtracker) })) => {
                match from > 0 || dfa.accepts(line)? {
                    true => backtracker.find(line, from, want)?,
                    false => None,
                }
            }
            (Regex::Perl(perl), _) => perl.find(self.perl_scratch.get_or_insert_with(|| perl.scratch()), line, from)?,
            _ => unreachable!("the other engines take a line in pieces"),
        };
        Ok(found.map_or(Progress::Done, |found| Progress::Found(start + found.start as u64..start + found.end as u64)))
    }
}
