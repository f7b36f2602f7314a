//! Reads the patterns in `prosite.dat`, the database's own file.
//!
//! Each line starts with a code of two letters, and `//` ends an entry. `AC` gives the accession, and
//! `PA` the pattern, over any number of lines. An entry with `MA` lines is a profile.

use super::table::rows;
use bstr::ByteSlice;

#[derive(Default)]
pub struct Entry {
    /// The line on which the pattern starts, or if there is none the entry.
    pub line: u64,
    pub accession: Vec<u8>,
    /// Empty for a profile.
    pub pattern: Vec<u8>,
}

pub fn is_database(text: &[u8]) -> bool {
    let has_line = |code: &[u8]| text.lines().any(|line| line.starts_with(code));
    has_line(b"AC   ") && (has_line(b"PA   ") || has_line(b"MA   "))
}

pub fn entries(text: &[u8]) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut current: Option<Entry> = None;
    for (number, line) in rows::lines(text) {
        let (code, rest) = line.split_at(line.len().min(2));
        let rest = rest.trim_ascii();
        if matches!(code, b"//" | b"ID") {
            entries.extend(current.take());
        }
        if !matches!(code, b"ID" | b"AC" | b"PA") {
            continue;
        }
        let entry = current.get_or_insert_with(|| Entry {
            line: number,
            ..Entry::default()
        });
        if code == b"AC" {
            entry.accession = rest.trim_end_with(|sign| sign == ';').to_vec();
        } else if code == b"PA" {
            if entry.pattern.is_empty() {
                entry.line = number;
            }
            entry.pattern.extend_from_slice(rest);
        }
    }
    entries.extend(current);
    entries
}
