//! Reads FASTA, FASTQ and raw bases by their structure, resumably at any byte.

use super::batch::{Batch, Opening};
use crate::locale::is_continuation;
use crate::simd::Level;
use crate::syntax::iupac::{Molecule, OTHER, SEPARATOR};
use memchr::memchr2;

/// The longest name, which is the first word of a header. The rest of a header may have any length.
const LONGEST_NAME: usize = 64 << 10;
/// Input with no header is judged by this many symbols.
const VETTED: u64 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Unknown,
    /// Raw bases too, once they have passed for bases.
    Fasta,
    Fastq,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Before the first record, or after a whole FASTQ record.
    Between,
    Comment,
    Name,
    Description,
    /// Among the bases, at the start of a line.
    LineStart,
    Bases,
    /// In a `+` line, which has repeated this much of the name.
    Plus(usize),
    PlusDescription,
    Quality,
}

/// What is wrong, and where in the block.
#[derive(Debug, PartialEq)]
pub struct Fault {
    pub at: usize,
    pub message: String,
}

pub struct Reader {
    molecule: Molecule,
    level: Level,
    format: Format,
    state: State,
    name: Vec<u8>,
    /// Where the last header started, from the start of the block.
    header: i64,
    bases: u64,
    qualities: u64,
    /// For input with no header that is not yet judged, how many of its symbols are no bases.
    strangers: Option<u64>,
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

fn is_space(byte: u8) -> bool {
    byte == b' ' || (9..=13).contains(&byte)
}

impl Reader {
    pub fn new(molecule: Molecule, level: Level, format: Format, state: State) -> Reader {
        Reader {
            molecule,
            level,
            format,
            state,
            name: Vec::new(),
            header: 0,
            bases: 0,
            qualities: 0,
            strangers: None,
        }
    }

    /// Whether a new reader in this format and state would read on as this one would.
    pub fn is_at(&self, format: Format, state: State) -> bool {
        (self.format, self.state, self.strangers) == (format, state, None)
    }

    /// Whether the last record has all that it needs.
    pub fn is_between_records(&self) -> bool {
        self.state == State::Between
    }

    /// Where a header starts whose record is not yet open.
    pub fn pending_header(&self) -> Option<i64> {
        (self.state == State::Name).then_some(self.header)
    }

    pub fn leave_block(&mut self, length: usize) {
        self.header -= length as i64;
    }

    /// Reads `text` from `at` until its end or until the batch is full, and returns where it stopped.
    /// After a fault, the batch holds what came before.
    pub fn read(&mut self, text: &[u8], mut at: usize, batch: &mut Batch) -> Result<usize, Fault> {
        batch.reset(text.len() - at);
        while at < text.len() && !batch.is_full() {
            let line_end = || memchr2(b'\n', b'\r', &text[at..]).map(|end| at + end);
            at = match self.state {
                State::Between => self.between(text, at, batch)?,
                State::Name => self.name(text, at, batch)?,
                State::LineStart | State::Bases => self.bases(text, at, batch)?,
                State::Plus(matched) => self.plus(text, at, matched)?,
                State::Quality => self.quality(text, at, line_end())?,
                State::Comment | State::Description | State::PlusDescription => {
                    let Some(end) = (if is_line_end(text[at]) {
                        Some(at)
                    } else {
                        line_end()
                    }) else {
                        return Ok(text.len());
                    };
                    self.state = match self.state {
                        State::Comment if self.format == Format::Unknown => State::Between,
                        State::PlusDescription if self.bases == 0 => State::Between,
                        State::PlusDescription => State::Quality,
                        _ => State::LineStart,
                    };
                    end + 1
                }
            };
        }
        Ok(at)
    }

    /// Takes the end of the input.
    pub fn finish(&mut self, batch: &mut Batch) -> Result<(), Fault> {
        batch.reset(0);
        if self.state == State::Name {
            self.open(batch, true);
        }
        self.vet(0, batch)?;
        let complete = match self.state {
            State::Plus(_) | State::PlusDescription | State::Quality => {
                self.qualities == self.bases
            }
            state => state == State::Between || self.format != Format::Fastq,
        };
        if complete {
            Ok(())
        } else {
            Err(Fault {
                at: 0,
                message: "the record is cut short".to_owned(),
            })
        }
    }

    fn open(&mut self, batch: &mut Batch, named: bool) {
        let start = batch.names.len();
        batch.names.extend_from_slice(&self.name);
        batch.packed.push(SEPARATOR, None);
        let name = named.then_some(start..batch.names.len());
        batch.openings.push(Opening {
            source: self.header,
            first: batch.packed.codes().len(),
            name,
        });
        (self.bases, self.qualities) = (0, 0);
    }

    fn begin_header(&mut self, format: Format, at: usize) -> usize {
        self.name.clear();
        (self.format, self.state, self.header) = (format, State::Name, at as i64);
        at + 1
    }

    fn between(&mut self, text: &[u8], at: usize, batch: &mut Batch) -> Result<usize, Fault> {
        match (self.format, text[at]) {
            (_, byte) if is_space(byte) => {}
            (_, b'@') => return Ok(self.begin_header(Format::Fastq, at)),
            (Format::Unknown, b'>') => return Ok(self.begin_header(Format::Fasta, at)),
            (Format::Unknown, b';' | b'#') => self.state = State::Comment,
            (Format::Unknown, _) => {
                (self.format, self.state, self.header, self.strangers) =
                    (Format::Fasta, State::Bases, at as i64, Some(0));
                self.open(batch, false);
                return Ok(at);
            }
            _ => {
                return Err(Fault {
                    at,
                    message: "the record is followed by a line that does not start with '@'"
                        .to_owned(),
                });
            }
        }
        Ok(at + 1)
    }

