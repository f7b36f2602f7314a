//! One printer for each format. A printer receives [`crate::events`], and decides nothing.
//!
//! | File | Prints |
//! |---|---|
//! | `grep` | Lines, as grep prints them |
//! | `json_lines` | Lines, as JSON objects |
//! | `sites` | Sites and records of sequences |
//! | `summary` | Counts, file names, the tally and the plan |
//!
//! They share these:
//!
//! | File | Its job |
//! |---|---|
//! | `row` | Writes a flat row of fields, with tabs or as JSON |
//! | `json` | The pieces of an object |
//! | `escape`, `colors` | Text that is safe for a terminal, and `GREP_COLORS` |
//! | `style` | How results should look |
//! | `writer` | The buffer in front of standard output, or of a span |
//! | `console` | Standard error: messages and the progress bar |
//!
//! # Adding an output format
//!
//! 1. Give [`Format`] a variant. The compiler names the places that print: `row`, `summary`, and
//!    `pipeline/mode.rs`, which picks the printer for lines.
//! 2. Write that printer, in a new file here that implements [`crate::events::LinePrinter`]. One is
//!    made afresh for each span, on any thread, so it may keep no state from one line to the next.
//! 3. Add its option (see `cli/options.rs`), and choose it in `cli/resolve/style.rs`.
//! 4. Search `cli/` for `json`, in any case. Those places decide whether a printer is given line
//!    numbers, occurrences and binary text, and which options conflict with it.

pub mod colors;
pub mod console;
pub mod escape;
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
