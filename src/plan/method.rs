//! The ways in which literals can be matched.

use crate::matcher::hit_queue::HitQueue;
use crate::matcher::literal::textbook::Algorithm;

/// How literals are to be matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Exactly, by whichever matcher suits them. Only this method takes regexes too.
    Auto,
    /// Exactly, by the algorithm that the user named.
    Algorithm(Algorithm),
    /// With up to this many substitutions (Hamming distance).
    Mismatches(usize),
    /// With up to this many substitutions, insertions and deletions (edit distance).
    Edits(usize),
    /// In part: any substring of a pattern matches if it has at least this length.
    Fragments(usize),
}

impl Method {
    /// The command-line option that asks for this method.
    pub fn option(self) -> &'static str {
        match self {
            Method::Auto | Method::Algorithm(_) => "--algorithm",
            Method::Mismatches(_) => "--mismatches",
            Method::Edits(_) => "--errors",
            Method::Fragments(_) => "--fragments",
        }
    }

    /// Whether errors are counted, even if the number allowed is 0.
    pub fn allows_errors(self) -> bool {
        matches!(self, Method::Mismatches(_) | Method::Edits(_))
    }

    /// Whether one site gives a cluster of hits with different ends, of which only the best are
    /// reported.
    pub fn clusters_hits(self) -> bool {
        matches!(self, Method::Edits(1..))
    }

    /// A queue that puts this method's hits in order, and keeps only the best of a cluster.
    pub fn hit_queue(self) -> HitQueue {
        if self.clusters_hits() {
            HitQueue::thinning()
        } else {
            HitQueue::default()
        }
    }
}