    fn name(&mut self, text: &[u8], at: usize, batch: &mut Batch) -> Result<usize, Fault> {
        let end = text[at..]
            .iter()
            .position(|&byte| byte <= b' ' && is_space(byte))
            .map_or(text.len(), |end| at + end);
        self.name.extend_from_slice(&text[at..end]);
        if self.name.len() > LONGEST_NAME {
            return Err(Fault {
                at,
                message: format!(
                    "the next record's name passes the limit of {} KiB",
                    LONGEST_NAME >> 10
                ),
            });
        }
        match text.get(end) {
            Some(&byte) if self.name.is_empty() && !is_line_end(byte) => return Ok(end + 1),
            Some(_) => {
                self.open(batch, true);
                self.state = State::Description;
            }
            None => {}
        }
        Ok(end)
    }

    fn bases(&mut self, text: &[u8], from: usize, batch: &mut Batch) -> Result<usize, Fault> {
        let before = batch.packed.codes().len();
        // Input with no header is taken a little at a time, to be judged at the same place however it is cut.
        let text = &text[..if self.strangers.is_some() {
            text.len().min(from + (VETTED - self.bases) as usize)
        } else {
            text.len()
        }];
        let at = batch
            .packed
            .extend(self.level, self.molecule.codes(), text, from);
        let line_start = if at > from {
            is_line_end(text[at - 1])
        } else {
            self.state == State::LineStart
        };
        self.state = if line_start && at == text.len() {
            State::LineStart
        } else {
            State::Bases
        };
        let mut gap = false;
        match (text.get(at), line_start, self.format) {
            (None, ..) => {}
            (Some(b'>'), true, Format::Fasta) => drop(self.begin_header(Format::Fasta, at)),
            (Some(b';' | b'#'), true, Format::Fasta) => self.state = State::Comment,
            (Some(b'+'), true, Format::Fastq) => self.state = State::Plus(0),
            (Some(b'@'), true, Format::Fastq)
                if self.bases == 0 && [b"HD", b"SQ"].iter().any(|tag| self.name == *tag) =>
            {
                return Err(self.refuse(at, batch, "it is SAM, which must be converted first"));
            }
            (Some(b'@'), true, Format::Fastq) => {
                return Err(Fault {
                    at,
                    message: "the record lacks its '+' line".to_owned(),
                });
            }
            (Some(0..=8), ..) => {
                return Err(self.refuse(
                    at,
                    batch,
                    "it is binary; BAM, for one, must be converted first",
                ));
            }
            (Some(&byte), ..) if is_space(byte) || is_continuation(byte) => {}
            (Some(byte), ..) => {
                gap = b"-.*".contains(byte) && self.molecule == Molecule::Dna || *byte == b'*';
                batch.packed.push(OTHER, Some(at));
            }
        }
        let codes = &batch.packed.codes()[before..];
        self.bases += codes.len() as u64;
        if let Some(strangers) = &mut self.strangers {
            *strangers +=
                (codes.iter().filter(|&&code| code == OTHER).count() - usize::from(gap)) as u64;
            if self.bases >= VETTED || self.state == State::Name {
                self.vet(at, batch)?;
            }
        }
        Ok(text.len().min(at + 1))
    }

    /// Judges input that has no header.
    fn vet(&mut self, at: usize, batch: &mut Batch) -> Result<(), Fault> {
        // Nearly every letter is an amino acid, so there punctuation has to tell.
        let tolerated = self.bases
            / if self.molecule == Molecule::Dna {
                4
            } else {
                25
            };
        match self.strangers {
            Some(strangers) if strangers > tolerated.max(2) => Err(self.refuse(
                at,
                batch,
                "it has no header, and is not made of sequence letters",
            )),
            _ => {
                self.strangers = None;
                Ok(())
            }
        }
    }

    fn refuse(&self, at: usize, batch: &mut Batch, reason: &str) -> Fault {
        if self.strangers.is_some() {
            batch.reset(0);
        }
        Fault {
            at,
            message: format!("this is not FASTA, FASTQ or raw sequence data: {reason}"),
        }
    }

    /// The `+` line may repeat the name, and if it names another record, two have been spliced.
    fn plus(&mut self, text: &[u8], at: usize, matched: usize) -> Result<usize, Fault> {
        if is_space(text[at]) && (matched == 0 || matched == self.name.len()) {
            self.state = State::PlusDescription;
            return Ok(at);
        }
        let same = text[at..]
            .iter()
            .zip(&self.name[matched..])
            .take_while(|(a, b)| a == b)
            .count();
        self.state = State::Plus(matched + same);
        if same > 0 {
            Ok(at + same)
        } else {
            Err(Fault {
                at,
                message: "the '+' line names a different record".to_owned(),
            })
        }
    }

    fn quality(&mut self, text: &[u8], at: usize, line_end: Option<usize>) -> Result<usize, Fault> {
        let line = &text[at..line_end.unwrap_or(text.len())];
        let (letters, excess) =
            line.split_at((self.bases - self.qualities).min(line.len() as u64) as usize);
        self.qualities += letters.len() as u64;
        if !excess.iter().all(|&byte| is_space(byte)) {
            return Err(Fault {
                at,
                message: format!(
                    "the quality is not as long as the sequence of {} bases",
                    self.bases
                ),
            });
        }
        if line_end.is_some() && self.qualities == self.bases {
            self.state = State::Between;
        }
        Ok(line_end.map_or(text.len(), |end| end + 1))
    }
}
