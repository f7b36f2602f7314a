//! Searches one input, from its first block to its summary.

use super::config::{Config, Summary, When};
use super::large_file::share_blocks;
use super::mode::{Destination, ModeSearcher};
use super::worker::{Job, Worker};
use crate::events::Report;
use crate::input::Input;
use crate::input::decode::{Decoding, Form};
use crate::input::stream::{Block, InputStream, Overflow, Source, Supply};
use crate::input::walk::{Entry, Kind};
use crate::matcher::regex::PerlLimitError;
use crate::output::{InputInfo, Writer, console, summary};
use crate::span::Span;
use std::cell::RefCell;
use std::io;

/// A file of fewer blocks than this is not worth a second thread.
const BLOCKS_TO_SHARE: u64 = 8;

/// How the search of one input went.
#[derive(Default)]
pub struct InputOutcome {
    pub report: Report,
    pub error: Option<io::Error>,
    /// How many bytes were read, after decoding.
    pub bytes: u64,
    pub form: Form,
    /// Whether the input was read to its end.
    pub ended: bool,
}

impl InputOutcome {
    pub fn failed(error: io::Error) -> InputOutcome {
        InputOutcome {
            error: Some(error),
            ..InputOutcome::default()
        }
    }

    /// Whether PCRE2 gave up, after which grep searches no more inputs.
    pub fn ends_the_run(&self) -> bool {
        let cause = self.error.as_ref().and_then(io::Error::get_ref);
        cause.is_some_and(|cause| cause.is::<PerlLimitError>())
    }
}

/// Searches an open input, and prints its results or its summary to `out`.
///
/// `after_results` says whether an earlier input had any. If the input is a large file,
/// `threads` is asked how many threads may share it.
pub fn search_input<M: ModeSearcher>(
    worker: &mut Worker<M>,
    entry: &Entry,
    input: &Input,
    out: &RefCell<Writer>,
    after_results: bool,
    threads: impl FnOnce() -> usize,
) -> InputOutcome {
    let job = worker.job;
    let config = job.config;
    if is_the_output(config, input) {
        let kind = io::ErrorKind::InvalidInput;
        return InputOutcome::failed(io::Error::new(kind, "input file is also the output"));
    }
    let is_regular = input.file_type().is_file();
    let to = Destination {
        out,
        style: &config.style,
        input: InputInfo {
            size: is_regular.then_some(input.stat.st_size as u64),
            ..job.input_info(entry)
        },
        after_results,
    };
    let mut outcome =
        search_source(worker, input, to, threads).unwrap_or_else(InputOutcome::failed);

    let out = &mut *out.borrow_mut();
    if !outcome.ends_the_run() {
        write_summary(config, out, to.input, outcome.report.count);
    }
    if matches!(entry.kind, Kind::Stdin) && outcome.error.is_none() && out.check().is_ok() {
        out.flush();
        outcome.error = leave_stdin(config, input, &outcome).err();
    }
    outcome
}

fn is_the_output(config: &Config, input: &Input) -> bool {
    config.output_file.is_some_and(|output| {
        output.st_dev == input.stat.st_dev && output.st_ino == input.stat.st_ino
    })
}

/// Chooses where the blocks come from, and searches them.
fn search_source<M: ModeSearcher>(
    worker: &mut Worker<M>,
    input: &Input,
    to: Destination,
    threads: impl FnOnce() -> usize,
) -> io::Result<InputOutcome> {
    let job = worker.job;
    let config = job.config;
    let maker = &worker.block_maker;
    let first_carry = worker.searcher.first_carry();
    let mut search = |supply: &mut Supply<M::SpanState>, overflow: Overflow| {
        search_blocks(job, &mut worker.searcher, supply, overflow, to)
    };
    let spill = if config.spill {
        Overflow::Spill
    } else {
        Overflow::Forbidden
    };

    // The results so far go out before anything that might wait.
    let flush = || to.out.borrow_mut().flush();
    if input.size().is_none() {
        flush();
    }
    Ok(match input.source(config.decoding, maker.options)? {
        Source::Pipe(mut reader) => {
            let mut supply = || {
                flush();
                reader.next(maker).map(without_spans)
            };
            search(&mut supply, spill)
        }
        Source::Decoded(receiver) => {
            let mut supply = || {
                if receiver.is_empty() {
                    flush();
                }
                receiver.recv().ok().map(without_spans)
            };
            search(&mut supply, spill)
        }
        Source::File(file) => {
            // Once CRs are dropped, offsets no longer say where text is in the file.
            let overflow = if maker.options.strip_crlf {
                spill
            } else {
                Overflow::Reread(file, maker.options)
            };
            let is_large = file.block_count() >= BLOCKS_TO_SHARE;
            let threads = if is_large { threads() } else { 1 };
            if threads > 1 {
                share_blocks(job, first_carry, file, to.input, threads, |supply| {
                    search(supply, overflow)
                })
            } else {
                let mut blocks = (0..).map(|index| file.block(index, maker));
                search(&mut || blocks.next().map(without_spans), overflow)
            }
        }
    })
}

/// Searches the blocks that `supply` gives, in order.
fn search_blocks<M: ModeSearcher>(
    job: &Job<M>,
    searcher: &mut M,
    supply: &mut Supply<M::SpanState>,
    overflow: Overflow,
    to: Destination,
) -> InputOutcome {
    let mut supply_with_progress = || {
        let next = supply();
        if job.config.progress != When::Never
            && let Some(Ok((block, _))) = &next
        {
            console::add_progress(block.bytes().len() as u64);
        }
        next
    };
    let mut stream = InputStream::new(&mut supply_with_progress, overflow, job.sizes);
    let (report, result) = searcher.search(&mut stream, to);
    InputOutcome {
        report,
        // A failed read explains whatever else went wrong after it.
        error: stream.take_error().or(result.err()),
        bytes: stream.end(),
        form: stream.form(),
        ended: stream.block().last,
    }
}

fn without_spans<State>(block: io::Result<Block>) -> io::Result<(Block, Vec<Span<State>>)> {
    Ok((block?, Vec::new()))
}

fn write_summary(config: &Config, out: &mut Writer, input: InputInfo, count: u64) {
    let style = &config.style;
    match config.summary {
        Summary::Count => summary::write_count(out, style, input, count),
        Summary::FilesWithMatches if count > 0 => summary::write_file_name(out, style, input),
        Summary::FilesWithoutMatch if count == 0 => summary::write_file_name(out, style, input),
        _ => {}
    }
}

/// Leaves standard input where grep would, for whatever reads it next.
fn leave_stdin(config: &Config, input: &Input, outcome: &InputOutcome) -> io::Result<()> {
    let stops_early = config.summary.needs_only_first_result();
    let reached_limit = outcome.report.count >= config.max_count();
    if config.decoding != Decoding::None && (stops_early || reached_limit) {
        // Offsets in decoded text say nothing about the file.
        Ok(())
    } else if stops_early {
        input.leave_at(outcome.bytes)
    } else if let Some(offset) = outcome.report.stopped_at {
        input.leave_at(offset)
    } else if outcome.ended {
        input.leave_at(input.size().unwrap_or(0).max(outcome.bytes))
    } else {
        input.drain()
    }
}
