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

#![warn(missing_docs)]

mod api;
mod cli;
mod convert;
mod counts;
#[cfg(fuzzing)]
#[doc(hidden)]
#[path = "../.fuzz/harness.rs"]
pub mod fuzzing;
mod input;
mod lines;
mod list;
mod locale;
mod matcher;
mod offset_map;
mod os;
mod output;
mod patterns;
mod pipeline;
mod plan;
mod pool;
mod searcher;
mod sequence;
mod simd;
mod sink;
mod sizes;
mod strings;
mod syntax;
#[cfg(test)]
mod testing;

pub use api::{Error, Match, Matcher, Stream};

/// The `sgrep` binary's way in, and no part of the library. Call it before starting any thread.
#[doc(hidden)]
pub fn __main(arguments: impl Iterator<Item = Vec<u8>>) -> i32 {
    cli::run(arguments) as i32
}
