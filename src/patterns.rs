//! All the patterns of a search, each with its name and the place that it came from.

use crate::strings::{MAX_BYTES, MAX_PATTERNS, Strings};
use crate::syntax::Syntax;
use crate::syntax::indicator::Kind;
use bstr::ByteSlice;
use std::fmt;

/// What stands between the two primers in a pattern of `--amplicon`.
pub const PRIMER_JOIN: &[u8] = b"+";

/// The most characters of a pattern that a message quotes.
const MAX_QUOTED: usize = 60;

/// The limit that one more pattern would pass.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum LimitError {
    #[error("the patterns pass the limit of {MAX_PATTERNS}")]
    Count,
    #[error("the patterns pass the limit of {} MiB", MAX_BYTES >> 20)]
    Bytes,
}

/// A line in a file of patterns, shown as `file:line`.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: String,
    /// Counted from 1.
    pub line: u64,
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.file, self.line)
    }
}

/// What can be printed about a pattern.
#[derive(Clone, Copy)]
pub struct PatternInfo<'a> {
    /// The text, unless a list gave it a name.
    pub name: &'a [u8],
    pub text: &'a [u8],
    pub indicator: Option<IndicatorInfo<'a>>,
}

/// What an indicator is, and where it was first read.
#[derive(Clone, Copy)]
pub struct IndicatorInfo<'a> {
    pub kind: &'static str,
    pub file: &'a str,
    pub line: u64,
}

/// A run of patterns that came from one argument or one file.
struct Source {
    /// The index of the first of them.
    first: usize,
    syntax: Syntax,
    /// The file that they stand in, if their places are kept.
    file: Option<String>,
    /// The line of each. This is empty if they stand one to a line, from the first.
    lines: Vec<u32>,
    /// The kind of each, if they are indicators.
    kinds: Vec<Kind>,
}

impl Source {
    /// The line of the pattern that has this index among all the patterns.
    fn line(&self, index: usize) -> u64 {
        match self.lines.get(index - self.first) {
            Some(&line) => line.into(),
            None => (index - self.first + 1) as u64,
        }
    }
}

/// All the patterns, in the order given.
#[derive(Default)]
pub struct Patterns {
    texts: Strings,
    /// By pattern, as far as the last one that has a name. A pattern with no name has an empty
    /// string.
    names: Strings,
    sources: Vec<Source>,
}

impl Patterns {
    /// Starts a run of patterns in `syntax`. `file` is given if they are its lines, from the first,
    /// or if each is pushed with its line.
    pub fn begin_source(&mut self, syntax: Syntax, file: Option<String>) {
        self.sources.push(Source {
            first: self.len(),
            syntax,
            file,
            lines: Vec::new(),
            kinds: Vec::new(),
        });
    }

    /// Adds a pattern. `name` is empty if it has none.
    pub fn push(&mut self, text: &[u8], name: &[u8]) -> Result<(), LimitError> {
        if self.len() == MAX_PATTERNS {
            return Err(LimitError::Count);
        }
        let text_bytes = self.texts.bytes().len() + text.len();
        let name_bytes = self.names.bytes().len() + name.len();
        if text_bytes > MAX_BYTES || name_bytes > MAX_BYTES {
            return Err(LimitError::Bytes);
        }
        if !name.is_empty() {
            while self.names.len() < self.len() {
                self.names.push(b"");
            }
            self.names.push(name);
        }
        self.texts.push(text);
        Ok(())
    }

    /// Adds a pattern that stands on `line` of the current source's file.
    pub fn push_at(&mut self, line: u64, text: &[u8], name: &[u8]) -> Result<(), LimitError> {
        self.push(text, name)?;
        // The limit on a file's size leaves it fewer lines than this can count.
        self.current_source().lines.push(line as u32);
        Ok(())
    }

    /// Adds an indicator, in its plain form. Its source must hold nothing else.
    pub fn push_indicator(
        &mut self,
        line: u64,
        kind: Kind,
        plain: &[u8],
    ) -> Result<(), LimitError> {
        self.push_at(line, plain, b"")?;
        self.current_source().kinds.push(kind);
        Ok(())
    }

    fn current_source(&mut self) -> &mut Source {
        self.sources.last_mut().expect("a source has begun")
    }

