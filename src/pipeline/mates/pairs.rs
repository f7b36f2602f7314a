//! Takes mates in step, checks their names, and prints the pairs that are selected.

use super::channel::MateReceiver;
use super::outputs::{MatePrinter, Outputs};
use super::reader::{self, SharedSearch};
use crate::input::walk::{Kind, Walk, WalkEntry};
use crate::output::{Destinations, Sinks, Summary};
use crate::patterns::quote;
use crate::pipeline::config::{Config, Mates};
use crate::pipeline::error::Error;
use crate::pipeline::outcome::InputOutcome;
use crate::pipeline::totals::Totals;
use crate::syntax::header::without_mate_suffix;
use std::io;
use std::sync::Arc;

/// Why reads are not mates. A name is already in quotes.
#[derive(Debug, thiserror::Error)]
enum PairError {
    #[error(
        "pair {pair}: {first} and {second} are not mates, since their names differ by more than a final /1 and /2"
    )]
    OutOfStep {
        pair: u64,
        first: String,
        second: String,
    },
    #[error("pair {pair}: {name} has no mate, since {ended} ends before it")]
    NoMate {
        pair: u64,
        name: String,
        ended: String,
    },
}

/// Searches every input.
pub fn search_pairs(
    search: &Arc<SharedSearch>,
    mates: Mates,
    sinks: Sinks,
    out: &Destinations,
    totals: &mut Totals,
) -> Result<(), Error> {
    let config = &*search.config;
    let outputs = Outputs::open(config, out)?;
    let inputs_at_once = match mates {
        Mates::InTwoInputs => 2,
        Mates::Interleaved => 1,
    };
    let threads = (config.threads() / 2).max(1);

    let mut walk = Walk::new(&config.operands, &config.walk);
    while outputs.are_working() && !config.style.summary.is_answered_by(totals.selected) {
        let entries = walk.by_ref().filter(|entry| {
            let is_loop = matches!(entry.kind, Kind::Loop);
            if is_loop {
                totals.warn_of_loop(&entry.path);
            }
            !is_loop
        });
        let start = |entry| {
            let entry = Arc::new(entry);
            MateInput {
                receiver: reader::start(search, &entry, threads),
                entry,
                bytes: 0,
            }
        };
        let inputs: Vec<_> = entries.take(inputs_at_once).map(start).collect();
        if inputs.is_empty() {
            break;
        }
        let mut pairing = Pairing {
            config,
            outputs: &outputs,
            printers: [outputs.first(), outputs.second()].map(|out| MatePrinter {
                sink: sinks.sink(out),
                outputs: &outputs,
            }),
            inputs,
            selected: 0,
        };
        let outcome = pairing.run();
        pairing.report(outcome.err(), totals);
    }
    outputs.close(config)
}

struct MateInput {
    entry: Arc<WalkEntry>,
    receiver: MateReceiver,
    /// How much of it has been paired.
    bytes: u64,
}

/// The search of one input that holds both mates, or of two that hold one each.
struct Pairing<'a> {
    config: &'a Config,
    outputs: &'a Outputs<'a>,
    inputs: Vec<MateInput>,
    /// For the first mates and the second. The first also takes the counts.
    printers: [MatePrinter<'a>; 2],
    selected: u64,
}

/// What is kept of a mate while the other is fetched.
#[derive(Default)]
struct Read {
    name: Vec<u8>,
    has_hit: bool,
    length: u64,
    patterns: Vec<u32>,
}

