//! Myers's bit-parallel edit distance, for a needle of any length.
//!
//! The dynamic-programming table has a row for each symbol of the needle and a column for each byte
//! of the haystack. Neighbouring cells differ by at most one, so a column is kept as two bit
//! vectors: where it is one more than the row above, and where it is one less.

use super::rules::Alphabet;

/// The rows that one `u64` covers.
const WORD_BITS: usize = 64;
const TOP_BIT: usize = WORD_BITS - 1;

/// Where in the bytes read since the last restart a match may start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// At the first of them.
    Anchored,
    Anywhere,
}

/// How 64 cells of a column differ from the cells above them. Myers calls these `Pv` and `Mv`.
#[derive(Clone, Copy)]
struct Deltas {
    plus: u64,
    minus: u64,
}

/// The edit distance from one needle to a haystack that is read a byte at a time.
#[derive(Default)]
pub struct Myers {
    /// For each byte, `words` words with a bit for each symbol of the needle that accepts it.
    accepting: Vec<u64>,
    /// The words in a column.
    words: usize,
    needle_length: usize,
    column: Vec<Deltas>,
    /// The value of the column's last cell.
    distance: usize,
}

impl Myers {
    /// Changes to another needle, reusing the buffers. A [`restart`](Self::restart) must follow.
    pub fn load(&mut self, needle: impl ExactSizeIterator<Item = u8>, alphabet: Alphabet) {
        self.needle_length = needle.len();
        self.words = needle.len().div_ceil(WORD_BITS);
        self.accepting.clear();
        self.accepting.resize(256 * self.words, 0);
        for (row, symbol) in needle.enumerate() {
            alphabet.for_each_accepted(symbol, |byte| {
                let word = usize::from(byte) * self.words + row / WORD_BITS;
                self.accepting[word] |= 1 << (row % WORD_BITS);
            });
        }
    }

    /// Forgets the bytes read so far.
    pub fn restart(&mut self) {
        // Against an empty haystack, each symbol costs one more deletion.
        let all_rising = Deltas {
            plus: u64::MAX,
            minus: 0,
        };
        self.column.clear();
        self.column.resize(self.words, all_rising);
        self.distance = self.needle_length;
    }

    /// Reads a byte, and returns the least distance of a match that ends with it.
    #[inline]
    pub fn step(&mut self, byte: u8, start: Start) -> usize {
        let accepting = &self.accepting[usize::from(byte) * self.words..][..self.words];
        // Where the new column is one more, or one less, than the old: Myers's `Ph` and `Mh`. The
        // top bits of one word carry into the next. The first word's carry comes from the row above
        // the needle, which rises only if skipping a byte of the haystack costs an edit.
        let mut rises = u64::from(start == Start::Anchored) << TOP_BIT;
        let mut falls = 0;
        for (deltas, &equal) in self.column.iter_mut().zip(accepting) {
            let Deltas { plus, minus } = *deltas;
            let rise_carry = rises >> TOP_BIT;
            let fall_carry = falls >> TOP_BIT;

            // Myers's `Xv` and `Xh`.
            let vertical = equal | minus;
            let equal = equal | fall_carry;
            let horizontal = ((equal & plus).wrapping_add(plus) ^ plus) | equal;

            rises = minus | !(horizontal | plus);
            falls = plus & horizontal;

            let rises_above = (rises << 1) | rise_carry;
            let falls_above = (falls << 1) | fall_carry;
            deltas.plus = falls_above | !(vertical | rises_above);
            deltas.minus = rises_above & vertical;
        }
        let last_row = (self.needle_length - 1) % WORD_BITS;
        self.distance += ((rises >> last_row) & 1) as usize;
        self.distance -= ((falls >> last_row) & 1) as usize;
        self.distance
    }
}