    /// Adds a pattern for each line of `text`, the last of which has no newline.
    pub fn push_lines(&mut self, text: &[u8]) -> Result<(), LimitError> {
        for line in text.split_str(b"\n") {
            self.push(line, b"")?;
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.texts.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The length of all the patterns together.
    pub fn total_bytes(&self) -> usize {
        self.texts.bytes().len()
    }

    pub fn text(&self, index: usize) -> &[u8] {
        self.texts.get(index)
    }

    pub fn texts(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.texts.iter()
    }

    /// The name of a pattern, or the pattern itself if it has none.
    pub fn name(&self, index: usize) -> &[u8] {
        if index < self.names.len() {
            let name = self.names.get(index);
            if !name.is_empty() {
                return name;
            }
        }
        self.text(index)
    }

    pub fn syntax(&self, index: usize) -> Syntax {
        self.source(index).syntax
    }

    pub fn indexes_except_indicators(&self) -> impl Iterator<Item = usize> {
        let next_firsts = self.sources.iter().skip(1).map(|source| source.first);
        let ends = next_firsts.chain([self.len()]);
        let runs = self.sources.iter().zip(ends);
        runs.flat_map(|(source, end)| source.first + source.kinds.len()..end)
    }

    /// The index, the kind and the plain form of each indicator.
    pub fn indicators(&self) -> impl Iterator<Item = (u32, Kind, &[u8])> {
        self.sources.iter().flat_map(move |source| {
            let kinds = (source.first..).zip(&source.kinds);
            kinds.map(move |(index, &kind)| (index as u32, kind, self.text(index)))
        })
    }

    /// The file and line of a pattern, if they were kept.
    pub fn place(&self, index: usize) -> Option<Place> {
        let source = self.source(index);
        let file = source.file.clone()?;
        let line = source.line(index);
        Some(Place { file, line })
    }

    /// What is printed about a pattern.
    #[inline]
    fn info(&self, index: usize) -> PatternInfo<'_> {
        let source = self.source(index);
        let kind = source.kinds.get(index - source.first);
        PatternInfo {
            name: self.name(index),
            text: self.text(index),
            indicator: kind.map(|kind| IndicatorInfo {
                kind: kind.name(),
                file: source.file.as_deref().unwrap_or_default(),
                line: source.line(index),
            }),
        }
    }

    fn source(&self, index: usize) -> &Source {
        let begun = self.sources.partition_point(|source| source.first <= index);
        &self.sources[begun - 1]
    }

    /// Whether there are two different patterns in `syntax`.
    pub fn has_several_in(&self, syntax: Syntax) -> bool {
        let mut texts = (0..self.len())
            .filter(|&index| self.syntax(index) == syntax)
            .map(|index| self.text(index));
        let Some(first) = texts.next() else {
            return false;
        };
        texts.any(|text| text != first)
    }

    /// A pattern's name as a message shows it.
    pub fn quote(&self, index: usize) -> String {
        quote(self.name(index))
    }
}

/// Looks a pattern up by the id that its hits carry.
#[derive(Clone, Copy)]
pub struct PatternLookup<'a> {
    pub main: &'a Patterns,
    /// Those of `--and` and `--not`, whose ids follow.
    pub conditions: Option<&'a Patterns>,
}

impl<'a> PatternLookup<'a> {
    #[inline]
    pub fn info(self, id: u32) -> PatternInfo<'a> {
        match ((id as usize).checked_sub(self.main.len()), self.conditions) {
            (Some(index), Some(conditions)) => conditions.info(index),
            _ => self.main.info(id as usize),
        }
    }
}

/// The two primers of a pattern of `--amplicon`.
pub fn primers_of(pair: &[u8]) -> (&[u8], &[u8]) {
    pair.split_once_str(PRIMER_JOIN).unwrap_or((pair, b""))
}

/// Text as a message shows it: in quotes, on one line, and cut short if it is long.
pub fn quote(text: &[u8]) -> String {
    let mut characters = text.chars();
    let mut shown = String::new();
    for character in characters.by_ref().take(MAX_QUOTED) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    let ellipsis = if characters.next().is_some() {
        "..."
    } else {
        ""
    };
    format!("'{shown}{ellipsis}'")
}
