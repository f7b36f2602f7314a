//! The whole of line mode, through short reads, a window of a few bytes, and spans.

mod common;
mod cuts;
mod queries;
