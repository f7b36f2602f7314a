//! Random searches, compared with another program's results: GNU grep's, or an earlier sgrep's.
//!
//! `SGREP_SEED` is the seed of the first case, and `SGREP_CASES` is the number of cases.

mod baseline;
mod gnu;
mod locales;
mod patterns;
mod random;
mod short_text;
