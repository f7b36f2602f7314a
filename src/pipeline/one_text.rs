//! Searches one text, which is an input or a member of an archive, from its first block to its last.

use super::config::When;
use super::large_file::share_blocks;
use super::outcome::InputOutcome;
use super::worker::{Job, Worker, add_counts};
use crate::input::stream::{
    BgzipFile, Block, BlockMaker, Blocks, InputStream, Overflow, SeekableFile, Supply,
};
use crate::output::console;
use crate::searcher::{Destination, ModeSearcher};
use crate::sink::precomputed::Span;
use std::io;

/// Searches blocks that can be had only in order.
pub fn search_stream<M: ModeSearcher>(
    job: &Job<M>,
    searcher: &mut M,
    blocks: &mut Blocks,
    to: Destination,
) -> InputOutcome {
    let supply = &mut || blocks().map(without_spans);
    search_blocks(job, searcher, supply, spill(job), to)
}

pub fn search_file<M: ModeSearcher>(
    worker: &mut Worker<M>,
    file: SeekableFile,
    threads: usize,
    to: Destination,
) -> InputOutcome {
    let options = worker.block_maker.options;
    // Once CRs are dropped, offsets no longer say where text is in the file.
    let overflow = if options.strip_crlf {
        spill(worker.job)
    } else {
        Overflow::Reread(file, options)
    };
    let job = worker.job;
    // The indexes have no end, because the file may grow. The search stops at a short block.
    let read = |&index: &u64, maker: &BlockMaker| file.block(index, maker);
    with_supply(worker, 0.., read, threads, to, |searcher, _, supply| {
        search_blocks(job, searcher, supply, overflow, to)
    })
}

pub fn search_bgzip<M: ModeSearcher>(
    worker: &mut Worker<M>,
    file: &BgzipFile,
    threads: usize,
    to: Destination,
) -> InputOutcome {
    let job = worker.job;
    let read = |run: &_, maker: &BlockMaker| file.block(run, maker);
    with_supply(
        worker,
        file.runs(),
        read,
        threads,
        to,
        |searcher, maker, runs| {
            let mut rest = None;
            let supply = &mut || {
                if rest.is_none() {
                    match runs()? {
                        Err(error) => rest = file.rest_after(&error),
                        block => return Some(block),
                    }
                }
                rest.as_mut()?.next(maker).map(without_spans)
            };
            search_blocks(job, searcher, supply, spill(job), to)
        },
    )
}

/// Calls `search` with a supply of the blocks that `read` makes of `parts`.
fn with_supply<M: ModeSearcher, Part: Send>(
    worker: &mut Worker<M>,
    parts: impl Iterator<Item = Part> + Send,
    read: impl Fn(&Part, &BlockMaker) -> io::Result<Block> + Sync,
    threads: usize,
    to: Destination,
    search: impl FnOnce(&mut M, &BlockMaker, &mut Supply<M::SpanState>) -> InputOutcome,
) -> InputOutcome {
    let maker = &worker.block_maker;
    let searcher = &mut worker.searcher;
    if threads > 1 {
        let carry = searcher.first_carry();
        let mut outcome = share_blocks(
            worker.job,
            carry,
            parts,
            read,
            to.input,
            threads,
            |supply| search(searcher, maker, supply),
        );
        if worker.job.config.tallies_each_input() {
            add_counts(&mut outcome.counts, worker.job.take_counts());
        }
        outcome
    } else {
        let mut blocks = parts.map(|part| without_spans(read(&part, maker)));
        search(searcher, maker, &mut || blocks.next())
    }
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
        if job.is_over() {
            return None;
        }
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
    let mut counts = Vec::new();
    if job.config.tallies_each_input() {
        counts = searcher.take_counts();
    }
    InputOutcome {
        report,
        counts,
        // A failed read explains whatever else went wrong after it.
        error: stream.take_error().or(result.err()),
        bytes: stream.end(),
        form: stream.form(),
        ended: stream.block().last,
        ..InputOutcome::default()
    }
}

/// What becomes of held text that cannot be read again.
fn spill<M>(job: &Job<M>) -> Overflow<'static> {
    if job.config.spill {
        Overflow::Spill
    } else {
        Overflow::Forbidden
    }
}

fn without_spans<State>(block: io::Result<Block>) -> io::Result<(Block, Vec<Span<State>>)> {
    Ok((block?, Vec::new()))
}
