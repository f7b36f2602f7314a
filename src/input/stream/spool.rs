//! A queue of bytes that is in memory while it is short, and past that in a temporary file.

use super::error::Error;
use super::held::{HeldText, Overflow};
use crate::sizes::Sizes;
use std::io;
use std::ops::Range;

/// Indexes count from the first byte that is still held. An error is kept for
/// [`Spool::take_error`], and nothing can be read after it.
pub struct Spool {
    held: HeldText<'static>,
    sizes: Sizes,
    /// The bytes that are wanted, among all that have been pushed.
    wanted: Range<u64>,
    /// Where `held` starts. Bytes are dropped from it in batches, since each drop moves the rest.
    held_from: u64,
    has_failed: bool,
    error: Option<io::Error>,
}

impl Spool {
    /// A spool that keeps `sizes.window` bytes in memory. More is an error, unless it `may_spill`.
    pub fn new(may_spill: bool, sizes: Sizes) -> Spool {
        let overflow = if may_spill {
            Overflow::Spill
        } else {
            Overflow::Forbidden
        };
        Spool {
            held: HeldText::new(overflow, sizes),
            sizes,
            wanted: 0..0,
            held_from: 0,
            has_failed: false,
            error: None,
        }
    }

    pub fn len(&self) -> u64 {
        self.wanted.end - self.wanted.start
    }

    pub fn is_empty(&self) -> bool {
        self.wanted.is_empty()
    }

    pub fn clear(&mut self) {
        self.drop_first(self.len());
        if self.has_failed && self.error.is_none() {
            *self = Spool::new(self.may_spill(), self.sizes);
        }
    }

    pub fn drop_first(&mut self, count: u64) {
        self.wanted.start += count;
    }

    pub fn push(&mut self, bytes: &[u8]) {
        let offset = self.wanted.end;
        self.wanted.end += bytes.len() as u64;
        if self.has_failed {
            return;
        }
        let window = self.sizes.window;
        let held = self.wanted.end - self.held_from;
        if held > window as u64 || held >= 2 * self.len() {
            self.held_from = self.wanted.start;
        }
        if self.len() > window as u64 && !self.may_spill() {
            self.fail(Error::SpoolFull { window }.into());
        } else if let Err(error) = self.held.push(bytes, offset, self.held_from) {
            self.fail(error);
        }
    }

    /// Visits the bytes at `indexes`, in pieces.
    pub fn visit(&mut self, indexes: Range<u64>, visit: &mut dyn FnMut(&[u8])) {
        let mut at = self.wanted.start + indexes.start;
        let end = self.wanted.start + indexes.end;
        while at < end && !self.has_failed {
            match self.held.bytes_from(at) {
                Ok(bytes) => {
                    let length = (end - at).min(bytes.len() as u64);
                    visit(&bytes[..length as usize]);
                    at += length;
                }
                Err(error) => self.fail(error),
            }
        }
    }

    pub fn push_numbers(&mut self, numbers: &[u64]) {
        let bytes = numbers.iter().flat_map(|number| number.to_ne_bytes());
        self.push(&Vec::from_iter(bytes));
    }

    /// The numbers that were pushed at `index`.
    pub fn numbers_at<const COUNT: usize>(&mut self, index: u64) -> [u64; COUNT] {
        let mut numbers = [[0; size_of::<u64>()]; COUNT];
        let bytes = numbers.as_flattened_mut();
        let mut filled = 0;
        self.visit(index..index + bytes.len() as u64, &mut |piece| {
            bytes[filled..][..piece.len()].copy_from_slice(piece);
            filled += piece.len();
        });
        numbers.map(u64::from_ne_bytes)
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub fn take_error(&mut self) -> Option<io::Error> {
        self.error.take()
    }

    fn may_spill(&self) -> bool {
        matches!(self.held.overflow, Overflow::Spill)
    }

    fn fail(&mut self, error: io::Error) {
        self.has_failed = true;
        self.error = Some(error);
    }
}
