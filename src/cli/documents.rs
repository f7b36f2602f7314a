//! The clap definition, built from the table of options, and what is generated from it.

use super::options::{GROUPS, Opt, Value};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, ValueHint};
use clap_complete::Shell;
use std::io;

const ABOUT: &str = "search files and pipes for patterns, in one pass and in constant memory";
const EXAMPLES: &str = "\
Examples:
  sgrep --dna ATGAGCGG genome.fa.gz        find a motif on both strands, with its coordinates
  sgrep --tally --list=iocs.csv *.log      count each of ten patterns, or of a million
  sgrep -rniE 'error|warning' src          anything that grep does, with the same output";
const STATUS: &str = "\
With no FILE, or with -, standard input is read; with -r, the working directory.
The exit status is 0 if something was found, 1 if nothing was, and 2 on an error.";
/// The sections of the man page that follow the options.
const MANUAL: &str = include_str!("manual.roff");

#[derive(Clone, Copy)]
pub enum Document {
    Help,
    Man,
    Completions(Shell),
}

fn argument(option: &Opt) -> Arg {
    let mut arg = Arg::new(option.id())
        .help(option.help)
        .short(option.short.chars().next());
    if !option.id().starts_with('-') {
        arg = arg.long(option.id()).visible_aliases(&option.long[1..]);
    }
    let (Value::Required(value) | Value::Optional(value)) = option.value else {
        return arg.action(ArgAction::SetTrue);
    };
    arg = match value {
        "FILE" => arg.value_name(value).value_hint(ValueHint::FilePath),
        _ if !value.contains('|') => arg.value_name(value).value_hint(ValueHint::Other),
        _ => arg
            .value_name(if value.starts_with("auto|always") {
                "WHEN"
            } else {
                "WHICH"
            })
            .value_parser(PossibleValuesParser::new(value.split('|'))),
    };
    if let Value::Optional(_) = option.value {
        arg.num_args(0..=1).require_equals(true)
    } else {
        arg.num_args(1)
    }
}

fn command() -> Command {
    let advertised = |&(heading, options): &(&'static str, &'static [Opt])| {
        options
            .iter()
            .filter(|option| !option.help.is_empty())
            .map(move |option| argument(option).help_heading(heading))
    };
    Command::new("sgrep")
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .disable_help_flag(true)
        .disable_version_flag(true)
        .term_width(120)
        .arg(
            Arg::new("PATTERNS")
                .help("What to search for, unless -e, -f or --list says")
                .value_hint(ValueHint::Other),
        )
        .arg(
            Arg::new("FILE")
                .help("Where to search")
                .num_args(1..)
                .value_hint(ValueHint::AnyPath),
        )
        .args(GROUPS.iter().flat_map(advertised))
}

pub fn usage(program: &str) -> String {
    format!("Usage: {program} [OPTION]... PATTERNS [FILE]...")
}

pub fn render(document: Document, program: &str) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    match document {
        Document::Help => {
            let options = command().help_template("{all-args}").render_help();
            text = format!(
                "{}\nTo {ABOUT}.\n\n{EXAMPLES}\n\n{options}\n{STATUS}\n",
                usage(program)
            )
            .into_bytes();
        }
        Document::Completions(shell) => {
            clap_complete::generate(shell, &mut command(), "sgrep", &mut text)
        }
        Document::Man => {
            let (opening, closing) = MANUAL.split_once(".\\\" OPTIONS\n").unwrap_or_default();
            let page = clap_mangen::Man::new(command().mut_args(|arg| {
                if arg.is_positional() {
                    arg.hide(true)
                } else {
                    arg
                }
            }))
            .title("SGREP");
            page.render_title(&mut text)?;
            page.render_name_section(&mut text)?;
            text.extend(opening.bytes());
            page.render_options_section(&mut text)?;
            text.extend(closing.bytes());
        }
    }
    Ok(text)
}

pub fn version(program: &str) -> Vec<u8> {
    let ((major, minor), title) = (
        pcre2::version(),
        if program == "sgrep" {
            program.to_owned()
        } else {
            format!("{program} (sgrep)")
        },
    );
    format!(
        "{title} {}\n\ngrep -P uses PCRE2 {major}.{minor}\n",
        env!("CARGO_PKG_VERSION")
    )
    .into_bytes()
}
