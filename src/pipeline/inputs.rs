//! Takes the inputs in order.
//!
//! When there are many, any thread searches a file ahead, as one span: a small one, or a compressed
//! one, which threads could not share. Whatever else is large, is no regular file, or prints more
//! than a span can hold waits for its turn.

use super::config::{Config, Summary};
use super::one_input::{InputSearch, write_summary};
use super::outcome::InputOutcome;
use super::queue::{self, Weigh};
use super::totals::Totals;
use super::worker::{Job, Worker};
use crate::input::Input;
use crate::input::decode::{self, Decoding};
use crate::input::walk::{Entry, Kind, Walk};
use crate::os;
use crate::output::Writer;
use crate::searcher::{Destination, ModeSearcher};
use crate::sink::events::Report;
use crate::sink::precomputed::Span;
use std::cell::RefCell;
use std::ops::ControlFlow;

/// A larger file is not searched as one span, but is shared among the threads block by block.
const MAX_ONE_SPAN_FILE: u64 = 4 << 20;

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

/// An input, with its span if it was searched ahead. The span's state is the outcome of the
/// file, or those of its members.
struct Pending {
    entry: Entry,
    span: Option<Span<Vec<InputOutcome>>>,
}

impl Weigh for Pending {
    fn weight(&self) -> usize {
        match &self.span {
            Some(span) => SEARCHED_WEIGHT * span.state.len().max(1) + span.output.memory(),
            None => WAITING_WEIGHT,
        }
    }
}

