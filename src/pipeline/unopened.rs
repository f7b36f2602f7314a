//! Words the notices about inputs that were searched as they stand, though they are packed or
//! encoded, and matched nothing.

use super::outcome::InputOutcome;
use crate::input::decode::{Form, is_named_as_archive};
use bstr::ByteSlice;
use std::fmt;

/// What an unopened input is, and what would search it.
pub struct Advice {
    text: String,
    names_archives: bool,
}

impl fmt::Display for Advice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// `None` if an input of this form is plain.
pub fn advice(form: Form, name: &[u8]) -> Option<Advice> {
    let names_archives = match form {
        Form::Compressed(_) => is_named_as_archive(name),
        _ => matches!(form, Form::Archive(_)),
    };
    let text = match form {
        Form::Compressed(compression) if names_archives => {
            format!(
                "{} data; --archives searches what it holds",
                compression.name()
            )
        }
        Form::Compressed(compression) => {
            let name = compression.name();
            format!("{name} data; --decode or --decompress searches what it holds")
        }
        Form::Archive(format) => {
            format!("{}; --archives searches its members", format.description())
        }
        Form::Unsupported(description) => {
            format!("{description}; even --archives cannot open that, so unpack it first")
        }
        Form::Utf16(_) => "UTF-16; --decode searches it as text".to_owned(),
        Form::Utf32(_) => "UTF-32; --decode searches it as text".to_owned(),
        Form::Unmarked(encoding) => {
            format!("perhaps text with no byte-order mark; --decode={encoding} searches it as that")
        }
        Form::Utf8WithBom | Form::Bases | Form::Other => return None,
    };
    Some(Advice {
        text,
        names_archives,
    })
}

/// Whether an input passed for plain text, and nothing in it matched.
pub fn is_plain_miss(outcome: &InputOutcome) -> bool {
    let was_searched = outcome.bytes > 0 && outcome.error.is_none();
    was_searched && outcome.form == Form::Other && outcome.report.count == 0
}

/// An input whose first bytes are damaged passes for plain text. Only its name can tell.
pub fn note_if_misnamed(outcome: &mut InputOutcome, is_named_as_packed: bool) {
    if is_named_as_packed && is_plain_miss(outcome) {
        let notice = "this does not start as its name suggests, so it was searched as it stands";
        outcome.report.notices.push(notice.to_owned());
    }
}

/// Such inputs in directories and archives, where they may be thousands. They get one line.
#[derive(Default)]
pub struct Unopened {
    count: u64,
    /// The name of the first, and the advice on it.
    first: Option<(Vec<u8>, Advice)>,
    /// Whether `--archives` would open any of them.
    has_archives: bool,
}

impl Unopened {
    pub fn add(&mut self, name: &[u8], advice: Advice) {
        self.count += 1;
        self.has_archives |= advice.names_archives;
        self.first.get_or_insert_with(|| (name.to_vec(), advice));
    }

    /// `outcome` says what came of them.
    pub fn notice(&self, outcome: &str) -> Option<String> {
        let (name, advice) = self.first.as_ref()?;
        let name = name.as_bstr();
        let mut notice = match self.count {
            1 => format!("1 input was {outcome}: {name} is {advice}"),
            count => format!("{count} inputs were {outcome}; the first, {name}, is {advice}"),
        };
        if self.has_archives && !advice.names_archives {
            notice += ", and --archives opens the archives among them";
        }
        Some(notice)
    }
}
