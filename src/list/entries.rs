//! Reads a list of patterns as people save it: plain lines, a table with a title and a header, or FASTA.

use super::Patterns;
use super::table::{self, Row};
use crate::syntax::iupac::{Molecule, unknown_letter};
use bstr::ByteSlice;

const PATTERN_HEADINGS: [&str; 5] = ["pattern", "indicator", "ioc", "value", "sequence"];
const NAME_HEADINGS: [&str; 3] = ["name", "label", "id"];
/// The rows that are looked at to find the columns.
const SAMPLE: usize = 50;
/// The most rows of title above a header.
const TITLE_ROWS: usize = 5;

/// What the entries of a list are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entries {
    Text,
    Sequences(Molecule),
    RecordNames,
}

/// Adds the patterns in `text`, the decoded contents of `file`, in which CRLF has become LF already.
pub fn read(
    text: &[u8],
    file: &str,
    entries: Entries,
    patterns: &mut Patterns,
) -> Result<(), String> {
    let unified = text.contains(&b'\r').then(|| text.replace("\r", "\n"));
    let (text, before) = (unified.as_deref().unwrap_or(text), patterns.len());
    let mut list = List {
        file,
        entries,
        patterns,
    };
    let mut filled = table::lines(text)
        .map(|(_, line)| table::trim(line))
        .filter(|line| !matches!(line, [] | [b'#' | b';', ..]));
    if entries != Entries::Text && filled.next().is_some_and(|line| line.starts_with(b">")) {
        list.read_fasta(text)?;
    } else {
        list.read_table(text)?;
    }
    if patterns.len() == before {
        Err(format!("{file}: the list has no patterns"))
    } else {
        Ok(())
    }
}

struct List<'a> {
    file: &'a str,
    entries: Entries,
    patterns: &'a mut Patterns,
}

impl List<'_> {
    fn add(&mut self, line: u64, text: &[u8], name: &[u8]) -> Result<(), String> {
        let outcome = match self.entries {
            _ if text.is_empty() => Err("the entry has no pattern".to_owned()),
            Entries::Sequences(molecule) => {
                let letters: Vec<u8> = text
                    .iter()
                    .copied()
                    .filter(|byte| !byte.is_ascii_whitespace())
                    .collect();
                match letters.iter().position(|&letter| !molecule.knows(letter)) {
                    Some(at) => {
                        let shown = if name.is_empty() { text } else { name };
                        Err(unknown_letter(
                            &letters[at..],
                            molecule,
                            &format!("'{:.60}'", shown.to_str_lossy()),
                        ))
                    }
                    None => self.patterns.push(&letters, name),
                }
            }
            _ if text.contains(&b'\n') => {
                Err("the pattern holds a line break, and so can never match".to_owned())
            }
            _ => self.patterns.push(text, name),
        };
        outcome.map_err(|message| format!("{}:{line}: {message}", self.file))
    }

    fn read_fasta(&mut self, text: &[u8]) -> Result<(), String> {
        let mut lines = table::lines(text)
            .map(|(number, line)| (number, table::trim(line)))
            .peekable();
        let mut letters = Vec::new();
        while let Some((number, line)) = lines.next() {
            let Some(header) = line.strip_prefix(b">") else {
                continue;
            };
            let name = record_name(header);
            letters.clear();
            while let Some((_, line)) = lines.next_if(|(_, line)| !line.starts_with(b">")) {
                if !matches!(line, [b'#' | b';', ..]) {
                    letters.extend(line.iter().filter(|byte| !byte.is_ascii_digit()));
                }
            }
            self.add(
                number,
                if self.entries == Entries::RecordNames {
                    name
                } else {
                    &letters
                },
                name,
            )?;
        }
        Ok(())
    }

    fn read_table(&mut self, text: &[u8]) -> Result<(), String> {
        let lower = self.file.to_ascii_lowercase();
        let csv = ["", ".gz", ".bgz", ".zst", ".xz", ".bz2"]
            .iter()
            .any(|packed| lower.ends_with(&format!(".csv{packed}")));
        // R and some spreadsheets quote every cell between tabs, which a quoted heading gives away.
        let opening = text[..text.len().min(1024)].to_ascii_lowercase();
        let is_quoted = |heading: &&str| {
            [format!("\"{heading}\"\t"), format!("\t\"{heading}\"")]
                .iter()
                .any(|cell| opening.contains_str(cell))
        };
        let csv = csv || PATTERN_HEADINGS.iter().any(is_quoted);
        let mut sample: Vec<Sampled> = Vec::new();
        table::rows(text, csv, |Row { line, cells }| {
            sample.push(Sampled {
                line,
                cells: cells.iter().map(|cell| cell.to_vec()).collect(),
            });
            Ok(sample.len() < SAMPLE)
        })?;
        let layout = Layout::find(&sample, csv, self.entries);
        table::rows(text, csv, |Row { line, cells }| {
            // With no header to count columns by, a leading tab is only an indent.
            let indent = if layout.indented {
                cells.iter().take_while(|cell| cell.is_empty()).count()
            } else {
                0
            };
            let cell = |column: Option<usize>| {
                column
                    .and_then(|column| cells.get(indent + column))
                    .copied()
                    .unwrap_or_default()
            };
            if line > layout.header_line {
                self.add(line, cell(Some(layout.pattern)), cell(layout.name))?;
            }
            Ok(true)
        })
    }
}

