//! Reads a zip archive from start to end.
//!
//! Each member has a header, and a *directory* at the end lists them all again. Other readers go
//! by the directory, which a pipe cannot reach and a file that is cut short lacks. This one goes by
//! the headers, and then checks against the directory that it has missed none.

use super::error::{ArchiveError, cut_short};
use super::reader::{Archive, Next};
use super::zip_member::{FORMAT, Member, number, take};
use crate::input::lookahead::Lookahead;
use std::io::{self, BufRead, Read};
use std::ops::Range;

const SIGNATURE_LENGTH: usize = 4;
/// The fixed parts of an entry in the directory, and of the record that ends the archive.
const ENTRY_LENGTH: u64 = 46;
const END_LENGTH: u64 = 22;
/// How many gaps are remembered. A member that is lost in a later one is only counted.
const MAX_GAPS: usize = 1024;

pub struct Zip<R> {
    input: Lookahead<R>,
    member: Option<Member>,
    /// Where this archive starts. Several may be joined end to end.
    origin: u64,
    /// How many members have been found, and how many entries of the directory.
    found: u64,
    listed: u64,
    /// The checksums of the first, less those of the second. They should cancel out.
    checksum_balance: u64,
    /// The stretches that were passed over in search of a header.
    gaps: Vec<Range<u64>>,
    /// Whether the record that ends an archive was the last thing read.
    has_ended: bool,
}

/// What a signature starts.
enum Part {
    Member,
    Entry,
    End,
    /// Records that say nothing that is needed here.
    Zip64End,
    Zip64Locator,
}

impl Part {
    fn at_start_of(bytes: &[u8]) -> Option<Part> {
        match bytes {
            [b'P', b'K', 3, 4, ..] => Some(Part::Member),
            [b'P', b'K', 1, 2, ..] => Some(Part::Entry),
            [b'P', b'K', 5, 6, ..] => Some(Part::End),
            [b'P', b'K', 6, 6, ..] => Some(Part::Zip64End),
            [b'P', b'K', 6, 7, ..] => Some(Part::Zip64Locator),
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
    fn find_part(&mut self) -> Option<Part> {
        let start = self.input.position();
        loop {
            let ahead = self.input.peek(SIGNATURE_LENGTH);
            if let Some(part) = Part::at_start_of(ahead) {
                if self.input.position() > start && self.gaps.len() < MAX_GAPS {
                    self.gaps.push(start..self.input.position());
                }
                return Some(part);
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

    /// Reads an entry of the directory, and tells of its member if that lay in a gap.
    fn read_entry(&mut self) -> io::Result<Option<Next>> {
        let entry = take(&mut self.input, ENTRY_LENGTH)?;
        let name = take(&mut self.input, number(&entry, 28, 2))?;
        take(
            &mut self.input,
            number(&entry, 30, 2) + number(&entry, 32, 2),
        )?;
        self.listed += 1;
        let offset = self.origin + number(&entry, 42, 4);
        if !self.gaps.iter().any(|gap| gap.contains(&offset)) {
            self.checksum_balance = self.checksum_balance.wrapping_sub(number(&entry, 16, 4));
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

        // The count has 16 bits. A greater one is all ones, or in some programs its low bits.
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
        Ok(Some(Next::Damage(error.into())))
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
            let next = match self.find_part() {
                Some(Part::Member) => self.read_member()?,
                Some(Part::Entry) => self.read_entry()?,
                Some(Part::End) => self.read_end()?,
                Some(Part::Zip64End) => take(&mut self.input, 56).map(|_| None)?,
                Some(Part::Zip64Locator) => take(&mut self.input, 20).map(|_| None)?,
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
