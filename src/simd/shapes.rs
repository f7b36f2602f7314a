//! The prefilter for indicators (IOCs): marks the bytes that may be part of one.
//!
//! Every IP address, host name and hash has an *anchor* somewhere in it. Each vector is examined
//! alone, so a byte beyond its edge is assumed to complete an anchor. That can give false
//! positives, but no misses.

use super::isa::{Isa, Kernel, WIDTH};
use super::level::Level;

/// The anchors among 64 bytes, with a bit for each byte.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Anchors {
    /// The first of three dots that each lie between digits, and are no more than three digits
    /// apart.
    pub ipv4: u64,
    /// The first of two colons, or a colon among eight aligned bytes that are all colons or
    /// hexadecimal digits. An IPv6 address without `::` has 15 such bytes or more.
    pub ipv6: u64,
    /// A dot before a letter.
    pub host: u64,
    /// The first of 16 aligned bytes that are all hexadecimal digits.
    pub hash: u64,
}

/// Replaces `anchors` with those of `text`, 64 bytes to an element.
pub fn find_anchors(level: Level, text: &[u8], anchors: &mut Vec<Anchors>) {
    level.run(FindAnchors { text, anchors });
}

/// The kernel behind [`find_anchors`].
struct FindAnchors<'a> {
    text: &'a [u8],
    anchors: &'a mut Vec<Anchors>,
}

impl Kernel for FindAnchors<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let (whole_vectors, tail) = self.text.as_chunks::<WIDTH>();
        self.anchors.clear();
        for bytes in whole_vectors {
            self.anchors.push(anchors_of(isa, bytes));
        }
        if !tail.is_empty() {
            let mut padded_tail = [b' '; WIDTH];
            padded_tail[..tail.len()].copy_from_slice(tail);
            self.anchors.push(anchors_of(isa, &padded_tail));
        }
    }
}

#[inline(always)]
fn anchors_of<I: Isa>(isa: I, bytes: &[u8; WIDTH]) -> Anchors {
    const EVERY_8TH: u64 = 0x0101_0101_0101_0101;
    const EVERY_16TH: u64 = 0x0001_0001_0001_0001;
    let bytes = isa.load(bytes);
    let dots = isa.equal(bytes, isa.splat(b'.'));
    let colons = isa.equal(bytes, isa.splat(b':'));
    let digits = isa.within(bytes, b'0', b'9');
    let lower_case = isa.or(bytes, isa.splat(0x20));
    let hex_digits = digits | isa.within(lower_case, b'a', b'f');
    // This includes all non-ASCII bytes, and some punctuation.
    let letters = isa.within(bytes, b'A', u8::MAX);

    let number_dots = dots & precedes(digits, 1) & (digits << 1 | 1);
    let last_two_dots = number_dots & precedes_by_octet(number_dots);
    let address_groups = starts_eight(hex_digits | colons) & EVERY_8TH;
    let eight_hex_digits = starts_eight(hex_digits);
    Anchors {
        ipv4: number_dots & precedes_by_octet(last_two_dots),
        // The product spreads each group's bit over its eight bytes.
        ipv6: colons & (precedes(colons, 1) | (address_groups * 0xFF)),
        host: dots & precedes(letters, 1),
        hash: eight_hex_digits & (eight_hex_digits >> 8) & EVERY_16TH,
    }
}

/// The positions that are `distance` before one in `mask`, or before one beyond the vector.
#[inline(always)]
fn precedes(mask: u64, distance: u32) -> u64 {
    !(!mask >> distance)
}

/// The positions that are separated from a later one in `mask` by one to three bytes.
#[inline(always)]
fn precedes_by_octet(mask: u64) -> u64 {
    precedes(mask, 2) | precedes(mask, 3) | precedes(mask, 4)
}

/// The positions at which eight consecutive bits are in `mask`.
#[inline(always)]
fn starts_eight(mask: u64) -> u64 {
    let two = mask & (mask >> 1);
    let four = two & (two >> 2);
    four & (four >> 4)
}
