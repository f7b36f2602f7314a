//! Selects from the whole lines of a block, once it is known which lines or entries match.

use super::find::{Entry, LinePosition, Stream, StreamLine};
use super::options::{Binary, Show};
use super::selection::Selection;
use crate::matcher::SearchResult;
use memchr::memchr_iter;
use std::ops::Range;

pub struct BlockSelection<'w, 's, 'a, 'i> {
    pub selection: &'w mut Selection<'s, 'a>,
    pub stream: &'w mut Stream<'i>,
    /// The next line. Its number is exact only if that is needed.
    pub next: LinePosition,
}

impl BlockSelection<'_, '_, '_, '_> {
    /// Takes the lines up to `end`. It selects the lines or entries in `matching`, which are at
    /// offsets from the first, or if `invert` the other lines.
    /// Returns the line to go on from, which is before `end` only if the output is full.
    pub fn select(
        &mut self,
        matching: &[Range<u32>],
        invert: bool,
        end: LinePosition,
    ) -> SearchResult<LinePosition> {
        let options = self.selection.options;
        let mut selected = matching.len() as u64;
        if invert {
            selected = end.number - self.next.number - selected;
        }
        let only_counts =
            options.show == Show::Nothing && !options.first_only && options.binary != Binary::Skip;
        if only_counts && self.selection.results.has_room_for(selected) {
            self.selection.results.report.count += selected;
            return Ok(end);
        }

        let origin = self.next.offset;
        let matching = matching
            .iter()
            .map(|line| origin + u64::from(line.start)..origin + u64::from(line.end));
        let finished = if invert {
            self.select_all_but(matching, end.offset)?
        } else {
            self.select_only(matching)?
        };
        // Once the search is over, it no longer matters where it stopped.
        if finished || self.selection.done {
            return Ok(end);
        }
        Ok(LinePosition {
            offset: self.next.offset,
            number: end.number - self.count_lines(self.next.offset..end.offset),
        })
    }

    /// Selects `lines`, and says whether it got through them all.
    fn select_only(&mut self, lines: impl Iterator<Item = Range<u64>>) -> SearchResult<bool> {
        for bytes in lines {
            if self.selection.options.numbered && self.next.offset < bytes.start {
                self.next.number += self.count_lines(self.next.offset..bytes.start);
            }
            let end = bytes.end;
            let number = self.next.number;
            let mut entry = if self.selection.finder.has_entries() {
                Entry::within(self.stream, bytes, number)?
            } else {
                let line = StreamLine::within(self.stream, bytes.start..end - 1);
                Entry::starting_with(line, number)
            };
            self.selection.select(&mut entry)?;
            self.next = entry.finish(self.selection.finder)?;
            if self.selection.must_stop() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Selects every line before `end` but `lines`, and says whether it got through them all.
    fn select_all_but(
        &mut self,
        lines: impl Iterator<Item = Range<u64>>,
        end: u64,
    ) -> SearchResult<bool> {
        for bytes in lines {
            if !self.select_up_to(bytes.start)? {
                return Ok(false);
            }
            self.next = LinePosition {
                offset: bytes.end,
                number: self.next.number + 1,
            };
        }
        self.select_up_to(end)
    }

    /// Selects every line before `end`, and says whether it got through them all.
    fn select_up_to(&mut self, end: u64) -> SearchResult<bool> {
        while self.next.offset < end {
            let entry = &mut Entry::at(self.stream, self.next);
            entry.line.read_to(self.next.offset)?;
            self.selection.select(entry)?;
            self.next = entry.finish(self.selection.finder)?;
            if self.selection.must_stop() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn count_lines(&self, bytes: Range<u64>) -> u64 {
        let base = self.stream.base();
        let in_block = (bytes.start - base) as usize..(bytes.end - base) as usize;
        memchr_iter(
            self.stream.terminator,
            &self.stream.block().bytes()[in_block],
        )
        .count() as u64
    }
}
