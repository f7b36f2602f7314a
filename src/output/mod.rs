//! One printer for each format. A printer receives [`crate::events`], and decides nothing.
//!
//! | File | Prints |
//! |---|---|
//! | `grep` | Lines, as grep prints them |
//! | `json_lines` | Lines, as JSON objects |
//! | `sites` | Sites and records of sequences |
//! | `summary` | Counts, file names, the tally and the plan |
//!
//! Whatever is a flat row of fields goes through `row`, which writes it with tabs or as JSON.
//!
//! To add a format, give [`Format`] a variant, and the compiler will name each place that
//! needs it: `row`, `summary`, and `pipeline/mode.rs`, which picks the printer for lines. That
//! printer is a new file here that implements [`crate::events::LinePrinter`]. A printer is made
//! afresh for each span, on any thread, so it may keep no state from one line to the next.

pub mod colors;
pub mod console;
mod escape;
pub mod grep;
mod json;
pub mod json_lines;
mod row;
pub mod sites;
mod style;
pub mod summary;
mod writer;

pub use style::{Format, InputInfo, Style};
pub use writer::Writer;
