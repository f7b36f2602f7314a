//! Many short strings in one allocation, so that a million patterns cost little more than their
//! bytes.

/// The most patterns in a search.
pub const MAX_PATTERNS: usize = 50_000_000;

/// The most bytes in all the patterns, and in all their names.
pub const MAX_BYTES: usize = 512 << 20;

/// A list of byte strings that only grows.
#[derive(Clone, Default)]
pub struct Strings {
    /// All the strings, end to end.
    bytes: Vec<u8>,
    /// Where each string ends in `bytes`, which is also where the next one starts.
    ends: Vec<u32>,
}

impl Strings {
    /// Appends a string. The strings must come to less than 4 GiB in all, which
    /// [`MAX_BYTES`] ensures.
    pub fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.ends.push(self.bytes.len() as u32);
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        let end = self.ends[index];
        &self.bytes[start as usize..end as usize]
    }

    /// Puts the ASCII letters of the last string in lower case.
    pub fn lowercase_last(&mut self) {
        let last = self.get(self.len() - 1);
        let start = self.bytes.len() - last.len();
        self.bytes[start..].make_ascii_lowercase();
    }

    /// The number of strings.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// All the strings, end to end.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}
