//! Resolves the options that say where the patterns are, and how lists of them are read.

use crate::cli::arguments::{Arguments, GivenOption};
use crate::cli::error::{Error, Expected};
use crate::list::{self, ColumnChoice, ColumnName, PatternSource};
use crate::plan::query::Conditions;
use bstr::ByteSlice;

/// The patterns of `-e`, `-f`, `--list` and `--indicators`. If there are none, the first operand is
/// taken.
pub fn take_sources(arguments: &mut Arguments) -> Option<Vec<PatternSource>> {
    let mut sources = Vec::new();
    for given in &arguments.options {
        let source = match given.id() {
            "regexp" => PatternSource::Typed,
            "file" => PatternSource::File,
            "list" => PatternSource::List,
            "indicators" => PatternSource::Feed,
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
    let values = |id: &str| {
        let given = arguments.options.iter().filter(|given| given.id() == id);
        given.map(|given| given.bytes().to_vec()).collect()
    };
    Ok(Conditions {
        and: values("and"),
        not: values("not"),
        entry_starts: values("entry"),
        shortest_subsequence: shortest_subsequence(arguments)?,
    })
}

/// The value of `--lcs`.
pub fn shortest_subsequence(arguments: &Arguments) -> Result<Option<usize>, Error> {
    arguments.read(&["lcs"], |given| match given.value {
        Some(_) => Ok(given.at_least(0)? as usize),
        None => Ok(1),
    })
}

pub fn list_options(arguments: &Arguments) -> Result<list::Options, Error> {
    Ok(list::Options {
        columns: arguments.read(&["list-columns"], column_choice)?,
        url_hosts: arguments.has("url-hosts"),
        pairs: arguments.has("amplicon"),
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
