//! Sets the examples of the man page, which `tests/cli/docs.rs` runs.
//!
//! A paragraph of `examples.txt` is a heading after `# `, or else a sentence and then commands after
//! `$ ` with their output.

const EXAMPLES: &str = include_str!("examples.txt");

pub fn in_roff() -> String {
    let mut roff = String::new();
    for paragraph in EXAMPLES.trim_end().split("\n\n") {
        let Some((sentence, commands)) = paragraph.split_once('\n') else {
            roff += &format!(".SS {}\n", paragraph.trim_start_matches("# "));
            continue;
        };
        roff += &format!(".PP\n{sentence}\n.RS 4\n.EX\n");
        for line in commands.lines() {
            let line = escape(line);
            match line.strip_prefix("$ ") {
                Some(command) => roff += &format!("$ \\fB{command}\\fR\n"),
                None => roff += &format!("\\&{line}\n"),
            }
        }
        roff += ".EE\n.RE\n";
    }
    roff
}

/// Keeps roff from setting these as typography, so that a command can be copied.
fn escape(line: &str) -> String {
    line.replace('\\', "\\e")
        .replace('-', "\\-")
        .replace('\'', "\\(aq")
        .replace('^', "\\(ha")
}

#[cfg(test)]
mod tests {
    use super::EXAMPLES;
    use crate::cli::options;
    use crate::cli::parse::{OptionOrder, parse};

    #[test]
    fn each_documented_option_has_an_example() {
        let mut shown = Vec::new();
        for line in EXAMPLES.lines().filter(|line| line.starts_with("$ ")) {
            for command in line
                .split(" | ")
                .filter_map(|part| part.split_once("sgrep "))
            {
                let words = command.1.split(' ').map(Vec::from);
                let arguments = parse(words, OptionOrder::Anywhere).unwrap();
                shown.extend(arguments.options.iter().map(|given| given.id()));
            }
        }
        for spec in options::all().filter(|spec| !spec.help.is_empty()) {
            assert!(shown.contains(&spec.id()), "{}", spec.id());
        }
    }
}
