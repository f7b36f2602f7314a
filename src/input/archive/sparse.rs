//! Puts back the holes that tar leaves out of a sparse file.

use super::error::ArchiveError;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::ops::Range;

/// The map comes before the data, and so must be held. This many extents take 4 MiB.
const MAX_EXTENTS: usize = 1 << 18;

const BAD_MAP: ArchiveError = ArchiveError::BadSparseMap { limit: MAX_EXTENTS };

/// Where the data of a sparse file belongs.
#[derive(Default)]
pub struct SparseMap {
    /// The offsets of the data that is yet to be read, in order.
    extents: VecDeque<Range<u64>>,
    /// How much data all the extents hold.
    stored: u64,
    /// The size of the whole file.
    size: u64,
    position: u64,
    is_damaged: bool,
}

impl SparseMap {
    /// Adds the next extent of data. A number that could not be read is `None`.
    pub fn push(&mut self, offset: Option<u64>, length: Option<u64>) {
        let extent = offset.and_then(|offset| Some(offset..offset.checked_add(length?)?));
        match extent {
            Some(extent) if extent.start >= self.size && self.extents.len() < MAX_EXTENTS => {
                self.size = extent.end;
                self.stored += extent.end - extent.start;
                self.extents.push_back(extent);
            }
            _ => self.is_damaged = true,
        }
    }

    pub fn is_damaged(&self) -> bool {
        self.is_damaged
    }

    /// Completes the map of a file of `size` bytes, of which `stored` are in the archive.
    pub fn finish(mut self, size: Option<u64>, stored: u64) -> Result<SparseMap, ArchiveError> {
        match size {
            Some(size) if !self.is_damaged && self.size <= size && self.stored == stored => {
                self.size = size;
                Ok(self)
            }
            _ => Err(BAD_MAP),
        }
    }

    /// Reads the file, taking its data from `data`.
    pub fn read(&mut self, data: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
        let is_read = |extent: &mut Range<u64>| extent.end == self.position;
        while self.extents.pop_front_if(is_read).is_some() {}
        let next = self.extents.front().cloned();
        let next = next.unwrap_or(self.size..self.size);
        let length_to = |end: u64| (end - self.position).min(buffer.len() as u64) as usize;
        let length = if self.position < next.start {
            let length = length_to(next.start);
            buffer[..length].fill(0);
            length
        } else {
            let length = length_to(next.end);
            data.read(&mut buffer[..length])?
        };
        self.position += length as u64;
        Ok(length)
    }
}
