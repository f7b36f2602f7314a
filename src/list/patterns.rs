//! All the patterns of a search, each with its name and the place that it came from.

use crate::strings::Strings;
use crate::syntax::Syntax;

pub const MAX_PATTERNS: usize = 50_000_000;
/// The most bytes in all the patterns, and in all their names.
pub const MAX_BYTES: usize = 512 << 20;

/// A run of patterns from one place.
pub struct Source {
    first: usize,
    pub syntax: Syntax,
    /// The file in which they stand one to a line.
    file: Option<String>,
}

/// All the patterns, in the order given.
#[derive(Default)]
pub struct Patterns {
    pub texts: Strings,
    /// Empty, or missing at the end, where a pattern has no name but itself.
    names: Strings,
    sources: Vec<Source>,
}

impl Patterns {
    /// Says where the next patterns come from.
    pub fn open(&mut self, syntax: Syntax, file: Option<String>) {
        self.sources.push(Source {
            first: self.len(),
            syntax,
            file,
        });
    }

    pub fn push(&mut self, text: &[u8], name: &[u8]) -> Result<(), String> {
        if self.len() == MAX_PATTERNS {
            return Err(format!("the patterns pass the limit of {MAX_PATTERNS}"));
        }
        if (self.texts.bytes().len() + text.len()).max(self.names.bytes().len() + name.len())
            > MAX_BYTES
        {
            return Err(format!(
                "the patterns pass the limit of {} MiB",
                MAX_BYTES >> 20
            ));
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
        given
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| self.text(index))
    }

    /// Whether the patterns of one syntax are not all the same.
    pub fn differ_in(&self, syntax: Syntax) -> bool {
        let mut texts = (0..self.len())
            .filter(|&index| self.source(index).syntax == syntax)
            .map(|index| self.text(index));
        texts
            .next()
            .is_some_and(|first| texts.any(|text| text != first))
    }

    pub fn source(&self, index: usize) -> &Source {
        &self.sources[self.sources.partition_point(|source| source.first <= index) - 1]
    }

    /// `message`, after the file and line of a pattern if it has them.
    pub fn locate(&self, index: usize, message: &str) -> String {
        match self.source(index) {
            Source {
                file: Some(file),
                first,
                ..
            } => format!("{file}:{}: {message}", index - first + 1),
            _ => message.to_owned(),
        }
    }

    /// A pattern as a message quotes it.
    pub fn quote(&self, index: usize) -> String {
        let name = String::from_utf8_lossy(self.name(index));
        let shown: String = name.chars().take(60).collect();
        format!(
            "'{shown}{}'",
            if shown.len() < name.len() { "..." } else { "" }
        )
    }
}
