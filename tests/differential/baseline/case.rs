//! One command line, with its environment and the folder that it runs in.

use std::fs;
use std::path::{Path, PathBuf};

pub const PROGRAM_NAMES: [&str; 3] = ["sgrep", "grep", "zgrep"];

/// The file that a case may have sgrep write, besides standard output.
pub const OUTPUT_FILE: &str = "output";

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Lines,
    Dna,
    Protein,
}

/// Where standard input comes from. Paths are relative to the case's folder.
#[derive(Clone)]
pub enum Stdin {
    Empty,
    /// A file that has already been read up to `offset`, which moves every block boundary.
    File {
        path: String,
        offset: u64,
    },
    Pipe {
        path: String,
    },
}

#[derive(Clone)]
pub struct Case {
    pub folder: PathBuf,
    /// The name that sgrep is called by, one of [`PROGRAM_NAMES`].
    pub program: &'static str,
    pub mode: Mode,
    /// Whether the inputs are large enough to be shared among threads block by block.
    pub large: bool,
    pub environment: Vec<(&'static str, &'static str)>,
    /// Each is one word, with its value attached.
    pub options: Vec<String>,
    pub operands: Vec<String>,
    pub stdin: Stdin,
}

impl Case {
    /// Whether any of the options called `names` is given.
    pub fn has_any(&self, names: &[&str]) -> bool {
        let mut given = self.options.iter().map(|option| option_name(option));
        given.any(|name| names.contains(&name))
    }

    pub fn push(&mut self, option: impl Into<String>) {
        self.options.push(option.into());
    }

    pub fn write_file(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.folder.join(name), contents).unwrap();
    }

    pub fn arguments(&self) -> impl Iterator<Item = &String> {
        self.options.iter().chain(&self.operands)
    }

    /// The case as a line to paste into a shell. `links` is the folder of the binary's names.
    pub fn shell_command(&self, links: &Path) -> String {
        let mut words = Vec::new();
        for (name, value) in &self.environment {
            words.push(format!("{name}={}", quote(value)));
        }
        words.push(quote(&links.join(self.program).to_string_lossy()));
        words.extend(self.arguments().map(|argument| quote(argument)));
        let command = words.join(" ");
        let command = match &self.stdin {
            Stdin::Empty => format!("{command} < /dev/null"),
            Stdin::File { path, offset: 0 } => format!("{command} < {path}"),
            Stdin::File { path, offset } => {
                format!("{{ head -c {offset} > /dev/null; {command}; }} < {path}")
            }
            Stdin::Pipe { path } => format!("cat {path} | {command}"),
        };
        format!(
            "(cd {} && {command})",
            quote(&self.folder.to_string_lossy())
        )
    }
}

/// An option without its value: `-m` for `-m2`, and `--list` for `--list=file`.
pub fn option_name(option: &str) -> &str {
    if option.starts_with("--") {
        option.split_once('=').map_or(option, |(name, _)| name)
    } else {
        &option[..2]
    }
}

fn quote(word: &str) -> String {
    let is_safe = |byte: u8| byte.is_ascii_alphanumeric() || b"-_=+./:,".contains(&byte);
    if !word.is_empty() && word.bytes().all(is_safe) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
