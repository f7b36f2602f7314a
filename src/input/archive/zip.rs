//! Reads a zip archive from start to end.
//!
//! Each member has a local header, and the central directory at the end lists them all again. Most
//! readers start from the central directory, which a pipe cannot seek to and a truncated file
//! lacks. This one follows the local headers, and then checks against the central directory that it
//! has missed none.

use super::error::{ArchiveError, cut_short};
use super::reader::{Archive, Next};
use super::zip_member::{FORMAT, Member, number, take};
use crate::input::lookahead::Lookahead;
use std::io::{self, BufRead, Read};
use std::ops::Range;

const SIGNATURE_LENGTH: usize = 4;
/// The fixed parts of a central directory header, and of the end of central directory record.
const CENTRAL_HEADER_LENGTH: u64 = 46;
const END_LENGTH: u64 = 22;
/// How many gaps are remembered. A member that is lost in a later one is only counted.
const MAX_GAPS: usize = 1024;

pub struct Zip<R> {
    input: Lookahead<R>,
    member: Option<Member>,
    /// Where this archive starts. Several may be concatenated.
    origin: u64,
    /// How many members have been found, and how many the central directory has listed.
    found: u64,
    listed: u64,
    /// The sum of the CRCs of the members found, less the sum of those listed. It should end at 0.
    checksum_balance: u64,
    /// The ranges that were skipped in search of a signature.
    gaps: Vec<Range<u64>>,
    /// Whether an end of central directory record was the last thing read.
    has_ended: bool,
}

/// The kinds of record, each of which starts with its own signature.
enum RecordKind {
    LocalHeader,
    CentralHeader,
    End,
    /// These two are skipped.
    Zip64End,
    Zip64Locator,
}

impl RecordKind {
    fn at_start_of(bytes: &[u8]) -> Option<RecordKind> {
        match bytes {
            [b'P', b'K', 3, 4, ..] => Some(RecordKind::LocalHeader),
            [b'P', b'K', 1, 2, ..] => Some(RecordKind::CentralHeader),
            [b'P', b'K', 5, 6, ..] => Some(RecordKind::End),
            [b'P', b'K', 6, 6, ..] => Some(RecordKind::Zip64End),
            [b'P', b'K', 6, 7, ..] => Some(RecordKind::Zip64Locator),
            _ => None,
        }
    }
}

impl<R: Read> Zip<R> {
    pub fn new(input: Lookahead<R>) -> Self {
        Zip {
            input,
            member: None,
            origin: 0,
            found: 0,
            listed: 0,
            checksum_balance: 0,
            gaps: Vec::new(),
            has_ended: false,
        }
    }

    /// Goes to the next signature, or else to the end of the input.
    fn find_record(&mut self) -> Option<RecordKind> {
        let start = self.input.position();
        loop {
            let ahead = self.input.peek(SIGNATURE_LENGTH);
            if let Some(kind) = RecordKind::at_start_of(ahead) {
                if self.input.position() > start && self.gaps.len() < MAX_GAPS {
                    self.gaps.push(start..self.input.position());
                }
                return Some(kind);
            }
            let (_, rest) = ahead.split_first()?;
            let skipped = memchr::memchr(b'P', rest).unwrap_or(rest.len());
            self.input.consume(1 + skipped);
        }
    }

    fn read_member(&mut self) -> io::Result<Option<Next>> {
        let member = self.member.insert(Member::read_header(&mut self.input)?);
        self.found += 1;
        self.has_ended = false;
        let name = member.name.clone();
        let opened = member.open();
        if member.is_directory {
            return Ok(None);
        }
        Ok(Some(match opened {
            Ok(()) => Next::Member(name),
            Err(error) => Next::BadMember(name, error),
        }))
    }

    /// Reads a central directory header, and reports its member as lost if that lay in a gap.
    fn read_central_header(&mut self) -> io::Result<Option<Next>> {
        let header = take(&mut self.input, CENTRAL_HEADER_LENGTH)?;
        let name = take(&mut self.input, number(&header, 28, 2))?;
        take(
            &mut self.input,
            number(&header, 30, 2) + number(&header, 32, 2),
        )?;
        self.listed += 1;
        let offset = self.origin + number(&header, 42, 4);
        if !self.gaps.iter().any(|gap| gap.contains(&offset)) {
            self.checksum_balance = self.checksum_balance.wrapping_sub(number(&header, 16, 4));
            return Ok(None);
        }
        self.found += 1;
        Ok(Some(Next::BadMember(name, ArchiveError::LostMember.into())))
    }

    fn read_end(&mut self) -> io::Result<Option<Next>> {
        let end = take(&mut self.input, END_LENGTH)?;
        take(&mut self.input, number(&end, 20, 2))?;
        let listed = std::mem::take(&mut self.listed);
        let found = std::mem::take(&mut self.found);
        let is_balanced = std::mem::take(&mut self.checksum_balance) == 0;
        self.origin = self.input.position();
        self.gaps.clear();
        self.has_ended = true;

        // The count has 16 bits. A greater count is stored as 0xFFFF, or by some programs as its
        // low bits.
        let count = number(&end, 10, 2) as u16;
        let error = if count != u16::MAX && count != listed as u16 {
            ArchiveError::BadDirectory
        } else if found < listed {
            ArchiveError::LostMembers { listed, found }
        } else if found == listed && !is_balanced {
            ArchiveError::DirectoryDisagrees
        } else {
            return Ok(None);
        };
        Ok(Some(Next::Error(error.into())))
    }
}

impl<R: Read> Archive for Zip<R> {
    fn next_member(&mut self) -> io::Result<Next> {
        loop {
            if let Some(mut member) = self.member.take() {
                member.skip(&mut self.input)?;
                self.checksum_balance =
                    self.checksum_balance.wrapping_add(member.expected_checksum);
            }
            let next = match self.find_record() {
                Some(RecordKind::LocalHeader) => self.read_member()?,
                Some(RecordKind::CentralHeader) => self.read_central_header()?,
                Some(RecordKind::End) => self.read_end()?,
                Some(RecordKind::Zip64End) => take(&mut self.input, 56).map(|_| None)?,
                Some(RecordKind::Zip64Locator) => take(&mut self.input, 20).map(|_| None)?,
                None if self.has_ended => return self.input.fill_buf().map(|_| Next::End),
                None => return Err(cut_short(&mut self.input, FORMAT)),
            };
            if let Some(next) = next {
                return Ok(next);
            }
        }
    }
}

impl<R: Read> Read for Zip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.member {
            Some(member) if !buffer.is_empty() => member.read(&mut self.input, buffer),
            _ => Ok(0),
        }
    }
}
