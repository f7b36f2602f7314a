//! One thread's search for one regex in many whole lines at once.
//!
//! Where it can, it finds the starts of matches with bit streams. It runs a regex engine only to
//! confirm a candidate start, and to find where a match ends.

use super::compiled::Regex;
use super::lines::Lines;
use super::lower::TextKind;
use super::scanner::RegexScanner;
use super::starts::Streams;
use crate::locale;
use crate::matcher::{SearchResult, Tuning};
use crate::simd::streams::first_from;
use std::ops::Range;

/// A bit stream of the offsets at which a match may start.
struct Starts<'s> {
    stream: &'s [u64],
    /// Whether there are no false positives.
    exact: bool,
}

pub struct BlockScanner<'a> {
    regex: &'a Regex,
    scanner: RegexScanner<'a>,
    tuning: Tuning,
    /// How many more bytes are searched without bit streams, because they have been ineffective.
    pause: usize,
    candidates: Vec<Range<usize>>,
}

impl<'a> BlockScanner<'a> {
    pub fn new(regex: &'a Regex, tuning: Tuning) -> Self {
        BlockScanner {
            regex,
            scanner: RegexScanner::new(regex),
            tuning,
            pause: 0,
            candidates: Vec::new(),
        }
    }

    /// Whether the regex matches in one line, given without its terminator.
    pub fn is_match(&mut self, line: &[u8]) -> SearchResult<bool> {
        self.scanner.is_match(line, 0)
    }

    /// Adds the lines that match to `found`, in order and without their terminators.
    pub fn matching_lines(
        &mut self,
        lines: Lines,
        streams: &mut Streams,
        found: &mut Vec<Range<usize>>,
    ) -> SearchResult<()> {
        self.by_parts(lines, found, |this, part, found| {
            this.add_matching_lines(part, streams, found)
        })
    }

    /// Adds the matches that `-o` would print to `found`, and the empty ones between them.
    pub fn matches(
        &mut self,
        lines: Lines,
        streams: &mut Streams,
        found: &mut Vec<Range<usize>>,
    ) -> SearchResult<()> {
        self.by_parts(lines, found, |this, part, found| {
            match this.find_starts(part, streams) {
                Some(starts) => this.add_matches_from(starts, part, found),
                None => this.add_matches_by_line(part, found),
            }
        })
    }

    /// Splits `lines` into ASCII and non-ASCII parts, if those have different programs, and runs
    /// `search` on each.
    fn by_parts(
        &mut self,
        lines: Lines,
        found: &mut Vec<Range<usize>>,
        mut search: impl FnMut(&mut Self, Lines, &mut Vec<Range<usize>>) -> SearchResult<()>,
    ) -> SearchResult<()> {
        let is_one_part = self.regex.kind_of(true) == TextKind::Any;
        let mut start = 0;
        while start < lines.text.len() {
            let rest = lines.part(start..lines.text.len());
            let part = if is_one_part { rest } else { rest.first_part() };
            let first_new = found.len();
            search(self, part, found)?;
            for range in &mut found[first_new..] {
                *range = start + range.start..start + range.end;
            }
            start += part.text.len();
        }
        Ok(())
    }

    fn find_starts<'s>(&mut self, lines: Lines, streams: &'s mut Streams) -> Option<Starts<'s>> {
        let length = lines.text.len();
        if self.pause > 0 || length < self.tuning.shortest_stream {
            self.pause = self.pause.saturating_sub(length);
            return None;
        }
        let finder = self.regex.start_finder(self.regex.kind_of(lines.ascii))?;
        let Some(stream) = streams.find(finder, lines.text, self.tuning.level) else {
            self.pause = self.tuning.prefilter_pause;
            return None;
        };
        let exact = finder.exact;
        Some(Starts { stream, exact })
    }

    fn add_matching_lines(
        &mut self,
        lines: Lines,
        streams: &mut Streams,
        found: &mut Vec<Range<usize>>,
    ) -> SearchResult<()> {
        let Some(starts) = self.find_starts(lines, streams) else {
            let are_certain = self.scanner.candidate_lines(lines, &mut self.candidates)?;
            for line in self.candidates.drain(..) {
                if are_certain || self.scanner.is_match(&lines.text[line.clone()], 0)? {
                    found.push(line);
                }
            }
            return Ok(());
        };

        let mut from = 0;
        let mut false_positive_bytes = 0;
        while let Some(start) = first_from(starts.stream, from) {
            let line = lines.line_start(from, start)..lines.line_end(start);
            from = line.end + 1;
            let hint = safe_start(lines, start, line.start) - line.start;
            if starts.exact || self.scanner.is_match(&lines.text[line.clone()], hint)? {
                found.push(line);
            } else {
                false_positive_bytes += line.len();
            }
        }
        // A DFA is about four times as fast over all the lines as over one at a time.
        if false_positive_bytes > lines.text.len() / 4
            && self.scanner.exact_dfa(lines.ascii)?.is_some()
        {
            self.pause = self.tuning.prefilter_pause;
        }
        Ok(())
    }

    fn add_matches_from(
        &mut self,
        starts: Starts,
        lines: Lines,
        found: &mut Vec<Range<usize>>,
    ) -> SearchResult<()> {
        self.scanner.forget_text();
        let mut from = 0;
        let mut line = 0..0;
        while let Some(mut start) = first_from(starts.stream, from) {
            if let Some(dfa) = self.scanner.exact_dfa(lines.ascii)? {
                // This loop takes all the matches, unless some start is a false positive.
                loop {
                    let end =
                        dfa.longest_match(lines.text, start, lines.terminator, starts.exact)?;
                    let Some(end) = end else {
                        break;
                    };
                    found.push(start..end);
                    from = end.max(start + 1);
                    let Some(next) = first_from(starts.stream, from) else {
                        return Ok(());
                    };
                    start = next;
                }
            }

            if start > line.end || line.end == 0 {
                line = lines.line_start(0, start)..lines.line_end(start);
                self.scanner.start_whole_line(&lines.text[line.clone()]);
            }
            let search_from = safe_start(lines, start, from.max(line.start));
            from = match self.scanner.find(lines.text, line.clone(), search_from)? {
                Some(next) => {
                    found.push(next.clone());
                    next.end.max(next.start + 1)
                }
                None => line.end + 1,
            };
        }
        Ok(())
    }

    fn add_matches_by_line(
        &mut self,
        lines: Lines,
        found: &mut Vec<Range<usize>>,
    ) -> SearchResult<()> {
        self.scanner.candidate_lines(lines, &mut self.candidates)?;
        for line in self.candidates.drain(..) {
            self.scanner.start_whole_line(&lines.text[line.clone()]);
            let mut from = line.start;
            while from <= line.end
                && let Some(next) = self.scanner.find(lines.text, line.clone(), from)?
            {
                from = next.end.max(next.start + 1);
                found.push(next);
            }
        }
        Ok(())
    }
}

/// The offset at which to start an engine, given that no match starts in `earlier..start`. It is
/// `earlier` if `start` may be inside a character, which an engine might treat specially.
#[inline]
fn safe_start(lines: Lines, start: usize, earlier: usize) -> usize {
    if locale::is_continuation(lines.text[start]) {
        earlier
    } else {
        start
    }
}
