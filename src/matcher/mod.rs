//! The matchers: the algorithms that find patterns in a stream of bytes. They do no I/O.
//!
//! # Matchers, scanners and callbacks
//!
//! A [`Matcher`] is built once from the patterns. It is immutable, and shared by threads. To
//! search, a thread asks it for a [`Scanner`], which holds all that changes during one pass over a
//! stream. The scanner is fed the stream in chunks, and gives each [`Hit`] to a callback,
//! [`OnHit`]:
//!
//! ```text
//! let mut scanner = matcher.scanner();
//! scanner.reset(0);
//! for chunk in chunks {
//!     scanner.feed(chunk, on_hit);
//! }
//! scanner.finish(on_hit);
//! ```
//!
//! Every matcher keeps this contract:
//!
//! - Where the stream is cut into chunks never changes a result. A chunk is not seen again once
//!   `feed` returns, so the scanner's state must carry any match in progress.
//! - Every hit is reported, overlapping ones included, unless the callback declines it. Hits come
//!   in the order of their ends; [`hit_queue`] puts them in the order of output.
//! - A hit depends only on the text near it ([`Matcher::reach`]), so a scanner that starts in the
//!   middle of a stream soon agrees with one that has read it all.
//! - A scanner can say where the earliest hit still to come could start ([`Scanner::settled`]), so
//!   that its caller can discard the text before that.
//! - A scanner's memory depends on the patterns, and not on the length of the stream.
//!
//! # The families
//!
//! | Folder | What it holds |
//! |---|---|
//! | [`literal`] | Fixed strings. Start here, with Knuth-Morris-Pratt and Aho-Corasick |
//! | [`approximate`] | Strings with mismatches, edits or IUPAC codes; guide RNAs beside a PAM |
//! | [`fragments`] | Maximal exact matches: substrings of the haystack that occur in a pattern |
//! | [`motif_regex`] | Regexes for sequence motifs. Their hits are reported late |
//! | [`amplicons`] | PCR products: what lies between the sites of two primers |
//! | [`indicators`] | IOCs: IP addresses, hosts, URLs, email addresses and hashes |
//! | [`regex`] | Regexes. They search by lines, through an interface of their own |
//! | [`prefilter`] | Fast searches for candidates, with false positives but no false negatives |
//! | [`adapter`] | Matchers and scanners that wrap others |
//!
//! `indicators` and `motif_regex` keep a looser contract, which each describes. The hits of
//! `amplicons` and `motif_regex` can be far longer than their patterns, so their scanners also
//! implement [`LongHitScanner`].
//!
//! [`subsequence`] finds longest common subsequences, through an interface of its own. The other
//! files support the families or their callers:
//!
//! | File | What it holds |
//! |---|---|
//! | `needles`, `tuning` | The inputs of most matchers: [`Needles`] and [`Tuning`] |
//! | `explain`, `error` | The facts that `--explain` prints, and the errors that end a search |
//! | `bloom` | A blocked Bloom filter, for several prefilters |
//! | `prefix_lengths` | A table from a hashed prefix to the needle lengths worth trying |
//! | [`suffix_array`] | Suffix and LCP arrays, for `fragments` and for `--explain` |
//! | [`collector`], [`hit_queue`] | Buffers that bound a scanner's hits, and sort them for output |
//! | [`cut`] | Offsets at which a long line or sequence can be split between threads |
//! | [`line`](mod@line) | A line of any length, read in pieces, which `regex` searches |
//!
//! # Adding a matcher
//!
//! 1. Write it in a file of its own, in its family's folder. It need not implement [`Scanner`]
//!    itself: [`prefilter::Prefiltered`] makes one from an automaton that takes a byte at a time,
//!    and [`adapter::lookback::Lookback`] from a function that searches a slice.
//! 2. Choose it, for the patterns and options that it suits, in `plan/literals.rs` (text and
//!    sequences), `plan/text.rs` (text only) or `plan/sequences/` (sequences only).
//! 3. Name it in [`Matcher::explain`], so that `--explain` shows when it is chosen.
//! 4. Test it against the naive search, in its family's file in `tests/`. `assert_finds` there
//!    checks the hits, their order, `settled` and `reach`, at every cut of a small text.

#[cfg(feature = "cli")]
pub mod adapter;
#[cfg(feature = "cli")]
pub mod amplicons;
#[cfg(feature = "cli")]
pub mod approximate;
mod bloom;
#[cfg(feature = "cli")]
pub mod collector;
#[cfg(feature = "cli")]
pub mod cut;
#[cfg(feature = "cli")]
mod error;
mod explain;
#[cfg(feature = "cli")]
pub mod fragments;
#[cfg(feature = "cli")]
pub mod hit_queue;
#[cfg(feature = "cli")]
pub mod indicators;
#[cfg(feature = "cli")]
pub mod line;
pub mod literal;
#[cfg(feature = "cli")]
pub mod motif_regex;
mod needles;
mod prefilter;
mod prefix_lengths;
#[cfg(feature = "cli")]
pub mod regex;
#[cfg(feature = "cli")]
pub mod subsequence;
#[cfg(feature = "cli")]
pub mod suffix_array;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod tuning;

