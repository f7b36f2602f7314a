//! Searches one input, or each member of it.

use super::config::Config;
use super::job::{Job, Worker};
use super::one_text::TextSearch;
use super::outcome::InputOutcome;
use super::unopened;
use crate::input::Input;
use crate::input::archive::{Content, Unread};
use crate::input::decode::{Decoding, Form, is_named_as_archive, without_compression_suffix};
use crate::input::stream::{BLOCK, Blocks, PackedInput, Source};
use crate::input::walk::{Kind, WalkEntry};
use crate::matcher::SearchError;
use crate::os;
use crate::searcher::Searcher;
use crate::sink::{InputInfo, Sink};
use std::io;
use std::ops::ControlFlow;

/// A smaller file is not worth a second thread; nor is one of these sizes if it is compressed.
const SMALLEST_SHARED_FILE: u64 = 7 * BLOCK as u64;
const SMALLEST_SHARED_PACKED_FILE: u64 = 64 << 10;

/// Takes the outcome of an input, or that of each of its members, and says whether to go on.
pub type OnOutcome<'a> = dyn FnMut(InputOutcome) -> ControlFlow<()> + 'a;

/// The search of one open input.
pub struct InputSearch<'a> {
    pub entry: &'a WalkEntry,
    pub input: &'a Input,
    pub info: InputInfo<'a>,
    pub sink: &'a mut dyn Sink,
    /// Sends out the results so far. It is called before anything that might wait.
    pub flush: &'a dyn Fn(),
}

