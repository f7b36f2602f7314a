//! Adds up the outcomes of the inputs, and says on standard error what there is to say of each.

use super::Config;
use super::worker::Outcome;
use crate::input::decode::Form;
use crate::input::walk::Entry;
use crate::os;
use crate::output::{Writer, console};
use std::cell::RefCell;
use std::io::ErrorKind;

pub struct Ledger<'a> {
    config: &'a Config,
    out: &'a RefCell<Writer>,
    /// Whether to point out `--dna`, should an input look like bases.
    suggest_dna: bool,
    explained_excerpts: bool,
    pub selected: u64,
    pub bytes: u64,
    pub failed: bool,
}

impl<'a> Ledger<'a> {
    pub fn new(config: &'a Config, out: &'a RefCell<Writer>, suggest_dna: bool) -> Self {
        Ledger {
            config,
            out,
            suggest_dna,
            explained_excerpts: false,
            selected: 0,
            bytes: 0,
            failed: false,
        }
    }

    /// Results so far go out first, in case both streams end in one place.
    fn say(&self, name: &[u8], message: &str) {
        self.out.borrow_mut().flush();
        console::message(
            &self.config.program,
            &[name, b": ", message.as_bytes()].concat(),
        );
    }

    fn notify(&self, name: &[u8], notice: &str) {
        if self.config.notices {
            self.say(name, notice);
        }
    }

    pub fn warn_of_loop(&self, name: &[u8]) {
        if !self.config.no_messages {
            self.say(name, "warning: recursive directory loop");
        }
    }

    pub fn enter(
        &mut self,
        entry: &Entry,
        name: &[u8],
        Outcome {
            report,
            error,
            bytes,
            form,
        }: Outcome,
    ) {
        self.selected += report.count;
        self.bytes += bytes;
        if report.binary_match {
            self.say(name, "binary file matches");
        }
        match form {
            Form::Compressed(compression)
                if entry.named && report.count == 0 && error.is_none() =>
            {
                self.notify(
                    name,
                    &format!(
                        "nothing matched, but this is {} data; --decode searches what it holds",
                        compression.name()
                    ),
                );
            }
            Form::Utf16(_) if entry.named && report.count == 0 && error.is_none() => {
                self.notify(
                    name,
                    "nothing matched, but this is UTF-16; --decode searches it as text",
                );
            }
            Form::Bases if std::mem::take(&mut self.suggest_dna) => {
                self.notify(
                    name,
                    "this looks like a sequence, where a match can span lines; --dna finds those, on both strands",
                );
            }
            _ => {}
        }
        if report.excerpted && !std::mem::replace(&mut self.explained_excerpts, true) {
            self.notify(
                name,
                "a very long line is shown as OFFSET:excerpt for each match; --no-excerpt prints it whole",
            );
        }
        if let Some(error) = error {
            self.failed = true;
            // `-s` hides files that cannot be read, and not what is wrong with those that can.
            if !self.config.no_messages || error.kind() == ErrorKind::Other {
                self.say(name, &os::describe(&error));
            }
        }
    }
}
