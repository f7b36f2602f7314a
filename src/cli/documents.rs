//! Generates the texts that are printed in place of a search.
//!
//! clap writes the completions for zsh and fish, from a definition built out of the table of
//! options. It parses nothing.

use super::options::{self, OptionSpec, Value, ValueKind};
use super::program::Program;
use super::{bash, help, man};
use crate::matcher::regex::Perl;
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, ValueHint};
use clap_complete::Shell;

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The release of GNU grep whose output sgrep gives.
const GREP_VERSION: &str = "3.12";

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

/// The text of `document`. Only the help and the version depend on what the program is called.
pub fn render(document: Document, program: &Program) -> Vec<u8> {
    match document {
        Document::Help => help::help(program.name).into_bytes(),
        Document::Version => version(program).into_bytes(),
        Document::Man => man::page(VERSION).into_bytes(),
        Document::Completions(Shell::Bash) => bash::completions().into_bytes(),
        Document::Completions(shell) => completions(shell),
    }
}

fn version(program: &Program) -> String {
    // Scripts ask for the words "GNU grep", and take the last word for its version.
    let first_line = if program.acts_as_grep {
        format!("grep (sgrep {VERSION}, compatible with GNU grep) {GREP_VERSION}")
    } else {
        format!("sgrep {VERSION}")
    };
    let pcre2 = Perl::library_version().unwrap_or_default();
    format!("{first_line}\n\ngrep -P uses PCRE2 {pcre2}\n")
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
        .disable_help_flag(true)
        .disable_version_flag(true)
        .arg(patterns)
        .arg(files);
    for spec in options::all().filter(|spec| !spec.help.is_empty()) {
        command = command.arg(argument(spec));
    }
    command
}

/// One option, as clap defines one.
fn argument(spec: &'static OptionSpec) -> Arg {
    let id = spec.long_names.first().unwrap_or(&spec.short);
    let mut arg = Arg::new(id)
        .help(spec.help)
        .short(spec.short.chars().next());
    if let Some((&name, aliases)) = spec.long_names.split_first() {
        arg = arg.long(name).visible_aliases(aliases);
    }
    let (arg, value) = match spec.value {
        Value::None => return arg.action(ArgAction::SetTrue),
        Value::Required(value) => (arg.num_args(1), value),
        Value::Optional(value) => (arg.num_args(0..=1).require_equals(true), value),
    };
    let arg = arg.value_name(value.name());
    match spec.choices() {
        Some(choices) => arg.value_parser(PossibleValuesParser::new(choices)),
        None if value == ValueKind::File => arg.value_hint(ValueHint::FilePath),
        None => arg.value_hint(ValueHint::Other),
    }
}
