//! The whole of line mode, through short reads, a window of a few bytes, and work done ahead.

mod common;
mod cuts;
mod queries;
