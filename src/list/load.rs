//! Gathers the patterns from the command line, from `-f` files and from lists.

use super::entries;
use super::kind::EntryKind;
use super::{Error, MAX_BYTES, Notice, Patterns};
use crate::input::Input;
use crate::input::decode::{Form, decode_all, read_up_to};
use crate::syntax::Syntax;
use bstr::ByteSlice;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;

/// An argument that gives patterns.
pub enum PatternSource {
    /// The patterns themselves, one to a line.
    Typed(Vec<u8>),
    /// The path given to `-f`.
    File(Vec<u8>),
    /// The path given to `--list`.
    List(Vec<u8>),
}

/// A callback that takes the path of a file and a notice about it.
pub type Notify<'a> = dyn FnMut(&[u8], Notice) + 'a;

/// Reads all the patterns. `syntax` applies to those that are not from a list, whose entries are
/// fixed strings.
pub fn load(
    sources: &[PatternSource],
    syntax: Syntax,
    kind: EntryKind,
    mut notify: Option<&mut Notify>,
) -> Result<Patterns, Error> {
    let mut patterns = Patterns::default();
    for source in sources {
        match source {
            PatternSource::Typed(text) => {
                patterns.begin_source(syntax, None);
                patterns.push_lines(text)?;
            }
            PatternSource::File(path) if kind == EntryKind::Text => {
                let text = read_file(path)?;
                if let Some(notify) = &mut notify
                    && let Some(notice) = pattern_file_notice(&text)
                {
                    notify(path, notice);
                }
                patterns.begin_source(syntax, Some(path.as_bstr().to_string()));
                if !text.is_empty() {
                    let lines = text.strip_suffix(b"\n").unwrap_or(&text);
                    patterns.push_lines(lines)?;
                }
            }
            // Only a search of text has to read `-f` as grep does. Any other reads it as a list.
            PatternSource::File(path) | PatternSource::List(path) => {
                let text = read_with(path, read_decoded)?;
                if let Some(notify) = &mut notify
                    && !text.is_utf8()
                {
                    notify(path, Notice::ListNotUtf8);
                }
                patterns.begin_source(Syntax::Fixed, None);
                entries::read(&text, &path.to_str_lossy(), kind, &mut patterns)?;
            }
        }
    }
    Ok(patterns)
}

/// `-f` takes a file exactly as grep does. This finds the first reason why that may not be what was
/// wanted.
fn pattern_file_notice(text: &[u8]) -> Option<Notice> {
    let has_blank_line = || text.starts_with(b"\n") || text.contains_str(b"\n\n");
    match Form::of(text) {
        Form::Utf16(_) => Some(Notice::Utf16),
        Form::Utf8WithBom => Some(Notice::ByteOrderMark),
        Form::Compressed(_) => Some(Notice::Compressed),
        _ if text.contains_str(b"\r\n") => Some(Notice::Crlf),
        _ if io::stderr().is_terminal() && has_blank_line() => Some(Notice::BlankLine),
        _ => None,
    }
}

/// The contents of a file of patterns as they are, or of standard input for `-`.
pub fn read_file(path: &[u8]) -> Result<Vec<u8>, Error> {
    read_with(path, read_raw)
}

/// One byte more than is allowed is read, which is how a file that is too big is known.
const READ_LIMIT: u64 = MAX_BYTES as u64 + 1;

/// Opens `path` and has `read` read it, unless it is too big.
fn read_with(path: &[u8], read: fn(Input) -> io::Result<Vec<u8>>) -> Result<Vec<u8>, Error> {
    let file = || path.as_bstr().to_string();
    let unreadable = |cause| Error::Unreadable {
        file: file(),
        cause,
    };
    let input = open(path).map_err(unreadable)?;
    if input.size().is_some_and(|size| size >= READ_LIMIT) {
        return Err(Error::FileTooBig { file: file() });
    }
    let text = read(input).map_err(unreadable)?;
    if text.len() > MAX_BYTES {
        return Err(Error::FileTooBig { file: file() });
    }
    Ok(text)
}

fn open(path: &[u8]) -> io::Result<Input> {
    if path == b"-" {
        return Input::stdin();
    }
    let file = File::open(OsStr::from_bytes(path))?;
    Input::new(file.into())
}

fn read_raw(input: Input) -> io::Result<Vec<u8>> {
    // The spare byte lets the read that finds the end of the file do so without growing the buffer.
    let mut text = Vec::with_capacity(input.size().unwrap_or(0) as usize + 1);
    read_up_to(input.reader(), READ_LIMIT, &mut text)?;
    Ok(text)
}

fn read_decoded(input: Input) -> io::Result<Vec<u8>> {
    decode_all(input.reader(), READ_LIMIT)
}
