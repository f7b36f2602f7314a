//! Matchers for fixed strings.
//!
//! Two of them do most of the work, and [`build`] chooses between them:
//!
//! - [`knuth_morris_pratt`], for one string.
//! - [`aho_corasick`], which is the same idea for any number of strings.
//!
//! The others suit special cases, which `plan/` recognises:
//!
//! - [`whole_lines`], for many strings that must each be a whole line.
//! - [`words`], for many short strings that must each be a word.
//! - [`kmers`], for many k-mers of one length.
//! - [`dotted`], for many strings in which a dot stands for any character.
//! - [`textbook`], for the classic algorithms that `--algorithm` names.
//!
//! [`needle_set`] is the hash table behind `whole_lines` and `words`. A new matcher for fixed
//! strings gets a file here, or in `textbook/` if it is only to be chosen by name.

pub mod aho_corasick;
#[cfg(feature = "cli")]
pub mod dotted;
#[cfg(feature = "cli")]
pub mod kmers;
pub mod knuth_morris_pratt;
pub mod needle_set;
#[cfg(feature = "cli")]
pub mod textbook;
#[cfg(feature = "cli")]
pub mod whole_lines;
#[cfg(feature = "cli")]
pub mod words;

use super::prefilter::Prefilter;
use super::{Matcher, Needles, Tuning};
use aho_corasick::AhoCorasick;
use knuth_morris_pratt::KnuthMorrisPratt;

/// The usual matcher for fixed strings, with its prefilter. No needle may be empty.
pub fn build(needles: Needles, tuning: Tuning) -> Box<dyn Matcher> {
    let prefilter = Some(Prefilter::new(&needles, tuning));
    if needles.len() == 1 {
        Box::new(KnuthMorrisPratt::new(needles, prefilter))
    } else {
        Box::new(AhoCorasick::new(needles, prefilter, tuning))
    }
}
