//! Filters files and archive members by name, for `--include`, `--exclude` and `--exclude-dir`.

use crate::locale::Locale;
use std::ffi::{CStr, CString};

/// What becomes of a name that a glob matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlobAction {
    Include,
    Exclude,
}

/// Globs with their actions, in the order in which they were given.
#[derive(Clone, Default)]
pub struct NameRules(Vec<Rule>);

#[derive(Clone)]
struct Rule {
    glob: CString,
    action: GlobAction,
    /// Decides what `?` and the classes in the glob match.
    locale: Locale,
}

impl NameRules {
    /// Adds a rule. A glob with a NUL in it can match no name, and is left out.
    pub fn push(&mut self, glob: &[u8], action: GlobAction, locale: Locale) {
        if let Ok(glob) = CString::new(glob) {
            self.0.push(Rule {
                glob,
                action,
                locale,
            });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `name` is excluded. The last rule that matches it decides. If none does, the action
    /// is the opposite of the first rule's.
    pub fn skips(&self, name: &CStr) -> bool {
        let Some(first) = self.0.first() else {
            return false;
        };
        match self.0.iter().rfind(|rule| rule.matches(name)) {
            Some(rule) => rule.action == GlobAction::Exclude,
            None => first.action == GlobAction::Include,
        }
    }
}

impl Rule {
    /// Whether the glob matches all of `name`, or all that follows one of its slashes.
    fn matches(&self, name: &CStr) -> bool {
        let bytes = name.to_bytes();
        let starts_component = |at: usize| at == 0 || (bytes[at - 1] == b'/' && bytes[at] != b'/');
        (0..bytes.len())
            .any(|at| starts_component(at) && self.locale.wildcard_matches(&self.glob, &name[at..]))
    }
}
