//! Resolves the options, once, into a plain `Config`.
//!
//! When several values are bad, the one reported is the first that is read. So the order of the
//! steps, here and in the submodules, shows in the messages.
//!
//! `lines` and `sequences` resolve the two modes, and `common` what they share. `patterns` resolves
//! the sources of patterns, `style` the look of the output, and `walk` the choice of files.

mod common;
mod lines;
mod patterns;
mod sequences;
mod style;
mod walk;

use super::arguments::{Arguments, GivenOption};
use super::error::{Error, Expected};
use super::options::{Opt, Origin};
use super::program::Program;
use crate::input::archive;
use crate::input::decode::{Decoding, TextEncoding};
use crate::input::walk::Directories;
use crate::lines::Show;
use crate::locale::Locale;
use crate::output::{Format, Layout, Style, Summary, escape};
use crate::pipeline::{Config, InputRules, ModeConfig, When};
use common::{Common, Mode, NO_MAX_COUNT};
use rustix::fs::{FileType, Stat};
use std::io::IsTerminal;

/// Returns `None` if there is no pattern.
pub fn resolve(mut arguments: Arguments, program: &Program) -> Result<Option<Config>, Error> {
    let locale = Locale::from_environment();
    let Some(patterns) = patterns::take_sources(&mut arguments) else {
        return Ok(None);
    };
    let operands = std::mem::take(&mut arguments.operands);
    let arguments = &arguments;

    sequences::check_operands(arguments, &operands)?;

    let mode = common::mode(arguments);
    let method = common::method(arguments)?;
    let mut style = style::resolve(arguments, program, method, mode)?;
    let mut max_count = common::max_count(arguments)?;
    if mode == Mode::Sequences && style.summary.needs_only_first_result() {
        max_count = max_count.min(1);
    }
    let common = Common {
        locale,
        style: &style,
        method,
        max_count,
    };
    let mut mode_config = match mode {
        Mode::Lines => lines::resolve(arguments, program, &common)?,
        Mode::Sequences => sequences::resolve(arguments, program, &common)?,
    };

    let stdout = rustix::fs::fstat(rustix::stdio::stdout()).ok();
    if let ModeConfig::Lines { options, .. } = &mut mode_config
        && style.summary != Summary::Quiet
        && only_status_matters(arguments, stdout.as_ref())
    {
        style.summary = Summary::None;
        options.show = Show::Nothing;
        options.first_only = max_count == NO_MAX_COUNT;
        options.context = None;
    }

    let summary = style.summary;
    let walk = walk::resolve(arguments, program, locale)?;
    let unpacking = archive::Options {
        decoding: decoding(arguments, program, mode)?,
        opens_archives: arguments.has(Opt::Archives),
        file_rules: walk.file_rules.clone(),
        directory_rules: walk.directory_rules.clone(),
        // JSON has escapes of its own.
        escape_name: if style.terminal && style.format != Format::Json {
            escape::for_terminal
        } else {
            <[u8]>::to_vec
        },
    };
    let threads = arguments.read(&[Opt::Threads], |given| given.at_least(1))?;
    let progress = progress(arguments, mode, summary)?;
    let is_zgrep = unpacking.decoding == Decoding::LikeGzip;
    let stdin_name: &[u8] = match arguments.last(&[Opt::Label]) {
        Some(given) => given.bytes(),
        // That is what gzip's `zgrep` lists it as.
        None if is_zgrep && summary.needs_only_first_result() => b"-",
        None if mode == Mode::Sequences => b"-",
        None => b"(standard input)",
    };
    let no_messages = arguments.has(Opt::NoMessages);
    let are_several = operands.len() > 1 || walk.directories == Directories::Recurse;
    let shows_several = style.terminal && style.format == Format::Plain && are_several;
    Ok(Some(Config {
        program: program.name.to_owned(),
        acts_as_grep: program.acts_as_grep,
        patterns,
        conditions: patterns::conditions(arguments)?,
        lists: patterns::list_options(arguments, &mode_config)?,
        mode: mode_config,
        operands,
        walk,
        unpacking,
        rules: if is_zgrep {
            InputRules::ZGREP
        } else {
            InputRules::GREP
        },
        max_count,
        with_file_name: with_file_name(arguments, mode, &style, shows_several),
        style,
        stdin_name: stdin_name.to_vec(),
        mate_output: arguments
            .last(&[Opt::MateOutput])
            .map(|given| given.bytes().to_vec()),
        output_file: output_file(stdout, summary, max_count),
        no_messages,
        notices: !program.acts_as_grep && !no_messages && summary != Summary::Quiet,
        line_buffered: arguments.has(Opt::LineBuffered),
        threads: threads.map(|threads| threads as usize),
        spill: !arguments.has(Opt::NoSpill),
        explain: arguments.has(Opt::Explain),
        stats: arguments.has(Opt::Stats),
        progress,
    }))
}

