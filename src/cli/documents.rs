//! Generates the help, the man page, the shells' completions and the version text.
//!
//! clap does the layout, from a definition built out of the table of options. It parses nothing.

use super::options::{GROUPS, OptionSpec, Value};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, ValueHint};
use clap_complete::Shell;
use std::io;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const ABOUT: &str = "search files and pipes for patterns, in one pass and in constant memory";
const EXAMPLES: &str = "\
Examples:
  sgrep --dna ATGAGCGG genome.fa.gz        find a motif on both strands, with its coordinates
  sgrep --tally --list=iocs.csv *.log      count each of ten patterns, or of a million
  sgrep -rniE 'error|warning' src          anything that grep does, with the same output";
const HELP_FOOTER: &str = "\
With no FILE, or with -, standard input is read; with -r, the working directory.
The exit status is 0 if something was found, 1 if nothing was, and 2 on an error.";
const HELP_WIDTH: usize = 120;

/// The sections of the man page that are not generated.
const MANUAL: &str = include_str!("manual.roff");
/// The line of [`MANUAL`] that the list of options replaces.
const OPTIONS_MARKER: &str = ".\\\" OPTIONS\n";

/// A text that is printed in place of a search.
#[derive(Clone, Copy)]
pub enum Document {
    Help,
    Version,
    Man,
    Completions(Shell),
}

impl Document {
    /// The choices of `--generate`.
    pub const GENERATED: [(&str, Document); 4] = [
        ("man", Document::Man),
        ("bash", Document::Completions(Shell::Bash)),
        ("zsh", Document::Completions(Shell::Zsh)),
        ("fish", Document::Completions(Shell::Fish)),
    ];
}

/// The text of `document`. Only the help and the version call the program by the name `program`.
pub fn render(document: Document, program: &str) -> io::Result<Vec<u8>> {
    match document {
        Document::Help => Ok(help(program).into_bytes()),
        Document::Version => Ok(version(program).into_bytes()),
        Document::Man => man_page(),
        Document::Completions(shell) => Ok(completions(shell)),
    }
}

pub fn usage(program: &str) -> String {
    format!("Usage: {program} [OPTION]... PATTERNS [FILE]...")
}

fn help(program: &str) -> String {
    let usage = usage(program);
    let options = command().help_template("{all-args}").render_help();
    format!("{usage}\nTo {ABOUT}.\n\n{EXAMPLES}\n\n{options}\n{HELP_FOOTER}\n")
}

fn version(program: &str) -> String {
    let suffix = if program == "sgrep" { "" } else { " (sgrep)" };
    let (major, minor) = pcre2::version();
    format!("{program}{suffix} {VERSION}\n\ngrep -P uses PCRE2 {major}.{minor}\n")
}

fn man_page() -> io::Result<Vec<u8>> {
    let (before_options, after_options) = MANUAL.split_once(OPTIONS_MARKER).unwrap_or_default();
    // The manual describes the operands itself.
    let command = command().mut_args(|arg| {
        let is_operand = arg.is_positional();
        arg.hide(is_operand)
    });
    let page = clap_mangen::Man::new(command).title("SGREP");
    let mut text = Vec::new();
    page.render_title(&mut text)?;
    page.render_name_section(&mut text)?;
    text.extend(before_options.bytes());
    page.render_options_section(&mut text)?;
    text.extend(after_options.bytes());
    Ok(text)
}

fn completions(shell: Shell) -> Vec<u8> {
    let mut text = Vec::new();
    clap_complete::generate(shell, &mut command(), "sgrep", &mut text);
    text
}

/// The whole command line, as clap defines one.
fn command() -> Command {
    let patterns = Arg::new("PATTERNS")
        .help("What to search for, unless -e, -f or --list says")
        .value_hint(ValueHint::Other);
    let files = Arg::new("FILE")
        .help("Where to search")
        .num_args(1..)
        .value_hint(ValueHint::AnyPath);
    let mut command = Command::new("sgrep")
        .version(VERSION)
        .about(ABOUT)
        .disable_help_flag(true)
        .disable_version_flag(true)
        .term_width(HELP_WIDTH)
        .arg(patterns)
        .arg(files);
    for group in GROUPS {
        for spec in group.options {
            if !spec.help.is_empty() {
                command = command.arg(argument(spec).help_heading(group.heading));
            }
        }
    }
    command
}

/// One option, as clap defines one.
fn argument(spec: &OptionSpec) -> Arg {
    let mut arg = Arg::new(spec.id())
        .help(spec.help)
        .short(spec.short.chars().next());
    if let Some((&name, aliases)) = spec.long_names().split_first() {
        arg = arg.long(name).visible_aliases(aliases);
    }
    match spec.value {
        Value::None => arg.action(ArgAction::SetTrue),
        Value::Required(value) => describe_value(arg, value).num_args(1),
        Value::Optional(value) => describe_value(arg, value)
            .num_args(0..=1)
            .require_equals(true),
    }
}

/// Gives `arg` the name of its value and a way to complete it. `value` is the string in a
/// [`Value`].
fn describe_value(arg: Arg, value: &'static str) -> Arg {
    if value.contains('|') {
        let name = if value.starts_with("auto|always") {
            "WHEN"
        } else {
            "WHICH"
        };
        let choices = PossibleValuesParser::new(value.split('|'));
        arg.value_name(name).value_parser(choices)
    } else if value == "FILE" {
        arg.value_name(value).value_hint(ValueHint::FilePath)
    } else {
        arg.value_name(value).value_hint(ValueHint::Other)
    }
}
