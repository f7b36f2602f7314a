//! Finds the indicators in one refanged line of a feed, and gives each in its plain form.

use super::network::network_at;
use super::refang::refang;
use super::url::{self, Delimiters, PathContext};
use crate::syntax::indicator::address::{self, Padding};
use crate::syntax::indicator::{HASH_LENGTHS, Kind, escape, host, skip_port};
use std::io::Write;
use std::net::IpAddr;
use std::ops::Range;

/// The most bytes in one label of a host name.
const LONGEST_LABEL: usize = 63;
/// Top-level domains that are also file extensions. A malware sample is often named by its hash.
const FILE_EXTENSIONS: [&str; 9] = ["app", "cab", "md", "mov", "pl", "py", "sh", "so", "zip"];

/// An indicator in a line.
pub struct IndicatorMatch {
    pub kind: Kind,
    /// Its bytes in the line, including what its plain form drops, such as a scheme or a port.
    pub range: Range<usize>,
}

/// The first indicator in a refanged line.
pub fn first(line: &[u8]) -> Option<IndicatorMatch> {
    Extractor::new(line, Delimiters::default()).next(&mut Vec::new())
}

/// Whether a cell is one indicator and nothing else, defanged or not.
pub fn is_indicator(cell: &[u8]) -> bool {
    let mut buffer = Vec::new();
    let cell = refang(cell, &mut buffer);
    first(cell).is_some_and(|found| found.range == (0..cell.len()))
}

/// Whether a cell is an IP address to which a hosts file sends blocked domains, such as `0.0.0.0`.
pub fn is_sinkhole(cell: &[u8]) -> bool {
    address::parse(cell).is_some_and(is_local)
}

/// Every machine has these IP addresses, so they are never IOCs.
fn is_local(address: IpAddr) -> bool {
    address.is_loopback() || address.is_unspecified()
}

/// Extracts the indicators of one line, from left to right.
pub struct Extractor<'a> {
    line: &'a [u8],
    delimiters: Delimiters,
    /// Where the search resumes.
    at: usize,
    /// The end of the last indicator.
    taken_to: usize,
    /// The ends of the last name that was tried as a host, and of the last run that was tried as
    /// an IPv6 address.
    name_seen_to: usize,
    ipv6_seen_to: usize,
    /// The last scheme, from its start to that of its host.
    scheme: Option<Range<usize>>,
}

impl<'a> Extractor<'a> {
    pub fn new(line: &'a [u8], delimiters: Delimiters) -> Self {
        Extractor {
            line,
            delimiters,
            at: 0,
            taken_to: 0,
            name_seen_to: 0,
            ipv6_seen_to: 0,
            scheme: None,
        }
    }

    /// Finds the next indicator, and replaces `plain` with its plain form.
    pub fn next(&mut self, plain: &mut Vec<u8>) -> Option<IndicatorMatch> {
        while self.at < self.line.len() {
            let start = self.at;
            let found = if self.line[start] == b':' {
                self.after_colon(start, plain)
            } else {
                self.word(start, plain)
            };
            if let Some(found) = found {
                return Some(found);
            }
        }
        None
    }

    /// Tries a colon as part of a URL scheme or an IPv6 address, and advances.
    fn after_colon(&mut self, colon: usize, plain: &mut Vec<u8>) -> Option<IndicatorMatch> {
        let line = self.line;
        self.at = colon + 1;
        if line[colon..].starts_with(b"://") {
            let start = url::scheme_start(line, colon);
            self.at = url::skip_user(line, colon + 3);
            self.scheme = Some(start..self.at);
            return None;
        }
        if colon < self.ipv6_seen_to {
            return None;
        }
        let run = address::ipv6_run(line, colon);
        self.ipv6_seen_to = run.end;
        let start = match line[run.clone()] {
            // In `C2:2001:db8::7`, the first group is a caption. No allocated IPv6 address starts
            // that way.
            [b'A'..=b'F' | b'a'..=b'f', _, b':', b'2', _, _, _, b':', ..] => run.start + 3,
            _ => run.start,
        };
        let (address, mut range) = address::ipv6_in(line, start.max(self.taken_to)..run.end)?;
        if line[..range.start].ends_with(b"[") && line[range.end..].starts_with(b"]") {
            range = range.start - 1..range.end + 1;
        }
        self.address(address.into(), range, plain)
    }

