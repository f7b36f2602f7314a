//! The members of a bgzip (BGZF) file.
//!
//! bgzip writes gzip members of at most 64 KiB, each with its length in its header, and an empty
//! one to mark the end. So a member can be found without inflating those before it.

/// The length of a member's header, which holds the member's compressed length (BSIZE).
pub const HEADER_LENGTH: usize = 18;
/// The length of ISIZE, the uncompressed size that ends a member.
pub const SIZE_LENGTH: usize = 4;
/// The greatest uncompressed size of a member.
pub const MAX_UNCOMPRESSED: usize = 64 << 10;

/// A header, no data and a trailer.
const SHORTEST_MEMBER: usize = HEADER_LENGTH + 8;

/// The length of the member that starts `head`, if it is one of bgzip's.
pub fn member_length(head: &[u8]) -> Option<usize> {
    let header: &[u8; HEADER_LENGTH] = head.first_chunk()?;
    let is_bgzip = header.starts_with(b"\x1F\x8B\x08\x04") && header[10..16] == *b"\x06\0BC\x02\0";
    let length = usize::from(u16::from_le_bytes([header[16], header[17]])) + 1;
    (is_bgzip && length >= SHORTEST_MEMBER).then_some(length)
}

/// Inflates whole members, with libdeflate, which is much faster than a streaming decoder.
#[derive(Default)]
pub struct Inflater(libdeflater::Decompressor);

impl Inflater {
    /// Inflates the member that starts `input`, and returns its compressed and uncompressed
    /// lengths. Returns `None` if the member is corrupt, is incomplete, or does not fit in
    /// `output`.
    pub fn inflate(&mut self, input: &[u8], output: &mut [u8]) -> Option<(usize, usize)> {
        let member = input.get(..member_length(input)?)?;
        let size = u32::from_le_bytes(*member.last_chunk()?) as usize;
        let written = self.0.gzip_decompress(member, output.get_mut(..size)?);
        (written.ok()? == size).then_some((member.len(), size))
    }
}
