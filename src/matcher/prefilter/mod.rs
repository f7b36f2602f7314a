//! Prefilters find the places where a match could start, so that an automaton has to read only a
//! small part of the haystack.
//!
//! Such a place is a *candidate*. A prefilter may give false positives, but never false negatives.
//! It records candidates as *marks*, one bit for each start, as [`crate::simd`] describes.
//!
//! | File       | Its job                                                                    |
//! |------------|----------------------------------------------------------------------------|
//! | `strategy` | The ways to find candidates, most of which are a vector kernel             |
//! | `rarity`   | Picks the bytes of a single needle that are best to compare                |
//! | `confirm`  | Checks the candidates from hashed windows against hashes of whole needles  |
//! | `choose`   | Shares a set of needles out among strategies                               |
//! | `combined` | [`Prefilter`]: the chosen strategies as one, immutable and shared          |
//! | `cursor`   | Hands out one scanner's candidates, and adapts when there are too many     |
//! | `scanner`  | [`Prefiltered`]: runs an [`Automaton`] from candidate to candidate         |
//!
//! A new way to find candidates is a variant in `strategy`, and a rule for when to use it in
//! `choose`.

mod choose;
mod combined;
mod confirm;
mod cursor;
mod rarity;
mod scanner;
mod strategy;

pub use combined::Prefilter;
pub use rarity::{commonness, rarest_probes};
pub use scanner::{Automaton, Prefiltered};
