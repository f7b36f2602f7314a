//! Takes the inputs in order.
//!
//! When there are many, any thread searches a whole file ahead: a small one, or a compressed one,
//! which threads could not share. Whatever else is large, is no regular file, or prints more than
//! can be held waits for its turn.

use super::config::Config;
use super::job::{Job, Worker};
use super::one_input::InputSearch;
use super::outcome::InputOutcome;
use super::queue::{self, Weigh};
use super::totals::Totals;
use crate::input::Input;
use crate::input::decode::{self, Decoding};
use crate::input::walk::{Kind, Walk, WalkEntry};
use crate::os;
use crate::output::{Destinations, Sinks, Summary};
use crate::searcher::Searcher;
use crate::sink::{InputInfo, Precomputed, Report, Results, Sink};
use std::ops::ControlFlow;

/// A larger file is not searched ahead as a whole, but is shared among the threads block by block.
const MAX_WHOLE_FILE: u64 = 4 << 20;

/// Threads are worth starting if there are more inputs after this many files, or bytes.
const FEW_FILES: usize = 16;
const FEW_BYTES: u64 = 1 << 20;

/// An archive with more members than this to speak of waits for its turn.
const MAX_OUTCOMES: usize = 256;

/// What each outcome of a searched file weighs in the queue.
const SEARCHED_WEIGHT: usize = 4 << 10;

/// What an input that must wait weighs. It holds its directory open, so few may be waiting.
const WAITING_WEIGHT: usize = 384 << 10;

/// The files that may be open whatever the threads: the standard streams, the directories that the
/// walk is inside, and those of the tasks that are fetched and not started.
const SHARED_OPEN_FILES: u64 = 48;
/// Each thread may add an input, a temporary file, and the directories of a few that are waiting.
const OPEN_FILES_PER_THREAD: u64 = 6;

/// An input, with the work on it if it was searched ahead. That ends with the outcome of the file,
/// or those of its members.
struct Pending {
    entry: WalkEntry,
    work: Option<Precomputed<Vec<InputOutcome>>>,
}

impl Weigh for Pending {
    fn weight(&self) -> usize {
        match &self.work {
            Some(work) => SEARCHED_WEIGHT * work.resume.len().max(1) + work.produced.memory(),
            None => WAITING_WEIGHT,
        }
    }
}

/// Searches every input, each thread with a searcher from `new_searcher`.
pub fn search_all<S: Searcher>(
    config: &Config,
    new_searcher: &(dyn Fn() -> S + Sync),
    sinks: Sinks,
    out: &Destinations,
    totals: &mut Totals,
) {
    let job = &Job::new(config, Some(sinks), new_searcher);
    let mut walk = Walk::new(&config.operands, &config.walk).fuse();
    let (first_entries, are_many) = peek(config, &mut walk);
    let entries = first_entries.into_iter().chain(walk);
    let threads = if are_many {
        config.threads().min(threads_within_open_files())
    } else {
        1
    };
    let mut in_order = InOrder {
        worker: job.new_worker(),
        sink: &mut *sinks.sink(out),
        out,
        totals,
    };

    if threads == 1 {
        for entry in entries {
            let pending = Pending { entry, work: None };
            if in_order.take(pending, || {}).is_break() {
                break;
            }
        }
        return;
    }

    let new_task_runner = || {
        let mut worker = job.new_worker();
        let buffer = job.new_buffer(sinks);
        move |entry| search_ahead(&mut worker, sinks, &buffer, entry)
    };
    queue::in_order(threads, entries, new_task_runner, |results| {
        let buffer = job.new_buffer(sinks);
        while let Some(pending) =
            results.next(|entry| search_ahead(&mut in_order.worker, sinks, &buffer, entry))
        {
            if in_order.take(pending, || results.pause()).is_break() {
                break;
            }
        }
        job.end();
    });
}

fn threads_within_open_files() -> usize {
    let spare = os::max_open_files().saturating_sub(SHARED_OPEN_FILES);
    usize::try_from(spare / OPEN_FILES_PER_THREAD).map_or(usize::MAX, |threads| threads.max(1))
}

/// Takes the first entries, and says whether there are enough to share among threads.
fn peek(config: &Config, walk: &mut impl Iterator<Item = WalkEntry>) -> (Vec<WalkEntry>, bool) {
    let mut entries = Vec::new();
    let mut bytes = 0;
    for entry in walk {
        let is_one_more = entries.len() >= FEW_FILES || bytes >= FEW_BYTES;
        if let Kind::File(location) = &entry.kind
            && (location.size <= MAX_WHOLE_FILE || is_long_task(config, &entry))
        {
            bytes += location.size;
        }
        entries.push(entry);
        if is_one_more {
            return (entries, true);
        }
    }
    (entries, false)
}

/// Whether a large file may be searched ahead as a whole. It must be named as compressed. Its results
/// then come all at once, so nobody may be watching for each.
fn is_long_task(config: &Config, entry: &WalkEntry) -> bool {
    let is_watched =
        config.style.summary == Summary::None && (config.line_buffered || config.style.terminal);
    let is_packed = decode::without_compression_suffix(&entry.path).len() < entry.path.len()
        || (config.unpacking.opens_archives && decode::is_named_as_archive(&entry.path));
    config.unpacking.decoding != Decoding::None && is_packed && !is_watched
}

