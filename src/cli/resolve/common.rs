//! Resolves the options that line mode and sequence mode have in common.

use crate::cli::arguments::Arguments;
use crate::cli::conflicts::SEQUENCE_MODES;
use crate::cli::error::Error;
use crate::cli::options::Opt;
use crate::locale::Locale;
use crate::matcher::literal::textbook::Algorithm;
use crate::output::{Style, Summary};
use crate::plan::Method;

/// The `max_count` that sets no limit.
pub const NO_MAX_COUNT: u64 = u64::MAX;

/// What the inputs are searched as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Lines, as grep searches them.
    Lines,
    /// Records of DNA or protein.
    Sequences,
}

/// The resolved settings that both modes depend on.
pub struct Common<'a> {
    pub locale: Locale,
    pub style: &'a Style,
    pub method: Method,
    pub max_count: u64,
}

pub fn mode(arguments: &Arguments) -> Mode {
    if arguments.has_any(SEQUENCE_MODES) {
        Mode::Sequences
    } else {
        Mode::Lines
    }
}

/// How literals are to be matched.
pub fn method(arguments: &Arguments) -> Result<Method, Error> {
    let mut algorithms = vec![("auto", Method::Auto)];
    for (name, algorithm) in Algorithm::ALL {
        algorithms.push((name, Method::Algorithm(algorithm)));
    }
    let exact = arguments.read(&[Opt::Algorithm], |given| given.choice(&algorithms))?;
    let inexact_ids = [Opt::Errors, Opt::Mismatches, Opt::Fragments];
    let inexact = arguments.read(&inexact_ids, |given| match given.id() {
        Opt::Errors => Ok(Method::Edits(given.at_least(0)? as usize)),
        Opt::Mismatches => Ok(Method::Mismatches(given.at_least(0)? as usize)),
        _ => Ok(Method::Fragments(given.at_least(1)? as usize)),
    })?;
    Ok(inexact.or(exact).unwrap_or(Method::Auto))
}

/// What is printed in place of results. As in grep, `-q` wins over `-l` and `-L`, and they win
/// over `-c`.
pub fn summary(arguments: &Arguments) -> Summary {
    if arguments.has(Opt::Quiet) {
        return Summary::Quiet;
    }
    match arguments.last_id(&[Opt::FilesWithMatches, Opt::FilesWithoutMatch]) {
        Some(Opt::FilesWithMatches) => Summary::FilesWithMatches,
        Some(_) => Summary::FilesWithoutMatch,
        None if arguments.has(Opt::Count) => Summary::Count,
        None if arguments.has(Opt::Tally) => Summary::Tally {
            per_input: arguments.last_id(&[Opt::WithFilename, Opt::NoFilename])
                == Some(Opt::WithFilename),
        },
        None => Summary::None,
    }
}

/// The value of `-m`. As in grep, a negative one sets no limit.
pub fn max_count(arguments: &Arguments) -> Result<u64, Error> {
    let count = arguments.read(&[Opt::MaxCount], |given| {
        given.integer().ok_or(Error::InvalidMaxCount)
    })?;
    match count {
        Some(count) if count >= 0 => Ok(count as u64),
        _ => Ok(NO_MAX_COUNT),
    }
}
