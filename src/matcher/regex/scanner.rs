//! One thread's search for one expression, by whichever engine the expression and the text call for.

use super::backtrack::Backtracker;
use super::dfa::DfaSearch;
use super::pike_vm::Threads;
use super::program::Judge;
use super::{LiteralPrefilter, Progress, Regex, Want};
use crate::matcher::line::{Line, SliceLine};
use std::io;
use std::ops::Range;

/// The longest line that back-references and `-P` take.
const LONGEST_LINE: usize = 512 << 20;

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

pub struct RegexScanner<'a> {
    regex: &'a Regex,
    runners: [Option<Box<Runner<'a>>>; 2],
    perl_scratch: Option<pcre2::bytes::CaptureLocations>,
    /// Whether the current line is known to be ASCII.
    ascii: bool,
    from: u64,
    /// For the engines that need it, the line so far, unless it is in one piece; and whether that is all of it.
    gathered: (Vec<u8>, bool),
}

impl<'a> RegexScanner<'a> {
    pub fn new(regex: &'a Regex) -> Self {
        RegexScanner {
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
        let Regex::Posix(posix) = self.regex else {
            return Ok(None);
        };
        let ascii = self.ascii && posix.two_programs;
        let runner = &mut self.runners[usize::from(ascii)];
        if runner.is_none() {
            let program = posix.program(ascii)?;
            let judge = match &program.judge {
                Judge::Dfa => Judging::Dfa,
                Judge::Threads(nfa) => Judging::Threads(Threads::new(nfa)),
                Judge::Backtracking(nfa) => {
                    Judging::Backtracking(Backtracker::new(nfa, posix.dialect))
                }
            };
            *runner = Some(Box::new(Runner {
                dfa: DfaSearch::new(program, posix.tuning),
                judge,
            }));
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
            found.extend(
                memchr::memchr_iter(terminator, text)
                    .map(|end| std::mem::replace(&mut start, end + 1)..end),
            );
        }
        let mut outcome = Ok(());
        found.retain(|line| {
            outcome.is_ok()
                && self
                    .is_match(&text[line.clone()])
                    .map_err(|error| outcome = Err(error))
                    == Ok(true)
        });
        outcome
    }

    pub fn is_match(&mut self, bytes: &[u8]) -> io::Result<bool> {
        let line = &mut SliceLine { bytes, start: 0 };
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
            Some(Runner {
                dfa,
                judge: Judging::Dfa,
            }) => dfa.begin(line, from)?,
            Some(Runner {
                judge: Judging::Threads(threads),
                ..
            }) => threads.begin(from),
            _ => {}
        }
        Ok(())
    }

    pub fn step(
        &mut self,
        line: &mut dyn Line,
        want: Want,
        prefilter: Option<&mut LiteralPrefilter>,
    ) -> io::Result<Progress> {
        match self.runner()? {
            Some(Runner {
                dfa,
                judge: Judging::Dfa,
            }) => dfa.step(line, want, prefilter),
            Some(Runner {
                judge: Judging::Threads(threads),
                ..
            }) => threads.step(line, want),
            _ => self.step_to_whole_line(line, want),
        }
    }

    fn step_to_whole_line(&mut self, line: &mut dyn Line, want: Want) -> io::Result<Progress> {
        let (start, (mut gathered, mut complete)) =
            (line.start(), std::mem::take(&mut self.gathered));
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
            (false, Want::Position) => Ok(Progress::NoneBefore(self.from)),
        };
        self.gathered = (gathered, complete);
        progress
    }

    fn search_whole_line(&mut self, line: &[u8], start: u64, want: Want) -> io::Result<Progress> {
        let from = (self.from - start) as usize;
        let found = match (self.regex, self.runner()?) {
            (
                _,
                Some(Runner {
                    dfa,
                    judge: Judging::Backtracking(backtracker),
                }),
            ) => match from > 0 || dfa.accepts(line)? {
                true => backtracker.find(line, from, want)?,
                false => None,
            },
            (Regex::Perl(perl), _) => perl.find(
                self.perl_scratch.get_or_insert_with(|| perl.scratch()),
                line,
                from,
            )?,
            _ => unreachable!("the other engines take a line in pieces"),
        };
        Ok(found.map_or(Progress::Done, |found| {
            Progress::Found(start + found.start as u64..start + found.end as u64)
        }))
    }
}
