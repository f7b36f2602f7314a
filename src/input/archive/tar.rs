//! Reads a tar archive: v7, ustar, GNU's or pax.
//!
//! An archive is a series of 512-byte blocks. Each member is a header and then its data, and zeros
//! mark the end. A long name, and whatever else does not fit a header, is a member of its own just
//! before.
//!
//! The `tar` crate reads the fields of a header. Its own reader is not used, because that buffers a
//! long name without limit, does not support pax sparse files, and stops at the first corrupt
//! header.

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
const MAX_EXTENDED_HEADER: usize = 2 << 20;
/// The default record size, for a blocking factor of 20. Some programs pad the last record with
/// garbage.
const RECORD: u64 = 20 * TAR_BLOCK as u64;

pub struct Tar<R> {
    data: Data<R>,
    /// The holes of the current member, if it is sparse.
    sparse: Option<SparseMap>,
    /// How many blocks of zeros have just been read.
    zero_blocks: u64,
    /// Whether blocks are being skipped in search of a valid header.
    is_resyncing: bool,
}

/// The bytes of one member as they are stored.
struct Data<R> {
    input: Lookahead<R>,
    remaining: u64,
}

/// What the GNU and pax extended headers before a member say of it.
#[derive(Default)]
struct Extensions {
    name: Option<Vec<u8>>,
    link_target: Option<Vec<u8>>,
    size: Option<u64>,
    /// The real name and size of a sparse file, which override those in its header.
    sparse_name: Option<Vec<u8>>,
    sparse_size: Option<u64>,
    sparse_map: Option<SparseMap>,
    /// Whether the map is at the start of the data.
    has_map_in_data: bool,
}

impl<R: Read> Data<R> {
    /// Skips the rest of the member, and the padding of its last block.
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
            is_resyncing: false,
        }
    }

    /// Skips a block that should be a header and is not. Only the first of a run is reported.
    fn skip_non_header(&mut self, block: &[u8; TAR_BLOCK], offset: u64) -> Option<Next> {
        if self.is_padding(offset) || is_zeros(block) {
            self.zero_blocks += 1;
            return None;
        }
        if std::mem::replace(&mut self.is_resyncing, true) {
            return None;
        }
        // The damage is likely to be elsewhere than in the name.
        let name = Header::from_byte_slice(block).path_bytes();
        if !name.is_empty() && name.is_utf8() && !name.contains(&b'\n') {
            Some(Next::BadMember(name.into_owned(), bad_header(offset)))
        } else {
            Some(Next::Error(bad_header(offset)))
        }
    }

    /// Skips the rest of the input, which is less than a block.
    fn skip_tail(&mut self, offset: u64) -> io::Result<()> {
        let is_empty = self.is_padding(offset) || is_zeros(self.data.input.peek(TAR_BLOCK));
        self.data.input.skip(TAR_BLOCK as u64);
        self.data.input.fill_buf()?;
        if is_empty || self.is_resyncing {
            Ok(())
        } else {
            Err(bad_header(offset))
        }
    }

    /// Whether `offset` lies between the end-of-archive marker and the end of its record.
    fn is_padding(&self, offset: u64) -> bool {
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

    /// Reads an old GNU sparse map, which starts in the header and may continue in more blocks.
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

    /// Reads a pax 1.0 sparse map: a count and then each offset and length, one number to a line,
    /// padded to a whole block.
    fn read_map_in_data(&mut self) -> SparseMap {
        let data = &mut self.data;
        let mut map = SparseMap::default();
        // With an unreadable count, the loop runs until an extent fails and marks the map damaged.
        for _ in 0..data.number_line().unwrap_or(u64::MAX) {
            map.push(data.number_line(), data.number_line());
            if map.is_damaged() {
                return map;
            }
        }
        let padding = data.input.position().wrapping_neg() % TAR_BLOCK as u64;
        data.input.skip(padding.min(data.remaining));
        data.remaining = data.remaining.saturating_sub(padding);
        map
    }
}

impl Extensions {
    fn name_in(&self, header: &Header) -> Vec<u8> {
        let name = self.sparse_name.as_ref().or(self.name.as_ref()).cloned();
        name.unwrap_or_else(|| header.path_bytes().into_owned())
    }

    /// Reads records of the form `LENGTH KEY=VALUE\n`. Returns `None` if one is malformed.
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
            // Archives may be concatenated, so zeros end one only if nothing follows them.
            if self.zero_blocks > 0 && self.data.input.peek(TAR_BLOCK).len() < TAR_BLOCK {
                self.skip_tail(offset)?;
                return Ok(Next::End);
            }
            let block = self.data.next_block()?;
            let header = Header::from_byte_slice(&block);
            let size = match header.entry_size() {
                Ok(size) if is_tar_header(&block) => size,
                // A volume label has an empty size field.
                Err(_) if header.as_old().size[0] == 0 && is_tar_header(&block) => 0,
                _ => match self.skip_non_header(&block, offset) {
                    Some(damage) => return Ok(damage),
                    None => continue,
                },
            };
            self.zero_blocks = 0;
            self.is_resyncing = false;
            self.data.remaining = size;

            match header.entry_type().as_byte() {
                b'L' | b'K' | b'x' | b'X' if size > MAX_EXTENDED_HEADER as u64 => {
                    let limit = MAX_EXTENDED_HEADER;
                    let error = ArchiveError::HeaderTooLong { offset, limit };
                    return Ok(Next::Error(error.into()));
                }
                b'L' => extensions.name = Some(until_nul(&self.read_data()?).to_vec()),
                b'x' | b'X' => {
                    if extensions.add_pax_records(&self.read_data()?).is_none() {
                        return Ok(Next::Error(bad_header(offset)));
                    }
                }
                b'K' => extensions.link_target = Some(until_nul(&self.read_data()?).to_vec()),
                // A pax global header.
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
                // GNU's dumpdir and volume label.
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
