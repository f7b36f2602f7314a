//! Resolves the options that say how results look.

use super::common::{self, Mode};
use crate::cli::arguments::{Arguments, GivenOption};
use crate::cli::conflicts::RECORDS;
use crate::cli::error::{Error, Expected};
use crate::cli::options::Opt;
use crate::cli::program::Program;
use crate::output::colors::Colors;
use crate::output::{Format, Layout, Style};
use crate::pipeline::When;
use crate::plan::Method;
use std::io::IsTerminal;

/// With these, text is shown in a form that grep does not have.
const OWN_FORMATS: &[Opt] = &[
    Opt::Offsets,
    Opt::Tally,
    Opt::Which,
    Opt::Excerpt,
    Opt::Column,
    Opt::Lcs,
];

pub fn resolve(
    arguments: &Arguments,
    program: &Program,
    method: Method,
    mode: Mode,
) -> Result<Style, Error> {
    let terminal = std::io::stdout().is_terminal();
    let format = if arguments.has(Opt::Json) {
        Format::Json
    } else {
        Format::Plain
    };
    let is_own_format = mode == Mode::Sequences || arguments.has_any(OWN_FORMATS);
    let declines_color = is_own_format && !variable("NO_COLOR").is_empty();
    let colored = match (when_to_color(arguments, mode)?, format) {
        (When::Always, Format::Json) => return Err(Error::ColoredJson),
        (When::Always, Format::Plain) => true,
        (When::Auto, Format::Plain) => terminal && terminal_has_colors() && !declines_color,
        (When::Auto, Format::Json) | (When::Never, _) => false,
    };
    let colors = if colored {
        colors_from_environment(program)
    } else {
        Colors::default()
    };
    Ok(Style {
        layout: match mode {
            Mode::Lines if !arguments.has_any(&[Opt::Offsets, Opt::Lcs]) => Layout::Lines,
            Mode::Sequences if arguments.has_any(RECORDS) => Layout::Records,
            _ => Layout::Rows,
        },
        summary: common::summary(arguments),
        format,
        colors,
        terminator: if arguments.has(Opt::NullData) {
            b'\0'
        } else {
            b'\n'
        },
        line_numbers: arguments.has_any(&[Opt::LineNumber, Opt::Column]),
        byte_offsets: arguments.has(Opt::ByteOffset),
        initial_tab: arguments.has(Opt::InitialTab),
        nul_after_name: arguments.has(Opt::Null),
        group_separator: group_separator(arguments),
        invert: arguments.has(Opt::InvertMatch),
        errors: method.allows_errors(),
        bed: arguments.has(Opt::Bed),
        terminal,
        escapes_file_names: terminal && is_own_format,
    })
}

fn group_separator(arguments: &Arguments) -> Option<Vec<u8>> {
    match arguments.last(&[Opt::GroupSeparator, Opt::NoGroupSeparator]) {
        Some(given) if given.id() == Opt::NoGroupSeparator => None,
        Some(given) => Some(given.bytes().to_vec()),
        None => Some(b"--".to_vec()),
    }
}

/// Text is coloured only on request, as in grep.
fn when_to_color(arguments: &Arguments, mode: Mode) -> Result<When, Error> {
    let default = match mode {
        Mode::Lines => When::Never,
        Mode::Sequences => When::Auto,
    };
    let asked = arguments.read(&[Opt::Color], color_choice)?;
    Ok(asked.unwrap_or(default))
}

/// The value of `--color`, which may be any of grep's synonyms, in either case.
fn color_choice(given: &GivenOption) -> Result<When, Error> {
    let Some(value) = &given.value else {
        return Ok(When::Auto);
    };
    match value.to_ascii_lowercase().as_slice() {
        b"auto" | b"tty" | b"if-tty" => Ok(When::Auto),
        b"always" | b"yes" | b"force" => Ok(When::Always),
        b"never" | b"no" | b"none" => Ok(When::Never),
        _ => Err(given.invalid(Expected::OneOf(vec!["auto", "always", "never"]))),
    }
}

fn terminal_has_colors() -> bool {
    std::env::var_os("TERM").is_some_and(|term| term != "dumb")
}

/// The colours of `GREP_COLORS` and of the older `GREP_COLOR`, with a warning if that has any
/// effect.
fn colors_from_environment(program: &Program) -> Colors {
    let legacy = variable("GREP_COLOR");
    let (colors, legacy_used) = Colors::new(&legacy, &variable("GREP_COLORS"));
    if legacy_used {
        program.report(&format!(
            "warning: GREP_COLOR='{legacy}' is deprecated; use GREP_COLORS='mt={legacy}'"
        ));
    }
    colors
}

/// The value of an environment variable, which is empty if it is not set.
fn variable(name: &str) -> String {
    let value = std::env::var_os(name).unwrap_or_default();
    value.to_string_lossy().into_owned()
}
