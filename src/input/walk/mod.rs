//! Turns operands into the files to search, in the order in which GNU grep would search them.

mod directory;
pub mod names;

use super::Input;
use super::walk::directory::Directory;
use super::walk::names::NameRules;
use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::{AtFlags, CWD, FileType, Mode, OFlags};
use std::ffi::{CStr, CString};
use std::io;
use std::sync::Arc;

/// Directories further than this above the walk are closed.
const OPEN_LEVELS: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Directories {
    #[default]
    Read,
    Skip,
    Recurse,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Devices {
    #[default]
    ReadIfNamed,
    Read,
    Skip,
}

#[derive(Default)]
pub struct Options {
    pub directories: Directories,
    pub devices: Devices,
    pub follow_links: bool,
    pub files: NameRules,
    pub folders: NameRules,
}

pub struct Entry {
    /// Empty for standard input.
    pub path: Vec<u8>,
    /// Whether it is an operand, not something met in a directory.
    pub named: bool,
    pub kind: Kind,
}

pub enum Kind {
    Stdin,
    File(Location),
    Failed(io::Error),
    /// A directory that the walk is inside already.
    Loop,
}

pub struct Location {
    pub directory: Option<Arc<OwnedFd>>,
    name: CString,
    follow: bool,
    /// A regular file, which any thread may open at any time.
    pub regular: bool,
    /// The size, if it came at no cost.
    pub size: u64,
}

impl Location {
    pub fn open(&self) -> io::Result<Input> {
        let flags = OFlags::RDONLY
            | OFlags::CLOEXEC
            | OFlags::NOCTTY
            | if self.follow {
                OFlags::empty()
            } else {
                OFlags::NOFOLLOW
            };
        let directory = self.directory.as_ref().map_or(CWD, |fd| fd.as_fd());
        Input::new(rustix::io::retry_on_intr(|| {
            rustix::fs::openat(directory, &self.name, flags, Mode::empty())
        })?)
    }
}

pub struct Walk<'a> {
    options: &'a Options,
    operands: std::slice::Iter<'a, Vec<u8>>,
    /// With no operands, the one input that is implied is yet to come.
    implied: bool,
    stack: Vec<Directory>,
    path: Vec<u8>,
}

impl<'a> Walk<'a> {
    pub fn new(operands: &'a [Vec<u8>], options: &'a Options) -> Self {
        Walk {
            options,
            operands: operands.iter(),
            implied: operands.is_empty(),
            stack: Vec::new(),
            path: Vec::new(),
        }
    }

    /// What to do about `name`, whose path is `self.path`. `None` if it is skipped or entered.
    fn visit(&mut self, name: CString, listed_as: FileType) -> io::Result<Option<Kind>> {
        let Options {
            directories,
            devices,
            follow_links,
            ref files,
            ref folders,
        } = *self.options;
        let directory = self.stack.last().map(Directory::fd).transpose()?.cloned();
        let (named, parent) = (
            directory.is_none(),
            directory.as_ref().map_or(CWD, |fd| fd.as_fd()),
        );
        let follow = named || follow_links;
        let (mut kind, mut size) = (listed_as, 0);
        if listed_as == FileType::Unknown || listed_as == FileType::Symlink && follow {
            match rustix::fs::statat(
                parent,
                &name,
                if follow {
                    AtFlags::empty()
                } else {
                    AtFlags::SYMLINK_NOFOLLOW
                },
            ) {
                Ok(stat) => {
                    (kind, size) = (FileType::from_raw_mode(stat.st_mode), stat.st_size as u64)
                }
                Err(_) if !named && files.skips(&name) => return Ok(None),
                Err(error) => return Err(error.into()),
            }
        }
        let reads_devices = devices == Devices::Read || devices == Devices::ReadIfNamed && follow;
        match kind {
            FileType::Directory if directories == Directories::Skip || folders.skips(&name) => {
                Ok(None)
            }
            FileType::Directory if directories == Directories::Recurse => {
                let through_link = follow && listed_as != FileType::Directory;
                self.enter(parent, &name, through_link)
            }
            FileType::Symlink => Ok(None),
            _ if kind != FileType::Directory
                && (files.skips(&name) || kind != FileType::RegularFile && !reads_devices) =>
            {
                Ok(None)
            }
            _ => Ok(Some(Kind::File(Location {
                directory,
                name,
                follow,
                regular: kind == FileType::RegularFile,
                size,
            }))),
        }
    }

    fn enter(
        &mut self,
        parent: impl AsFd,
        name: &CStr,
        through_link: bool,
    ) -> io::Result<Option<Kind>> {
        let stem = self
            .path
            .iter()
            .rposition(|&byte| byte != b'/')
            .map_or(0, |last| last + 1);
        let directory = Directory::open(
            parent,
            name,
            through_link,
            stem + usize::from(!self.path.is_empty()),
        )?;
        if self
            .stack
            .iter()
            .any(|above| above.identity == directory.identity)
        {
            return Ok(Some(Kind::Loop));
        }
        self.path.push(b'/');
        self.stack.push(directory);
        if let Some(far) = self.stack.len().checked_sub(OPEN_LEVELS + 1)
            && self.stack[far + 1].under_parent
        {
            self.stack[far].close();
        }
        Ok(None)
    }

    /// Takes one step, which may or may not give an entry. `None` at the end.
    fn step(&mut self) -> Option<io::Result<Option<Kind>>> {
        if let Some(directory) = self.stack.last_mut() {
            self.path.truncate(directory.path_length);
            return Some(match directory.next() {
                Ok(Some((name, kind))) => {
                    self.path.extend_from_slice(name.to_bytes());
                    self.visit(name, kind)
                }
                end => {
                    if let (Some(child), Some(parent)) = (self.stack.pop(), self.stack.last_mut()) {
                        parent.reopen(&child);
                    }
                    self.path.pop();
                    end.map(|_| None)
                }
            });
        }
        self.path.clear();
        Some(
            match (std::mem::take(&mut self.implied), self.options.directories) {
                (true, Directories::Recurse) => self.enter(CWD, c".", true),
                (true, _) => Ok(Some(Kind::Stdin)),
                (false, _) => match self.operands.next()? {
                    operand if operand == b"-" => Ok(Some(Kind::Stdin)),
                    operand => {
                        self.path.clone_from(operand);
                        CString::new(operand.clone())
                            .map_err(io::Error::from)
                            .and_then(|name| self.visit(name, FileType::Unknown))
                    }
                },
            },
        )
    }
}

impl Iterator for Walk<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some(kind) = self
                .step()?
                .unwrap_or_else(|error| Some(Kind::Failed(error)))
            {
                return Some(Entry {
                    path: self.path.clone(),
                    named: self.stack.is_empty(),
                    kind,
                });
            }
        }
    }
}