/// Searches a whole file into `buffer`, if it suits that.
fn search_ahead<S: Searcher>(
    worker: &mut Worker<S>,
    sinks: Sinks,
    buffer: &Destinations,
    mut entry: WalkEntry,
) -> Pending {
    let input = open_if_whole(worker.job.config, &entry);
    let work = input.and_then(|input| search_whole(worker, sinks, buffer, &entry, &input));
    if work.is_some()
        && let Kind::File(location) = &mut entry.kind
    {
        // The file will not be opened again, so its directory need not stay open.
        location.directory = None;
    }
    Pending { entry, work }
}

/// A failure to open is left to be met again, and reported, in the entry's turn.
fn open_if_whole(config: &Config, entry: &WalkEntry) -> Option<Input> {
    let Kind::File(location) = &entry.kind else {
        return None;
    };
    if !location.regular {
        return None;
    }
    let input = location.open().ok()?;
    let is_small = input.stat.st_size as u64 <= MAX_WHOLE_FILE;
    let suits = is_small || (is_long_task(config, entry) && input.is_packed(&config.unpacking));
    (suits && input.file_type().is_file()).then_some(input)
}

fn search_whole<S: Searcher>(
    worker: &mut Worker<S>,
    sinks: Sinks,
    buffer: &Destinations,
    entry: &WalkEntry,
    input: &Input,
) -> Option<Precomputed<Vec<InputOutcome>>> {
    let job = worker.job;
    let sink = &mut *sinks.sink(buffer);
    let mut report = Report::default();
    let mut outcomes: Vec<InputOutcome> = Vec::new();
    let search = InputSearch {
        entry,
        input,
        info: job.config.input_info(entry),
        sink,
        flush: &|| {},
    };
    let _ = search.run(worker, || 1, &mut |outcome| {
        report.opened_group |= outcome.report.opened_group;
        let is_last = is_last(job.config, &outcome) || job.is_over();
        match outcomes.last_mut() {
            Some(last) if last.is_plain() && outcome.is_plain() => {
                last.report.count += outcome.report.count;
                last.bytes += outcome.bytes;
            }
            _ => outcomes.push(outcome),
        }
        if is_last || outcomes.len() > MAX_OUTCOMES || buffer.check().is_err() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    let produced = sink.take()?;
    (outcomes.len() <= MAX_OUTCOMES).then_some(Precomputed {
        bytes: 0..input.stat.st_size as u64,
        produced,
        report,
        error: None,
        resume: outcomes,
    })
}

/// Whether nothing more is to be searched after this.
fn is_last(config: &Config, outcome: &InputOutcome) -> bool {
    let is_answered = config.style.summary.is_answered_by(outcome.report.count);
    is_answered || outcome.ends_the_run() || os::is_interrupted()
}

/// The thread that keeps order, and alone writes to standard output.
struct InOrder<'a, 't, S> {
    worker: Worker<'a, S>,
    sink: &'a mut dyn Sink,
    out: &'a Destinations,
    totals: &'a mut Totals<'t>,
}

impl<S: Searcher> InOrder<'_, '_, S> {
    /// Gives an input its turn. `pause` must idle the other threads, so that a large file can
    /// have them all.
    fn take(&mut self, pending: Pending, pause: impl FnOnce()) -> ControlFlow<()> {
        let Pending { entry, work } = pending;
        let config = self.worker.job.config;
        let info = InputInfo {
            follows_results: self.totals.selected > 0 && config.rules.separates_inputs,
            ..config.input_info(&entry)
        };
        if let Kind::Loop = entry.kind {
            self.totals.warn_of_loop(info.name);
            return ControlFlow::Continue(());
        }

        let on_outcome = &mut |outcome: InputOutcome| {
            if self.out.check().is_err() {
                return ControlFlow::Break(());
            }
            let is_last = is_last(config, &outcome);
            self.totals.add(&entry, info.name, outcome);
            if is_last {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        if let Some(work) = work {
            // `-m` is a limit on each input, and has been applied to this one.
            return match Results::new(self.sink, info, u64::MAX).accept(work) {
                Ok(outcomes) => outcomes.into_iter().try_for_each(on_outcome),
                Err(_) => ControlFlow::Break(()),
            };
        }
        let flush = &|| self.out.flush();
        match open(&entry, flush) {
            Ok(input) => {
                let search = InputSearch {
                    entry: &entry,
                    input: &input,
                    info,
                    sink: self.sink,
                    flush,
                };
                let threads = || {
                    pause();
                    config.threads()
                };
                search.run(&mut self.worker, threads, on_outcome)
            }
            Err(_) if !entry.is_wanted() && !decode::is_named_as_archive(&entry.path) => {
                ControlFlow::Continue(())
            }
            Err(error) => {
                let mut outcome = InputOutcome::failed(error);
                if config.rules.summarizes_unopened {
                    outcome.summarize(info, self.sink);
                }
                on_outcome(outcome)
            }
        }
    }
}

/// `flush` is called first if opening may wait.
pub fn open(entry: &WalkEntry, flush: &dyn Fn()) -> std::io::Result<Input> {
    match &entry.kind {
        Kind::File(location) => {
            // Opening a FIFO waits for its writer.
            if !location.regular {
                flush();
            }
            location.open()
        }
        Kind::Stdin => Input::stdin(),
        Kind::Failed(error) => Err(os::copy_of(error)),
        Kind::Loop => Err(rustix::io::Errno::LOOP.into()),
    }
}
