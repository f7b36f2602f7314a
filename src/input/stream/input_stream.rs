//! One input as a search sees it: the current block, and behind it whatever the search has not released.

use super::held::{Hold, Overflow};
use super::{BLOCK, Block, Blocks};
use crate::input::decode::Form;
use std::io;

/// Gives the blocks of an input in order, each with the notes that a worker made on it.
pub type Supply<'a, N> = dyn FnMut() -> Option<io::Result<(Block, N)>> + 'a;

pub struct InputStream<'a, N> {
    supply: &'a mut Supply<'a, N>,
    pub block: Block,
    pub notes: N,
    /// The offset of the current block.
    pub base: u64,
    hold: Hold<'a>,
    keep_from: u64,
    /// Lines that end here or later are binary data.
    pub binary_from: Option<u64>,
    pub form: Form,
    /// A failed read ends the input, so that what came before is still searched. The error waits here.
    pub error: Option<io::Error>,
}

impl<'a, N: Default> InputStream<'a, N> {
    pub fn new(supply: &'a mut Supply<'a, N>, overflow: Overflow<'a>) -> Self {
        let (block, notes, form) = Default::default();
        InputStream {
            supply,
            block,
            notes,
            base: 0,
            hold: Hold::new(overflow),
            keep_from: 0,
            binary_from: None,
            form,
            error: None,
        }
    }

    /// The offset after the last byte read.
    #[inline]
    pub fn end(&self) -> u64 {
        self.base + self.block.bytes().len() as u64
    }

    /// Moves to the next block, and says whether there was one.
    pub fn advance(&mut self) -> io::Result<bool> {
        if self.block.last {
            return Ok(false);
        }
        self.hold
            .push(self.block.bytes(), self.base, self.keep_from)?;
        self.base = self.end();
        // The old buffers go back first, so that the next read can use them while they are in the cache.
        (self.block, self.notes) = Default::default();
        match (self.supply)() {
            Some(Ok(next)) => (self.block, self.notes) = next,
            end => {
                (self.error, self.block.last) = (end.and_then(Result::err), true);
                return Ok(false);
            }
        }
        self.form = self.block.form.unwrap_or(self.form);
        self.binary_from = self
            .binary_from
            .or(self.block.binary_from.map(|at| self.base + at as u64));
        Ok(true)
    }

    /// Says that nothing before `at` will be asked for again.
    #[inline]
    pub fn release(&mut self, at: u64) {
        self.keep_from = self.keep_from.max(at);
    }

    /// Some bytes from `at` on; none only if `at` is the end of what has been read.
    #[inline]
    pub fn bytes_from(&mut self, at: u64) -> io::Result<&[u8]> {
        match at.checked_sub(self.base) {
            Some(index) => Ok(&self.block.bytes()[index as usize..]),
            None => self.hold.bytes_from(at),
        }
    }

    /// Some bytes that end at `at`, which is not 0.
    #[inline]
    pub fn bytes_before(&mut self, at: u64) -> io::Result<&[u8]> {
        if at > self.base {
            Ok(&self.block.bytes()[..(at - self.base) as usize])
        } else {
            self.hold.bytes_before(at)
        }
    }

    /// Whether even released text can be had again, at no cost in memory or disk.
    pub fn can_reread(&self) -> bool {
        self.hold.can_reread()
    }

    /// Whether the line that runs on past the current block will turn out binary. Only a file can be read ahead.
    pub fn turns_binary_within_line(&self) -> io::Result<bool> {
        let Some((file, cleaning)) = self.hold.file() else {
            return Ok(false);
        };
        let blocks = Blocks::new(cleaning);
        for index in self.end().div_ceil(BLOCK as u64).. {
            let block = file.block(index, &blocks)?;
            if block.stats.lines > 0 || block.last {
                let end = memchr::memchr(cleaning.terminator, block.bytes());
                return Ok(block
                    .binary_from
                    .zip(end)
                    .is_some_and(|(from, end)| from <= end));
            }
        }
        Ok(false)
    }

    /// Whether more than the window can be held.
    pub fn can_overflow(&mut self) -> bool {
        self.hold.can_overflow()
    }
}
