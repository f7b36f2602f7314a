//! The interface to an archive of any format.

use std::io::{self, Read};

/// Reading gives the bytes of the current member.
pub trait Archive: Read {
    /// Skips the rest of the current member, and advances to the next one that is a file. After an
    /// error, the archive cannot be read any further.
    fn next_member(&mut self) -> io::Result<Next>;
}

pub enum Next {
    /// A member with this name can now be read.
    Member(Vec<u8>),
    /// The member with this name has the data of an earlier one.
    HardLink {
        name: Vec<u8>,
        target: Vec<u8>,
    },
    /// The member with this name cannot be read, but the next may be.
    BadMember(Vec<u8>, io::Error),
    /// Part of the archive cannot be read, but there may be members after it.
    Error(io::Error),
    End,
}
