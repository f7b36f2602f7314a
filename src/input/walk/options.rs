//! The settings of a walk, and which files they skip.

use crate::input::names::NameRules;
use rustix::fs::{AtFlags, FileType, OFlags};
use std::ffi::CStr;

/// What to do with a directory: `-d`, `-r` and `-R`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Directories {
    /// Treat it as a file, which fails when it is read.
    #[default]
    Read,
    Skip,
    Recurse,
}

/// What to do with a device, a FIFO or a socket: `-D`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Devices {
    /// Read it if it is an operand, or anywhere with `-R`.
    #[default]
    ReadIfNamed,
    Read,
    Skip,
}

/// What to do if one particular name is a symbolic link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Follow,
    Refuse,
}

impl Links {
    pub fn open_flags(self) -> OFlags {
        match self {
            Links::Follow => OFlags::empty(),
            Links::Refuse => OFlags::NOFOLLOW,
        }
    }

    pub fn stat_flags(self) -> AtFlags {
        match self {
            Links::Follow => AtFlags::empty(),
            Links::Refuse => AtFlags::SYMLINK_NOFOLLOW,
        }
    }
}

/// Which files a walk yields.
#[derive(Default)]
pub struct Options {
    pub directories: Directories,
    pub devices: Devices,
    /// Whether links inside directories are followed: `-R`. An operand is always followed.
    pub follow_links: bool,
    /// `--include`, `--exclude` and `--exclude-from`.
    pub file_rules: NameRules,
    /// `--exclude-dir`.
    pub directory_rules: NameRules,
    /// Whether a regular file that those rules exclude is yielded, in case it is an archive.
    pub yields_excluded_files: bool,
    /// Whether `a.log` stands for `a.log.gz` if only that is there, as it does to `zgrep`.
    pub tries_gzip_suffixes: bool,
}

impl Options {
    /// Whether `name` is neither searched nor entered. For a link that is followed, `file_type` is
    /// that of its target.
    pub(super) fn skips(&self, name: &CStr, file_type: FileType, links: Links) -> bool {
        match file_type {
            FileType::Directory => {
                self.directories == Directories::Skip || self.directory_rules.skips(name)
            }
            // A followed link leads to a link only as `/dev/stdin` does when that is closed.
            FileType::Symlink => links == Links::Refuse,
            FileType::RegularFile => !self.yields_excluded_files && self.file_rules.skips(name),
            _ => self.file_rules.skips(name) || !self.reads_devices(links),
        }
    }

    fn reads_devices(&self, links: Links) -> bool {
        match self.devices {
            Devices::Read => true,
            Devices::ReadIfNamed => links == Links::Follow,
            Devices::Skip => false,
        }
    }
}
