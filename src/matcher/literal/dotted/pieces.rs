//! The prefilter for needles that have a long piece between their dots.
//!
//! One piece of each such needle is searched for as a fixed string. Where it is found, its needle
//! is a candidate.

use super::ANY;
use crate::matcher::{EVERY_HIT, Explanation, Matcher, Needles, Scanner, Tuning, literal};
use foldhash::fast::RandomState;
use std::cmp::Reverse;
use std::collections::HashMap;

/// A piece this long is rare enough to search for.
const SHORTEST_PIECE: usize = 4;
/// The most needles whose pieces are counted.
const MAX_SAMPLE: usize = 1 << 16;
/// Counts are compared in steps of this size, so that length decides between pieces that are about
/// as rare.
const COUNT_STEP: u32 = 4;

/// A part of a needle that has no dot.
pub struct NeedlePiece<'a> {
    /// Where it starts in its needle.
    pub offset: usize,
    pub bytes: &'a [u8],
}

/// The pieces of `needle` that are long enough to search for.
fn long_pieces(needle: &[u8]) -> impl Iterator<Item = NeedlePiece<'_>> {
    let after_dots = memchr::memchr_iter(ANY, needle).map(|dot| dot + 1);
    let offsets = std::iter::once(0).chain(after_dots);
    offsets
        .zip(needle.split(|&byte| byte == ANY))
        .map(|(offset, bytes)| NeedlePiece { offset, bytes })
        .filter(|piece| piece.bytes.len() >= SHORTEST_PIECE)
}

/// How often each long piece occurs in a sample of the needles.
///
/// A piece that many needles share, such as a domain, is a poor one to search for: each of its hits
/// would make them all candidates.
pub struct PieceCounts<'a>(HashMap<&'a [u8], u32, RandomState>);

impl<'a> PieceCounts<'a> {
    pub fn sample(needles: &'a Needles) -> Self {
        let mut counts = HashMap::default();
        let step = needles.len().div_ceil(MAX_SAMPLE);
        for needle in needles.iter().step_by(step) {
            for piece in long_pieces(needle) {
                *counts.entry(piece.bytes).or_default() += 1;
            }
        }
        PieceCounts(counts)
    }

    /// The long piece of `needle` that the fewest needles share, and of those the longest.
    #[inline]
    pub fn rarest_piece<'n>(&self, needle: &'n [u8]) -> Option<NeedlePiece<'n>> {
        long_pieces(needle).min_by_key(|piece| {
            let count = self.0.get(piece.bytes).copied().unwrap_or(0);
            (count / COUNT_STEP, Reverse(piece.bytes.len()))
        })
    }
}

/// The prefilter.
pub struct Pieces {
    /// Finds the pieces. The id of each is the index of its needle.
    matcher: Box<dyn Matcher>,
    /// By the index of a needle, where its piece starts in it.
    offsets: Vec<u32>,
}

impl Pieces {
    /// Returns `None` if there are no pieces to search for.
    pub fn new(pieces: Needles, offsets: Vec<u32>, tuning: Tuning) -> Option<Pieces> {
        if pieces.is_empty() {
            return None;
        }
        Some(Pieces {
            matcher: literal::build(pieces, tuning),
            offsets,
        })
    }

    pub fn scanner(&self) -> PiecesScanner<'_> {
        PiecesScanner {
            scanner: self.matcher.scanner(),
            offsets: &self.offsets,
        }
    }

    pub fn explain(&self, explanation: &mut Explanation) {
        let name = "the rarest piece of each string, found as follows";
        explanation.add_part("filter", name, size_of_val(self.offsets.as_slice()));
        self.matcher.explain(explanation);
    }
}

/// One thread's search for the pieces.
pub struct PiecesScanner<'a> {
    scanner: Box<dyn Scanner + 'a>,
    offsets: &'a [u32],
}

impl PiecesScanner<'_> {
    /// Calls `found` with the index of each needle that may start in `text`, and with that start.
    #[inline]
    pub fn find_candidates(&mut self, text: &[u8], mut found: impl FnMut(usize, usize)) {
        let offsets = self.offsets;
        self.scanner.reset(0);
        self.scanner.feed(text, &mut |piece| {
            let index = piece.pattern as usize;
            let offset = offsets[index] as usize;
            if let Some(start) = (piece.start as usize).checked_sub(offset) {
                found(index, start);
            }
            EVERY_HIT
        });
    }
}
