//! Marks the starts at which a window of the text hashes into a Bloom filter of the patterns' windows.
//!
//! With a stride of `s`, only every `s`th window of the text is hashed, and each pattern enters its first `s`.
//! Neighbouring bits of one table word stand for those `s` alignments, so one lookup answers for `s` starts.

use super::isa::{ByteSets, LANES};
use super::{Isa, Kernel, Level, WIDTH, bits, vectors};

/// The widest window, in bytes.
pub const WIDEST: usize = 16;
/// How far past a start the kernel may read.
pub const OVERREAD: usize = WIDEST + 3;

/// Vectors that are hashed before any is looked up.
const BATCH: usize = 16;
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
    /// The bytes of the patterns' windows, as set 0.
    alphabet: ByteSets,
    ignored_bits: u8,
}

impl Grams {
    /// `stride` is 1, 2 or 4. Only the bits of `mask`, which lacks at most one, count in each byte.
    pub fn new(patterns: usize, window: usize, stride: usize, mask: u8) -> Grams {
        // A sparse table gives fewer false alarms, but past a core's own cache it costs more than they do.
        let entries = (patterns * stride).next_power_of_two();
        let words = (8 * entries).clamp(1 << 10, 1 << 17).max(entries).min(1 << 21);
        let masks = std::array::from_fn(|quad| {
            u32::from_le_bytes(std::array::from_fn(|byte| if quad * 4 + byte < window { mask } else { 0 }))
        });
        Grams {
            table: vec![0; words],
            shift: 32 - words.ilog2(),
            window,
            stride,
            masks,
            alphabet: ByteSets::EMPTY,
            ignored_bits: !mask,
        }
    }

    /// The pattern must be at least `window + stride - 1` bytes long.
    pub fn insert(&mut self, pattern: &[u8]) {
        let mut padded = [0; OVERREAD];
        let used = pattern.len().min(OVERREAD);
        padded[..used].copy_from_slice(&pattern[..used]);
        for &byte in &pattern[..self.window + self.stride - 1] {
            if self.alphabet.exact[usize::from(byte)] == 0 {
                self.alphabet.insert(0, byte);
                self.alphabet.insert(0, byte ^ self.ignored_bits);
            }
        }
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
        let mut windows = Windows {
            hashes: [0; BATCH * LANES + LANES],
            starts: [0; BATCH * LANES + LANES],
            entries: [[0; LANES]; BATCH],
            count: 0,
        };
        for (batch, marks) in self.marks.chunks_mut(BATCH).enumerate() {
            // A lane stands for four starts; each phase settles `stride` of them.
            for phase in (0..4).step_by(self.grams.stride) {
                windows.hash::<I, QUADS>(isa, self.grams, &self.text[batch * BATCH * WIDTH..], phase, marks.len());
                windows.look_up(isa, self.grams, marks);
            }
        }
    }
}

/// The windows of a batch that hold no byte foreign to the patterns, which in most text are few.
struct Windows {
    hashes: [u32; BATCH * LANES + LANES],
    /// The first of the starts that each stands for.
    starts: [u32; BATCH * LANES + LANES],
    /// Their indexes in the table, and then their entries.
    entries: [[u32; LANES]; BATCH],
    count: usize,
}

impl Windows {
    #[inline(always)]
    fn hash<I: Isa, const QUADS: usize>(&mut self, isa: I, grams: &Grams, text: &[u8], phase: usize, words: usize) {
        let (masks, alphabet, mut count) = (grams.masks, grams.alphabet.clone(), 0);
        let mut columns = [&[][..]; QUADS];
        for (quad, column) in columns.iter_mut().enumerate() {
            *column = vectors(text, phase + grams.stride - 1 + quad * 4, words);
        }
        let mut starts = isa.load32(&std::array::from_fn(|lane| (4 * lane + phase) as u32));
        for word in 0..words {
            let (mut hash, mut foreign) = (isa.splat(0), isa.splat(0));
            for (quad, column) in columns.iter().enumerate() {
                let (bytes, mask) = (isa.load(&column[word]), isa.splat32(masks[quad]));
                hash = isa.add32(hash, isa.mul32(isa.and(bytes, mask), isa.splat32(FACTORS[quad])));
                // Wide windows are for few letters, where the text has no others.
                if QUADS < 3 {
                    foreign = isa.or(foreign, isa.and(isa.xor(isa.classify(&alphabet, bytes), isa.splat(1)), mask));
                }
            }
            let kept = isa.zeros32(foreign);
            isa.compress32(hash, kept, room(&mut self.hashes, count));
            isa.compress32(starts, kept, room(&mut self.starts, count));
            count += kept.count_ones() as usize;
            starts = isa.add32(starts, isa.splat32(WIDTH as u32));
        }
        self.count = count;
    }

    #[inline(always)]
    fn look_up<I: Isa>(&mut self, isa: I, grams: &Grams, marks: &mut [u64]) {
        let hashes = &self.hashes.as_chunks().0[..self.count.div_ceil(LANES)];
        let entries = &mut self.entries;
        for (indexes, hashes) in entries.iter_mut().zip(hashes) {
            *indexes = isa.store32(isa.shift_right32(isa.load32(hashes), grams.shift));
        }
        // SAFETY: each lane was shifted down to as many bits as index the table.
        unsafe { fetch(&grams.table, &mut entries[..hashes.len()]) };
        for (vector, (entries, hashes)) in entries.iter().zip(hashes).enumerate() {
            let (entries, hashes) = (isa.load32(entries), isa.load32(hashes));
            let remixed = isa.mul32(isa.xor(hashes, isa.shift_right32(hashes, 15)), isa.splat32(REMIX));
            let first = isa.rotate32(entries, isa.shift_right32(remixed, 27));
            let second = isa.rotate32(entries, isa.shift_right32(remixed, 22));
            let passed = isa.and(isa.and(first, second), isa.splat32((1 << grams.stride) - 1));
            let any = !isa.zeros32(passed);
            if any != 0 {
                let passed = isa.store32(passed);
                for lane in bits(any.into()).filter(|lane| vector * LANES + lane < self.count) {
                    let start = self.starts[vector * LANES + lane] as usize;
                    marks[start / WIDTH] |= u64::from(passed[lane]) << (start % WIDTH);
                }
            }
        }
    }
}

#[inline(always)]
fn room(lanes: &mut [u32], at: usize) -> &mut [u32; LANES] {
    lanes[at..].first_chunk_mut().expect("there is a spare vector at the end")
}

/// Replaces each index with its entry. Plain loads overlap their cache misses, and beat a gather threefold on Zen 4;
/// out of line, they are compiled without the instructions that would turn them back into one.
///
/// # Safety
///
/// Every index must be within `table`.
#[inline(never)]
unsafe fn fetch(table: &[u32], indexes: &mut [[u32; LANES]]) {
    for lanes in indexes {
        for index in lanes {
            // SAFETY: the caller has promised this.
            *index = unsafe { *table.get_unchecked(*index as usize) };
        }
    }
}
