//! The whole of sequence mode against a naive search, through short reads, a window of a few
//! bytes, and spans.

mod common;
mod expressions;
mod letters;
mod naive;
mod sites_in_pairs;
