//! Tells the sink where the hits are in the text of records, so that it can colour them.

use crate::locale::is_continuation;
use crate::sequence::find::Mark;
use crate::sequence::parser::is_line_end;
use crate::sink::Sink;
use std::collections::VecDeque;

#[derive(Default)]
pub struct Highlighter {
    /// The marks in text that is yet to be printed, in order.
    marks: VecDeque<Mark>,
    /// How many more bases the marks that have begun cover.
    marked_bases: u64,
    is_in_hit: bool,
    /// These are kept up only within a mark.
    is_at_line_start: bool,
    is_in_comment: bool,
}

impl Highlighter {
    #[inline]
    pub fn take_marks(&mut self, marks: &mut Vec<Mark>) {
        if !marks.is_empty() {
            marks.sort_unstable();
            self.marks.extend(marks.drain(..));
        }
    }

    /// Prints `bytes`, which are at `offset`. What stands between bases is never part of a hit.
    #[inline]
    pub fn print(&mut self, bytes: &[u8], offset: u64, sink: &mut dyn Sink) {
        if self.marks.is_empty() && self.marked_bases == 0 && !self.is_in_hit {
            return sink.text(bytes);
        }
        let mut printed = 0;
        for (index, &byte) in bytes.iter().enumerate() {
            if is_continuation(byte) {
                continue;
            }
            let is_marked = self.is_marked(byte, offset + index as u64);
            if is_marked != self.is_in_hit {
                sink.text(&bytes[printed..index]);
                printed = index;
                if is_marked {
                    self.is_in_hit = true;
                    sink.begin_match();
                } else {
                    self.end_hit(sink);
                }
            }
        }
        sink.text(&bytes[printed..]);
    }

    /// Ends the colour, if it has begun.
    pub fn end_hit(&mut self, sink: &mut dyn Sink) {
        if std::mem::take(&mut self.is_in_hit) {
            sink.end_match();
        }
    }

    /// Takes the next byte, and says whether it is a marked base.
    fn is_marked(&mut self, byte: u8, offset: u64) -> bool {
        while let Some(mark) = self.marks.pop_front_if(|mark| mark.offset <= offset) {
            if mark.offset == offset {
                self.marked_bases = self.marked_bases.max(mark.bases);
                self.is_in_comment = false;
            }
        }
        self.is_in_comment |= self.is_at_line_start && matches!(byte, b';' | b'#');
        self.is_at_line_start = is_line_end(byte);
        self.is_in_comment &= !self.is_at_line_start;
        let is_base = byte > b' ' && !byte.is_ascii_digit() && !self.is_in_comment;
        let is_marked = is_base && self.marked_bases > 0;
        self.marked_bases -= u64::from(is_marked);
        is_marked
    }
}
