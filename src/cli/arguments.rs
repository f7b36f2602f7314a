//! A parsed command line, and the ways to look up its options and read their values.

use super::error::{Error, Expected};
use super::options::{Opt, OptionSpec};
use bstr::ByteSlice;
use std::num::IntErrorKind;

/// The options and the operands, each in the order in which they were given.
#[derive(Default)]
pub struct Arguments {
    pub options: Vec<GivenOption>,
    pub operands: Vec<Vec<u8>>,
}

/// One occurrence of an option on the command line.
pub struct GivenOption {
    pub spec: &'static OptionSpec,
    /// The option as it was written, for messages. An abbreviation is written out in full.
    pub spelling: String,
    pub value: Option<Vec<u8>>,
}

impl Arguments {
    /// The last option given that has one of these ids.
    pub fn last(&self, ids: &[Opt]) -> Option<&GivenOption> {
        self.options.iter().rfind(|given| ids.contains(&given.id()))
    }

    /// Which of these ids was given last.
    pub fn last_id(&self, ids: &[Opt]) -> Option<Opt> {
        self.last(ids).map(GivenOption::id)
    }

    pub fn has(&self, id: Opt) -> bool {
        self.has_any(&[id])
    }

    pub fn has_any(&self, ids: &[Opt]) -> bool {
        self.last(ids).is_some()
    }

    /// Reads every option that has one of these ids, and returns the value of the last. So a bad
    /// value is an error even if a later option overrides it.
    pub fn read<T>(
        &self,
        ids: &[Opt],
        read_value: impl Fn(&GivenOption) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let mut last = None;
        for given in &self.options {
            if ids.contains(&given.id()) {
                last = Some(read_value(given)?);
            }
        }
        Ok(last)
    }
}

impl GivenOption {
    pub fn id(&self) -> Opt {
        self.spec.id
    }

    /// The value, or no bytes if there is none.
    pub fn bytes(&self) -> &[u8] {
        self.value.as_deref().unwrap_or_default()
    }

    /// The value as a whole number, read as C's `strtol` reads it: leading spaces are skipped, and
    /// a number that does not fit in 64 bits saturates.
    pub fn integer(&self) -> Option<i64> {
        let text = self.bytes().trim_ascii_start().to_str().ok()?;
        match text.parse::<i64>() {
            Ok(number) => Some(number),
            Err(error) => match error.kind() {
                IntErrorKind::PosOverflow => Some(i64::MAX),
                IntErrorKind::NegOverflow => Some(i64::MIN),
                _ => None,
            },
        }
    }

    /// The value as a whole number no less than `least`, which must not be negative.
    pub fn at_least(&self, least: i64) -> Result<u64, Error> {
        match self.integer() {
            Some(number) if number >= least => Ok(number as u64),
            _ => Err(self.invalid(Expected::NumberAtLeast(least))),
        }
    }

    /// The one of `choices` whose name is exactly the value.
    pub fn choice<T: Copy>(&self, choices: &[(&'static str, T)]) -> Result<T, Error> {
        for &(name, choice) in choices {
            if name.as_bytes() == self.bytes() {
                return Ok(choice);
            }
        }
        let names = choices.iter().map(|&(name, _)| name).collect();
        Err(self.invalid(Expected::OneOf(names)))
    }

    /// The error that says that the value is not what was `expected`.
    pub fn invalid(&self, expected: Expected) -> Error {
        Error::InvalidValue {
            option: self.spelling.clone(),
            value: self.bytes().into(),
            expected,
        }
    }
}
