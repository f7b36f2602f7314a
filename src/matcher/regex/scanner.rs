//! One thread's search for one regex, by whichever engine the regex and the text need.

use super::backtrack::Backtracker;
use super::compiled::{Flavor, Regex};
use super::dfa::DfaSearch;
use super::edges::EdgeSearch;
use super::error::LimitError;
use super::lines::Lines;
use super::locate::Locator;
use super::lower::TextKind;
use super::perl::PerlScratch;
use super::pike_vm::PikeVm;
use super::posix::Posix;
use super::program::{Direction, Engine};
use super::progress::{LiteralPrefilter, Progress, Want};
use crate::matcher::SearchResult;
use crate::matcher::line::{Line, SliceLine};
use pcre2::bytes::CaptureLocations;
use std::io;
use std::ops::Range;

/// The longest line that back-references and `-P` take, since they hold all of it in memory.
const MAX_LINE_BYTES: usize = 512 << 20;

/// One thread's search for one [`Regex`].
///
/// A line that is in memory can go to [`is_match`](Self::is_match) or [`find`](Self::find). For a
/// line of any length, call [`start_line`](Self::start_line) once. Then, for each match, call
/// [`begin`](Self::begin) and repeat [`step`](Self::step) until it has an answer.
pub struct RegexScanner<'a> {
    regex: &'a Regex,
    /// For a POSIX regex, indexed by [`TextKind`]. Each is made when it is first needed.
    searches: [Option<Box<ProgramSearch<'a>>>; TextKind::COUNT],
    perl_scratch: PerlScratch,
    /// Whether the current text is known to be ASCII.
    ascii: bool,
    /// The offset at which the current search began.
    from: u64,
    has_stepped: bool,
    /// Used only by the engines that need a whole line, and only if it comes in several pieces.
    buffer: LineBuffer,
}

impl<'a> RegexScanner<'a> {
    pub fn new(regex: &'a Regex) -> Self {
        RegexScanner {
            regex,
            searches: [None, None],
            perl_scratch: PerlScratch::default(),
            ascii: false,
            from: 0,
            has_stepped: false,
            buffer: LineBuffer::default(),
        }
    }

