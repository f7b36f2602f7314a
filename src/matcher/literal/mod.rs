//! Matchers for fixed strings.

pub mod aho_corasick;
pub mod dotted;
pub mod kmers;
pub mod knuth_morris_pratt;
pub mod needle_set;
pub mod textbook;
pub mod whole_lines;

use super::{Machine, Needles};
use crate::simd::Level;

/// The usual machine for fixed strings, none of them empty, with its filter.
pub fn literal(needles: Needles, level: Level) -> Box<dyn Machine> {
    match needles.len() {
        1 => Box::new(knuth_morris_pratt::Kmp::new(needles, Some(level))),
        _ => Box::new(aho_corasick::AhoCorasick::new(needles, Some(level))),
    }
}
