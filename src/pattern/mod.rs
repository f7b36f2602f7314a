//! From patterns as people give them to the machines that find them.

mod bracket;
mod fixed;
pub mod list;
mod perl;
mod posix;
mod required;
pub mod sequences;
mod sort;
mod table;
pub mod text;

pub use posix::TOO_DEEP;

use crate::machine::Strings;
use crate::machine::classic::Algorithm;

pub const MOST_PATTERNS: usize = 50_000_000;
/// The most bytes in all the patterns, and in all their names.
pub const MOST_BYTES: usize = 512 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Basic,
    Extended,
    Fixed,
    Perl,
}

/// How fixed strings are to be matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Auto,
    Algorithm(Algorithm),
    Mismatches(usize),
    Edits(usize),
    Fragments(usize),
}

impl Method {
    /// The option that asks for this.
    pub fn option(self) -> &'static str {
        match self {
            Method::Auto | Method::Algorithm(_) => "--algorithm",
            Method::Mismatches(_) => "--mismatches",
            Method::Edits(_) => "--errors",
            Method::Fragments(_) => "--fragments",
        }
    }

    pub fn allows_errors(self) -> bool {
        matches!(self, Method::Mismatches(_) | Method::Edits(_))
    }

    /// Whether one site matches at several ends, of which only the best make rows.
    pub fn has_sites(self) -> bool {
        matches!(self, Method::Edits(1..))
    }
}

/// A run of patterns from one place.
struct Source {
    first: usize,
    syntax: Syntax,
    /// The file in which they stand one to a line.
    file: Option<String>,
}

/// All the patterns, in the order given.
#[derive(Default)]
pub struct Patterns {
    texts: Strings,
    /// Empty, or missing at the end, where a pattern has no name but itself.
    names: Strings,
    sources: Vec<Source>,
}

impl Patterns {
    /// Says where the next patterns come from.
    pub fn open(&mut self, syntax: Syntax, file: Option<String>) {
        self.sources.push(Source { first: self.len(), syntax, file });
    }

    pub fn push(&mut self, text: &[u8], name: &[u8]) -> Result<(), String> {
        if self.len() == MOST_PATTERNS {
            return Err(format!("the patterns pass the limit of {MOST_PATTERNS}"));
        }
        if (self.texts.bytes().len() + text.len()).max(self.names.bytes().len() + name.len()) > MOST_BYTES {
            return Err(format!("the patterns pass the limit of {} MiB", MOST_BYTES >> 20));
        }
        if !name.is_empty() {
            (self.names.len()..self.len()).for_each(|_| self.names.push(b""));
            self.names.push(name);
        }
        self.texts.push(text);
        Ok(())
    }

    /// Adds a pattern for each line of `text`, the last of which has no newline.
    pub fn push_lines(&mut self, text: &[u8]) -> Result<(), String> {
        bstr::ByteSlice::split_str(text, b"\n").try_for_each(|line| self.push(line, b""))
    }

    pub fn len(&self) -> usize {
        self.texts.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn text(&self, index: usize) -> &[u8] {
        self.texts.get(index)
    }

    pub fn texts(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.texts.iter()
    }

    pub fn name(&self, index: usize) -> &[u8] {
        let given = (index < self.names.len()).then(|| self.names.get(index));
        given.filter(|name| !name.is_empty()).unwrap_or_else(|| self.text(index))
    }

    /// Whether the patterns of one syntax are not all the same.
    pub fn differ_in(&self, syntax: Syntax) -> bool {
        let mut texts =
            (0..self.len()).filter(|&index| self.source(index).syntax == syntax).map(|index| self.text(index));
        texts.next().is_some_and(|first| texts.any(|text| text != first))
    }

    fn source(&self, index: usize) -> &Source {
        &self.sources[self.sources.partition_point(|source| source.first <= index) - 1]
    }

    /// `message`, after the file and line of a pattern if it has them.
    fn locate(&self, index: usize, message: &str) -> String {
        match self.source(index) {
            Source { file: Some(file), first, .. } => format!("{file}:{}: {message}", index - first + 1),
            _ => message.to_owned(),
        }
    }

    /// A pattern as a message quotes it.
    fn quote(&self, index: usize) -> String {
        let name = String::from_utf8_lossy(self.name(index));
        let shown: String = name.chars().take(60).collect();
        format!("'{shown}{}'", if shown.len() < name.len() { "..." } else { "" })
    }
}
