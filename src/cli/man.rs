//! Generates the man page in roff, from `manual.roff`, the table of options and the examples.

use super::options::{GROUPS, OptionSpec, Value};

/// The sections that are not generated.
const MANUAL: &str = include_str!("manual.roff");
/// A paragraph is a heading after `# `, or else a sentence and then commands after `$ ` with their
/// output. `tests/cli/docs.rs` runs them.
const EXAMPLES: &str = include_str!("examples.txt");
/// The line of [`MANUAL`] that the list of options replaces.
const OPTIONS_MARKER: &str = ".\\\" OPTIONS\n";
/// The line that the examples replace.
const EXAMPLES_MARKER: &str = ".\\\" EXAMPLES\n";

pub fn page(version: &str) -> String {
    let sections = MANUAL
        .replace(OPTIONS_MARKER, &options())
        .replace(EXAMPLES_MARKER, &examples());
    format!(".TH SGREP 1 \"\" \"sgrep {version}\"\n{sections}")
}

fn options() -> String {
    let mut roff = String::new();
    for group in GROUPS {
        roff += &format!(".SS {}\n", group.heading);
        for spec in group.options.iter().filter(|spec| !spec.help.is_empty()) {
            roff += &format!(
                ".TP\n{}\n{}\n",
                spellings(spec),
                escape(&spec.description())
            );
        }
    }
    roff
}

/// Each name of an option, and then its value.
fn spellings(spec: &OptionSpec) -> String {
    let short = spec
        .short
        .chars()
        .take(1)
        .map(|letter| format!("-{letter}"));
    let long = spec.long_names.iter().map(|name| format!("--{name}"));
    let names: Vec<String> = short.chain(long).map(|name| bold(&name)).collect();
    let value = match spec.value {
        Value::None => String::new(),
        Value::Required(value) => format!("=\\fI{}\\fR", value.name()),
        Value::Optional(value) => format!("[=\\fI{}\\fR]", value.name()),
    };
    names.join(", ") + &value
}

fn examples() -> String {
    let mut roff = String::new();
    for paragraph in EXAMPLES.trim_end().split("\n\n") {
        let Some((sentence, commands)) = paragraph.split_once('\n') else {
            roff += &format!(".SS {}\n", paragraph.trim_start_matches("# "));
            continue;
        };
        roff += &format!(".PP\n{sentence}\n.RS 2\n.EX\n");
        let mut is_continued = false;
        for line in commands.lines() {
            match line.strip_prefix("$ ") {
                Some(command) => roff += &format!("$ {}\n", bold(command)),
                None if is_continued => roff += &format!("{}\n", bold(line)),
                None => roff += &format!("\\&{}\n", escape(line)),
            }
            is_continued = line.ends_with(['\\', '|']);
        }
        roff += ".EE\n.RE\n";
    }
    roff
}

fn bold(text: &str) -> String {
    format!("\\fB{}\\fR", escape(text))
}

/// Keeps roff from turning these into typographic characters, so that a command can be copied.
fn escape(text: &str) -> String {
    text.replace('\\', "\\e")
        .replace('-', "\\-")
        .replace('\'', "\\(aq")
        .replace('^', "\\(ha")
}

#[cfg(test)]
mod tests {
    use super::EXAMPLES;
    use crate::cli::options;
    use crate::cli::parse::parse;

    #[test]
    fn each_documented_option_has_an_example() {
        let mut shown = Vec::new();
        let joined = EXAMPLES.replace("\\\n    ", "").replace("|\n    ", "| ");
        for line in joined.lines().filter(|line| line.starts_with("$ ")) {
            for command in line
                .split(" | ")
                .filter_map(|part| part.split_once("sgrep "))
            {
                let words = command.1.split(' ').map(Vec::from);
                let arguments = parse(words, false).unwrap();
                shown.extend(arguments.options.iter().map(|given| given.id()));
            }
        }
        for spec in options::all().filter(|spec| !spec.help.is_empty()) {
            assert!(shown.contains(&spec.id), "{:?}", spec.id);
        }
    }

    #[test]
    fn each_command_fits_in_a_page_of_80_columns() {
        let is_command = |line: &&str| line.starts_with("$ ") || line.starts_with("    ");
        for line in EXAMPLES.lines().filter(is_command) {
            assert!(line.len() <= 70, "{line}");
        }
    }
}
