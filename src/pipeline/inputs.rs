//! Takes the inputs in order.
//!
//! When there are many, any thread searches a small file ahead, as one span. Whatever is large,
//! is no regular file, or prints more than a span can hold waits for its turn.

use super::config::Summary;
use super::mode::{Destination, ModeSearcher};
use super::one_input::{InputOutcome, search_input};
use super::queue::{self, Weigh};
use super::totals::Totals;
use super::worker::{Job, Worker};
use crate::input::Input;
use crate::input::decode::Form;
use crate::input::walk::{Entry, Kind, Walk};
use crate::output::Writer;
use crate::span::Span;
use std::cell::RefCell;
use std::io;
use std::ops::ControlFlow;

/// A larger file is not searched as one span, but is shared among the threads block by block.
const MAX_ONE_SPAN_FILE: u64 = 4 << 20;

/// Threads are worth starting if there are more inputs after this many files, or bytes.
const FEW_FILES: usize = 16;
const FEW_BYTES: u64 = 1 << 20;

/// What a searched file weighs in the queue, besides its output.
const SEARCHED_WEIGHT: usize = 4 << 10;

/// What an input that must wait weighs. It holds its directory open, so few may be waiting.
const WAITING_WEIGHT: usize = 384 << 10;

/// An input, with its span if it was searched ahead. The span's state is the file's form.
struct Pending {
    entry: Entry,
    span: Option<Span<Form>>,
}

impl Weigh for Pending {
    fn weight(&self) -> usize {
        match &self.span {
            Some(span) => SEARCHED_WEIGHT + span.output.memory(),
            None => WAITING_WEIGHT,
        }
    }
}

/// Searches every input, printing to `out`.
pub fn search_all<M: ModeSearcher>(job: &Job<M>, out: &RefCell<Writer>, totals: &mut Totals) {
    let config = job.config;
    let mut walk = Walk::new(&config.operands, &config.walk).fuse();
    let (first_entries, are_many) = peek(&mut walk);
    let entries = first_entries.into_iter().chain(walk);
    let threads = if are_many { config.threads() } else { 1 };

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
    });
}

/// Takes the first entries, and says whether there are enough to share among threads.
fn peek(walk: &mut impl Iterator<Item = Entry>) -> (Vec<Entry>, bool) {
    let mut entries = Vec::new();
    let mut bytes = 0;
    for entry in walk {
        let is_one_more = entries.len() >= FEW_FILES || bytes >= FEW_BYTES;
        if let Kind::File(location) = &entry.kind
            && location.size <= MAX_ONE_SPAN_FILE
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

/// Searches an entry into `memory`, if it is a small file.
fn search_ahead<M: ModeSearcher>(
    worker: &mut Worker<M>,
    memory: &RefCell<Writer>,
    mut entry: Entry,
) -> Pending {
    let span = open_small_file(&entry).and_then(|input| {
        let outcome = search_input(worker, &entry, &input, memory, false, || 1);
        Some(Span {
            bytes: 0..outcome.bytes,
            output: memory.borrow_mut().take_output()?,
            report: outcome.report,
            error: outcome.error,
            state: outcome.form,
        })
    });
    if span.is_some()
        && let Kind::File(location) = &mut entry.kind
    {
        // The file will not be opened again, so its directory need not stay open.
        location.directory = None;
    }
    Pending { entry, span }
}

/// A failure to open is left to be met again, and reported, in the entry's turn.
fn open_small_file(entry: &Entry) -> Option<Input> {
    let Kind::File(location) = &entry.kind else {
        return None;
    };
    if !location.regular {
        return None;
    }
    let input = location.open().ok()?;
    let is_small = input.file_type().is_file() && input.stat.st_size as u64 <= MAX_ONE_SPAN_FILE;
    is_small.then_some(input)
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
            after_results: self.totals.selected > 0,
        };
        if let Kind::Loop = entry.kind {
            self.totals.warn_of_loop(to.input.name);
            return ControlFlow::Continue(());
        }

        let outcome = match span {
            Some(span) => write_span::<M>(span, to),
            None => self.search_now(&entry, to.after_results, || {
                pause();
                config.threads()
            }),
        };
        if self.out.borrow().check().is_err() {
            return ControlFlow::Break(());
        }
        let is_answered = config.summary == Summary::Quiet && outcome.report.count > 0;
        let is_last = is_answered || outcome.ends_the_run();
        self.totals.add(&entry, to.input.name, outcome);
        if is_last {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn search_now(
        &mut self,
        entry: &Entry,
        after_results: bool,
        threads: impl FnOnce() -> usize,
    ) -> InputOutcome {
        let opened = match &entry.kind {
            Kind::File(location) => {
                // Opening a FIFO waits for its writer.
                if !location.regular {
                    self.out.borrow_mut().flush();
                }
                location.open()
            }
            Kind::Stdin => Input::stdin(),
            Kind::Failed(error) => Err(copy_of(error)),
            Kind::Loop => return InputOutcome::default(),
        };
        match opened {
            Ok(input) => {
                let worker = &mut self.worker;
                search_input(worker, entry, &input, self.out, after_results, threads)
            }
            Err(error) => InputOutcome::failed(error),
        }
    }
}

/// Writes the output of a file that was searched ahead, and returns how that went.
fn write_span<M: ModeSearcher>(span: Span<Form>, to: Destination) -> InputOutcome {
    if to.after_results && span.report.opened_group {
        M::separate_groups(to);
    }
    to.out.borrow_mut().append(&span.output);
    InputOutcome {
        report: span.report,
        error: span.error,
        bytes: span.bytes.end,
        form: span.state,
        ..InputOutcome::default()
    }
}

fn copy_of(error: &io::Error) -> io::Error {
    match error.raw_os_error() {
        Some(code) => io::Error::from_raw_os_error(code),
        None => io::Error::other(error.to_string()),
    }
}
