//! What a searcher knows of the rest of the program: a [`Sink`], which it tells what it finds.
//!
//! The searcher decides what is selected and what is shown of it. The sink decides what becomes of
//! that: `output/` has those that print and count, and `pipeline/mates/` one that pairs reads.
//!
//! | File | Its job |
//! |---|---|
//! | `events` | The values that a sink is given |
//! | `results` | A sink with the count of one input, and the one way to accept work done ahead |
//! | `precomputed`, `pages` | That work, and its output in memory |

mod events;
mod pages;
mod precomputed;
mod results;

pub use events::{InputInfo, LineHead, Occurrence, Part, Pieces, Role, Site, Subject, Verdict};
pub use pages::{PAGE, Pages};
pub use precomputed::{Precomputed, Produced, Report};
pub use results::Results;

use crate::matcher::subsequence::Subsequence;
use std::io;
use std::ops::Range;

/// Takes the events of a search, and ignores those that it has no use for. Patterns are given by
/// their ids.
///
/// A line is `begin_line`, then `names` if they were asked for, then any number of `text`, and last
/// `end_line`. A record is only `text`. It comes in pieces because it may be longer than memory.
///
/// Each thread has a sink of its own, and may be given any part of an input. So a sink keeps
/// nothing from one line or record to the next, except in what its [`Flow`] takes and appends.
#[allow(unused_variables)]
pub trait Sink: Flow {
    /// Comes before the other events of an input, or of a part of one.
    fn begin_input(&mut self, input: InputInfo) {}

    /// Comes before a group of lines, or a record, that does not directly follow the last one.
    fn separator(&mut self) {}

    fn begin_line(&mut self, head: LineHead) {}

    /// The patterns that occur in the line.
    fn names(&mut self, patterns: &mut dyn Iterator<Item = u32>) {}

    /// Part of a line, or of one or more records, as it stands in the input.
    fn text(&mut self, bytes: &[u8]) {}

    /// Says that the text from here on leads up to a match.
    fn before_match(&mut self) {}

    /// Says that the text from here to `end_match` is a match.
    fn begin_match(&mut self) {}

    fn end_match(&mut self) {}

    /// Says that the text from here on follows the line's last match.
    fn after_matches(&mut self) {}

    fn end_line(&mut self) {}

    /// A whole line with nothing marked in it. A sink may have a quicker way for this.
    fn line(&mut self, head: LineHead, bytes: &[u8]) {
        self.begin_line(head);
        self.text(bytes);
        self.end_line();
    }

    /// Each of the `matches` in `text` that is not empty, as a line of its own. `head` has the
    /// offset of `text`. A sink may have a quicker way for this.
    fn matches(&mut self, head: LineHead, text: &[u8], matches: &[Range<usize>]) {
        each_match_as_a_line(self, head, text, matches);
    }

    /// A result of its own, or in a line that lists its occurrences, one that follows all the text.
    fn occurrence(&mut self, occurrence: Occurrence) {}

    /// `letters` gives the bases or residues as they stand in the input, if they were asked for.
    fn site(&mut self, site: Site, letters: &mut Pieces) {}

    fn subsequence(&mut self, subject: Subject, subsequence: Subsequence) {}

    /// Stands for `count` occurrences or sites of a pattern, where their places were not asked for.
    /// If whole records are selected, it says that the pattern hit the one that is ending.
    fn count(&mut self, pattern: u32, count: u64) {}

    /// Comes for each record if the sink is to select them itself, some time before its text.
    fn verdict(&mut self, verdict: Verdict) {}

    /// Says that the records that are ready have all been given. The next may be long in coming.
    fn end_batch(&mut self) {}

    /// Ends an input of which `count` results were selected, and returns its final count.
    /// `was_read` is false if it failed before its first byte.
    fn end_input(&mut self, input: InputInfo, count: u64, was_read: bool) -> u64 {
        count
    }

    /// The same for all the inputs together.
    fn end_run(&mut self, count: u64) -> u64 {
        count
    }
}

/// A searcher's control over what lies behind a sink. The defaults suit a sink that buffers
/// nothing, and for which no thread can work ahead.
#[allow(unused_variables)]
pub trait Flow {
    /// Fails once results are being lost, since there is then no use in going on.
    fn check(&self) -> io::Result<()>;

    /// How many bytes of output are waiting.
    fn buffered(&self) -> usize {
        0
    }

    /// Holds back the output from here on, however much it is, until `end_withholding`.
    fn withhold(&mut self) {}

    /// Lets the withheld output go if it is to be kept, and otherwise discards it.
    fn end_withholding(&mut self, keep: bool) {}

    /// On a thread that works ahead, removes all that has been produced since the last call.
    /// Returns `None` if that did not fit.
    fn take(&mut self) -> Option<Produced> {
        None
    }

    /// Adds what was taken from another sink of the same kind.
    fn append(&mut self, produced: &Produced) {}
}

/// The usual way of [`Sink::matches`].
pub fn each_match_as_a_line<S: Sink + ?Sized>(
    sink: &mut S,
    head: LineHead,
    text: &[u8],
    matches: &[Range<usize>],
) {
    for found in matches.iter().filter(|found| !found.is_empty()) {
        let offset = head.offset + found.start as u64;
        sink.begin_line(LineHead { offset, ..head });
        sink.begin_match();
        sink.text(&text[found.clone()]);
        sink.end_match();
        sink.end_line();
    }
}
