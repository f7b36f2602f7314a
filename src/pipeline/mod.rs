//! Drives the inputs through a mode: compiles the patterns, shares the work among threads, and keeps it in order.

mod config;
mod inputs;
mod mode;
mod queue;
mod totals;
mod worker;

use crate::list::{self, Entries};
pub use config::{Config, SequenceTarget, Summary, Task, When};

use crate::input::decode::Decoding;
use crate::list::Patterns;
use crate::matcher::Tuning;
use crate::matcher::{Case, Explanation};
use crate::output::{Writer, console, rows, summary};
use crate::plan::sequences::{self, Motifs};
use crate::plan::{self, text};
use crate::sequence::Target;
use crate::syntax::{Bounds, Syntax, iupac};
use mode::Mode;
use std::cell::RefCell;
use std::io::IsTerminal;
use std::time::{Duration, Instant};
use totals::Ledger;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Found = 0,
    NotFound = 1,
    Trouble = 2,
}

/// Messages, each of which ends the run.
type Refusal = Vec<String>;

pub fn run(config: &Config) -> Status {
    let out = RefCell::new(Writer::stdout(config.line_buffered, config.style.terminal));
    let outcome = Run {
        config,
        out: &out,
        began: Instant::now(),
    }
    .compile_and_search();
    let out = &mut *out.borrow_mut();
    out.flush();
    let written = out
        .check()
        .map_err(|error| vec![format!("write error: {error}")]);
    outcome
        .and_then(|status| written.map(|()| status))
        .unwrap_or_else(|refusal| {
            refusal.iter().for_each(|message| config.complain(message));
            Status::Trouble
        })
}

struct Run<'a> {
    config: &'a Config,
    out: &'a RefCell<Writer>,
    began: Instant,
}

