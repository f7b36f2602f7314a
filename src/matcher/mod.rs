//! The resumable matchers.
//!
//! A [`Machine`] is immutable and shared by threads. A [`Scanner`] is one pass of it over a stream, fed in chunks.
//! Where the stream is cut never changes a result.

pub mod adapter;
pub mod approximate;
mod explain;
pub mod fragments;
pub mod hit_queue;
pub mod known;
pub mod line;
pub mod literal;
mod needles;
mod prefilter;
pub mod regex;
#[cfg(test)]
mod tests;
mod tuning;

pub use explain::Explanation;
pub use needles::{Case, Needles};
pub use tuning::Tuning;

/// A place where a pattern matches. The derived order is the order of output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    pub start: u64,
    pub end: u64,
    pub pattern: u32,
    pub errors: u16,
    /// How much later a match with the same end could start and still be within the errors allowed.
    pub slack: u16,
}

impl Hit {
    pub fn exact(start: u64, end: u64, pattern: u32) -> Hit {
        Hit {
            start,
            end,
            pattern,
            errors: 0,
            slack: 0,
        }
    }

    pub fn shifted(self, by: u64) -> Hit {
        Hit {
            start: self.start + by,
            end: self.end + by,
            ..self
        }
    }
}

/// Takes hits in the order of their ends. It answers with an offset, and has no use for hits that start before
/// it; a scanner may skip them or not.
pub type Sink<'a> = dyn FnMut(Hit) -> u64 + 'a;

/// A sink's answer when it wants every hit.
pub const EVERY_HIT: u64 = 0;
/// A sink's answer when it wants no more.
pub const NO_MORE: u64 = u64::MAX;

pub trait Matcher: Send + Sync {
    fn scanner(&self) -> Box<dyn Scanner + '_>;

    /// A hit depends on no more than this many bytes before its end, and one after.
    fn reach(&self) -> usize;

    /// A bound on the hits that can end at one place.
    fn density(&self) -> usize;

    fn explain(&self, explanation: &mut Explanation);

    /// How much to feed at once, if its hits must be held.
    fn max_chunk(&self) -> usize {
        (32_768 / self.density().max(1)).max(256)
    }
}

pub trait Scanner {
    /// Starts a new stream, whose first byte has offset `at`.
    fn reset(&mut self, at: u64);

    fn feed(&mut self, chunk: &[u8], sink: &mut Sink);

    /// Reports the hits that were waiting for one more byte.
    fn finish(&mut self, _sink: &mut Sink) {}

    /// No hit that is yet to be reported starts before this offset.
    fn settled(&self) -> u64;

    /// Asks the scanner to count hits rather than report them, and says whether it will.
    fn count_only(&mut self) -> bool {
        false
    }

    /// Adds the hits counted silently to `counts`, by pattern.
    fn take_counts(&mut self, _counts: &mut [u64]) {}
}
