//! The fixed strings that a matcher searches for, and how it treats their case.

use crate::strings::Strings;

/// The bit in which the two cases of an ASCII letter differ.
const CASE_BIT: u8 = 0x20;

/// Whether the case of ASCII letters matters. Other letters are folded before they reach a matcher,
/// by `adapter::recode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Exact,
    Ignore,
}

impl Case {
    /// The form in which a byte of the haystack is compared with a needle.
    #[inline]
    pub fn fold(self, byte: u8) -> u8 {
        match self {
            Case::Exact => byte,
            Case::Ignore => byte.to_ascii_lowercase(),
        }
    }

    /// The bits in which all cases of any byte agree. Masking also confuses some bytes that are not
    /// letters, so it suits only a prefilter.
    pub fn mask(self) -> u8 {
        match self {
            Case::Exact => 0xFF,
            Case::Ignore => !CASE_BIT,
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

/// The strings that a matcher searches for, already folded.
///
/// A needle has two numbers. Its *index* is its position in this list. Its *id* is chosen by the
/// caller, and is what its hits carry as their pattern.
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

    /// Appends a needle, and folds it if case is ignored.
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

    /// The number of needles.
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.strings.iter()
    }

    /// Each needle, with its id.
    pub fn entries(&self) -> impl Iterator<Item = (u32, &[u8])> {
        self.ids.iter().copied().zip(self.iter())
    }

    /// The length of the longest needle.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// All the needles, end to end.
    pub fn bytes(&self) -> &[u8] {
        self.strings.bytes()
    }

    /// For each byte, whether it occurs in some needle.
    pub fn alphabet(&self) -> [bool; 256] {
        let mut used = [false; 256];
        for &byte in self.bytes() {
            used[usize::from(byte)] = true;
        }
        used
    }

    /// How many distinct bytes the needles have.
    pub fn alphabet_size(&self) -> usize {
        self.alphabet().iter().filter(|&&used| used).count()
    }

    /// The bytes of memory held: the needles themselves, and an end and an id for each.
    pub fn memory(&self) -> usize {
        self.bytes().len() + self.len() * 2 * size_of::<u32>()
    }
}
