//! The record that is being read, and what has been found in it.

/// The most marks that a record holds. One that must wait for its end is not coloured beyond them.
const MAX_MARKS: usize = 1 << 17;

#[derive(Default)]
pub struct Record {
    /// False before the first record, and between one that is closed and the next.
    pub is_open: bool,
    pub name: Vec<u8>,
    /// The position of its first base.
    pub first_base: u64,
    /// The offset of its header.
    pub header_offset: u64,
    /// The offset up to which it has been printed or passed over.
    pub handled_to: u64,
    /// Whether the record before may lack its final newline.
    pub may_be_joined: bool,
    pub has_hit: bool,
    /// Whether it has been counted as selected.
    pub selected: bool,
    /// The marks that have not been queued for printing.
    pub marks: Vec<Mark>,
    pub patterns: PatternSet,
}

/// Some bases that are to be coloured.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    /// The offset of the first.
    pub offset: u64,
    pub bases: u64,
}

/// The patterns that hit a record.
#[derive(Default)]
pub struct PatternSet {
    members: Vec<u32>,
    /// By pattern. It is empty if it does not matter which hit.
    is_member: Vec<bool>,
}

impl Record {
    /// `tallied` is the number of patterns, or 0 if it does not matter which of them hit.
    pub fn new(tallied: usize) -> Record {
        let patterns = PatternSet {
            members: Vec::new(),
            is_member: vec![false; tallied],
        };
        Record {
            patterns,
            ..Record::default()
        }
    }

    /// Goes back to before the first record.
    pub fn reset(&mut self) {
        self.patterns.drain(|_| {});
        *self = Record {
            patterns: std::mem::take(&mut self.patterns),
            ..Record::default()
        };
    }

    /// Turns to the record with this name, whose first base is at the position `first_base`.
    #[inline]
    pub fn open(&mut self, name: &[u8], first_base: u64) {
        self.is_open = true;
        self.name.clear();
        self.name.extend_from_slice(name);
        self.first_base = first_base;
        self.has_hit = false;
        self.selected = false;
        self.marks.clear();
    }

    #[inline]
    pub fn add_hit(&mut self, pattern: u32) {
        self.has_hit = true;
        self.patterns.insert(pattern);
    }

    pub fn mark(&mut self, offset: u64, bases: u64) {
        if self.marks.len() < MAX_MARKS {
            self.marks.push(Mark { offset, bases });
        }
    }
}

impl PatternSet {
    pub fn is_wanted(&self) -> bool {
        !self.is_member.is_empty()
    }

    #[inline]
    pub fn insert(&mut self, pattern: u32) {
        if let Some(is_member @ false) = self.is_member.get_mut(pattern as usize) {
            *is_member = true;
            self.members.push(pattern);
        }
    }

    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(u32)) {
        for pattern in self.members.drain(..) {
            self.is_member[pattern as usize] = false;
            visit(pattern);
        }
    }
}
