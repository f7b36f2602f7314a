//! The command line, from its words to an exit status.
//!
//! `parse` splits the words into `Arguments` by the table in `options`. `conflicts` refuses the
//! combinations that make no sense, and `resolve` turns the rest into the `Config` that the
//! pipeline runs. `documents` generates the help, the man page and the completions from the table,
//! with `help`, `man` and `bash`. `program` has what depends on `argv[0]`, and `error` the
//! messages.

mod arguments;
mod bash;
mod conflicts;
mod documents;
mod error;
mod help;
mod man;
mod options;
mod parse;
mod program;
mod resolve;

use crate::output::Writer;
use crate::pipeline::{self, Status};
use crate::simd::Level;
use arguments::Arguments;
use documents::Document;
use error::Error;
use options::Opt;
use program::Program;
use std::io::{self, Write};

/// Runs a whole command line, the program's name first.
pub fn run(mut words: impl Iterator<Item = Vec<u8>>) -> Status {
    let program = Program::from_path(&words.next().unwrap_or_default());
    let posixly_correct = std::env::var_os("POSIXLY_CORRECT").is_some();
    let arguments = match parse::parse(words, posixly_correct) {
        Ok(arguments) => arguments,
        Err(error) => {
            program.report(&error.to_string());
            print_usage(&program);
            return Status::Trouble;
        }
    };
    match execute(arguments, &program) {
        Ok(status) => status,
        Err(error) => {
            program.report(&error.to_string());
            Status::Trouble
        }
    }
}

/// Prints the document that the arguments ask for, or else runs the search.
fn execute(arguments: Arguments, program: &Program) -> Result<Status, Error> {
    if let Some(document) = requested_document(&arguments)? {
        print(&documents::render(document, program))?;
        return Ok(Status::Found);
    }
    check_simd_level()?;
    conflicts::check(&arguments)?;
    let Some(config) = resolve::resolve(arguments, program)? else {
        print_usage(program);
        return Ok(Status::Trouble);
    };
    Ok(pipeline::run(config))
}

/// `--version` wins over `--help`, which wins over `--generate`. A bad value of `--generate` is an
/// error even when it loses.
fn requested_document(arguments: &Arguments) -> Result<Option<Document>, Error> {
    let generated = arguments.read(&[Opt::Generate], |given| given.choice(&Document::GENERATED))?;
    if arguments.has(Opt::Version) {
        Ok(Some(Document::Version))
    } else if arguments.has(Opt::Help) {
        Ok(Some(Document::Help))
    } else {
        Ok(generated)
    }
}

/// Refuses a value of `SGREP_SIMD` that names no instruction set.
fn check_simd_level() -> Result<(), Error> {
    let value = std::env::var_os("SGREP_SIMD").unwrap_or_default();
    if value.is_empty() || Level::NAMES.iter().any(|name| value == *name) {
        Ok(())
    } else {
        Err(Error::UnknownSimdLevel { value })
    }
}

fn print(text: &[u8]) -> Result<(), Error> {
    let by_line = false;
    let terminal = false;
    let mut out = Writer::stdout(by_line, terminal);
    out.write(text);
    out.flush();
    out.check().map_err(Error::Write)
}

fn print_usage(program: &Program) {
    let name = program.name;
    let usage = help::usage(name);
    let hint = format!("{usage}\nTry '{name} --help' for more information.\n");
    // If standard error cannot be written, there is nowhere to say so.
    let _ = io::stderr().write_all(hint.as_bytes());
}
