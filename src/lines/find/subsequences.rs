//! `--lcs`: compares a line of any length with each pattern, and keeps none of it.

use crate::matcher::line::Line;
use crate::matcher::subsequence::Comparisons;
use crate::plan::subsequences::{Subsequences, visit_symbols};
use crate::plan::text::Options;
use std::io;

/// How many bytes are turned into symbols at a time.
const BATCH: usize = 8 << 10;

pub struct LineSubsequences<'a> {
    pub comparisons: Comparisons<'a>,
    options: Options,
    bytes: Vec<u8>,
    symbols: Vec<u32>,
}

impl<'a> LineSubsequences<'a> {
    pub fn new(subsequences: &'a Subsequences, options: Options, spells: bool) -> Self {
        LineSubsequences {
            comparisons: subsequences.comparisons(spells),
            options,
            bytes: Vec::new(),
            symbols: Vec::new(),
        }
    }

    pub fn compare(&mut self, line: &mut dyn Line) -> io::Result<()> {
        self.comparisons.reset();
        self.bytes.clear();
        let mut at = line.start();
        loop {
            let piece = line.piece(at)?;
            let length = piece.bytes.len().min(BATCH);
            let is_last = piece.last && length == piece.bytes.len();
            self.bytes.extend_from_slice(&piece.bytes[..length]);
            if is_last {
                self.feed(self.bytes.len());
                return Ok(());
            }
            self.feed(self.bytes.len() - self.options.encoding.partial_length(&self.bytes));
            at += length as u64;
            line.release(at);
        }
    }

    /// Takes `length` bytes from those that are waiting.
    fn feed(&mut self, length: usize) {
        self.symbols.clear();
        visit_symbols(&self.bytes[..length], self.options, |symbol, _| {
            self.symbols.push(symbol);
        });
        self.bytes.drain(..length);
        self.comparisons.feed(&self.symbols);
    }
}
