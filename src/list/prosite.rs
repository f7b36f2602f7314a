//! Reads the patterns in `prosite.dat`, the database's own file.
//!
//! Each line starts with a two-letter code, and `//` ends a record. `AC` gives the accession, and
//! `PA` the pattern, over any number of lines. A record with `MA` lines is a profile.

use super::table::rows;
use bstr::ByteSlice;

#[derive(Default)]
pub struct PrositeRecord {
    /// The line on which the pattern starts, or the record if it has no pattern.
    pub line: u64,
    pub accession: Vec<u8>,
    /// Empty for a profile.
    pub pattern: Vec<u8>,
}

pub fn is_database(text: &[u8]) -> bool {
    let has_line = |code: &[u8]| text.lines().any(|line| line.starts_with(code));
    has_line(b"AC   ") && (has_line(b"PA   ") || has_line(b"MA   "))
}

pub fn records(text: &[u8]) -> Vec<PrositeRecord> {
    let mut records = Vec::new();
    let mut current: Option<PrositeRecord> = None;
    for (number, line) in rows::lines(text) {
        let (code, rest) = line.split_at(line.len().min(2));
        let rest = rest.trim_ascii();
        if matches!(code, b"//" | b"ID") {
            records.extend(current.take());
        }
        if !matches!(code, b"ID" | b"AC" | b"PA") {
            continue;
        }
        let record = current.get_or_insert_with(|| PrositeRecord {
            line: number,
            ..PrositeRecord::default()
        });
        if code == b"AC" {
            record.accession = rest.trim_end_with(|symbol| symbol == ';').to_vec();
        } else if code == b"PA" {
            if record.pattern.is_empty() {
                record.line = number;
            }
            record.pattern.extend_from_slice(rest);
        }
    }
    records.extend(current);
    records
}
