//! Searches one text, which is an input or a member of an archive, from its first block to its last.

use super::config::When;
use super::job::Job;
use super::large_file::{SearchedBlocks, share_blocks, unsearched};
use super::outcome::InputOutcome;
use crate::input::stream::{
    BgzipFile, Block, BlockMaker, Blocks, InputStream, Overflow, SeekableFile, Supply,
};
use crate::output::console;
use crate::searcher::Searcher;
use crate::sink::{InputInfo, Sink};

/// The search of one text.
pub struct TextSearch<'a, S> {
    pub job: &'a Job<'a, S>,
    pub searcher: &'a mut S,
    pub input: InputInfo<'a>,
    pub sink: &'a mut dyn Sink,
}

impl<S: Searcher> TextSearch<'_, S> {
    /// Searches blocks that can be had only in order.
    pub fn stream(self, blocks: &mut Blocks) -> InputOutcome {
        let overflow = self.spill();
        self.run(&mut || blocks().map(unsearched), overflow)
    }

    pub fn file(self, file: SeekableFile, maker: &BlockMaker, threads: usize) -> InputOutcome {
        // Once CRs are dropped, offsets no longer say where text is in the file.
        let overflow = if maker.options.strip_crlf {
            self.spill()
        } else {
            Overflow::Reread(file, maker.options)
        };
        // The indexes have no end, because the file may grow. The search stops at a short block.
        let read = |&index: &u64, maker: &BlockMaker| file.block(index, maker);
        self.with_blocks(0.., read, maker, threads, |search, blocks| {
            search.run(blocks, overflow)
        })
    }

    pub fn bgzip(self, file: &BgzipFile, maker: &BlockMaker, threads: usize) -> InputOutcome {
        let overflow = self.spill();
        let read = |run: &_, maker: &BlockMaker| file.block(run, maker);
        self.with_blocks(file.runs(), read, maker, threads, |search, runs| {
            let mut rest = None;
            let supply = &mut || {
                if rest.is_none() {
                    match runs()? {
                        Ok(block) => return Some(Ok(block)),
                        Err(in_order) => rest = Some(file.rest(in_order)),
                    }
                }
                rest.as_mut()?.next(maker).map(unsearched)
            };
            search.run(supply, overflow)
        })
    }

    /// Calls `search` with the blocks that `read` makes of `parts`.
    fn with_blocks<Part: Send, E: Send>(
        self,
        parts: impl Iterator<Item = Part> + Send,
        read: impl Fn(&Part, &BlockMaker) -> Result<Block, E> + Sync,
        maker: &BlockMaker,
        threads: usize,
        search: impl FnOnce(Self, &mut SearchedBlocks<S::Resume, E>) -> InputOutcome,
    ) -> InputOutcome {
        if threads > 1 {
            share_blocks(self.job, parts, read, self.input, threads, |blocks| {
                search(self, blocks)
            })
        } else {
            let mut blocks = parts.map(|part| unsearched(read(&part, maker)));
            search(self, &mut || blocks.next())
        }
    }

    /// Makes the sequential pass over the blocks that `supply` gives.
    fn run(self, supply: &mut Supply<S::Resume>, overflow: Overflow) -> InputOutcome {
        let job = self.job;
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
        let terminator = self.searcher.block_options().terminator;
        let mut stream =
            InputStream::new(&mut supply_with_progress, overflow, terminator, job.sizes);
        let (report, result) = self.searcher.search(&mut stream, self.input, self.sink);
        InputOutcome {
            report,
            // A failed read explains whatever else went wrong after it.
            error: stream.take_error().map(Into::into).or(result.err()),
            bytes: stream.end(),
            form: stream.form(),
            ended: stream.block().last,
            ..InputOutcome::default()
        }
    }

    /// What becomes of held text that cannot be read again.
    fn spill(&self) -> Overflow<'static> {
        if self.job.config.spill {
            Overflow::Spill
        } else {
            Overflow::Forbidden
        }
    }
}
