//! Tells the printer about the matches in a line, in place of the line: `-o`, and excerpts.

use super::line_finder::Goal;
use super::print_line::Presenter;
use super::stream_line::TapeLine;
use super::{Binary, MARGIN, Show};
use crate::events::{LineHead, LinePrinter, Part};
use crate::input::stream::WINDOW;
use crate::locale;
use crate::matcher::Hit;
use crate::matcher::line::Line;
use std::io;

/// The memory for matches that are held back until their line is known to be text.
const MAX_DEFERRED: usize = WINDOW;

impl<P: LinePrinter> Presenter<'_, '_, P> {
    /// Shows each match, alone or as an excerpt, unless the line turns out binary. Says whether there was any.
    pub fn show_matches(&mut self, line: &mut TapeLine, head: LineHead) -> io::Result<bool> {
        let (margin, unasked) = match self.options.show {
            Show::Matches => return self.show_only_matches(line, head),
            Show::Excerpts(margin) => (margin, false),
            _ => (MARGIN, true),
        };
        let mut any = false;
        line.pin = u64::MAX;
        self.finder.begin(line, Goal::Leftmost, margin)?;
        while let Some(hit) = self.finder.next(line)? {
            let first = !std::mem::replace(&mut any, true);
            if line.is_binary() {
                break;
            }
            // A line that is abridged unasked must show something, even if it only matches as `^` does.
            if hit.start < hit.end || first && unasked {
                self.excerpt(line, head, hit, margin)?;
                self.printer.check()?;
            }
        }
        Ok(any)
    }

    fn show_only_matches(&mut self, line: &mut TapeLine, head: LineHead) -> io::Result<bool> {
        let heeds_nuls = self.options.binary != Binary::Text;
        if heeds_nuls {
            line.read_to(line.start() + WINDOW as u64 / 2)?;
        }
        line.pin = u64::MAX;
        self.finder.begin(line, Goal::Leftmost, 0)?;
        let (hits, texts) = if heeds_nuls && !line.has_ended() && line.tape.can_reread() {
            self.defer(line)?
        } else {
            Default::default()
        };
        let (mut hits, mut texts, mut any) = (hits.into_iter(), texts.as_slice(), false);
        while let Some(hit) = hits
            .next()
            .map_or_else(|| self.finder.next(line), |hit| Ok(Some(hit)))?
        {
            any = true;
            if line.is_binary() {
                break;
            }
            let text = texts.split_off(..(hit.end - hit.start) as usize);
            if self.checks_encoding
                && !text.map_or_else(
                    || line.is_utf8_in(hit.start..hit.end),
                    |text| Ok(str::from_utf8(text).is_ok()),
                )?
            {
                self.hold_back();
                break;
            }
            if hit.start < hit.end {
                self.begin_match(head, hit, Part::Match);
                self.printer.highlight(true);
                match text {
                    Some(text) => self.printer.text(text),
                    None => self.print(line, hit.start, hit.end, false)?,
                }
                self.printer.highlight(false);
                self.printer.end();
                self.printer.check()?;
            }
        }
        Ok(any)
    }

    /// Gathers the first matches in a long line of a file, with the text of all but perhaps the last, and settles
    /// whether the line is binary. With few matches, that takes no second reading.
    fn defer(&mut self, line: &mut TapeLine) -> io::Result<(Vec<Hit>, Vec<u8>)> {
        let (mut hits, mut texts) = (Vec::new(), Vec::new());
        while let Some(hit) = self.finder.next(line)? {
            hits.push(hit);
            if size_of_val(hits.as_slice()) + texts.len() + (hit.end - hit.start) as usize
                > MAX_DEFERRED
            {
                break;
            }
            line.visit(hit.start..hit.end, &mut |bytes| {
                texts.extend_from_slice(bytes)
            })?;
        }
        if !line.has_ended() && line.tape.turns_binary_within_line()? {
            line.finish()?;
        }
        Ok((hits, texts))
    }

    fn begin_match(&mut self, head: LineHead, hit: Hit, part: Part) {
        self.printer.begin(LineHead {
            offset: hit.start,
            part,
            ..head
        });
        if self.options.names && hit.start < hit.end {
            self.printer.names(&mut std::iter::once(
                self.patterns.name(hit.pattern as usize),
            ));
        }
    }

    pub fn excerpt(
        &mut self,
        line: &mut TapeLine,
        head: LineHead,
        hit: Hit,
        margin: u64,
    ) -> io::Result<()> {
        self.report.excerpted |= matches!(self.options.show, Show::Lines(_));
        let (mut start, mut end) = (
            hit.start.saturating_sub(margin).max(line.start()),
            hit.end.saturating_add(margin),
        );
        let mut continues = |at: u64| {
            Ok::<_, io::Error>(
                line.piece(at)?
                    .bytes
                    .first()
                    .copied()
                    .is_some_and(locale::is_continuation),
            )
        };
        for _ in 0..3 {
            start += u64::from(start < hit.start && continues(start)?);
            end -= u64::from(end > hit.end && continues(end)?);
        }
        self.begin_match(head, hit, Part::Excerpt);
        self.print(line, start, hit.start, false)?;
        self.print_match(line, hit)?;
        self.print(line, hit.end, end, false)?;
        self.printer.end();
        Ok(())
    }
}
