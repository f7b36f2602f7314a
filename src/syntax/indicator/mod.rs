//! How indicators of compromise (IOCs) are written, and where each kind starts and ends.
//!
//! Feeds are read (`list/indicators`) and text is searched (`matcher/indicators`) by these same
//! rules. Each rule looks only a bounded distance ahead and behind, so that text can be searched in
//! chunks.

pub mod address;
pub mod escape;
pub mod host;

/// The lengths in hexadecimal digits of MD5, SHA-1, SHA-256 and SHA-512.
pub const HASH_LENGTHS: [usize; 4] = [32, 40, 64, 128];

/// The kinds of indicator, each with its *plain form*: the normalised spelling that serves as its
/// pattern and its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `192.0.2.7` or `2001:db8::7`.
    Address,
    /// `192.0.2.0/24`, `2001:db8::/32` or `192.0.2.7-192.0.2.99`.
    Network,
    /// `example.com`, in lower case.
    Host,
    /// `example.com/Path` or `[2001:db8::7]/Path`, with no scheme and no port.
    Url,
    /// `bob@example.com`, in lower case.
    Email,
    /// Hexadecimal digits, in lower case.
    Hash,
}

impl Kind {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Address => "address",
            Kind::Network => "network",
            Kind::Host => "host",
            Kind::Url => "url",
            Kind::Email => "email",
            Kind::Hash => "hash",
        }
    }
}

/// The host and the path of a URL in its plain form. The path starts with its slash.
pub fn split_url(url: &[u8]) -> (&[u8], &[u8]) {
    url.split_at(memchr::memchr(b'/', url).unwrap_or(url.len()))
}

/// Where a port such as `:8080` ends, if one starts at `at`, and otherwise `at`.
pub fn skip_port(text: &[u8], at: usize) -> usize {
    if text.get(at) != Some(&b':') {
        return at;
    }
    match address::number_at(text, at + 1, address::PORT_DIGITS) {
        Some((_, end)) => end,
        None => at,
    }
}
