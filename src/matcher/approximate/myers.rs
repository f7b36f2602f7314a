//! Myers's bit-parallel edit distance, for a pattern of any length.
//!
//! One column of the dynamic-programming table is kept as two bit vectors: where it rises by one from the row above,
//! and where it falls.

use super::Alphabet;

#[derive(Default)]
pub struct Myers {
    /// For each byte, `words` words with a bit for each symbol of the pattern that accepts it.
    accepting: Vec<u64>,
    words: usize,
    length: usize,
    /// The rises and falls.
    column: Vec<(u64, u64)>,
    distance: usize,
}

impl Myers {
    pub fn load(&mut self, pattern: impl ExactSizeIterator<Item = u8>, alphabet: Alphabet) {
        (self.length, self.words) = (pattern.len(), pattern.len().div_ceil(64));
        self.accepting.clear();
        self.accepting.resize(256 * self.words, 0);
        for (at, symbol) in pattern.enumerate() {
            alphabet.for_each_accepted(symbol, |byte| {
                self.accepting[usize::from(byte) * self.words + at / 64] |= 1 << (at % 64);
            });
        }
    }

    pub fn restart(&mut self) {
        self.column.clear();
        self.column.resize(self.words, (u64::MAX, 0));
        self.distance = self.length;
    }

    /// Takes a byte. Returns the distance from the pattern to all the text since the restart if `anchored`, and
    /// otherwise to the nearest of its suffixes.
    #[inline]
    pub fn step(&mut self, byte: u8, anchored: bool) -> usize {
        let accepting = &self.accepting[usize::from(byte) * self.words..][..self.words];
        // The horizontal differences, whose top bits enter the next word.
        let (mut up, mut down) = (u64::from(anchored) << 63, 0);
        for ((plus, minus), &equal) in self.column.iter_mut().zip(accepting) {
            let (up_in, down_in) = (up >> 63, down >> 63);
            let (vertical, equal) = (equal | *minus, equal | down_in);
            let horizontal = ((equal & *plus).wrapping_add(*plus) ^ *plus) | equal;
            (up, down) = (*minus | !(horizontal | *plus), *plus & horizontal);
            let (up, down) = (up << 1 | up_in, down << 1 | down_in);
            (*plus, *minus) = (down | !(vertical | up), up & vertical);
        }
        let last = (self.length - 1) % 64;
        self.distance = self.distance + (up >> last & 1) as usize - (down >> last & 1) as usize;
        self.distance
    }
}
