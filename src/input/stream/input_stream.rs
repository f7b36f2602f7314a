//! One input as a search sees it: the current block, and behind it the text that the search
//! has not released.

use super::block::{BLOCK, Block, BlockMaker, BlockStart};
use super::held::{HeldText, Overflow};
use crate::input::decode::Form;
use crate::sink::Precomputed;
use crate::sizes::Sizes;
use std::collections::VecDeque;
use std::io;

/// Gives the blocks of an input in order, each with its precomputed work.
pub type Supply<'a, Resume> =
    dyn FnMut() -> Option<io::Result<(Block, Vec<Precomputed<Resume>>)>> + 'a;

/// All offsets are from the start of the input.
pub struct InputStream<'a, Resume> {
    /// `None` for a stream of one block.
    supply: Option<&'a mut Supply<'a, Resume>>,
    block: Block,
    start: BlockStart,
    /// The work done ahead in the current block that has not been taken, in order.
    precomputed: VecDeque<Precomputed<Resume>>,
    held: HeldText<'a>,
    /// Nothing before this offset will be asked for again.
    keep_from: u64,
    binary_from: Option<u64>,
    form: Form,
    error: Option<io::Error>,
    /// The byte that ends a line.
    pub terminator: u8,
    pub sizes: Sizes,
}

impl<'a, Resume> InputStream<'a, Resume> {
    /// A stream positioned before its first block.
    pub fn new(
        supply: &'a mut Supply<'a, Resume>,
        overflow: Overflow<'a>,
        terminator: u8,
        sizes: Sizes,
    ) -> Self {
        InputStream {
            supply: Some(supply),
            held: HeldText::new(overflow, sizes),
            ..InputStream::of_block(Block::default(), BlockStart::default(), terminator, sizes)
        }
    }

    /// A stream of only `block`, positioned at it, for searching that block ahead.
    pub fn of_block(block: Block, start: BlockStart, terminator: u8, sizes: Sizes) -> Self {
        InputStream {
            supply: None,
            binary_from: start.after(&block).binary_from,
            block,
            start,
            precomputed: VecDeque::new(),
            held: HeldText::new(Overflow::Forbidden, sizes),
            keep_from: 0,
            form: Form::default(),
            error: None,
            terminator,
            sizes,
        }
    }

    pub fn into_block(self) -> Block {
        self.block
    }

    #[inline]
    pub fn block(&self) -> &Block {
        &self.block
    }

    /// The offset of the current block.
    #[inline]
    pub fn base(&self) -> u64 {
        self.start.offset
    }

    /// The offset after the current block.
    #[inline]
    pub fn end(&self) -> u64 {
        self.base() + self.block.bytes().len() as u64
    }

    /// How many line terminators come before the current block.
    pub fn lines_before(&self) -> u64 {
        self.start.lines
    }

    /// Whether the text at `offset` is binary data, as far as has been read.
    #[inline]
    pub fn is_binary_at(&self, offset: u64) -> bool {
        self.binary_from.is_some_and(|from| from <= offset)
    }

    /// What the input looked like at its start.
    pub fn form(&self) -> Form {
        self.form
    }

    /// The error of a failed read. Such a read looks to the search like the end of the input,
    /// so that the text before it is still searched.
    pub fn take_error(&mut self) -> Option<io::Error> {
        self.error.take()
    }

    /// Moves to the next block, and says whether there was one.
    pub fn advance(&mut self) -> io::Result<bool> {
        let Some(supply) = &mut self.supply else {
            return Ok(false);
        };
        if self.block.last {
            return Ok(false);
        }
        self.held
            .push(self.block.bytes(), self.start.offset, self.keep_from)?;
        self.start = self.start.after(&self.block);
        // The old buffers go back first, so that the next read finds them in the cache.
        self.block = Block::default();
        self.precomputed.clear();

        let (block, precomputed) = match supply() {
            Some(Ok(next)) => next,
            end => {
                self.error = end.and_then(Result::err);
                self.block.last = true;
                return Ok(false);
            }
        };
        self.form = block.form.unwrap_or(self.form);
        self.binary_from = self.start.after(&block).binary_from;
        self.block = block;
        self.precomputed = precomputed.into();
        Ok(true)
    }

    /// Where the next precomputed part of the current block starts.
    #[inline]
    pub fn next_precomputed_start(&self) -> Option<u64> {
        self.precomputed.front().map(|work| work.bytes.start)
    }

    /// Takes the next precomputed part, if it starts at `offset`.
    #[inline]
    pub fn take_precomputed_at(&mut self, offset: u64) -> Option<Precomputed<Resume>> {
        self.precomputed
            .pop_front_if(|work| work.bytes.start == offset)
    }

    /// Says that nothing before `at` will be asked for again.
    #[inline]
    pub fn release(&mut self, at: u64) {
        self.keep_from = self.keep_from.max(at);
    }

    /// A chunk of bytes from `at` on, which is empty only if `at` is the end of what has been read.
    #[inline]
    pub fn bytes_from(&mut self, at: u64) -> io::Result<&[u8]> {
        match at.checked_sub(self.base()) {
            Some(index) => Ok(&self.block.bytes()[index as usize..]),
            None => self.held.bytes_from(at),
        }
    }

    /// A chunk of bytes that ends at `at`, which is not 0.
    #[inline]
    pub fn bytes_before(&mut self, at: u64) -> io::Result<&[u8]> {
        if at > self.base() {
            Ok(&self.block.bytes()[..(at - self.base()) as usize])
        } else {
            self.held.bytes_before(at)
        }
    }

    /// Whether even released text can be read again, at no cost in memory or disk.
    pub fn can_reread(&self) -> bool {
        self.held.can_reread()
    }

    /// Whether more than the window can be held. This may make a temporary file, to find out.
    pub fn try_enable_overflow(&mut self) -> bool {
        self.held.try_enable_overflow()
    }

    /// Whether the line that runs on past the current block will turn out to be binary. Only a
    /// file can be read ahead to see; for anything else the answer is no.
    pub fn turns_binary_within_line(&self) -> io::Result<bool> {
        let Overflow::Reread(file, options) = self.held.overflow else {
            return Ok(false);
        };
        let maker = BlockMaker::new(options);
        let mut index = self.end().div_ceil(BLOCK as u64);
        loop {
            let block = file.block(index, &maker)?;
            if block.stats.lines > 0 {
                let line_end = memchr::memchr(options.terminator, block.bytes());
                return Ok(block.binary_from.is_some() && block.binary_from <= line_end);
            }
            if block.last {
                return Ok(false);
            }
            index += 1;
        }
    }
}
