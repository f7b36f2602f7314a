//! Generates FASTA, FASTQ and raw sequence data of any size.
//!
//! Records are named `r0`, `r1` and so on.

use super::case::Mode;
use super::text::{self, BLOCK};
use crate::random::Draw;
use bstr::ByteSlice;
use fastrand::Rng;

/// These are planted in every file, so a search of several files finds them in more than one.
pub const MOTIFS: &[&str] = &["AGATCGGAAGAGC", "GAGTCCGAGCAGAAGAAGAA", "GAATTCGAATTC"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Fasta,
    WrappedFasta,
    Fastq,
    WrappedFastq,
    /// Letters with no header.
    Raw,
}

#[derive(Clone, Copy, Debug)]
pub enum Records {
    /// Up to a dozen letters, and often none.
    Tiny,
    Short,
    /// Up to most of the file.
    Long,
    /// Short records, between which some span several blocks.
    Mixed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quirk {
    None,
    Crlf,
    BlankLines,
    /// A record in the last third of the file is damaged.
    Malformed,
    /// The records are mates, named `r0/1`, `r0/2`, `r1/1` and so on.
    Interleaved,
}

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub format: Format,
    pub records: Records,
    pub quirk: Quirk,
}

impl Layout {
    pub fn draw(rng: &mut Rng) -> Layout {
        use Format::{Fasta, Fastq, Raw, WrappedFasta, WrappedFastq};
        Layout {
            format: rng.pick(&[
                Fasta,
                Fasta,
                WrappedFasta,
                WrappedFasta,
                Fastq,
                Fastq,
                WrappedFastq,
                Raw,
            ]),
            records: rng.pick(&[Records::Tiny, Records::Short, Records::Short, Records::Long]),
            // Malformed files are rare enough for about half of the trees to have none.
            quirk: match rng.u8(..50) {
                0..5 => Quirk::Crlf,
                5..10 => Quirk::BlankLines,
                10 => Quirk::Malformed,
                11..15 => Quirk::Interleaved,
                _ => Quirk::None,
            },
        }
    }

    /// About `size` bytes. One file in three has no newline after its last line.
    pub fn generate(self, rng: &mut Rng, mode: Mode, size: usize) -> Vec<u8> {
        let width = match self.format {
            Format::Fasta | Format::Fastq => usize::MAX,
            Format::WrappedFasta | Format::WrappedFastq => rng.pick(&[7, 60, 60, 63, 80]),
            Format::Raw => rng.pick(&[70, usize::MAX]),
        };
        let mut damage_from = match self.quirk {
            Quirk::Malformed => rng.usize(size * 2 / 3..=size * 9 / 10),
            _ => usize::MAX,
        };
        let mut file = Vec::with_capacity(size);
        let mut number = 0;
        while file.len() < size {
            let length = self.record_length(rng, size, size - file.len());
            let letters = letters(rng, mode, length);
            let mut record = self.record(rng, number, &letters, width);
            if file.len() + record.len() > damage_from {
                damage(rng, &mut record);
                damage_from = usize::MAX;
            }
            file.extend(record);
            if self.quirk == Quirk::BlankLines && rng.one_in(4) {
                file.push(b'\n');
            }
            number += 1;
        }
        if rng.one_in(3) {
            file.pop();
        }
        if self.quirk == Quirk::Crlf {
            file = file.replace("\n", "\r\n");
        }
        file
    }

    fn record_length(self, rng: &mut Rng, size: usize, bytes_left: usize) -> usize {
        let is_fastq = matches!(self.format, Format::Fastq | Format::WrappedFastq);
        let length = match self.records {
            Records::Tiny => rng.usize(..13),
            Records::Long => rng.usize(size / 10..=size * 2 / 3),
            Records::Mixed if rng.u16(..1500) == 0 => rng.usize(BLOCK / 2..4 * BLOCK),
            Records::Short | Records::Mixed => rng.usize(30..250),
        };
        let bytes_per_letter = if is_fastq { 2 } else { 1 };
        length.min(bytes_left / bytes_per_letter + 30)
    }

    fn record(self, rng: &mut Rng, number: usize, letters: &[u8], width: usize) -> Vec<u8> {
        let description = rng.pick(&["", "", " sample=7", " GAATTC >@+", "\tlane 2"]);
        let name = match self.quirk {
            Quirk::Interleaved => format!("r{}/{}", number / 2, number % 2 + 1),
            _ => format!("r{number}"),
        };
        let mut record = Vec::new();
        match self.format {
            Format::Raw => push_wrapped(&mut record, letters, width),
            Format::Fasta | Format::WrappedFasta => {
                record.extend(format!(">{name}{description}\n").bytes());
                push_wrapped(&mut record, letters, width);
            }
            Format::Fastq | Format::WrappedFastq => {
                record.extend(format!("@{name}{description}\n").bytes());
                push_wrapped(&mut record, letters, width);
                record.extend(b"+\n");
                push_wrapped(&mut record, &qualities(rng, letters.len()), width);
            }
        }
        record
    }
}

fn push_wrapped(record: &mut Vec<u8>, letters: &[u8], width: usize) {
    if letters.is_empty() {
        record.push(b'\n');
    }
    for line in letters.chunks(width) {
        record.extend_from_slice(line);
        record.push(b'\n');
    }
}

pub fn alphabet(mode: Mode) -> &'static [u8] {
    match mode {
        Mode::Protein => b"ACDEFGHIKLMNPQRSTVWY",
        _ => b"ACGT",
    }
}

/// Random letters with some motifs, repeats, unknown letters and lower case.
fn letters(rng: &mut Rng, mode: Mode, length: usize) -> Vec<u8> {
    let alphabet = alphabet(mode);
    let mut letters = Vec::with_capacity(length);
    while letters.len() < length {
        match rng.u8(..100) {
            0..3 => letters.extend(rng.pick(MOTIFS).bytes()),
            3 => letters.extend(rng.pick(&["A", "CA", "N"]).repeat(rng.usize(1..40)).bytes()),
            4..8 => letters.extend((0..50).map(|_| rng.pick(alphabet).to_ascii_lowercase())),
            _ => letters.extend((0..rng.usize(1..200)).map(|_| rng.pick(alphabet))),
        }
    }
    letters.truncate(length);
    letters
}

/// Qualities often start with a byte that also starts a header or a separator.
fn qualities(rng: &mut Rng, length: usize) -> Vec<u8> {
    let mut qualities: Vec<u8> = (0..length).map(|_| rng.pick(b"#5:?@+>ACGFII")).collect();
    if let Some(first) = qualities.first_mut() {
        *first = rng.pick(b"@@@+>I");
    }
    qualities
}

fn damage(rng: &mut Rng, record: &mut Vec<u8>) {
    let last = record.len() - 1;
    match rng.u8(..5) {
        0 => record.truncate(last / 2),
        1 => record[0] = b'?',
        2 => record.insert(last, b'I'),
        3 => record.insert(last, 0),
        _ => record.extend(b"this line; is no sequence!\n"),
    }
}

/// `length` letters that follow each other in `file`, but for line ends. A motif if there are none.
pub fn excerpt(rng: &mut Rng, mode: Mode, file: &[u8], length: usize) -> String {
    let mut excerpt = String::new();
    for byte in file[text::draw_place(rng, file)..].iter().take(2000) {
        if alphabet(mode).contains(&byte.to_ascii_uppercase()) {
            excerpt.push(char::from(*byte));
        } else if !b"\r\n".contains(byte) {
            excerpt.clear();
        }
        if excerpt.len() == length {
            return excerpt;
        }
    }
    rng.pick(MOTIFS).to_owned()
}
