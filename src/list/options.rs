//! The command-line options that affect how lists are read.

use super::kind::EntryKind;
use crate::syntax::Syntax;

/// How patterns, lists and feeds are to be read.
pub struct Options {
    /// The syntax of patterns from the command line and from `-f` files.
    pub syntax: Syntax,
    pub kind: EntryKind,
    /// `--list-columns`.
    pub columns: Option<ColumnChoice>,
    /// `--url-hosts`.
    pub url_hosts: bool,
    /// `--amplicon`: the entries are primers, and each pair of them makes one pattern.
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
