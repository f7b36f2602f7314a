//! Searches one input from its opening to its summary. Each thread has one desk, which it keeps for all its inputs.

use super::mode::{Destination, Mode, Scout, Searcher};
use super::queue::ordered;
use super::{Config, Summary, When};
use crate::events::Report;
use crate::input::Input;
use crate::input::decode::{Decoding, Form};
use crate::input::stream::{Block, Blocks, InputStream, Overflow, Source, Supply};
use crate::input::walk::{Entry, Kind};
use crate::matcher::regex::GaveUp;
use crate::output::{InputInfo, Writer, console, summary};
use std::cell::RefCell;
use std::io;
use std::sync::Mutex;

/// A file of fewer blocks than this is not worth a second thread.
const BLOCKS_TO_SHARE: u64 = 8;

/// How one input went.
#[derive(Default)]
pub struct Outcome {
    pub report: Report,
    pub error: Option<io::Error>,
    pub bytes: u64,
    pub form: Form,
}

impl Outcome {
    pub fn ends_the_run(&self) -> bool {
        self.error
            .as_ref()
            .and_then(io::Error::get_ref)
            .is_some_and(|error| error.is::<GaveUp>())
    }
}

pub struct Desk<'a, M: Mode> {
    config: &'a Config,
    mode: &'a M,
    scout: Scout<'a, M::Notes>,
    searcher: Box<dyn Searcher<M::Notes> + 'a>,
    blocks: Blocks,
    /// The counts by pattern of all desks, to which this one adds its own when it is dropped.
    totals: &'a Mutex<Vec<u64>>,
}

impl<'a, M: Mode> Desk<'a, M> {
    pub fn new(config: &'a Config, mode: &'a M, totals: &'a Mutex<Vec<u64>>) -> Self {
        Desk {
            config,
            mode,
            scout: mode.scout(),
            searcher: mode.searcher(),
            blocks: Blocks::new(mode.cleaning(config)),
            totals,
        }
    }

