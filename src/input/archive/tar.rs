//! Reads a tar archive: v7, ustar, GNU's or pax.
//!
//! An archive is blocks of 512 bytes. Each member is a header and then its data, and zeros mark the
//! end. A long name, and whatever else does not fit a header, is a member of its own just before.
//!
//! The `tar` crate reads the fields of a header. Its own reader would hold a name of any length,
//! knows no sparse file in pax format, and stops at the first damage.

use super::error::{ArchiveError, cut_short};
use super::reader::{Archive, Next};
use super::sparse::SparseMap;
use crate::input::decode::{TAR_BLOCK, is_tar_header};
use crate::input::lookahead::Lookahead;
use bstr::ByteSlice;
use std::io::{self, BufRead, Read};
use tar::{GnuExtSparseHeader, GnuSparseHeader, Header};

const FORMAT: &str = "tar";
/// The most bytes in a long name, or in the pax records of one member.
const LONGEST_EXTENSION: usize = 2 << 20;
/// Archives are written this many bytes at a time. Some programs leave rubbish in the last lot.
const RECORD: u64 = 20 * TAR_BLOCK as u64;

pub struct Tar<R> {
    data: Data<R>,
    /// The holes of the current member, if it is sparse.
    sparse: Option<SparseMap>,
    /// How many blocks of zeros have just been read.
    zero_blocks: u64,
    /// Whether blocks are being passed over in search of a header.
    is_lost: bool,
}

/// The bytes of one member as they are stored.
struct Data<R> {
    input: Lookahead<R>,
    remaining: u64,
}

/// What the headers before a member say of it.
#[derive(Default)]
struct Extensions {
    name: Option<Vec<u8>>,
    link_target: Option<Vec<u8>>,
    size: Option<u64>,
    /// The name and the size of a sparse file. Its header has others.
    sparse_name: Option<Vec<u8>>,
    sparse_size: Option<u64>,
    sparse_map: Option<SparseMap>,
    /// Whether the map is at the start of the data.
    has_map_in_data: bool,
}

impl<R: Read> Data<R> {
    /// Passes over what is left of the member, and the zeros that fill its last block.
    fn skip_rest(&mut self) -> io::Result<()> {
        let remaining = std::mem::take(&mut self.remaining);
        let is_whole = self.input.skip(remaining)
            && self
                .input
                .skip(self.input.position().wrapping_neg() % TAR_BLOCK as u64);
        if is_whole {
            Ok(())
        } else {
            Err(cut_short(&mut self.input, FORMAT))
        }
    }

    fn next_block(&mut self) -> io::Result<[u8; TAR_BLOCK]> {
        let Some(&block) = self.input.peek(TAR_BLOCK).first_chunk() else {
            return Err(cut_short(&mut self.input, FORMAT));
        };
        self.input.consume(TAR_BLOCK);
        Ok(block)
    }

    /// Reads a decimal number and the newline after it.
    fn number_line(&mut self) -> Option<u64> {
        const LONGEST: usize = 24;
        let ahead = self.input.peek(LONGEST);
        let length = ahead[..ahead.len().min(LONGEST)].find_byte(b'\n')?;
        let number = decimal(&ahead[..length]);
        self.remaining = self.remaining.checked_sub(length as u64 + 1)?;
        self.input.consume(length + 1);
        number
    }
}

impl<R: Read> Read for Data<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.remaining.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        match self.input.read(&mut buffer[..wanted])? {
            0 => Err(cut_short(&mut self.input, FORMAT)),
            length => {
                self.remaining -= length as u64;
                Ok(length)
            }
        }
    }
}

impl<R: Read> Tar<R> {
    pub fn new(input: Lookahead<R>) -> Self {
        Tar {
            data: Data {
                input,
                remaining: 0,
            },
            sparse: None,
            zero_blocks: 0,
            is_lost: false,
        }
    }

    /// Takes a block that should be a header and is not. Only the first of a run is reported.
    fn pass_over(&mut self, block: &[u8; TAR_BLOCK], offset: u64) -> Option<Next> {
        if self.is_filler(offset) || is_zeros(block) {
            self.zero_blocks += 1;
            return None;
        }
        if std::mem::replace(&mut self.is_lost, true) {
            return None;
        }
        // The damage is likely to be elsewhere than in the name.
        let name = Header::from_byte_slice(block).path_bytes();
        if !name.is_empty() && name.is_utf8() && !name.contains(&b'\n') {
            Some(Next::BadMember(name.into_owned(), bad_header(offset)))
        } else {
            Some(Next::Damage(bad_header(offset)))
        }
    }

