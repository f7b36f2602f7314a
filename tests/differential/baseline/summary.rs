//! Counts what the cases of a run did, to show that they test something.

use super::case::{Case, Mode, option_name};
use super::run::{Ending, Outcome};
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

pub enum Verdict {
    Same,
    /// The baseline gave no answer in time.
    TooSlow,
    /// The baseline differs from itself, in this way.
    Unstable(String),
    Different(String),
}

/// How the baseline's runs ended, for one kind of case.
#[derive(Default)]
struct Endings {
    cases: u64,
    found: u64,
    not_found: u64,
    /// Status 2 after some output, which means a bad input and a good command line.
    bad_input: u64,
    /// Status 2 and no output, which is mostly a command line that was refused.
    refused: u64,
    output_limit: u64,
}

impl Endings {
    fn add(&mut self, outcome: &Outcome) {
        self.cases += 1;
        match outcome.ending {
            Ending::Exited(0) => self.found += 1,
            Ending::Exited(1) => self.not_found += 1,
            Ending::Exited(_) if outcome.stdout.is_empty() => self.refused += 1,
            Ending::Exited(_) => self.bad_input += 1,
            Ending::OutputLimit => self.output_limit += 1,
            Ending::Signal(_) | Ending::TimedOut => {}
        }
    }

    fn print(&self, kind: &str) {
        let percent = |count: u64| 100.0 * count as f64 / self.cases.max(1) as f64;
        println!(
            "{kind}: {} cases; {:.1}% found something, {:.1}% nothing, {:.1}% failed after output, \
             {:.1}% failed with none, {:.1}% reached the output limit",
            self.cases,
            percent(self.found),
            percent(self.not_found),
            percent(self.bad_input),
            percent(self.refused),
            percent(self.output_limit),
        );
    }
}

#[derive(Default)]
pub struct Summary {
    pub failures: u64,
    unstable: u64,
    too_slow: u64,
    all: Endings,
    large_lines: Endings,
    large_sequences: Endings,
    options_drawn: BTreeSet<String>,
}

impl Summary {
    pub fn add(&mut self, case: &Case, baseline: &Outcome, verdict: &Verdict) {
        match verdict {
            Verdict::Same => {}
            Verdict::TooSlow => self.too_slow += 1,
            Verdict::Unstable(_) => self.unstable += 1,
            Verdict::Different(_) => self.failures += 1,
        }
        self.all.add(baseline);
        if case.large && case.mode == Mode::Lines {
            self.large_lines.add(baseline);
        } else if case.large {
            self.large_sequences.add(baseline);
        }
        for option in &case.options {
            self.options_drawn.insert(option_name(option).to_owned());
        }
    }

    pub fn all_same(&self) -> bool {
        self.failures + self.unstable + self.too_slow == 0
    }

    pub fn print(&self, baseline: &Path) {
        self.all.print("all");
        self.large_lines.print("large, lines");
        self.large_sequences.print("large, sequences");
        println!(
            "options never drawn: {:?}",
            self.options_never_drawn(baseline)
        );
        println!(
            "{} failed; the baseline varied in {} and was too slow in {}",
            self.failures, self.unstable, self.too_slow
        );
    }

    /// The options in the baseline's `--help` that no case had, under any of their names.
    fn options_never_drawn(&self, baseline: &Path) -> Vec<String> {
        let help = Command::new(baseline).arg("--help").output().unwrap();
        let mut missing = Vec::new();
        for line in String::from_utf8_lossy(&help.stdout).lines() {
            // Lines that are indented further continue a description.
            if line.starts_with("        ") {
                continue;
            }
            let names: Vec<&str> = line
                .split_whitespace()
                .take_while(|word| word.starts_with('-'))
                .filter_map(|word| word.split([',', '=', '[']).next())
                .collect();
            if !names.is_empty() && !names.iter().any(|&name| self.options_drawn.contains(name)) {
                missing.push(names.join(", "));
            }
        }
        missing
    }
}
