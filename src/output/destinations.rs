//! Where the sinks of one thread put what they make: standard output, and the tally. On a thread
//! that works ahead, both are in memory.

use super::writer::Writer;
use crate::counts::Counts;
use crate::sink::{Flow, Produced};
use std::cell::{RefCell, RefMut};
use std::io;

/// It is shared, because the reader of a pipe flushes it in the middle of a search, before each
/// read that may wait.
pub struct Destinations {
    stdout: RefCell<Writer>,
    tally: RefCell<Counts>,
}

impl Destinations {
    /// `tallied` is the number of patterns, or 0 if they are not counted.
    pub fn new(stdout: Writer, tallied: usize) -> Destinations {
        Destinations {
            stdout: RefCell::new(stdout),
            tally: RefCell::new(Counts::new(tallied)),
        }
    }

    #[inline]
    pub fn stdout(&self) -> RefMut<'_, Writer> {
        self.stdout.borrow_mut()
    }

    #[inline]
    pub fn tally(&self) -> RefMut<'_, Counts> {
        self.tally.borrow_mut()
    }

    /// Fails once output is being lost.
    #[inline]
    pub fn check(&self) -> io::Result<()> {
        self.stdout().check()
    }

    pub fn flush(&self) {
        self.stdout().flush();
    }
}

/// A sink that puts all that it makes in [`Destinations`]. That gives it a [`Flow`], and so lets
/// any thread work ahead for it.
pub trait Printer {
    fn destinations(&self) -> &Destinations;
}

impl<P: Printer> Flow for P {
    fn check(&self) -> io::Result<()> {
        self.destinations().check()
    }

    fn buffered(&self) -> usize {
        self.destinations().stdout().buffered()
    }

    fn withhold(&mut self) {
        self.destinations().stdout().withhold();
    }

    fn end_withholding(&mut self, keep: bool) {
        self.destinations().stdout().end_withholding(keep);
    }

    fn take(&mut self) -> Option<Produced> {
        let to = self.destinations();
        let tally = to.tally().drain().collect();
        let stdout = to.stdout().take_output()?;
        Some(Produced { stdout, tally })
    }

    fn append(&mut self, produced: &Produced) {
        let to = self.destinations();
        to.stdout().append(&produced.stdout);
        let mut tally = to.tally();
        for &(pattern, count) in &produced.tally {
            tally.add(pattern, count);
        }
    }
}