    /// Takes what is left of the input, which is less than a block.
    fn pass_over_tail(&mut self, offset: u64) -> io::Result<()> {
        let is_empty = self.is_filler(offset) || is_zeros(self.data.input.peek(TAR_BLOCK));
        self.data.input.skip(TAR_BLOCK as u64);
        self.data.input.fill_buf()?;
        if is_empty || self.is_lost {
            Ok(())
        } else {
            Err(bad_header(offset))
        }
    }

    /// Whether `offset` lies between the mark of the end and the end of its record.
    fn is_filler(&self, offset: u64) -> bool {
        let end_of_marker = offset - self.zero_blocks.saturating_sub(2) * TAR_BLOCK as u64;
        self.zero_blocks >= 2 && offset < end_of_marker.next_multiple_of(RECORD)
    }

    fn read_data(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.data.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn open_member(&mut self, header: &Header, mut extensions: Extensions) -> io::Result<Next> {
        let name = extensions.name_in(header);
        self.data.remaining = extensions.size.unwrap_or(self.data.remaining);
        if let Some(gnu) = header.as_gnu()
            && header.entry_type().is_gnu_sparse()
        {
            extensions.sparse_size = gnu.real_size().ok();
            extensions.sparse_map = Some(self.read_gnu_map(gnu)?);
        } else if extensions.has_map_in_data {
            extensions.sparse_map = Some(self.read_map_in_data());
        }
        if let Some(map) = extensions.sparse_map {
            match map.finish(extensions.sparse_size, self.data.remaining) {
                Ok(map) => self.sparse = Some(map),
                Err(error) => return Ok(Next::BadMember(name, error.into())),
            }
        }
        Ok(Next::Member(name))
    }

    /// Reads the map that starts in a header, and may go on in more blocks.
    fn read_gnu_map(&mut self, header: &tar::GnuHeader) -> io::Result<SparseMap> {
        let mut map = SparseMap::default();
        let mut add = |entries: &[GnuSparseHeader]| {
            for entry in entries.iter().filter(|entry| !entry.is_empty()) {
                map.push(entry.offset().ok(), entry.length().ok());
            }
        };
        add(&header.sparse);
        let mut has_more = header.is_extended();
        while has_more {
            let mut more = GnuExtSparseHeader::new();
            *more.as_mut_bytes() = self.data.next_block()?;
            add(more.sparse());
            has_more = more.is_extended();
        }
        Ok(map)
    }

    /// Reads lines of numbers, in whole blocks: a count, and then each offset and length.
    fn read_map_in_data(&mut self) -> SparseMap {
        let data = &mut self.data;
        let mut map = SparseMap::default();
        // A count that cannot be read leads to a stretch that cannot.
        for _ in 0..data.number_line().unwrap_or(u64::MAX) {
            map.push(data.number_line(), data.number_line());
            if map.is_damaged() {
                return map;
            }
        }
        let filler = data.input.position().wrapping_neg() % TAR_BLOCK as u64;
        data.input.skip(filler.min(data.remaining));
        data.remaining = data.remaining.saturating_sub(filler);
        map
    }
}

impl Extensions {
    fn name_in(&self, header: &Header) -> Vec<u8> {
        let name = self.sparse_name.as_ref().or(self.name.as_ref()).cloned();
        name.unwrap_or_else(|| header.path_bytes().into_owned())
    }

