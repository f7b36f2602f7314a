//! `--include`, `--exclude` and `--exclude-dir`.

use crate::os::wildcard_matches;
use std::ffi::{CStr, CString};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Include,
    Exclude,
}

#[derive(Default)]
pub struct NameRules(Vec<(CString, Verdict)>);

impl NameRules {
    /// A pattern with a NUL in it can match no name, and is left out.
    pub fn push(&mut self, pattern: &[u8], verdict: Verdict) {
        self.0
            .extend(CString::new(pattern).ok().map(|pattern| (pattern, verdict)));
    }

    /// The last rule that matches `name`, or any part of it after a slash, decides. If none does, the verdict is the
    /// opposite of the first rule's.
    pub fn skips(&self, name: &CStr) -> bool {
        let Some(&(_, first)) = self.0.first() else {
            return false;
        };
        let bytes = name.to_bytes();
        let starts =
            || (0..bytes.len()).filter(|&at| at == 0 || bytes[at - 1] == b'/' && bytes[at] != b'/');
        let decisive = self
            .0
            .iter()
            .rev()
            .find(|(pattern, _)| starts().any(|at| wildcard_matches(pattern, &name[at..])));
        decisive.map_or(first == Verdict::Include, |&(_, verdict)| {
            verdict == Verdict::Exclude
        })
    }
}