    /// The search that suits the current text, or `None` for a Perl regex.
    #[inline]
    fn program_search(&mut self) -> io::Result<Option<&mut ProgramSearch<'a>>> {
        let Flavor::Posix(posix) = &self.regex.flavor else {
            return Ok(None);
        };
        let kind = posix.kind_of(self.ascii);
        let search = &mut self.searches[kind as usize];
        if search.is_none() {
            *search = Some(ProgramSearch::new(posix, kind)?);
        }
        Ok(search.as_deref_mut())
    }

    /// The lazy DFA for ASCII or for any text, if it is exact and so needs no other engine.
    pub(super) fn exact_dfa(&mut self, ascii: bool) -> io::Result<Option<&mut DfaSearch<'a>>> {
        let Flavor::Posix(posix) = &self.regex.flavor else {
            return Ok(None);
        };
        if !matches!(posix.program(posix.kind_of(ascii))?.engine, Engine::Dfa) {
            return Ok(None);
        }
        self.ascii = ascii;
        Ok(self.program_search()?.map(|search| &mut search.dfa))
    }

    /// Replaces `found` with those of `lines` that may match, in order and without terminators,
    /// and says whether they all do.
    pub(super) fn candidate_lines(
        &mut self,
        lines: Lines,
        found: &mut Vec<Range<usize>>,
    ) -> SearchResult<bool> {
        self.ascii = lines.ascii;
        found.clear();
        if let Some(search) = self.program_search()? {
            search.dfa.matching_lines(lines, found)?;
            return Ok(search.dfa_is_exact());
        }
        // No DFA rules lines out for a Perl regex.
        let mut start = 0;
        for end in memchr::memchr_iter(lines.terminator, lines.text) {
            found.push(start..end);
            start = end + 1;
        }
        Ok(false)
    }

    /// Whether the regex matches in a whole line, given without its terminator. No match starts
    /// before `from`.
    pub fn is_match(&mut self, bytes: &[u8], from: usize) -> SearchResult<bool> {
        self.start_whole_line(bytes);
        if let Some(search) = self.program_search()?
            && !matches!(search.engine, EngineSearch::Backtracker(_))
            && (from == 0 || search.dfa_is_exact())
        {
            let accepted = search.dfa.accepts(bytes)?;
            if !accepted || search.dfa_is_exact() {
                return Ok(accepted);
            }
        }
        let line = &mut SliceLine { bytes, start: 0 };
        Ok(self.search(line, from as u64, Want::Any)?.is_some())
    }

    /// The first match that starts at `from` or later in `line`, which is a part of `text` that was
    /// last given to [`start_whole_line`](Self::start_whole_line).
    pub(super) fn find(
        &mut self,
        text: &[u8],
        line: Range<usize>,
        from: usize,
    ) -> SearchResult<Option<Range<usize>>> {
        let line = &mut SliceLine {
            start: line.start as u64,
            bytes: &text[line],
        };
        let found = self.search(line, from as u64, Want::Position)?;
        Ok(found.map(|found| found.start as usize..found.end as usize))
    }

    fn search(
        &mut self,
        line: &mut SliceLine,
        from: u64,
        want: Want,
    ) -> SearchResult<Option<Range<u64>>> {
        self.begin(line, from)?;
        loop {
            match self.step(line, want, None)? {
                Progress::Found(found) => return Ok(Some(found)),
                Progress::Done => return Ok(None),
                Progress::NoneBefore(_) => {}
            }
        }
    }

    /// Forgets the dead ends, for a new haystack.
    #[inline]
    pub(super) fn forget_text(&mut self) {
        for search in self.searches.iter_mut().flatten() {
            search.dfa.forget_text();
        }
    }

    /// Starts a new line that is all in memory.
    pub(super) fn start_whole_line(&mut self, bytes: &[u8]) {
        self.forget_text();
        self.ascii = self.regex.kind_of(true) == TextKind::Ascii && bytes.is_ascii();
    }

    /// Starts a new line.
    pub fn start_line(&mut self, line: &mut dyn Line) -> io::Result<()> {
        self.forget_text();
        self.buffer = LineBuffer::default();
        self.ascii = self.regex.kind_of(true) == TextKind::Ascii && {
            let piece = line.piece(line.start())?;
            piece.last && piece.bytes.is_ascii()
        };
        Ok(())
    }

    /// Starts to look for the first match that starts at `from` or later. `from` is within the line
    /// or at its end.
    pub fn begin(&mut self, line: &mut dyn Line, from: u64) -> io::Result<()> {
        self.from = from;
        self.has_stepped = false;
        if let Some(search) = self.program_search()? {
            match &mut search.engine {
                EngineSearch::Dfa => search.dfa.begin(line, from)?,
                EngineSearch::PikeVm(pike_vm) => pike_vm.begin(from),
                EngineSearch::Backtracker(_) => {}
            }
        }
        Ok(())
    }

    /// Searches one more piece of the line. Only the DFA makes use of `prefilter`.
    pub fn step(
        &mut self,
        line: &mut dyn Line,
        want: Want,
        prefilter: Option<&mut LiteralPrefilter>,
    ) -> SearchResult<Progress> {
        let from = self.from;
        let is_first_step = !std::mem::replace(&mut self.has_stepped, true);
        let Some(search) = self.program_search()? else {
            return self.step_toward_whole_line(line, want);
        };
        match &mut search.engine {
            EngineSearch::Dfa => Ok(search.dfa.step(line, want, prefilter)?),
            EngineSearch::PikeVm(pike_vm) => {
                if is_first_step
                    && let Some(edges) = &mut search.edges
                    && let Some(progress) = edges.find(line, from)?
                {
                    return Ok(progress);
                }
                Ok(pike_vm.step(line, want)?)
            }
            EngineSearch::Backtracker(_) => self.step_toward_whole_line(line, want),
        }
    }

    /// Buffers one more piece of the line, and searches it if it is now complete.
    fn step_toward_whole_line(
        &mut self,
        line: &mut dyn Line,
        want: Want,
    ) -> SearchResult<Progress> {
        let line_start = line.start();
        let mut buffer = std::mem::take(&mut self.buffer);
        if !buffer.complete {
            let piece = line.piece(line_start + buffer.bytes.len() as u64)?;
            if piece.last && buffer.bytes.is_empty() {
                return self.search_whole_line(piece.bytes, line_start, want);
            }
            buffer.append(piece.bytes).map_err(io::Error::from)?;
            buffer.complete = piece.last;
        }
        let progress = if buffer.complete {
            self.search_whole_line(&buffer.bytes, line_start, want)
        } else {
            let needed_from = match want {
                Want::Any => line_start + buffer.bytes.len() as u64,
                Want::Position => self.from,
            };
            Ok(Progress::NoneBefore(needed_from))
        };
        self.buffer = buffer;
        progress
    }

    /// Runs PCRE2 or the backtracker on `line`, which is at offset `line_start` in the input.
    fn search_whole_line(
        &mut self,
        line: &[u8],
        line_start: u64,
        want: Want,
    ) -> SearchResult<Progress> {
        let from = (self.from - line_start) as usize;
        let found = if let Flavor::Perl(perl) = &self.regex.flavor {
            perl.find(&mut self.perl_scratch, line, self.ascii, from)?
        } else {
            self.backtrack(line, from, want)?
        };
        let Some(found) = found else {
            return Ok(Progress::Done);
        };
        let start = line_start + found.start as u64;
        let end = line_start + found.end as u64;
        Ok(Progress::Found(start..end))
    }

    fn backtrack(
        &mut self,
        line: &[u8],
        from: usize,
        want: Want,
    ) -> io::Result<Option<Range<usize>>> {
        let Some(ProgramSearch {
            dfa,
            engine: EngineSearch::Backtracker(backtracker),
            locator,
            ..
        }) = self.program_search()?
        else {
            unreachable!("the other engines take a line in pieces");
        };
        if let Some((locator, scratch)) = locator {
            match locator.first_start(scratch, line, from) {
                Ok(None) => return Ok(None),
                Ok(Some(start)) if want == Want::Any => return Ok(Some(start..start)),
                Ok(Some(start)) => return backtracker.find(line, start, want),
                // The backtracker may succeed where PCRE2 has given up.
                Err(_) => {}
            }
        }
        // The DFA reads the whole line, so it is asked only before the first match.
        if from == 0 && !dfa.accepts(line)? {
            return Ok(None);
        }
        backtracker.find(line, from, want)
    }
}