struct Sampled {
    line: u64,
    cells: Vec<Vec<u8>>,
}

impl Sampled {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The column headed by the earliest of `headings` that heads any.
    fn column(&self, headings: &[&str]) -> Option<usize> {
        headings.iter().find_map(|heading| {
            self.cells
                .iter()
                .position(|cell| cell.eq_ignore_ascii_case(heading.as_bytes()))
        })
    }
}

struct Layout {
    /// The last line before the entries, or 0.
    header_line: u64,
    pattern: usize,
    name: Option<usize>,
    indented: bool,
}

impl Layout {
    fn find(sample: &[Sampled], csv: bool, entries: Entries) -> Layout {
        let header =
            (0..sample.len().min(TITLE_ROWS + 1)).find(|&row| is_header(sample, row, csv, entries));
        let (mut header_line, body) =
            header.map_or((0, sample), |row| (sample[row].line, &sample[row + 1..]));
        let heading = |headings| header.and_then(|row| sample[row].column(headings));
        let name = heading(&NAME_HEADINGS);
        let pattern = match (heading(&PATTERN_HEADINGS), entries) {
            (_, Entries::RecordNames) if name.is_some() => name.unwrap_or(0),
            (Some(column), _) => column,
            (None, Entries::Sequences(molecule)) => {
                let column = sequence_column(body, molecule);
                let is_prose = |row: &&Sampled| {
                    row.cells
                        .get(column)
                        .is_none_or(|cell| !resembles_sequence(cell, molecule))
                };
                // Rows of other words above the first sequence of a table are its title and header.
                let above = body.iter().take_while(is_prose).count();
                if header.is_none()
                    && (1..=TITLE_ROWS).contains(&above)
                    && body.get(above).is_some_and(|row| csv || row.filled() > 1)
                {
                    header_line = body[above - 1].line;
                }
                column
            }
            (None, _) => usize::from(name == Some(0)),
        };
        let name = name.or(Some(usize::from(pattern == 0)));
        Layout {
            header_line,
            pattern,
            name,
            indented: !csv && header_line == 0 && pattern == 0,
        }
    }
}

fn is_header(sample: &[Sampled], index: usize, csv: bool, entries: Entries) -> bool {
    let (row, title) = (&sample[index], &sample[..index]);
    let names = row.column(&NAME_HEADINGS).is_some();
    let patterns =
        row.column(&PATTERN_HEADINGS).is_some() || names && entries == Entries::RecordNames;
    match (title.last(), row.filled()) {
        (None, 1) => patterns,
        (None, _) => patterns || names,
        // In a list of single words, "value" further down is only a word, unless a title of several is all that is above it.
        (Some(above), 1) => patterns && index == 1 && (csv || above.cells[0].contains(&b' ')),
        (Some(_), width) => {
            patterns && names
                || (patterns || names) && title.iter().all(|above| above.filled() < width)
        }
    }
}

/// Whether a cell is a sequence, if perhaps a mistyped one.
fn resembles_sequence(cell: &[u8], molecule: Molecule) -> bool {
    let plain = cell
        .iter()
        .filter(|letter| b"ACGTU".contains(&letter.to_ascii_uppercase()))
        .count();
    !cell.is_empty()
        && (is_sequence(cell, molecule)
            || molecule == Molecule::Dna && plain * 10 >= cell.len() * 7)
}

fn is_sequence(cell: &[u8], molecule: Molecule) -> bool {
    cell.iter()
        .all(|&letter| letter == b' ' || molecule.knows(letter))
}

/// The first column with the most capitals or bases in cells that are sequences.
fn sequence_column(rows: &[Sampled], molecule: Molecule) -> usize {
    let weight = |letter: &u8| match molecule {
        Molecule::Dna => 1 + usize::from(b"ACGTU".contains(&letter.to_ascii_uppercase())),
        Molecule::Protein => {
            3 * usize::from(letter.is_ascii_uppercase()) + usize::from(letter.is_ascii_lowercase())
        }
    };
    let score = |&column: &usize| -> usize {
        let cells = rows.iter().filter_map(|row| row.cells.get(column));
        cells
            .filter(|cell| resembles_sequence(cell, molecule))
            .flatten()
            .map(weight)
            .sum()
    };
    (0..rows.iter().map(|row| row.cells.len()).max().unwrap_or(1))
        .rev()
        .max_by_key(score)
        .unwrap_or(0)
}

/// The first word of a header.
pub fn record_name(header: &[u8]) -> &[u8] {
    header
        .split(u8::is_ascii_whitespace)
        .find(|word| !word.is_empty())
        .unwrap_or_default()
}
