//! Has the blocks of one large file read and searched ahead, by several threads.
//!
//! To print, a thread must know the offset and line number at which its block starts, and in
//! sequence mode the record. Those need only a glance at each block before, so they are passed
//! along a [`Relay`] long before those blocks have been searched.

use super::queue::{self, Weigh};
use super::relay::Relay;
use super::worker::{Job, Worker};
use crate::input::stream::{BLOCK, Block, BlockMaker, BlockStart, InputStream, Supply};
use crate::output::{InputInfo, Writer};
use crate::searcher::{Destination, ModeSearcher};
use crate::sink::precomputed::Span;
use std::cell::RefCell;
use std::io;

/// A block with its spans, or the error in reading it.
type SearchedBlock<State> = io::Result<(Block, Vec<Span<State>>)>;

impl<State> Weigh for SearchedBlock<State> {
    fn weight(&self) -> usize {
        let spans = self.iter().flat_map(|(_, spans)| spans);
        BLOCK + spans.map(|span| span.output.memory()).sum::<usize>()
    }
}

/// Calls `search` on this thread with a supply of the file's blocks, each with its spans. `read`
/// makes a block of each of the file's `parts`, on any thread.
pub fn share_blocks<M: ModeSearcher, Part: Send, T>(
    job: &Job<M>,
    first_carry: M::Carry,
    parts: impl Iterator<Item = Part> + Send,
    read: impl Fn(&Part, &BlockMaker) -> io::Result<Block> + Sync,
    input: InputInfo,
    threads: usize,
    search: impl FnOnce(&mut Supply<M::SpanState>) -> T,
) -> T {
    let relay = Relay::new((BlockStart::default(), first_carry));
    let new_task_runner = || {
        let mut searcher = BlockSearcher {
            worker: job.new_worker(),
            out: RefCell::new(Writer::memory(job.sizes.span_output)),
            relay: &relay,
            input,
        };
        let read = &read;
        move |(index, part)| {
            let block = read(&part, &searcher.worker.block_maker);
            searcher.search(index, block)
        }
    };
    queue::in_order(threads, (0..).zip(parts), new_task_runner, |results| {
        // This thread's own searcher is in the middle of the file, so it needs a second.
        let mut run_task = new_task_runner();
        search(&mut || results.next(&mut run_task))
    })
}

/// Searches blocks ahead, on one thread.
struct BlockSearcher<'a, M: ModeSearcher> {
    worker: Worker<'a, M>,
    out: RefCell<Writer>,
    relay: &'a Relay<(BlockStart, M::Carry)>,
    input: InputInfo<'a>,
}

impl<M: ModeSearcher> BlockSearcher<'_, M> {
    fn search(&mut self, index: u64, block: io::Result<Block>) -> SearchedBlock<M::SpanState> {
        let searcher = &mut self.worker.searcher;
        if let Ok(block) = &block {
            searcher.prepare(block);
        }

        // Nothing is passed on after the last block, a failed read or a fault. The search in
        // order will end there, and what lies beyond must not be tallied.
        let mut block_start = None;
        self.relay.take_turn(index, |(start, carry)| {
            let block = block.as_ref().ok()?;
            let carry = searcher.carry_over(block, carry)?;
            block_start = Some(start);
            (!block.last).then(|| (start.after(block), carry))
        });
        let block = block?;
        let Some(start) = block_start else {
            return Ok((block, Vec::new()));
        };

        let job = self.worker.job;
        let to = Destination {
            out: &self.out,
            style: &job.config.style,
            input: self.input,
            after_results: false,
        };
        let mut stream = InputStream::of_block(block, start, job.sizes);
        let spans = searcher.search_ahead(&mut stream, to);
        Ok((stream.into_block(), spans))
    }
}
