//! Prints whole records as they stand in the input, from the tape.

use super::Notes;
use crate::events::SitePrinter;
use crate::input::stream::InputStream;
use std::io;

/// Stretches of the input that are due to be printed. They wait while the tape's block is being read.
#[derive(Default)]
pub struct Due {
    /// Each with whether it opens a record.
    stretches: Vec<(u64, u64, bool)>,
}

impl Due {
    pub fn add(&mut self, start: u64, end: u64, opening: bool) {
        match self.stretches.last_mut() {
            Some((_, last, _)) if *last == start => *last = end,
            _ if start < end => self.stretches.push((start, end, opening)),
            _ => {}
        }
    }

    pub fn print(
        &mut self,
        tape: &mut InputStream<Notes>,
        printer: &mut impl SitePrinter,
    ) -> io::Result<()> {
        for (mut at, end, mut opening) in self.stretches.drain(..) {
            while at < end {
                let bytes = tape.bytes_from(at)?;
                let bytes = &bytes[..(end - at).min(bytes.len() as u64) as usize];
                printer.record(bytes, std::mem::take(&mut opening));
                at += bytes.len() as u64;
                printer.check()?;
            }
        }
        Ok(())
    }
}

/// The record that is being read.
#[derive(Default)]
pub struct Record {
    /// Counted from 1; 0 before the first.
    pub number: u64,
    pub name: Vec<u8>,
    /// The position of its first base among all the codes of the input.
    pub first: u64,
    /// The offset of its header.
    pub start: u64,
    /// The offset up to which it has been printed or passed over.
    pub passed: u64,
    pub has_hit: bool,
    pub counted: bool,
}