    pub fn input_info<'e>(&self, entry: &'e Entry) -> InputInfo<'e>
    where
        'a: 'e,
    {
        let name = if let Kind::Stdin = entry.kind {
            self.config.label.as_deref().unwrap_or(M::STDIN)
        } else {
            &entry.path
        };
        InputInfo {
            name,
            shown: self
                .config
                .with_file_name
                .unwrap_or(!entry.named || self.config.operands.len() > 1),
            size: None,
        }
    }

    /// Searches an open input. `threads` is asked how many may share it, if it is large.
    pub fn search(
        &mut self,
        entry: &Entry,
        input: &Input,
        out: &RefCell<Writer>,
        after_results: bool,
        threads: impl FnOnce() -> usize,
    ) -> Outcome {
        let config = self.config;
        if config.output_file.is_some_and(|output| {
            (output.st_dev, output.st_ino) == (input.stat.st_dev, input.stat.st_ino)
        }) {
            let error =
                io::Error::new(io::ErrorKind::InvalidInput, "input file is also the output");
            return Outcome {
                error: Some(error),
                ..Outcome::default()
            };
        }
        let size = input
            .file_type()
            .is_file()
            .then_some(input.stat.st_size as u64);
        let input_info = InputInfo {
            size,
            ..self.input_info(entry)
        };
        let to = Destination {
            out,
            style: &config.style,
            input_info,
            after_results,
        };
        let mut outcome = self
            .read(input, to, threads)
            .unwrap_or_else(|error| Outcome {
                error: Some(error),
                ..Outcome::default()
            });
        let (out, count) = (&mut *out.borrow_mut(), outcome.report.count);
        match config.summary {
            _ if outcome.ends_the_run() => {}
            Summary::Count => summary::count(out, &config.style, input_info, count),
            Summary::FilesWithMatches if count > 0 => {
                summary::file_name(out, &config.style, input_info)
            }
            Summary::FilesWithoutMatch if count == 0 => {
                summary::file_name(out, &config.style, input_info)
            }
            _ => {}
        }
        if matches!(entry.kind, Kind::Stdin) && outcome.error.is_none() && out.check().is_ok() {
            out.flush();
            outcome.error = self.leave_stdin(input, &outcome).err();
        }
        outcome
    }

    /// Leaves standard input where grep would, for whatever reads it next.
    fn leave_stdin(
        &self,
        input: &Input,
        Outcome { report, bytes, .. }: &Outcome,
    ) -> io::Result<()> {
        let stops_early = matches!(
            self.config.summary,
            Summary::FilesWithMatches | Summary::FilesWithoutMatch | Summary::Quiet
        );
        let limited = report.count >= self.config.max_count();
        match report.stopped_at {
            // Decoded offsets say nothing about the file.
            _ if self.config.decoding != Decoding::None && (limited || stops_early) => Ok(()),
            _ if stops_early => input.leave_at(*bytes),
            Some(offset) => input.leave_at(offset),
            None if report.ended => input.leave_at(input.size().unwrap_or(0).max(*bytes)),
            None => input.drain(),
        }
    }

    fn read(
        &mut self,
        input: &Input,
        to: Destination,
        threads: impl FnOnce() -> usize,
    ) -> io::Result<Outcome> {
        let Desk {
            config,
            mode,
            scout,
            searcher,
            blocks,
            ..
        } = self;
        let (cleaning, mode) = (blocks.cleaning, *mode);
        let flush = || to.out.borrow_mut().flush();
        let spill = if config.spill {
            Overflow::Spill(None)
        } else {
            Overflow::Forbidden
        };
        let mut search = |supply: &mut Supply<M::Notes>, overflow: Overflow| {
            let supply = &mut || {
                let next = supply();
                if let (Some(Ok((block, _))), true) = (&next, config.progress != When::Never) {
                    console::advance(block.bytes().len() as u64);
                }
                next
            };
            let mut tape = InputStream::new(supply, overflow);
            let (report, result) = searcher.search(&mut tape, to);
            let report = Report {
                ended: tape.block.last,
                ..report
            };
            // A failed read explains whatever else went wrong after it.
            Outcome {
                report,
                bytes: tape.end(),
                form: tape.form,
                error: tape.error.or(result.err()),
            }
        };
        if input.size().is_none() {
            flush();
        }
        Ok(match input.source(config.decoding, cleaning)? {
            Source::BlockReader(mut stream) => search(
                &mut || {
                    flush();
                    Some(annotate(stream.next(blocks)?, scout))
                },
                spill,
            ),
            Source::Decoded(receiver) => search(
                &mut || {
                    let waiting = |_| (flush(), receiver.recv()).1;
                    Some(annotate(receiver.try_recv().or_else(waiting).ok()?, scout))
                },
                spill,
            ),
            // The blocks run on until one is short, so a file that grows is read to its new end.
            Source::File(file) => {
                let overflow = if cleaning.crlf {
                    spill
                } else {
                    Overflow::Reread(file, cleaning)
                };
                let mut work = |index| annotate(file.block(index, blocks), scout);
                let (threads, mut indexes) = (
                    if file.block_count() < BLOCKS_TO_SHARE {
                        1
                    } else {
                        threads()
                    },
                    0..,
                );
                let helper = || {
                    let (blocks, mut scout) = (Blocks::new(cleaning), mode.scout());
                    move |index| annotate(file.block(index, &blocks), &mut scout)
                };
                match threads {
                    1 => search(&mut || indexes.next().map(&mut work), overflow),
                    _ => ordered(threads, indexes, helper, |results| {
                        search(&mut || results.next(&mut work), overflow)
                    }),
                }
            }
        })
    }
}

fn annotate<N>(
    block: io::Result<Block>,
    scout: &mut impl FnMut(&Block) -> N,
) -> io::Result<(Block, N)> {
    block.map(|block| {
        let notes = scout(&block);
        (block, notes)
    })
}

impl<M: Mode> Drop for Desk<'_, M> {
    fn drop(&mut self) {
        let counts = self.searcher.take_counts();
        match self.totals.lock() {
            Ok(mut totals) if totals.is_empty() => *totals = counts,
            Ok(mut totals) => totals
                .iter_mut()
                .zip(counts)
                .for_each(|(total, count)| *total += count),
            Err(_) => {}
        }
    }
}
