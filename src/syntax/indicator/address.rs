//! IPv4 and IPv6 addresses within text, and the networks that they make up.

use bstr::ByteSlice;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::Range;

/// The most digits in a port.
pub const PORT_DIGITS: usize = 5;
/// The most digits in one of the four numbers of an IPv4 address.
pub const OCTET_DIGITS: usize = 3;
/// The longest run of hexadecimal digits and colons that can hold an IPv6 address, with a word
/// before it and a port after.
pub const LONGEST_IPV6_RUN: usize = 52;
/// The most digits in one of the eight groups of an IPv6 address.
const GROUP_DIGITS: usize = 4;

/// The value and the end of the decimal number at `start`, unless it has over `max_digits` digits.
#[inline]
pub fn number_at(text: &[u8], start: usize, max_digits: usize) -> Option<(u32, usize)> {
    let mut value = 0;
    let mut end = start;
    while let Some(digit @ b'0'..=b'9') = text.get(end) {
        if end - start == max_digits {
            return None;
        }
        value = value * 10 + u32::from(digit - b'0');
        end += 1;
    }
    (end > start).then_some((value, end))
}

/// Whether a dot and a digit start at `at`.
#[inline]
fn has_dotted_number(text: &[u8], at: usize) -> bool {
    matches!(text[at..], [b'.', b'0'..=b'9', ..])
}

/// Whether the number at `start` is the first of its dotted numbers.
#[inline]
pub fn is_first_number(text: &[u8], start: usize) -> bool {
    !matches!(text[..start], [.., b'0'..=b'9'] | [.., b'0'..=b'9', b'.'])
}

/// Whether `192.000.002.007` is an IP address. Some feeds pad with zeros so that they sort well. In
/// other text a leading zero may mean octal or mark a version, and `inet_pton` and grepcidr refuse
/// one too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Padding {
    Allowed,
    Refused,
}

/// The IPv4 address at `start`, and where it ends. What comes before `start` is not looked at.
///
/// A fifth number is taken for a port, as tcpdump writes one, or for a timestamp in a file name.
/// Six or more numbers are not an IP address.
#[inline]
pub fn ipv4_at(text: &[u8], start: usize, padding: Padding) -> Option<(Ipv4Addr, usize)> {
    const PADDED_LENGTH: usize = "001.002.003.004".len();
    /// No sixth number is looked for past this many digits, which is enough for nanoseconds.
    const LONGEST_FIFTH: usize = 19;
    let mut octets = [0; 4];
    let mut has_leading_zero = false;
    let mut end = start;
    for (index, octet) in octets.iter_mut().enumerate() {
        if index > 0 {
            if text.get(end) != Some(&b'.') {
                return None;
            }
            end += 1;
        }
        let (value, number_end) = number_at(text, end, OCTET_DIGITS)?;
        *octet = u8::try_from(value).ok()?;
        has_leading_zero |= text[end] == b'0' && number_end > end + 1;
        end = number_end;
    }

    let is_padded = padding == Padding::Allowed && end - start == PADDED_LENGTH;
    // A final letter marks a version.
    if (has_leading_zero && !is_padded) || text.get(end).is_some_and(u8::is_ascii_alphabetic) {
        return None;
    }
    if has_dotted_number(text, end) {
        let fifth = text[end + 1..].iter().take(LONGEST_FIFTH);
        let digits = fifth.take_while(|byte| byte.is_ascii_digit()).count();
        if has_dotted_number(text, end + 1 + digits) {
            return None;
        }
    }
    Some((Ipv4Addr::from(octets), end))
}

/// The hexadecimal digits and colons on both sides of `at`. The run is cut short, on either side,
/// once it is too long to hold an address.
pub fn ipv6_run(text: &[u8], at: usize) -> Range<usize> {
    let is_in_run = |byte: &&u8| byte.is_ascii_hexdigit() || **byte == b':';
    let before = text[..at].iter().rev().take(LONGEST_IPV6_RUN + 1);
    let after = text[at..].iter().take(LONGEST_IPV6_RUN + 1);
    at - before.take_while(is_in_run).count()..at + after.take_while(is_in_run).count()
}

