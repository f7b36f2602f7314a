//! The text before the current block that is still needed: in memory up to a window, and past that
//! on disk.

use super::block::BlockOptions;
use super::error::Error;
use super::file::SeekableFile;
use crate::os;
use crate::sizes::Sizes;
use std::fs::{File, Permissions};
use std::io;
use std::ops::Range;
use std::os::unix::fs::{FileExt, PermissionsExt};

/// What becomes of held text that does not fit in the window.
#[derive(Clone, Copy)]
pub enum Overflow<'a> {
    /// It is dropped, and read again from the input when it is wanted.
    Reread(SeekableFile<'a>, BlockOptions),
    /// It goes to an unnamed temporary file.
    Spill,
    /// It is an error.
    Forbidden,
}

/// The text from some offset up to the current block. The oldest of it may be on disk, and
/// the rest is in memory.
pub struct HeldText<'a> {
    pub overflow: Overflow<'a>,
    sizes: Sizes,
    /// The offsets of the text on disk. They end where `memory` starts.
    on_disk: Range<u64>,
    memory: Vec<u8>,
    /// The temporary file, which is made when it is first needed.
    spill_file: Option<File>,
    /// The offset in the input of the temporary file's first byte.
    spill_origin: u64,
    /// The text that was last read back from disk.
    page: Vec<u8>,
    page_start: u64,
}

impl<'a> HeldText<'a> {
    pub fn new(overflow: Overflow<'a>, sizes: Sizes) -> Self {
        HeldText {
            overflow,
            sizes,
            on_disk: 0..0,
            memory: Vec::new(),
            spill_file: None,
            spill_origin: 0,
            page: Vec::new(),
            page_start: 0,
        }
    }

    pub fn can_reread(&self) -> bool {
        matches!(self.overflow, Overflow::Reread(..))
    }

    /// Whether more than the window can be held. This makes the temporary file, to find out.
    pub fn try_enable_overflow(&mut self) -> bool {
        self.can_reread() || self.open_spill_file().is_ok()
    }

    /// Adds `bytes`, which follow what is held and start at `offset`, and drops everything
    /// before `keep_from`.
    pub fn push(&mut self, bytes: &[u8], offset: u64, keep_from: u64) -> io::Result<()> {
        let keep_from = keep_from.min(offset + bytes.len() as u64);
        let bytes = &bytes[keep_from.saturating_sub(offset) as usize..];
        self.drop_before(keep_from);

        let fits = self.memory.len() + bytes.len() <= self.sizes.window;
        // Text that will have to be read again in part may as well be read again in full.
        let is_rereading = self.can_reread() && !self.on_disk.is_empty();
        if fits && !is_rereading {
            self.memory.extend_from_slice(bytes);
            return Ok(());
        }
        if !self.can_reread() {
            self.spill(bytes)?;
        }
        self.on_disk.end += (self.memory.len() + bytes.len()) as u64;
        self.memory.clear();
        Ok(())
    }

    /// A chunk of held bytes from `at` on.
    pub fn bytes_from(&mut self, at: u64) -> io::Result<&[u8]> {
        if let Some(index) = at.checked_sub(self.on_disk.end) {
            return Ok(&self.memory[index as usize..]);
        }
        if !self.page_range().contains(&at) {
            let length = self.next_page_length(at == self.page_range().end);
            self.load_page(at..self.on_disk.end.min(at + length))?;
        }
        Ok(&self.page[(at - self.page_start) as usize..])
    }

    /// A chunk of held bytes that ends at `at`, which is not 0.
    pub fn bytes_before(&mut self, at: u64) -> io::Result<&[u8]> {
        if at > self.on_disk.end {
            return Ok(&self.memory[..(at - self.on_disk.end) as usize]);
        }
        if !self.page_range().contains(&(at - 1)) {
            let length = self.next_page_length(at == self.page_start);
            let mut start = at.saturating_sub(length);
            if !self.can_reread() {
                start = start.max(self.on_disk.start).min(at - 1);
            }
            self.load_page(start..at)?;
        }
        Ok(&self.page[..(at - self.page_start) as usize])
    }

    fn drop_before(&mut self, keep_from: u64) {
        if !self.on_disk.is_empty() && keep_from > self.on_disk.start {
            self.free_spill_before(keep_from.min(self.on_disk.end));
        }
        if let Some(from_memory) = keep_from.checked_sub(self.on_disk.end) {
            let dropped = from_memory.min(self.memory.len() as u64);
            self.memory.drain(..dropped as usize);
            self.on_disk.end = keep_from;
        }
        self.on_disk.start = self.on_disk.start.max(keep_from);
    }

    /// Makes the temporary file, unless there is one.
    fn open_spill_file(&mut self) -> Result<(), Error> {
        if !matches!(self.overflow, Overflow::Spill) {
            return Err(Error::SpillForbidden {
                window: self.sizes.window,
                offset: self.on_disk.start,
            });
        }
        if self.spill_file.is_none() {
            let file = tempfile::tempfile_in(os::temporary_folder()).map_err(spill_failed)?;
            file.set_permissions(Permissions::from_mode(0o600))
                .map_err(spill_failed)?;
            self.spill_file = Some(file);
        }
        Ok(())
    }

    /// Writes what is in memory, and then `bytes`, to the temporary file.
    fn spill(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.open_spill_file()?;
        if self.on_disk.is_empty() {
            self.spill_origin = self.on_disk.end;
        }
        if let Some(file) = &self.spill_file {
            let at = self.on_disk.end - self.spill_origin;
            file.write_all_at(&self.memory, at).map_err(spill_failed)?;
            file.write_all_at(bytes, at + self.memory.len() as u64)
                .map_err(spill_failed)?;
        }
        Ok(())
    }

    /// Punches a hole before `offset`, so that a sliding window of context does not fill the disk.
    /// An error is ignored, since it only wastes space.
    #[cfg(target_os = "linux")]
    fn free_spill_before(&self, offset: u64) {
        use rustix::fs::FallocateFlags;
        if let Some(file) = &self.spill_file {
            let flags = FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE;
            let _ = rustix::fs::fallocate(file, flags, 0, offset - self.spill_origin);
        }
    }

    #[cfg(not(target_os = "linux"))]
    fn free_spill_before(&self, _offset: u64) {}

    fn page_range(&self) -> Range<u64> {
        self.page_start..self.page_start + self.page.len() as u64
    }

    /// Read-ahead: pages grow while access is sequential, and start small again after a seek.
    fn next_page_length(&self, adjoins_last: bool) -> u64 {
        let wanted = if adjoins_last { 4 * self.page.len() } else { 0 };
        wanted.clamp(self.sizes.smallest_page, self.sizes.largest_page) as u64
    }

    fn load_page(&mut self, range: Range<u64>) -> io::Result<()> {
        // The page stays empty if the read fails.
        let mut page = std::mem::take(&mut self.page);
        page.resize((range.end - range.start) as usize, 0);
        if let Overflow::Reread(file, options) = self.overflow {
            if file.read_at(range.start, &mut page)? < page.len() {
                return Err(Error::Shrank.into());
            }
            options.replace_nuls(&mut page);
        } else if let Some(file) = &self.spill_file
            && range.start >= self.on_disk.start
        {
            file.read_exact_at(&mut page, range.start - self.spill_origin)
                .map_err(spill_failed)?;
        } else {
            let offset = range.start;
            return Err(Error::NotHeld { offset }.into());
        }
        self.page = page;
        self.page_start = range.start;
        Ok(())
    }
}

fn spill_failed(cause: io::Error) -> Error {
    let folder = os::temporary_folder();
    Error::SpillFailed { folder, cause }
}
