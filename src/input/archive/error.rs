//! What can be wrong with an archive. An `offset` counts its bytes, after any decompression.

use crate::input::decode::CodecError;
use crate::input::lookahead::Lookahead;
use std::io::{self, Read};

#[derive(Debug, thiserror::Error)]
pub enum ArchiveError {
    #[error("the {format} archive is cut short at byte {offset}")]
    CutShort { format: &'static str, offset: u64 },
    #[error("the archive passes the limit of {limit} archives within one another")]
    TooDeep { limit: usize },
    #[error("the {format} archive has a damaged header at byte {offset}")]
    BadHeader { format: &'static str, offset: u64 },
    #[error("the tar header at byte {offset} passes the limit of {} MiB", limit >> 20)]
    HeaderTooLong { offset: u64, limit: usize },
    #[error("the map of the sparse member is damaged, or passes the limit of {limit} holes")]
    BadSparseMap { limit: usize },
    #[error("the member is encrypted")]
    Encrypted,
    #[error("the member is compressed with {method}, which sgrep cannot read in a zip archive")]
    UnknownMethod { method: String },
    #[error("cannot read the member near byte {offset} of the zip archive: {cause}")]
    Unreadable { offset: u64, cause: CodecError },
    #[error("the member is damaged: its checksum is wrong")]
    WrongChecksum,
    #[error("the member is listed in the zip archive, but its header is damaged")]
    LostMember,
    #[error("the zip archive lists {listed} members, and only {found} were found")]
    LostMembers { listed: u64, found: u64 },
    #[error("the zip archive's list of members is damaged")]
    BadDirectory,
    #[error("the zip archive is damaged: its members do not have the checksums that it lists")]
    DirectoryDisagrees,
}

impl From<ArchiveError> for io::Error {
    fn from(error: ArchiveError) -> io::Error {
        io::Error::other(error)
    }
}

/// The error for a truncated archive, at the end of `input`. A failed read is reported instead, if
/// that is why it ended.
pub fn cut_short<R: Read>(input: &mut Lookahead<R>, format: &'static str) -> io::Error {
    input.skip(u64::MAX);
    let offset = input.position();
    input.error_or(ArchiveError::CutShort { format, offset })
}