impl Run<'_> {
    fn compile_and_search(&self) -> Result<Status, Refusal> {
        let (config, mut plan) = (self.config, Explanation::default());
        let (syntax, entries) = match config.task {
            Task::Text { syntax, .. } => (syntax, Entries::Text),
            Task::Sequences {
                by: SequenceTarget::Motifs { molecule, .. },
                ..
            } => (Syntax::Fixed, Entries::Sequences(molecule)),
            Task::Sequences {
                by: SequenceTarget::Names { .. },
                ..
            } => (Syntax::Fixed, Entries::RecordNames),
        };
        let notify: &mut list::Notify =
            &mut |file, notice| config.notify(file, &notice.to_string());
        let patterns = &list::load(
            &config.patterns,
            syntax,
            entries,
            config.notices.then_some(notify),
        )
        .map_err(|error| vec![error.to_string()])?;
        match config.task {
            Task::Text {
                syntax,
                matching,
                options,
            } => {
                // grep does not even open its inputs when nothing can be selected.
                let matches_all = !patterns.is_empty()
                    && matching.bounds == Bounds::Anything
                    && patterns.texts().all(<[u8]>::is_empty);
                let hopeless = options.max_count == 0
                    || if options.invert {
                        matches_all
                    } else {
                        patterns.is_empty()
                    };
                if hopeless && config.summary != Summary::FilesWithoutMatch && !config.explain {
                    return Ok(Status::NotFound);
                }
                if syntax == Syntax::Perl
                    && !matching.keep_apart
                    && patterns.differ_in(Syntax::Perl)
                {
                    return Err(vec![
                        "the -P option only supports a single pattern".to_owned(),
                    ]);
                }
                let mut warnings = Vec::new();
                let matcher = text::compile(patterns, matching, &mut warnings)
                    .map_err(|errors| self.diagnose(errors))?;
                warnings
                    .iter()
                    .for_each(|warning| config.complain(&format!("warning: {warning}")));
                if !config.explain {
                    return Ok(self.search(
                        &mode::Text {
                            matcher,
                            patterns,
                            options,
                        },
                        patterns,
                    ));
                }
                matcher
                    .explain(patterns, &mut plan)
                    .map_err(|error| vec![error.to_string()])?;
            }
            Task::Sequences {
                by,
                options,
                header,
            } => {
                let tuning = Tuning::default();
                let target = match by {
                    SequenceTarget::Motifs {
                        molecule,
                        strand,
                        method,
                    } => Target::Motifs(
                        Motifs::new(patterns, molecule, strand, method, tuning)
                            .map_err(|error| vec![error.to_string()])?,
                    ),
                    SequenceTarget::Names { ignore_case } => Target::Names(sequences::names(
                        patterns,
                        if ignore_case {
                            Case::Ignore
                        } else {
                            Case::Exact
                        },
                    )),
                };
                if !config.explain {
                    if header {
                        rows::site_header(
                            &mut self.out.borrow_mut(),
                            &config.style,
                            config.with_file_name == Some(true),
                        );
                    }
                    return Ok(self.search(
                        &mode::Sequences {
                            target,
                            patterns,
                            options,
                            level: tuning.level,
                        },
                        patterns,
                    ));
                }
                match &target {
                    Target::Motifs(motifs) => motifs.matcher.explain(&mut plan),
                    Target::Names(names) => {
                        plan.part("machine", "hash set of names", names.memory())
                    }
                }
                text::explain_strings(patterns.texts(), Case::Ignore, &mut plan);
            }
        }
        let out = &mut *self.out.borrow_mut();
        summary::fact(out, &config.style, "patterns", &patterns.len().to_string());
        plan.facts
            .iter()
            .for_each(|(subject, fact)| summary::fact(out, &config.style, subject, fact));
        Ok(Status::Found)
    }

    /// Under grep's name, a pattern that nests too deeply gets grep's two words, which name no limit.
    fn diagnose(&self, errors: Vec<plan::Error>) -> Refusal {
        let terse = self.config.stands_in && errors.iter().any(plan::Error::is_too_deep);
        if terse {
            vec!["stack overflow".to_owned()]
        } else {
            errors.iter().map(plan::Error::to_string).collect()
        }
    }

    fn search(&self, mode: &impl Mode, patterns: &Patterns) -> Status {
        let config = self.config;
        if config.progress != When::Never {
            console::start_progress(
                self.total_bytes(),
                Duration::from_secs(u64::from(config.progress == When::Auto)),
            );
        }
        let is_bases = |text: &[u8]| text.len() >= 4 && iupac::spells_bases(text);
        let text_mode = matches!(config.task, Task::Text { .. });
        let suggest_dna = config.notices
            && text_mode
            && patterns.texts().all(is_bases)
            && std::io::stderr().is_terminal();
        let mut ledger = Ledger::new(config, self.out, suggest_dna);
        let counts = inputs::search_all(config, mode, self.out, &mut ledger);
        let out = &mut *self.out.borrow_mut();
        if config.summary == Summary::Tally {
            counts.iter().enumerate().for_each(|(index, &count)| {
                summary::tally(out, &config.style, count, patterns.name(index))
            });
            ledger.selected = counts.iter().sum();
        }
        out.flush();
        console::make_way(false);
        if matches!(
            config.task,
            Task::Sequences {
                by: SequenceTarget::Names { .. },
                ..
            }
        ) && config.max_count() == u64::MAX
        {
            let unseen = counts.iter().filter(|&&count| count == 0).count();
            if unseen > 0 {
                config.notify(
                    b"--ids",
                    &format!("{unseen} of {} names were never seen", counts.len()),
                );
            }
        }
        if config.stats {
            let (
                Ledger {
                    bytes, selected, ..
                },
                seconds,
            ) = (&ledger, self.began.elapsed().as_secs_f64());
            config.complain(&format!(
                "{bytes} bytes read, {selected} matches, {seconds:.3} s, {:.1} MB/s",
                *bytes as f64 / seconds / 1e6
            ));
        }
        match (ledger.selected > 0, ledger.failed) {
            (true, _) if config.summary == Summary::Quiet => Status::Found,
            (_, true) => Status::Trouble,
            (true, false) => Status::Found,
            (false, false) => Status::NotFound,
        }
    }

    /// The bytes to be searched, if they are all in named files that need no decompressing.
    fn total_bytes(&self) -> Option<u64> {
        let size = |path: &Vec<u8>| {
            let input = rustix::fs::stat(path.as_slice())
                .ok()
                .filter(|stat| rustix::fs::FileType::from_raw_mode(stat.st_mode).is_file())?;
            let packed = [".gz", ".bgz", ".zst", ".xz", ".bz2"]
                .iter()
                .any(|suffix| path.ends_with(suffix.as_bytes()));
            (!packed || self.config.decoding == Decoding::None).then_some(input.st_size as u64)
        };
        self.config
            .operands
            .iter()
            .map(size)
            .sum::<Option<u64>>()
            .filter(|&total| total > 0)
    }
}
