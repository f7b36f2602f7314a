//! Searches one input of mates on a thread of its own.
//!
//! Nobody waits for that thread to end, since it may be waiting for a pipe when the answer is
//! already known. So it has a share in all that it uses.

use super::channel::{self, MateReceiver, MateSender};
use crate::input::stream::{Block, BlockOptions, InputStream};
use crate::input::walk::Entry;
use crate::output::Writer;
use crate::patterns::Patterns;
use crate::pipeline::config::Config;
use crate::pipeline::inputs::open;
use crate::pipeline::one_input::InputSearch;
use crate::pipeline::outcome::InputOutcome;
use crate::pipeline::queue::{AbortOnPanic, STACK_SIZE};
use crate::pipeline::worker::Job;
use crate::searcher::{Destination, ModeSearcher};
use crate::sequence::{self, SpanState, Target};
use crate::simd::Level;
use crate::sink::events::Report;
use crate::sink::precomputed::Span;
use crate::sizes::Sizes;
use std::cell::RefCell;
use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;

pub struct SharedSearch {
    pub config: Arc<Config>,
    pub patterns: Patterns,
    pub target: Target,
    pub options: sequence::Options,
    pub level: Level,
}

/// Starts to search an input, with up to `threads` threads.
pub fn start(search: &Arc<SharedSearch>, entry: &Arc<Entry>, threads: usize) -> MateReceiver {
    let (sender, mut receiver) = channel::channel();
    let search = Arc::clone(search);
    let entry = Arc::clone(entry);
    let builder = std::thread::Builder::new().stack_size(STACK_SIZE);
    let started = builder.spawn(move || {
        let _guard = AbortOnPanic;
        search.read(&entry, threads, sender);
    });
    if let Err(cause) = started {
        let error = io::Error::other(format!("cannot start a thread to read it: {cause}"));
        receiver.outcome = Some(InputOutcome::failed(error));
    }
    receiver
}

impl SharedSearch {
    fn read(&self, entry: &Entry, threads: usize, mut sender: MateSender) {
        // The summary of the input goes here, and is never shown.
        let out = &RefCell::new(Writer::memory(usize::MAX));
        let input = match open(entry, out) {
            Ok(input) => input,
            Err(error) => return sender.finish(InputOutcome::failed(error)),
        };
        // The limit is on pairs.
        let options = sequence::Options {
            max_count: u64::MAX,
            ..self.options
        };
        let new_searcher = || MateSearcher {
            records: sequence::Searcher::new(
                &self.target,
                &self.patterns,
                options,
                self.level,
                Sizes::default(),
            ),
            sender: None,
        };
        let job = Job::new(&self.config, &self.patterns, &new_searcher);
        let mut worker = job.new_worker();
        worker.searcher.sender = Some(sender);
        let search = InputSearch {
            entry,
            input: &input,
            out,
            after_results: false,
        };
        let mut outcome = InputOutcome::default();
        let _ = search.run(&mut worker, || threads, &mut |told| {
            outcome = told;
            ControlFlow::Break(())
        });
        if let Some(sender) = &mut worker.searcher.sender {
            sender.finish(outcome);
        }
    }
}

/// Sequence mode, with a channel for its printer. Other threads only read and inflate its blocks.
struct MateSearcher<'a> {
    records: sequence::Searcher<'a>,
    /// Only the searcher that goes in order has one.
    sender: Option<MateSender>,
}

impl ModeSearcher for MateSearcher<'_> {
    type Carry = ();
    type SpanState = SpanState;

    const STDIN_NAME: &'static [u8] = sequence::Searcher::STDIN_NAME;

    fn block_options(&self, _config: &Config) -> BlockOptions {
        self.records.block_options()
    }

    fn search(
        &mut self,
        stream: &mut InputStream<SpanState>,
        to: Destination,
    ) -> (Report, io::Result<()>) {
        let sender = self.sender.as_mut().expect("this searcher goes in order");
        self.records.search(stream, to.input.name, sender, to.out)
    }

    fn first_carry(&self) {}

    fn prepare(&mut self, _block: &Block) {}

    fn carry_over(&mut self, _block: &Block, (): ()) -> Option<()> {
        None
    }

    fn search_ahead(
        &mut self,
        _stream: &mut InputStream<SpanState>,
        _to: Destination,
    ) -> Vec<Span<SpanState>> {
        Vec::new()
    }

    fn separate_groups(_to: Destination) {}

    fn take_counts(&mut self) -> Vec<u64> {
        Vec::new()
    }
}
