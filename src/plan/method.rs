//! The ways in which fixed strings can be sought.

use crate::matcher::hit_queue::HitQueue;
use crate::matcher::literal::textbook::Algorithm;

/// How fixed strings are to be matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Exactly, by whichever matcher suits them. Only this method takes regular expressions too.
    Auto,
    /// Exactly, by the algorithm that the user named.
    Algorithm(Algorithm),
    /// With up to this many substitutions.
    Mismatches(usize),
    /// With up to this many substitutions, insertions and deletions.
    Edits(usize),
    /// In part: any piece of a pattern matches if it has at least this length.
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

    /// A queue that turns this method's hits into rows.
    pub fn hit_queue(self) -> HitQueue {
        if self.clusters_hits() {
            HitQueue::thinning()
        } else {
            HitQueue::new()
        }
    }
}
