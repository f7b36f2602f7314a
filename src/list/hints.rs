//! Detects files of patterns that another option would read better.

use super::file::ZIP_SIGNATURE;
use super::indicators::{extract, refang};
use super::kind::EntryKind;
use super::notice::{FeedFormat, PatternFileProblem};
use super::table::header::Sample;
use super::table::layout::{self, SampledTable};
use super::table::rows;
use crate::input::decode::Form;
use crate::syntax::indicator::Kind;
use bstr::ByteSlice;
use std::io::{self, IsTerminal};

/// How much of a file is looked at to see whether it is a table, or JSON.
const SAMPLE_BYTES: usize = 8 << 10;

/// `-f` takes a file exactly as grep does. This finds the first reason why that may not be what was
/// wanted.
pub fn pattern_file_problem(text: &[u8], file: &str) -> Option<PatternFileProblem> {
    let has_blank_line = || text.starts_with(b"\n") || text.contains_str(b"\n\n");
    match Form::of(text) {
        Form::Utf16(_) => Some(PatternFileProblem::Encoded("UTF-16")),
        Form::Utf32(_) => Some(PatternFileProblem::Encoded("UTF-32")),
        Form::Utf8WithBom => Some(PatternFileProblem::ByteOrderMark),
        Form::Compressed(_) => Some(PatternFileProblem::Compressed),
        _ if text.starts_with(ZIP_SIGNATURE) => Some(PatternFileProblem::Workbook),
        _ if text.contains_str(b"\r\n") => Some(PatternFileProblem::Crlf),
        _ if is_table(opening(text), file) => Some(PatternFileProblem::Table),
        _ if io::stderr().is_terminal() && has_blank_line() => Some(PatternFileProblem::BlankLine),
        _ => None,
    }
}

fn opening(text: &[u8]) -> &[u8] {
    &text[..text.len().min(SAMPLE_BYTES)]
}

fn is_table(text: &[u8], file: &str) -> bool {
    // `|` does not count as a delimiter, since here it is more likely to be part of a regex.
    if text.find_byteset(b"\t,;").is_none() {
        return false;
    }
    let sampled = SampledTable::of_text(text, file, EntryKind::Text, None);
    sampled.has_wide_header() || (layout::is_named_csv(file) && sampled.sample.column_count() > 1)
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
    let mut bytes = opening(text)
        .iter()
        .filter(|byte| !byte.is_ascii_whitespace());
    let opens = matches!(
        (bytes.next(), bytes.next()),
        (Some(b'{'), Some(b'"')) | (Some(b'['), Some(b'{' | b'"'))
    );
    opens && matches!(text.trim_ascii_end(), [.., b'}' | b']'])
}

/// The IOC feed format that an entry seems to be in, if any. `next_cell` is the one after it.
pub fn feed_format(pattern: &[u8], next_cell: &[u8], in_json: bool) -> Option<FeedFormat> {
    if !next_cell.is_empty() && extract::is_sinkhole(pattern) && extract::is_indicator(next_cell) {
        return Some(FeedFormat::HostsFile);
    }
    // Fast path: this runs on every entry of a long list, and most have no special characters.
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"._".contains(byte);
    if pattern.iter().all(is_plain) {
        return None;
    }

    let mut buffer = Vec::new();
    let line = refang::refang(pattern, &mut buffer);
    let extract::IndicatorMatch { kind, range } = extract::first(line)?;
    let before = &line[..range.start];
    let after = &line[range.end..];
    let comment = rows::trim(after);
    if in_json {
        Some(FeedFormat::Json)
    } else if refang::is_defanged(pattern) {
        Some(FeedFormat::Defanged)
    } else if extract::is_sinkhole(rows::trim(before)) {
        Some(FeedFormat::HostsFile)
    } else if before == b"||" || (before.is_empty() && line.starts_with(b"*.")) {
        Some(FeedFormat::BlockList)
    } else if !before.is_empty() {
        None
    } else if matches!(comment, [b'#' | b';' | b',' | b'|', ..]) || after.starts_with(b" ") {
        Some(FeedFormat::Commented)
    } else if kind == Kind::Network && after.is_empty() {
        Some(FeedFormat::Network)
    } else {
        None
    }
}