    /// Tries each kind of indicator at `start`, and advances to the next run of letters and digits.
    fn word(&mut self, mut start: usize, plain: &mut Vec<u8>) -> Option<IndicatorMatch> {
        let line = self.line;
        // Refanging has decoded JSON's escapes, so a remaining backslash can only start `\xNN`.
        if (!line[..start].ends_with(b"\\") || line[start] == b'x')
            && let Some(end) = escape::separator_end(line, start)
        {
            start = end;
        }
        let Some(length) = host::label_character_at(line, start) else {
            self.at = start + usize::from(start == self.at);
            return None;
        };
        if start >= self.name_seen_to
            && line[start] != b'-'
            && let Some(found) = self.name(start, plain)
        {
            return Some(found);
        }

        let letters = line[start..].iter();
        let letters = letters.take_while(|byte| byte.is_ascii_alphanumeric());
        let run = start..start + letters.count();
        self.at = run.end.max(start + length);
        if address::is_first_number(line, start)
            && let Some((address, end)) = address::ipv4_at(line, start, Padding::Allowed)
        {
            return self.address(address.into(), start..end, plain);
        }
        self.hash(run, plain)
    }

    /// Tries an email address, a host name or a URL at the start of a name.
    fn name(&mut self, start: usize, plain: &mut Vec<u8>) -> Option<IndicatorMatch> {
        let line = self.line;
        self.name_seen_to = host::name_end(line, start);
        if matches!(line.get(self.name_seen_to), Some(b'@' | b'+'))
            && self.scheme_before(start).is_none()
            && let Some(found) = self.email(start, plain)
        {
            return Some(found);
        }

        let name = host_within(line, start..self.name_seen_to, plain)?;
        let label = name.start..host::label_end(line, name.start);
        let extension = &line[label.end + 1..name.end];
        let is_extension = |known: &&str| known.as_bytes().eq_ignore_ascii_case(extension);
        if label.len() > LONGEST_LABEL {
            return None;
        }
        if label.start >= self.taken_to
            && FILE_EXTENSIONS.iter().any(is_extension)
            && let Some(hash) = self.hash(label, plain)
        {
            // The name is taken as a host too, by the next call.
            self.at = start;
            self.name_seen_to = start;
            return Some(hash);
        }

        plain.clear();
        host::push_lowercase(&line[name.clone()], plain);
        let wildcard = ["*.", "."]
            .into_iter()
            .find(|mark| line[..name.start].ends_with(mark.as_bytes()));
        let start = name.start - wildcard.map_or(0, str::len);
        let end = name.end + usize::from(line[name.end..].starts_with(b"."));
        Some(self.with_path(Kind::Host, start..end, plain))
    }

    fn email(&mut self, start: usize, plain: &mut Vec<u8>) -> Option<IndicatorMatch> {
        let line = self.line;
        let at_sign = host::mailbox_end(line, start)?;
        if line.get(at_sign) != Some(&b'@') {
            return None;
        }
        let name = at_sign + 1..host::name_end(line, at_sign + 1);
        let name = host_within(line, name, plain).filter(|name| name.start == at_sign + 1)?;
        plain.clear();
        host::push_lowercase(&line[start..name.end], plain);
        Some(self.take(Kind::Email, start..name.end))
    }

    /// Takes an IP address, or the network or the URL that it starts.
    fn address(
        &mut self,
        address: IpAddr,
        range: Range<usize>,
        plain: &mut Vec<u8>,
    ) -> Option<IndicatorMatch> {
        plain.clear();
        if self.scheme_before(range.start).is_none()
            && let Some((network, end)) = network_at(self.line, address, range.end)
        {
            plain.extend_from_slice(network.as_bytes());
            return Some(self.take(Kind::Network, range.start..end));
        }
        let address = address.to_canonical();
        // Writing to memory cannot fail.
        let _ = write!(plain, "{address}");
        let host_length = plain.len();
        let found = self.with_path(Kind::Address, range, plain);
        if found.kind == Kind::Url && address.is_ipv6() {
            plain.insert(host_length, b']');
            plain.insert(0, b'[');
        }
        (!is_local(address)).then_some(found)
    }

