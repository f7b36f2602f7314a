//! Prints the matches in the whole lines of a block, as `-o` does, without finding each line first.

use super::find::{BlockFinder, LinePosition};
use super::options::Show;
use super::selection::Selection;
use crate::matcher::SearchResult;
use crate::matcher::regex::Lines;
use crate::sink::{LineHead, Part, Role};
use memchr::memchr_iter;
use std::ops::Range;

/// Whether nothing but their matches is wanted of the next `lines` lines, and all of those.
pub fn wants_only_matches(selection: &Selection, lines: u64) -> bool {
    let options = selection.options;
    options.show == Show::Matches
        && !options.invert
        && !options.names
        && !options.columns
        && !selection.finder.is_compound()
        && !options.first_only
        && selection.context.is_none()
        && selection.results.has_room_for(lines)
}

/// The printing of the matches in some lines, none of which may be binary.
pub struct BlockMatches<'w, 's, 'a> {
    pub selection: &'w mut Selection<'s, 'a>,
    pub lines: Lines<'w>,
    /// Where `lines` start.
    pub start: LinePosition,
}

impl BlockMatches<'_, '_, '_> {
    /// Returns how many bytes of the lines it got through. That is not all if the matcher fails, or
    /// if the output is full.
    pub fn print(&mut self, finder: &mut BlockFinder) -> SearchResult<usize> {
        let length = self.lines.text.len();
        let mut done = 0;
        let mut number = self.start.number;
        while done < length && !self.selection.must_stop() {
            let rest = self.lines.part(done..length);
            let Ok(first) = finder.first_matches(rest) else {
                break;
            };
            let offset = self.start.offset + done as u64;
            done += self.print_some(rest.part(0..first.end), first.matches, offset, &mut number);
            self.selection.results.sink.check()?;
        }
        Ok(done)
    }

    /// Prints `matches`, which are all those in `lines`, and returns how many bytes it got through.
    /// If lines are numbered, it moves `number` on from the first of them to the next.
    fn print_some(
        &mut self,
        lines: Lines,
        mut matches: &[Range<usize>],
        offset: u64,
        number: &mut u64,
    ) -> usize {
        let numbered = self.selection.options.numbered;
        let mut counted_to = 0;
        let mut count_lines_to = |at: usize| {
            if numbered {
                *number +=
                    memchr_iter(lines.terminator, &lines.text[counted_to..at]).count() as u64;
                counted_to = at;
            }
            *number
        };
        while let Some(first) = matches.first() {
            let line_end = lines.line_end(first.end);
            let in_line = matches.iter().take_while(|found| found.start <= line_end);
            let (in_line, later) = matches.split_at(in_line.count());
            matches = later;
            let head = LineHead {
                role: Role::Selected,
                number: count_lines_to(first.start),
                offset,
                column: None,
                entry: None,
                part: Part::Match,
            };
            self.print_line(lines, in_line, head);
            if self.selection.must_stop() {
                return line_end + 1;
            }
        }
        count_lines_to(lines.text.len());
        lines.text.len()
    }

    /// Counts a line, and prints its matches up to any that is not text.
    #[inline]
    fn print_line(&mut self, lines: Lines, mut matches: &[Range<usize>], head: LineHead) {
        let (mut presenter, _) = self.selection.presenter();
        presenter.results.report.count += 1;
        if !lines.ascii
            && let Some(encoding) = presenter.checked_encoding
            && let Some(first_invalid) = matches
                .iter()
                .position(|found| !encoding.is_valid(&lines.text[found.clone()]))
        {
            matches = &matches[..first_invalid];
            presenter.suppress();
        }
        presenter.sink().matches(head, lines.text, matches);
    }
}
