//! The ways in which fixed strings can be sought.

use crate::matcher::literal::textbook::Algorithm;

/// How fixed strings are to be matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Auto,
    Algorithm(Algorithm),
    Mismatches(usize),
    Edits(usize),
    Fragments(usize),
}

impl Method {
    /// The option that asks for this.
    pub fn option(self) -> &'static str {
        match self {
            Method::Auto | Method::Algorithm(_) => "--algorithm",
            Method::Mismatches(_) => "--mismatches",
            Method::Edits(_) => "--errors",
            Method::Fragments(_) => "--fragments",
        }
    }

    pub fn allows_errors(self) -> bool {
        matches!(self, Method::Mismatches(_) | Method::Edits(_))
    }

    /// Whether one site matches at several ends, of which only the best make rows.
    pub fn clusters_hits(self) -> bool {
        matches!(self, Method::Edits(1..))
    }
}
