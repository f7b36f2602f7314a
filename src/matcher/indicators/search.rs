//! Searches one slice for IOCs: parses the IP address, host name or hash around each anchor, and
//! looks it up in the tables.

use super::tables::{Tables, address_key, push_email_key};
use crate::matcher::adapter::lookaround::LocalSearch;
use crate::matcher::{Hit, OnHit};
use crate::simd::shapes::{Anchors, find_anchors};
use crate::simd::{Level, WIDTH, bits};
use crate::syntax::indicator::address::{self, Padding};
use crate::syntax::indicator::{HASH_LENGTHS, escape, host, skip_port};
use std::net::IpAddr;
use std::ops::Range;

/// Anchors are found for this many bytes at a time, so that they stay in the cache.
const STRETCH: usize = 128 * WIDTH;

/// What one thread keeps from slice to slice.
pub struct IocSearch<'a> {
    tables: &'a Tables,
    level: Level,
    anchors: Vec<Anchors>,
    buffers: Buffers,
}

#[derive(Default)]
struct Buffers {
    /// What is being looked up.
    key: Vec<u8>,
    email_key: Vec<u8>,
    /// The unescaped text after a host, and where each of its bytes ends in the haystack.
    path: Vec<u8>,
    path_ends: Vec<usize>,
}

impl<'a> IocSearch<'a> {
    pub fn new(tables: &'a Tables, level: Level) -> Self {
        IocSearch {
            tables,
            level,
            anchors: Vec::new(),
            buffers: Buffers::default(),
        }
    }
}

impl LocalSearch for IocSearch<'_> {
    fn search(&mut self, text: &[u8], starts: Range<usize>, on_hit: &mut OnHit) {
        let mut slice = SliceSearch {
            tables: self.tables,
            text,
            buffers: &mut self.buffers,
            hits: Hits {
                starts: starts.clone(),
                on_hit,
                wanted_from: 0,
            },
            ipv6_seen_to: 0,
            hash_seen_to: 0,
        };
        // Every hit contains an anchor, so those before the first start can be skipped.
        for from in (starts.start..text.len()).step_by(STRETCH) {
            if slice.hits.wanted_from >= starts.end as u64 {
                return;
            }
            let stretch = &text[from..text.len().min(from + STRETCH)];
            find_anchors(self.level, stretch, &mut self.anchors);
            for (index, anchors) in self.anchors.iter().enumerate() {
                slice.try_anchors(from + index * WIDTH, anchors);
            }
        }
    }
}

/// Passes to the callback the hits that start within `starts`.
struct Hits<'s, 'k> {
    starts: Range<usize>,
    on_hit: &'s mut OnHit<'k>,
    /// What the callback last returned.
    wanted_from: u64,
}

impl Hits<'_, '_> {
    #[inline]
    fn report(&mut self, id: u32, place: Range<usize>) {
        if self.starts.contains(&place.start) {
            self.wanted_from = (self.on_hit)(Hit::exact(place.start as u64, place.end as u64, id));
        }
    }
}

struct SliceSearch<'s, 'k> {
    tables: &'s Tables,
    text: &'s [u8],
    buffers: &'s mut Buffers,
    hits: Hits<'s, 'k>,
    /// A run of hexadecimal digits has several anchors. These are the ends of the last runs tried.
    ipv6_seen_to: usize,
    hash_seen_to: usize,
}

impl SliceSearch<'_, '_> {
    /// Tries the anchors of the 64 bytes at `base`, in order.
    #[inline]
    fn try_anchors(&mut self, base: usize, anchors: &Anchors) {
        let shapes = &self.tables.shapes;
        let ipv4 = anchors.ipv4 & shapes.ipv4;
        let ipv6 = anchors.ipv6 & shapes.ipv6;
        let host = anchors.host & shapes.host;
        let hash = anchors.hash & shapes.hash;
        for index in bits(ipv4 | ipv6 | host | hash) {
            let at = base + index;
            if (at as u64) < self.hits.wanted_from {
                continue;
            }
            let bit = 1 << index;
            if ipv4 & bit != 0 {
                self.try_ipv4(at);
            }
            if host & bit != 0 {
                self.try_host(at);
            }
            if ipv6 & bit != 0 && at >= self.ipv6_seen_to {
                self.try_ipv6(at);
            }
            if hash & bit != 0 && at >= self.hash_seen_to {
                self.try_hash(at);
            }
        }
    }

    /// Tries the IPv4 address whose first dot is at `dot`.
    fn try_ipv4(&mut self, dot: usize) {
        let text = self.text;
        let before = text[..dot].iter().rev();
        let digits = before
            .take(address::OCTET_DIGITS + escape::LONGEST)
            .take_while(|byte| byte.is_ascii_digit());
        let start = dot - digits.count();
        if address::is_first_number(text, start)
            && let Some((address, end)) = address::ipv4_at(text, start, Padding::Refused)
        {
            self.look_up_address(address.into(), start..end);
        }
        if let Some(start) = after_escaped_separator(text, start..dot)
            && let Some((address, end)) = address::ipv4_at(text, start, Padding::Refused)
        {
            self.look_up_address(address.into(), start..end);
        }
    }

    /// Tries the IPv6 address that has a colon at `colon`.
    fn try_ipv6(&mut self, colon: usize) {
        let run = address::ipv6_run(self.text, colon);
        self.ipv6_seen_to = run.end;
        let Some((address, place)) = address::ipv6_in(self.text, run) else {
            return;
        };
        // `::ffff:192.0.2.7` is found by its dots.
        let is_dotted = self.text[place.clone()].contains(&b'.');
        if !is_dotted || address.to_ipv4_mapped().is_none() {
            self.look_up_address(address.to_canonical(), place);
        }
    }

