//! The text that has gone by and is still needed: in memory up to a fixed window, and past that on disk.

use super::{Cleaning, Seekable};
use crate::os;
use std::fs::{File, Permissions};
use std::io;
use std::ops::Range;
use std::os::unix::fs::{FileExt, PermissionsExt};

/// The most that is held in memory.
pub const WINDOW: usize = if cfg!(test) { 16 } else { 2 << 20 };
/// The most and the least that is read back at once.
const PAGE: Range<usize> = if cfg!(test) { 2..8 } else { 1 << 10..128 << 10 };

/// Where text goes that does not fit in the window.
pub enum Overflow<'a> {
    /// Nowhere, since it can be read again.
    Reread(Seekable<'a>, Cleaning),
    /// To an unnamed temporary file, made when first needed.
    Spill(Option<File>),
    Forbidden,
}

pub struct Hold<'a> {
    overflow: Overflow<'a>,
    /// The offsets that have overflowed. They end where `memory` starts.
    outside: Range<u64>,
    /// The offset of the first byte of the temporary file.
    spill_origin: u64,
    memory: Vec<u8>,
    /// Bytes read back from outside, and the offset of the first.
    page: Vec<u8>,
    page_start: u64,
}

fn spill_error(error: &io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    io::Error::other(format!(
        "cannot hold a long line or record in a temporary file in {}: {}",
        folder.display(),
        os::describe(error)
    ))
}

fn private_file() -> io::Result<File> {
    let file = tempfile::tempfile()?;
    file.set_permissions(Permissions::from_mode(0o600))?;
    Ok(file)
}

impl<'a> Hold<'a> {
    pub fn new(overflow: Overflow<'a>) -> Self {
        Hold {
            overflow,
            outside: 0..0,
            spill_origin: 0,
            memory: Vec::new(),
            page: Vec::new(),
            page_start: 0,
        }
    }

    pub fn file(&self) -> Option<(Seekable<'a>, Cleaning)> {
        if let Overflow::Reread(file, cleaning) = self.overflow {
            Some((file, cleaning))
        } else {
            None
        }
    }

    pub fn can_reread(&self) -> bool {
        self.file().is_some()
    }

    /// Whether more than the window can be held.
    pub fn can_overflow(&mut self) -> bool {
        self.can_reread() || self.spill().is_ok()
    }

    fn spill(&mut self) -> io::Result<&File> {
        match &mut self.overflow {
            Overflow::Spill(Some(file)) => Ok(file),
            Overflow::Spill(none) => {
                Ok(none.insert(private_file().map_err(|error| spill_error(&error))?))
            }
            _ => Err(io::Error::other(format!(
                "more than {} MiB from offset {} must be held before printing, and --no-spill forbids a temporary file",
                WINDOW >> 20,
                self.outside.start
            ))),
        }
    }

    /// Takes `bytes`, which follow what is held and are at `base`, and drops everything before `keep_from`.
    pub fn push(&mut self, bytes: &[u8], base: u64, keep_from: u64) -> io::Result<()> {
        let keep_from = keep_from.min(base + bytes.len() as u64);
        let bytes = &bytes[keep_from.saturating_sub(base) as usize..];
        self.drop_before(keep_from);
        if self.can_reread() && !self.outside.is_empty() || self.memory.len() + bytes.len() > WINDOW
        {
            if !self.can_reread() {
                self.spill_origin = if self.outside.is_empty() {
                    self.outside.end
                } else {
                    self.spill_origin
                };
                let (at, memory) = (
                    self.outside.end - self.spill_origin,
                    std::mem::take(&mut self.memory),
                );
                let file = self.spill()?;
                let written = file
                    .write_all_at(&memory, at)
                    .and_then(|()| file.write_all_at(bytes, at + memory.len() as u64));
                self.memory = memory;
                written.map_err(|error| spill_error(&error))?;
            }
            self.outside.end += (self.memory.len() + bytes.len()) as u64;
            self.memory.clear();
        } else {
            self.memory.extend_from_slice(bytes);
        }
        Ok(())
    }

    fn drop_before(&mut self, keep_from: u64) {
        #[cfg(target_os = "linux")]
        if let (Overflow::Spill(Some(file)), true) = (
            &self.overflow,
            !self.outside.is_empty() && keep_from > self.outside.start,
        ) {
            // Giving the space back keeps a sliding context from filling the disk. Not every file system can.
            let flags =
                rustix::fs::FallocateFlags::PUNCH_HOLE | rustix::fs::FallocateFlags::KEEP_SIZE;
            let _ = rustix::fs::fallocate(
                file,
                flags,
                0,
                keep_from.min(self.outside.end) - self.spill_origin,
            );
        }
        if let Some(from_memory) = keep_from.checked_sub(self.outside.end) {
            self.memory
                .drain(..from_memory.min(self.memory.len() as u64) as usize);
            self.outside.end = keep_from;
        }
        self.outside.start = self.outside.start.max(keep_from);
    }

    /// Some held bytes from `at` on.
    pub fn bytes_from(&mut self, at: u64) -> io::Result<&[u8]> {
        if let Some(index) = at.checked_sub(self.outside.end) {
            return Ok(&self.memory[index as usize..]);
        }
        if !self.paged().contains(&at) {
            let length = self.next_page_length(at == self.paged().end);
            self.load(at..self.outside.end.min(at + length))?;
        }
        Ok(&self.page[(at - self.page_start) as usize..])
    }

    /// Some held bytes that end at `at`, which is not 0.
    pub fn bytes_before(&mut self, at: u64) -> io::Result<&[u8]> {
        if at > self.outside.end {
            return Ok(&self.memory[..(at - self.outside.end) as usize]);
        }
        if !self.paged().contains(&(at - 1)) {
            let (length, first) = (
                self.next_page_length(at == self.page_start),
                if self.can_reread() {
                    0
                } else {
                    self.outside.start
                },
            );
            self.load(at.saturating_sub(length).max(first).min(at - 1)..at)?;
        }
        Ok(&self.page[..(at - self.page_start) as usize])
    }

    fn paged(&self) -> Range<u64> {
        self.page_start..self.page_start + self.page.len() as u64
    }

    /// Pages grow while reading runs on, and start small after a jump.
    fn next_page_length(&self, running_on: bool) -> u64 {
        (if running_on { 4 * self.page.len() } else { 0 }).clamp(PAGE.start, PAGE.end) as u64
    }

    fn load(&mut self, range: Range<u64>) -> io::Result<()> {
        let mut page = std::mem::take(&mut self.page);
        page.resize((range.end - range.start) as usize, 0);
        match &self.overflow {
            Overflow::Reread(file, cleaning)
                if file.read_at(range.start, &mut page)? == page.len() =>
            {
                cleaning.replace_nuls(&mut page)
            }
            Overflow::Reread(..) => return Err(super::source::shrunk()),
            Overflow::Spill(Some(file)) if range.start >= self.outside.start => {
                file.read_exact_at(&mut page, range.start - self.spill_origin)
                    .map_err(|error| spill_error(&error))?;
            }
            _ => {
                return Err(io::Error::other(format!(
                    "offset {} is no longer held",
                    range.start
                )));
            }
        }
        (self.page, self.page_start) = (page, range.start);
        Ok(())
    }
}
