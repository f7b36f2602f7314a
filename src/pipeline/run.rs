//! One run of the program: has the patterns compiled and the inputs searched, and gives the exit
//! status.

use super::advice;
use super::compile::{compile_target, compile_text, explain_target, load_patterns};
use super::config::{Config, ModeConfig, SequenceTarget, Summary, When};
use super::error::{Error, RunResult};
use super::inputs::search_all;
use super::mates::{self, SharedSearch};
use super::totals::Totals;
use super::worker::Job;
use crate::input::decode::{self, Decoding};
use crate::matcher::{Explanation, Tuning};
use crate::output::{Writer, console, sites, summary};
use crate::patterns::Patterns;
use crate::plan::query::Conditions;
use crate::plan::sequences::Names;
use crate::plan::text;
use crate::searcher::ModeSearcher;
use crate::sequence::Target;
use crate::sizes::Sizes;
use crate::syntax::{Bounds, Syntax, iupac};
use crate::{lines, os, sequence};
use rustix::fs::FileType;
use std::cell::RefCell;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Unless it is asked for, the progress bar shows only once a search has taken this long.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);

/// The shortest pattern that is taken for bases, when `--dna` is suggested.
const SHORTEST_MOTIF: usize = 4;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Found = 0,
    NotFound = 1,
    Trouble = 2,
}

pub fn run(config: Config) -> Status {
    let config = &Arc::new(config);
    let run = Run {
        config,
        out: RefCell::new(Writer::stdout(config.line_buffered, config.style.terminal)),
        began: Instant::now(),
    };
    let outcome = run.compile_and_search();

    let mut out = run.out.into_inner();
    out.flush();
    let errors = match (outcome, out.check()) {
        (Ok(status), Ok(())) => return status,
        (Ok(_), Err(error)) => vec![Error::Write(error)],
        (Err(errors), _) => errors,
    };
    for error in errors {
        config.message(&error.to_string());
    }
    Status::Trouble
}

struct Run<'a> {
    config: &'a Arc<Config>,
    out: RefCell<Writer>,
    began: Instant,
}

