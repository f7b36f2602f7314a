//! The fixed strings that a matcher seeks.

use crate::strings::Strings;

/// Whether the case of ASCII letters matters. Other letters are folded before they reach a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Exact,
    Ignore,
}

impl Case {
    #[inline]
    pub fn fold(self, byte: u8) -> u8 {
        match self {
            Case::Exact => byte,
            Case::Ignore => byte.to_ascii_lowercase(),
        }
    }

    /// The bits in which all cases of any byte agree.
    pub fn mask(self) -> u8 {
        match self {
            Case::Exact => 0xFF,
            Case::Ignore => !0x20,
        }
    }

    #[inline]
    pub fn equal(self, text: &[u8], needle: &[u8]) -> bool {
        match self {
            Case::Exact => text == needle,
            Case::Ignore => text.eq_ignore_ascii_case(needle),
        }
    }
}

/// The strings that a machine seeks, already folded, each with the number that its hits carry.
#[derive(Clone)]
pub struct Needles {
    strings: Strings,
    ids: Vec<u32>,
    pub case: Case,
    longest: usize,
}

impl Needles {
    pub fn new(case: Case) -> Needles {
        Needles {
            strings: Strings::default(),
            ids: Vec::new(),
            case,
            longest: 0,
        }
    }

    pub fn push(&mut self, id: u32, needle: &[u8]) {
        self.strings.push(needle);
        if self.case == Case::Ignore {
            self.strings.lowercase_last();
        }
        self.ids.push(id);
        self.longest = self.longest.max(needle.len());
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        self.strings.get(index)
    }

    #[inline]
    pub fn id(&self, index: usize) -> u32 {
        self.ids[index]
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.strings.iter()
    }

    /// Each needle with its number.
    pub fn entries(&self) -> impl Iterator<Item = (u32, &[u8])> {
        self.ids.iter().copied().zip(self.iter())
    }

    pub fn longest(&self) -> usize {
        self.longest
    }

    pub fn bytes(&self) -> &[u8] {
        self.strings.bytes()
    }

    /// Which bytes occur in some needle.
    pub fn alphabet(&self) -> [bool; 256] {
        let mut used = [false; 256];
        self.bytes()
            .iter()
            .for_each(|&byte| used[usize::from(byte)] = true);
        used
    }

    pub fn memory(&self) -> usize {
        self.bytes().len() + self.len() * 8
    }
}
