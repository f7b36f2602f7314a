//! Work that one thread does ahead of its turn, for the thread that makes the sequential pass.
//!
//! It covers a stretch of an input that can be searched without the text around it:
//!
//! - a whole small file;
//! - the whole lines or records inside a block;
//! - the inside of a line or record that is longer than a block, between two places that no
//!   match comes near (see [`crate::matcher::cut`]).
//!
//! The result carries all that the search of that stretch produced, and has no effect until it is
//! accepted. So it is only ever a short cut: any may be discarded, and its text searched again.

use super::pages::Pages;
use crate::matcher::SearchError;
use std::ops::Range;

/// The result of searching a stretch of an input ahead.
pub struct Precomputed<Resume> {
    /// Offsets in the input.
    pub bytes: Range<u64>,
    pub produced: Produced,
    pub report: Report,
    /// What ended the search of the input, after all of that was produced.
    pub error: Option<SearchError>,
    /// What else the sequential pass needs, to go on as if it had read these bytes itself.
    pub resume: Resume,
}

/// What a sink has made for each of its destinations.
pub struct Produced {
    pub stdout: Pages,
    /// Patterns, each with what to add to its count.
    pub tally: Vec<(u32, u64)>,
}

impl Produced {
    /// How many bytes of memory it takes.
    pub fn memory(&self) -> usize {
        self.stdout.memory() + size_of_val(self.tally.as_slice())
    }
}

/// What the search of one input, or of a part of one, found.
#[derive(Default)]
pub struct Report {
    /// How many lines, occurrences, sites or records were selected. Under `--tally`, hits that
    /// were counted inside a scanner are missing from this.
    pub count: u64,
    /// Whether any text was left out for not being valid in the locale's encoding.
    pub suppressed: bool,
    /// Whether a selected line was suppressed as binary data.
    pub binary_match: bool,
    /// Whether the output starts with a group of lines, or a record, that must be set apart
    /// from any results before it.
    pub opened_group: bool,
    /// Whether a long line was shown as excerpts though none were asked for.
    pub excerpted: bool,
    /// Whether some circular record was too short for some pattern.
    pub short_circle: bool,
    /// If the limit on the count was reached, the offset after the last selected line.
    pub stopped_at: Option<u64>,
    /// What the search had to guess at, or could not search.
    pub notices: Vec<String>,
}
