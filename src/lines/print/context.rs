//! `-A`, `-B` and `-C`. Context is read back from the stream once it is known to be wanted.
//!
//! Under `--entry`, the lines of context that are counted here are entries.

use super::line::print_entry;
use super::presenter::Presenter;
use crate::lines::find::{
    ContextJoin, ContextProgress, Entry, LineFinder, LinePosition, Stream, starts_entry,
};
use crate::lines::options::Context;
use crate::matcher::SearchResult;
use crate::sink::Role;

/// With leading context of this many lines, its start is not looked for after every block.
const LONG_CONTEXT: u64 = 100;

pub struct ContextLines {
    wanted: Context,
    progress: ContextProgress,
    /// The start of the earliest line that the stream still holds.
    floor: u64,
    /// How many bytes lay above the floor when it was last raised.
    held: u64,
    /// Whether any group has been printed, from this input or an earlier one.
    after_group: bool,
    first_context: FirstContext,
}

/// What becomes of the context before the first selected line.
#[derive(Clone, Copy)]
enum FirstContext {
    /// It is shown, as in the sequential pass.
    Shown,
    /// This is work done ahead, which leaves it to the sequential pass. No line is selected yet.
    Awaited,
    /// The same, and that is the first selected line.
    LeftAt(LinePosition),
    /// The same, but the first selected line was suppressed. What follows such a line depends on
    /// the last that was shown, which only the sequential pass knows.
    Unknown,
}

impl ContextLines {
    /// For the sequential pass. `after_group` says whether an earlier input had results.
    pub fn new(wanted: Context, after_group: bool) -> Self {
        ContextLines {
            wanted,
            progress: ContextProgress::default(),
            floor: 0,
            held: 0,
            after_group,
            first_context: FirstContext::Shown,
        }
    }

    /// For work done ahead from `start`.
    pub fn ahead(wanted: Context, start: u64) -> Self {
        ContextLines {
            floor: start,
            first_context: FirstContext::Awaited,
            ..ContextLines::new(wanted, true)
        }
    }

    /// Whether the output of this work is the same whatever came before it.
    pub fn stands_alone(&self) -> bool {
        !matches!(self.first_context, FirstContext::Unknown)
    }

    /// What this work hands over, if it has a selected line.
    pub fn into_join(self) -> Option<ContextJoin> {
        let FirstContext::LeftAt(first_selected) = self.first_context else {
            return None;
        };
        Some(ContextJoin {
            first_selected,
            at_end: self.progress,
        })
    }

    /// Shows what comes before precomputed output, and takes up where that left off.
    pub fn join(
        &mut self,
        presenter: &mut Presenter,
        stream: &mut Stream,
        join: ContextJoin,
    ) -> SearchResult<()> {
        self.print_before(presenter, stream, join.first_selected)?;
        self.progress = join.at_end;
        Ok(())
    }

    /// Whether a line that is not selected may yet be shown.
    pub fn wants_lines(&self) -> bool {
        self.progress.trailing > 0 || self.wanted.before > 0
    }

    /// Shows all that comes before a selected line: the end of the last group, the separator,
    /// and this line's leading context.
    pub fn print_before(
        &mut self,
        presenter: &mut Presenter,
        stream: &mut Stream,
        selected: LinePosition,
    ) -> SearchResult<()> {
        let last_selected = std::mem::replace(&mut self.progress.last_selected, selected.number);
        if let FirstContext::Awaited = self.first_context {
            self.first_context = FirstContext::LeftAt(selected);
            return Ok(());
        }
        // Under `-v`, adjacent lines are one group even if some were suppressed.
        let follows_selected = last_selected > 0 && last_selected + 1 == selected.number;
        if follows_selected && presenter.options.invert {
            return Ok(());
        }
        self.print_trailing(presenter, stream, selected.offset)?;

        let (offset, lines) = self.leading_context(presenter.finder, stream, selected.offset)?;
        let adjoins_shown = self
            .progress
            .after_shown
            .is_some_and(|next| next.offset == offset);
        if !self.after_group {
            self.after_group = true;
            presenter.results.report.opened_group = true;
        } else if !adjoins_shown {
            presenter.sink().separator();
        }
        let number = selected.number.saturating_sub(lines);
        let mut next = LinePosition { offset, number };
        while next.offset < selected.offset {
            let entry = &mut Entry::at(stream, next);
            self.print_one(presenter, entry)?;
            next = entry.finish(presenter.finder)?;
        }
        Ok(())
    }

