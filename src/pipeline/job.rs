//! What all threads share, and what each keeps for itself.

use super::config::Config;
use crate::input::stream::BlockMaker;
use crate::os;
use crate::output::{Destinations, Sinks, Writer};
use crate::searcher::Searcher;
use crate::sizes::Sizes;
use std::sync::atomic::{AtomicBool, Ordering};

/// The search of all the inputs, shared by all threads.
pub struct Job<'a, S> {
    pub config: &'a Config,
    pub sizes: Sizes,
    /// For the threads that search ahead. Without it, they only read.
    pub sinks: Option<Sinks<'a>>,
    new_searcher: &'a (dyn Fn() -> S + Sync),
    is_over: AtomicBool,
}

/// The buffers and scanners of one thread, which it reuses from task to task.
pub struct Worker<'a, S> {
    pub job: &'a Job<'a, S>,
    pub searcher: S,
    pub block_maker: BlockMaker,
}

impl<'a, S: Searcher> Job<'a, S> {
    pub fn new(
        config: &'a Config,
        sinks: Option<Sinks<'a>>,
        new_searcher: &'a (dyn Fn() -> S + Sync),
    ) -> Self {
        Job {
            config,
            sizes: Sizes::default(),
            sinks,
            new_searcher,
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

    pub fn new_worker(&self) -> Worker<'_, S> {
        let searcher = (self.new_searcher)();
        Worker {
            job: self,
            block_maker: BlockMaker::new(searcher.block_options()),
            searcher,
        }
    }

    /// Where one thread keeps what it produces ahead.
    pub fn new_buffer(&self, sinks: Sinks) -> Destinations {
        sinks.destinations(Writer::memory(self.sizes.precomputed_output))
    }
}
