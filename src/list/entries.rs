//! Reads a list of patterns as people save it: plain lines, a table with a title and a header, or
//! FASTA.

use super::error::{EntryError, Error};
use super::kind::EntryKind;
use super::layout::{Entry, Layout};
use super::patterns::{MAX_QUOTED, Patterns, Place};
use super::table;
use crate::syntax::iupac::{Molecule, UnknownLetter};
use bstr::ByteSlice;
use std::borrow::Cow;
use std::ops::ControlFlow;

/// Adds the patterns in `text`, the decoded contents of `file`, in which CRLF has become LF
/// already.
pub fn read(
    text: &[u8],
    file: &str,
    kind: EntryKind,
    patterns: &mut Patterns,
) -> Result<(), Error> {
    // A CR that is left ends a line by itself.
    let text = if text.contains(&b'\r') {
        Cow::Owned(text.replace("\r", "\n"))
    } else {
        Cow::Borrowed(text)
    };
    let count_before = patterns.len();
    let mut reader = ListReader {
        file,
        kind,
        patterns,
    };
    if kind != EntryKind::Text && is_fasta(&text) {
        reader.read_fasta(&text)?;
    } else {
        reader.read_table(&text)?;
    }
    if patterns.len() == count_before {
        let file = file.to_owned();
        return Err(Error::EmptyList { file });
    }
    Ok(())
}

/// The name of a FASTA or FASTQ record: the first word of its header.
pub fn record_name(header: &[u8]) -> &[u8] {
    header
        .split(u8::is_ascii_whitespace)
        .find(|word| !word.is_empty())
        .unwrap_or_default()
}

/// Whether the first line that is neither blank nor a comment is a FASTA header.
fn is_fasta(text: &[u8]) -> bool {
    table::lines(text)
        .map(|(_, line)| table::trim(line))
        .find(|line| !line.is_empty() && !is_fasta_comment(line))
        .is_some_and(|line| line.starts_with(b">"))
}

fn is_fasta_comment(line: &[u8]) -> bool {
    matches!(line, [b'#' | b';', ..])
}

/// Checks the entries of one list, and adds them to the patterns.
struct ListReader<'a> {
    file: &'a str,
    kind: EntryKind,
    patterns: &'a mut Patterns,
}

impl ListReader<'_> {
    fn read_fasta(&mut self, text: &[u8]) -> Result<(), Error> {
        let mut lines = table::lines(text)
            .map(|(number, line)| (number, table::trim(line)))
            .peekable();
        let mut letters = Vec::new();
        while let Some((header_line, line)) = lines.next() {
            let Some(header) = line.strip_prefix(b">") else {
                continue;
            };
            letters.clear();
            while let Some((_, line)) = lines.next_if(|(_, line)| !line.starts_with(b">")) {
                if !is_fasta_comment(line) {
                    // Digits are positions, as in a sequence pasted from GenBank.
                    letters.extend(line.iter().filter(|byte| !byte.is_ascii_digit()));
                }
            }
            let name = record_name(header);
            let pattern = if self.kind == EntryKind::RecordNames {
                name
            } else {
                &letters
            };
            self.add(header_line, Entry { pattern, name })?;
        }
        Ok(())
    }

    fn read_table(&mut self, text: &[u8]) -> Result<(), Error> {
        let layout = Layout::infer(text, self.file, self.kind)?;
        table::visit_rows(text, layout.format, |row| {
            if let Some(entry) = layout.entry(&row) {
                self.add(row.line, entry)?;
            }
            Ok(ControlFlow::Continue(()))
        })
    }

    /// Adds the entry that starts on `line`, which any error names.
    fn add(&mut self, line: u64, entry: Entry) -> Result<(), Error> {
        self.check_and_push(entry).map_err(|problem| {
            let file = self.file.to_owned();
            let place = Place { file, line };
            Error::BadEntry { place, problem }
        })
    }

    fn check_and_push(&mut self, entry: Entry) -> Result<(), EntryError> {
        if entry.pattern.is_empty() {
            return Err(EntryError::NoPattern);
        }
        if let EntryKind::Sequences(molecule) = self.kind {
            let letters = sequence_letters(&entry, molecule)?;
            self.patterns.push(&letters, entry.name)?;
        } else if entry.pattern.contains(&b'\n') {
            return Err(EntryError::LineBreak);
        } else {
            self.patterns.push(entry.pattern, entry.name)?;
        }
        Ok(())
    }
}

/// The letters of an entry's sequence, without the white space among them.
fn sequence_letters(entry: &Entry, molecule: Molecule) -> Result<Vec<u8>, UnknownLetter> {
    let letters: Vec<u8> = entry
        .pattern
        .iter()
        .copied()
        .filter(|byte| !byte.is_ascii_whitespace())
        .collect();
    let Some(letter) = molecule.first_unknown(&letters) else {
        return Ok(letters);
    };
    let shown = if entry.name.is_empty() {
        entry.pattern
    } else {
        entry.name
    };
    Err(UnknownLetter {
        letter,
        molecule,
        pattern: format!("'{:.MAX_QUOTED$}'", shown.to_str_lossy()),
    })
}