/// Searches every input, printing to `out`.
pub fn search_all<M: ModeSearcher>(job: &Job<M>, out: &RefCell<Writer>, totals: &mut Totals) {
    let config = job.config;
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
        out,
        totals,
    };
    if threads == 1 {
        for entry in entries {
            let pending = Pending { entry, span: None };
            if in_order.take(pending, || {}).is_break() {
                break;
            }
        }
        return;
    }

    let new_memory = || RefCell::new(Writer::memory(job.sizes.span_output));
    let new_task_runner = || {
        let mut worker = job.new_worker();
        let memory = new_memory();
        move |entry| search_ahead(&mut worker, &memory, entry)
    };
    queue::in_order(threads, entries, new_task_runner, |results| {
        let memory = new_memory();
        while let Some(pending) =
            results.next(|entry| search_ahead(&mut in_order.worker, &memory, entry))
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
fn peek(config: &Config, walk: &mut impl Iterator<Item = Entry>) -> (Vec<Entry>, bool) {
    let mut entries = Vec::new();
    let mut bytes = 0;
    for entry in walk {
        let is_one_more = entries.len() >= FEW_FILES || bytes >= FEW_BYTES;
        if let Kind::File(location) = &entry.kind
            && (location.size <= MAX_ONE_SPAN_FILE || is_long_task(config, &entry))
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

/// Whether a large file may be searched as one span. It must be named as compressed. Its results
/// then come all at once, so nobody may be watching for each.
fn is_long_task(config: &Config, entry: &Entry) -> bool {
    let is_watched =
        config.summary == Summary::None && (config.line_buffered || config.style.terminal);
    let is_packed = decode::without_compression_suffix(&entry.path).len() < entry.path.len()
        || (config.unpacking.opens_archives && decode::is_named_as_archive(&entry.path));
    config.unpacking.decoding != Decoding::None && is_packed && !is_watched
}

/// Searches an entry into `memory`, if it can be one span.
fn search_ahead<M: ModeSearcher>(
    worker: &mut Worker<M>,
    memory: &RefCell<Writer>,
    mut entry: Entry,
) -> Pending {
    let input = open_for_one_span(worker.job.config, &entry);
    let span = input.and_then(|input| make_span(worker, memory, &entry, &input));
    if span.is_some()
        && let Kind::File(location) = &mut entry.kind
    {
        // The file will not be opened again, so its directory need not stay open.
        location.directory = None;
    }
    Pending { entry, span }
}

/// A failure to open is left to be met again, and reported, in the entry's turn.
fn open_for_one_span(config: &Config, entry: &Entry) -> Option<Input> {
    let Kind::File(location) = &entry.kind else {
        return None;
    };
    if !location.regular {
        return None;
    }
    let input = location.open().ok()?;
    let is_small = input.stat.st_size as u64 <= MAX_ONE_SPAN_FILE;
    let suits = is_small || (is_long_task(config, entry) && input.is_packed(&config.unpacking));
    (suits && input.file_type().is_file()).then_some(input)
}

fn make_span<M: ModeSearcher>(
    worker: &mut Worker<M>,
    memory: &RefCell<Writer>,
    entry: &Entry,
    input: &Input,
) -> Option<Span<Vec<InputOutcome>>> {
    let job = worker.job;
    // What has gone into a tally of all inputs cannot be taken back, so such a span is never given up.
    let may_give_up = job.config.summary != Summary::Tally || job.config.tallies_each_input();
    let mut report = Report::default();
    let mut outcomes: Vec<InputOutcome> = Vec::new();
    let search = InputSearch {
        entry,
        input,
        out: memory,
        after_results: false,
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
        let has_too_many = may_give_up && outcomes.len() > MAX_OUTCOMES;
        if is_last || has_too_many || memory.borrow().check().is_err() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    let output = memory.borrow_mut().take_output()?;
    (!may_give_up || outcomes.len() <= MAX_OUTCOMES).then(|| Span {
        bytes: 0..input.stat.st_size as u64,
        output,
        report,
        error: None,
        state: outcomes,
    })
}

/// Whether nothing more is to be searched after this.
fn is_last(config: &Config, outcome: &InputOutcome) -> bool {
    let is_answered = config.summary == Summary::Quiet && outcome.report.count > 0;
    is_answered || outcome.ends_the_run() || os::is_interrupted()
}

/// The thread that keeps order, and alone writes to standard output.
struct InOrder<'a, 't, M: ModeSearcher> {
    worker: Worker<'a, M>,
    out: &'a RefCell<Writer>,
    totals: &'a mut Totals<'t>,
}

impl<M: ModeSearcher> InOrder<'_, '_, M> {
    /// Gives an input its turn. `pause` must idle the other threads, so that a large file can
    /// have them all.
    fn take(&mut self, pending: Pending, pause: impl FnOnce()) -> ControlFlow<()> {
        let Pending { entry, span } = pending;
        let job = self.worker.job;
        let config = job.config;
        let to = Destination {
            out: self.out,
            style: &config.style,
            input: job.input_info(&entry),
            // zgrep runs a grep for each file.
            after_results: self.totals.selected > 0 && !config.unpacking.decoding.is_like_gzip(),
        };
        if let Kind::Loop = entry.kind {
            self.totals.warn_of_loop(to.input.name);
            return ControlFlow::Continue(());
        }
        let tell = &mut |outcome: InputOutcome| {
            if to.out.borrow().check().is_err() {
                return ControlFlow::Break(());
            }
            let is_last = is_last(config, &outcome);
            self.totals.add(&entry, to.input.name, outcome);
            if is_last {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };

        if let Some(span) = span {
            if to.after_results && span.report.opened_group {
                M::separate_groups(to);
            }
            to.out.borrow_mut().append(&span.output);
            return span.state.into_iter().try_for_each(tell);
        }
        match open(&entry, to.out) {
            Ok(input) => {
                let search = InputSearch {
                    entry: &entry,
                    input: &input,
                    out: to.out,
                    after_results: to.after_results,
                };
                let threads = || {
                    pause();
                    config.threads()
                };
                search.run(&mut self.worker, threads, tell)
            }
            Err(_) if !entry.is_wanted() && !decode::is_named_as_archive(&entry.path) => {
                ControlFlow::Continue(())
            }
            Err(error) => {
                let mut outcome = InputOutcome::failed(error);
                if config.unpacking.decoding.is_like_gzip() {
                    // Its grep runs even if its gzip fails.
                    let out = &mut to.out.borrow_mut();
                    write_summary(config, job.patterns, out, to.input, &mut outcome);
                }
                tell(outcome)
            }
        }
    }
}

pub fn open(entry: &Entry, out: &RefCell<Writer>) -> std::io::Result<Input> {
    match &entry.kind {
        Kind::File(location) => {
            // Opening a FIFO waits for its writer.
            if !location.regular {
                out.borrow_mut().flush();
            }
            location.open()
        }
        Kind::Stdin => Input::stdin(),
        Kind::Failed(error) => Err(os::copy_of(error)),
        Kind::Loop => Err(rustix::io::Errno::LOOP.into()),
    }
}