    #[inline]
    fn look_up_address(&mut self, address: IpAddr, place: Range<usize>) {
        let report = |id| self.hits.report(id, place.clone());
        match address {
            IpAddr::V4(address) => self.tables.ipv4.find(address.to_bits(), report),
            IpAddr::V6(address) => self.tables.ipv6.find(address.to_bits(), report),
        }
        let has_brackets =
            self.text[..place.start].ends_with(b"[") && self.text[place.end..].starts_with(b"]");
        let host = if has_brackets {
            place.start - 1..place.end + 1
        } else {
            place
        };
        self.buffers.key.clear();
        self.buffers.key.extend(address_key(address));
        self.look_up_urls(host);
    }

    /// Tries the host name whose last dot is at `dot`, and each of its parent domains.
    fn try_host(&mut self, dot: usize) {
        let text = self.text;
        let end = host::label_end(text, dot + 1);
        if end - dot > host::LONGEST || host::has_next_label(text, end) {
            return;
        }
        let end = host::trim_dashes(text, end);
        self.set_key_to_host(dot + 1..end);
        if !self.tables.tlds.contains(&self.buffers.key) {
            return;
        }

        let floor = end.saturating_sub(host::LONGEST + escape::LONGEST);
        let mut label_end = dot;
        while let Some(start) = host::label_start(text, label_end, floor)
            && start < label_end
        {
            self.look_up_host(start..end);
            if let Some(inner_start) = after_punctuation(text, start..label_end) {
                self.look_up_host(inner_start..end);
            }
            if !text[..start].ends_with(b".") {
                return;
            }
            label_end = start - 1;
        }
    }

    #[inline]
    fn set_key_to_host(&mut self, name: Range<usize>) {
        self.buffers.key.clear();
        host::push_dns_form(&self.text[name], &mut self.buffers.key);
    }

    /// Looks a name up as a host, and as the host of an email address or of a URL.
    fn look_up_host(&mut self, name: Range<usize>) {
        self.set_key_to_host(name.clone());
        let names = &self.tables.names;
        names.find(&self.buffers.key, |id| self.hits.report(id, name.clone()));
        for at_sign in ["@", "%40"] {
            if self.text[..name.start].ends_with(at_sign.as_bytes()) {
                self.try_email(name.start - at_sign.len(), name.end);
            }
        }
        self.look_up_urls(name);
    }

    /// Tries the email address that has its `@` at `at_sign`. The key buffer must hold its host.
    fn try_email(&mut self, at_sign: usize, end: usize) {
        let text = self.text;
        let floor = at_sign.saturating_sub(host::LONGEST_MAILBOX + escape::LONGEST);
        let Some(start) = host::mailbox_start(text, at_sign, floor) else {
            return;
        };
        let inner_start = after_punctuation(text, start..at_sign);
        for start in std::iter::once(start).chain(inner_start) {
            let Buffers { key, email_key, .. } = self.buffers;
            email_key.clear();
            push_email_key(&text[start..at_sign], key, email_key);
            let names = &self.tables.names;
            names.find(email_key, |id| self.hits.report(id, start..end));
        }
    }

    /// Looks up the URL path that follows `host`. The key buffer must hold that host's key.
    #[inline]
    fn look_up_urls(&mut self, host: Range<usize>) {
        let paths = &self.tables.paths;
        let Some(host_paths) = paths.of_host(&self.buffers.key) else {
            return;
        };
        let text = self.text;
        let Buffers {
            path, path_ends, ..
        } = self.buffers;
        path.clear();
        path_ends.clear();
        let final_dot = usize::from(text[host.end..].starts_with(b"."));
        let mut at = skip_port(text, host.end + final_dot);
        while path.len() < host_paths.longest
            && let Some((byte, end)) = escape::path_byte(text, at)
            && !text[at].is_ascii_control()
            && (byte == b'/' || !path.is_empty())
        {
            path.push(self.tables.case.fold(byte));
            path_ends.push(end);
            at = end;
        }
        paths.find(host_paths, path, |id, length| {
            self.hits.report(id, host.start..path_ends[length - 1]);
        });
    }

    /// Tries the run of hexadecimal digits that goes through `at`.
    fn try_hash(&mut self, at: usize) {
        let text = self.text;
        let is_hex = |byte: &&u8| byte.is_ascii_hexdigit();
        let start = at - text[..at].iter().rev().take_while(is_hex).count();
        let end = at + text[at..].iter().take_while(is_hex).count();
        self.hash_seen_to = end;
        let inner_start = after_escaped_separator(text, start..end);
        for start in std::iter::once(start).chain(inner_start) {
            if HASH_LENGTHS.contains(&(end - start)) {
                self.buffers.key.clear();
                host::push_lowercase(&text[start..end], &mut self.buffers.key);
                let names = &self.tables.names;
                names.find(&self.buffers.key, |id| self.hits.report(id, start..end));
            }
        }
    }
}

/// Where a run of digits really starts, if its first digits are the end of an escape such as `%20`
/// or `\u0022`. The run is tried both ways, since a `%` may stand for itself.
#[inline]
fn after_escaped_separator(text: &[u8], run: Range<usize>) -> Option<usize> {
    let follows_letter = matches!(text[..run.start], [.., b'\\', b'u' | b'x']);
    let start = escape::separator_end(text, run.start - usize::from(follows_letter))?;
    (run.start < start && start < run.end).then_some(start)
}

/// Where a word really starts, if it seems to start with a dash or with the end of an escape.
#[inline]
fn after_punctuation(text: &[u8], word: Range<usize>) -> Option<usize> {
    let start = escape::separator_end(text, word.start)
        .unwrap_or_else(|| host::skip_dashes(text, word.start));
    (word.start < start && start < word.end).then_some(start)
}
