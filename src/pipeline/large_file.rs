//! Has the blocks of one large file read and searched ahead, by several threads.
//!
//! To print, a thread must know the offset and line number at which its block starts, and in
//! sequence mode the record. Those need only a glance at each block before, so they are passed
//! along a [`Relay`] long before those blocks have been searched.

use super::job::{Job, Worker};
use super::queue::{self, Weigh};
use super::relay::Relay;
use crate::input::stream::{BLOCK, Block, BlockMaker, BlockStart, InputStream};
use crate::output::{Destinations, Sinks};
use crate::searcher::Searcher;
use crate::sink::{InputInfo, Precomputed};

/// A block with the work that was done ahead in it, or why it could not be read.
pub type SearchedBlock<Resume, E> = Result<(Block, Vec<Precomputed<Resume>>), E>;

/// Gives the searched blocks of a file in order.
pub type SearchedBlocks<'a, Resume, E> = dyn FnMut() -> Option<SearchedBlock<Resume, E>> + 'a;

/// A block in which no work was done ahead.
pub fn unsearched<Resume, E>(block: Result<Block, E>) -> SearchedBlock<Resume, E> {
    Ok((block?, Vec::new()))
}

impl<Resume, E> Weigh for SearchedBlock<Resume, E> {
    fn weight(&self) -> usize {
        let precomputed = self.iter().flat_map(|(_, precomputed)| precomputed);
        BLOCK
            + precomputed
                .map(|work| work.produced.memory())
                .sum::<usize>()
    }
}

/// Calls `search` on this thread with the file's blocks. `read` makes a block of each of the file's
/// `parts`, on any thread.
pub fn share_blocks<S: Searcher, Part: Send, E: Send, T>(
    job: &Job<S>,
    parts: impl Iterator<Item = Part> + Send,
    read: impl Fn(&Part, &BlockMaker) -> Result<Block, E> + Sync,
    input: InputInfo,
    threads: usize,
    search: impl FnOnce(&mut SearchedBlocks<S::Resume, E>) -> T,
) -> T {
    let relay = Relay::new(Default::default());
    let new_task_runner = || {
        let mut searcher = BlockSearcher {
            worker: job.new_worker(),
            output: job.sinks.map(|sinks| (sinks, job.new_buffer(sinks))),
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
struct BlockSearcher<'a, S: Searcher> {
    worker: Worker<'a, S>,
    /// Absent if blocks are only to be read.
    output: Option<(Sinks<'a>, Destinations)>,
    relay: &'a Relay<(BlockStart, S::Carry)>,
    input: InputInfo<'a>,
}

impl<S: Searcher> BlockSearcher<'_, S> {
    fn search<E>(&mut self, index: u64, block: Result<Block, E>) -> SearchedBlock<S::Resume, E> {
        let Some((sinks, buffer)) = &self.output else {
            return unsearched(block);
        };
        let searcher = &mut self.worker.searcher;
        if let Ok(block) = &block {
            searcher.prepare(block);
        }
        // Nothing is passed on after the last block, a failed read or malformed data.
        let mut block_start = None;
        self.relay.take_turn(index, |(start, carry)| {
            let block = block.as_ref().ok()?;
            let carry = searcher.carry_over(block, carry)?;
            block_start = Some(start);
            (!block.last).then(|| (start.after(block), carry))
        });

        let Some(start) = block_start else {
            return unsearched(block);
        };
        let block = block?;
        let terminator = searcher.block_options().terminator;
        let mut stream = InputStream::of_block(block, start, terminator, self.worker.job.sizes);
        let precomputed = searcher.search_ahead(&mut stream, self.input, &mut *sinks.sink(buffer));
        Ok((stream.into_block(), precomputed))
    }
}