    /// Reads records of the form `LENGTH KEY=VALUE\n`, unless one is damaged.
    fn add_pax_records(&mut self, mut records: &[u8]) -> Option<()> {
        let mut sparse_offset = None;
        while !matches!(records, [] | [0, ..]) {
            let (digits, _) = records.split_once_str(" ")?;
            let (record, rest) = records.split_at_checked(decimal(digits)?.try_into().ok()?)?;
            let record = record.get(digits.len() + 1..)?.strip_suffix(b"\n")?;
            let (key, value) = record.split_once_str("=")?;
            records = rest;
            match key {
                b"path" => self.name = Some(value.to_vec()),
                b"linkpath" => self.link_target = Some(value.to_vec()),
                b"size" => self.size = Some(decimal(value)?),
                b"GNU.sparse.name" => self.sparse_name = Some(value.to_vec()),
                b"GNU.sparse.size" | b"GNU.sparse.realsize" => self.sparse_size = decimal(value),
                b"GNU.sparse.major" => self.has_map_in_data = value != b"0",
                b"GNU.sparse.offset" => sparse_offset = decimal(value),
                b"GNU.sparse.numbytes" => {
                    let map = self.sparse_map.get_or_insert_default();
                    map.push(sparse_offset.take(), decimal(value));
                }
                b"GNU.sparse.map" => {
                    let map = self.sparse_map.get_or_insert_default();
                    let mut numbers = value.split_str(",").map(decimal);
                    while let Some(offset) = numbers.next() {
                        map.push(offset, numbers.next().flatten());
                    }
                }
                _ => {}
            }
        }
        Some(())
    }
}

impl<R: Read> Archive for Tar<R> {
    fn next_member(&mut self) -> io::Result<Next> {
        self.sparse = None;
        let mut extensions = Extensions::default();
        loop {
            self.data.skip_rest()?;
            let offset = self.data.input.position();
            // Archives may be joined end to end, so zeros end one only if nothing follows them.
            if self.zero_blocks > 0 && self.data.input.peek(TAR_BLOCK).len() < TAR_BLOCK {
                self.pass_over_tail(offset)?;
                return Ok(Next::End);
            }
            let block = self.data.next_block()?;
            let header = Header::from_byte_slice(&block);
            let size = match header.entry_size() {
                Ok(size) if is_tar_header(&block) => size,
                // The label of a volume has no size at all.
                Err(_) if header.as_old().size[0] == 0 && is_tar_header(&block) => 0,
                _ => match self.pass_over(&block, offset) {
                    Some(damage) => return Ok(damage),
                    None => continue,
                },
            };
            self.zero_blocks = 0;
            self.is_lost = false;
            self.data.remaining = size;

            match header.entry_type().as_byte() {
                b'L' | b'K' | b'x' | b'X' if size > LONGEST_EXTENSION as u64 => {
                    let limit = LONGEST_EXTENSION;
                    let error = ArchiveError::HeaderTooLong { offset, limit };
                    return Ok(Next::Damage(error.into()));
                }
                b'L' => extensions.name = Some(until_nul(&self.read_data()?).to_vec()),
                b'x' | b'X' => {
                    if extensions.add_pax_records(&self.read_data()?).is_none() {
                        return Ok(Next::Damage(bad_header(offset)));
                    }
                }
                b'K' => extensions.link_target = Some(until_nul(&self.read_data()?).to_vec()),
                // Records for the whole archive.
                b'g' => {}
                // Links, devices, directories and FIFOs have no data, whatever their size.
                b'1' => {
                    self.data.remaining = 0;
                    let name = extensions.name_in(header);
                    let in_header = header.link_name_bytes().unwrap_or_default();
                    let target = extensions.link_target.unwrap_or(in_header.into_owned());
                    return Ok(Next::HardLink { name, target });
                }
                b'2'..=b'6' => {
                    self.data.remaining = 0;
                    extensions = Extensions::default();
                }
                // GNU's listing of a directory, and its label of a volume.
                b'D' | b'V' => extensions = Extensions::default(),
                _ if extensions.name_in(header).ends_with(b"/") && size == 0 => {
                    extensions = Extensions::default();
                }
                _ => return self.open_member(header, extensions),
            }
        }
    }
}

impl<R: Read> Read for Tar<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.sparse {
            Some(map) => map.read(&mut self.data, buffer),
            None => self.data.read(buffer),
        }
    }
}

fn bad_header(offset: u64) -> io::Error {
    let format = FORMAT;
    ArchiveError::BadHeader { format, offset }.into()
}

fn is_zeros(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

fn decimal(digits: &[u8]) -> Option<u64> {
    digits.to_str().ok()?.parse().ok()
}

fn until_nul(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.find_byte(0).unwrap_or(bytes.len())]
}
