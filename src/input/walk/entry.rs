//! What a walk yields: an input that is yet to be opened, or the reason why there is none.

use super::options::Links;
use crate::input::Input;
use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::{CWD, Mode, OFlags};
use std::ffi::CString;
use std::io;
use std::sync::Arc;

/// One thing to search, or to report.
pub struct WalkEntry {
    /// The path as it is shown. Empty for standard input.
    pub path: Vec<u8>,
    /// Whether it is an operand, not something met in a directory.
    pub is_operand: bool,
    pub kind: Kind,
}

impl WalkEntry {
    /// Whether it is to be searched even if it is not an archive.
    pub fn is_wanted(&self) -> bool {
        !matches!(&self.kind, Kind::File(location) if !location.is_wanted)
    }
}

/// What the walk found at an entry's path.
pub enum Kind {
    Stdin,
    File(Location),
    /// Something that could not be examined, or a directory that could not be listed.
    Failed(io::Error),
    /// A directory loop: the walk is inside this one already.
    Loop,
}

/// Where a file is. It keeps its directory open, so the file can be opened after the walk has moved
/// on.
pub struct Location {
    /// The directory that `name` is relative to, or `None` for the working directory.
    pub directory: Option<Arc<OwnedFd>>,
    pub(super) name: CString,
    pub(super) links: Links,
    /// Whether it is a regular file, which any thread may open at any time.
    pub regular: bool,
    /// False if `--include` or `--exclude` rules the file out. It is then read only if it turns out
    /// to be an archive.
    pub is_wanted: bool,
    /// The size if the walk learned it in passing, and otherwise zero.
    pub size: u64,
}

impl Location {
    pub fn open(&self) -> io::Result<Input> {
        let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NOCTTY | self.links.open_flags();
        let directory = self.directory.as_ref().map_or(CWD, |fd| fd.as_fd());
        let fd = rustix::io::retry_on_intr(|| {
            rustix::fs::openat(directory, &self.name, flags, Mode::empty())
        })?;
        Input::new(fd)
    }
}
