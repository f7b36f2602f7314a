//! Marks the starts at which a window of the text hashes into a Bloom filter of the patterns' windows.
//!
//! With a stride of `s`, only every `s`th window of the text is hashed, and each pattern enters its first `s`.
//! Neighbouring bits of one table word stand for those `s` alignments, so one lookup answers for `s` starts.

use super::isa::LANES;
use super::{Isa, Kernel, Level, WIDTH, vectors};

/// The widest window, in bytes.
pub const WIDEST: usize = 16;
/// How far past a start the kernel may read.
pub const OVERREAD: usize = WIDEST + 3;

/// Vectors that are hashed before any is looked up.
const BATCH: usize = 32;
const FACTORS: [u32; 4] = [0x9E37_79B1, 0x85EB_CA77, 0xC2B2_AE3D, 0x27D4_EB2F];
const REMIX: u32 = 0x2C1B_3C6D;

pub struct Grams {
    table: Vec<u32>,
    /// Takes a hash to an index: the table has `1 << (32 - shift)` words.
    shift: u32,
    window: usize,
    stride: usize,
    /// The bits that count in each four bytes of a window.
    masks: [u32; 4],
}

impl Grams {
    /// `stride` is 1, 2 or 4. Only the bits of `mask` count in each byte.
    pub fn new(patterns: usize, window: usize, stride: usize, mask: u8) -> Grams {
        let words = (patterns * stride * 8).next_power_of_two().clamp(1 << 10, 1 << 21);
        let masks = std::array::from_fn(|quad| {
            u32::from_le_bytes(std::array::from_fn(|byte| if quad * 4 + byte < window { mask } else { 0 }))
        });
        Grams { table: vec![0; words], shift: 32 - words.ilog2(), window, stride, masks }
    }

    /// The pattern must be at least `window + stride - 1` bytes long.
    pub fn insert(&mut self, pattern: &[u8]) {
        let mut padded = [0; OVERREAD];
        let used = pattern.len().min(OVERREAD);
        padded[..used].copy_from_slice(&pattern[..used]);
        for alignment in 0..self.stride {
            let mut hash = 0u32;
            for (quad, bytes) in padded[alignment..].as_chunks().0.iter().enumerate() {
                hash = hash.wrapping_add((u32::from_le_bytes(*bytes) & self.masks[quad]).wrapping_mul(FACTORS[quad]));
            }
            let remixed = (hash ^ hash >> 15).wrapping_mul(REMIX);
            let bit = 1u32 << (self.stride - 1 - alignment);
            self.table[(hash >> self.shift) as usize] |=
                bit.rotate_left(remixed >> 27) | bit.rotate_left(remixed >> 22);
        }
    }

    /// Sets bit `i % 64` of `marks[i / 64]` if a pattern may start at `i`.
    pub fn mark(&self, level: Level, text: &[u8], marks: &mut [u64]) {
        match self.window {
            0..=4 => level.run(Lookup::<1> { grams: self, text, marks }),
            5..=8 => level.run(Lookup::<2> { grams: self, text, marks }),
            9..=12 => level.run(Lookup::<3> { grams: self, text, marks }),
            _ => level.run(Lookup::<4> { grams: self, text, marks }),
        }
    }

    pub fn window(&self) -> usize {
        self.window
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    pub fn memory(&self) -> usize {
        self.table.len() * 4
    }
}

struct Lookup<'a, const QUADS: usize> {
    grams: &'a Grams,
    text: &'a [u8],
    marks: &'a mut [u64],
}

impl<const QUADS: usize> Kernel for Lookup<'_, QUADS> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Grams { ref table, shift, stride, masks, .. } = *self.grams;
        let mut lanes = [[0; LANES]; BATCH];
        let mut remixes = [isa.splat(0); BATCH];
        for (batch, marks) in self.marks.chunks_mut(BATCH).enumerate() {
            // A lane stands for four starts; each phase settles `stride` of them.
            for phase in (0..4).step_by(stride) {
                let mut columns = [&[][..]; QUADS];
                for (quad, column) in columns.iter_mut().enumerate() {
                    *column = vectors(self.text, batch * BATCH * WIDTH + phase + stride - 1 + quad * 4, marks.len());
                }
                for word in 0..marks.len() {
                    let mut hash = isa.splat(0);
                    for quad in 0..QUADS {
                        let bytes = isa.and(isa.load(&columns[quad][word]), isa.splat32(masks[quad]));
                        hash = isa.add32(hash, isa.mul32(bytes, isa.splat32(FACTORS[quad])));
                    }
                    lanes[word] = isa.store32(isa.shift_right32(hash, shift));
                    remixes[word] = isa.mul32(isa.xor(hash, isa.shift_right32(hash, 15)), isa.splat32(REMIX));
                }
                // SAFETY: each lane was shifted down to as many bits as index the table.
                unsafe { look_up(table, &mut lanes[..marks.len()]) };
                for ((mark, entries), &remixed) in marks.iter_mut().zip(&lanes).zip(&remixes) {
                    let first = isa.rotate32(isa.load32(entries), isa.shift_right32(remixed, 27));
                    let second = isa.rotate32(isa.load32(entries), isa.shift_right32(remixed, 22));
                    let starts = isa.and(isa.and(first, second), isa.splat32((1 << stride) - 1));
                    // Moves bit n of a lane to its byte n.
                    let spread = isa.and(isa.mul32(starts, isa.splat32(0x0020_4081)), isa.splat(1));
                    *mark |= !isa.zeros(spread) << phase;
                }
            }
        }
    }
}

/// Replaces each index with its entry. Plain loads overlap their cache misses, and beat a gather threefold on Zen 4;
/// out of line, they are compiled without the instructions that would turn them back into one.
///
/// # Safety
///
/// Every index must be within `table`.
#[inline(never)]
unsafe fn look_up(table: &[u32], indexes: &mut [[u32; LANES]]) {
    for lanes in indexes {
        for index in lanes {
            // SAFETY: the caller has promised this.
            *index = unsafe { *table.get_unchecked(*index as usize) };
        }
    }
}
