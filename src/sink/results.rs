//! The results of one input so far, whether they were found here or on another thread.

use super::{InputInfo, Precomputed, Report, Sink};
use crate::matcher::{SearchError, SearchResult};
use std::ops::Range;

pub struct Results<'s> {
    pub sink: &'s mut dyn Sink,
    pub report: Report,
    max_count: u64,
    follows_results: bool,
}

impl<'s> Results<'s> {
    /// Begins an input, of which up to `max_count` results may be selected.
    pub fn new(sink: &'s mut dyn Sink, input: InputInfo, max_count: u64) -> Self {
        sink.begin_input(input);
        Results {
            sink,
            report: Report::default(),
            max_count,
            follows_results: input.follows_results,
        }
    }

    /// How many more may be selected.
    #[inline]
    pub fn room(&self) -> u64 {
        self.max_count.saturating_sub(self.report.count)
    }

    /// Whether `count` more can be selected without reaching the limit. Precomputed work that
    /// would reach it is discarded: the sequential pass decides where to stop.
    #[inline]
    pub fn has_room_for(&self, count: u64) -> bool {
        count < self.room()
    }

    /// Takes precomputed work as if it had been done here, and returns how to go on from it.
    pub fn accept<Resume>(&mut self, work: Precomputed<Resume>) -> SearchResult<Resume> {
        let report = &mut self.report;
        if work.report.opened_group && (self.follows_results || report.count > 0) {
            self.sink.separator();
        }
        self.sink.append(&work.produced);
        report.count += work.report.count;
        report.binary_match |= work.report.binary_match;
        report.excerpted |= work.report.excerpted;
        report.short_circle |= work.report.short_circle;
        self.sink.check()?;
        work.error.map_or(Ok(work.resume), Err)
    }

    /// On a thread that works ahead, packs up the search of `bytes`, unless its output did not fit.
    pub fn into_precomputed<Resume>(
        self,
        bytes: Range<u64>,
        resume: Resume,
        error: Option<SearchError>,
    ) -> Option<Precomputed<Resume>> {
        Some(Precomputed {
            bytes,
            produced: self.sink.take()?,
            report: self.report,
            error,
            resume,
        })
    }
}
