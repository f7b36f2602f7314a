//! The whole of sequence mode against a naive search, through short reads, a window of a few
//! bytes, and work done ahead.

mod common;
mod letters;
mod naive;
mod regexes;
mod sites_in_pairs;
