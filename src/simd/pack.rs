//! Turns the lines of a sequence into unbroken codes, and records where each code came from.
//!
//! A match in FASTA may cross a line break, so matchers are given the letters alone, each
//! translated to a code. For each vector of input, the kernel makes a mask of the letters,
//! translates every byte, and squeezes out those that are not in the mask. The masks are kept, so
//! that a hit among the codes can be traced back to its bytes.

use super::isa::{Isa, Kernel, WIDTH};
use super::level::Level;

/// The bit that is set in a lowercase ASCII letter and clear in its capital.
const LOWERCASE_BIT: u8 = 0x20;

/// Up to 64 bytes of input, and which of them became codes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Origin {
    /// Where the bytes begin in the input.
    pub source: u32,
    /// Where the first of their codes is among all the codes.
    pub code: u32,
    /// Bit `i` is set if the byte at `source + i` became a code.
    pub kept: u64,
}

impl Origin {
    /// Whether this can also record that the byte at `source` became the code at index `code`.
    #[inline]
    fn can_extend_to(&self, source: usize, code: usize) -> bool {
        let distance = source - self.source as usize;
        distance < WIDTH && (self.code + self.kept.count_ones()) as usize == code
    }
}

/// Codes, and the way back from each to its byte.
#[derive(Default)]
pub struct Packed {
    /// The codes, and then room enough that a whole vector can be stored after the last.
    buffer: Vec<u8>,
    /// How many codes there are.
    len: usize,
    /// In the order of the input.
    pub origins: Vec<Origin>,
}

impl Packed {
    /// Empties the buffer and makes room for `codes` codes.
    pub fn reset(&mut self, codes: usize) {
        let needed = codes + 2 * WIDTH;
        if self.buffer.len() < needed {
            self.buffer = vec![0; needed];
        }
        self.len = 0;
        self.origins.clear();
    }

    pub fn codes(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    /// Appends a code that stands for the byte at `source`, or for no byte.
    pub fn push(&mut self, code: u8, source: Option<usize>) {
        if let Some(source) = source {
            if let Some(last) = self.origins.last_mut()
                && last.can_extend_to(source, self.len)
            {
                last.kept |= 1 << (source - last.source as usize);
            } else {
                self.origins.push(Origin {
                    source: source as u32,
                    code: self.len as u32,
                    kept: 1,
                });
            }
        }
        self.buffer[self.len] = code;
        self.len += 1;
    }

    /// Appends the code of each ASCII letter from `text[from]` on, which is looked up in `table` by
    /// its low five bits. Skips line ends, spaces and digits, and stops at any other byte.
    ///
    /// Returns the index of the byte that it stopped at, or the length of `text`.
    pub fn extend(&mut self, level: Level, table: &[u8; 32], text: &[u8], from: usize) -> usize {
        level.run(PackLetters {
            packed: self,
            table,
            text,
            from,
        })
    }
}

/// The kernel behind [`Packed::extend`].
struct PackLetters<'a> {
    packed: &'a mut Packed,
    table: &'a [u8; 32],
    text: &'a [u8],
    from: usize,
}

impl Kernel for PackLetters<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> usize {
        let PackLetters {
            packed,
            table,
            text,
            from,
        } = self;
        // Local copies, which writing a code cannot change, can stay in registers.
        let buffer = packed.buffer.as_mut_slice();
        let table = *table;
        let mut len = packed.len;
        let mut at = from;
        loop {
            // The padding is NUL, which stops the loop at the end of the text.
            let bytes = load_padded(isa, text, at);
            let lowercase = isa.or(bytes, isa.splat(LOWERCASE_BIT));
            let mut letters = isa.within(lowercase, b'a', b'z');
            let newlines = isa.equal(bytes, isa.splat(b'\n'));

            // Most vectors have only letters and newlines, and are spared the other tests.
            let mut stops = !(letters | newlines);
            if stops != 0 {
                let digits = isa.within(bytes, b'0', b'9');
                let carriage_returns = isa.equal(bytes, isa.splat(b'\r'));
                let spaces = isa.equal(bytes, isa.splat(b' '));
                stops &= !(digits | carriage_returns | spaces);
                // This is every bit if there is no stop after all.
                let before_first_stop = stops.wrapping_sub(1) & !stops;
                letters &= before_first_stop;
            }

            if letters != 0 {
                let out = buffer[len..].first_chunk_mut().expect("`reset` made room");
                isa.compress(isa.translate(&table, bytes), letters, out);
                packed.origins.push(Origin {
                    source: at as u32,
                    code: len as u32,
                    kept: letters,
                });
                len += letters.count_ones() as usize;
            }
            if stops != 0 {
                packed.len = len;
                return at + stops.trailing_zeros() as usize;
            }
            at += WIDTH;
        }
    }
}

/// The vector that begins at `text[at]`, with zeros for any bytes past the end.
#[inline(always)]
fn load_padded<I: Isa>(isa: I, text: &[u8], at: usize) -> I::Vector {
    match text[at..].first_chunk() {
        Some(bytes) => isa.load(bytes),
        None => {
            let mut padded = [0; WIDTH];
            padded[..text.len() - at].copy_from_slice(&text[at..]);
            isa.load(&padded)
        }
    }
}