impl InputSearch<'_> {
    /// If the input is large, `threads` is asked how many threads may share it.
    pub fn run<S: Searcher>(
        mut self,
        worker: &mut Worker<S>,
        threads: impl FnOnce() -> usize,
        on_outcome: &mut OnOutcome,
    ) -> ControlFlow<()> {
        let config = worker.job.config;
        let input = self.input;
        if is_the_output(config, input) {
            if !self.entry.is_wanted() {
                return ControlFlow::Continue(());
            }
            let kind = io::ErrorKind::InvalidInput;
            let error = io::Error::new(kind, "input file is also the output");
            return on_outcome(InputOutcome::failed(error));
        }

        let is_regular = input.file_type().is_file();
        self.info.size = is_regular.then_some(input.stat.st_size as u64);
        let threads_above = |size| match input.size() {
            Some(actual) if actual < size => 1,
            _ => threads(),
        };
        let flush = self.flush;
        if input.size().is_none() {
            flush();
        }
        let maker = &worker.block_maker;
        let search = TextSearch {
            job: worker.job,
            searcher: &mut worker.searcher,
            input: self.info,
            sink: self.sink,
        };
        let outcome = match input.source(&config.unpacking, self.entry.is_wanted()) {
            Ok(None) => return ControlFlow::Continue(()),
            Ok(Some(Source::File(file))) => {
                let mut outcome = search.file(file, maker, threads_above(SMALLEST_SHARED_FILE));
                let options = &config.unpacking;
                if options.opens_archives
                    && unopened::is_plain_miss(&outcome)
                    && file.ends_like_zip()
                {
                    outcome.form = Form::Unsupported("a zip archive with other data before it");
                } else if options.decoding != Decoding::None {
                    let name = self.info.name;
                    let is_packed = without_compression_suffix(name).len() < name.len()
                        || (options.opens_archives && is_named_as_archive(name));
                    unopened::note_if_misnamed(&mut outcome, is_packed);
                }
                outcome
            }
            Ok(Some(Source::Bgzip(file))) => {
                search.bgzip(&file, maker, threads_above(SMALLEST_SHARED_PACKED_FILE))
            }
            Ok(Some(Source::Pipe(mut reader))) => search.stream(&mut || {
                flush();
                reader.next(maker)
            }),
            Ok(Some(Source::Packed(packed))) => {
                let threads = threads_above(SMALLEST_SHARED_PACKED_FILE);
                return self.search_packed(worker, packed, threads, on_outcome);
            }
            Err(error) => InputOutcome::failed(error),
        };
        on_outcome(self.finish(config, outcome))
    }

    fn search_packed<S: Searcher>(
        mut self,
        worker: &mut Worker<S>,
        packed: PackedInput,
        threads: usize,
        on_outcome: &mut OnOutcome,
    ) -> ControlFlow<()> {
        let job = worker.job;
        let flush = self.flush;
        let mut last_error = LastError::default();
        let mut flow = ControlFlow::Continue(());
        let visit = &mut |member: &[u8], content: Content<&mut Blocks>| {
            let mut outcome = match content {
                Content::Text(blocks) => {
                    self.search_member(job, &mut worker.searcher, member, blocks)
                }
                Content::Error(error) if last_error.is_repeated(member, &error) => {
                    return ControlFlow::Continue(());
                }
                Content::Error(error) => InputOutcome::failed(error),
                Content::Unread(unread) => outcome_of(unread),
            };
            outcome.member = member.to_vec();
            last_error = LastError::of(&outcome);
            flow = on_outcome(outcome);
            flow
        };
        if threads > 1 {
            packed.unpack_on_a_thread(&worker.block_maker, flush, visit);
        } else {
            packed.unpack_here(&worker.block_maker, flush, visit);
        }
        flow
    }

    /// Searches a member of an archive, or if `member` is empty the input's own text.
    fn search_member<S: Searcher>(
        &mut self,
        job: &Job<S>,
        searcher: &mut S,
        member: &[u8],
        blocks: &mut Blocks,
    ) -> InputOutcome {
        let config = job.config;
        let name = [self.info.name, member].concat();
        let mut input = InputInfo {
            name: &name,
            ..self.info
        };
        if !member.is_empty() {
            input.shown = config.with_file_name.unwrap_or(true);
            input.size = None;
        }
        let search = TextSearch {
            job,
            searcher,
            input,
            sink: self.sink,
        };
        let mut outcome = search.stream(blocks);
        if member.is_empty() {
            return self.finish(config, outcome);
        }

        let is_answered = config.style.summary.is_answered_by(outcome.report.count);
        if !is_answered && !job.is_over() && self.sink.check().is_ok() {
            // The rest must be read anyway, on the way to the next member.
            let error = std::iter::from_fn(blocks).find_map(Result::err);
            outcome.error = outcome.error.or(error.map(SearchError::from));
        }
        let member = member.strip_suffix(b"}").unwrap_or(member);
        unopened::note_if_misnamed(&mut outcome, is_named_as_archive(member));
        self.info.follows_results |= outcome.report.count > 0;
        outcome.summarize(input, self.sink);
        outcome
    }

    /// Does what is due once the input's own text has been searched.
    fn finish(&mut self, config: &Config, mut outcome: InputOutcome) -> InputOutcome {
        outcome.summarize(self.info, self.sink);
        if !config.rules.directory_is_error && self.input.file_type().is_dir() {
            outcome.error = None;
        }
        let is_stdin = matches!(self.entry.kind, Kind::Stdin);
        if is_stdin && outcome.error.is_none() && self.sink.check().is_ok() {
            (self.flush)();
            outcome.error = leave_stdin(config, self.input, &outcome)
                .err()
                .map(SearchError::from);
        }
        outcome
    }
}

/// Corruption that ends a member may end the enclosing archives too, and is reported only once.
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
        self.member.starts_with(archive) && self.message == os::describe(error)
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
        Unread::Unsupported(description) => InputOutcome {
            form: Form::Unsupported(description),
            ..InputOutcome::default()
        },
    }
}

fn is_the_output(config: &Config, input: &Input) -> bool {
    config.output_file.is_some_and(|output| {
        output.st_dev == input.stat.st_dev && output.st_ino == input.stat.st_ino
    })
}

/// Leaves standard input where grep would, for whatever reads it next.
fn leave_stdin(config: &Config, input: &Input, outcome: &InputOutcome) -> io::Result<()> {
    let stops_early = config.style.summary.needs_only_first_result();
    let reached_limit = outcome.report.count >= config.max_count;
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
