//! Gathers the patterns from the command line, from `-f` files, from lists and from feeds.

use super::entries::ListReader;
use super::error::Error;
use super::indicators::FeedReader;
use super::kind::EntryKind;
use super::notice::{Notice, Notices};
use super::options::Options;
use super::{file, hints, pairs};
use crate::patterns::Patterns;
use crate::syntax::Syntax;
use bstr::ByteSlice;

/// An argument that gives patterns.
pub enum PatternSource {
    /// The patterns themselves, one to a line.
    Typed(Vec<u8>),
    /// The path given to `-f`.
    File(Vec<u8>),
    /// The path given to `--list`.
    List(Vec<u8>),
    /// The path given to `--indicators`.
    Feed(Vec<u8>),
}

/// Reads all the patterns.
pub fn load(
    sources: &[PatternSource],
    options: &Options,
    notices: &mut Notices,
) -> Result<Patterns, Error> {
    let Options { syntax, kind, .. } = *options;
    let mut patterns = Patterns::default();
    let mut feed_reader = None;
    for source in sources {
        match source {
            PatternSource::Typed(text) => {
                patterns.begin_source(syntax, None);
                patterns.push_lines(text)?;
            }
            PatternSource::File(path) if kind == EntryKind::Text => {
                read_as_grep_does(path, syntax, &mut patterns, notices)?;
            }
            // Only a search of text has to read `-f` as grep does. Any other reads it as a list.
            PatternSource::File(path) | PatternSource::List(path) => {
                let reader = ListReader {
                    file: &path.to_str_lossy(),
                    kind,
                    choice: options.columns.as_ref(),
                    pairs: options.pairs,
                    patterns: &mut patterns,
                    notices,
                };
                reader.read(&file::read_contents(path)?)?;
            }
            PatternSource::Feed(path) => {
                let reader = feed_reader.get_or_insert_with(|| FeedReader::new(options.url_hosts));
                reader.read(path, &mut patterns, notices)?;
            }
        }
    }
    if options.pairs {
        return pairs::join(&patterns);
    }
    Ok(patterns)
}

fn read_as_grep_does(
    path: &[u8],
    syntax: Syntax,
    patterns: &mut Patterns,
    notices: &mut Notices,
) -> Result<(), Error> {
    let text = file::read_verbatim(path)?;
    let file = path.to_str_lossy();
    if !notices.are_ignored
        && let Some(problem) = hints::pattern_file_problem(&text, &file)
    {
        notices.about_file(&file, Notice::ReadVerbatim(problem));
    }
    patterns.begin_source(syntax, Some(file.into_owned()));
    if !text.is_empty() {
        patterns.push_lines(text.strip_suffix(b"\n").unwrap_or(&text))?;
    }
    Ok(())
}