/// One thread's state for running one program.
struct ProgramSearch<'a> {
    dfa: DfaSearch<'a>,
    engine: EngineSearch<'a>,
    edges: Option<EdgeSearch<'a>>,
    locator: Option<(&'a Locator, CaptureLocations)>,
}

/// One thread's state for a program's [`Engine`].
enum EngineSearch<'a> {
    Dfa,
    PikeVm(PikeVm<'a>),
    Backtracker(Backtracker<'a>),
}

impl<'a> ProgramSearch<'a> {
    fn new(posix: &'a Posix, kind: TextKind) -> io::Result<Box<Self>> {
        let program = posix.program(kind)?;
        let engine = match &program.engine {
            Engine::Dfa => EngineSearch::Dfa,
            Engine::PikeVm(nfa) => EngineSearch::PikeVm(PikeVm::new(nfa, posix.dialect)),
            Engine::Backtracker(nfa) => {
                EngineSearch::Backtracker(Backtracker::new(nfa, posix.dialect))
            }
        };
        let dfa = DfaSearch::new(program, posix.tuning);
        let locator = program
            .locator
            .as_ref()
            .map(|locator| (locator, locator.scratch()));
        let edges = match &program.edges {
            Some(edges) => Some(EdgeSearch::new(
                edges,
                program.longest_dfa(Direction::Forward)?,
                posix.dialect,
            )),
            None => None,
        };
        Ok(Box::new(ProgramSearch {
            edges,
            dfa,
            engine,
            locator,
        }))
    }

    /// Whether a line that the DFA accepts is a match, rather than a candidate for another engine.
    fn dfa_is_exact(&self) -> bool {
        matches!(self.engine, EngineSearch::Dfa)
    }
}

/// The pieces of a line, joined.
#[derive(Default)]
struct LineBuffer {
    bytes: Vec<u8>,
    /// Whether `bytes` is all of the line.
    complete: bool,
}

impl LineBuffer {
    fn append(&mut self, piece: &[u8]) -> Result<(), LimitError> {
        let length = self.bytes.len();
        if length + piece.len() > MAX_LINE_BYTES {
            return Err(LimitError::LineTooLong {
                max_bytes: MAX_LINE_BYTES,
            });
        }
        // Growing by a quarter wastes less memory on a huge line than doubling would.
        if self.bytes.capacity() - length < piece.len() {
            self.bytes.reserve_exact(piece.len() + length / 4);
        }
        self.bytes.extend_from_slice(piece);
        Ok(())
    }
}