    /// Takes the host name or IP address that is in `plain`, as a URL if a path follows it.
    fn with_path(&mut self, kind: Kind, host: Range<usize>, plain: &mut Vec<u8>) -> IndicatorMatch {
        let line = self.line;
        let scheme = self.scheme_before(host.start);
        let start = scheme.unwrap_or(host.start);
        let slash = skip_port(line, host.end);
        // dnsmasq writes `address=/example.com/0.0.0.0`.
        if line.get(slash) != Some(&b'/') || line[..start].ends_with(b"=/") {
            return self.take(kind, start..slash);
        }
        let context = PathContext {
            before: &line[..start],
            rest: &line[slash..],
            delimiters: self.delimiters,
        };
        let path = &line[slash..slash + context.path_length(starts_indicator)];
        let range = start..slash + path.len();
        let is_protocol = |name: &str| path.eq_ignore_ascii_case(name.as_bytes());
        if path == b"/" || (scheme.is_none() && ["/tcp", "/udp"].into_iter().any(is_protocol)) {
            return self.take(kind, range);
        }
        // A report may list IP addresses as `192.0.2.7/192.0.2.8`.
        let mut parts = path[1..].split(|&byte| byte == b'/');
        if scheme.is_none() && kind == Kind::Address && parts.all(is_ipv4) {
            return self.take(kind, start..slash);
        }
        plain.extend_from_slice(path);
        self.take(Kind::Url, range)
    }

    /// Takes the first whole run of hexadecimal digits in `word` that is as long as a hash.
    fn hash(&mut self, word: Range<usize>, plain: &mut Vec<u8>) -> Option<IndicatorMatch> {
        let mut start = word.start;
        for run in self.line[word].split(|byte| !byte.is_ascii_hexdigit()) {
            if HASH_LENGTHS.contains(&run.len()) {
                plain.clear();
                host::push_lowercase(run, plain);
                return Some(self.take(Kind::Hash, start..start + run.len()));
            }
            start += run.len() + 1;
        }
        None
    }

    /// Where the scheme starts, if the host at `host_start` has one.
    fn scheme_before(&self, host_start: usize) -> Option<usize> {
        let scheme = self.scheme.as_ref()?;
        (scheme.end == host_start).then_some(scheme.start)
    }

    fn take(&mut self, kind: Kind, range: Range<usize>) -> IndicatorMatch {
        // An IPv6 address may end before the colon that led to it.
        self.at = if kind == Kind::Hash {
            range.end
        } else {
            self.at.max(range.end)
        };
        self.taken_to = range.end;
        IndicatorMatch { kind, range }
    }
}

fn is_ipv4(text: &[u8]) -> bool {
    address::ipv4_at(text, 0, Padding::Allowed).is_some_and(|(_, end)| end == text.len())
}

/// The host name in `name`, without trailing dashes or Markdown's underscores for emphasis.
fn host_within(line: &[u8], name: Range<usize>, scratch: &mut Vec<u8>) -> Option<Range<usize>> {
    let mut start = name.start;
    let mut end = host::trim_dashes(line, name.end).max(start);
    while start < end && line[end - 1] == b'_' {
        end -= 1;
        start += usize::from(start < end && line[start] == b'_');
    }
    host::is_host(&line[start..end], scratch).then_some(start..end)
}

/// Whether `text`, which follows a comma in a URL, is the next item of a list.
fn starts_indicator(text: &[u8]) -> bool {
    // The part before any slash is enough to tell, and has no path whose end must be found in turn.
    let slash = memchr::memchr(b'/', text).unwrap_or(text.len());
    let has_scheme = text[..slash].ends_with(b":") && text[slash..].starts_with(b"//");
    has_scheme || first(&text[..slash]).is_some_and(|found| found.range.start == 0)
}
