//! What the command line settles about reading lists.

/// How lists and feeds are to be read.
#[derive(Default)]
pub struct Options {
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