/// Whether the output goes to `/dev/null`, so that the search can stop as soon as its exit status
/// is known. sgrep's own options rule that out, since some of them report on standard error.
fn only_status_matters(arguments: &Arguments, stdout: Option<&Stat>) -> bool {
    let is_gnu = |given: &GivenOption| given.spec.origin == Origin::Gnu;
    arguments.options.iter().all(is_gnu) && stdout.is_some_and(is_null_device)
}

fn is_null_device(stat: &Stat) -> bool {
    FileType::from_raw_mode(stat.st_mode).is_char_device()
        && rustix::fs::stat("/dev/null").is_ok_and(|null| null.st_rdev == stat.st_rdev)
}

/// Standard output, if it is a file and searching it too could go on for ever, with each result
/// written to it found again.
fn output_file(stdout: Option<Stat>, summary: Summary, max_count: u64) -> Option<Stat> {
    let prints_many_results = summary == Summary::None && max_count > 1;
    stdout.filter(|stat| prints_many_results && FileType::from_raw_mode(stat.st_mode).is_file())
}

/// Whether results show the name of their file, or `None` if the number of inputs decides.
/// `shows_several` says that plain output goes to a terminal, and may come from several inputs.
fn with_file_name(
    arguments: &Arguments,
    mode: Mode,
    style: &Style,
    shows_several: bool,
) -> Option<bool> {
    if let Some(id) = arguments.last_id(&[Opt::WithFilename, Opt::NoFilename]) {
        return Some(id == Opt::WithFilename);
    }
    if style.summary != Summary::None {
        return None;
    }
    // Other programs read these two formats, so their fields do not vary with the number of inputs.
    match mode {
        Mode::Sequences => Some(shows_several),
        Mode::Lines if style.format == Format::Json && style.layout == Layout::Lines => Some(true),
        Mode::Lines => None,
    }
}

fn decoding(arguments: &Arguments, program: &Program, mode: Mode) -> Result<Decoding, Error> {
    if let Some(encoding) = arguments.read(&[Opt::Decode], named_encoding)? {
        Ok(Decoding::Text(encoding))
    } else if mode == Mode::Sequences {
        Ok(Decoding::Text(None))
    } else if program.decompresses {
        Ok(Decoding::LikeGzip)
    } else if arguments.has_any(&[Opt::Decompress, Opt::Archives]) {
        Ok(Decoding::Decompress)
    } else {
        Ok(Decoding::None)
    }
}

/// The encoding that `--decode` names, if it has a value.
fn named_encoding(given: &GivenOption) -> Result<Option<TextEncoding>, Error> {
    let Some(label) = &given.value else {
        return Ok(None);
    };
    match TextEncoding::named(label) {
        Some(encoding) => Ok(Some(encoding)),
        None => Err(given.invalid(Expected::Encoding)),
    }
}

/// When to draw a progress bar. `Auto` comes back only if standard error is a terminal.
fn progress(arguments: &Arguments, mode: Mode, summary: Summary) -> Result<When, Error> {
    const CHOICES: [(&str, When); 3] = [
        ("auto", When::Auto),
        ("always", When::Always),
        ("never", When::Never),
    ];
    let asked = arguments.read(&[Opt::Progress], |given| match given.value {
        Some(_) => given.choice(&CHOICES),
        None => Ok(When::Auto),
    })?;
    let default = match (summary, mode) {
        (Summary::Quiet, _) => When::Never,
        (Summary::Tally { .. }, _) | (_, Mode::Sequences) => When::Auto,
        _ => When::Never,
    };
    match asked.unwrap_or(default) {
        When::Auto if !std::io::stderr().is_terminal() => Ok(When::Never),
        when => Ok(when),
    }
}