impl Pairing<'_> {
    /// An error comes with the index of the input that it is reported for.
    fn run(&mut self) -> Result<(), (usize, PairError)> {
        let config = self.config;
        let outputs = self.outputs;
        let flush = &|| outputs.flush();
        let sources = [0, self.inputs.len() - 1];
        let mut reads = [Read::default(), Read::default()];

        let mut pair = 0;
        while self.selected < config.max_count && outputs.are_working() {
            pair += 1;
            let are_there = [
                self.inputs[sources[0]].next(&mut reads[0], flush),
                self.inputs[sources[1]].next(&mut reads[1], flush),
            ];
            if are_there != [true, true] {
                return self.check_ends(pair, sources, are_there, &reads);
            }
            let [first, second] = &reads;
            if without_mate_suffix(&first.name) != without_mate_suffix(&second.name) {
                let error = PairError::OutOfStep {
                    pair,
                    first: quote(&first.name),
                    second: quote(&second.name),
                };
                return Err((0, error));
            }

            self.count_patterns(first, second);
            let has_hit = first.has_hit || second.has_hit;
            let is_selected = has_hit != config.style.invert;
            self.selected += u64::from(is_selected);
            if config.style.summary != Summary::None {
                continue;
            }
            for (side, printer) in self.printers.iter_mut().enumerate() {
                if is_selected {
                    printer.sink.separator();
                }
                let printer = is_selected.then_some(printer);
                let receiver = &mut self.inputs[sources[side]].receiver;
                if receiver
                    .take_text(reads[side].length, printer, flush)
                    .is_none()
                {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Fails if only one mate is there, unless the input of the other has an error of its own.
    fn check_ends(
        &self,
        pair: u64,
        sources: [usize; 2],
        are_there: [bool; 2],
        reads: &[Read; 2],
    ) -> Result<(), (usize, PairError)> {
        let Some(side) = are_there.iter().position(|&is_there| is_there) else {
            return Ok(());
        };
        let ended = &self.inputs[sources[1 - side]];
        if ended.has_failed() {
            return Ok(());
        }
        let error = PairError::NoMate {
            pair,
            name: quote(&reads[side].name),
            ended: match self.inputs.len() {
                1 => "the input".to_owned(),
                _ => {
                    String::from_utf8_lossy(self.config.input_info(&ended.entry).name).into_owned()
                }
            },
        };
        Err((sources[side], error))
    }

    fn count_patterns(&mut self, first: &Read, second: &Read) {
        let only_in_second = |pattern: &&u32| first.patterns.binary_search(pattern).is_err();
        for &pattern in first
            .patterns
            .iter()
            .chain(second.patterns.iter().filter(only_in_second))
        {
            self.printers[0].sink.count(pattern, 1);
        }
    }

    /// Prints the summary, under the name of the first input, and says what is to be said of each.
    fn report(mut self, error: Option<(usize, PairError)>, totals: &mut Totals) {
        let config = self.config;
        let is_unread = self
            .inputs
            .iter()
            .any(|input| input.has_failed() && input.bytes == 0);
        let mut outcomes: Vec<InputOutcome> =
            self.inputs.iter_mut().map(MateInput::outcome).collect();
        if let Some((index, error)) = error {
            outcomes[index].error = Some(io::Error::other(error).into());
        }
        let first = &mut outcomes[0];
        first.report.count = self.selected;
        if !is_unread {
            let mut info = config.input_info(&self.inputs[0].entry);
            if self.inputs.len() == 2 {
                info.shown = config.with_file_name.unwrap_or(config.operands.len() > 2);
            }
            first.summarize(info, &mut *self.printers[0].sink);
        }
        self.outputs.flush();
        for (input, outcome) in self.inputs.iter().zip(outcomes) {
            totals.add(&input.entry, config.input_info(&input.entry).name, outcome);
        }
    }
}

impl MateInput {
    /// Replaces `read` with the next record, and says whether there was one.
    #[inline]
    fn next(&mut self, read: &mut Read, before_waiting: &dyn Fn()) -> bool {
        let Some((mate, patterns)) = self.receiver.next_mate(before_waiting) else {
            return false;
        };
        mate.name.clone_into(&mut read.name);
        read.has_hit = mate.has_hit;
        read.length = mate.length;
        read.patterns.clear();
        if !patterns.is_empty() {
            read.patterns.extend_from_slice(patterns);
            read.patterns.sort_unstable();
        }
        self.bytes += mate.length;
        true
    }

    fn has_failed(&self) -> bool {
        let outcome = self.receiver.outcome.as_ref();
        outcome.is_some_and(|outcome| outcome.error.is_some())
    }

    fn outcome(&mut self) -> InputOutcome {
        self.receiver.outcome.take().unwrap_or(InputOutcome {
            bytes: self.bytes,
            ..InputOutcome::default()
        })
    }
}
