//! Resolves the options that choose files.

use crate::cli::arguments::{Arguments, GivenOption};
use crate::cli::error::Error;
use crate::cli::options::Opt;
use crate::cli::program::Program;
use crate::input::names::{GlobAction, NameRules};
use crate::input::walk::{Devices, Directories, Options};
use crate::list::read_verbatim;
use crate::locale::Locale;
use bstr::ByteSlice;

/// Applies the options in the order given, because a later one overrides an earlier one.
pub fn resolve(arguments: &Arguments, program: &Program, locale: Locale) -> Result<Options, Error> {
    let mut options = Options {
        yields_excluded_files: arguments.has(Opt::Archives),
        tries_gzip_suffixes: program.decompresses,
        ..Options::default()
    };
    for given in &arguments.options {
        match given.id() {
            Opt::Recursive => options.directories = Directories::Recurse,
            Opt::DereferenceRecursive => {
                options.directories = Directories::Recurse;
                options.follow_links = true;
            }
            Opt::Directories => options.directories = directories(given)?,
            Opt::Devices => options.devices = devices(given)?,
            Opt::Include => options
                .file_rules
                .push(given.bytes(), GlobAction::Include, locale),
            Opt::Exclude => options
                .file_rules
                .push(given.bytes(), GlobAction::Exclude, locale),
            Opt::ExcludeFrom => exclude_from(given.bytes(), &mut options.file_rules, locale)?,
            Opt::ExcludeDir => {
                let glob = trim_trailing_slashes(given.bytes());
                options
                    .directory_rules
                    .push(glob, GlobAction::Exclude, locale);
            }
            _ => {}
        }
    }
    Ok(options)
}

/// The value of `-d`. As in grep, it may be abbreviated, and that of `-D` may not.
fn directories(given: &GivenOption) -> Result<Directories, Error> {
    const CHOICES: [(&str, Directories); 3] = [
        ("read", Directories::Read),
        ("recurse", Directories::Recurse),
        ("skip", Directories::Skip),
    ];
    let candidates: Vec<_> = CHOICES
        .into_iter()
        .filter(|(name, _)| name.as_bytes().starts_with(given.bytes()))
        .collect();
    match candidates[..] {
        [(_, only)] => Ok(only),
        _ => given.choice(&CHOICES),
    }
}

fn devices(given: &GivenOption) -> Result<Devices, Error> {
    const CHOICES: [(&str, Devices); 2] = [("read", Devices::Read), ("skip", Devices::Skip)];
    given
        .choice(&CHOICES)
        .map_err(|_| Error::UnknownDevicesMethod)
}

/// Excludes each glob in the file at `path`, which has one to a line.
fn exclude_from(path: &[u8], rules: &mut NameRules, locale: Locale) -> Result<(), Error> {
    let text = read_verbatim(path).map_err(Error::ExcludeFile)?;
    for line in text.lines() {
        let glob = line.trim_ascii_end();
        if !glob.is_empty() {
            rules.push(glob, GlobAction::Exclude, locale);
        }
    }
    Ok(())
}

/// A glob of nothing but slashes keeps one, since it names the root.
fn trim_trailing_slashes(mut glob: &[u8]) -> &[u8] {
    while glob.len() > 1 && glob.ends_with(b"/") {
        glob = &glob[..glob.len() - 1];
    }
    glob
}