impl Run<'_> {
    fn compile_and_search(&self) -> RunResult<Status> {
        let patterns = load_patterns(self.config).map_err(|error| vec![error.into()])?;
        match self.config.mode {
            ModeConfig::Lines {
                syntax,
                matching,
                options,
            } => self.run_line_mode(&patterns, syntax, matching, options),
            ModeConfig::Sequences {
                ref target,
                options,
                header,
            } => self.run_sequence_mode(patterns, target, options, header),
        }
    }

    fn run_line_mode(
        &self,
        patterns: &Patterns,
        syntax: Syntax,
        matching: text::Options,
        options: lines::Options,
    ) -> RunResult<Status> {
        let config = self.config;
        // grep does not even open its inputs when nothing can be selected.
        let reports_anyway = config.summary == Summary::FilesWithoutMatch || config.explain;
        if selects_nothing(patterns, &config.conditions, matching.bounds, options)
            && !reports_anyway
        {
            return Ok(Status::NotFound);
        }
        let query = compile_text(config, patterns, syntax, matching)?;
        self.advise_on(patterns);

        if config.explain {
            let mut explanation = Explanation::default();
            query
                .explain(patterns, &mut explanation)
                .map_err(|error| vec![Error::Explain(error)])?;
            return Ok(self.explain(patterns, &explanation));
        }
        let new_searcher = || lines::Searcher::new(&query, patterns, options, Sizes::default());
        self.search(patterns, None, |totals| {
            Ok(self.search_each_input(patterns, &new_searcher, totals))
        })
    }

    fn advise_on(&self, patterns: &Patterns) {
        if self.config.notices {
            for notice in advice::about_patterns(self.config, patterns) {
                self.config.message(&notice);
            }
        }
    }

    fn run_sequence_mode(
        &self,
        patterns: Patterns,
        target: &SequenceTarget,
        options: sequence::Options,
        header: bool,
    ) -> RunResult<Status> {
        let config = self.config;
        let mut tuning = Tuning::default();
        if patterns.total_bytes() > tuning.suffix_automaton_bytes {
            tuning.threads = config.threads();
        }
        let search = Arc::new(SharedSearch {
            config: Arc::clone(config),
            target: compile_target(config, &patterns, target, options, tuning)?,
            patterns,
            options,
            level: tuning.level,
        });
        let SharedSearch {
            patterns, target, ..
        } = &*search;
        self.advise_on(patterns);

        if config.explain {
            let explanation = explain_target(target, patterns)?;
            return Ok(self.explain(patterns, &explanation));
        }
        if header {
            let with_path = config.with_file_name == Some(true);
            let out = &mut *self.out.borrow_mut();
            match target {
                Target::Subsequences(_) => {
                    sites::write_subsequence_header(out, &config.style, with_path)
                }
                _ => sites::write_header(out, &config.style, with_path),
            }
        }
        let new_searcher =
            || sequence::Searcher::new(target, patterns, options, tuning.level, Sizes::default());
        let names = match target {
            Target::Names(names) => Some(names),
            _ => None,
        };
        self.search(patterns, names, |totals| match options.mates {
            Some(_) => mates::search_pairs(&search, &self.out, totals),
            None => Ok(self.search_each_input(patterns, &new_searcher, totals)),
        })
    }

    fn explain(&self, patterns: &Patterns, explanation: &Explanation) -> Status {
        let style = &self.config.style;
        let out = &mut *self.out.borrow_mut();
        summary::write_fact(out, style, "patterns", &patterns.len().to_string());
        for (subject, fact) in &explanation.facts {
            summary::write_fact(out, style, subject, fact);
        }
        Status::Found
    }

    /// Searches the inputs, each thread with a searcher from `new_searcher`. Returns the counts by
    /// pattern.
    fn search_each_input<M: ModeSearcher>(
        &self,
        patterns: &Patterns,
        new_searcher: &(dyn Fn() -> M + Sync),
        totals: &mut Totals,
    ) -> Vec<u64> {
        let job = Job::new(self.config, patterns, new_searcher);
        search_all(&job, &self.out, totals);
        job.take_counts()
    }

    /// Does what is due before and after `search_inputs`, which returns the counts by pattern.
    fn search(
        &self,
        patterns: &Patterns,
        names: Option<&Names>,
        search_inputs: impl FnOnce(&mut Totals) -> Result<Vec<u64>, Error>,
    ) -> RunResult<Status> {
        let config = self.config;
        match config.progress {
            When::Never => {}
            When::Auto => console::start_progress(self.total_bytes(), PROGRESS_DELAY),
            When::Always => console::start_progress(self.total_bytes(), Duration::ZERO),
        }

        let is_tally = config.summary == Summary::Tally;
        if is_tally && config.style.terminal {
            os::catch_interrupt();
        }

        let mut totals = Totals::new(config, &self.out, self.may_suggest_dna(patterns));
        let counts = search_inputs(&mut totals).map_err(|error| vec![error])?;
        totals.finish();

        let out = &mut *self.out.borrow_mut();
        if is_tally && !config.tallies_each_input() {
            summary::write_tally(
                out,
                &config.style,
                &counts,
                |index| patterns.info(index),
                None,
            );
            totals.selected = counts.iter().sum();
        }
        out.flush();
        console::hide_progress(false);
        if os::is_interrupted() {
            let bytes = totals.bytes;
            config.message(&format!(
                "interrupted after {bytes} bytes, so the counts are partial"
            ));
            os::die_of_interrupt();
        }
        let read_all_records = !totals.failed && config.max_count() == u64::MAX;
        if let Some(names) = names.filter(|_| config.notices && read_all_records && !is_tally)
            && let Some(notice) = advice::about_unseen_names(patterns, names, &counts)
        {
            config.message(&notice);
        }
        if config.stats {
            self.report_stats(&totals);
        }

        let found = totals.selected > 0;
        // As in grep, `-q` succeeds on finding something whatever went wrong before.
        if totals.failed && !(found && config.summary == Summary::Quiet) {
            Ok(Status::Trouble)
        } else if found {
            Ok(Status::Found)
        } else {
            Ok(Status::NotFound)
        }
    }

    /// Whether text is being searched for patterns that all look like bases.
    fn may_suggest_dna(&self, patterns: &Patterns) -> bool {
        let is_motif = |text: &[u8]| text.len() >= SHORTEST_MOTIF && iupac::spells_bases(text);
        self.config.notices
            && matches!(self.config.mode, ModeConfig::Lines { .. })
            && patterns.texts().all(is_motif)
    }

    fn report_stats(&self, totals: &Totals) {
        let seconds = self.began.elapsed().as_secs_f64();
        let rate = totals.bytes as f64 / seconds / 1e6;
        self.config.message(&format!(
            "{} bytes read, {} matches, {seconds:.3} s, {rate:.1} MB/s",
            totals.bytes, totals.selected
        ));
    }

    /// How many bytes will be searched, if they are all in named files and not compressed.
    fn total_bytes(&self) -> Option<u64> {
        let mut total = 0;
        for path in &self.config.operands {
            let stat = rustix::fs::stat(path.as_slice()).ok()?;
            let is_compressed = self.config.unpacking.decoding != Decoding::None
                && decode::without_compression_suffix(path).len() < path.len();
            if is_compressed || !FileType::from_raw_mode(stat.st_mode).is_file() {
                return None;
            }
            total += stat.st_size as u64;
        }
        (total > 0).then_some(total)
    }
}

/// Whether the patterns and options leave no line that could be selected.
fn selects_nothing(
    patterns: &Patterns,
    conditions: &Conditions,
    bounds: Bounds,
    options: lines::Options,
) -> bool {
    if options.max_count == 0 {
        true
    } else if options.invert {
        // An empty pattern matches every line.
        conditions.and.is_empty()
            && conditions.not.is_empty()
            && !patterns.is_empty()
            && bounds == Bounds::Anything
            && patterns.texts().all(<[u8]>::is_empty)
    } else {
        patterns.is_empty()
    }
}