#[cfg(feature = "cli")]
pub use error::{SearchError, SearchResult};
pub use explain::Explanation;
pub use needles::{Case, Needles};
pub use prefilter::commonness;
pub use tuning::Tuning;

/// A place where a pattern matches. The derived order is the order of output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    /// The offset in the stream of the first byte.
    pub start: u64,
    /// The offset just past the last byte.
    pub end: u64,
    /// The id of the pattern, as given to [`Needles::push`].
    pub pattern: u32,
    /// The mismatches or edits between the pattern and the text.
    pub errors: u16,
    /// How much later a match with the same end could start and still be within the errors allowed.
    pub slack: u16,
}

impl Hit {
    /// A hit with no errors.
    pub fn exact(start: u64, end: u64, pattern: u32) -> Hit {
        Hit {
            start,
            end,
            pattern,
            errors: 0,
            slack: 0,
        }
    }

    /// The same hit, `by` bytes later. This turns offsets in a slice into offsets in the stream.
    pub fn shifted(self, by: u64) -> Hit {
        Hit {
            start: self.start + by,
            end: self.end + by,
            ..self
        }
    }
}

/// The callback to which a scanner reports hits, in the order of their ends.
///
/// It returns an offset, to say that it does not want hits that start before it: a callback that
/// only selects lines, for example, can return the start of the next line. This is a hint. A
/// scanner may skip those hits, or report them anyway.
pub type OnHit<'a> = dyn FnMut(Hit) -> u64 + 'a;

/// What a callback returns if it wants every hit.
pub const EVERY_HIT: u64 = 0;
/// What a callback returns if it wants no more hits.
pub const NO_MORE: u64 = u64::MAX;

/// The callback that appends every hit to `hits`.
#[inline]
fn collect_into(hits: &mut Vec<Hit>) -> impl FnMut(Hit) -> u64 {
    move |hit| {
        hits.push(hit);
        EVERY_HIT
    }
}

/// A set of patterns, prepared for searching. The module's documentation gives the contract.
pub trait Matcher: Send + Sync {
    /// A new scanner, at offset 0 of a stream.
    fn scanner(&self) -> Box<dyn Scanner + '_>;

    /// A hit depends on no more than this many bytes before its end, and one after.
    fn reach(&self) -> usize;

    /// An upper bound on the number of hits that can end at one offset.
    fn density(&self) -> usize;

    /// States the algorithm, its prefilter and their memory, for `--explain`.
    fn explain(&self, explanation: &mut Explanation);

    /// How many bytes to feed at once, for a caller that must hold all the hits of a chunk.
    fn max_chunk(&self) -> usize {
        const HITS_PER_CHUNK: usize = 32_768;
        const SHORTEST_CHUNK: usize = 256;
        let hits_per_byte = self.density().max(1);
        (HITS_PER_CHUNK / hits_per_byte).max(SHORTEST_CHUNK)
    }
}

/// The state of one pass of a [`Matcher`] over a stream.
pub trait Scanner {
    /// Forgets any match in progress and starts a new stream, whose first byte has offset `at`.
    fn reset(&mut self, at: u64);

    /// Reads the next bytes of the stream, and reports the hits that they decide.
    fn feed(&mut self, chunk: &[u8], on_hit: &mut OnHit);

    /// Ends the stream, and reports the hits that were waiting to see one more byte.
    fn finish(&mut self, _on_hit: &mut OnHit) {}

    /// No hit that is reported from now on starts before this offset.
    fn settled(&self) -> u64;

    /// Lets the scanner count hits rather than report them. Most go on reporting them.
    fn count_only(&mut self) {}

    /// Visits each pattern that it has counted since the last call, with the count.
    fn take_counts(&mut self, _visit: &mut dyn FnMut(u32, u64)) {}

    /// This scanner, if its hits may be far longer than its patterns.
    fn long_hits(&mut self) -> Option<&mut dyn LongHitScanner> {
        None
    }
}

/// A scanner for amplicons or motif regexes. There is no useful bound on its hits in a chunk, and
/// rescanning a few bytes cannot restore its state.
pub trait LongHitScanner {
    /// Reads only as much of `chunk` as gives about `max_hits` hits, and returns how much that was.
    /// The rest must be fed next.
    fn feed_part(&mut self, chunk: &[u8], max_hits: usize, on_hit: &mut OnHit) -> usize;

    /// Whether a match that began before `text` could extend past its end, even though `text` is
    /// [`Matcher::reach`] bytes long. The scanner must be reset afterwards.
    fn may_exceed_reach(&mut self, _text: &[u8]) -> bool {
        false
    }

    /// How many hits it is holding back because a longer match may still contain them.
    fn held_hits(&self) -> usize {
        0
    }
}
