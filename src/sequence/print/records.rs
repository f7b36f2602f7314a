//! The record that is being read, and the printing of records as they stand in the input.

use super::highlight::{Mark, Painter};
use crate::output::Writer;
use crate::sequence::find::resume::Stream;
use crate::sink::events::SitePrinter;
use std::cell::RefCell;
use std::io;
use std::ops::Range;

/// The most marks that a record holds. One that must wait for its end is not coloured beyond them.
const MAX_MARKS: usize = 1 << 17;

/// The record that is being read.
#[derive(Default)]
pub struct Record {
    /// False before the first record, and between one that is closed and the next.
    pub is_open: bool,
    pub name: Vec<u8>,
    /// The position of its first base.
    pub first_base: u64,
    /// The offset of its header.
    pub header_offset: u64,
    /// The offset up to which it has been printed or passed over.
    pub handled_to: u64,
    /// Whether the record before may lack its final newline.
    pub may_be_joined: bool,
    pub has_hit: bool,
    /// Whether it has been counted as selected.
    pub selected: bool,
    /// The marks that have not gone to the [`PrintQueue`].
    pub marks: Vec<Mark>,
}

impl Record {
    pub fn mark(&mut self, offset: u64, bases: u64) {
        if self.marks.len() < MAX_MARKS {
            self.marks.push(Mark { offset, bases });
        }
    }
}

/// The stretches of the input that are to be printed. They wait until the parser is done with
/// the current block, since earlier text may have to be read back first.
#[derive(Default)]
pub struct PrintQueue {
    stretches: Vec<Stretch>,
    /// The offset of a first mate at the end of the last stretch, which waits for the second.
    pub held_from: Option<u64>,
    painter: Painter,
}

struct Stretch {
    bytes: Range<u64>,
    starts_record: bool,
}

impl PrintQueue {
    pub fn clear(&mut self) {
        self.stretches.clear();
        self.held_from = None;
        self.painter = Painter::default();
    }

    /// Adds the part of `record` from its `handled_to` up to the offset `end`.
    pub fn add(&mut self, record: &mut Record, end: u64) {
        let starts_record = record.handled_to == record.header_offset;
        if let Some(last) = self.stretches.last_mut()
            && last.bytes.end == record.handled_to
            && !(starts_record && record.may_be_joined)
        {
            last.bytes.end = end;
        } else if record.handled_to < end {
            self.stretches.push(Stretch {
                bytes: record.handled_to..end,
                starts_record,
            });
        }
        self.painter.take_marks(&mut record.marks);
    }

    /// Prints and removes all that is not held. `out` is what `printer` writes to.
    pub fn print(
        &mut self,
        stream: &mut Stream,
        printer: &mut impl SitePrinter,
        out: &RefCell<Writer>,
    ) -> io::Result<()> {
        let held = self
            .held_from
            .zip(self.stretches.last_mut())
            .map(|(from, last)| Stretch {
                bytes: from..std::mem::replace(&mut last.bytes.end, from),
                starts_record: true,
            });
        for stretch in self.stretches.drain(..) {
            if stretch.starts_record {
                printer.begin_record();
            }
            let mut at = stretch.bytes.start;
            while at < stretch.bytes.end {
                let bytes = stream.bytes_from(at)?;
                let length = (stretch.bytes.end - at).min(bytes.len() as u64);
                self.painter.print(&bytes[..length as usize], at, printer);
                at += length;
                out.borrow().check()?;
            }
            self.painter.end_hit(printer);
        }
        self.stretches.extend(held);
        printer.flush()
    }
}
