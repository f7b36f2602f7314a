//! Searches one input of mates on a thread of its own.
//!
//! Nobody waits for that thread to end, since it may be waiting for a pipe when the answer is
//! already known. The thread is detached, so it holds `Arc`s.

use super::channel::{self, MateReceiver, MateSender};
use crate::input::walk::WalkEntry;
use crate::patterns::Patterns;
use crate::pipeline::config::Config;
use crate::pipeline::inputs::open;
use crate::pipeline::job::Job;
use crate::pipeline::one_input::InputSearch;
use crate::pipeline::outcome::InputOutcome;
use crate::pipeline::queue::{AbortOnPanic, STACK_SIZE};
use crate::plan::sequences::Target;
use crate::sequence::{self, SequenceSearcher};
use crate::simd::Level;
use crate::sizes::Sizes;
use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;

/// All that a search of sequences needs, in a form that a detached thread can hold.
pub struct SharedSearch {
    pub config: Arc<Config>,
    pub patterns: Patterns,
    pub target: Target,
    pub options: sequence::Options,
    pub level: Level,
}

/// Starts to search an input, with up to `threads` threads.
pub fn start(search: &Arc<SharedSearch>, entry: &Arc<WalkEntry>, threads: usize) -> MateReceiver {
    let (mut sender, mut receiver) = channel::channel();
    let search = Arc::clone(search);
    let entry = Arc::clone(entry);
    let builder = std::thread::Builder::new().stack_size(STACK_SIZE);
    let started = builder.spawn(move || {
        let _guard = AbortOnPanic;
        let outcome = search.read(&entry, threads, &mut sender);
        sender.finish(outcome);
    });
    if let Err(cause) = started {
        let error = io::Error::other(format!("cannot start a thread to read it: {cause}"));
        receiver.outcome = Some(InputOutcome::failed(error));
    }
    receiver
}

impl SharedSearch {
    pub fn new_searcher(&self) -> SequenceSearcher<'_> {
        let pattern_count = self.patterns.len();
        SequenceSearcher::new(
            &self.target,
            pattern_count,
            self.options,
            self.level,
            Sizes::default(),
        )
    }

    fn read(&self, entry: &WalkEntry, threads: usize, sender: &mut MateSender) -> InputOutcome {
        // The sender passes on each batch as it ends, so it has nothing to flush.
        let flush = &|| {};
        let input = match open(entry, flush) {
            Ok(input) => input,
            Err(error) => return InputOutcome::failed(error),
        };
        let new_searcher = || self.new_searcher();
        let job = Job::new(&self.config, None, &new_searcher);
        let search = InputSearch {
            entry,
            input: &input,
            info: self.config.input_info(entry),
            sink: sender,
            flush,
        };
        let mut outcome = InputOutcome::default();
        let _ = search.run(&mut job.new_worker(), || threads, &mut |ended| {
            outcome = ended;
            ControlFlow::Break(())
        });
        outcome
    }
}
