//! Parses a network after its first IP address: a CIDR prefix, a netmask or a range.

use crate::list::table::rows;
use crate::syntax::indicator::address::{self, Network, Padding};
use crate::syntax::indicator::host;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

/// The most digits in a CIDR prefix length.
const PREFIX_DIGITS: usize = 3;
/// After an IP address with host bits set, a shorter prefix is taken for a URL path, as in
/// `192.0.2.7/1`.
const SHORTEST_LOOSE_PREFIX: u32 = 8;
/// The prefix length of IPv4-mapped IPv6 addresses, `::ffff:0:0/96`.
const MAPPED_BITS: u32 = 96;

/// The plain form of the network that `first` and the text at `at` make, and where it ends.
pub fn network_at(line: &[u8], first: IpAddr, at: usize) -> Option<(String, usize)> {
    match line[at..] {
        [b'/', ..] => with_prefix(line, first, at + 1),
        [b' ', b'/', ..] => with_prefix(line, first, at + 2),
        // Routers put a netmask after a space. It counts only if the IP address has no host bits
        // set.
        [b' ' | b'\t', b'2', b'5', b'5', b'.', ..] => with_prefix(line, first, at + 1)
            .filter(|(network, _)| network.starts_with(&format!("{first}/"))),
        _ => range(line, first.to_canonical(), at).or_else(|| short_range(line, first, at)),
    }
}

/// Reads the `-99` of `192.0.2.7-99`, at `at`.
fn short_range(line: &[u8], first: IpAddr, at: usize) -> Option<(String, usize)> {
    let (IpAddr::V4(first), Some(b'-')) = (first, line.get(at)) else {
        return None;
    };
    let (number, end) = address::number_at(line, at + 1, address::OCTET_DIGITS)?;
    let mut octets = first.octets();
    octets[3] = u8::try_from(number).ok()?;
    let last = Ipv4Addr::from(octets);
    let is_whole = host::name_end(line, end) == end;
    (is_whole && first < last).then(|| (format!("{first}-{last}"), end))
}

/// Reads the `24` or the `255.255.255.0` at `at`.
fn with_prefix(line: &[u8], mut first: IpAddr, at: usize) -> Option<(String, usize)> {
    let (mut length, end) = match address::ipv4_at(line, at, Padding::Allowed) {
        Some((mask, end)) => {
            let mask = mask.to_bits();
            (mask.leading_ones() == mask.count_ones()).then_some((mask.count_ones(), end))?
        }
        None => address::number_at(line, at, PREFIX_DIGITS)?,
    };
    let is_in_path = |byte: &u8| byte.is_ascii_alphanumeric() || b"/?_%".contains(byte);
    if line.get(end).is_some_and(is_in_path) || host::has_next_label(line, end) {
        return None;
    }
    if first.to_canonical() != first && length >= MAPPED_BITS {
        first = first.to_canonical();
        length -= MAPPED_BITS;
    }
    let network = Network::with_prefix(first, length)?;
    let is_network = network.first == first || length >= SHORTEST_LOOSE_PREFIX;
    is_network.then(|| (format!("{}/{length}", network.first), end))
}

/// Reads the `-192.0.2.99` at `at`.
///
/// Two IP addresses with spaces between them may have nothing to do with each other. They are a
/// range only if they are close and have a dash between them, or run from a `.0` to a `.255`, as
/// whois and DShield write them.
fn range(line: &[u8], first: IpAddr, at: usize) -> Option<(String, usize)> {
    const LONGEST_GAP: usize = " – ".len();
    let gap = line[at..].iter().take(LONGEST_GAP);
    let gap = &line[at..at + gap.take_while(|byte| !byte.is_ascii_hexdigit()).count()];
    let separator = rows::trim(gap);
    let is_dash = separator == b"-" || separator == "–".as_bytes();
    if gap.is_empty() || !(is_dash || separator.is_empty() || separator == b",") {
        return None;
    }
    let start = at + gap.len();
    let is_joined = is_dash && separator == gap;
    let (last, end) = match first {
        IpAddr::V4(first) => {
            let (last, end) = address::ipv4_at(line, start, Padding::Allowed)?;
            let is_close = first.octets()[..2] == last.octets()[..2];
            let is_whole = first.octets()[3] == 0 && last.octets()[3] == u8::MAX;
            let is_spaced_range = if is_dash {
                is_close || is_whole
            } else {
                is_close && is_whole
            };
            (is_joined || is_spaced_range).then_some((IpAddr::V4(last), end))?
        }
        IpAddr::V6(_) if is_joined => ipv6_at(line, start).map(|(last, end)| (last.into(), end))?,
        IpAddr::V6(_) => return None,
    };
    (first < last).then(|| (format!("{first}-{last}"), end))
}

fn ipv6_at(line: &[u8], start: usize) -> Option<(Ipv6Addr, usize)> {
    let (address, range) = address::ipv6_in(line, address::ipv6_run(line, start))?;
    (range.start == start).then_some((address, range.end))
}
