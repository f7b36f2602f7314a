//! The matcher behind the `sgrep` command: finds fixed strings, one or a million, in a stream of
//! any length.
//!
//! Compile the patterns into a [`Matcher`], then give it a reader, or feed a [`Stream`] chunks as
//! they come. Where the chunks are cut never changes a result.
//!
//! ```
//! let matcher = sgrep::Matcher::new(["GAGC", "AGCGG"])?;
//! let mut stream = matcher.stream();
//! let mut found = Vec::new();
//! for chunk in ["CCATGA", "GCGGTT"] {
//!     stream.feed(chunk.as_bytes(), |hit| found.push((hit.start, hit.end, hit.pattern)));
//! }
//! assert_eq!(found, [(4, 8, 0), (5, 10, 1)]);
//!
//! let mut count = 0;
//! matcher.search(&b"GAGCGAGC"[..], |_| count += 1)?;
//! assert_eq!(count, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature `cli` builds the command. With `default-features = false`, the library has
//! four small dependencies and compiles no C.

#![warn(missing_docs)]
// The library uses only a part of the modules that it shares with the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod convert;
mod counts;
#[cfg(fuzzing)]
#[doc(hidden)]
#[path = "../.fuzz/harness.rs"]
pub mod fuzzing;
#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
mod lines;
#[cfg(feature = "cli")]
mod list;
#[cfg(feature = "cli")]
mod locale;
mod matcher;
#[cfg(feature = "cli")]
mod offset_map;
#[cfg(feature = "cli")]
mod os;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod patterns;
#[cfg(feature = "cli")]
mod pipeline;
#[cfg(feature = "cli")]
mod plan;
#[cfg(feature = "cli")]
mod pool;
#[cfg(feature = "cli")]
mod searcher;
#[cfg(feature = "cli")]
mod sequence;
mod simd;
#[cfg(feature = "cli")]
mod sink;
#[cfg(feature = "cli")]
mod sizes;
mod strings;
#[cfg(feature = "cli")]
mod syntax;
#[cfg(all(test, feature = "cli"))]
mod testing;

pub use api::{Error, Match, Matcher, Stream};

/// The `sgrep` binary's way in, and no part of the library.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn __main(arguments: impl Iterator<Item = Vec<u8>>) -> i32 {
    cli::run(arguments) as i32
}