    /// Notes that a selected line was shown, and that `next` follows it.
    pub fn note_shown(&mut self, next: LinePosition) {
        self.progress.after_shown = Some(next);
        self.progress.trailing = self.wanted.after;
    }

    /// Notes that a selected line was suppressed.
    pub fn note_suppressed(&mut self) {
        self.progress.trailing = self.wanted.after;
        if matches!(self.first_context, FirstContext::LeftAt(_))
            && self.progress.after_shown.is_none()
        {
            self.first_context = FirstContext::Unknown;
        }
    }

    /// Shows the trailing context that is due, up to the line that starts at `limit`.
    pub fn print_trailing(
        &mut self,
        presenter: &mut Presenter,
        stream: &mut Stream,
        limit: u64,
    ) -> SearchResult<()> {
        while self.progress.trailing > 0 {
            // After a line that was suppressed, grep too goes on from the last one shown.
            let next = *self.progress.after_shown.get_or_insert(LinePosition {
                offset: 0,
                number: 1,
            });
            if next.offset >= limit {
                break;
            }
            stream.release(next.offset.max(self.floor));
            while next.offset == stream.end() && stream.advance()? {}

            let mut shown = false;
            if (self.floor..stream.end()).contains(&next.offset) {
                let entry = &mut Entry::at(stream, next);
                shown = self.print_one(presenter, entry)?;
            }
            if shown {
                self.progress.trailing -= 1;
            } else {
                self.progress.trailing = 0;
            }
            presenter.sink().check()?;
        }
        Ok(())
    }

    /// Catches up with the line that starts at `at`. Returns the offset from which text may
    /// still be wanted as context.
    pub fn catch_up(
        &mut self,
        presenter: &mut Presenter,
        stream: &mut Stream,
        at: u64,
    ) -> SearchResult<u64> {
        self.print_trailing(presenter, stream, at)?;
        // Walking back over a great deal of context after every block would take quadratic
        // time, so that waits until a quarter more is held.
        if self.wanted.before < LONG_CONTEXT || at - self.floor > self.held + self.held / 4 {
            (self.floor, _) = self.leading_context(presenter.finder, stream, at)?;
            self.held = at - self.floor;
        }
        self.floor = self.first_unshown();
        Ok(self.floor)
    }

    /// Shows one line of context, and says whether it could be shown.
    fn print_one(&mut self, presenter: &mut Presenter, entry: &mut Entry) -> SearchResult<bool> {
        entry.line.look_ahead()?;
        if entry.line.is_binary() || !print_entry(presenter, entry, Role::Context)? {
            return Ok(false);
        }
        self.progress.after_shown = Some(entry.finish(presenter.finder)?);
        Ok(true)
    }

    /// The start of the earliest line that is held and has not been shown.
    fn first_unshown(&self) -> u64 {
        match self.progress.after_shown {
            Some(next) => next.offset.max(self.floor),
            None => self.floor,
        }
    }

    /// Where the leading context of the line at `at` starts, and how many lines it has.
    fn leading_context(
        &self,
        finder: &mut LineFinder,
        stream: &mut Stream,
        mut at: u64,
    ) -> SearchResult<(u64, u64)> {
        let floor = self.first_unshown();
        let mut lines = 0;
        let mut entries = 0;
        while entries < self.wanted.before && at > floor {
            at = self.start_of_line(stream, at - 1, floor)?;
            lines += 1;
            entries += u64::from(starts_entry(finder, stream, at)?);
        }
        Ok((at, lines))
    }

    /// The start of the line whose terminator is at `end`. It is at `floor` or later.
    fn start_of_line(&self, stream: &mut Stream, end: u64, floor: u64) -> SearchResult<u64> {
        let terminator = stream.terminator;
        let mut at = end;
        while at > floor {
            let bytes = stream.bytes_before(at)?;
            let length = (at - floor).min(bytes.len() as u64);
            let bytes = &bytes[bytes.len() - length as usize..];
            at -= length;
            if let Some(index) = memchr::memrchr(terminator, bytes) {
                return Ok(at + index as u64 + 1);
            }
        }
        Ok(at)
    }
}
