//! One run of the program: has the patterns compiled and the inputs searched, and gives the exit
//! status.

use super::advice;
use super::config::{Config, Mates, ModeConfig, When};
use super::error::{Error, RunResult};
use super::inputs::search_all;
use super::mates::{self, SharedSearch};
use super::totals::Totals;
use crate::input::decode::{self, Decoding};
use crate::lines::{self, LineSearcher};
use crate::matcher::{Explanation, Tuning};
use crate::output::{self, Destinations, Sinks, Summary, Writer, console};
use crate::patterns::{PatternLookup, Patterns};
use crate::plan::query::{Conditions, Query};
use crate::plan::sequences::{Names, Target, TargetOptions};
use crate::plan::{self, text};
use crate::sequence;
use crate::sizes::Sizes;
use crate::syntax::{Bounds, Syntax, Warning, iupac};
use crate::{list, os};
use rustix::fs::FileType;
use std::io;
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
    let run = Run {
        config: Arc::new(config),
        began: Instant::now(),
    };
    run.compile_and_search().unwrap_or_else(|errors| {
        for error in errors {
            run.config.message(&error.to_string());
        }
        Status::Trouble
    })
}

struct Run {
    config: Arc<Config>,
    began: Instant,
}

impl Run {
    fn compile_and_search(&self) -> RunResult<Status> {
        let config = &*self.config;
        let mut notices = list::Notices::new(!config.notices);
        let loaded = list::load(&config.patterns, &config.lists, &mut notices);
        for message in notices.messages() {
            config.message(&message);
        }
        let patterns = loaded.map_err(|error| vec![error.into()])?;

        match config.mode {
            ModeConfig::Lines {
                syntax,
                matching,
                options,
            } => self.run_line_mode(&patterns, syntax, matching, options),
            ModeConfig::Sequences {
                ref target,
                options,
                mates,
                header,
            } => self.run_sequence_mode(patterns, target, options, mates, header),
        }
    }

    fn run_line_mode(
        &self,
        patterns: &Patterns,
        syntax: Syntax,
        matching: text::Options,
        options: lines::Options,
    ) -> RunResult<Status> {
        let config = &*self.config;
        let conditions = &config.conditions;
        // grep does not even open its inputs when nothing can be selected.
        let reports_anyway = config.style.summary == Summary::FilesWithoutMatch || config.explain;
        if selects_nothing(patterns, conditions, matching.bounds, options) && !reports_anyway {
            return Ok(Status::NotFound);
        }
        let query = self.compile(patterns, |warnings| {
            Query::compile(patterns, conditions, syntax, matching, warnings)
        })?;
        if config.explain {
            return self.explain(patterns, |explanation| query.explain(patterns, explanation));
        }

        let new_searcher = || LineSearcher::new(&query, options, Sizes::default());
        let lookup = PatternLookup {
            main: patterns,
            conditions: Some(&query.conditions),
        };
        self.search(lookup, None, |sinks, out, totals| {
            search_all(config, &new_searcher, sinks, out, totals);
            Ok(())
        })
    }

    fn run_sequence_mode(
        &self,
        patterns: Patterns,
        target: &TargetOptions,
        options: sequence::Options,
        mates: Option<Mates>,
        header: bool,
    ) -> RunResult<Status> {
        let config = &*self.config;
        let mut tuning = Tuning::default();
        if patterns.total_bytes() > tuning.suffix_automaton_bytes {
            tuning.threads = config.threads();
        }
        let search = Arc::new(SharedSearch {
            config: Arc::clone(&self.config),
            target: self.compile(&patterns, |warnings| {
                Target::compile(&patterns, target, &config.conditions, tuning, warnings)
            })?,
            patterns,
            options,
            level: tuning.level,
        });
        let SharedSearch {
            patterns, target, ..
        } = &*search;
        if config.explain {
            return self.explain(patterns, |explanation| {
                target.explain(patterns, explanation)
            });
        }

        let names = match target {
            Target::Names(names) => Some(names),
            _ => None,
        };
        let lookup = PatternLookup {
            main: patterns,
            conditions: None,
        };
        self.search(lookup, names, |sinks, out, totals| {
            if header {
                let of_subsequences = matches!(target, Target::Subsequences(_));
                let with_path = config.with_file_name == Some(true);
                output::write_header(&mut out.stdout(), &config.style, of_subsequences, with_path);
            }
            match mates {
                Some(mates) => mates::search_pairs(&search, mates, sinks, out, totals)?,
                None => search_all(config, &|| search.new_searcher(), sinks, out, totals),
            }
            Ok(())
        })
    }

