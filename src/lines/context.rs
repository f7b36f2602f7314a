//! `-A`, `-B` and `-C`. Context is read back from the tape when it turns out to be wanted.

use super::print_line::Presenter;
use super::stream_line::TapeLine;
use super::{Context, Notes};
use crate::events::{LinePrinter, Role};
use crate::input::stream::InputStream;
use std::io;

pub struct Surroundings {
    context: Context,
    terminator: u8,
    /// The end and the number of the last line shown.
    shown: Option<(u64, u64)>,
    /// The number of the last line selected.
    last_selected: u64,
    /// Lines of trailing context yet to be shown.
    pending: u64,
    /// The start of the earliest line that is still on the tape.
    floor: u64,
    /// How much lay above the floor when it was last raised.
    held: u64,
    /// Whether any line has been selected, in this input or an earlier one.
    used: bool,
}

impl Surroundings {
    pub fn new(context: Context, terminator: u8, earlier_groups: bool) -> Self {
        Surroundings {
            context,
            terminator,
            shown: None,
            last_selected: 0,
            pending: 0,
            floor: 0,
            held: 0,
            used: earlier_groups,
        }
    }

    /// Whether a line that is not selected may be shown.
    pub fn wants_lines(&self) -> bool {
        self.pending > 0 || self.context.before > 0
    }

    /// Shows the line at `start`, and says whether it could be.
    fn show<P: LinePrinter>(
        &mut self,
        presenter: &mut Presenter<P>,
        line: &mut TapeLine,
        number: u64,
    ) -> io::Result<bool> {
        line.look_ahead()?;
        let shown = !line.is_binary() && presenter.show(line, Role::Context, number)?;
        if shown {
            self.shown = Some((line.finish()?, number));
        }
        Ok(shown)
    }

    /// Shows trailing context, up to the line that starts at `limit`.
    pub fn trail<P: LinePrinter>(
        &mut self,
        presenter: &mut Presenter<P>,
        tape: &mut InputStream<Notes>,
        limit: u64,
    ) -> io::Result<()> {
        while self.pending > 0 {
            // After a line that was held back, grep too goes on from the last one shown.
            let (start, number) = *self.shown.get_or_insert((0, 0));
            if start >= limit {
                break;
            }
            tape.release(start.max(self.floor));
            while start == tape.end() && tape.advance()? {}
            let shown = (self.floor..tape.end()).contains(&start)
                && self.show(
                    presenter,
                    &mut TapeLine::at(tape, self.terminator, start),
                    number + 1,
                )?;
            self.pending = if shown { self.pending - 1 } else { 0 };
            presenter.printer.check()?;
        }
        Ok(())
    }

    /// Shows what comes before the selected line at `start`.
    pub fn lead<P: LinePrinter>(
        &mut self,
        presenter: &mut Presenter<P>,
        tape: &mut InputStream<Notes>,
        start: u64,
        number: u64,
    ) -> io::Result<()> {
        // Under `-v`, adjacent lines are one group even if some were held back.
        if std::mem::replace(&mut self.last_selected, number) + 1 == number
            && number > 1
            && presenter.options.invert
        {
            return Ok(());
        }
        self.trail(presenter, tape, start)?;
        let (mut at, lines) = self.walk_back(tape, start)?;
        if !std::mem::replace(&mut self.used, true) {
            presenter.report.opened_group = true;
        } else if self.shown.is_none_or(|(end, _)| end != at) {
            presenter.printer.separator();
        }
        for distance in (1..=lines).rev() {
            let line = &mut TapeLine::at(tape, self.terminator, at);
            self.show(presenter, line, number.saturating_sub(distance))?;
            at = line.finish()?;
        }
        Ok(())
    }

    /// Notes a selected line; `shown` is its end and number, unless it was held back.
    pub fn selected(&mut self, shown: Option<(u64, u64)>) {
        (self.shown, self.pending) = (shown.or(self.shown), self.context.after);
    }

    /// Catches up with the line that starts at `at`, and returns the offset from which text is still needed.
    pub fn settle<P: LinePrinter>(
        &mut self,
        presenter: &mut Presenter<P>,
        tape: &mut InputStream<Notes>,
        at: u64,
    ) -> io::Result<u64> {
        self.trail(presenter, tape, at)?;
        // Walking back over a great deal of context after every block would take quadratic time.
        if self.context.before < 100 || at - self.floor > self.held + self.held / 4 {
            self.floor = self.walk_back(tape, at)?.0;
            self.held = at - self.floor;
        }
        self.floor = self.floor.max(self.shown.map_or(0, |(end, _)| end));
        Ok(self.floor)
    }

    /// The start of the leading context of the line at `at`, and how many lines it has.
    fn walk_back(&self, tape: &mut InputStream<Notes>, mut at: u64) -> io::Result<(u64, u64)> {
        let (floor, mut lines) = (self.floor.max(self.shown.map_or(0, |(end, _)| end)), 0);
        while lines < self.context.before && at > floor {
            (at, lines) = (at - 1, lines + 1);
            while at > floor {
                let bytes = tape.bytes_before(at)?;
                let bytes = &bytes[bytes.len() - (at - floor).min(bytes.len() as u64) as usize..];
                let found = memchr::memrchr(self.terminator, bytes);
                at -= (bytes.len() - found.map_or(0, |index| index + 1)) as u64;
                if found.is_some() {
                    break;
                }
            }
        }
        Ok((at, lines))
    }
}
