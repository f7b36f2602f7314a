//! Turns lines of letters into unbroken codes, and records where each came from.

use super::{Isa, Kernel, Level, WIDTH};

/// Up to 64 bytes of input, and which of them became codes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Origin {
    /// Where the bytes are in the input.
    pub source: u32,
    /// Where the first of them is among the codes.
    pub code: u32,
    pub kept: u64,
}

/// Codes, and the way back from each to its byte.
#[derive(Default)]
pub struct Packed {
    /// Longer than `len`, so that a whole vector can be stored at the end.
    room: Vec<u8>,
    len: usize,
    pub origins: Vec<Origin>,
}

impl Packed {
    /// Empties the buffer and makes room for `codes` codes.
    pub fn reset(&mut self, codes: usize) {
        if self.room.len() < codes + 2 * WIDTH {
            self.room = vec![0; codes + 2 * WIDTH];
        }
        self.len = 0;
        self.origins.clear();
    }

    pub fn codes(&self) -> &[u8] {
        &self.room[..self.len]
    }

    /// Appends a code that stands for the byte at `source`, or for none.
    pub fn push(&mut self, code: u8, source: Option<usize>) {
        match (source, self.origins.last_mut()) {
            (None, _) => {}
            (Some(at), Some(last))
                if at - (last.source as usize) < WIDTH
                    && (last.code + last.kept.count_ones()) as usize == self.len =>
            {
                last.kept |= 1 << (at - last.source as usize);
            }
            (Some(at), _) => self.origins.push(Origin {
                source: at as u32,
                code: self.len as u32,
                kept: 1,
            }),
        }
        self.room[self.len] = code;
        self.len += 1;
    }

    /// Appends the code of each ASCII letter from `text[from]` on, looked up by its low five bits, and skips line
    /// ends, spaces and digits. Returns the index of the first other byte, or the length.
    pub fn extend(&mut self, level: Level, table: &[u8; 32], text: &[u8], from: usize) -> usize {
        level.run(Pack {
            packed: self,
            table,
            text,
            from,
        })
    }
}

struct Pack<'a> {
    packed: &'a mut Packed,
    table: &'a [u8; 32],
    text: &'a [u8],
    from: usize,
}

impl Kernel for Pack<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> usize {
        let Pack {
            packed,
            table,
            text,
            from: mut at,
        } = self;
        let (room, table, mut len) = (packed.room.as_mut_slice(), *table, packed.len);
        loop {
            let v = match text[at..].first_chunk() {
                Some(bytes) => isa.load(bytes),
                None => {
                    // The padding is of a byte that stops the loop.
                    let mut padded = [0; WIDTH];
                    padded[..text.len() - at].copy_from_slice(&text[at..]);
                    isa.load(&padded)
                }
            };
            let mut kept = isa.at_most(
                isa.add(isa.or(v, isa.splat(0x20)), isa.splat(b'a'.wrapping_neg())),
                25,
            );
            let mut others = !(kept | isa.equal(v, isa.splat(b'\n')));
            if others != 0 {
                let digits = isa.at_most(isa.add(v, isa.splat(b'0'.wrapping_neg())), 9);
                others &=
                    !(digits | isa.equal(v, isa.splat(b'\r')) | isa.equal(v, isa.splat(b' ')));
                kept &= others.wrapping_sub(1) & !others;
            }
            if kept != 0 {
                let out = room[len..].first_chunk_mut().expect("`reset` made room");
                isa.compress(isa.translate(&table, v), kept, out);
                packed.origins.push(Origin {
                    source: at as u32,
                    code: len as u32,
                    kept,
                });
                len += kept.count_ones() as usize;
            }
            if others != 0 {
                packed.len = len;
                return at + others.trailing_zeros() as usize;
            }
            at += WIDTH;
        }
    }
}
