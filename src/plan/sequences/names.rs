//! Compiles the patterns of `--ids`, which are the names of records.

use crate::matcher::literal::needle_set::NeedleSet;
use crate::matcher::{Case, Needles};
use crate::patterns::Patterns;
use crate::syntax::header::{record_name, without_mate_suffix};
use std::sync::atomic::{AtomicBool, Ordering};

pub struct Names {
    pub set: NeedleSet,
    /// Whether a final `/1` or `/2` is ignored in a name.
    pub are_of_mates: bool,
    /// By pattern, whether any record has had that name.
    seen: Vec<AtomicBool>,
    /// Whether a record failed to match only because of such a suffix.
    suffix_hid_a_name: AtomicBool,
}

impl Names {
    pub fn new(patterns: &Patterns, case: Case, are_of_mates: bool) -> Names {
        let mut needles = Needles::new(case);
        for (id, text) in (0..).zip(patterns.texts()) {
            let mut name = id_of(text);
            if are_of_mates {
                name = without_mate_suffix(name);
            }
            needles.push(id, name);
        }
        Names {
            set: NeedleSet::new(needles),
            are_of_mates,
            seen: patterns.texts().map(|_| AtomicBool::new(false)).collect(),
            suffix_hid_a_name: AtomicBool::new(false),
        }
    }

    /// Visits each pattern that is this name.
    #[inline]
    pub fn find(&self, name: &[u8], mut visit: impl FnMut(u32)) {
        let visit = |pattern: u32| {
            self.seen[pattern as usize].store(true, Ordering::Relaxed);
            visit(pattern);
        };
        let lowercase;
        let mut name = name;
        if self.set.needles.case == Case::Ignore {
            lowercase = name.to_ascii_lowercase();
            name = &lowercase;
        }
        let stem = without_mate_suffix(name);
        if self.are_of_mates {
            return self.set.find(stem, visit);
        }
        self.set.find(name, visit);
        if stem.len() < name.len() && !self.suffix_hid_a_name() {
            let note = |_| self.suffix_hid_a_name.store(true, Ordering::Relaxed);
            self.set.find(stem, note);
        }
    }

    pub fn was_seen(&self, pattern: usize) -> bool {
        self.seen[pattern].load(Ordering::Relaxed)
    }

    pub fn suffix_hid_a_name(&self) -> bool {
        self.suffix_hid_a_name.load(Ordering::Relaxed)
    }
}

/// The name that a pattern stands for: its first word, without a leading `>` or `@`.
pub fn id_of(pattern: &[u8]) -> &[u8] {
    match pattern {
        [b'>' | b'@', header @ ..] => record_name(header),
        _ => record_name(pattern),
    }
}
