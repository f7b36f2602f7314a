//! Resolves the options that say where the patterns are, and how lists of them are read.

use crate::cli::arguments::{Arguments, GivenOption};
use crate::cli::error::{Error, Expected};
use crate::cli::options::Opt;
use crate::list::{self, ColumnChoice, ColumnName, EntryKind, PatternSource};
use crate::pipeline::ModeConfig;
use crate::plan::query::Conditions;
use crate::plan::sequences::TargetOptions;
use crate::syntax::Syntax;
use crate::syntax::motif::Notation;
use bstr::ByteSlice;

/// The patterns of `-e`, `-f`, `--list` and `--indicators`. If there are none, the first operand is
/// taken.
pub fn take_sources(arguments: &mut Arguments) -> Option<Vec<PatternSource>> {
    let mut sources = Vec::new();
    for given in &arguments.options {
        let source = match given.id() {
            Opt::Regexp => PatternSource::Typed,
            Opt::File => PatternSource::File,
            Opt::List => PatternSource::List,
            Opt::Indicators => PatternSource::Feed,
            _ => continue,
        };
        sources.push(source(given.bytes().to_vec()));
    }
    if sources.is_empty() {
        if arguments.operands.is_empty() {
            return None;
        }
        sources.push(PatternSource::Typed(arguments.operands.remove(0)));
    }
    Some(sources)
}

pub fn conditions(arguments: &Arguments) -> Result<Conditions, Error> {
    let values = |id: Opt| {
        let given = arguments.options.iter().filter(|given| given.id() == id);
        given.map(|given| given.bytes().to_vec()).collect()
    };
    Ok(Conditions {
        and: values(Opt::And),
        not: values(Opt::Not),
        entry_starts: values(Opt::Entry),
        shortest_subsequence: shortest_subsequence(arguments)?,
    })
}

/// The value of `--lcs`.
pub fn shortest_subsequence(arguments: &Arguments) -> Result<Option<usize>, Error> {
    arguments.read(&[Opt::Lcs], |given| match given.value {
        Some(_) => Ok(given.at_least(0)? as usize),
        None => Ok(1),
    })
}

pub fn list_options(arguments: &Arguments, mode: &ModeConfig) -> Result<list::Options, Error> {
    let (syntax, kind) = match mode {
        &ModeConfig::Lines { syntax, .. } => (syntax, EntryKind::Text),
        ModeConfig::Sequences { target, .. } => entry_kind(target),
    };
    Ok(list::Options {
        syntax,
        kind,
        columns: arguments.read(&[Opt::ListColumns], column_choice)?,
        url_hosts: arguments.has(Opt::UrlHosts),
        pairs: arguments.has(Opt::Amplicon),
    })
}

fn column_choice(given: &GivenOption) -> Result<ColumnChoice, Error> {
    let value = given.bytes().to_str_lossy();
    let mut names = value.split(',').map(column_name);
    match (names.next(), names.next(), names.next()) {
        (Some(Some(pattern)), name @ (None | Some(Some(_))), None) => Ok(ColumnChoice {
            pattern,
            name: name.flatten(),
        }),
        _ => Err(given.invalid(Expected::Columns)),
    }
}

fn column_name(name: &str) -> Option<ColumnName> {
    let name = name.trim();
    match name.parse::<usize>() {
        Ok(number) => number.checked_sub(1).map(ColumnName::Index),
        Err(_) if name.is_empty() => None,
        Err(_) => Some(ColumnName::Heading(name.to_owned())),
    }
}

/// The syntax of typed patterns in sequence mode, and what lists hold.
fn entry_kind(target: &TargetOptions) -> (Syntax, EntryKind) {
    let kind = match target {
        &TargetOptions::Headers { syntax, .. } => return (syntax, EntryKind::Text),
        TargetOptions::Names { .. } => EntryKind::RecordNames,
        &TargetOptions::Subsequences { lettering, .. } if lettering.literal => {
            EntryKind::Motifs(Notation::Letters, lettering)
        }
        TargetOptions::Subsequences { lettering, .. } => EntryKind::Sequences(lettering.molecule),
        TargetOptions::Motifs(options) => {
            let lettering = options.lettering;
            let are_verbatim = lettering.literal && options.longest_product.is_none();
            if are_verbatim || options.notation != Notation::Letters {
                EntryKind::Motifs(options.notation, lettering)
            } else {
                EntryKind::Sequences(lettering.molecule)
            }
        }
    };
    (Syntax::Fixed, kind)
}
