//! What all threads share, and what each keeps for itself.

use super::config::Config;
use crate::input::stream::BlockMaker;
use crate::input::walk::{Entry, Kind};
use crate::os;
use crate::output::InputInfo;
use crate::patterns::Patterns;
use crate::searcher::ModeSearcher;
use crate::sizes::Sizes;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

/// The search of all the inputs, shared by all threads.
pub struct Job<'a, M> {
    pub config: &'a Config,
    pub patterns: &'a Patterns,
    pub sizes: Sizes,
    new_searcher: &'a (dyn Fn() -> M + Sync),
    /// The counts by pattern. Each worker adds its own when it is dropped.
    counts: Mutex<Vec<u64>>,
    is_over: AtomicBool,
}

impl<'a, M: ModeSearcher> Job<'a, M> {
    pub fn new(
        config: &'a Config,
        patterns: &'a Patterns,
        new_searcher: &'a (dyn Fn() -> M + Sync),
    ) -> Self {
        Job {
            config,
            patterns,
            sizes: Sizes::default(),
            new_searcher,
            counts: Mutex::default(),
            is_over: AtomicBool::new(false),
        }
    }

    /// Says that no more results are wanted, so that a thread in a long input can give it up.
    pub fn end(&self) {
        self.is_over.store(true, Ordering::Relaxed);
    }

    pub fn is_over(&self) -> bool {
        self.is_over.load(Ordering::Relaxed) || os::is_interrupted()
    }

    pub fn new_worker(&self) -> Worker<'_, M> {
        let searcher = (self.new_searcher)();
        Worker {
            job: self,
            block_maker: BlockMaker::new(searcher.block_options(self.config)),
            searcher,
        }
    }

    pub fn input_info<'e>(&'e self, entry: &'e Entry) -> InputInfo<'e> {
        input_info(self.config, entry, M::STDIN_NAME)
    }

    /// The counts by pattern of the workers that have ended; empty if nothing is counted so.
    pub fn take_counts(&self) -> Vec<u64> {
        let counts = self.counts.lock();
        counts.map_or(Vec::new(), |mut counts| std::mem::take(&mut counts))
    }
}

/// How an entry is named in results and messages.
pub fn input_info<'e>(config: &'e Config, entry: &'e Entry, stdin_name: &'e [u8]) -> InputInfo<'e> {
    let is_listed_by_zgrep =
        config.unpacking.decoding.is_like_gzip() && config.summary.needs_only_first_result();
    let name = match entry.kind {
        // That is what gzip's `zgrep` lists it as.
        Kind::Stdin if is_listed_by_zgrep && config.label.is_none() => b"-",
        Kind::Stdin => config.label.as_deref().unwrap_or(stdin_name),
        _ => &entry.path,
    };
    let may_be_one_of_several = !entry.is_operand || config.operands.len() > 1;
    InputInfo {
        name,
        shown: config.with_file_name.unwrap_or(may_be_one_of_several),
        size: None,
    }
}

pub fn add_counts(counts: &mut Vec<u64>, more: Vec<u64>) {
    if counts.is_empty() {
        *counts = more;
        return;
    }
    for (count, more) in counts.iter_mut().zip(more) {
        *count += more;
    }
}

/// The buffers and scanners of one thread, which it reuses from task to task.
pub struct Worker<'a, M: ModeSearcher> {
    pub job: &'a Job<'a, M>,
    pub searcher: M,
    pub block_maker: BlockMaker,
}

impl<M: ModeSearcher> Drop for Worker<'_, M> {
    fn drop(&mut self) {
        let own_counts = self.searcher.take_counts();
        if let Ok(mut counts) = self.job.counts.lock() {
            add_counts(&mut counts, own_counts);
        }
    }
}
