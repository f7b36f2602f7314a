//! Searches one input, or each member of it, and prints the summary of each.

use super::config::{Config, Summary};
use super::one_text::{search_bgzip, search_file, search_stream};
use super::outcome::InputOutcome;
use super::unopened;
use super::worker::{Job, Worker};
use crate::input::Input;
use crate::input::archive::{Content, Unread};
use crate::input::decode::{Decoding, Form, is_named_as_archive, without_compression_suffix};
use crate::input::stream::{BLOCK, Blocks, PackedInput, Source};
use crate::input::walk::{Entry, Kind};
use crate::output::{InputInfo, Writer, summary};
use crate::patterns::Patterns;
use crate::searcher::{Destination, ModeSearcher};
use std::cell::RefCell;
use std::io;
use std::ops::ControlFlow;

/// A smaller file is not worth a second thread; nor is one of these sizes if it is compressed.
const SMALLEST_SHARED_FILE: u64 = 7 * BLOCK as u64;
const SMALLEST_SHARED_PACKED_FILE: u64 = 64 << 10;

/// Takes the outcome of an input, or that of each of its members, and says whether to go on.
pub type Tell<'a> = dyn FnMut(InputOutcome) -> ControlFlow<()> + 'a;

/// The search of one open input.
pub struct InputSearch<'a> {
    pub entry: &'a Entry,
    pub input: &'a Input,
    pub out: &'a RefCell<Writer>,
    /// Whether an earlier input had results.
    pub after_results: bool,
}

impl InputSearch<'_> {
    /// Prints the results or the summary. If the input is large, `threads` is asked how many
    /// threads may share it.
    pub fn run<M: ModeSearcher>(
        &self,
        worker: &mut Worker<M>,
        threads: impl FnOnce() -> usize,
        tell: &mut Tell,
    ) -> ControlFlow<()> {
        let job = worker.job;
        let config = job.config;
        let input = self.input;
        if is_the_output(config, input) {
            if !self.entry.is_wanted() {
                return ControlFlow::Continue(());
            }
            let kind = io::ErrorKind::InvalidInput;
            let error = io::Error::new(kind, "input file is also the output");
            return tell(InputOutcome::failed(error));
        }
        let is_regular = input.file_type().is_file();
        let to = Destination {
            out: self.out,
            style: &config.style,
            input: InputInfo {
                size: is_regular.then_some(input.stat.st_size as u64),
                ..job.input_info(self.entry)
            },
            after_results: self.after_results,
        };
        let threads_above = |size| match input.size() {
            Some(actual) if actual < size => 1,
            _ => threads(),
        };

        // The results so far go out before anything that might wait.
        if input.size().is_none() {
            self.flush();
        }
        let outcome = match input.source(&config.unpacking, self.entry.is_wanted()) {
            Ok(None) => return ControlFlow::Continue(()),
            Ok(Some(Source::File(file))) => {
                let mut outcome =
                    search_file(worker, file, threads_above(SMALLEST_SHARED_FILE), to);
                let options = &config.unpacking;
                if options.opens_archives
                    && unopened::is_plain_miss(&outcome)
                    && file.ends_like_zip()
                {
                    outcome.form = Form::ClosedArchive("a zip archive with other data before it");
                } else if options.decoding != Decoding::None {
                    let name = to.input.name;
                    let is_packed = without_compression_suffix(name).len() < name.len()
                        || (options.opens_archives && is_named_as_archive(name));
                    unopened::note_if_misnamed(&mut outcome, is_packed);
                }
                outcome
            }
            Ok(Some(Source::Bgzip(file))) => search_bgzip(
                worker,
                &file,
                threads_above(SMALLEST_SHARED_PACKED_FILE),
                to,
            ),
            Ok(Some(Source::Pipe(mut reader))) => {
                let blocks = &mut || {
                    self.flush();
                    reader.next(&worker.block_maker)
                };
                search_stream(job, &mut worker.searcher, blocks, to)
            }
            Ok(Some(Source::Packed(packed))) => {
                let threads = threads_above(SMALLEST_SHARED_PACKED_FILE);
                return self.search_packed(worker, packed, threads, to, tell);
            }
            Err(error) => InputOutcome::failed(error),
        };
        tell(self.finish(job, to.input, outcome))
    }

    fn flush(&self) {
        self.out.borrow_mut().flush();
    }

    fn search_packed<M: ModeSearcher>(
        &self,
        worker: &mut Worker<M>,
        packed: PackedInput,
        threads: usize,
        mut to: Destination,
        tell: &mut Tell,
    ) -> ControlFlow<()> {
        let job = worker.job;
        let config = job.config;
        let mut last_error = LastError::default();
        let mut flow = ControlFlow::Continue(());
        let visit = &mut |member: &[u8], content: Content<&mut Blocks>| {
            let mut outcome = match content {
                Content::Text(blocks) if member.is_empty() => {
                    let outcome = search_stream(job, &mut worker.searcher, blocks, to);
                    self.finish(job, to.input, outcome)
                }
                Content::Text(blocks) => {
                    let input = InputInfo {
                        name: &[to.input.name, member].concat(),
                        shown: config.with_file_name.unwrap_or(true),
                        size: None,
                    };
                    let to_member = Destination { input, ..to };
                    let mut outcome = search_stream(job, &mut worker.searcher, blocks, to_member);
                    let is_answered = config.summary == Summary::Quiet && outcome.report.count > 0;
                    if !is_answered && !job.is_over() && self.out.borrow().check().is_ok() {
                        // The rest must be read anyway, on the way to the next member.
                        let damage = std::iter::from_fn(blocks).find_map(Result::err);
                        outcome.error = outcome.error.or(damage);
                    }
                    let name = member.strip_suffix(b"}").unwrap_or(member);
                    unopened::note_if_misnamed(&mut outcome, is_named_as_archive(name));
                    to.after_results |= outcome.report.count > 0;
                    let out = &mut self.out.borrow_mut();
                    write_summary(config, job.patterns, out, input, &mut outcome);
                    outcome
                }
                Content::Damage(error) if last_error.is_repeated(member, &error) => {
                    return ControlFlow::Continue(());
                }
                Content::Damage(error) => InputOutcome::failed(error),
                Content::Unread(unread) => outcome_of(unread),
            };
            outcome.member = member.to_vec();
            last_error = LastError::of(&outcome);
            flow = tell(outcome);
            flow
        };
        if threads > 1 {
            packed.unpack_on_a_thread(&worker.block_maker, &|| self.flush(), visit);
        } else {
            packed.unpack_here(&worker.block_maker, &|| self.flush(), visit);
        }
        flow
    }

    /// Does what is due once the input's own text has been searched.
    fn finish<M>(&self, job: &Job<M>, info: InputInfo, mut outcome: InputOutcome) -> InputOutcome {
        let config = job.config;
        let out = &mut *self.out.borrow_mut();
        write_summary(config, job.patterns, out, info, &mut outcome);
        if config.unpacking.decoding.is_like_gzip() && self.input.file_type().is_dir() {
            // gzip passes over a directory.
            outcome.error = None;
        }
        let is_stdin = matches!(self.entry.kind, Kind::Stdin);
        if is_stdin && outcome.error.is_none() && out.check().is_ok() {
            out.flush();
            outcome.error = leave_stdin(config, self.input, &outcome).err();
        }
        outcome
    }
}

