//! Turns operands into the files to search, in the order in which GNU grep would search them.
//!
//! The walk is depth first. It opens each file relative to its directory with `openat`, so a path
//! may be of any length.
//!
//! `directory` lists one directory, `entry` is what the walk yields, and `options` says what it
//! skips.

mod directory;
mod entry;
mod options;

pub use entry::{Kind, Location, WalkEntry};
pub use options::{Devices, Directories, Options};

use directory::{Child, Directory};
use options::Links;
use rustix::fd::{AsFd, BorrowedFd};
use rustix::fs::{CWD, FileType};
use std::ffi::{CStr, CString};
use std::io;

/// Directories further than this above the walk are closed.
const OPEN_LEVELS: usize = 16;

/// The suffixes that gzip tries, in this order, when a file does not exist.
const GZIP_SUFFIXES: [&str; 4] = [".gz", ".z", "-z", ".Z"];

/// What visiting a name gives. It is `None` if the name was skipped, or is a directory that the
/// walk has entered.
type Visited = io::Result<Option<Kind>>;

/// An iterator over the inputs that the operands name or contain.
pub struct Walk<'a> {
    options: &'a Options,
    operands: std::slice::Iter<'a, Vec<u8>>,
    /// There are no operands, and the one input that this implies is yet to be visited.
    default_input_pending: bool,
    /// The directories that the walk is inside, the innermost last.
    stack: Vec<Directory>,
    /// The path of what is being visited, as it is shown.
    path: Vec<u8>,
}

impl Iterator for Walk<'_> {
    type Item = WalkEntry;

    fn next(&mut self) -> Option<WalkEntry> {
        loop {
            let kind = match self.step()? {
                Ok(Some(kind)) => kind,
                Ok(None) => continue,
                Err(error) => Kind::Failed(error),
            };
            return Some(WalkEntry {
                path: self.path.clone(),
                is_operand: self.stack.is_empty(),
                kind,
            });
        }
    }
}

impl<'a> Walk<'a> {
    pub fn new(operands: &'a [Vec<u8>], options: &'a Options) -> Self {
        Walk {
            options,
            operands: operands.iter(),
            default_input_pending: operands.is_empty(),
            stack: Vec::new(),
            path: Vec::new(),
        }
    }

    /// Visits the next name in the innermost directory, or else the next operand. Returns `None`
    /// when the walk is over.
    fn step(&mut self) -> Option<Visited> {
        if let Some(directory) = self.stack.last_mut() {
            self.path.truncate(directory.path_length);
            let visit = match directory.next_child() {
                Ok(Some(child)) => self.visit_child(child),
                end_or_error => {
                    self.leave();
                    end_or_error.map(|_| None)
                }
            };
            return Some(visit);
        }
        self.path.clear();
        if self.default_input_pending {
            self.default_input_pending = false;
            return Some(self.visit_default_input());
        }
        let operand = self.operands.next()?;
        Some(self.visit_operand(operand))
    }

    /// Visits standard input or, with `-r`, the working directory. That has an empty path, so that
    /// its files are shown without `./`.
    fn visit_default_input(&mut self) -> Visited {
        if self.options.directories == Directories::Recurse {
            self.enter(CWD, c".", Links::Follow)
        } else {
            Ok(Some(Kind::Stdin))
        }
    }

    fn visit_operand(&mut self, operand: &[u8]) -> Visited {
        if operand == b"-" {
            return Ok(Some(Kind::Stdin));
        }
        self.path.extend_from_slice(operand);
        let visit = self.visit(CString::new(operand)?, FileType::Unknown);
        if self.options.tries_gzip_suffixes && is_not_found(&visit) {
            for suffix in GZIP_SUFFIXES {
                let name = CString::new([operand, suffix.as_bytes()].concat())?;
                let visit = self.visit(name, FileType::Unknown);
                if !is_not_found(&visit) {
                    return visit;
                }
            }
        }
        visit
    }

