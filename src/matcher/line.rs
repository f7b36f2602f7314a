//! One line of text, of any length, as matchers see it: in pieces, at offsets in the input.

use std::io;
use std::ops::Range;

pub struct Piece<'a> {
    pub bytes: &'a [u8],
    /// Whether the line ends with these bytes. Only a last piece can be empty.
    pub last: bool,
}

/// A line without its terminator.
pub trait Line {
    fn start(&self) -> u64;

    /// Some bytes from `at` on. This may block on a read.
    fn piece(&mut self, at: u64) -> io::Result<Piece<'_>>;

    /// Some bytes that end at `at`; none only at the start of the line.
    fn before(&mut self, at: u64) -> io::Result<&[u8]>;

    /// Says that matching needs nothing before `at` any more.
    fn release(&mut self, _at: u64) {}

    /// Visits, piece by piece, the part of `range` that is within the line.
    fn visit(&mut self, range: Range<u64>, visit: &mut dyn FnMut(&[u8])) -> io::Result<()> {
        let mut at = range.start.max(self.start());
        while at < range.end {
            let piece = self.piece(at)?;
            let length = (range.end - at).min(piece.bytes.len() as u64);
            visit(&piece.bytes[..length as usize]);
            if piece.last {
                break;
            }
            at += length;
        }
        Ok(())
    }

    /// Replaces `copy` with the part of `range` that is within the line.
    fn copy(&mut self, range: Range<u64>, copy: &mut Vec<u8>) -> io::Result<()> {
        copy.clear();
        self.visit(range, &mut |bytes| copy.extend_from_slice(bytes))
    }
}

/// A line that is all in memory.
pub struct SliceLine<'a> {
    pub bytes: &'a [u8],
    pub start: u64,
}

impl Line for SliceLine<'_> {
    fn start(&self) -> u64 {
        self.start
    }

    fn piece(&mut self, at: u64) -> io::Result<Piece<'_>> {
        let index = (at - self.start) as usize;
        Ok(Piece {
            bytes: self.bytes.get(index..).unwrap_or_default(),
            last: true,
        })
    }

    fn before(&mut self, at: u64) -> io::Result<&[u8]> {
        Ok(&self.bytes[..(at - self.start) as usize])
    }
}
