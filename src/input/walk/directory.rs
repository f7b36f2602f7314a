//! One directory that a walk is inside.

use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::{Dir, FileType, Mode, OFlags};
use std::ffi::{CStr, CString};
use std::io;
use std::sync::Arc;

/// Entries are read this many at a time, and if there are many, visited in the order of their inodes.
/// That is the order in which GNU grep visits them.
const BATCH: usize = 100_000;
const SORTED_ABOVE: usize = 10_000;

pub struct Directory {
    /// Closed while the walk is far below, so that depth is not limited by the number of open files.
    fd: Option<Arc<OwnedFd>>,
    /// `None` once every entry has been read.
    stream: Option<Dir>,
    /// The inode, type and place in `names` of the entries yet to be visited, the next one last.
    entries: Vec<(u64, FileType, u32)>,
    names: Vec<u8>,
    pub identity: (u64, u64),
    /// The length of this directory's path with its slash.
    pub path_length: usize,
    /// Whether `..` leads back to the directory that this was entered from.
    pub under_parent: bool,
}

fn open(parent: impl AsFd, name: &CStr, flags: OFlags) -> io::Result<(OwnedFd, (u64, u64))> {
    let fd = rustix::fs::openat(
        parent,
        name,
        flags | OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC,
        Mode::empty(),
    )?;
    let stat = rustix::fs::fstat(&fd)?;
    #[allow(
        clippy::unnecessary_cast,
        reason = "the fields' types differ between systems"
    )]
    Ok((fd, (stat.st_dev as u64, stat.st_ino as u64)))
}

impl Directory {
    pub fn open(
        parent: impl AsFd,
        name: &CStr,
        through_link: bool,
        path_length: usize,
    ) -> io::Result<Directory> {
        let (fd, identity) = open(
            parent,
            name,
            if through_link {
                OFlags::empty()
            } else {
                OFlags::NOFOLLOW
            },
        )?;
        let stream = Some(Dir::new(fd.try_clone()?)?);
        let (entries, names) = Default::default();
        Ok(Directory {
            fd: Some(Arc::new(fd)),
            stream,
            entries,
            names,
            identity,
            path_length,
            under_parent: !through_link,
        })
    }

    pub fn fd(&self) -> io::Result<&Arc<OwnedFd>> {
        self.fd
            .as_ref()
            .ok_or_else(|| io::Error::other("the directory was moved during the search"))
    }

    pub fn close(&mut self) {
        self.fd = None;
    }

    /// Opens this directory again, if it was closed, on the way up from `child`.
    pub fn reopen(&mut self, child: &Directory) {
        if self.fd.is_none() {
            let above = child
                .fd()
                .and_then(|child| open(child, c"..", OFlags::empty()));
            self.fd = above
                .ok()
                .filter(|(_, identity)| *identity == self.identity)
                .map(|(fd, _)| Arc::new(fd));
        }
    }

    pub fn next(&mut self) -> io::Result<Option<(CString, FileType)>> {
        if self.entries.is_empty() {
            self.read_batch()?;
        }
        let name = |at: u32| {
            CStr::from_bytes_until_nul(&self.names[at as usize..])
                .unwrap_or_default()
                .to_owned()
        };
        Ok(self.entries.pop().map(|(_, kind, at)| (name(at), kind)))
    }

    fn read_batch(&mut self) -> io::Result<()> {
        let Some(mut stream) = self.stream.take() else {
            return Ok(());
        };
        self.names.clear();
        while let Some(entry) = stream.read().transpose()? {
            if !matches!(entry.file_name().to_bytes(), b"." | b"..") {
                self.entries
                    .push((entry.ino(), entry.file_type(), self.names.len() as u32));
                self.names
                    .extend_from_slice(entry.file_name().to_bytes_with_nul());
            }
            if self.entries.len() == BATCH {
                self.stream = Some(stream);
                break;
            }
        }
        // On tmpfs, NFS and CIFS the order of inodes says nothing about the disk.
        let unordered = |fd| {
            rustix::fs::fstatfs(fd)
                .is_ok_and(|fs| [0x0102_1994, 0x6969, 0xFF53_4D42].contains(&(fs.f_type as u32)))
        };
        if self.entries.len() > SORTED_ABOVE && !unordered(self.fd()?) {
            self.entries.sort_by_key(|entry| entry.0);
        }
        self.entries.reverse();
        Ok(())
    }
}
