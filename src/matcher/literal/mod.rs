//! Matchers for fixed strings.

pub mod aho_corasick;
pub mod dotted;
pub mod kmers;
pub mod knuth_morris_pratt;
pub mod needle_set;
pub mod textbook;
pub mod whole_lines;

use super::prefilter::Prefilter;
use super::{Matcher, Needles};
use crate::matcher::Tuning;

/// The usual machine for fixed strings, none of them empty, with its filter.
pub fn build(needles: Needles, tuning: Tuning) -> Box<dyn Matcher> {
    let prefilter = Some(Prefilter::new(&needles, tuning));
    match needles.len() {
        1 => Box::new(knuth_morris_pratt::Kmp::new(needles, prefilter)),
        _ => Box::new(aho_corasick::AhoCorasick::new(needles, prefilter, tuning)),
    }
}
