//! Lays out `--help` from the table of options, in 80 columns.

use super::options::{GROUPS, OptionSpec, Value};

const WIDTH: usize = 80;
/// Where the description of an option starts.
const INDENT: usize = 28;

const INTRODUCTION: &str = "\
Search files and pipes for patterns, in one pass.

Examples:
  sgrep --dna ATGAGCGG genome.fa.gz     find a motif on both strands
  sgrep --tally --list=iocs.csv *.log   count each of ten patterns, or a million
  sgrep -rniE 'error|warning' src       anything that grep does, as grep does it";

const FOOTER: &str = "\
With no FILE, or with -, standard input is read; with -r, the working directory.
The exit status is 0 if something was found, 1 if not, and 2 on an error.
";

pub fn usage(program: &str) -> String {
    format!("Usage: {program} [OPTION]... PATTERNS [FILE]...")
}

pub fn help(program: &str) -> String {
    let mut text = format!("{}\n{INTRODUCTION}\n", usage(program));
    for group in GROUPS {
        text += &format!("\n{}:\n", group.heading);
        for spec in group.options.iter().filter(|spec| !spec.help.is_empty()) {
            text += &entry(spec);
        }
    }
    text + "\n" + FOOTER
}

fn entry(spec: &OptionSpec) -> String {
    let mut names = match (spec.short.chars().next(), spec.long_names.first()) {
        (Some(short), Some(long)) => format!("  -{short}, --{long}"),
        (None, Some(long)) => format!("      --{long}"),
        (_, None) => format!("  -{}", spec.short),
    };
    match spec.value {
        Value::None => {}
        Value::Required(value) => names += &format!("={}", value.name()),
        Value::Optional(value) => names += &format!("[={}]", value.name()),
    }
    let description = spec.description();
    if names.len() + 2 > INDENT {
        names + "\n" + &wrap(String::new(), &description)
    } else {
        wrap(names, &description)
    }
}

/// Fills lines with `words` from [`INDENT`] on. The first line starts with `line`.
fn wrap(mut line: String, words: &str) -> String {
    let mut text = String::new();
    for word in words.split(' ') {
        if line.len() + 1 + word.len() > WIDTH {
            text += &std::mem::take(&mut line);
            text += "\n";
        }
        let gap = if line.len() > INDENT { " " } else { "" };
        line = format!("{line:INDENT$}{gap}{word}");
    }
    text + &line + "\n"
}
