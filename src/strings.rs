//! Many short strings in one allocation, so that a million patterns cost little more than their bytes.

#[derive(Clone, Default)]
pub struct Strings {
    bytes: Vec<u8>,
    ends: Vec<u32>,
}

impl Strings {
    /// The strings must come to less than 4 GiB, which the limit on patterns ensures.
    pub fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.ends.push(self.bytes.len() as u32);
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start as usize..self.ends[index] as usize]
    }

    /// Puts the last string in lower case.
    pub fn lowercase_last(&mut self) {
        let start = self.bytes.len() - self.get(self.len() - 1).len();
        self.bytes[start..].make_ascii_lowercase();
    }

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