/// The IPv6 address in `run`, which is from [`ipv6_run`], and its range in `text`.
pub fn ipv6_in(text: &[u8], run: Range<usize>) -> Option<(Ipv6Addr, Range<usize>)> {
    const MIN_COLONS_IN_FULL: usize = 6;
    let bytes = &text[run.clone()];
    let is_shortened = bytes.windows(2).any(|pair| pair == b"::");
    if run.len() > LONGEST_IPV6_RUN || (!is_shortened && colons(bytes) < MIN_COLONS_IN_FULL) {
        return None;
    }
    let start = ipv6_start(text, run.clone())?;
    let end = ipv6_end(text, start..run.end)?;
    if let Some(address) = parse_ipv6(&text[start..end]) {
        return Some((address, start..end));
    }

    // Some programs put a port after the address, with no brackets.
    let last_colon = start + text[start..end].rfind_byte(b':')?;
    if number_at(text, last_colon + 1, PORT_DIGITS)?.1 != end {
        return None;
    }
    Some((parse_ipv6(&text[start..last_colon])?, start..last_colon))
}

fn colons(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b':').count()
}

/// Where the IPv6 address starts. This skips the end of a preceding word and its colon, as in
/// `src:2001:db8::1`.
fn ipv6_start(text: &[u8], run: Range<usize>) -> Option<usize> {
    let first_colon = run.start + text[run.clone()].find_byte(b':')?;
    let is_whole_group =
        first_colon - run.start == GROUP_DIGITS && text[run.start].is_ascii_digit();
    let follows_letter = text[..run.start]
        .last()
        .is_some_and(u8::is_ascii_alphabetic);
    if follows_letter && !is_whole_group {
        return Some(first_colon + 1);
    }
    match text[run.clone()] {
        [b':', b':', b':', ..] => Some(run.start + 1),
        [b':', b':', ..] => Some(run.start),
        [b':', ..] => Some(run.start + 1),
        _ => Some(run.start),
    }
}

/// Where the IPv6 address ends. This includes an embedded IPv4 address, and excludes a colon and
/// the start of a following word, as in `2001:db8::1:closed`.
fn ipv6_end(text: &[u8], run: Range<usize>) -> Option<usize> {
    let last_colon = run.start + text[run.clone()].rfind_byte(b':')?;
    if text.get(run.end).is_some_and(u8::is_ascii_alphabetic) {
        return Some(last_colon);
    }
    if let Some((_, end)) = ipv4_at(text, last_colon + 1, Padding::Refused) {
        return Some(end);
    }
    match text[run.clone()] {
        [.., b':', b':'] => Some(run.end),
        [.., b':'] => Some(last_colon),
        _ => Some(run.end),
    }
}

/// Identifiers such as `Face::add` are valid IPv6 addresses. They are rejected because they have no
/// digit and only two parts.
fn parse_ipv6(text: &[u8]) -> Option<Ipv6Addr> {
    if colons(text) == 2 && text != b"::" && !text.iter().any(u8::is_ascii_digit) {
        return None;
    }
    str::from_utf8(text).ok()?.parse().ok()
}

/// The IP addresses from `first` to `last` inclusive, which are both IPv4 or both IPv6.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Network {
    pub first: IpAddr,
    pub last: IpAddr,
}

impl Network {
    /// The CIDR block of the IP addresses that share their first `length` bits with `address`.
    pub fn with_prefix(address: IpAddr, length: u32) -> Option<Network> {
        let (first, last) = match address {
            IpAddr::V4(address) if length <= Ipv4Addr::BITS => {
                let rest = Ipv4Addr::from(u32::MAX.checked_shr(length).unwrap_or(0));
                ((address & !rest).into(), (address | rest).into())
            }
            IpAddr::V6(address) if length <= Ipv6Addr::BITS => {
                let rest = Ipv6Addr::from(u128::MAX.checked_shr(length).unwrap_or(0));
                ((address & !rest).into(), (address | rest).into())
            }
            _ => return None,
        };
        Some(Network { first, last })
    }

    /// Reads the plain form of a network, or of an IP address as a network of one.
    pub fn parse(plain: &[u8]) -> Option<Network> {
        if let Some((address, length)) = plain.split_once_str("/") {
            return Network::with_prefix(parse(address)?, length.to_str().ok()?.parse().ok()?);
        }
        if let Some((first, last)) = plain.split_once_str("-") {
            let first = parse(first)?;
            let last = parse(last)?;
            return Some(Network { first, last });
        }
        let address = parse(plain)?;
        Some(Network {
            first: address,
            last: address,
        })
    }
}

/// Reads the plain form of an IP address, which in a URL may have brackets.
pub fn parse(plain: &[u8]) -> Option<IpAddr> {
    match plain {
        [b'[', inner @ .., b']'] => parse(inner),
        _ => str::from_utf8(plain).ok()?.parse().ok(),
    }
}
