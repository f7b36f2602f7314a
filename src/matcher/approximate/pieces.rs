//! Cuts a needle into pieces, and records where in its needle a seed lies.
//!
//! By the pigeonhole principle, if a needle is cut into one piece more than the errors allowed,
//! every match contains at least one piece exactly. A string that is searched for on those grounds
//! is a *seed*.

use std::ops::Range;

/// Where a seed lies in its needle.
#[derive(Clone, Copy)]
pub struct Seed {
    /// The needle's index.
    pub needle: u32,
    /// How many symbols of the needle follow the seed.
    pub following: u32,
}

/// What a search for seeds finds. A needle is given by its index.
pub enum Finding {
    /// A seed, and where its needle would end if it matched without insertions or deletions.
    Seed { needle: usize, end: usize },
    /// A match that needs no more verifying.
    Match {
        needle: usize,
        end: usize,
        length: usize,
        errors: u16,
    },
}

/// Cuts `length` symbols into `count` nearly equal pieces.
pub fn pieces(length: usize, count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).map(move |piece| {
        let start = piece * length / count;
        let end = (piece + 1) * length / count;
        start..end
    })
}
