//! Reads the lines before the bases of a record in GenBank's or EMBL's format, for its name and
//! its description.
//!
//! GenPept is GenBank's format for proteins, and UniProt's text is EMBL's.

use super::formats::{starts_flat_record, starts_release_header};
use crate::sequence::error::Problem;
use crate::syntax::iupac::Molecule;
use bstr::ByteSlice;

/// No more of a line than this is kept. The words that matter are at its start.
const LONGEST_LINE: usize = 1024;

#[derive(Clone, Default)]
pub struct Annotation {
    stage: Stage,
    /// The start of the current line.
    line: Vec<u8>,
    /// The word after `LOCUS` or `ID`.
    locus: Vec<u8>,
    accession: Vec<u8>,
    /// The accession with its version, such as `NC_001416.1`.
    version: Vec<u8>,
    /// The part of that sequence which the record holds, such as `:100-128`, if it is not all.
    region: Vec<u8>,
    keeps_description: bool,
    /// Whether the last line with a keyword was `DEFINITION`.
    is_in_definition: bool,
    /// If that is kept, the text of `DEFINITION` or `DE`, with a space before each of its lines.
    pub description: Vec<u8>,
    /// The number of bases, according to the first line.
    pub length: Option<u64>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    BeforeRecord,
    /// In the lines with which a file of a GenBank release starts.
    ReleaseHeader,
    InRecord,
}

/// What follows a line.
pub enum After {
    /// The line was part of no record.
    Nothing,
    MoreAnnotation,
    Bases,
    /// The record ends with no bases.
    End,
}

impl Annotation {
    /// Turns to the lines before the next record's bases.
    pub fn begin(&mut self, keeps_description: bool) {
        self.keeps_description = keeps_description;
        self.is_in_definition = false;
        self.description.clear();
        self.stage = Stage::BeforeRecord;
        self.line.clear();
        self.locus.clear();
        self.accession.clear();
        self.version.clear();
        self.region.clear();
        self.length = None;
    }

    pub fn is_in_record(&self) -> bool {
        self.stage == Stage::InRecord
    }

    /// Takes more of the current line.
    pub fn push(&mut self, bytes: &[u8]) {
        let room = LONGEST_LINE - self.line.len();
        self.line.extend_from_slice(&bytes[..bytes.len().min(room)]);
    }

    /// The name that the record would have in a download of FASTA, or the nearest to that.
    pub fn name(&self) -> Vec<u8> {
        let names = [&self.version, &self.accession];
        let name = names.into_iter().find(|name| !name.is_empty());
        [&name.unwrap_or(&self.locus)[..], &self.region].concat()
    }

    pub fn end_line(&mut self, molecule: Molecule) -> Result<After, Problem> {
        let mut line = std::mem::take(&mut self.line);
        let after = if self.is_in_record() {
            self.read_line(&line)
        } else if starts_flat_record(&line) {
            self.read_first_line(&line, molecule)
        } else if self.stage == Stage::ReleaseHeader || starts_release_header(&line) {
            self.stage = Stage::ReleaseHeader;
            Ok(After::Nothing)
        } else {
            Err(Problem::NoLocus)
        };
        line.clear();
        self.line = line;
        after
    }

    /// Reads `LOCUS NAME 48502 bp ...` or `ID   X56734; SV 1; ...; 1859 BP.`.
    fn read_first_line(&mut self, line: &[u8], molecule: Molecule) -> Result<After, Problem> {
        self.stage = Stage::InRecord;
        let words: Vec<&[u8]> = words(line).collect();
        self.locus = words.get(1).copied().unwrap_or_default().to_vec();
        if let [b"ID", accession, b"SV", version, ..] = words[..]
            && is_number(version)
        {
            self.version = [accession, version].join(&b'.');
        }
        for pair in words.windows(2).filter(|pair| is_number(pair[0])) {
            let unit = pair[1].strip_suffix(b".").unwrap_or(pair[1]);
            match (unit.to_ascii_lowercase().as_slice(), molecule) {
                (b"aa", Molecule::Dna) => return Err(Problem::IsProtein),
                (b"bp", Molecule::Protein) => return Err(Problem::IsNucleic),
                (b"aa" | b"bp", _) => self.length = pair[0].to_str_lossy().parse().ok(),
                _ => {}
            }
        }
        Ok(After::MoreAnnotation)
    }

    fn note_description(&mut self, line: &[u8]) {
        let keyword_end = line.find_byteset(b" \t").unwrap_or(line.len());
        let (keyword, text) = line.split_at(keyword_end);
        if !keyword.is_empty() {
            self.is_in_definition = keyword == b"DEFINITION";
        }
        if (self.is_in_definition || keyword == b"DE") && !text.trim_ascii().is_empty() {
            self.description.push(b' ');
            self.description.extend_from_slice(text.trim_ascii());
        }
    }

    fn read_line(&mut self, line: &[u8]) -> Result<After, Problem> {
        if self.keeps_description {
            self.note_description(line);
        }
        if line.first().is_none_or(u8::is_ascii_whitespace) {
            return Ok(After::MoreAnnotation);
        }
        if starts_flat_record(line) {
            return Err(Problem::NoTerminator);
        }
        if line.starts_with(b"ACCESSION")
            && let Some((_, region)) = line.split_once_str("REGION: ")
        {
            self.region = region_suffix(region.trim_ascii()).unwrap_or_default();
        }
        let mut words = words(line);
        let field = match words.next().unwrap_or_default() {
            b"ORIGIN" | b"SQ" => return Ok(After::Bases),
            b"//" => return Ok(After::End),
            b"ACCESSION" | b"AC" => &mut self.accession,
            b"VERSION" | b"SV" => &mut self.version,
            _ => return Ok(After::MoreAnnotation),
        };
        // Editors of plasmids write `.` or `unknown` where there is no accession.
        if let Some(word) = words.next()
            && field.is_empty()
            && word.iter().any(u8::is_ascii_alphabetic)
            && !word.contains_str("unknown")
        {
            field.extend_from_slice(word);
        }
        Ok(After::MoreAnnotation)
    }
}

/// NCBI names the FASTA of `100..128` with `:100-128`, and that of its complement with `:c128-100`.
fn region_suffix(region: &[u8]) -> Option<Vec<u8>> {
    let complement = region.strip_prefix(b"complement(");
    let complement = complement.and_then(|inner| inner.strip_suffix(b")"));
    let (first, last) = complement.unwrap_or(region).split_once_str("..")?;
    Some(match complement {
        Some(_) => [b":c", last, b"-", first].concat(),
        None => [b":", first, b"-", last].concat(),
    })
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.fields_with(|sign| sign.is_ascii_whitespace() || sign == ';')
}

fn is_number(word: &[u8]) -> bool {
    word.iter().all(u8::is_ascii_digit)
}
