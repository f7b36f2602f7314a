//! Shows the matches of a line in place of the line: `-o`, and excerpts.

use super::presenter::Presenter;
use crate::lines::find::{Goal, StreamLine, Terms};
use crate::lines::options::{Binary, MARGIN, Show};
use crate::locale::{self, LONGEST_CHARACTER};
use crate::matcher::line::Line;
use crate::matcher::{Hit, SearchResult};
use crate::sink::{LineHead, Part};
use std::ops::ControlFlow;

/// Shows each match of the line, unless it turns out binary. Says whether it has any.
pub fn print_matches(
    presenter: &mut Presenter,
    line: &mut StreamLine,
    head: LineHead,
) -> SearchResult<bool> {
    let mut matches = MatchPrinter {
        margin: excerpt_margin(presenter.options.show),
        presenter,
        line,
        head,
        found_any: false,
        withholding: false,
    };
    let outcome = matches.print_all();
    // What was found before an error is printed all the same.
    if matches.withholding {
        matches.presenter.sink().end_withholding(true);
    }
    outcome.map(|()| matches.found_any)
}

/// How many bytes are shown on each side of a match, or `None` under `-o`.
pub fn excerpt_margin(show: Show) -> Option<u64> {
    match show {
        Show::Matches => None,
        Show::Excerpts(margin) => Some(margin),
        _ => Some(MARGIN),
    }
}

/// Shows a match with up to `margin` bytes on each side, and no part of a character.
pub fn print_excerpt(
    presenter: &mut Presenter,
    line: &mut StreamLine,
    head: LineHead,
    hit: Hit,
    margin: u64,
) -> SearchResult<()> {
    presenter.results.report.excerpted |= matches!(presenter.options.show, Show::Lines(_));
    let mut start = hit.start.saturating_sub(margin).max(line.start());
    let mut end = hit.end.saturating_add(margin);
    for _ in 1..LONGEST_CHARACTER {
        if start < hit.start && is_inside_character(line, start)? {
            start += 1;
        }
        if end > hit.end && is_inside_character(line, end)? {
            end -= 1;
        }
    }
    begin(presenter, head, hit, Part::Excerpt);
    presenter.print_text(line, start..hit.start)?;
    presenter.print_match(line, hit)?;
    presenter.print_text(line, hit.end..end)?;
    presenter.sink().end_line();
    Ok(())
}

fn is_inside_character(line: &mut StreamLine, at: u64) -> SearchResult<bool> {
    let byte = line.piece(at)?.bytes.first().copied();
    Ok(byte.is_some_and(locale::is_continuation))
}

/// Starts the line of output for one match.
#[inline]
fn begin(presenter: &mut Presenter, head: LineHead, hit: Hit, part: Part) {
    presenter.results.sink.begin_line(LineHead {
        offset: hit.start,
        column: presenter.column(head.offset, hit),
        part,
        ..head
    });
    if presenter.options.names && hit.start < hit.end {
        presenter.sink().names(&mut std::iter::once(hit.pattern));
    }
}

/// The showing of one line's matches.
struct MatchPrinter<'m, 'p, 'r, 'a, 'l, 's> {
    presenter: &'m mut Presenter<'p, 'r, 'a>,
    line: &'m mut StreamLine<'l, 's>,
    head: LineHead,
    margin: Option<u64>,
    found_any: bool,
    /// grep prints no match of a line that turns out binary. So for a long line of a file, the
    /// output is withheld until the line ends. If it grows too large first, the rest of the
    /// line is read an extra time to find out.
    withholding: bool,
}

impl MatchPrinter<'_, '_, '_, '_, '_, '_> {
    fn print_all(&mut self) -> SearchResult<()> {
        if self.margin.is_none() && self.presenter.options.binary != Binary::Text {
            self.line.look_ahead_in_memory()?;
            if !self.line.has_ended() && self.line.stream.can_reread() {
                self.presenter.sink().withhold();
                self.withholding = true;
            }
        }
        self.line.hold_nothing();

        while self.print_segment()?.is_continue()
            && let Some(work) = self.line.take_precomputed()
        {
            self.found_any |= work.resume.has_match();
            self.make_room(work.produced.stdout.len() as u64)?;
            if self.found_any && self.line.is_binary() {
                break;
            }
            self.presenter.results.accept(work)?;
        }
        self.stop_withholding()
    }

    /// Shows the matches of the line's current segment. Breaks if no more may be shown.
    fn print_segment(&mut self) -> SearchResult<ControlFlow<()>> {
        let margin = self.margin.unwrap_or(0);
        self.presenter
            .finder
            .begin(self.line, Terms::Required, Goal::Leftmost, margin)?;
        while let Some(hit) = self.presenter.finder.next(self.line)? {
            let is_first = !self.found_any;
            self.found_any = true;
            self.make_room(hit.end - hit.start)?;
            if self.line.is_binary() {
                return Ok(ControlFlow::Break(()));
            }

            let is_empty = hit.start == hit.end;
            if self.margin.is_some() {
                // A line that is abridged unasked must show something, even if it matches only
                // as `^` does.
                let unasked = matches!(self.presenter.options.show, Show::Lines(_));
                let must_show_something = is_first && unasked;
                if !is_empty || must_show_something {
                    print_excerpt(self.presenter, self.line, self.head, hit, margin)?;
                }
            } else if let Some(encoding) = self.presenter.checked_encoding
                && !self.line.is_text_in(hit.start..hit.end, encoding)?
            {
                self.presenter.suppress();
                return Ok(ControlFlow::Break(()));
            } else if !is_empty {
                begin(self.presenter, self.head, hit, Part::Match);
                self.presenter.print_match(self.line, hit)?;
                self.presenter.sink().end_line();
            }
            self.presenter.sink().check()?;
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Stops withholding output if `length` more bytes of it would pass the window.
    #[inline]
    fn make_room(&mut self, length: u64) -> SearchResult<()> {
        if self.withholding {
            let withheld = self.presenter.sink().buffered() as u64;
            if withheld + length > self.line.stream.sizes.window as u64 {
                self.stop_withholding()?;
            }
        }
        Ok(())
    }

    /// Finds out whether the line is binary, and discards or sends the withheld output.
    fn stop_withholding(&mut self) -> SearchResult<()> {
        if !self.withholding {
            return Ok(());
        }
        if !self.line.has_ended() && self.line.stream.turns_binary_within_line()? {
            self.line.finish()?;
        }
        self.withholding = false;
        self.presenter
            .sink()
            .end_withholding(!self.line.is_binary());
        Ok(())
    }
}
