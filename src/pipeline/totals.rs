//! Adds up the outcomes of the inputs, and says on standard error what there is to say of each.

use super::config::Config;
use super::outcome::InputOutcome;
use super::unopened::{self, Unopened};
use crate::input::decode::Form;
use crate::input::walk::WalkEntry;
use crate::matcher::SearchError;
use crate::os;
use crate::output::Destinations;
use std::io::{self, ErrorKind, IsTerminal};

pub struct Totals<'a> {
    config: &'a Config,
    out: &'a Destinations,
    /// Whether to point out `--dna` at the next input that looks like bases.
    suggest_dna: bool,
    explained_excerpts: bool,
    unopened: Unopened,
    /// How many lines, occurrences, sites or records were selected.
    pub selected: u64,
    /// How many bytes were read.
    pub bytes: u64,
    /// Whether any input had an error.
    pub failed: bool,
}

impl<'a> Totals<'a> {
    pub fn new(config: &'a Config, out: &'a Destinations, suggest_dna: bool) -> Self {
        Totals {
            config,
            out,
            suggest_dna,
            explained_excerpts: false,
            unopened: Unopened::default(),
            selected: 0,
            bytes: 0,
            failed: false,
        }
    }

    /// Adds the outcome of the input that is called `name`, or of one of its members.
    pub fn add(&mut self, entry: &WalkEntry, name: &[u8], outcome: InputOutcome) {
        self.selected += outcome.report.count;
        self.bytes += outcome.bytes;
        // An input that Ctrl-C has cut short has no error of its own.
        if outcome.is_plain() || os::is_interrupted() {
            return;
        }
        let name = &[name, &outcome.member].concat();
        if let Some(warning) = outcome.warning
            && !self.config.no_messages
        {
            self.report(name, warning);
        }
        if outcome.report.binary_match {
            self.report(name, "binary file matches");
        }
        if self.config.notices {
            self.give_notices(entry, name, &outcome);
        }
        if let Some(error) = outcome.error {
            self.failed = true;
            let is_hidden = self.config.no_messages && !is_error_in_data(&error);
            if !is_hidden {
                self.report(name, &error.to_string());
            }
        }
    }

    pub fn warn_of_loop(&self, name: &[u8]) {
        if !self.config.no_messages {
            self.report(name, "warning: recursive directory loop");
        }
    }

    /// Says what was kept until every input had been searched.
    pub fn finish(&self) {
        let outcome = if self.is_tally() {
            "searched unopened"
        } else {
            "searched unopened and matched nothing"
        };
        if let Some(notice) = self.unopened.notice(outcome) {
            self.out.flush();
            self.config.message(&notice);
        }
    }

    /// A tally may have counted hits that the reports lack.
    fn is_tally(&self) -> bool {
        self.config.style.summary.is_tally()
    }

    fn give_notices(&mut self, entry: &WalkEntry, name: &[u8], outcome: &InputOutcome) {
        for notice in &outcome.report.notices {
            self.report(name, notice);
        }
        if outcome.report.count == 0
            && outcome.error.is_none()
            && let Some(advice) = unopened::advice(outcome.form, name)
        {
            if !entry.is_operand || !outcome.member.is_empty() {
                self.unopened.add(name, advice);
            } else if self.is_tally() {
                self.report(name, &format!("this is {advice}"));
            } else {
                self.report(name, &format!("nothing matched, but this is {advice}"));
            }
        }
        // A script is told only where it could take an empty result for the truth.
        if self.suggest_dna
            && outcome.form == Form::Bases
            && (outcome.report.count == 0 || io::stderr().is_terminal())
        {
            self.suggest_dna = false;
            let notice = "this looks like a sequence, where a match can span lines; --dna finds \
                          those, on both strands";
            self.report(name, notice);
        }
        if outcome.report.excerpted && !self.explained_excerpts {
            self.explained_excerpts = true;
            let notice = "a very long line is shown as OFFSET:excerpt for each match; \
                          --no-excerpt prints it whole";
            self.report(name, notice);
        }
    }

    /// The results so far go out first, in case both streams end in one place.
    fn report(&self, name: &[u8], message: &str) {
        self.out.flush();
        self.config.message_about(name, message);
    }
}

/// `-s` hides files that cannot be read, and not what is wrong with those that can. Errors in the
/// data are built with `io::Error::other`.
fn is_error_in_data(error: &SearchError) -> bool {
    match error {
        SearchError::Input(error) => error.kind() == ErrorKind::Other,
        SearchError::PerlLimit(_) => true,
    }
}
