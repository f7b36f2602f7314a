//! Sees when a file of patterns would be better read by another option.

use super::file::ZIP_SIGNATURE;
use super::indicators::{extract, refang};
use super::kind::EntryKind;
use super::notice::{FeedLook, Surprise};
use super::table::header::Sample;
use super::table::layout::{self, Split};
use super::table::rows;
use crate::input::decode::Form;
use crate::syntax::indicator::Kind;
use bstr::ByteSlice;
use std::io::{self, IsTerminal};

/// How much of a file is looked at to see whether it is a table, or JSON.
const SAMPLE_BYTES: usize = 8 << 10;

/// `-f` takes a file exactly as grep does. This finds the first reason why that may not be what was
/// wanted.
pub fn pattern_file_surprise(text: &[u8], file: &str) -> Option<Surprise> {
    let has_blank_line = || text.starts_with(b"\n") || text.contains_str(b"\n\n");
    match Form::of(text) {
        Form::Utf16(_) => Some(Surprise::Encoded("UTF-16")),
        Form::Utf32(_) => Some(Surprise::Encoded("UTF-32")),
        Form::Utf8WithBom => Some(Surprise::ByteOrderMark),
        Form::Compressed(_) => Some(Surprise::Compressed),
        _ if text.starts_with(ZIP_SIGNATURE) => Some(Surprise::Workbook),
        _ if text.contains_str(b"\r\n") => Some(Surprise::Crlf),
        _ if is_table(opening(text), file) => Some(Surprise::Table),
        _ if io::stderr().is_terminal() && has_blank_line() => Some(Surprise::BlankLine),
        _ => None,
    }
}

fn opening(text: &[u8]) -> &[u8] {
    &text[..text.len().min(SAMPLE_BYTES)]
}

fn is_table(text: &[u8], file: &str) -> bool {
    // A bar is left out, since here it is more likely to be part of a regular expression.
    if text.find_byteset(b"\t,;").is_none() {
        return false;
    }
    let split = Split::of_text(text, file, EntryKind::Text, None);
    split.has_wide_header() || (layout::is_named_csv(file) && split.sample.column_count() > 1)
}

/// The delimiter of a plain list that looks like a table without a header. Prose has a space after
/// its commas, and not the same number in each line.
pub fn unsplit_delimiter(sample: &Sample) -> Option<char> {
    if sample.body.len() < 2 || sample.column_count() > 1 {
        return None;
    }
    [',', ';'].into_iter().find(|&delimiter| {
        let delimiter = delimiter as u8;
        let count = |line: &[u8]| memchr::memchr_iter(delimiter, line).count();
        let first = count(sample.body[0].cell(0));
        let is_row = |line: &[u8]| {
            count(line) == first && !line.contains_str([delimiter, b' ']) && !line.ends_with(b";")
        };
        first > 0 && sample.body.iter().all(|row| is_row(row.cell(0)))
    })
}

/// Whether a list is JSON: an object, or an array of objects or strings.
pub fn is_json(text: &[u8]) -> bool {
    let mut signs = opening(text)
        .iter()
        .filter(|sign| !sign.is_ascii_whitespace());
    let opens = matches!(
        (signs.next(), signs.next()),
        (Some(b'{'), Some(b'"')) | (Some(b'['), Some(b'{' | b'"'))
    );
    opens && matches!(text.trim_ascii_end(), [.., b'}' | b']'])
}

/// Why an entry looks like part of a feed, if it does. `next_cell` is the one after it.
pub fn feed_look(pattern: &[u8], next_cell: &[u8], in_json: bool) -> Option<FeedLook> {
    if !next_cell.is_empty() && extract::is_sink(pattern) && extract::is_indicator(next_cell) {
        return Some(FeedLook::HostsFile);
    }
    // This sees every entry of a long list, and most are plain.
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"._".contains(byte);
    if pattern.iter().all(is_plain) {
        return None;
    }

    let mut buffer = Vec::new();
    let line = refang::refang(pattern, &mut buffer);
    let extract::Found { kind, place } = extract::first(line)?;
    let before = &line[..place.start];
    let after = &line[place.end..];
    let comment = rows::trim(after);
    if in_json {
        Some(FeedLook::Json)
    } else if refang::is_defanged(pattern) {
        Some(FeedLook::Defanged)
    } else if extract::is_sink(rows::trim(before)) {
        Some(FeedLook::HostsFile)
    } else if before == b"||" || (before.is_empty() && line.starts_with(b"*.")) {
        Some(FeedLook::BlockList)
    } else if !before.is_empty() {
        None
    } else if matches!(comment, [b'#' | b';' | b',' | b'|', ..]) || after.starts_with(b" ") {
        Some(FeedLook::Commented)
    } else if kind == Kind::Network && after.is_empty() {
        Some(FeedLook::Network)
    } else {
        None
    }
}
