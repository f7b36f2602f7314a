//! What the command line settles about reading lists.

use super::kind::EntryKind;
use crate::syntax::Syntax;

/// How patterns, lists and feeds are to be read.
pub struct Options {
    /// That of the patterns that are typed or come from a `-f` file.
    pub syntax: Syntax,
    pub kind: EntryKind,
    /// `--list-columns`.
    pub columns: Option<ColumnChoice>,
    /// `--url-hosts`.
    pub url_hosts: bool,
    /// `--amplicon`: the entries are primers, and each two make a pattern.
    pub pairs: bool,
}

/// The columns that the user chose.
pub struct ColumnChoice {
    pub pattern: ColumnName,
    pub name: Option<ColumnName>,
}

pub enum ColumnName {
    /// Counted from 0.
    Index(usize),
    Heading(String),
}

impl ColumnChoice {
    /// The columns that were chosen by their headings.
    pub fn headings(&self) -> impl Iterator<Item = &str> {
        let names = std::iter::once(&self.pattern).chain(&self.name);
        names.filter_map(|name| match name {
            ColumnName::Index(_) => None,
            ColumnName::Heading(heading) => Some(heading.as_str()),
        })
    }
}
