//! How the search of one input, or of one member of an archive, went.

use crate::input::decode::Form;
use crate::matcher::SearchError;
use crate::sink::{InputInfo, Report, Sink};
use std::io;

#[derive(Default)]
pub struct InputOutcome {
    /// For a member, what follows the input's name in its own, such as `{a.log}`.
    pub member: Vec<u8>,
    pub report: Report,
    pub error: Option<SearchError>,
    /// A warning, which is given even where notices are not, and does not change the status.
    pub warning: Option<&'static str>,
    /// How many bytes were read, after decoding.
    pub bytes: u64,
    pub form: Form,
    /// Whether the input was read to its end.
    pub ended: bool,
}

impl InputOutcome {
    pub fn failed(error: io::Error) -> InputOutcome {
        InputOutcome {
            error: Some(error.into()),
            ..InputOutcome::default()
        }
    }

    /// Whether PCRE2 gave up, after which grep searches no more inputs.
    pub fn ends_the_run(&self) -> bool {
        matches!(self.error, Some(SearchError::PerlLimit(_)))
    }

    /// Tells the sink that the input has ended, so that it can print any summary.
    pub fn summarize(&mut self, input: InputInfo, sink: &mut dyn Sink) {
        if !self.ends_the_run() {
            let was_read = self.error.is_none() || self.bytes > 0;
            self.report.count = sink.end_input(input, self.report.count, was_read);
        }
    }

    /// Whether there is nothing to say of it, so that only its counts matter.
    pub fn is_plain(&self) -> bool {
        let report = &self.report;
        let is_plain_text = match self.form {
            Form::Other | Form::Utf8WithBom => true,
            // Only a whole input, and not a member, gets the hint of `--dna`.
            Form::Bases => !self.member.is_empty(),
            _ => false,
        };
        self.error.is_none()
            && self.warning.is_none()
            && is_plain_text
            && !(report.binary_match || report.excerpted)
            && report.notices.is_empty()
    }
}
