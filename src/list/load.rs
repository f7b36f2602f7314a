//! Gathers the patterns from the command line, from `-f` files and from lists.

use super::entries::{self, Entries};
use super::{MAX_BYTES, Patterns};
use crate::input::Input;
use crate::input::decode::{Form, decode_all};
use crate::os;
use crate::syntax::Syntax;
use bstr::ByteSlice;
use std::ffi::OsStr;
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;

pub enum PatternSource {
    /// Patterns, one to a line.
    Typed(Vec<u8>),
    /// `-f`.
    File(Vec<u8>),
    /// `--list`.
    List(Vec<u8>),
}

/// The contents of a file of patterns, or of standard input for `-`.
pub fn read_file(path: &[u8], decoded: bool) -> Result<Vec<u8>, String> {
    let read = || {
        let input = if path == b"-" {
            Input::stdin()?
        } else {
            Input::new(std::fs::File::open(OsStr::from_bytes(path))?.into())?
        };
        let (limit, mut text) = (MAX_BYTES as u64 + 1, Vec::new());
        if input.size().is_some_and(|size| size >= limit) {
            return Ok(None);
        } else if decoded {
            text = decode_all(input.reader(), limit)?;
        } else {
            text.reserve(input.size().unwrap_or(0) as usize + 1);
            crate::input::decode::read_up_to(input.reader(), limit, &mut text)?;
        }
        Ok::<_, io::Error>((text.len() <= MAX_BYTES).then_some(text))
    };
    let too_big = || {
        format!(
            "the file passes the limit of {} MiB for patterns",
            MAX_BYTES >> 20
        )
    };
    let text = read()
        .map_err(|error| os::describe(&error))
        .and_then(|text| text.ok_or_else(too_big));
    text.map_err(|message| format!("{}: {message}", path.as_bstr()))
}

/// Takes the name of a file and a notice about it.
pub type Notify<'a> = dyn FnMut(&[u8], &str) + 'a;

/// Reads all the patterns. `syntax` applies to those that are not from a list.
pub fn load(
    sources: &[PatternSource],
    syntax: Syntax,
    entries: Entries,
    mut notify: Option<&mut Notify>,
) -> Result<Patterns, String> {
    let mut patterns = Patterns::default();
    for source in sources {
        match source {
            PatternSource::Typed(text) => {
                patterns.open(syntax, None);
                patterns.push_lines(text)?;
            }
            PatternSource::File(path) if entries == Entries::Text => {
                let text = read_file(path, false)?;
                if let Some(notify) = &mut notify {
                    point_out_traps(notify, path, &text);
                }
                patterns.open(syntax, Some(path.as_bstr().to_string()));
                if !text.is_empty() {
                    patterns.push_lines(text.strip_suffix(b"\n").unwrap_or(&text))?;
                }
            }
            PatternSource::File(path) | PatternSource::List(path) => {
                let text = read_file(path, true)?;
                if let Some(notify) = &mut notify
                    && !text.is_utf8()
                {
                    notify(path, "the list is not valid UTF-8, so it is taken as bytes");
                }
                patterns.open(Syntax::Fixed, None);
                entries::read(&text, &path.to_str_lossy(), entries, &mut patterns)?;
            }
        }
    }
    Ok(patterns)
}

/// `-f` takes a file exactly as grep does, which is seldom what is wanted of one saved like this.
fn point_out_traps(notify: &mut Notify, path: &[u8], text: &[u8]) {
    let trap = match Form::of(text) {
        Form::Utf16(_) => "the patterns are in UTF-16, and are taken byte by byte",
        Form::Marked => "the file has a byte-order mark, which becomes part of the first pattern",
        Form::Compressed(_) => "the patterns are compressed, and are taken byte by byte",
        _ if text.contains_str(b"\r\n") => {
            "the file has CRLF line ends, so each pattern ends with a CR"
        }
        _ if io::stderr().is_terminal()
            && (text.starts_with(b"\n") || text.contains_str(b"\n\n")) =>
        {
            "the file has a blank line, which matches everything"
        }
        _ => return,
    };
    notify(
        path,
        &format!("{trap}; --list reads such a file as it is meant"),
    );
}
