//! Takes the inputs in order. Small files are searched ahead, in batches, by any thread, with their output kept in
//! memory. Whatever is large, is no regular file, or prints too much waits for its turn.

use super::mode::{Destination, Mode};
use super::queue::ordered;
use super::totals::Ledger;
use super::worker::{Desk, Outcome};
use super::{Config, Summary};
use crate::input::Input;
use crate::input::walk::{Entry, Kind, Walk};
use crate::output::Writer;
use std::cell::RefCell;
use std::sync::{Arc, Mutex};

/// A larger file is shared among the threads block by block.
const SMALL_FILE: u64 = 4 << 20;
const BATCH_FILES: usize = 32;
const BATCH_BYTES: u64 = 1 << 20;
/// Each directory of a batch is an open file until the batch is done.
const BATCH_DIRECTORIES: usize = 2;
const BATCH_OUTPUT: usize = 384 << 10;

/// An entry, and if it was searched ahead, its outcome and output.
type Searched = (Entry, Option<(Outcome, Vec<u8>)>);

fn next_batch(walk: &mut Walk) -> Option<Vec<Entry>> {
    let (mut batch, mut bytes, mut directories, mut last) = (Vec::new(), 0, 0, None);
    while batch.len() < BATCH_FILES && bytes < BATCH_BYTES && directories <= BATCH_DIRECTORIES {
        let Some(entry) = walk.next() else { break };
        if let Kind::File(location) = &entry.kind {
            let directory = location.directory.as_ref().map(Arc::as_ptr);
            directories += usize::from(std::mem::replace(&mut last, directory) != directory);
            bytes += if location.size <= SMALL_FILE {
                location.size
            } else {
                0
            };
        }
        batch.push(entry);
    }
    (!batch.is_empty()).then_some(batch)
}

fn search_ahead<M: Mode>(desk: &mut Desk<M>, batch: Vec<Entry>) -> Vec<Searched> {
    let mut room = BATCH_OUTPUT;
    let mut search = |entry: &Entry| {
        let Kind::File(location) = &entry.kind else {
            return None;
        };
        let input = location.regular.then(|| location.open().ok())??;
        if input.stat.st_size as u64 > SMALL_FILE || !input.file_type().is_file() {
            return None;
        }
        let out = RefCell::new(Writer::memory(room));
        let outcome = desk.search(entry, &input, &out, false, || 1);
        let output = out.into_inner().into_bytes()?;
        room = room.saturating_sub(output.len());
        Some((outcome, output))
    };
    batch
        .into_iter()
        .map(|entry| (search(&entry), entry))
        .map(|(searched, entry)| (entry, searched))
        .collect()
}

struct Turns<'a, 'l, M: Mode> {
    config: &'a Config,
    mode: &'a M,
    desk: Desk<'a, M>,
    out: &'a RefCell<Writer>,
    ledger: &'a mut Ledger<'l>,
}

impl<M: Mode> Turns<'_, '_, M> {
    /// Gives an input its turn, and says whether to go on. `pause` must idle the other threads.
    fn take(&mut self, (entry, searched): Searched, pause: impl FnOnce()) -> bool {
        let (config, after_results) = (self.config, self.ledger.selected > 0);
        let input_info = self.desk.input_info(&entry);
        let outcome = match (searched, &entry.kind) {
            (Some((outcome, output)), _) => {
                if after_results && outcome.report.opened_group {
                    self.mode.join(Destination {
                        out: self.out,
                        style: &config.style,
                        input_info,
                        after_results,
                    });
                }
                let out = &mut *self.out.borrow_mut();
                out.write(&output);
                out.flush_if_by_line();
                outcome
            }
            (None, Kind::Loop) => {
                self.ledger.warn_of_loop(input_info.name);
                return true;
            }
            (None, kind) => match self.open(kind) {
                Ok(input) => self
                    .desk
                    .search(&entry, &input, self.out, after_results, || {
                        (pause(), config.threads()).1
                    }),
                Err(error) => Outcome {
                    error: Some(error),
                    ..Outcome::default()
                },
            },
        };
        if self.out.borrow().check().is_err() {
            return false;
        }
        let last =
            outcome.ends_the_run() || config.summary == Summary::Quiet && outcome.report.count > 0;
        self.ledger.enter(&entry, input_info.name, outcome);
        !last
    }

    fn open(&self, kind: &Kind) -> std::io::Result<Input> {
        match kind {
            Kind::File(location) => {
                // Opening a FIFO waits for its writer.
                if !location.regular {
                    self.out.borrow_mut().flush();
                }
                location.open()
            }
            Kind::Failed(error) => Err(error.raw_os_error().map_or_else(
                || std::io::Error::other(error.to_string()),
                std::io::Error::from_raw_os_error,
            )),
            _ => Input::stdin(),
        }
    }
}

/// Searches every input, and returns the counts by pattern, if any are kept.
pub fn search_all<M: Mode>(
    config: &Config,
    mode: &M,
    out: &RefCell<Writer>,
    ledger: &mut Ledger,
) -> Vec<u64> {
    let (mut walk, totals) = (
        Walk::new(&config.operands, &config.walk),
        Mutex::new(Vec::new()),
    );
    let mut turns = Turns {
        config,
        mode,
        desk: Desk::new(config, mode, &totals),
        out,
        ledger,
    };
    let mut batches = std::iter::from_fn(|| next_batch(&mut walk));
    let first: Vec<Vec<Entry>> = batches.by_ref().take(2).collect();
    let (threads, batches) = (
        if first.len() < 2 { 1 } else { config.threads() },
        first.into_iter().chain(batches),
    );
    if threads == 1 {
        batches
            .flatten()
            .all(|entry| turns.take((entry, None), || ()));
    } else {
        let helper = || {
            let mut desk = Desk::new(config, mode, &totals);
            move |batch| search_ahead(&mut desk, batch)
        };
        ordered(threads, batches, helper, |results| {
            while let Some(batch) = results.next(|batch| search_ahead(&mut turns.desk, batch)) {
                if !batch
                    .into_iter()
                    .all(|searched| turns.take(searched, || results.pause()))
                {
                    break;
                }
            }
        });
    }
    drop(turns);
    totals.into_inner().unwrap_or_default()
}
