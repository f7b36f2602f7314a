//! What can be wrong with sequence data.

use bstr::ByteSlice;
use std::{fmt, io};

/// What is wrong, apart from where.
#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("the record is cut short")]
    CutShort,
    #[error("the record is followed by a line that does not start with '@'")]
    NoHeader,
    #[error("the next record's name passes the limit of {} KiB", limit >> 10)]
    NameTooLong { limit: usize },
    #[error("the next record's header passes the limit of {} MiB for --in-headers", limit >> 20)]
    HeaderTooLong { limit: usize },
    #[error("the record lacks its '+' line")]
    NoPlusLine,
    #[error("the '+' line names a different record")]
    WrongName,
    #[error("the quality is not as long as the sequence of {bases} bases")]
    WrongQualityLength { bases: u64 },
    #[error("the record is followed by a line that does not start with 'LOCUS' or 'ID'")]
    NoLocus,
    #[error("the record does not end with '//'")]
    NoTerminator,
    #[error("the record is a protein, which --protein reads")]
    IsProtein,
    #[error("the record is DNA or RNA, which --dna reads")]
    IsNucleic,
    #[error("this is not FASTA, FASTQ or raw sequence data: {0}")]
    NotSequence(OtherData),
}

/// What an input is, when it is no sequence data.
#[derive(Debug, thiserror::Error)]
pub enum OtherData {
    #[error("it is {name}; `{command}` converts it")]
    Known {
        name: &'static str,
        command: &'static str,
    },
    #[error("it is {0}; --archives searches its members")]
    Archive(&'static str),
    #[error("it is {0}, which must be unpacked first")]
    Unsupported(&'static str),
    #[error("it is binary")]
    Binary,
    #[error("it has no header, and is not made of sequence letters")]
    Text,
}

/// What the search for a regex cannot do in bounded memory and time.
#[derive(Debug, thiserror::Error)]
pub enum Limit {
    #[error(
        "more than {limit} hits are waiting for a match that began at base {start} and has not \
         ended; bound its repeats, as in .{{0,1000}}, or seek that pattern by itself"
    )]
    WaitingHits { limit: usize, start: u64 },
    #[error(
        "a match would go all the way round the circle, which is too long to try from each start; \
         bound its repeats, as in .{{0,1000}}"
    )]
    WholeCircle,
}

/// What ended the search in the record with this name, though the record is sound.
pub fn in_record(name: &[u8], cause: impl fmt::Display) -> io::Error {
    io::Error::other(format!("record {:.80}: {cause}", name.to_str_lossy()))
}

/// A problem as the parser meets it.
#[derive(Debug)]
pub struct ParseError {
    /// An index in the block.
    pub at: usize,
    pub problem: Problem,
}

/// A problem with its place in the input.
#[derive(Debug)]
pub struct Error {
    pub line: u64,
    /// The number and name of the last record that was opened, if it has a name.
    pub record: Option<(u64, Vec<u8>)>,
    pub problem: Problem,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "line {}", self.line)?;
        if let Some((number, name)) = &self.record {
            write!(formatter, ", record {number} ({:.80})", name.to_str_lossy())?;
        }
        write!(formatter, ": {}", self.problem)
    }
}

impl std::error::Error for Error {}

impl From<Error> for io::Error {
    fn from(error: Error) -> io::Error {
        io::Error::other(error)
    }
}