    fn visit_child(&mut self, child: Child) -> Visited {
        self.path.extend_from_slice(child.name.to_bytes());
        self.visit(child.name, child.file_type)
    }

    /// Decides whether to skip, enter or search `name`, whose path is `self.path`. `listed_as` is
    /// its type according to its directory's listing.
    fn visit(&mut self, name: CString, listed_as: FileType) -> Visited {
        let options = self.options;
        let directory = match self.stack.last() {
            Some(directory) => Some(directory.fd()?.clone()),
            None => None,
        };
        let parent = directory.as_ref().map_or(CWD, |fd| fd.as_fd());
        let is_operand = directory.is_none();
        let links = if is_operand || options.follow_links {
            Links::Follow
        } else {
            Links::Refuse
        };

        let Metadata { file_type, size } = match metadata(parent, &name, listed_as, links) {
            Ok(metadata) => metadata,
            // An excluded name in a directory is not an error, even if it is a broken link.
            Err(_) if !is_operand && options.file_rules.skips(&name) => return Ok(None),
            Err(error) => return Err(error),
        };
        if options.skips(&name, file_type, links) {
            return Ok(None);
        }
        if file_type == FileType::Directory && options.directories == Directories::Recurse {
            // It was listed as a directory, so do not follow a link that has replaced it since.
            let links = if listed_as == FileType::Directory {
                Links::Refuse
            } else {
                links
            };
            return self.enter(parent, &name, links);
        }
        Ok(Some(Kind::File(Location {
            is_wanted: !options.yields_excluded_files || !options.file_rules.skips(&name),
            directory,
            name,
            links,
            regular: file_type == FileType::RegularFile,
            size,
        })))
    }

    /// Makes `name`, whose path is `self.path`, the innermost directory, unless the walk is inside
    /// it already.
    fn enter(&mut self, parent: BorrowedFd, name: &CStr, links: Links) -> Visited {
        let directory = Directory::open(parent, name, links, length_with_one_slash(&self.path))?;
        if self.stack.iter().any(|above| above.id == directory.id) {
            return Ok(Some(Kind::Loop));
        }
        self.path.push(b'/');
        self.stack.push(directory);
        // A directory can be closed only if `..` of the next one down will lead back to it.
        if let Some(far) = self.stack.len().checked_sub(OPEN_LEVELS + 1)
            && self.stack[far + 1].under_parent
        {
            self.stack[far].close();
        }
        Ok(None)
    }

    /// Leaves the innermost directory. `self.path` loses its slash, and so names that directory in
    /// any error.
    fn leave(&mut self) {
        let left = self.stack.pop();
        if let Some(child) = left
            && let Some(parent) = self.stack.last_mut()
        {
            parent.reopen(&child);
        }
        self.path.pop();
    }
}

fn is_not_found(visit: &Visited) -> bool {
    matches!(visit, Err(error) if error.kind() == io::ErrorKind::NotFound)
}

/// What the walk needs to know about a file.
struct Metadata {
    file_type: FileType,
    /// Zero if `stat` was not called.
    size: u64,
}

/// Calls `stat` only if the type in the directory's listing (`d_type`) is not enough.
fn metadata(
    parent: BorrowedFd,
    name: &CStr,
    listed_as: FileType,
    links: Links,
) -> io::Result<Metadata> {
    let is_link_to_follow = listed_as == FileType::Symlink && links == Links::Follow;
    if listed_as != FileType::Unknown && !is_link_to_follow {
        return Ok(Metadata {
            file_type: listed_as,
            size: 0,
        });
    }
    let stat = rustix::fs::statat(parent, name, links.stat_flags())?;
    Ok(Metadata {
        file_type: FileType::from_raw_mode(stat.st_mode),
        size: stat.st_size as u64,
    })
}

/// The length that `path` has once it ends in exactly one slash. An empty path stays empty.
fn length_with_one_slash(path: &[u8]) -> usize {
    if path.is_empty() {
        return 0;
    }
    let slashes = path.iter().rev().take_while(|&&byte| byte == b'/').count();
    path.len() - slashes + 1
}