    /// Has `compile` compile the patterns, and says what there is to say of them.
    fn compile<T>(
        &self,
        patterns: &Patterns,
        compile: impl FnOnce(&mut Vec<Warning>) -> Result<T, Vec<plan::Error>>,
    ) -> RunResult<T> {
        let config = &*self.config;
        let mut warnings = Vec::new();
        let compiled = compile(&mut warnings).map_err(|errors| {
            if config.acts_as_grep && errors.iter().any(plan::Error::is_too_deep) {
                vec![Error::StackOverflow]
            } else {
                errors.into_iter().map(Error::Plan).collect()
            }
        })?;
        for warning in warnings {
            config.message(&format!("warning: {warning}"));
        }
        if config.notices {
            for notice in advice::about_patterns(config, patterns) {
                config.message(&notice);
            }
        }
        Ok(compiled)
    }

    /// Prints the facts that `explain` states.
    fn explain(
        &self,
        patterns: &Patterns,
        explain: impl FnOnce(&mut Explanation) -> io::Result<()>,
    ) -> RunResult<Status> {
        let mut explanation = Explanation::default();
        explanation.add_fact("patterns", patterns.len());
        explain(&mut explanation).map_err(|error| vec![Error::Explain(error)])?;
        let out = &mut self.stdout();
        for (subject, fact) in &explanation.facts {
            output::write_fact(out, &self.config.style, subject, fact);
        }
        out.flush();
        out.check().map_err(|error| vec![Error::Write(error)])?;
        Ok(Status::Found)
    }

    fn stdout(&self) -> Writer {
        Writer::stdout(self.config.line_buffered, self.config.style.terminal)
    }

    /// Does what is due before and after `search_inputs`. `names` are those of `--ids`.
    fn search(
        &self,
        lookup: PatternLookup,
        names: Option<&Names>,
        search_inputs: impl FnOnce(Sinks, &Destinations, &mut Totals) -> Result<(), Error>,
    ) -> RunResult<Status> {
        let config = &*self.config;
        let patterns = lookup.main;
        match config.progress {
            When::Never => {}
            When::Auto => console::start_progress(self.total_bytes(), PROGRESS_DELAY),
            When::Always => console::start_progress(self.total_bytes(), Duration::ZERO),
        }
        let is_tally = config.style.summary.is_tally();
        if is_tally && config.style.terminal {
            os::catch_interrupt();
        }

        let sinks = Sinks {
            style: &config.style,
            patterns: lookup,
        };
        let out = &sinks.destinations(self.stdout());
        let mut totals = Totals::new(config, out, self.may_suggest_dna(patterns));
        search_inputs(sinks, out, &mut totals).map_err(|error| vec![error])?;
        totals.finish();
        totals.selected = sinks.sink(out).end_run(totals.selected);
        out.flush();
        console::hide_progress(false);
        if os::is_interrupted() {
            let bytes = totals.bytes;
            config.message(&format!(
                "interrupted after {bytes} bytes, so the counts are partial"
            ));
            os::die_of_interrupt();
        }
        let read_all_records = !totals.failed && config.max_count == u64::MAX;
        if let Some(names) = names.filter(|_| config.notices && read_all_records && !is_tally)
            && let Some(notice) = advice::about_unseen_names(patterns, names)
        {
            config.message(&notice);
        }
        if config.stats {
            self.report_stats(&totals);
        }

        out.check().map_err(|error| vec![Error::Write(error)])?;

        let found = totals.selected > 0;
        // As in grep, `-q` succeeds on finding something whatever went wrong before.
        if totals.failed && !config.style.summary.is_answered_by(totals.selected) {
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
