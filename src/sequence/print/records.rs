//! Gives the sink whole records, as they stand in the input.

use super::highlight::Highlighter;
use crate::sequence::find::{Record, Stream};
use crate::sink::Sink;
use std::io;
use std::ops::Range;

/// The stretches of the input that are to be printed. They wait until the parser is done with
/// the current block, since earlier text may have to be read back first.
#[derive(Default)]
pub struct PrintQueue {
    stretches: Vec<Stretch>,
    /// The offset of a first mate at the end of the last stretch, which waits for the second.
    pub held_from: Option<u64>,
    highlighter: Highlighter,
}

struct Stretch {
    bytes: Range<u64>,
    starts_record: bool,
}

impl PrintQueue {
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
        self.highlighter.take_marks(&mut record.marks);
    }

    /// Prints and removes all that is not held.
    pub fn print(&mut self, stream: &mut Stream, sink: &mut dyn Sink) -> io::Result<()> {
        let held = self
            .held_from
            .zip(self.stretches.last_mut())
            .map(|(from, last)| Stretch {
                bytes: from..std::mem::replace(&mut last.bytes.end, from),
                starts_record: true,
            });
        for stretch in self.stretches.drain(..) {
            if stretch.starts_record {
                sink.separator();
            }
            let mut at = stretch.bytes.start;
            while at < stretch.bytes.end {
                let bytes = stream.bytes_from(at)?;
                let length = (stretch.bytes.end - at).min(bytes.len() as u64);
                self.highlighter.print(&bytes[..length as usize], at, sink);
                at += length;
                sink.check()?;
            }
            self.highlighter.end_hit(sink);
        }
        self.stretches.extend(held);
        sink.end_batch();
        sink.check()
    }
}
