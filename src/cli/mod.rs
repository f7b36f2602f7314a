//! The command line: parsed raw, checked for conflicts, then resolved once into a `Config`.

mod conflicts;
mod documents;
mod options;
mod parse;
mod resolve;

use crate::output::{Writer, console};
use crate::pipeline::{self, Status};
use crate::simd::Level;
use crate::syntax::Syntax;
use clap_complete::Shell;
use documents::Document;
use parse::Arguments;

/// What the name that the program is called by changes.
struct Personality {
    name: String,
    syntax: Option<Syntax>,
    decompresses: bool,
    /// Whether it goes by one of grep's names, and so gives no notices, and no excerpts on a terminal.
    stands_in: bool,
}

impl Personality {
    fn of(path: &[u8]) -> Personality {
        let name = str::from_utf8(path.rsplit(|&byte| byte == b'/').next().unwrap_or_default())
            .unwrap_or_default();
        let stands_in = ["grep", "egrep", "fgrep", "zgrep"].contains(&name);
        let syntax = [("egrep", Syntax::Extended), ("fgrep", Syntax::Fixed)]
            .into_iter()
            .find(|known| known.0 == name)
            .map(|known| known.1);
        Personality {
            name: if stands_in { name } else { "sgrep" }.to_owned(),
            syntax,
            decompresses: name == "zgrep",
            stands_in,
        }
    }

    fn complain(&self, message: &str) -> Status {
        console::message(&self.name, message.as_bytes());
        Status::Trouble
    }

    fn show_usage(&self) -> Status {
        let hint = format!(
            "{}\nTry '{} --help' for more information.\n",
            documents::usage(&self.name),
            self.name
        );
        let _ = std::io::Write::write_all(&mut std::io::stderr(), hint.as_bytes());
        Status::Trouble
    }
}

/// Runs a whole command line, the program's name first.
pub fn run(mut words: impl Iterator<Item = Vec<u8>>) -> Status {
    let personality = &Personality::of(&words.next().unwrap_or_default());
    match Arguments::parse(words, std::env::var_os("POSIXLY_CORRECT").is_some()) {
        Ok(arguments) => {
            act(arguments, personality).unwrap_or_else(|message| personality.complain(&message))
        }
        Err(message) => {
            personality.complain(&message);
            personality.show_usage()
        }
    }
}

fn act(arguments: Arguments, personality: &Personality) -> Result<Status, String> {
    let shells = [
        ("bash", Shell::Bash),
        ("zsh", Shell::Zsh),
        ("fish", Shell::Fish),
    ]
    .map(|(name, shell)| (name, Document::Completions(shell)));
    let generated = arguments.read(&["generate"], |given| {
        given.choice(&[&[("man", Document::Man)][..], &shells].concat())
    })?;
    if arguments.has("version") {
        return print(&documents::version(&personality.name));
    }
    if let Some(document) = arguments
        .has("help")
        .then_some(Document::Help)
        .or(generated)
    {
        return print(
            &documents::render(document, &personality.name).map_err(|error| error.to_string())?,
        );
    }
    if let Some(cap) = std::env::var_os("SGREP_SIMD")
        .filter(|cap| !cap.is_empty() && !Level::NAMES.iter().any(|name| cap == name))
    {
        return Err(format!(
            "SGREP_SIMD is '{}', and must be one of {}",
            cap.display(),
            Level::NAMES.join(", ")
        ));
    }
    conflicts::check(&arguments)?;
    Ok(resolve::resolve(arguments, personality)?
        .map_or_else(|| personality.show_usage(), |config| pipeline::run(&config)))
}

fn print(text: &[u8]) -> Result<Status, String> {
    let mut out = Writer::stdout(false, false);
    out.write(text);
    out.flush();
    out.check()
        .map(|()| Status::Found)
        .map_err(|error| format!("write error: {error}"))
}
