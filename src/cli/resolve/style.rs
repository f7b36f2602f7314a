//! Resolves the options that say how results look.

use crate::cli::Personality;
use crate::cli::parse::{Arguments, Given};
use crate::output::colors::Colors;
use crate::output::{Format, Style, console};
use crate::pipeline::When;
use crate::plan::Method;
use std::io::IsTerminal;

pub fn resolve(
    arguments: &Arguments,
    personality: &Personality,
    method: Method,
    sequences: bool,
) -> Result<Style, String> {
    let terminal = std::io::stdout().is_terminal();
    let format = if arguments.has("json") {
        Format::Json
    } else {
        Format::Plain
    };
    let colored = match (
        arguments.read(&["color"], when)?.unwrap_or(if sequences {
            When::Auto
        } else {
            When::Never
        }),
        format,
    ) {
        (When::Always, Format::Json) => {
            return Err("--json cannot be used with --color=always".to_owned());
        }
        (When::Always, _) => true,
        (When::Auto, Format::Plain) => {
            terminal && std::env::var_os("TERM").is_some_and(|term| term != "dumb")
        }
        _ => false,
    };
    let separator = arguments.last(&["group-separator", "no-group-separator"]);
    Ok(Style {
        format,
        colors: if colored {
            colors(personality)
        } else {
            Colors::default()
        },
        terminator: if arguments.has("null-data") { 0 } else { b'\n' },
        line_numbers: arguments.has("line-number"),
        byte_offsets: arguments.has("byte-offset"),
        initial_tab: arguments.has("initial-tab"),
        nul_after_name: arguments.has("null"),
        group_separator: separator.map_or(Some(b"--".to_vec()), |given| given.value.clone()),
        invert: arguments.has("invert-match"),
        errors: method.allows_errors(),
        bed: arguments.has("bed"),
        terminal,
    })
}

fn when(given: &Given) -> Result<When, String> {
    match given
        .value
        .as_ref()
        .map(|value| value.to_ascii_lowercase())
        .as_deref()
    {
        None | Some(b"auto" | b"tty" | b"if-tty") => Ok(When::Auto),
        Some(b"always" | b"yes" | b"force") => Ok(When::Always),
        Some(b"never" | b"no" | b"none") => Ok(When::Never),
        Some(_) => Err(given.invalid("one of auto, always, never")),
    }
}

fn colors(personality: &Personality) -> Colors {
    let variable = |name| {
        std::env::var_os(name)
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let legacy = variable("GREP_COLOR");
    let (colors, legacy_used) = Colors::new(&legacy, &variable("GREP_COLORS"));
    if legacy_used {
        let warning =
            format!("warning: GREP_COLOR='{legacy}' is deprecated; use GREP_COLORS='mt={legacy}'");
        console::message(&personality.name, warning.as_bytes());
    }
    colors
}
