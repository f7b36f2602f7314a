//! Lists one directory that a walk is inside, in the order in which GNU grep visits its entries.

use super::options::Links;
use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::{Dir, FileType, Mode, OFlags};
use std::ffi::{CStr, CString};
use std::io;
use std::sync::Arc;

/// Entries are read this many at a time, as in GNU grep.
const BATCH: usize = 100_000;
/// A batch of more entries than this is visited in the order of its inodes, as in GNU grep.
const SORTED_ABOVE: usize = 10_000;

/// An open directory, and how far through it the walk is.
pub struct Directory {
    /// Closed while the walk is far below, so that depth is not limited by the number of open
    /// files.
    fd: Option<Arc<OwnedFd>>,
    /// `None` once every entry has been read.
    stream: Option<Dir>,
    /// The entries of the current batch that are yet to be visited, the next one last.
    pending: Vec<PendingChild>,
    /// The names of the current batch, each ended by a NUL.
    names: Vec<u8>,
    pub id: FileId,
    /// The length of this directory's path with its slash.
    pub path_length: usize,
    /// Whether `..` is sure to lead back to the directory that this was entered from, which it may
    /// not after a symbolic link.
    pub under_parent: bool,
}

/// An entry of a directory.
pub struct Child {
    pub name: CString,
    /// `Unknown` on file systems whose listings do not say.
    pub file_type: FileType,
}

/// An entry that has been read but not visited. Its name is in a shared buffer, to save memory.
struct PendingChild {
    inode: u64,
    file_type: FileType,
    /// Where its name starts in `Directory::names`.
    name_start: u32,
}

/// Identifies a file, whatever path it was reached by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    #[allow(
        clippy::unnecessary_cast,
        reason = "the fields' types differ between systems"
    )]
    fn of(fd: &OwnedFd) -> io::Result<FileId> {
        let stat = rustix::fs::fstat(fd)?;
        Ok(FileId {
            device: stat.st_dev as u64,
            inode: stat.st_ino as u64,
        })
    }
}

impl Directory {
    pub fn open(
        parent: impl AsFd,
        name: &CStr,
        links: Links,
        path_length: usize,
    ) -> io::Result<Directory> {
        let fd = open_directory(parent, name, links)?;
        let id = FileId::of(&fd)?;
        let stream = Dir::new(fd.try_clone()?)?;
        Ok(Directory {
            fd: Some(Arc::new(fd)),
            stream: Some(stream),
            pending: Vec::new(),
            names: Vec::new(),
            id,
            path_length,
            under_parent: links == Links::Refuse,
        })
    }

    /// Fails if the directory was closed and could not be opened again.
    pub fn fd(&self) -> io::Result<&Arc<OwnedFd>> {
        self.fd
            .as_ref()
            .ok_or_else(|| io::Error::other("the directory was moved during the search"))
    }

    /// Gives up the descriptor until [`Directory::reopen`].
    pub fn close(&mut self) {
        self.fd = None;
    }

    /// Opens this directory again, if it was closed, on the way up from `child`. It stays closed if
    /// `..` no longer leads here.
    pub fn reopen(&mut self, child: &Directory) {
        if self.fd.is_some() {
            return;
        }
        if let Ok(child_fd) = child.fd()
            && let Ok(fd) = open_directory(child_fd, c"..", Links::Follow)
            && FileId::of(&fd).is_ok_and(|id| id == self.id)
        {
            self.fd = Some(Arc::new(fd));
        }
    }

    /// The next entry other than `.` and `..`, or `None` at the end.
    pub fn next_child(&mut self) -> io::Result<Option<Child>> {
        if self.pending.is_empty() {
            self.read_batch()?;
        }
        let Some(child) = self.pending.pop() else {
            return Ok(None);
        };
        let names = &self.names[child.name_start as usize..];
        let name = CStr::from_bytes_until_nul(names).unwrap_or_default();
        Ok(Some(Child {
            name: name.to_owned(),
            file_type: child.file_type,
        }))
    }

    fn read_batch(&mut self) -> io::Result<()> {
        let Some(mut stream) = self.stream.take() else {
            return Ok(());
        };
        self.names.clear();
        while let Some(entry) = stream.read().transpose()? {
            let name = entry.file_name();
            if !matches!(name.to_bytes(), b"." | b"..") {
                self.pending.push(PendingChild {
                    inode: entry.ino(),
                    file_type: entry.file_type(),
                    name_start: self.names.len() as u32,
                });
                self.names.extend_from_slice(name.to_bytes_with_nul());
            }
            if self.pending.len() == BATCH {
                self.stream = Some(stream);
                break;
            }
        }
        if self.pending.len() > SORTED_ABOVE && inode_order_helps(self.fd()?) {
            self.pending.sort_by_key(|child| child.inode);
        }
        self.pending.reverse();
        Ok(())
    }
}

fn open_directory(parent: impl AsFd, name: &CStr, links: Links) -> io::Result<OwnedFd> {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC | links.open_flags();
    Ok(rustix::fs::openat(parent, name, flags, Mode::empty())?)
}

/// Whether sorting by inode may save disk seeks. On tmpfs, NFS and CIFS it does not.
#[cfg(target_os = "linux")]
fn inode_order_helps(directory: &OwnedFd) -> bool {
    const TMPFS_MAGIC: u32 = 0x0102_1994;
    const NFS_MAGIC: u32 = 0x6969;
    const CIFS_MAGIC: u32 = 0xFF53_4D42;
    let Ok(file_system) = rustix::fs::fstatfs(directory) else {
        return true;
    };
    !matches!(
        file_system.f_type as u32,
        TMPFS_MAGIC | NFS_MAGIC | CIFS_MAGIC
    )
}

/// The magic numbers of file systems are specific to Linux.
#[cfg(not(target_os = "linux"))]
fn inode_order_helps(_directory: &OwnedFd) -> bool {
    true
}