/// Damage that ends a member may end the archives round it too, and is told only once.
#[derive(Default)]
struct LastError {
    member: Vec<u8>,
    message: String,
}

impl LastError {
    fn of(outcome: &InputOutcome) -> LastError {
        match &outcome.error {
            Some(error) => LastError {
                member: outcome.member.clone(),
                message: error.to_string(),
            },
            None => LastError::default(),
        }
    }

    fn is_repeated(&self, archive: &[u8], error: &io::Error) -> bool {
        self.member.starts_with(archive) && self.message == error.to_string()
    }
}

fn outcome_of(unread: Unread) -> InputOutcome {
    match unread {
        Unread::LaterMembers => InputOutcome {
            warning: Some("only the first member was searched; --archives searches them all"),
            ..InputOutcome::default()
        },
        Unread::HardLink => InputOutcome {
            warning: Some(
                "this is a hard link to a member that the globs left out, so it was not searched",
            ),
            ..InputOutcome::default()
        },
        Unread::ClosedArchive(description) => InputOutcome {
            form: Form::ClosedArchive(description),
            ..InputOutcome::default()
        },
    }
}

fn is_the_output(config: &Config, input: &Input) -> bool {
    config.output_file.is_some_and(|output| {
        output.st_dev == input.stat.st_dev && output.st_ino == input.stat.st_ino
    })
}

/// Prints what stands in place of the results of one input. This takes the counts out of `outcome`.
pub fn write_summary(
    config: &Config,
    patterns: &Patterns,
    out: &mut Writer,
    input: InputInfo,
    outcome: &mut InputOutcome,
) {
    let style = &config.style;
    let count = outcome.report.count;
    match config.summary {
        _ if outcome.ends_the_run() => {}
        Summary::Tally if config.tallies_each_input() => {
            let counts = std::mem::take(&mut outcome.counts);
            outcome.report.count = counts.iter().sum();
            // Zeros would say that an input which could not be read has no hits.
            if outcome.error.is_none() || outcome.bytes > 0 {
                summary::write_tally(
                    out,
                    style,
                    &counts,
                    |index| patterns.info(index),
                    Some(input),
                );
            }
        }
        Summary::Count => summary::write_count(out, style, input, count),
        Summary::FilesWithMatches if count > 0 => summary::write_file_name(out, style, input),
        Summary::FilesWithoutMatch if count == 0 => summary::write_file_name(out, style, input),
        _ => {}
    }
}

/// Leaves standard input where grep would, for whatever reads it next.
fn leave_stdin(config: &Config, input: &Input, outcome: &InputOutcome) -> io::Result<()> {
    let stops_early = config.summary.needs_only_first_result();
    let reached_limit = outcome.report.count >= config.max_count();
    if config.unpacking.decoding != Decoding::None && (stops_early || reached_limit) {
        // Offsets in decoded text say nothing about the file.
        Ok(())
    } else if stops_early {
        input.leave_at(outcome.bytes)
    } else if let Some(offset) = outcome.report.stopped_at {
        input.leave_at(offset)
    } else if outcome.ended {
        input.leave_at(input.size().unwrap_or(0).max(outcome.bytes))
    } else {
        input.drain()
    }
}
