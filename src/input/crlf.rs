//! Turns CRLF into LF, for blocks and for decoded text alike.

/// Drops each CR that comes before an LF, and returns the new length.
///
/// `before_newline` says whether an LF follows the last of `bytes`.
pub fn drop_carriage_returns(bytes: &mut [u8], before_newline: bool) -> usize {
    let mut read = 0;
    let mut written = 0;
    while let Some(distance) = memchr::memchr(b'\r', &bytes[read..]) {
        let end = read + distance + 1;
        let ends_line = bytes.get(end).map_or(before_newline, |&next| next == b'\n');
        bytes.copy_within(read..end, written);
        written += end - read - usize::from(ends_line);
        read = end;
    }
    bytes.copy_within(read.., written);
    written + bytes.len() - read
}
