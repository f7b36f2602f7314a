//! The behaviour that depends on `argv[0]`. sgrep can be installed as `grep`, `egrep`, `fgrep` or
//! `zgrep`.

use crate::output::console;
use crate::syntax::Syntax;

const GREP_NAMES: [&str; 4] = ["grep", "egrep", "fgrep", "zgrep"];

/// The program that sgrep is running as.
pub struct Program {
    /// The name in messages: one of grep's names, or else `sgrep`.
    pub name: &'static str,
    /// The syntax of patterns that the name implies.
    pub syntax: Option<Syntax>,
    /// Whether the name implies `--decompress`.
    pub decompresses: bool,
    /// Whether it stands in for grep, and so gives no notices, and no excerpts on a terminal.
    pub acts_as_grep: bool,
}

impl Program {
    /// `path` is the first word of the command line.
    pub fn from_path(path: &[u8]) -> Program {
        let file_name = path.rsplit(|&byte| byte == b'/').next().unwrap_or_default();
        let grep_name = GREP_NAMES
            .into_iter()
            .find(|name| name.as_bytes() == file_name);
        let name = grep_name.unwrap_or("sgrep");
        let syntax = match name {
            "egrep" => Some(Syntax::Extended),
            "fgrep" => Some(Syntax::Fixed),
            _ => None,
        };
        Program {
            name,
            syntax,
            decompresses: name == "zgrep",
            acts_as_grep: grep_name.is_some(),
        }
    }

    /// Writes `message` to standard error, after the program's name.
    pub fn report(&self, message: &str) {
        console::message(self.name, message.as_bytes());
    }
}
