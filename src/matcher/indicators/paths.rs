//! Finds the listed URL paths that are prefixes of some text.
//!
//! The paths of one host are sorted. One that is a prefix of the text sorts at or before it, so a
//! binary search finds the longest, however many paths the host has.

use crate::matcher::literal::needle_set::NeedleSet;
use crate::matcher::{Case, Needles};
use std::ops::Range;

/// A URL to be added to [`Paths`].
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Url {
    /// The lookup key of the host.
    pub host: Vec<u8>,
    /// Unescaped, and folded if case is ignored.
    pub path: Vec<u8>,
    pub id: u32,
}

/// The paths of one host.
pub struct HostPaths {
    /// Their indexes.
    paths: Range<usize>,
    /// The length of the longest.
    pub longest: usize,
}

pub struct Paths {
    /// The id of a host is its index in `by_host`.
    hosts: NeedleSet,
    by_host: Vec<HostPaths>,
    paths: Needles,
    /// The most paths of one host that can be prefixes of one text.
    pub depth: usize,
}

impl Paths {
    pub fn new(mut urls: Vec<Url>) -> Paths {
        urls.sort_unstable();
        let mut hosts = Needles::new(Case::Exact);
        let mut by_host = Vec::new();
        let mut paths = Needles::new(Case::Exact);
        let mut depth = 0;
        for urls in urls.chunk_by(|one, other| one.host == other.host) {
            let first = paths.len();
            let mut longest = 0;
            let mut prefixes: Vec<&[u8]> = Vec::new();
            for url in urls {
                paths.push(url.id, &url.path);
                longest = longest.max(url.path.len());
                prefixes.retain(|prefix| url.path.starts_with(prefix));
                prefixes.push(&url.path);
                depth = depth.max(prefixes.len());
            }
            hosts.push(by_host.len() as u32, &urls[0].host);
            by_host.push(HostPaths {
                paths: first..paths.len(),
                longest,
            });
        }
        Paths {
            hosts: NeedleSet::new(hosts),
            by_host,
            paths,
            depth,
        }
    }

    #[inline]
    pub fn of_host(&self, host: &[u8]) -> Option<&HostPaths> {
        let mut host_paths = None;
        if !self.by_host.is_empty() {
            self.hosts.find(host, |index| {
                host_paths = Some(&self.by_host[index as usize])
            });
        }
        host_paths
    }

    /// Visits the id and the length of each of `host_paths` that `text` starts with.
    pub fn find(&self, host_paths: &HostPaths, mut text: &[u8], mut visit: impl FnMut(u32, usize)) {
        let mut candidates = host_paths.paths.clone();
        while let Some(index) = self.last_at_most(candidates.clone(), text) {
            let path = self.paths.get(index);
            let shared = path.iter().zip(text).take_while(|(a, b)| a == b).count();
            if shared == path.len() {
                visit(self.paths.id(index), shared);
            }
            // Any earlier path that is a prefix of the text is also a prefix of this path.
            text = &text[..shared];
            candidates.end = index;
        }
    }

    /// The last of `indexes` whose path sorts at or before `text`.
    fn last_at_most(&self, mut indexes: Range<usize>, text: &[u8]) -> Option<usize> {
        let mut last = None;
        while !indexes.is_empty() {
            let middle = indexes.start.midpoint(indexes.end);
            if self.paths.get(middle) <= text {
                last = Some(middle);
                indexes.start = middle + 1;
            } else {
                indexes.end = middle;
            }
        }
        last
    }

    /// The length of the longest path.
    pub fn longest(&self) -> usize {
        self.paths.longest()
    }

    pub fn memory(&self) -> usize {
        self.hosts.memory() + size_of_val(&self.by_host[..]) + self.paths.memory()
    }
}
